//! Whatever is on a page, and whatever the wheel and the paper, all of it is typed legibly.

use std::collections::BTreeMap;

use platen_sim::wheelwriter::Mark;
use proptest::prelude::*;

use super::super::typed;
use super::specimen::{pdf, show};
use super::{Page, WHEEL};
use crate::support::seeded;

/// Each patch has its own capital and two small letters, which have the same widths in Times.
const ALPHABETS: [[char; 3]; 6] = [
    ['A', 'b', 'd'],
    ['D', 'g', 'h'],
    ['G', 'k', 'n'],
    ['H', 'o', 'p'],
    ['K', 'q', 'u'],
    ['N', 'v', 'x'],
];
/// No word this short is ever cut in two on these papers.
const LONGEST_WHOLE: usize = 12;

#[derive(Clone, Copy, Debug)]
enum Shape {
    Paragraph { is_centred: bool },
    Table { columns: usize, is_ruled: bool },
}

/// A rectangle of text.
#[derive(Clone, Debug)]
struct Patch {
    shape: Shape,
    /// Its left, top, width and height, as shares of the room that it may have.
    place: [f64; 4],
    size: f64,
    leading: f64,
    is_monospaced: bool,
    /// Each word's length, and whether a superscript follows it. They are used round and round.
    words: Vec<(usize, bool)>,
}

fn patch() -> impl Strategy<Value = Patch> {
    let shape = prop_oneof![
        2 => prop::bool::weighted(0.2).prop_map(|is_centred| Shape::Paragraph { is_centred }),
        1 => (2..14_usize, any::<bool>()).prop_map(|(columns, is_ruled)| Shape::Table { columns, is_ruled }),
    ];
    let size = prop_oneof![4 => 4.0..14.0, 2 => Just(10.0), 1 => 14.0..40.0];
    let length = prop_oneof![30 => 1..10_usize, 1 => 10..70_usize];
    let words = prop::collection::vec((length, prop::bool::weighted(0.05)), 1..24);
    let place = [0.0..0.3, 0.0..0.6, 0.5..1.0, 0.1..0.6];
    (shape, place, size, 0.9..2.2, prop::bool::weighted(0.3), words).prop_map(
        |(shape, place, size, leading, is_monospaced, words)| Patch {
            shape,
            place,
            size,
            leading,
            is_monospaced,
            words,
        },
    )
}

fn options() -> impl Strategy<Value = String> {
    let one_of = |choices: &'static [&str]| prop::sample::select(choices);
    [
        one_of(&["Pitch=10", "Pitch=12", "Pitch=12", "Pitch=15"]),
        one_of(&[
            "",
            "",
            "media=A4",
            "media=A5",
            "media=Env10",
            "media=Custom.60x50mm",
            "Roll=True",
        ]),
        one_of(&["", "", "PdfOverflow=Continue", "PdfLayout=Text"]),
        one_of(&["", "", "", "Justify=True", "LineSpacing=2", "lpi=8"]),
    ]
    .prop_map(|options| options.join(" "))
}

/// A page being made, and what is on it.
#[derive(Default)]
struct Source {
    content: String,
    words: Vec<String>,
    superscripts: usize,
}

impl Source {
    fn add(&mut self, patch: &Patch, alphabet: [char; 3], room: [f64; 4]) {
        let (left, top) = (room[0] + room[2] * patch.place[0], room[1] + room[3] * patch.place[1]);
        let width = room[2] * (1.0 - patch.place[0]) * patch.place[2];
        let height = room[3] * (1.0 - patch.place[1]) * patch.place[3];
        let (columns, is_ruled) = match patch.shape {
            Shape::Table { columns, is_ruled } => (columns, is_ruled),
            Shape::Paragraph { .. } => (1, false),
        };
        let (step, pitch) = (patch.size * patch.leading, width / columns as f64);
        let rows = ((height / step) as usize).min(25);
        let mut words = patch.words.iter().copied().cycle();
        for row in 0..rows {
            let y = top + step * (row + 1) as f64;
            for column in 0..columns {
                let x = left + pitch * column as f64;
                self.add_line(patch, alphabet, &mut words, (x + 2.0, y), pitch - 4.0 - patch.size);
                if is_ruled {
                    let bottom = 792.0 - y - 0.35 * patch.size;
                    self.content += &format!("{x:.2} {bottom:.2} {pitch:.2} {step:.2} re S\n");
                }
            }
        }
    }

