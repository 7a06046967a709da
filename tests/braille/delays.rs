//! Delays on the host's side, any of which may let the embosser wind the paper back.

use std::time::Duration;

use platen::rehearsal::Rehearsal;
use platen_backend::job::{self, Source};
use platen_backend::{Fault, Link};

use super::driver::{assert_no_dot_twice, job};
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
    let (mut operator, stream) = (rehearsal.operator(), job(LINES, ""));
    let mut driver = (family().driver.identify)(Box::new(link), &rehearsal.uri, &mut operator)?;
    job::run(driver.as_mut(), "braille", Source::Pipe(Box::new(&stream[..])), 0, &mut operator)
}

#[test]
fn no_delay_doubles_a_dot_or_passes_for_success() {
    for delay in [Delay::Stall, Delay::Hold] {
        for (reply, seconds) in
            (0..7).flat_map(|reply| [2, 6, 11, 13, 15, 19, 30, 60].map(|s| (reply, s)))
        {
            let case = format!("{delay:?} of {seconds} s at reply {reply}");
            let rehearsal = rehearse("sheets=manual");
            let outcome = emboss(&rehearsal, delay, reply, seconds);
            rehearsal.link().listen_for(Duration::from_secs(60)).unwrap();
            assert_no_dot_twice(&rehearsal);
            match outcome {
                Ok(()) => assert_eq!(ascii(&rehearsal), LINES, "{case}"),
                Err(fault) => assert!(seconds > 2, "{case}: {fault}"),
            }
        }
    }
}

#[test]
fn a_host_that_stood_still_says_why_it_stopped() {
    let rehearsal = rehearse("sheets=manual");
    let fault = emboss(&rehearsal, Delay::Stall, 2, 60).unwrap_err();
    assert!(
        fault.message.contains("line 2") && fault.message.contains("wound the paper back"),
        "{fault}"
    );
    assert_eq!(ascii(&rehearsal), "================\n");
}
