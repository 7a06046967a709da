//! Finds running heads, running feet and page numbers.

use crate::pdf::text::PageText;
use crate::pdf::text::passage::{Passage, Text};

/// The share of a page's height, at its top and at its foot, that they are in.
const MARGIN_SHARE: f64 = 0.2;
/// In points, between pages.
const SAME_HEIGHT: f64 = 4.0;
const PAGE_WORDS: [&str; 12] =
    ["page", "p", "of", "seite", "von", "pagina", "página", "de", "sur", "di", "van", "стр"];

/// A passage at the top or the foot of a page, apart from the rest.
struct Candidate {
    /// Its place among the page's passages.
    passage: usize,
    top: f64,
    /// One for each cell.
    texts: Vec<String>,
    is_artifact: bool,
}

pub struct Margins {
    page: u32,
    candidates: Vec<Candidate>,
}

impl Margins {
    pub fn of(page: &PageText, passages: &[Passage]) -> Self {
        let (height, body_size) = (page.bounds.height(), page.body_size());
        let extent = |(number, passage): (usize, &Passage)| {
            let texts = passage.texts();
            let level = texts.iter().filter(|text| !text.is_turned);
            let bounds = level
                .flat_map(|text| &text.lines)
                .map(|line| line.bounds)
                .reduce(|a, b| a.union(b))?;
            Some((number, bounds.y0, bounds.y1))
        };
        let from_top: Vec<_> = passages.iter().enumerate().filter_map(extent).collect();
        let from_foot = from_top
            .iter()
            .map(|&(number, top, bottom)| (number, height - bottom, height - top))
            .collect();
        let mut candidates = Vec::new();
        for mut extents in [from_top, from_foot] {
            extents.sort_by(|a, b| a.1.total_cmp(&b.1));
            let within =
                extents.iter().take_while(|(.., end)| *end < MARGIN_SHARE * height).count();
            // They end at the last gap that is wider than those between lines.
            let is_apart = |&count: &usize| {
                extents
                    .get(count)
                    .is_none_or(|next| next.1 - extents[count - 1].2 > 0.7 * body_size)
            };
            for &(passage, top, _) in &extents[..(1..=within).rfind(is_apart).unwrap_or(0)] {
                let texts = passages[passage].texts();
                let is_artifact = texts.iter().all(|text| text.is_artifact);
                let is_table =
                    matches!(&passages[passage], Passage::Table(table) if table.rows.len() > 2);
                if !is_table
                    && (is_artifact
                        || texts.iter().all(|text| {
                            (text.size() <= 1.2 * body_size
                                || is_page_number(&text.lines[0].text()))
                                && text.lines.len() <= 2
                        }))
                {
                    let string = |text: &&Text| {
                        text.lines.iter().map(|line| line.text()).collect::<Vec<_>>().join(" ")
                    };
                    candidates.push(Candidate {
                        passage,
                        top,
                        texts: texts.iter().map(string).collect(),
                        is_artifact,
                    });
                }
            }
        }
        Self { page: page.number, candidates }
    }

    /// `around` are the margins of the pages nearby, and may include these.
    pub fn remove_furniture(&self, passages: &mut Vec<Passage>, around: &[Self]) {
        let others = || around.iter().filter(|other| other.page != self.page);
        let outermost =
            self.candidates.iter().map(|candidate| candidate.top).fold(f64::MAX, f64::min);
        let is_furniture = |own: &&Candidate| {
            let is_repeated = others().any(|page| {
                let mut level = page
                    .candidates
                    .iter()
                    .filter(|other| (other.top - own.top).abs() < SAME_HEIGHT);
                let apart = i64::from(page.page) - i64::from(self.page);
                level.any(|other| {
                    own.texts
                        .iter()
                        .any(|text| other.texts.iter().any(|its| are_alike(text, its, apart)))
                })
            });
            let is_numbered = (own.texts.iter().all(|text| is_page_number(text))
                || (own.is_artifact && own.texts.iter().any(|text| is_page_number(text))))
                && (passages.len() > 1)
                && (own.top < outermost + SAME_HEIGHT
                    || own.texts[0].contains(char::is_alphabetic));
            // A letter's only page has its letterhead marked as an artifact too.
            is_repeated || is_numbered || (own.is_artifact && self.page > 1)
        };
        let furniture: Vec<usize> =
            self.candidates.iter().filter(is_furniture).map(|own| own.passage).collect();
        // A page that has nothing else is a label or a form, whose lines repeat on purpose.
        if furniture.len() < passages.len() {
            let mut numbers = 0..;
            passages.retain(|_| numbers.next().is_some_and(|number| !furniture.contains(&number)));
        }
    }
}

/// Whether two texts are the same, but for numbers that go up with the page.
fn are_alike(text: &str, other: &str, pages_apart: i64) -> bool {
    let pieces = |text: &str| -> Vec<String> {
        let characters: Vec<char> = text.chars().collect();
        characters
            .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit())
            .map(String::from_iter)
            .collect()
    };
    let (own, its) = (pieces(text), pieces(other));
    let counts_on = |a: &str, b: &str| {
        a.parse::<u32>()
            .ok()
            .zip(b.parse::<u32>().ok())
            .is_some_and(|(a, b)| i64::from(b) - i64::from(a) == pages_apart)
    };
    own.len() == its.len() && own.iter().zip(&its).all(|(a, b)| a == b || counts_on(a, b))
}

/// Such as `7`, `- iv -`, `2/5` or `Page 3 of 9`.
fn is_page_number(text: &str) -> bool {
    let lower = text.to_lowercase();
    let words: Vec<&str> =
        lower.split([' ', '-', '–', '—', '/', '|']).filter(|word| !word.is_empty()).collect();
    let is_number = |word: &str| {
        (word.len() <= 3 && word.chars().all(|it| it.is_ascii_digit()))
            || (word.len() <= 5 && word.chars().all(|it| "ivx".contains(it)))
    };
    let numbers = words.iter().filter(|word| is_number(word)).count();
    (1..=2).contains(&numbers)
        && words
            .iter()
            .all(|word| is_number(word) || PAGE_WORDS.contains(&word.trim_end_matches('.')))
}
