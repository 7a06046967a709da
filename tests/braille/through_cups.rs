//! The real programs: under a cupsd that has cups-filters' braille rules too, and on their own.

use std::path::Path;
use std::process::Command;

use platen_protocol::braille::cell::from_unicode;
use platen_sim::Clock;
use platen_sim::braille::Embosser;

use super::pdf::typeset;
use super::ready_made::pef;
use super::{ENGLISH, lou_translate, words};
use crate::support::{Queue, Scratch, Simulator, platen, rig, run, stderr, wait_for};

fn last_sheet(simulator: &Simulator) -> String {
    simulator.text().rsplit('\x0c').next().unwrap().to_owned()
}

#[test]
fn each_kind_of_file_goes_straight_to_our_filter() {
    let rival_rules = std::fs::read_to_string("/usr/share/cups/mime/braille.convs").unwrap();
    assert!(rival_rules.contains("texttobrf"));
    let (simulator, queue, scratch) = rig("braille", "sheets=manual");
    let square = "<svg xmlns='http://www.w3.org/2000/svg' width='2.5mm' height='7.5mm'><rect width='99' height='99'/></svg>";
    let files = [
        ("a.txt", "the child\n".into(), "⠀⠀⠮⠀⠡\n"),
        ("a.pdf", typeset("the child"), "⠀⠀⠮⠀⠡\n"),
        ("a.brf", b"the child\r\n\x0c\x1a".into(), "⠞⠓⠑⠀⠉⠓⠊⠇⠙\n"),
        ("A.BRF", "THE\r\n".into(), "⠞⠓⠑\n"),
        ("unicode", "⠠⠎⠯\n".into(), "⠠⠎⠯\n"),
        ("a.xml", pef("<page><row>⠏⠑⠋</row></page>").into_bytes(), "⠏⠑⠋\n"),
        ("a.svg", square.into(), "⠇\n"),
    ];
    for (name, contents, expected) in &files {
        simulator.act("load");
        queue.print(
            &scratch.file(name, contents),
            "-o LibLouis=en-ueb-g2.ctb -o print-scaling=none -t Title",
        );
        assert_eq!(last_sheet(&simulator), *expected, "{name}");
    }
    let log = queue.cups.log();
    let filters: Vec<&str> = log.lines().filter(|line| line.contains("Started filter")).collect();
    assert_eq!(filters.len(), files.len());
    assert!(filters.iter().all(|line| line.contains("/platen-filter ")), "{filters:?}");
}

#[test]
fn a_writer_document_is_right_cell_for_cell() {
    let expected = r#"          ,! ,pond

  ,fe$ ! ^1fi% at .7t5 ea*
"d.' ) oats;9#a 9 #c/d cup4

    ,/eps
#a4 ,walk to ! f> side ( !
    wat]
  _4 ,m9d ! mud
#b4 ,?r[

