//! The published firmware's own faults, none of which may spoil a page unnoticed.

use std::time::Duration;

use platen::rehearsal::Rehearsal;
use platen_backend::{Cause, Fault};
use platen_protocol::braille::{Cell, Dialect};
use platen_sim::braille::Embosser;

use super::driver::{Impatient, assert_no_dot_twice, emboss, job, look};
use super::{ascii, print, rehearse, stream};
use crate::support::{Scratch, Simulator, platen, run, wait_for};

const LINES: &str = "one\ntwo\nsix\nten\n";

fn numbered_lines(count: usize) -> String {
    (1..=count).map(|line| format!("line {line}\n")).collect()
}

fn emboss_wide(rehearsal: &Rehearsal, brf: &str, options: &str) -> Result<Vec<String>, Fault> {
    let (stream, _) = stream(brf.as_bytes(), &format!("LibLouis=None {options}"), Dialect::V1_6);
    let mut operator = rehearsal.operator();
    print(rehearsal, &stream, &mut operator).map(|()| operator.warnings)
}

#[test]
fn a_rewind_after_any_line_stops_the_job_before_the_next_is_punched() {
    for (dialect, _) in Dialect::NAMES {
        for line in 1..4 {
            let rehearsal = rehearse(&format!("dialect={dialect} sheets=manual"));
            rehearsal.act(&format!("rewind {line}")).unwrap();
            let fault = emboss(&rehearsal, LINES).unwrap_err();
            assert!(fault.message.contains("wound the paper back"), "{fault}");
            assert_eq!(fault.place, Some(format!("line {}", line + 1)));
            rehearsal.let_pass(Duration::from_secs(60));
            assert_eq!(ascii(&rehearsal), LINES[..4 * line], "{dialect}");
            assert_no_dot_twice(&rehearsal);
        }
    }
}

#[test]
fn a_rewind_that_is_under_way_before_the_first_line_is_waited_for() {
    for hundredths in 0..60 {
        let rehearsal = rehearse("sheets=manual");
        emboss(&rehearsal, "a\n").unwrap();
        rehearsal.act("load").unwrap();
        rehearsal.act(&format!("count {}", 9.995 - f64::from(hundredths) / 100.0)).unwrap();
        emboss(&rehearsal, LINES).unwrap();
        assert_eq!(ascii(&rehearsal), format!("a\n\x0c{LINES}"));
    }
}

#[test]
fn no_dot_is_out_of_place_after_85_lines() {
    let lines = numbered_lines(200);
    for (pause, warnings) in [("False", 1), ("True", 0)] {
        let rehearsal = rehearse("dialect=1.6 length=30");
        let options = format!("PagePause={pause} LinesPerPage=27");
        assert_eq!(emboss_wide(&rehearsal, &lines, &options).unwrap().len(), warnings);
        assert_eq!(ascii(&rehearsal).replace('\x0c', ""), lines);
        assert_eq!(look(&rehearsal, |it| it.paper().stray_dots), 0);
    }
}

#[test]
fn a_page_of_85_lines_is_embossed_and_a_longer_one_moves_nothing() {
    let long_sheet = "media=Custom.200x1000mm LinesPerPage=90";
    let rehearsal = rehearse("dialect=1.6 length=99");
    let fault = emboss_wide(&rehearsal, &numbered_lines(86), long_sheet).unwrap_err();
    assert_eq!((fault.cause, &ascii(&rehearsal)[..]), (Cause::BadJob, ""), "{fault}");
    emboss_wide(&rehearsal, &numbered_lines(85), long_sheet).unwrap();
    assert_eq!(ascii(&rehearsal), numbered_lines(85));
}

#[test]
fn the_lines_of_a_job_that_has_just_ended_count_too() {
    let simulator = Simulator::start("braille", "dialect=1.6 length=255 sheets=manual");
    let (scratch, uri) = (Scratch::new(), simulator.uri.to_string());
    let file = scratch.file("a.brf", "A\n".repeat(50));
    let print = || {
        let mut command = platen();
        command.args(["print", "--device", &uri, "-o", "media=Custom.200x1000mm"]);
        command.args(["-o", "LinesPerPage=50"]).arg(&file).env("TMPDIR", scratch.path(""));
        command
    };
    run(&mut print());
    let mut second = print().spawn().unwrap();
    wait_for("the second job", || {
        let go_on = || platen().args(["continue", &simulator.uri.path]).output().unwrap();
        second.try_wait().unwrap().is_some() || go_on().status.success()
    });
    assert!(second.wait().unwrap().success());
    assert!(simulator.text().lines().all(|line| line == "⠁"), "{}", simulator.text());
    let dots = simulator.look(|it: &mut Embosser| (it.paper().dots, it.paper().stray_dots));
    assert_eq!(dots, (100, 0));
}

fn assert_a_job_prints_at_once(rehearsal: &Rehearsal, case: &str) {
    rehearsal.act("load").unwrap();
    emboss(rehearsal, LINES).unwrap_or_else(|fault| panic!("{case}: {fault}"));
    assert_eq!(ascii(rehearsal).rsplit('\x0c').next(), Some(LINES), "{case}");
}

#[test]
fn a_job_that_follows_a_cancel_at_any_moment_is_whole() {
    let stream = job("====\n====\n====\n", "");
    for (dialect, _) in Dialect::NAMES {
        for tenths in 10..130 {
            let rehearsal = rehearse(&format!("dialect={dialect} sheets=manual"));
            let mut user = Impatient::new(&rehearsal, Duration::from_millis(100 * tenths));
            assert_eq!(print(&rehearsal, &stream, &mut user).unwrap_err().cause, Cause::Cancelled);
            assert_a_job_prints_at_once(&rehearsal, &format!("{dialect}, {tenths}"));
        }
    }
}

#[test]
fn a_job_that_finds_a_killed_one_in_mid_line_is_whole() {
    for (name, dialect) in Dialect::NAMES {
        for tenths in 1..24 {
            let rehearsal = rehearse(&format!("dialect={name} sheets=manual"));
            rehearsal.link().send(&dialect.print(&[Cell::BLANK]).unwrap()).unwrap();
            rehearsal.let_pass(Duration::from_millis(100 * tenths));
            assert_a_job_prints_at_once(&rehearsal, &format!("{name}, {tenths}"));
        }
    }
}

#[test]
fn a_slow_machine_is_told_from_a_rewind_by_its_uri() {
    let lines = "================\n".repeat(3);
    let mut rehearsal = rehearse("speed=80 sheets=manual");
    emboss(&rehearsal, &lines).unwrap();
    assert_eq!(ascii(&rehearsal), lines);
    rehearsal.uri.parameters.clear();
    assert!(emboss(&rehearsal, &lines).unwrap_err().message.contains("speed="));
}
