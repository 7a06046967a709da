//! The driver against every kind of printer and trouble, on a virtual clock.

use std::sync::LazyLock;
use std::time::Duration;

use image::GrayImage;
use platen::rehearsal::Rehearsal;
use platen_backend::attendant::{REASONS, Unattended};
use platen_backend::job::Source;
use platen_backend::{Attendant, Cause, Event, Fault};
use platen_protocol::device_id::DeviceId;
use platen_protocol::label::reply::Trouble;
use platen_protocol::label::report;
use platen_sim::label::Printer;

use super::{convert_for, noise, pgm, rehearse, whole_labels};
use crate::support::convert;

/// A quarter of the dense label.
const SMALL_BUFFER: &str = "buffer=2000 head=576 stock=576";
static DENSE: LazyLock<GrayImage> = LazyLock::new(|| noise(576, 120));
const DENSE_OPTIONS: &str = "media=Custom.50x10.16mm print-scaling=none";

/// Does `first` when a label is partly sent, and mends whatever the driver then waits for.
struct Person {
    rehearsal: Rehearsal,
    first: Option<&'static str>,
    remedy: &'static str,
    reasons: Vec<String>,
    warnings: Vec<String>,
    is_cancelled: bool,
}

impl Person {
    fn new(rehearsal: &Rehearsal, first: Option<&'static str>, remedy: &'static str) -> Self {
        let (reasons, warnings) = Default::default();
        Self { rehearsal: rehearsal.clone(), first, remedy, reasons, warnings, is_cancelled: false }
    }

    fn print(&mut self, stream: &[u8]) -> Result<(), Fault> {
        self.rehearsal.clone().print(Source::Pipe(Box::new(stream)), self)
    }
}

impl Attendant for Person {
    fn report(&mut self, event: Event) {
        match event {
            Event::Progress { done, total } if done > total / 3 => match self.first.take() {
                Some("ctrl-c") => self.is_cancelled = true,
                action => action.into_iter().for_each(|it| self.rehearsal.act(it).unwrap()),
            },
            Event::Waiting { reason, .. } => {
                self.reasons.push(reason.to_owned());
                self.rehearsal.act(self.remedy).unwrap();
            }
            Event::Warning(message) => self.warnings.push(message.to_owned()),
            _ => {}
        }
    }

    fn is_cancelled(&self) -> bool {
        self.is_cancelled
    }

    fn says_continue(&mut self) -> bool {
        false
    }
}

fn dense_job(rehearsal: &Rehearsal, options: &str) -> Vec<u8> {
    convert_for(rehearsal, &pgm(&DENSE), &format!("{DENSE_OPTIONS} {options}")).0
}

fn with_printer<T>(rehearsal: &Rehearsal, look: impl FnOnce(&mut Printer) -> T) -> T {
    look(rehearsal.device().downcast().unwrap())
}

/// How many labels came out whole. Each must have every dot, though it may show a band.
fn dense_labels(rehearsal: &Rehearsal) -> usize {
    let pack = |dots: &[u8]| dots.iter().fold(0, |byte, dot| byte << 1 | u8::from(*dot == 0));
    let expected: Vec<u8> = DENSE.chunks(8).map(pack).collect();
    with_printer(rehearsal, |printer| {
        assert_eq!((printer.bytes_lost, printer.bad_commands), (0, 0));
        let whole = printer.roll().labels.iter().filter(|label| label.is_whole);
        whole.inspect(|label| assert!(label.rows.concat() == expected, "a label is wrong")).count()
    })
}

#[test]
fn a_label_many_times_the_buffer_neither_overruns_it_nor_starves_the_head() {
    let picture = noise(576, 1200);
    for settings in ["", "framing=bare", "buffer=8000", "model=DP305P stock=576 head=576"] {
        let options = "media=Custom.50x101.6mm print-scaling=none";
        assert!(
            super::print(settings, &pgm(&picture), options).0 == [picture.clone()],
            "{settings}"
        );
    }
}

