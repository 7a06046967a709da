//! The one line breaker. Widths are whole numbers, in whatever unit a family measures in.

use platen_documents::text::Letter;

/// A letter with its width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub letter: Letter,
    pub width: i32,
    /// Whether it is a space at which the writer wanted no break.
    pub is_glue: bool,
}

impl Token {
    pub fn new(letter: Letter, width: i32) -> Self {
        Self { letter, width, is_glue: false }
    }

    pub fn is_space(&self) -> bool {
        self.letter.is_space()
    }
}

pub fn width(tokens: &[Token]) -> i32 {
    tokens.iter().fold(0, |sum, token| sum.saturating_add(token.width))
}

/// The widest stretch that has no place to break.
pub fn widest_word(tokens: &[Token]) -> i32 {
    let (mut widest, mut start) = (0, 0);
    for at in (1..=tokens.len()).filter(|&at| at == tokens.len() || may_break_before(tokens, at)) {
        widest = widest.max(width(trim_start(&tokens[start..at])));
        start = at;
    }
    widest
}

pub fn trim_start(tokens: &[Token]) -> &[Token] {
    &tokens[tokens.iter().take_while(|token| token.is_space()).count()..]
}

fn trim_end(tokens: &[Token]) -> &[Token] {
    &tokens[..tokens.iter().rposition(|token| !token.is_space()).map_or(0, |last| last + 1)]
}

/// How many of some things with these `widths` go on a line: all, or else up to the last place
/// that `may_break_before` allows. `Err` has how many fit, when there is no such place.
pub fn line_length(
    widths: impl IntoIterator<Item = i32>,
    room: i32,
    may_break_before: impl Fn(usize) -> bool,
) -> Result<usize, usize> {
    let (mut used, mut count) = (0_i32, 0);
    for width in widths {
        used = used.saturating_add(width);
        if used > room {
            return (1..=count).rev().find(|&at| may_break_before(at)).ok_or(count);
        }
        count += 1;
    }
    Ok(count)
}

/// The first line that fits in `room`, and the rest. It breaks at a space or after a hyphen, and
/// inside a word only if the word is longer than the line.
pub fn split(tokens: &[Token], room: i32) -> (&[Token], &[Token]) {
    let widths = || tokens.iter().map(|token| token.width);
    let indent = tokens.len() - trim_start(tokens).len();
    let length = line_length(widths(), room, |at| at > indent && may_break_before(tokens, at))
        .or_else(|_| line_length(widths(), room, |at| at > indent && tokens[at].is_glue))
        .unwrap_or_else(|fitting| fitting.max(1));
    match tokens.split_at(length) {
        (all, []) => (all, &[]),
        (line, rest) => (trim_end(line), trim_start(rest)),
    }
}

/// Every line, and one even of no tokens.
pub fn lines(tokens: &[Token], room: i32) -> impl Iterator<Item = &[Token]> {
    let splits = std::iter::successors(Some(split(tokens, room)), move |(_, rest)| {
        (!rest.is_empty()).then(|| split(rest, room))
    });
    splits.map(|(line, _)| line)
}

fn may_break_before(tokens: &[Token], at: usize) -> bool {
    let character = |at: usize| tokens[at].letter.character;
    let follows_a_hyphen = at >= 2
        && character(at - 2).is_alphabetic()
        && "-‐–—".contains(character(at - 1))
        && character(at).is_alphabetic();
    // Chinese and Japanese have no spaces. They break anywhere but before their punctuation.
    let follows_an_ideograph =
        ('\u{3000}'..='\u{9fff}').contains(&character(at - 1)) && character(at).is_alphanumeric();
    (tokens[at].is_space() && !tokens[at].is_glue) || follows_a_hyphen || follows_an_ideograph
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `~` is a no-break space.
    fn wrapped(text: &str, room: i32) -> Vec<String> {
        let token = |character| match character {
            '~' => Token { is_glue: true, ..Token::new(Letter::plain(' '), 1) },
            _ => Token::new(Letter::plain(character), 1),
        };
        let tokens: Vec<Token> = text.chars().map(token).collect();
        lines(&tokens, room)
            .map(|line| line.iter().map(|token| token.letter.character).collect())
            .collect()
    }

    #[test]
    fn lines_break_at_spaces_and_inside_a_word_only_if_it_cannot_fit() {
        assert_eq!(wrapped("rye flour  1 kg", 9), ["rye flour", "1 kg"]);
        assert_eq!(wrapped("a wholemeal", 4), ["a", "whol", "emea", "l"]);
        assert_eq!(wrapped("stone-ground", 9), ["stone-", "ground"]);
        assert_eq!(wrapped("ab", 0), ["a", "b"]);
        assert_eq!(wrapped("", 5), [""]);
        assert_eq!(wrapped("全麦面粉。", 4), ["全麦面", "粉。"]);
    }

    #[test]
    fn a_no_break_space_gives_way_only_to_save_a_word() {
        assert_eq!(wrapped("rye 1~kg", 6), ["rye", "1 kg"]);
        assert_eq!(wrapped("rye~flour", 6), ["rye", "flour"]);
    }
}
