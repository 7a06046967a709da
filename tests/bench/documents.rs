//! What HTML costs beside the same text as Markdown, and how each format's cost grows.

use crate::growth::{MOST_GROWTH, cost};
use crate::report::Report;

const WORDS: [&str; 12] = [
    "the", "roller", "turns", "paper", "past", "a", "ribbon", "while", "each", "petal", "strikes",
    "it",
];
/// Sections of a heading, two paragraphs and a list fill a typed sheet at this rate.
const SECTIONS_A_PAGE: usize = 3;

/// The same text in Markdown and in HTML.
fn book(pages: usize) -> [String; 2] {
    let mut dice = fastrand::Rng::with_seed(1);
    let mut words = |count: usize| {
        (0..count).map(|_| WORDS[dice.usize(..WORDS.len())]).collect::<Vec<_>>().join(" ")
    };
    let (mut markdown, mut html) = (
        String::new(),
        "<!DOCTYPE html><style>p.a{margin:0} .b{font-weight:bold}</style>".to_owned(),
    );
    for _ in 0..pages * SECTIONS_A_PAGE {
        let [head, first, bold, second, item] = [3, 100, 2, 100, 8].map(&mut words);
        markdown +=
            &format!("## {head}\n\n{first} **{bold}**\n\n{second}\n\n- {item}\n- *{item}*\n\n");
        html += &format!(
            "<div><h2>{head}</h2>\n<p class=a>{first} <span class=b>{bold}</span></p>\n<p>{second}</p>\n<ul><li>{item}<li><i>{item}</i></ul></div>\n"
        );
    }
    [markdown, html]
}

fn table(pages: usize) -> String {
    (0..pages * 60).fold("Code,Name,Price\n".to_owned(), |table, row| {
        table + &format!("{row:06},\"{}, fine\",{}.50\n", WORDS[row % 12], row % 97)
    })
}

pub fn run(report: &mut Report) {
    let time = |name, text: &String| cost("wheelwriter", name, text.as_bytes()).wall;
    let [usual, large] = [100, 1000].map(|pages| {
        let [markdown, html] = book(pages);
        [time("a.md", &markdown), time("a.html", &html), time("a.csv", &table(pages))]
    });
    report.note("100 pages of HTML", usual[1].as_secs_f64() * 1000.0, "ms");
    report.at_most(
        "HTML over the same Markdown",
        usual[1].div_duration_f64(usual[0]),
        2.0,
        "times",
    );
    for (index, format) in ["Markdown", "HTML", "CSV"].iter().enumerate() {
        let growth = large[index].div_duration_f64(usual[index]);
        report.at_most(
            &format!("{format}, ten times the size: time"),
            growth,
            MOST_GROWTH,
            "times",
        );
    }
}
