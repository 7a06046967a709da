//! Puts Hebrew and Arabic, which a page holds as they are seen, in the order they are read.
//!
//! Unicode's algorithm orders text for display. Run on displayed text, it takes it back again.

use unicode_bidi::{BidiClass, Level, ParagraphBidiInfo, bidi_class};

use super::{Line, Span, Style, Word};

const BRACKETS: [(char, char); 4] = [('(', ')'), ('[', ']'), ('{', '}'), ('«', '»')];

pub fn is_right_to_left(character: char) -> bool {
    character >= '\u{590}' && matches!(bidi_class(character), BidiClass::R | BidiClass::AL)
}

/// A glyph's characters from left to right, so that turning its line round restores them.
pub fn as_seen(text: String) -> String {
    if text.contains(is_right_to_left) { text.chars().rev().collect() } else { text }
}

pub fn is_mostly_right_to_left<'a>(words: impl IntoIterator<Item = &'a Word>) -> bool {
    let letters = words.into_iter().flat_map(Word::characters).filter(|it| it.is_alphabetic());
    letters.map(|letter| if is_right_to_left(letter) { 1 } else { -1 }).sum::<i64>() > 0
}

/// Gives each line's words, from the left, its text in reading order. Their places stay.
pub fn reorder(lines: &mut [Line]) {
    let has_some = |line: &Line| line.words.iter().flat_map(Word::characters).any(is_right_to_left);
    if !lines.iter().any(has_some) {
        return;
    }
    let is_page_reversed = is_mostly_right_to_left(lines.iter().flat_map(|line| &line.words));
    for line in lines.iter_mut().filter(|line| has_some(line)) {
        let is_reversed = is_page_reversed || is_mostly_right_to_left(&line.words);
        reorder_line(line, if is_reversed { Level::rtl() } else { Level::ltr() });
    }
}

fn reorder_line(line: &mut Line, level: Level) {
    // `None` parts the words, one of which may hold a space of its own.
    let mut seen: Vec<Option<(char, Style)>> = Vec::new();
    for word in &line.words {
        seen.extend(
            word.spans.iter().flat_map(|span| span.text.chars().map(|it| Some((it, span.style)))),
        );
        seen.push(None);
    }
    seen.pop();
    // Brackets may be mirrored, and a mark now comes before its letter, so stand-ins are ordered.
    let stand_in = |(at, letter): (usize, &Option<(char, Style)>)| match *letter {
        None => ' ',
        Some((it, _)) if BRACKETS.iter().any(|&(open, close)| it == open || it == close) => '!',
        Some((it, _))
            if bidi_class(it) == BidiClass::NSM
                && seen
                    .get(at + 1)
                    .copied()
                    .flatten()
                    .is_some_and(|(next, _)| next >= '\u{590}') =>
        {
            'א'
        }
        Some((it, _)) => it,
    };
    let text: String = seen.iter().enumerate().map(stand_in).collect();
    let levels =
        ParagraphBidiInfo::new(&text, Some(level)).reordered_levels_per_char(0..text.len());
    let read: Vec<_> =
        ParagraphBidiInfo::reorder_visual(&levels).into_iter().map(|at| seen[at]).collect();
    let texts: Vec<_> = read.split(Option::is_none).collect();
    if texts.iter().any(|letters| letters.is_empty()) {
        return;
    }
    for (word, letters) in line.words.iter_mut().zip(texts) {
        word.spans.clear();
        let first = letters.iter().flatten().position(|(it, _)| it.is_alphanumeric());
        let last =
            letters.iter().rposition(|letter| letter.is_some_and(|(it, _)| it.is_alphanumeric()));
        word.append(letters.iter().flatten().enumerate().map(|(at, &(character, style))| {
            // Programs differ on whether a mirrored bracket is named for its shape or its meaning.
            let character = match BRACKETS
                .iter()
                .find(|(open, close)| character == *open || character == *close)
            {
                Some(&(open, _)) if first.is_some_and(|first| at < first) => open,
                Some(&(_, close)) if last.is_some_and(|last| at > last) => close,
                _ => character,
            };
            Span { text: character.into(), style }
        }));
    }
}
