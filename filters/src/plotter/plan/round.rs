//! A round trip through strokes, and the one way to change it.
//!
//! Stroke `s` has the ends `2s` and `2s + 1`. The pen enters it by one, leaves by the other, and
//! crosses a gap to the next stroke. Stroke 0 is home.

/// An end's number. It is narrow because reversing is bound by memory.
pub type End = u32;

#[derive(Clone)]
pub struct Round {
    /// The end by which each stroke is entered, in order.
    entrances: Vec<End>,
    /// Each stroke's index in `entrances`.
    places: Vec<u32>,
    /// How much work reversing has been.
    pub swaps: usize,
}

impl Round {
    pub fn new(strokes: u32) -> Self {
        let entrances = (0..strokes).map(|stroke| 2 * stroke).collect();
        Self { entrances, places: (0..strokes).collect(), swaps: 0 }
    }

    /// In order from home, which is left out.
    pub fn entrances(&self) -> impl Iterator<Item = End> {
        let next = |&entrance: &End| Some(self.across(entrance ^ 1));
        std::iter::successors(Some(0), next).skip(1).take_while(|&end| end != 0)
    }

    pub fn place(&self, end: End) -> usize {
        self.places[end as usize / 2] as usize
    }

    pub fn is_exit(&self, end: End) -> bool {
        self.entrances[self.place(end)] != end
    }

    /// The end on the other side of this one's gap.
    pub fn across(&self, end: End) -> End {
        if self.is_exit(end) {
            self.entrances[self.after(self.place(end))]
        } else {
            self.entrances[self.before(self.place(end))] ^ 1
        }
    }

    /// Whether the pen gets to `end` before `other`, setting out from `start` along its stroke.
    pub fn comes_first(&self, start: End, end: End, other: End) -> bool {
        let rank = |end| 2 * self.place(end) + usize::from(self.is_exit(end));
        let steps = |end| {
            let (from, to) = if self.is_exit(start) { (end, start) } else { (start, end) };
            rank(to).wrapping_sub(rank(from))
        };
        steps(end) < steps(other)
    }

    /// Puts a gap between two exits or two entrances, and another between the ends that they leave.
    pub fn join(&mut self, a: End, b: End) {
        let count = self.entrances.len();
        let [a, b] = [a, b].map(|end| (self.place(end) + usize::from(self.is_exit(end))) % count);
        let length = (b + count - a) % count;
        // Reversing either side gives the same round.
        let (mut low, mut high, length) =
            if 2 * length <= count { (a, b, length) } else { (b, a, count - length) };
        for _ in 0..length.div_ceil(2) {
            high = self.before(high);
            let (first, last) = (self.entrances[low], self.entrances[high]);
            (self.entrances[low], self.entrances[high]) = (last ^ 1, first ^ 1);
            self.places[last as usize / 2] = low as u32;
            self.places[first as usize / 2] = high as u32;
            low = self.after(low);
        }
        self.swaps += length / 2;
    }

    fn before(&self, place: usize) -> usize {
        if place == 0 { self.entrances.len() - 1 } else { place - 1 }
    }

    fn after(&self, place: usize) -> usize {
        if place + 1 == self.entrances.len() { 0 } else { place + 1 }
    }
}
