//! PDFs from real programs and made to order, judged by the words on simulated paper.

mod any_page;
mod cases;
mod figures;
mod fitting;
mod forms;
mod opening;
mod programs;
mod reading;
#[path = "../../../../documents/src/pdf/text/specimen.rs"]
mod specimen;
mod tables;
mod through_cups;

use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

use platen_sim::wheelwriter::Mark;

use super::Typed;
use crate::support::{Scratch, repository, run};

const FORM: &str = "/usr/share/cups/data/form_english.pdf";
/// This wheel has a bar, so an upright rule can't be mistaken for apostrophes.
const WHEEL: &str = "Printwheel=ASCII";

static LETTER: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let scratch = Scratch::new();
    run(Command::new("soffice")
        .arg(format!("-env:UserInstallation=file://{}", scratch.path("profile").display()))
        .args(["--headless", "--convert-to", "pdf", "--outdir"])
        .args([scratch.path(""), document("letter.fodt")]));
    std::fs::read(scratch.path("letter.pdf")).unwrap()
});

fn document(name: &str) -> PathBuf {
    repository().join("tests/wheelwriter/typing/pdf/documents").join(name)
}

fn case(name: &str) -> Vec<u8> {
    std::fs::read(repository().join("tests/cases/typing").join(name)).unwrap()
}

/// Letters that stand together on a baseline.
#[derive(Clone, Debug)]
struct Word {
    text: String,
    left: i32,
    right: i32,
    y: i32,
    is_bold: bool,
}

/// A sheet as a reader sees it.
struct Page {
    /// From top to bottom and left to right. Rules and underlines aren't words.
    words: Vec<Word>,
    marks: Vec<Mark>,
}

impl Page {
    fn new(marks: &[Mark]) -> Self {
        let mut marks = marks.to_vec();
        marks.sort();
        let mut words: Vec<Word> = Vec::new();
        for &Mark { x, y, letter, width, .. } in
            marks.iter().filter(|mark| !"_|".contains(mark.letter))
        {
            match words.last_mut().filter(|word| word.y == y && x < word.right + width / 2) {
                Some(word) if x == word.right - width + 1 && word.text.ends_with(letter) => {
                    word.is_bold = true
                }
                Some(word) => {
                    word.text.push(letter);
                    word.right = x + width;
                }
                None => words.push(Word {
                    text: letter.into(),
                    left: x,
                    right: x + width,
                    y,
                    is_bold: false,
                }),
            }
        }
        Self { words, marks }
    }

    fn of(typed: &Typed) -> Vec<Self> {
        typed.sheets.iter().map(|marks| Self::new(marks)).collect()
    }

    /// The first place where these words stand in a row, as one word.
    #[track_caller]
    fn find(&self, phrase: &str) -> Word {
        let wanted: Vec<&str> = phrase.split(' ').collect();
        let found = self.words.windows(wanted.len()).find(|words| {
            words.iter().zip(&wanted).all(|(word, text)| word.text == *text && word.y == words[0].y)
        });
        let words = found.unwrap_or_else(|| panic!("no \"{phrase}\" in: {}", self.text(|_| true)));
        Word { right: words[words.len() - 1].right, ..words[0].clone() }
    }

    fn text(&self, is_wanted: impl Fn(&Word) -> bool) -> String {
        let words = self.words.iter().filter(|word| is_wanted(word));
        words.map(|word| word.text.as_str()).collect::<Vec<_>>().join(" ")
    }

    fn struck(&self, letter: char) -> impl Iterator<Item = &Mark> {
        self.marks.iter().filter(move |mark| mark.letter == letter)
    }

    fn is_underlined(&self, word: &Word) -> bool {
        let under = |x: i32| {
            self.struck('_')
                .any(|mark| mark.y == word.y && (mark.x..mark.x + mark.width).contains(&x))
        };
        (word.left..word.right).all(under)
    }

    /// The ends of the underscores whose baselines are strictly between two others.
    #[track_caller]
    fn rule_between(&self, above: i32, below: i32) -> (i32, i32) {
        let rule: Vec<&Mark> =
            self.struck('_').filter(|mark| above < mark.y && mark.y < below).collect();
        assert!(
            rule.windows(2).all(|pair| pair[1].x <= pair[0].x + pair[0].width),
            "the rule has a gap"
        );
        let last = rule.last().expect("there is no rule");
        (rule[0].x, last.x + last.width)
    }
}

impl Word {
    fn middle(&self) -> i32 {
        (self.left + self.right) / 2
    }
}

#[track_caller]
fn assert_near(found: i32, expected: i32, tolerance: i32) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not within {tolerance} of {expected}"
    );
}