#[test]
fn identity_and_settings_are_in_the_device_id() {
    let id = rehearse("model=DP305P").connect(&mut Unattended).unwrap().device_id();
    assert_eq!(
        id.to_string(),
        "MFG:DothanTech;MDL:DP305P;CLS:PRINTER;SN:SIM00001;NAME:DP305P-SIM00001;MAKER:道臻技术;\
         VERSION:3.1 20230620;DPI:300;HEAD-DOTS:960;ALIGNMENT:centre;\
         ENCODINGS:plain,5-bit,6-bit,byte-runs;PAPER-WIDTH:90 mm;PAPER:labels;GAP:3mm;DARKNESS:6;\
         SPEED:3;LABELS-PRINTED:222;STATE:ready;"
    );
}

#[test]
fn firmware_that_lacks_queries_still_prints() {
    for lacks in ["77", "73", "84", "71,72,73,75,77,7c,84,42,43,44,45"] {
        let rehearsal = rehearse(&format!("lacks={lacks}"));
        Person::new(&rehearsal, None, "").print(&dense_job(&rehearsal, "copies=2")).unwrap();
        assert_eq!(dense_labels(&rehearsal), 2, "{lacks}");
    }
}

#[test]
fn an_overrun_of_a_printer_that_cannot_report_its_buffer_is_not_a_success() {
    let rehearsal = rehearse("lacks=77 buffer=4000 rate=500000");
    let outcome = Person::new(&rehearsal, None, "").print(&dense_job(&rehearsal, ""));
    assert_eq!(outcome.unwrap_err().cause, Cause::Interrupted);
}

#[test]
fn lost_rows_are_not_a_success_unless_the_counters_are_to_be_ignored() {
    for (parameter, is_a_success) in [("check", false), ("ignore", true)] {
        let mut rehearsal = rehearse("model=P2");
        rehearsal.act("skip 5").unwrap();
        rehearsal.uri.parameters.push(("counters".to_owned(), parameter.to_owned()));
        let job = convert_for(&rehearsal, b"Flour", "").0;
        assert_eq!(Person::new(&rehearsal, None, "").print(&job).is_ok(), is_a_success);
    }
}

#[test]
fn each_trouble_is_reported_and_the_unfinished_label_comes_out_once() {
    let troubles = [
        ("run-out 30", "load", "media-empty"),
        ("open", "close", "cover-open"),
        ("hot", "cool", "fuser-over-temp"),
        ("drain", "charge", "com.platen.battery-low"),
    ];
    for firmware in
        ["", "on-stop=keep", "cover=silent", "on-stop=keep cover=silent model=P2 dpi=300"]
    {
        for buffer in [SMALL_BUFFER, "head=576"] {
            for (trouble, remedy, reason) in troubles {
                let case = format!("{trouble} with {firmware} {buffer}");
                let rehearsal = rehearse(&format!("{firmware} {buffer}"));
                let mut person = Person::new(&rehearsal, Some(trouble), remedy);
                let outcome = person.print(&dense_job(&rehearsal, "copies=2"));
                outcome.unwrap_or_else(|fault| panic!("{case}: {fault}"));
                assert_eq!(person.reasons, [reason], "{case}");
                assert_eq!(dense_labels(&rehearsal), 2, "{case}");
            }
        }
    }
}

#[test]
fn every_reason_is_one_that_gets_cleared() {
    assert!((13..=255).all(|code| REASONS.contains(&Trouble(code).reason())));
}

#[test]
fn a_roll_that_ends_with_the_last_label_does_not_hold_the_job() {
    let rehearsal = rehearse("roll=2");
    let mut person = Person::new(&rehearsal, None, "load");
    person.print(&dense_job(&rehearsal, "copies=2")).unwrap();
    assert_eq!((dense_labels(&rehearsal), person.reasons.len()), (2, 0));
}

#[test]
fn without_counters_an_interrupted_label_stops_the_job_and_is_not_guessed_at() {
    let rehearsal = rehearse("lacks=73");
    let outcome =
        Person::new(&rehearsal, Some("run-out 100"), "load").print(&dense_job(&rehearsal, ""));
    assert!(outcome.unwrap_err().message.contains("can't say whether the label was finished"));
}

