//! The braille filter beside `texttobrf` from cups-filters, with the same table and page.

use std::fs;
use std::path::Path;
use std::process::Command;

use platen::families::Family;
use platen_protocol::braille::{Dialect, machine};

use crate::report::{Report, measure};

const TEXT: &str = "/usr/share/common-licenses/GPL-3";
const PEER: &str = "/usr/lib/cups/filter/texttobrf";
const PEER_DRIVER: &str = "/usr/share/cups/drv/generic-brf.drv";
const TABLES: [&str; 2] = ["en-ueb-g1.ctb", "en-ueb-g2.ctb"];
const PAGE: &str = "BraillePageNumber=BottomMargin PrintPageNumber=None";
/// Margins that leave 28 cells by 20 lines of the peer's default sheet, the last for the number.
const PEER_PAGE: &str = "LeftMargin=0 RightMargin=4 TopMargin=0 BottomMargin=9";
const RUNS: usize = 15;

fn filter(program: &str, ppd: &Path, options: &str, document: &Path) -> Command {
    let mut command = Command::new(program);
    command.env("PPD", ppd).env("CONTENT_TYPE", "text/plain").env("LANG", "en_US.UTF-8");
    command.env("TMPDIR", ppd.parent().unwrap());
    command.args(["1", "user", "title", "1", options]).arg(document);
    command
}

/// The best time of each in milliseconds, from runs taken by turns.
fn race(commands: &[Command; 2]) -> [f64; 2] {
    let mut best = [f64::MAX; 2];
    for _ in 0..RUNS {
        for (command, best) in commands.iter().zip(&mut best) {
            *best = best.min(measure(command).wall.as_secs_f64() * 1000.0);
        }
    }
    best
}

pub fn run(report: &mut Report) {
    // Without this program the peer only rewraps the text, and translates nothing.
    measure(Command::new("file2brl").arg("--version"));
    let folder = tempfile::tempdir().unwrap();
    measure(Command::new("ppdc").arg("-d").arg(folder.path()).arg(PEER_DRIVER));
    let (own_ppd, peer_ppd) = (folder.path().join("own.ppd"), folder.path().join("gen-brf.ppd"));
    let ppd = Family::named("braille").unwrap().ppd(&machine::device_id(Dialect::V1_6));
    fs::write(&own_ppd, ppd.unwrap().text()).unwrap();

    for table in TABLES {
        let [one, ten] = [1, 10].map(|copies| {
            let document = folder.path().join("document.txt");
            fs::write(&document, fs::read(TEXT).unwrap().repeat(copies)).unwrap();
            let options = format!("LibLouis={table} {PAGE}");
            let mut commands = [
                filter(
                    env!("CARGO_BIN_EXE_platen-filter"),
                    &own_ppd,
                    &format!("{options} Hyphenate=True"),
                    &document,
                ),
                filter(PEER, &peer_ppd, &format!("{options} {PEER_PAGE}"), &document),
            ];
            for command in &mut commands {
                let length = command.output().unwrap().stdout.len();
                assert!(length > 20_000 * copies, "{command:?} wrote only {length} bytes");
            }
            let [own, peer] = race(&commands);
            let what = format!("GPL 3 x {copies}, {table}");
            report.note(&format!("{what}: platen-filter"), own, "ms");
            report.note(&format!("{what}: texttobrf"), peer, "ms");
            report.at_most(&format!("{what}: time over texttobrf's"), own / peer, 1.0, "times");
            own
        });
        report.at_most(&format!("{table}: time, 10 copies over 1"), ten / one, 11.0, "times");
    }
}
