//! Finds each box's neighbours on one side in a single sweep.

use std::collections::BTreeMap;

/// Positions are kept to this fraction of a point.
const GRAIN: f64 = 16.0;

/// A line whose stretches belong to whoever painted them last.
pub struct Painter<T> {
    /// Each stretch by its start. It reaches to the next start.
    stretches: BTreeMap<i64, Option<T>>,
}

impl<T> Default for Painter<T> {
    fn default() -> Self {
        Self { stretches: BTreeMap::new() }
    }
}

impl<T: Copy> Painter<T> {
    /// Gives a stretch to `owner`, and returns those who had parts of it. A call adds two
    /// stretches at most, so n calls take n log n time.
    pub fn paint(&mut self, from: f64, to: f64, owner: T) -> Vec<T> {
        let from = (from * GRAIN) as i64;
        let to = ((to * GRAIN) as i64).max(from.saturating_add(1));
        let at = |place| self.stretches.range(..=place).next_back().and_then(|(_, owner)| *owner);
        let (at_start, at_end) = (at(from), at(to));
        self.stretches.insert(from, at_start);
        let covered = self.stretches.extract_if(from..to, |_, _| true);
        let earlier = covered.filter_map(|(_, owner)| owner).collect();
        self.stretches.insert(from, Some(owner));
        self.stretches.insert(to, at_end);
        earlier
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_shows_is_returned() {
        let mut painter = Painter::default();
        assert_eq!(painter.paint(0.0, 10.0, 'a'), []);
        assert_eq!(painter.paint(4.0, 6.0, 'b'), ['a']);
        assert_eq!(painter.paint(4.0, 5.0, 'c'), ['b']);
        assert_eq!(painter.paint(10.0, 12.0, 'd'), []);
        assert_eq!(painter.paint(3.0, 11.0, 'e'), ['a', 'c', 'b', 'a', 'd']);
    }
}
