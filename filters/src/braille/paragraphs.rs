//! Finds the paragraphs in lines of plain text.

use crate::Error;
use crate::options::Options;

/// Editors and mailers wrap between these columns. A shorter line was ended on purpose, and a
/// longer one is a whole paragraph.
const WRAP_COLUMNS: std::ops::RangeInclusive<usize> = 56..=100;
/// A line this long that stops in the middle of a sentence is more likely prose than verse.
const SHORTEST_PROSE_LINE: usize = 30;

/// What ends a paragraph, besides a blank line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// A line end that the look of the lines says was meant.
    Auto,
    BlankLine,
    Newline,
}

impl Ending {
    pub fn from_options(options: &Options) -> Result<Self, Error> {
        let endings =
            [("Auto", Self::Auto), ("BlankLine", Self::BlankLine), ("Newline", Self::Newline)];
        Ok(options.keyword("ParagraphEnd", &endings)?.unwrap_or(Self::Auto))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Paragraph {
    pub text: String,
    pub follows_a_blank: bool,
    /// Whether no blank line parts it from a neighbour, as in a list, an address or a stanza.
    pub is_in_a_group: bool,
}

impl Paragraph {
    pub fn is_a_list_item(&self) -> bool {
        self.text.split_once(' ').is_some_and(|(first, _)| is_list_mark(first))
    }
}

pub struct Gatherer {
    ending: Ending,
    open: Option<Paragraph>,
    last_line: String,
    has_seen_a_blank: bool,
}

impl Gatherer {
    pub fn new(ending: Ending) -> Self {
        Self { ending, open: None, last_line: String::new(), has_seen_a_blank: false }
    }

    /// The paragraph that `line` shows to be complete, if any.
    pub fn add(&mut self, line: String) -> Option<Paragraph> {
        if line.trim().is_empty() {
            self.has_seen_a_blank = true;
            return self.finish();
        }
        let last = std::mem::replace(&mut self.last_line, line);
        let line = &self.last_line;
        let runs_on = match self.ending {
            Ending::Auto => was_wrapped(&last, line),
            other => other == Ending::BlankLine,
        };
        if let Some(open) = self.open.as_mut().filter(|_| runs_on) {
            if !ends_within_a_word(&last) {
                open.text.push(' ');
            }
            open.text.push_str(line.trim());
            return None;
        }
        let next = Paragraph {
            text: line.trim().to_owned(),
            follows_a_blank: std::mem::take(&mut self.has_seen_a_blank),
            is_in_a_group: self.open.is_some(),
        };
        self.open.replace(next).map(|done| Paragraph { is_in_a_group: true, ..done })
    }

    pub fn finish(&mut self) -> Option<Paragraph> {
        self.open.take()
    }
}

fn was_wrapped(line: &str, next: &str) -> bool {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let first_word = next.split_whitespace().next().unwrap_or_default();
    let ends_a_sentence =
        line.trim_end_matches(['"', '\'', '”', '’', ')']).ends_with(['.', '!', '?', ':']);
    let is_indented_anew = indent(next) > indent(line)
        && !is_list_mark(line.split_whitespace().next().unwrap_or_default());
    if is_list_mark(first_word) || (ends_a_sentence && is_indented_anew) {
        return false;
    }
    let goes_on = !ends_a_sentence && first_word.starts_with(char::is_lowercase);
    let is_full = columns(line) <= *WRAP_COLUMNS.end()
        && columns(line) + 1 + columns(first_word) >= *WRAP_COLUMNS.start()
        && columns(next) <= *WRAP_COLUMNS.end();
    is_full || (goes_on && columns(line) >= SHORTEST_PROSE_LINE)
}

/// A bullet, or a label such as `12.` or `(b)`.
fn is_list_mark(word: &str) -> bool {
    let is_label = |label: &str| match label.as_bytes() {
        [b'a'..=b'z'] => true,
        digits => (1..=2).contains(&digits.len()) && digits.iter().all(u8::is_ascii_digit),
    };
    ["-", "*", "+", "•", "◦", "–"].contains(&word)
        || word.trim_start_matches('(').strip_suffix(['.', ')']).is_some_and(is_label)
}

/// The hyphen stays, since only a dictionary could tell `well-` from `divi-`.
fn ends_within_a_word(line: &str) -> bool {
    line.strip_suffix(['-', '‐']).is_some_and(|rest| rest.ends_with(char::is_alphabetic))
}

/// Chinese, Japanese and Korean characters take two.
fn columns(text: &str) -> usize {
    text.chars().map(|c| if ('\u{2e80}'..='\u{d7a3}').contains(&c) { 2 } else { 1 }).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    const WRAPPED: &str = "A paragraph that an editor has wrapped at about seventy columns, for\nPlaten to rejoin, and with a hyphen of its own in it, as in a well-\nset page.";

    fn count(ending: Ending, text: &str) -> usize {
        paragraphs(ending, text).len()
    }

    fn paragraphs(ending: Ending, text: &str) -> Vec<String> {
        let mut gatherer = Gatherer::new(ending);
        let done = text.lines().chain([""]).filter_map(|line| gatherer.add(line.to_owned()));
        done.map(|paragraph| paragraph.text).collect()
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
    }
}
