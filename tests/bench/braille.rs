//! The braille filter beside `texttobrf` from cups-filters and `file2brl` from liblouisutdml, with
//! the same table and page.

use std::collections::HashSet;
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use platen::families::Family;
use platen_protocol::braille::{Dialect, machine};

use crate::report::{Report, measure};

/// Prose that every machine with CUPS has.
const LICENCES: &str = "/usr/share/common-licenses";
const MANUAL: &str = "/usr/share/cups/doc-root/help";
const PEER: &str = "/usr/lib/cups/filter/texttobrf";
const PEER_DRIVER: &str = "/usr/share/cups/drv/generic-brf.drv";
const TABLES: [&str; 2] = ["en-ueb-g1.ctb", "en-ueb-g2.ctb"];
const PAGE: &str = "BraillePageNumber=BottomMargin PrintPageNumber=None";
/// Margins that leave 28 cells by 20 lines of the peer's default sheet, the last for the number.
const PEER_PAGE: &str = "LeftMargin=0 RightMargin=4 TopMargin=0 BottomMargin=9";
const RUNS: usize = 15;

fn files(folder: &str) -> impl Iterator<Item = String> {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder).unwrap().map(|e| e.unwrap().path()).collect();
    paths.sort();
    paths.into_iter().filter_map(|path| fs::read_to_string(path).ok())
}

/// The paragraphs of the licences and of CUPS's manual, with no sentence twice.
fn paragraphs() -> Vec<String> {
    let untagged = |html: &str| {
        let paragraph = html.split("</p>").next().unwrap();
        paragraph.split('<').filter_map(|part| Some(part.split_once('>')?.1)).collect::<String>()
    };
    let mut all = Vec::new();
    files(LICENCES).for_each(|text| all.extend(text.split("\n\n").map(str::to_owned)));
    files(MANUAL).for_each(|page| all.extend(page.split("<p").skip(1).map(untagged)));
    let mut seen = HashSet::new();
    let fresh = |paragraph: &String| {
        let words = paragraph.split_whitespace().collect::<Vec<_>>().join(" ");
        let is_fresh = |sentence: &&str| {
            sentence.is_ascii()
                && !sentence.contains(['&', '<', '>'])
                && seen.insert((*sentence).to_owned())
        };
        let text: String = words.split_inclusive(". ").filter(is_fresh).collect();
        // file2brl 2.11 crashes on a very long paragraph.
        (60..2000).contains(&text.len()).then_some(text)
    };
    all.iter().filter_map(fresh).collect()
}

/// With a heading before every tenth paragraph, and the first word of each in bold.
fn as_html(paragraphs: &[String]) -> String {
    let head = r#"<meta http-equiv="Content-Type" content="text/html; charset=UTF-8"/>"#;
    let mut html = format!("<html><head>{head}</head><body>\n");
    for (index, paragraph) in paragraphs.iter().enumerate() {
        if index % 10 == 0 {
            writeln!(html, "<h2>Section {}</h2>", index / 10 + 1).unwrap();
        }
        let (first, rest) = paragraph.split_once(' ').unwrap_or((paragraph, ""));
        writeln!(html, "<p><b>{first}</b> {rest}</p>").unwrap();
    }
    html + "</body></html>\n"
}

fn filter(program: &str, ppd: &Path, options: &str, document: &Path) -> Command {
    let mut command = Command::new(program);
    command.env("PPD", ppd).env("CONTENT_TYPE", "text/plain").env("LANG", "en_US.UTF-8");
    command.env("TMPDIR", ppd.parent().unwrap());
    command.args(["1", "user", "title", "1", options]).arg(document);
    command
}

fn file2brl(table: &str, document: &Path) -> Command {
    let mut command = Command::new("file2brl");
    command.args(["-t", "-w"]).arg(document.parent().unwrap());
    command.arg(format!("-CliteraryTextTable=en-us-brf.dis,{table},hyph_en_US.dic"));
    command.args([
        "-CcellsPerLine=28",
        "-ClinesPerPage=20",
        "-Chyphenate=yes",
        "-CbraillePages=yes",
    ]);
    command.arg(document);
    command
}

/// Reports the best time of each, from runs taken by turns, and returns Platen's in milliseconds.
fn race(
    what: &str,
    peer: &str,
    mut commands: [Command; 2],
    bytes: usize,
    report: &mut Report,
) -> f64 {
    for command in &mut commands {
        let length = command.output().unwrap().stdout.len();
        assert!(length > bytes / 2, "{command:?} wrote only {length} bytes");
    }
    let mut best = [f64::MAX; 2];
    for _ in 0..RUNS {
        for (command, best) in commands.iter().zip(&mut best) {
            *best = best.min(measure(command).wall.as_secs_f64() * 1000.0);
        }
    }
    let what = format!("{} kB of {what}", bytes / 1000);
    report.note(&format!("{what}: platen-filter"), best[0], "ms");
    report.note(&format!("{what}: {peer}"), best[1], "ms");
    report.at_most(&format!("{what}: time over {peer}'s"), best[0] / best[1], 1.0, "times");
    best[0]
}

pub fn run(report: &mut Report) {
    // Without this program texttobrf only rewraps the text, and translates nothing.
    measure(Command::new("file2brl").arg("--version"));
    let folder = tempfile::tempdir().unwrap();
    measure(Command::new("ppdc").arg("-d").arg(folder.path()).arg(PEER_DRIVER));
    let (own_ppd, peer_ppd) = (folder.path().join("own.ppd"), folder.path().join("gen-brf.ppd"));
    let ppd = Family::named("braille").unwrap().ppd(&machine::device_id(Dialect::V1_6));
    fs::write(&own_ppd, ppd.unwrap().text()).unwrap();
    let (paragraphs, document) = (paragraphs(), folder.path().join("document"));

    for table in TABLES {
        let options = format!("LibLouis={table} {PAGE}");
        let own = || {
            let options = format!("{options} Hyphenate=True");
            filter(env!("CARGO_BIN_EXE_platen-filter"), &own_ppd, &options, &document)
        };
        let [tenth, whole] = [10, 1].map(|share| {
            let text = paragraphs.iter().step_by(share).cloned().collect::<Vec<_>>().join("\n\n");
            fs::write(&document, &text).unwrap();
            let peer = filter(PEER, &peer_ppd, &format!("{options} {PEER_PAGE}"), &document);
            race(&format!("text, {table}"), "texttobrf", [own(), peer], text.len(), report)
        });
        report.at_most(&format!("{table}: time, all over a tenth"), whole / tenth, 11.0, "times");
        let html = as_html(&paragraphs);
        fs::write(&document, &html).unwrap();
        let commands = [own(), file2brl(table, &document)];
        race(&format!("HTML, {table}"), "file2brl", commands, html.len(), report);
    }
}
