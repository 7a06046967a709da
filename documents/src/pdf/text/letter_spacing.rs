//! Finds words whose letters are s p a c e d, so that they aren't read in pieces.

use super::glyph::Glyph;
use super::median;

/// In ems.
const NARROWEST: f64 = 0.1;

/// For each glyph, the gap before it if that is such spacing, or else zero.
pub fn gaps(glyphs: &[Glyph]) -> Vec<f64> {
    let has_spaces = glyphs.iter().any(|glyph| glyph.text == " ");
    let gap = |pair: &[Glyph]| {
        let all = |test: fn(char) -> bool| {
            pair.iter().all(|glyph| glyph.text.starts_with(|first| test(first) || first == ' '))
        };
        let gap = pair[0].gap_to(&pair[1]);
        if gap < 0.01 * pair[0].size || pair[0].origin.y != pair[1].origin.y || pair[1].starts_cell
        {
            return 0.0;
        }
        // Without space characters, a wider gap is how words are parted.
        let widest = match has_spaces {
            true if all(char::is_uppercase) => 0.6,
            true if all(char::is_alphabetic) => 0.45,
            true => 0.32,
            false if all(char::is_alphabetic) => 0.2,
            false => 0.0,
        };
        if gap < widest * pair[0].size { gap } else { 0.0 }
    };
    let mut gaps: Vec<f64> = [0.0].into_iter().chain(glyphs.windows(2).map(gap)).collect();
    let mut start = 0;
    for run in gaps.chunk_by_mut(|a, b| (*a > 0.0) == (*b > 0.0)).filter(|_| !glyphs.is_empty()) {
        let size = glyphs[start].size;
        start += run.len();
        if run[0] == 0.0 {
            continue;
        }
        // Kerning closes some pairs up, so the run is judged by its usual gap.
        let usual = median(run.iter().copied()).unwrap_or_default();
        let spaced = run.iter().filter(|gap| **gap >= NARROWEST * size).count();
        let is_spaced = spaced >= 3 && spaced * 3 >= run.len() * 2;
        run.iter_mut()
            .filter(|gap| !is_spaced || **gap > usual + 0.14 * size)
            .for_each(|gap| *gap = 0.0);
    }
    gaps
}
