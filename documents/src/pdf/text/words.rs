//! Joins glyphs into words, with their superscripts and subscripts.

use std::ops::Range;

use super::capture::Glyph;
use super::{Script, Span, Style, Word, accents, near};

/// In ems. Kerning stays under this, and the thinnest spaces are over it.
const WIDEST_KERN: f64 = 0.14;
const DEEPEST_KERN: f64 = 0.4;
/// In ems. Letters this far apart touch, even with a space character between them.
const CLOSED_UP: Range<f64> = -0.2..0.07;
/// Baselines this many ems apart are one.
const SAME_BASELINE: f64 = 0.15;

/// The words, in rows from the top and from the left in each. A row's words share a baseline.
pub fn assemble(glyphs: Vec<Glyph>) -> Vec<Word> {
    let mut pieces = pieces(accents::attach(without_kerning_spaces(glyphs)));
    settle_scripts(&mut pieces);
    level_rows(&mut pieces);
    let mut words: Vec<Word> = Vec::new();
    for piece in pieces {
        match words.last_mut() {
            Some(word) if word.baseline == piece.baseline && abuts(word, &piece) => {
                extend(word, piece);
            }
            _ => words.push(piece),
        }
    }
    with_whole_leaders(words)
}

/// groff's PostScript kerns some pairs with a space that it has squeezed to nothing. A scan's
/// unpainted text is placed too roughly to be judged so.
fn without_kerning_spaces(mut glyphs: Vec<Glyph>) -> Vec<Glyph> {
    let is_kern = |at: usize| {
        let Some([before, space, after]) = glyphs.get(at.wrapping_sub(1)..at + 2) else {
            return false;
        };
        let gap = gap_between(before, after) / before.size;
        [before, space, after].map(|glyph| glyph.text == " ") == [false, true, false]
            && before.lightness.is_some()
            && near(before.origin.y, after.origin.y, SAME_BASELINE * before.size)
            && CLOSED_UP.contains(&gap)
    };
    let mut kerns = (0..glyphs.len()).map(is_kern).collect::<Vec<_>>().into_iter();
    glyphs.retain(|_| kerns.next() != Some(true));
    glyphs
}

/// Runs of glyphs that were drawn one after another. Going by the order of drawing keeps words
/// that lie on top of each other apart.
fn pieces(glyphs: Vec<Glyph>) -> Vec<Word> {
    let mut pieces: Vec<Word> = Vec::new();
    let spacings = letter_spacings(&glyphs);
    for (glyph, spacing) in glyphs.into_iter().zip(spacings) {
        let (is_blank, mut piece) = (glyph.text.trim().is_empty(), piece(glyph));
        let last =
            pieces.last_mut().filter(|last| near(last.baseline, piece.baseline, 0.1 * last.size));
        match last {
            Some(last) if is_blank => last.is_spaced |= near(last.right, piece.left, last.size),
            None if is_blank => {}
            Some(last) if near(last.size, piece.size, 0.1) => {
                piece.left -= spacing;
                if abuts(last, &piece) {
                    piece.cell = piece.cell.filter(|_| spacing == 0.0);
                    extend(last, piece);
                } else {
                    pieces.push(Word { left: piece.left + spacing, ..piece });
                }
            }
            _ => pieces.push(piece),
        }
    }
    pieces
}

/// For each glyph, the gap before it if that is the even spacing of a s p a c e d word.
fn letter_spacings(glyphs: &[Glyph]) -> Vec<f64> {
    // Without space characters, a wider gap is how words are parted.
    let widest = if glyphs.iter().any(|glyph| glyph.text == " ") { 0.45 } else { 0.2 };
    let gap = |pair: &[Glyph]| {
        let gap = gap_between(&pair[0], &pair[1]);
        let is_lettered = pair.iter().all(|glyph| {
            glyph.text.starts_with(|first: char| first.is_alphabetic() || first == ' ')
        });
        let is_spacing = (0.1..widest).contains(&(gap / pair[0].size));
        if is_lettered && is_spacing && pair[0].origin.y == pair[1].origin.y { gap } else { 0.0 }
    };
    let mut gaps: Vec<f64> = [0.0].into_iter().chain(glyphs.windows(2).map(gap)).collect();
    for run in gaps.chunk_by_mut(|a, b| *a > 0.0 && *b > 0.0) {
        if run.len() < 4 {
            run.fill(0.0);
        }
    }
    gaps
}

