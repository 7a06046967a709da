//! Puts together justified lines whose spaces were so wide that they were taken for gutters.

use kurbo::Rect;

use super::origins::Origins;
use super::surroundings::IN_LINE;
use super::visibility::Index;
use super::{Line, Word, near};

/// These are in ems.
const WIDEST_UNEVEN_SPACE: f64 = 2.5;
const WIDEST_PADDING: f64 = 0.9;
const WIDEST_NARROW_CELL: f64 = 12.0;

/// `lines` are a column's, in rows from the top and from the left in each.
pub fn mend(lines: Vec<Line>, rules: &[Rect], origins: &Origins) -> Vec<Line> {
    let upright =
        Index::new(rules.iter().copied().enumerate().filter(|(_, rule)| rule.width() == 0.0));
    let is_ruled = |line: &Line, from: f64, to: f64| {
        let y = line.bounds.center().y;
        upright.touching(Rect::new(from, y, to, y).abs()).next().is_some()
    };
    let may_be_one = |a: &Line, b: &Line| {
        a.baseline == b.baseline
            && !is_ruled(a, a.bounds.x1, b.bounds.x0)
            && !origins.starts_cell(&b.words[0])
    };
    let mut stretches: Vec<Vec<Line>> = Vec::new();
    for line in lines {
        match stretches.last_mut() {
            Some(stretch) if may_be_one(&stretch[stretch.len() - 1], &line) => stretch.push(line),
            _ => stretches.push(vec![line]),
        }
    }
    for at in 0..stretches.len() {
        if stretches[at].len() == 1 {
            continue;
        }
        let whole = Line::new(stretches[at].iter().flat_map(|line| line.words.clone()).collect());
        let (Rect { x0, x1, .. }, em) = (whole.bounds, whole.size);
        let gaps: Vec<f64> =
            whole.words.windows(2).map(|pair| pair[1].left - pair[0].right).collect();
        let is_even = gaps.iter().all(|&gap| near(gap, gaps[0], 0.06 * gaps[0]));
        let fills_cell = is_even
            && is_ruled(&whole, x0 - WIDEST_PADDING * em, x0)
            && is_ruled(&whole, x1, x1 + WIDEST_PADDING * em)
            && whole.words[0].characters().any(char::is_alphabetic)
            && (x1 - x0 < WIDEST_NARROW_CELL * em || !whole.words.iter().any(Word::is_value));
        let is_flush_with = |other: usize| {
            matches!(stretches.get(other).map(Vec::as_slice), Some([line]) if line.words.len() >= 3
                && near(line.baseline, whole.baseline, 2.1 * em)
                && near(line.size, em, 0.1)
                && near(line.bounds.x1, x1, IN_LINE)
                && near(line.bounds.x0, x0, 3.0 * em))
        };
        let is_prose = (is_flush_with(at.wrapping_sub(1)) || is_flush_with(at + 1))
            && ((is_even && gaps.len() > 1)
                || gaps.iter().all(|&gap| gap < WIDEST_UNEVEN_SPACE * em))
            && (is_even || !stretches[at].iter().any(Line::is_values));
        if fills_cell || is_prose {
            stretches[at] = vec![whole];
        }
    }
    stretches.into_iter().flatten().collect()
}