,k9d  ,age  ,c.t
"333  "333  "333
,c>p  """"  #ab

"333333
;9#a ,n br1d4
"#;
    let (simulator, queue, scratch) = rig("braille", "dialect=1.6 sheets=manual");
    let source = scratch.file("pond.fodt", include_str!("writer.fodt"));
    for format in ["odt", "docx"] {
        run(Command::new("soffice")
            .arg(format!("-env:UserInstallation=file://{}", scratch.path("profile").display()))
            .args(["--headless", "--convert-to", format, "--outdir"])
            .args([&scratch.path(""), &source]));
        simulator.act("load");
        queue.print(&source.with_extension(format), "-o LibLouis=en-ueb-g2.ctb");
        let ascii = |c| from_unicode(&String::from(c)).map_or(c, |cell| cell[0].ascii());
        let paper: String = last_sheet(&simulator).chars().map(ascii).collect();
        assert_eq!(paper.to_ascii_lowercase(), expected, "{format}");
    }
}

#[test]
fn the_table_follows_the_job_and_the_width_follows_the_machine() {
    let (simulator, queue, scratch) = rig("braille", "dialect=1.6");
    let file = scratch.file("a.txt", "Zwölf Boxkämpfer jagen\n");
    run(queue
        .cups
        .client("lp")
        .env("LC_ALL", "de_DE.UTF-8")
        .env("LANG", "de_DE.UTF-8")
        .args(["-d", &queue.name])
        .arg(file));
    assert_eq!(queue.outcome(1), "completed");
    assert_eq!(simulator.text().lines().count(), 1);
    assert_eq!(
        words(&simulator.text()),
        words(&lou_translate("de-g0.utb", "Zwölf Boxkämpfer jagen"))
    );
}

#[test]
fn a_queue_keeps_any_table_and_mirroring_as_its_defaults() {
    let (simulator, queue, scratch) = rig("braille", "side=back");
    let defaults = ["-p", &queue.name, "-o", "LibLouis-default=cy-cy-g2.ctb", "-o", "mirror=True"];
    queue.cups.run("lpadmin", &defaults).unwrap();
    queue.print(&scratch.file("a.txt", "yn chwarae\n"), "");
    assert_eq!(words(&simulator.text()), words(&lou_translate("cy-cy-g2.ctb", "yn chwarae")));
}

#[test]
fn a_sheet_change_waits_for_platen_continue() {
    let (simulator, queue, scratch) = rig("braille", "sheets=manual");
    let job = queue.submit(&scratch.file("a.brf", "A\x0cB\x0cC"), "-P 2-3");
    queue.wait_for_reason("media-needed");
    assert_eq!(simulator.text(), "⠃\n");
    simulator.act("load");
    queue.go_on();
    assert_eq!(queue.outcome(job), "completed");
    assert_eq!(simulator.text(), "⠃\n\x0c⠉\n");
}

#[test]
fn a_cancel_aborts_the_line() {
    let simulator = Simulator::on_clock("braille", "", Clock::Real);
    let (queue, scratch) = (Queue::new(&simulator.uri), Scratch::new());
    let job = queue.submit(&scratch.file("a.brf", "================\n".repeat(9)), "");
    wait_for("a dot", || simulator.look(|embosser: &mut Embosser| embosser.paper().dots > 0));
    run(queue.cups.client("cancel").arg(job.to_string()));
    wait_for("the abort", || simulator.look(|embosser: &mut Embosser| embosser.aborts() > 0));
    assert_eq!(queue.outcome(job), "canceled");
    assert_eq!(simulator.text().lines().count(), 1);
}

#[test]
fn a_preview_can_be_read_without_eyes() {
    let scratch = Scratch::new();
    let file = scratch.file("a.txt", "one two three four five six\n");
    let preview = |arguments: &str| {
        let mut command = platen();
        command.args(["preview", "--printer", "braille", "-o", ENGLISH, "--out", "-"]);
        let output = command.args(arguments.split_whitespace()).arg(&file).output().unwrap();
        assert!(stderr(&output).starts_with("1 sheet, in about "), "{}", stderr(&output));
        String::from_utf8(output.stdout).unwrap()
    };
    assert_eq!(preview(""), "⠀⠀⠕⠝⠑⠀⠞⠺⠕⠀⠞⠓⠗⠑⠑\n⠋⠕⠥⠗⠀⠋⠊⠧⠑⠀⠎⠊⠭\n");
    assert_eq!(preview("--format BRF --model dot28"), "  ONE TWO THREE FOUR FIVE\r\nSIX\r\n\x0c");
}

#[test]
fn the_picture_has_the_print_beneath_the_braille() {
    let scratch = Scratch::new();
    // The same one cell, as a word of print and as braille.
    let picture = |name: &str, text: &str| {
        let out = scratch.path(&format!("{name}.png"));
        let arguments = ["preview", "-p", "braille", "-o", "LibLouis=en-ueb-g2", "--out"];
        run(platen().args(arguments).arg(&out).arg(scratch.file(name, text)));
        ink(&out)
    };
    assert!(picture("a.txt", "knowledge") > picture("a.brf", "  K") + 100);
}

fn ink(picture: &Path) -> usize {
    image::open(picture).unwrap().into_luma8().iter().filter(|&&grey| grey < 200).count()
}
