//! Measures the figures in `docs/figures.md`, and fails if one misses its target.
//!
//! `make bench` runs every benchmark; `make bench ONLY=name` runs one.

mod braille;
mod documents;
mod faults;
mod growth;
#[path = "../support/pdf.rs"]
mod hand_made_pdf;
mod keyboard;
mod label;
mod pdf;
mod plotter;
mod report;
#[path = "../soak/mod.rs"]
mod soak;
mod start;
mod teletype;
mod typing;
mod web;

use std::process::ExitCode;

use report::Report;

type Benchmark = fn(&mut Report);

#[rustfmt::skip]
const BENCHMARKS: &[(&str, Benchmark)] = &[
    ("faults", faults::run),
    ("growth", growth::run),
    ("documents", documents::run),
    ("start", start::run),
    ("typing", typing::run),
    ("pdf", pdf::run),
    ("keyboard", keyboard::run),
    ("teletype", teletype::run),
    ("braille", braille::run),
    ("plotter", plotter::run),
    ("label", label::run),
    ("web", web::run),
];

fn main() -> ExitCode {
    let only: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let mut report = Report::default();
    for (name, benchmark) in BENCHMARKS
        .iter()
        .filter(|(name, _)| only.is_empty() || only.iter().any(|word| word == name))
    {
        println!("\n## {name}");
        benchmark(&mut report);
    }
    report.conclude()
}
