//! Cuts a column, which is set at any length, into the parts that each sheet holds.

use std::ops::Range;

use platen_documents::pdf::text::Figure;
use platen_protocol::units::{CarriageSteps, PlatenSteps};

use super::words::TypedLine;

#[derive(Clone, Debug)]
pub enum Ink<'a> {
    /// Its baseline is `ascent` below the piece's top.
    Line {
        line: TypedLine,
        ascent: PlatenSteps,
        table: Option<InTable>,
    },
    Rule,
    UprightRule,
    Figure(&'a Figure),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InTable {
    /// Its section's number in the column, and the table's.
    pub key: (usize, usize),
    pub is_head: bool,
}

/// Something to type, and the box that its ink stays in.
#[derive(Clone, Debug)]
pub struct Piece<'a> {
    pub ink: Ink<'a>,
    pub span: Range<CarriageSteps>,
    pub top: PlatenSteps,
    pub bottom: PlatenSteps,
}

impl Piece<'_> {
    pub fn moved(mut self, right: CarriageSteps, down: PlatenSteps) -> Self {
        if let Ink::Line { line, .. } = &mut self.ink {
            line.shift(right);
        }
        let span = self.span.start + right..self.span.end + right;
        Self { span, top: self.top + down, bottom: self.bottom + down, ..self }
    }

    pub fn table(&self) -> Option<InTable> {
        if let Ink::Line { table, .. } = self.ink { table } else { None }
    }

    fn can_be_cut(&self) -> bool {
        matches!(self.ink, Ink::UprightRule)
    }
}

pub struct PieceQueue<'a> {
    /// What hasn't been taken, with the highest last.
    pieces: Vec<Piece<'a>>,
    bottom: PlatenSteps,
}

impl<'a> PieceQueue<'a> {
    pub fn new(mut pieces: Vec<Piece<'a>>) -> Self {
        pieces.sort_by_key(|piece| piece.top);
        pieces.reverse();
        let bottom = pieces.iter().map(|piece| piece.bottom).max().unwrap_or_default();
        Self { pieces, bottom }
    }

    /// One after the other, each moved right by the distance given with it.
    pub fn joined(queues: impl Iterator<Item = (Self, CarriageSteps)>, gap: PlatenSteps) -> Self {
        let (mut pieces, mut end) = (Vec::new(), None);
        for (queue, right) in queues {
            let Some(top) = queue.top() else { continue };
            let down = end.map_or(PlatenSteps::ZERO, |end| end + gap - top);
            end = Some(queue.bottom + down);
            pieces.extend(queue.pieces.into_iter().map(|piece| piece.moved(right, down)));
        }
        Self::new(pieces)
    }

    /// `None` once all is taken.
    pub fn top(&self) -> Option<PlatenSteps> {
        self.pieces.last().map(|piece| piece.top)
    }

    /// The table whose rows come next, if any.
    pub fn next_table(&self) -> Option<InTable> {
        let line = self.pieces.iter().rfind(|piece| matches!(piece.ink, Ink::Line { .. }))?;
        line.table().filter(|table| !table.is_head)
    }

    pub fn bottom(&self) -> PlatenSteps {
        self.bottom
    }

    pub fn height(&self) -> PlatenSteps {
        self.top().map_or(PlatenSteps::ZERO, |top| self.bottom - top)
    }

    /// Cuts off what fits in `room`, and moves it there. If `must`, that is at least one piece.
    pub fn take(&mut self, room: Range<PlatenSteps>, must: bool) -> Vec<Piece<'a>> {
        let Some(start) = self.top() else { return Vec::new() };
        let end = start + (room.end - room.start);
        let overflows = |piece: &&Piece| {
            let last = if piece.can_be_cut() { piece.top } else { piece.bottom };
            last > end && !(must && piece.top == start)
        };
        let cut = self.pieces.iter().rev().find(overflows).map(|piece| piece.top);
        let left = cut.map_or(0, |cut| self.pieces.partition_point(|piece| piece.top >= cut));
        let mut taken = self.pieces.split_off(left);
        for piece in taken.iter_mut().filter(|piece| piece.can_be_cut()) {
            if let Some(cut) = cut.filter(|&cut| piece.bottom > cut) {
                self.pieces.push(Piece { top: cut, ..piece.clone() });
            }
            piece.bottom = piece.bottom.min(cut.unwrap_or(end)).min(end);
        }
        for piece in taken.iter_mut().filter(|piece| matches!(piece.ink, Ink::Figure(_))) {
            piece.bottom = piece.bottom.min(end);
        }
        taken
            .into_iter()
            .rev()
            .map(|piece| piece.moved(CarriageSteps::ZERO, room.start - start))
            .collect()
    }
}

/// The top of the lowest stretch of `room` that is this high and has no piece in it.
pub fn lowest_gap<'p, 'a: 'p>(
    pieces: impl Iterator<Item = &'p Piece<'a>>,
    height: PlatenSteps,
    room: Range<PlatenSteps>,
) -> Option<PlatenSteps> {
    let mut taken: Vec<_> = pieces.map(|piece| (piece.top, piece.bottom)).collect();
    taken.sort_unstable();
    let (mut reached, mut found) = (room.start, None);
    for (top, bottom) in taken.into_iter().chain([(room.end, room.end)]) {
        if top - reached >= height {
            found = Some(reached);
        }
        reached = reached.max(bottom);
    }
    found
}
