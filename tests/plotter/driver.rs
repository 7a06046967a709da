//! The driver against every kind of machine, on a virtual clock.

use std::time::Duration;

use platen::rehearsal::Rehearsal;
use platen_backend::job::{self, Source};
use platen_backend::{Attendant, Cause, Event};
use platen_sim::plotter::{Motion, Plotter, Way};

use super::{Plot, assert_left_tidy, assert_near, look, print, rehearse, stream, svg};

const MACHINES: [&str; 4] =
    ["dialect=spec", "boot=0", "dialect=ruth", "dialect=ruth firmware=debug"];

fn square() -> Vec<u8> {
    stream(svg(100, 100, "<rect width='100' height='100'/>"), "").0
}

/// A machine that has started, whose next line is the first `home`.
fn act_after_start(machine: &str, action: &str, nth: u32) -> Rehearsal {
    let rehearsal = rehearse(machine);
    let start_lines = if machine.contains("debug") { 2 } else { 1 };
    rehearsal.act(&format!("{action} {}", start_lines + nth)).unwrap();
    rehearsal
}

#[test]
fn every_machine_draws_the_same_square_from_wherever_its_pen_was_left() {
    for machine in MACHINES {
        let rehearsal = rehearse(machine);
        rehearsal.act("push 40 30").unwrap();
        print(&rehearsal, &square()).unwrap();
        let plot = look(&rehearsal, Plot::on);
        assert_near(plot.bounds(), [0.0, 0.0, 100.0, 100.0], 0.3);
        assert_eq!(plot.ink().len(), 4, "{machine}");
        look(&rehearsal, assert_left_tidy);
    }
}

#[test]
fn the_published_firmware_takes_the_very_edges_of_the_area() {
    let mut file = b"home\0\0\0\0\0\0\0\0".to_vec();
    for along in (0..=400).map(|step| step as f32 / 400.0) {
        let (x, y) = (289.0 * along, 203.0 * along);
        for [x, y] in [[x, 0.0], [x, 203.0], [0.0, y], [289.0, y]] {
            file.extend([*b"mark", x.to_le_bytes(), y.to_le_bytes()].concat());
        }
    }
    print(&rehearse("dialect=ruth"), &stream(file, "").0).unwrap();
}

#[test]
fn no_line_is_sent_that_moves_no_motor_unless_it_is_a_dot() {
    let rehearsal = rehearse("dialect=ruth");
    let drawing = svg(
        99,
        99,
        "<circle cx='9' cy='9' r='.3'/><circle cx='19' cy='9' r='.1'/><path d='M30 30h0'/>",
    );
    print(&rehearsal, &stream(drawing, "Tolerance=0.01").0).unwrap();
    let motions = look(&rehearsal, |plotter| plotter.paper().sheets().concat());
    let is_idle = |pair: &[Motion]| pair[0].is_ink() && pair[1].is_ink() && pair[1].length() == 0.0;
    assert!(!motions.windows(2).any(is_idle), "{motions:?}");
    assert!(motions.iter().any(|motion| motion.is_ink() && motion.to[0] > 29.0));
}

#[test]
fn the_start_waits_little_longer_than_the_board_needs() {
    for (boot, at_most) in [(0.0, 0.6), (0.5, 2.3), (1.5, 2.3), (2.0, 3.0), (5.0, 6.0)] {
        let rehearsal = rehearse(&format!("dialect=ruth boot={boot}"));
        rehearsal.connect(&mut rehearsal.operator()).unwrap();
        assert!(rehearsal.now().as_secs_f64() <= at_most, "{boot}: {:?}", rehearsal.now());
    }
}

#[test]
fn a_port_with_no_plotter_is_named_within_seconds() {
    let rehearsal = rehearse("boot=60");
    let fault = print(&rehearsal, &square()).unwrap_err();
    assert!(fault.message.starts_with("No Open Plot machine answers"), "{fault}");
    assert!(rehearsal.now() < Duration::from_secs(8));
}

#[test]
fn a_refused_line_is_quoted_and_the_pen_is_parked() {
    for (machine, nth) in
        MACHINES.into_iter().flat_map(|machine| (2..=6).map(move |n| (machine, n)))
    {
        let rehearsal = act_after_start(machine, "refuse", nth);
        let fault = print(&rehearsal, &square()).unwrap_err();
        let place = format!("Stopped on page 1, line {} of 5", nth - 1);
        assert!(fault.message.starts_with(&place), "{fault}");
        assert!(fault.message.contains("\"Invalid location!\". Check"), "{fault}");
        look(&rehearsal, assert_left_tidy);
    }
}

#[test]
fn a_refusal_without_its_nul_points_to_the_other_dialect() {
    let mut rehearsal = rehearse("dialect=ruth");
    rehearsal.uri.parameters.clear();
    assert!(print(&rehearsal, &square()).unwrap_err().message.contains("?dialect=ruth"));
}

#[test]
fn after_a_lost_reply_only_that_line_is_drawn_again() {
    for (machine, nth) in
        MACHINES.into_iter().flat_map(|machine| (1..=7).map(move |n| (machine, n)))
    {
        let (clean, rehearsal) = (rehearse(machine), act_after_start(machine, "lose", nth));
        print(&clean, &square()).unwrap();
        let mut operator = rehearsal.operator();
        rehearsal.print(Source::Pipe(Box::new(&square()[..])), &mut operator).unwrap();
        let mut expected = look(&clean, Plot::on).ink();
        if let 3..=6 = nth {
            expected.insert(nth as usize - 3, expected[nth as usize - 3]);
            assert!(operator.warnings[0].contains(&format!("line {} was lost", nth - 1)));
        }
        assert_eq!(look(&rehearsal, Plot::on).ink(), expected, "{machine}, {nth}");
        look(&rehearsal, assert_left_tidy);
    }
}

