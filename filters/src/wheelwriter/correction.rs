//! Picks out the strikes of given words, for the erase ribbon to lift off.

use std::ops::Range;

use platen_protocol::units::{CarriageSteps, PlatenSteps};
use platen_protocol::wheelwriter::bus::Petal;
use unicode_normalization::UnicodeNormalization;

use super::plan::Strike;

/// A character as it was placed.
pub struct Letter {
    pub character: char,
    pub baseline: PlatenSteps,
    pub span: Range<CarriageSteps>,
    /// Which of the sheet's strikes make it.
    pub strikes: Range<usize>,
}

/// The strikes of each place where a line has `words`, other than inside a longer word, with
/// the pieces of underline that begin under them.
pub fn strikes_of(
    words: &str,
    mut letters: Vec<Letter>,
    strikes: &[Strike],
    underscore: Option<Petal>,
) -> Vec<Strike> {
    let wanted: Vec<char> = words.nfc().filter(|character| !character.is_whitespace()).collect();
    if wanted.is_empty() {
        return Vec::new();
    }
    letters.retain(|letter| !letter.character.is_whitespace());
    letters.sort_by_key(|letter| (letter.baseline, letter.span.start));
    let mut found = Vec::new();
    for line in letters.chunk_by(|a, b| a.baseline == b.baseline) {
        let is_inside_a_word =
            |at: usize| at > 0 && at < line.len() && join(&line[at - 1], &line[at]);
        for (start, run) in line.windows(wanted.len()).enumerate() {
            let is_whole = !is_inside_a_word(start) && !is_inside_a_word(start + run.len());
            if is_whole && run.iter().map(|letter| &letter.character).eq(&wanted) {
                found.extend(run.iter().flat_map(|letter| &strikes[letter.strikes.clone()]));
                let span = run[0].span.start..run[run.len() - 1].span.end;
                found.extend(strikes.iter().filter(|strike| {
                    (Some(strike.petal), strike.row) == (underscore, run[0].baseline)
                        && span.contains(&strike.x)
                }));
            }
        }
    }
    found
}

fn join(first: &Letter, second: &Letter) -> bool {
    let is_adjacent = second.span.start - first.span.end <= CarriageSteps(1);
    is_adjacent && first.character.is_alphanumeric() && second.character.is_alphanumeric()
}