#[test]
fn any_one_lost_reply_changes_nothing() {
    let job = dense_job(&rehearse(SMALL_BUFFER), "copies=2 Darkness=9");
    for nth in 1..=70 {
        let rehearsal = rehearse(SMALL_BUFFER);
        rehearsal.act(&format!("lose {nth}")).unwrap();
        let mut person = Person::new(&rehearsal, None, "");
        person.print(&job).unwrap_or_else(|fault| panic!("reply {nth}: {fault}"));
        assert_eq!((dense_labels(&rehearsal), rehearsal.device().sheet_count()), (2, 2), "{nth}");
    }
}

#[test]
fn a_cancel_feeds_the_cut_label_out_and_the_next_job_prints() {
    let rehearsal = rehearse(SMALL_BUFFER);
    let job = dense_job(&rehearsal, "");
    let fault = Person::new(&rehearsal, Some("ctrl-c"), "").print(&job).unwrap_err();
    assert_eq!(fault.cause, Cause::Cancelled);
    Person::new(&rehearsal, None, "").print(&job).unwrap();
    let labels = with_printer(&rehearsal, whole_labels);
    assert_eq!((labels.len(), labels[0].height() < 120, labels[1].height()), (2, true, 120));
}

#[test]
fn a_cancel_at_the_printer_holds_the_job_and_the_next_one_prints() {
    let rehearsal = rehearse(SMALL_BUFFER);
    let job = dense_job(&rehearsal, "");
    let fault = Person::new(&rehearsal, Some("cancel"), "").print(&job).unwrap_err();
    assert!(fault.message.ends_with("cancelled at the printer."), "{fault}");
    Person::new(&rehearsal, None, "").print(&job).unwrap();
    assert_eq!(dense_labels(&rehearsal), 1);
}

#[test]
fn a_job_prints_after_one_that_was_killed_in_the_middle_of_a_row() {
    let rehearsal = rehearse("");
    let job = dense_job(&rehearsal, "");
    rehearsal.link().send(&report::wrap(b"\x1b\x40\x1f\x2b\x00\x48\xff")).unwrap();
    Person::new(&rehearsal, None, "").print(&job).unwrap();
    assert_eq!(dense_labels(&rehearsal), 1);
}

#[test]
fn silence_is_named_within_seconds_at_first_and_ends_a_job_in_minutes() {
    let rehearsal = rehearse("cover=silent");
    let job = dense_job(&rehearsal, "");
    let fault = Person::new(&rehearsal, Some("open"), "open").print(&job).unwrap_err();
    assert_eq!(fault.cause, Cause::Interrupted);
    let then = rehearsal.now();
    let fault = Person::new(&rehearsal, None, "").print(&job).unwrap_err();
    assert!(fault.message.contains("Close its cover") && fault.passing_reason().is_some());
    assert!(then < Duration::from_secs(130) && rehearsal.now() - then < Duration::from_secs(5));
}

#[test]
fn a_jobs_settings_last_only_for_that_job() {
    let rehearsal = rehearse("");
    let dark = dense_job(&rehearsal, "Darkness=15 PrintSpeed=1 MediaType=card LabelGap=2mm");
    let two_files = [dark.clone(), dense_job(&rehearsal, ""), dark].concat();
    Person::new(&rehearsal, None, "").print(&two_files).unwrap();
    with_printer(&rehearsal, |printer| {
        let darkness: Vec<u8> = printer.roll().labels.iter().map(|label| label.darkness).collect();
        assert_eq!(darkness, [15, 6, 15]);
        let kept = [0x42, 0x43, 0x44, 0x45].map(|code| printer.register(code));
        assert_eq!(kept, [&[2][..], &[5], &[2], &[0xc1, 0x2c]]);
    });
}

#[test]
fn a_stream_for_another_printer_moves_nothing() {
    let for_a_dp27p = convert("label", b"Flour", "", &DeviceId::default()).unwrap().0;
    let compressed = convert_for(&rehearse(""), b"Flour", "RowEncoding=Shortest").0;
    for (settings, stream, words) in
        [("model=P1", for_a_dp27p, "384 dots at 203 dpi"), ("flags=0", compressed, "encoding")]
    {
        let rehearsal = rehearse(settings);
        let fault = Person::new(&rehearsal, None, "").print(&stream).unwrap_err();
        assert!(fault.cause == Cause::BadJob && fault.message.contains(words), "{fault}");
        assert_eq!(rehearsal.device().sheet_count(), 0);
    }
}