#[test]
fn a_line_whose_reply_is_lost_twice_stops_the_job() {
    // The lines between are home, start, home again, and the move back.
    let rehearsal = act_after_start("dialect=ruth", "lose", 3);
    rehearsal.act("lose 9").unwrap();
    assert_eq!(print(&rehearsal, &square()).unwrap_err().cause, Cause::Interrupted);
    assert_eq!(look(&rehearsal, Plot::on).ink().len(), 2);
    look(&rehearsal, assert_left_tidy);
}

#[test]
fn a_stall_is_noticed_in_a_time_that_fits_the_move_and_the_next_job_prints() {
    for (length, at_most) in [(2, 11), (200, 92)] {
        let rehearsal = act_after_start("dialect=ruth", "stall", 3);
        let line = stream(svg(200, 100, &format!("<path d='M0 0h{length}'/>")), "").0;
        assert!(print(&rehearsal, &line).unwrap_err().message.contains("didn't answer"));
        assert!(rehearsal.now() < Duration::from_secs(at_most), "{:?}", rehearsal.now());
        print(&rehearsal, &line).unwrap();
        assert_near([look(&rehearsal, Plot::on).length()], [length.into()], 0.3);
    }
}

#[test]
fn a_job_that_finds_the_machine_still_homing_gets_in_step() {
    let rehearsal = rehearse("boot=0");
    rehearsal.act("push 110 110").unwrap();
    let mut killed = rehearsal.link();
    killed.send(b"star\0\0\x01\0\0\0\0\0").unwrap();
    killed.listen_for(Duration::from_secs(1)).unwrap();
    killed.send(b"home\0\0\0\0\0\0\0\0").unwrap();
    killed.listen_for(Duration::from_secs(1)).unwrap();

    let sent_ahead = |plotter: &mut Plotter| plotter.sent_ahead;
    let mut driver = rehearsal.connect(&mut rehearsal.operator()).unwrap();
    let at_start = look(&rehearsal, sent_ahead);
    assert!(at_start > 1, "the start line was not sent repeatedly");
    let square = square();
    let source = Source::Pipe(Box::new(&square[..]));
    job::run(driver.as_mut(), "plotter", source, 0, &mut rehearsal.operator()).unwrap();
    assert_eq!(look(&rehearsal, sent_ahead), at_start);
    assert_eq!(look(&rehearsal, Plot::on).ink().len(), 4);
}

/// Cancels at a time on the virtual clock.
struct Impatient(Rehearsal, Duration);

impl Attendant for Impatient {
    fn report(&mut self, _: Event) {}

    fn is_cancelled(&self) -> bool {
        self.0.now() >= self.1
    }

    fn says_continue(&mut self) -> bool {
        false
    }
}

fn cancel_at(rehearsal: &Rehearsal, stream: &[u8], at: Duration) {
    let mut attendant = Impatient(rehearsal.clone(), at);
    let fault = rehearsal.print(Source::Pipe(Box::new(stream)), &mut attendant).unwrap_err();
    assert_eq!(fault.cause, Cause::Cancelled);
}

#[test]
fn a_cancel_at_any_moment_parks_the_pen_and_draws_no_further_line() {
    let square = square();
    for (machine, tenths) in MACHINES.into_iter().flat_map(|m| (1..200).map(move |n| (m, n))) {
        let (rehearsal, at) = (rehearse(machine), Duration::from_millis(tenths * 100));
        cancel_at(&rehearsal, &square, at);
        look(&rehearsal, assert_left_tidy);
        // A side takes over 5 s.
        assert!(look(&rehearsal, Plot::on).ink().len() as u64 <= 1 + tenths / 50);
    }
}

#[test]
fn a_stalled_plot_can_be_cancelled() {
    let rehearsal = act_after_start("dialect=ruth", "stall", 3);
    let long_line = stream(svg(289, 203, "<path d='M0 0L288 202'/>"), "").0;
    cancel_at(&rehearsal, &long_line, Duration::from_secs(4));
    assert!(rehearsal.now() < Duration::from_secs(4 + 26), "cupsd would have killed it");
}

#[test]
fn each_colour_is_drawn_with_its_pen_only_when_asked() {
    let body = "<path stroke='red' d='M9 9h10'/><path stroke='blue' d='M9 19h10'/><path stroke='#fa0505' d='M9 29h10'/>";
    let colours = |options| -> Vec<Way> {
        Plot::of(svg(99, 99, body), options).ink().iter().map(|line| line.way).collect()
    };
    assert_eq!(colours("pens=percolor"), [[255, 0, 0], [255, 0, 0], [0, 0, 255]].map(Way::Ink));
    assert_eq!(colours(""), [Way::Ink([0; 3]); 3]);
    let white_on_red = "<circle cx='30' cy='30' r='20' fill='red' stroke='none'/><path stroke='white' d='M20 30h9'/>";
    let ink = Plot::of(svg(99, 99, white_on_red), "Pens=PerColor").ink();
    assert!(ink.iter().all(|line| line.way == Way::Ink([255, 0, 0])));
}

#[test]
fn a_job_for_a_larger_machine_moves_nothing() {
    let job = stream(svg(400, 99, "<path d='M9 9h380'/>"), "PlotArea=420x297 media=A3").0;
    let (small, large) = (rehearse(""), rehearse("area=420x297"));
    assert_eq!(print(&small, &job).unwrap_err().cause, Cause::BadJob);
    assert_eq!(small.device().sheet_count(), 0);
    print(&large, &job).unwrap();
    assert_near([look(&large, Plot::on).length()], [380.0], 0.01);
}