    fn add_line(
        &mut self,
        patch: &Patch,
        alphabet: [char; 3],
        words: &mut impl Iterator<Item = (usize, bool)>,
        (mut x, y): (f64, f64),
        room: f64,
    ) {
        let (font, [capital, small, space]) =
            if patch.is_monospaced { ("C", [0.6; 3]) } else { ("R", [0.722, 0.5, 0.25]) };
        let (mut line, mut width) = (Vec::new(), 0.0);
        for (length, is_marked) in words {
            let own = patch.size * (capital + small * (length - 1) as f64);
            let whole = own + if is_marked { 0.6 * small * patch.size } else { 0.0 };
            if width + whole > room {
                break;
            }
            line.push((width, own, length, is_marked));
            width += whole + space * patch.size;
        }
        if matches!(patch.shape, Shape::Paragraph { is_centred: true }) {
            x += (room - width).max(0.0) / 2.0;
        }
        for (offset, own, length, is_marked) in line {
            let letter = |place: usize| {
                alphabet[if place == 0 { 0 } else { 1 + (self.words.len() >> (place % 8)) % 2 }]
            };
            let word: String = (0..length).map(letter).collect();
            self.content += &show(font, patch.size, x + offset, y, &word);
            self.words.push(word);
            if is_marked {
                self.content +=
                    &show(font, 0.6 * patch.size, x + offset + own, y - 0.35 * patch.size, "7");
                self.superscripts += 1;
            }
        }
    }
}

fn tally<T: Ord>(items: impl IntoIterator<Item = T>) -> BTreeMap<T, usize> {
    let mut counts = BTreeMap::new();
    items.into_iter().for_each(|item| *counts.entry(item).or_default() += 1);
    counts
}

/// Two letters whose cells overlap. A cell is a letter's width, and from its top to its tail.
fn collision(letters: &[Mark]) -> Option<(Mark, Mark)> {
    letters.iter().enumerate().find_map(|(index, a)| {
        let height = a.width * 12 / 10;
        let mut below = letters[index + 1..].iter().take_while(|b| b.y < a.y + height);
        below.find(|b| (a.x - b.x).abs() < a.width).map(|b| (*a, *b))
    })
}

proptest! {
    #![proptest_config(seeded(64))]

    /// `typed` itself checks that no strike misses the sheet.
    #[test]
    fn no_word_collides_runs_together_or_is_lost(
        patches in prop::collection::vec(patch(), 1..=6),
        overlap in prop::bool::weighted(0.3),
        across in 1..=3_usize,
        options in options(),
    ) {
        let mut source = Source::default();
        let (width, height) = (600.0 / across as f64, 760.0 / patches.len().div_ceil(across) as f64);
        for (index, (patch, alphabet)) in patches.iter().zip(ALPHABETS).enumerate() {
            let own = [6.0 + width * (index % across) as f64, 6.0 + height * (index / across) as f64, width, height];
            source.add(patch, alphabet, if overlap { [6.0, 6.0, 600.0, 760.0] } else { own });
        }
        prop_assume!(!source.words.is_empty());
        let typed = typed(pdf(&source.content, ""), &format!("{WHEEL} {options}"));

        let mut words = Vec::new();
        for sheet in &typed.sheets {
            let letters: Vec<Mark> = sheet.iter().copied().filter(|mark| mark.letter.is_alphanumeric()).collect();
            prop_assert_eq!(collision(&letters), None);
            words.extend(Page::new(&letters).words.into_iter().map(|word| word.text));
        }
        let letters = source.words.concat() + &"7".repeat(source.superscripts);
        prop_assert_eq!(tally(words.concat().chars()), tally(letters.chars()));

        // Words that were drawn over each other may have touched on the page too.
        if !overlap {
            let found = tally(words.iter().map(|word| word.trim_matches('7')));
            for (word, count) in tally(source.words.iter().filter(|word| word.len() <= LONGEST_WHOLE)) {
                prop_assert!(found.get(word.as_str()) >= Some(&count), "{word} is cut or joined");
            }
        }
    }
}
