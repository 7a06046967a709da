//! Finds the paragraphs in lines of plain text, by telling an editor's line ends from the writer's.

use std::ops::RangeInclusive;

use super::cell::{Letter, Line};
use crate::{Error, Request};

/// Editors and mailers wrap between these columns. A shorter line was ended on purpose, and a
/// longer one is a whole paragraph.
const WRAP_COLUMNS: RangeInclusive<usize> = 56..=100;
/// A line this long that stops in the middle of a sentence is more likely prose than verse.
const SHORTEST_PROSE_LINE: usize = 30;
/// Text with no blank lines is cut into paragraphs about this long, to keep memory flat.
const MOST_LETTERS: usize = 50_000;

/// What ends a paragraph, besides a blank line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// A line end that the look of the lines says was meant.
    Auto,
    BlankLine,
    Newline,
}

impl Ending {
    pub fn asked_for(request: &impl Request) -> Result<Self, Error> {
        const OPTION: &str = "ParagraphEnd";
        let value = request.option(OPTION).unwrap_or("Auto");
        match value.to_ascii_lowercase().as_str() {
            "auto" => Ok(Self::Auto),
            "blankline" => Ok(Self::BlankLine),
            "newline" => Ok(Self::Newline),
            _ => Err(Error::option(OPTION, value, "one of Auto, BlankLine, Newline")),
        }
    }
}

/// Lines that were joined, or one that stood alone. A blank line is a paragraph with no letters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Paragraph {
    /// With the first line's indent.
    pub line: Line,
    /// How many letters its further lines are indented by.
    pub hang: usize,
}

pub struct Finder {
    ending: Ending,
    open: Option<Paragraph>,
    /// The open paragraph's last line, and whether that is its first too.
    last: (Vec<Letter>, bool),
}

impl Finder {
    pub fn new(ending: Ending) -> Self {
        Self { ending, open: None, last: (Vec::new(), true) }
    }

    /// The paragraph that `line` shows to be complete, if any.
    pub fn add(&mut self, line: Line) -> Option<Paragraph> {
        let ((last, is_first), next) = (&self.last, &line.letters[..]);
        let runs_on = !last.is_empty()
            && !next.is_empty()
            && match self.ending {
                Ending::Auto => was_wrapped(last, next, *is_first),
                other => other == Ending::BlankLine,
            };
        let open =
            self.open.as_mut().filter(|open| runs_on && open.line.letters.len() < MOST_LETTERS);
        let Some(open) = open else {
            self.last = (line.letters.clone(), true);
            return self.open.replace(Paragraph { hang: text_start(next), line });
        };
        if *is_first {
            open.hang = indent(next);
        }
        open.line.letters.extend(needs_a_space(last, next).then(|| Letter::plain(' ')));
        open.line.letters.extend(&next[indent(next)..]);
        self.last = (line.letters, false);
        None
    }

    pub fn finish(&mut self) -> Option<Paragraph> {
        self.last.0.clear();
        self.open.take()
    }
}

fn was_wrapped(line: &[Letter], next: &[Letter], is_first: bool) -> bool {
    let mut backwards = line.iter().rev().map(|letter| letter.character);
    let ends_a_sentence =
        backwards.find(|c| !"\"'”’)".contains(*c)).is_some_and(|c| ".!?:".contains(c));
    let is_in_step =
        if is_first { indent(next) <= text_start(line) } else { indent(next) == indent(line) };
    let word = first_word(next);
    let goes_on =
        !ends_a_sentence && word.first().is_some_and(|first| first.character.is_lowercase());
    let is_full = columns(line) <= *WRAP_COLUMNS.end()
        && columns(next) <= *WRAP_COLUMNS.end()
        && columns(line) + 1 + columns(word) >= *WRAP_COLUMNS.start();
    list_mark(next).is_none()
        && !has_columns(line)
        && !has_columns(next)
        && (is_in_step || goes_on)
        && (is_full || (goes_on && columns(line) >= SHORTEST_PROSE_LINE))
}

pub fn indent(line: &[Letter]) -> usize {
    line.iter().take_while(|letter| letter.is_space()).count()
}