fn gap_between(glyph: &Glyph, next: &Glyph) -> f64 {
    next.origin.x - glyph.origin.x - glyph.advance
}

fn piece(glyph: Glyph) -> Word {
    let style =
        Style { is_bold: glyph.face.is_bold, is_italic: glyph.face.is_italic, ..Style::default() };
    Word {
        left: glyph.origin.x,
        right: glyph.origin.x + glyph.advance,
        baseline: glyph.origin.y,
        own_baseline: glyph.origin.y,
        size: glyph.size,
        cell: glyph.face.is_monospaced.then(|| glyph.advance / glyph.text.chars().count() as f64),
        is_spaced: false,
        spans: vec![Span { text: glyph.text, style }],
    }
}

fn is_script(word: &Word) -> bool {
    word.spans.iter().all(|span| span.style.script != Script::Normal)
}

fn abuts(word: &Word, next: &Word) -> bool {
    let gap = (next.left - word.right) / word.size.max(next.size);
    // A superscript may stand over a subscript.
    let overlap = if is_script(next) { 3.0 } else { DEEPEST_KERN };
    !word.is_spaced && gap < WIDEST_KERN && gap > -overlap
}

fn extend(word: &mut Word, piece: Word) {
    word.right = word.right.max(piece.right);
    word.size = word.size.max(piece.size);
    word.cell = word.cell.filter(|&cell| piece.cell.is_some_and(|its| near(its, cell, 0.05)));
    word.is_spaced = piece.is_spaced;
    word.append(piece.spans);
}

/// Moves each piece to the baseline of the text that it was drawn with, noting those that were
/// raised or lowered from it.
fn settle_scripts(pieces: &mut [Word]) {
    // The last piece on the line itself, and where it stood: a scan's lines drift.
    let mut host: Option<(usize, f64)> = None;
    for index in 0..pieces.len() {
        let drawn_at = pieces[index].baseline;
        let (before, [piece, after @ ..]) = pieces.split_at_mut(index) else { break };
        if let (Some((host_index, host_drawn_at)), Some(last)) = (host, before.last()) {
            let host_piece = &before[host_index];
            let rise = (host_drawn_at - drawn_at) / host_piece.size;
            let gap = (piece.left - last.right) / host_piece.size;
            let follows = piece.left > host_piece.left && gap > -3.0;
            if follows && gap < 0.5 && make_script(piece, host_piece, rise) {
                continue;
            }
            // The E of TeX's logo is lowered further than a scan's line drifts.
            let leeway = if gap < 0.0 { 0.35 } else { 0.25 };
            if follows && gap < 0.8 && rise.abs() < leeway && near(piece.size, host_piece.size, 3.0)
            {
                piece.baseline = host_piece.baseline;
            }
        }
        // A footnote's number comes before its text.
        if let Some(next) =
            after.first().filter(|next| near(next.left, piece.right, next.size / 2.0))
            && make_script(piece, next, (next.baseline - drawn_at) / next.size)
        {
            host = None;
        } else {
            host = Some((index, drawn_at));
        }
    }
}

fn make_script(piece: &mut Word, host: &Word, rise: f64) -> bool {
    let script = match rise {
        0.18..0.65 => Script::Super,
        -0.45..-0.07 => Script::Sub,
        _ => return false,
    };
    if !(0.45..0.9).contains(&(piece.size / host.size)) {
        return false;
    }
    for span in &mut piece.spans {
        span.style.script = script;
    }
    (piece.baseline, piece.size, piece.cell) = (host.baseline, host.size, None);
    true
}

/// Gives pieces that are nearly level one baseline, and sorts them.
fn level_rows(pieces: &mut [Word]) {
    pieces.sort_by(|a, b| a.baseline.total_cmp(&b.baseline));
    let mut row = f64::NEG_INFINITY;
    for piece in pieces.iter_mut() {
        if piece.baseline - row > SAME_BASELINE * piece.size.min(12.0) {
            row = piece.baseline;
        }
        piece.baseline = row;
    }
    sort(pieces);
}

pub fn sort(words: &mut [Word]) {
    words.sort_by(|a, b| a.baseline.total_cmp(&b.baseline).then(a.left.total_cmp(&b.left)));
}

/// Makes a leader one word, whether its dots were spaced out or touched the words beside it.
fn with_whole_leaders(words: Vec<Word>) -> Vec<Word> {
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
