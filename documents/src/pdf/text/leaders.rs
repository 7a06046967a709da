//! Rows of dots that lead the eye to a page number.

use super::{Span, Style, Word};

/// Makes a leader one word, whether its dots were spaced out or touched the words beside it.
pub fn make_whole(words: Vec<Word>) -> Vec<Word> {
    let is_dot = |word: &Word| word.characters().eq(['.']);
    let mut whole = Vec::with_capacity(words.len());
    let in_leader = |a: &Word, b: &Word| {
        a.baseline == b.baseline && is_dot(a) && is_dot(b) && b.left - a.right < a.size
    };
    for run in words.chunk_by(in_leader) {
        if let [first, _, _, _, .., last] = run {
            let spans = vec![Span { text: ".".repeat(run.len()), style: Style::default() }];
            whole.push(Word { spans, right: last.right, cell: None, ..first.clone() });
        } else {
            whole.extend(run.iter().flat_map(split_at_leader));
        }
    }
    whole
}

fn split_at_leader(word: &Word) -> Vec<Word> {
    let is_dotted =
        word.cell.is_none() && word.spans.iter().any(|span| span.text.contains("......"));
    if !is_dotted {
        return vec![word.clone()];
    }
    let letters: Vec<(char, Style)> = word
        .spans
        .iter()
        .flat_map(|span| span.text.chars().map(|letter| (letter, span.style)))
        .collect();
    // Where each letter stood is no longer known; a dot is about half as wide as the others.
    let weight = |part: &[(char, Style)]| -> f64 {
        part.iter().map(|(letter, _)| if *letter == '.' { 1.0 } else { 2.0 }).sum()
    };
    let unit = (word.right - word.left) / weight(&letters);
    let (mut parts, mut left, mut after_leader) = (Vec::<Word>::new(), word.left, true);
    for run in letters.chunk_by(|a, b| (a.0 == '.') == (b.0 == '.')) {
        let (is_leader, right) = (run[0].0 == '.' && run.len() > 5, left + unit * weight(run));
        if is_leader || after_leader {
            parts.push(Word { spans: Vec::new(), left, is_spaced: true, ..*word });
        }
        if let Some(part) = parts.last_mut() {
            part.append(run.iter().map(|&(letter, style)| Span { text: letter.into(), style }));
            part.right = right;
        }
        (left, after_leader) = (right, is_leader);
    }
    parts
}