fn first_word(line: &[Letter]) -> &[Letter] {
    line[indent(line)..].split(Letter::is_space).next().unwrap_or_default()
}

/// The bullet, or the label such as `12.` or `(b)`, that begins a list's item.
pub fn list_mark(line: &[Letter]) -> Option<String> {
    let word = Some(first_word(line))
        .filter(|word| word.len() <= 5 && indent(line) + word.len() < line.len())?;
    let word: String = word.iter().map(|letter| letter.character).collect();
    let is_label = |label: &str| match label.as_bytes() {
        [b'a'..=b'z'] => true,
        [b'A'..=b'Z'] => word.starts_with('('),
        digits => (1..=3).contains(&digits.len()) && digits.iter().all(u8::is_ascii_digit),
    };
    let is_mark = ["-", "*", "+", "•", "◦", "–"].contains(&word.as_str())
        || word.trim_start_matches('(').strip_suffix(['.', ')']).is_some_and(is_label);
    is_mark.then_some(word)
}

/// How many letters come before a line's text: its indent, and a list item's mark.
pub fn text_start(line: &[Letter]) -> usize {
    let marked = indent(line) + list_mark(line).map_or(0, |mark| mark.chars().count());
    marked + indent(&line[marked..])
}

/// Three spaces between words mean a table.
fn has_columns(line: &[Letter]) -> bool {
    line[text_start(line)..].windows(3).any(|run| run.iter().all(Letter::is_space))
}

/// A hyphen stays, since only a dictionary could tell `well-` from `divi-`.
fn needs_a_space(line: &[Letter], next: &[Letter]) -> bool {
    let is_unspaced = |letter: &Letter| ('\u{3000}'..='\u{9fff}').contains(&letter.character);
    match line {
        [.., letter, hyphen] if "-‐".contains(hyphen.character) => {
            !letter.character.is_alphabetic()
        }
        _ => {
            !(line.last().is_some_and(is_unspaced)
                && first_word(next).first().is_some_and(is_unspaced))
        }
    }
}

/// Chinese, Japanese and Korean characters take two, and a combining accent none.
fn columns(letters: &[Letter]) -> usize {
    let columns = |letter: &Letter| match letter.character {
        '\u{300}'..='\u{36f}' => 0,
        '\u{2e80}'..='\u{d7a3}' => 2,
        _ => 1,
    };
    letters.iter().map(columns).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    const WRAPPED: &str = "A paragraph that an editor has wrapped at about seventy columns, for\nPlaten to rejoin, and with a hyphen of its own in it, as in a well-\nset page.";

    fn count(ending: Ending, text: &str) -> usize {
        paragraphs(ending, text).len()
    }

    fn paragraphs(ending: Ending, text: &str) -> Vec<String> {
        let mut finder = Finder::new(ending);
        let line = |text: &str| Line {
            letters: text.chars().map(Letter::plain).collect(),
            ..Line::default()
        };
        let done = text.lines().chain([""]).filter_map(|text| finder.add(line(text)));
        done.map(|found| found.line.letters.iter().map(|letter| letter.character).collect())
            .collect()
    }

    #[test]
    fn wrapped_prose_is_rejoined() {
        assert_eq!(
            paragraphs(Ending::Auto, WRAPPED),
            [WRAPPED.replace("-\n", "-").replace('\n', " ")]
        );
        assert_eq!(count(Ending::Newline, WRAPPED), 3);
    }

    #[test]
    fn lines_that_were_meant_are_kept() {
        let address = "Ada Byron\n12 Mill Lane\nLeeds";
        assert_eq!((count(Ending::Auto, address), count(Ending::BlankLine, address)), (3, 1));
        let sentence = "This one sentence is as long as a line that an editor has wrapped.";
        assert_eq!(count(Ending::Auto, &format!("1. {sentence}\n   {sentence}\n2. {sentence}")), 2);
        assert_eq!(count(Ending::Auto, &format!("{sentence}\n    {sentence}")), 2);
        assert_eq!(count(Ending::Auto, &format!("{sentence} {sentence}\n{sentence}")), 2);
        assert_eq!(count(Ending::Auto, &format!("{sentence}   12\n{sentence}   13")), 2);
    }
}
