//! Joins glyphs into words, with their superscripts and subscripts.

use std::ops::Range;

use super::glyph::Glyph;
use super::origins::{self, Origin, Origins};
use super::{Script, Span, Style, Word, accents, bidi, leaders, letter_spacing, near};

/// In ems. Kerning stays under this, and the thinnest spaces are over it.
const WIDEST_KERN: f64 = 0.14;
const DEEPEST_KERN: f64 = 0.4;
/// In ems. Letters this far apart touch, even with a space character between them.
const CLOSED_UP: Range<f64> = -0.2..0.07;
/// Baselines this many ems apart are one.
const SAME_BASELINE: f64 = 0.15;

/// The words, in rows from the top and from the left in each. A row's words share a baseline.
pub fn assemble(glyphs: Vec<Glyph>) -> (Vec<Word>, Origins) {
    let mut glyphs = accents::attach(without_kerning_spaces(glyphs));
    origins::mark_cell_starts(&mut glyphs);
    let (mut pieces, mut origins) = pieces(glyphs);
    let as_drawn: Vec<_> = pieces.iter().map(Word::bounds).collect();
    settle_scripts(&mut pieces);
    origins.scripts = as_drawn
        .into_iter()
        .zip(&pieces)
        .filter(|(_, piece)| is_script(piece))
        .map(|(bounds, _)| bounds)
        .collect();
    level_rows(&mut pieces);
    let mut words: Vec<Word> = Vec::new();
    for piece in pieces {
        match words.last_mut() {
            Some(word)
                if word.baseline == piece.baseline
                    && abuts(word, &piece)
                    && !origins.starts_cell(&piece) =>
            {
                extend(word, piece);
            }
            _ => words.push(piece),
        }
    }
    (leaders::make_whole(words), origins)
}

/// groff's PostScript kerns some pairs with a space that it has squeezed to nothing. A scan's
/// unpainted text is placed too roughly to be judged so.
fn without_kerning_spaces(mut glyphs: Vec<Glyph>) -> Vec<Glyph> {
    let is_kern = |at: usize| {
        let Some([before, space, after]) = glyphs.get(at.wrapping_sub(1)..at + 2) else {
            return false;
        };
        let gap = before.gap_to(after) / before.size;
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
fn pieces(glyphs: Vec<Glyph>) -> (Vec<Word>, Origins) {
    let (mut pieces, mut origins) = (Vec::<Word>::new(), Origins::default());
    let spacings = letter_spacing::gaps(&glyphs);
    for (order, (glyph, spacing)) in glyphs.into_iter().zip(spacings).enumerate() {
        let Glyph { tag, is_artifact, starts_run, starts_cell, .. } = glyph;
        let (is_blank, mut piece) = (glyph.text.trim().is_empty(), piece(glyph));
        let last =
            pieces.last_mut().filter(|last| near(last.baseline, piece.baseline, 0.1 * last.size));
        let left = piece.left;
        piece.left -= spacing;
        match last {
            Some(last) if is_blank => {
                // The spacing around a space goes to the word, so that the gap isn't taken for a gutter.
                last.right += if last.is_spaced { 0.0 } else { 1.5 * spacing };
                last.is_spaced |= near(last.right, left, last.size);
            }
            None if is_blank => {}
            Some(last)
                if !starts_cell && near(last.size, piece.size, 0.1) && abuts(last, &piece) =>
            {
                piece.cell = piece.cell.filter(|_| spacing == 0.0);
                extend(last, piece);
            }
            _ => {
                piece.left = left;
                origins.note(&piece, Origin { order, tag, is_artifact, starts_run, starts_cell });
                pieces.push(piece);
            }
        }
    }
    (pieces, origins)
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
        // A bullet or a box is a word, however near its label is.
        is_spaced: glyph.text.starts_with(['•', '☐', '☑', '☒']),
        spans: vec![Span { text: bidi::as_seen(glyph.text), style }],
    }
}

fn is_script(word: &Word) -> bool {
    word.spans.iter().all(|span| span.style.script != Script::Normal)
}

fn abuts(word: &Word, next: &Word) -> bool {
    let gap = (next.left - word.right) / word.size.max(next.size);
    // A superscript may stand over a subscript.
    let overlap = if is_script(next) { 3.0 } else { DEEPEST_KERN };
    !word.is_spaced
        && !next.spans[0].text.starts_with(['☐', '☑', '☒'])
        && gap < WIDEST_KERN
        && gap > -overlap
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
