//! Delays on the host's side, any of which may let the embosser wind the paper back.

use std::time::Duration;

use platen::rehearsal::Rehearsal;
use platen_backend::job::{self, Source};
use platen_backend::{Fault, Link};
use platen_protocol::braille::Dialect;

use super::driver::{GREETINGS, assert_no_dot_twice, job, look};
use super::{ascii, family, rehearse};

const LINES: &str = "================\n================\n=\n";

#[derive(Clone, Copy, Debug)]
enum Delay {
    /// The program stands still, as after Ctrl+Z.
    Stall,
    /// The program runs, but replies are held up.
    Hold,
}

/// A link with one delay, from its nth reply on.
struct Delayed {
    link: Box<dyn Link>,
    delay: Delay,
    length: Duration,
    replies_before: usize,
    held: Vec<u8>,
    until: Duration,
}

impl Link for Delayed {
    fn send(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        self.link.send(bytes)
    }

    fn receive(&mut self, timeout: Duration) -> Result<Vec<u8>, Fault> {
        for reply in self.link.receive(timeout)? {
            if self.replies_before == 0 {
                self.until = self.now() + self.length;
            }
            self.replies_before = self.replies_before.wrapping_sub(1);
            self.held.push(reply);
        }
        if let (Delay::Stall, Some(left)) = (self.delay, self.until.checked_sub(self.now())) {
            self.held.extend(self.link.listen_for(left)?);
        }
        Ok(if self.now() < self.until { Vec::new() } else { std::mem::take(&mut self.held) })
    }

    fn now(&self) -> Duration {
        self.link.now()
    }
}

fn emboss(
    rehearsal: &Rehearsal,
    delay: Delay,
    replies_before: usize,
    seconds: u64,
) -> Result<(), Fault> {
    let (link, length) = (rehearsal.link(), Duration::from_secs(seconds));
    let link =
        Delayed { link, delay, length, replies_before, held: Vec::new(), until: Duration::ZERO };
    emboss_through(rehearsal, link, LINES)
}

fn emboss_through(
    rehearsal: &Rehearsal,
    link: impl Link + 'static,
    brf: &str,
) -> Result<(), Fault> {
    let (mut operator, stream) = (rehearsal.operator(), job(brf, ""));
    let mut driver = (family().driver.identify)(Box::new(link), &rehearsal.uri, &mut operator)?;
    job::run(driver.as_mut(), "braille", Source::Pipe(Box::new(&stream[..])), 0, &mut operator)
}

#[test]
fn no_delay_doubles_a_dot_or_passes_for_success() {
    let machines = Dialect::NAMES.into_iter().flat_map(|(dialect, _)| {
        [0, 7, 9].map(|count| format!("dialect={dialect} count={count} sheets=manual"))
    });
    for (machine, delay) in machines.flat_map(|it| [(it.clone(), Delay::Stall), (it, Delay::Hold)])
    {
        for (reply, seconds) in
            (0..GREETINGS + 6).flat_map(|reply| [2, 4, 6, 11, 15, 30, 60].map(|s| (reply, s)))
        {
            let case = format!("{machine}: {delay:?} of {seconds} s at reply {reply}");
            let rehearsal = rehearse(&machine);
            let outcome = emboss(&rehearsal, delay, reply, seconds);
            rehearsal.link().listen_for(Duration::from_secs(60)).unwrap();
            assert_eq!(look(&rehearsal, |it| it.paper().doubled_dots), 0, "{case}");
            match outcome {
                Ok(()) => assert_eq!(ascii(&rehearsal), LINES, "{case}"),
                Err(fault) => {
                    assert!(seconds > 2 || machine.contains("count=9"), "{case}: {fault}")
                }
            }
        }
    }
}

#[test]
fn a_host_that_stood_still_says_why_it_stopped() {
    let rehearsal = rehearse("sheets=manual");
    let fault = emboss(&rehearsal, Delay::Stall, GREETINGS + 1, 60).unwrap_err();
    assert!(
        fault.message.contains("line 2") && fault.message.contains("wound the paper back"),
        "{fault}"
    );
    assert_eq!(ascii(&rehearsal), "================\n");
    assert_no_dot_twice(&rehearsal);
}

/// A link on which a frame arrives 4.4 ms after the reply that led to it: a millisecond of USB
/// each way, and the frame's own time at 115200 baud.
struct Usb(Box<dyn Link>, Vec<u8>);

impl Link for Usb {
    fn send(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        self.1.extend(self.0.listen_for(Duration::from_micros(4400))?);
        self.0.send(bytes)
    }

    fn receive(&mut self, timeout: Duration) -> Result<Vec<u8>, Fault> {
        if self.1.is_empty() { self.0.receive(timeout) } else { Ok(std::mem::take(&mut self.1)) }
    }

    fn now(&self) -> Duration {
        self.0.now()
    }
}

#[test]
fn a_line_kept_waiting_leaves_a_fortieth_of_the_idle_time() {
    let [one_buffer, two_buffers] = Dialect::NAMES.map(|(dialect, _)| {
        let (rehearsal, page) = (rehearse(&format!("dialect={dialect}")), "a\n".repeat(20));
        emboss_through(&rehearsal, Usb(rehearsal.link(), Vec::new()), &page).unwrap();
        assert_eq!(ascii(&rehearsal), page);
        look(&rehearsal, |it| it.idle_count())
    });
    assert_eq!(two_buffers, Duration::from_millis(2));
    assert!(one_buffer > 40 * two_buffers, "{one_buffer:?}");
}
