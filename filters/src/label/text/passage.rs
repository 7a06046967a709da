//! The text of one label, and its rows at any measure. Lengths are in ems.

use platen_documents::prose::{Align, Block};

use super::typeface::{EM, Typeface};
use crate::Job;
use crate::label::bitmap::Size;
use crate::prose::{Layout, Piece, Row};
use crate::wrap::{self, Token};

pub const LINE_PITCH: f64 = 1.17;
/// The space between blocks and around a rule, in lines.
const GAP: f64 = 0.4;
/// Wider than any line.
const ENDLESS: f64 = 100_000.0;

pub enum Passage {
    /// As they were written.
    Lines(Vec<Vec<Token>>),
    Prose(Vec<Block>),
}

/// What a passage measures before any line is broken.
#[derive(Clone, Copy)]
pub struct Extent {
    pub size: Size,
    pub lines: usize,
    pub widest_word: f64,
    pub widest_letter: f64,
}

impl Passage {
    /// With a job, the user is told what was changed to fit.
    pub fn rows(&self, measure: f64, face: &mut Typeface, job: Option<&mut Job>) -> Vec<Row> {
        // A line mustn't be broken by the rounding of the size that was chosen to fit it.
        let measure = (measure.min(ENDLESS) * EM).round() as i32;
        match self {
            Self::Lines(lines) => lines.iter().flat_map(|line| wrapped(line, measure)).collect(),
            Self::Prose(blocks) => {
                let mut layout = Layout::new(measure);
                let rows = blocks.iter().flat_map(|block| layout.set(block, face)).collect();
                job.into_iter().for_each(|job| layout.report(job));
                rows
            }
        }
    }

    pub fn unbroken_rows(&self, face: &mut Typeface, job: Option<&mut Job>) -> Vec<Row> {
        self.rows(ENDLESS, face, job)
    }

    pub fn extent(&self, face: &mut Typeface) -> Extent {
        let rows = self.unbroken_rows(face, None);
        let widest = |width: fn(&Piece) -> i32| {
            f64::from(rows.iter().flat_map(pieces).map(width).max().unwrap_or(0).max(1)) / EM
        };
        Extent {
            size: Size(widest(|it| it.left + wrap::width(&it.tokens)), height(&rows, LINE_PITCH)),
            lines: rows.iter().filter(|row| matches!(row, Row::Line { .. })).count(),
            widest_word: widest(|it| wrap::widest_word(&it.tokens)),
            widest_letter: widest(|it| {
                it.tokens.iter().map(|token| token.width).max().unwrap_or(0)
            }),
        }
    }
}

fn wrapped(tokens: &[Token], measure: i32) -> Vec<Row> {
    let (mut lines, mut rows) = (wrap::lines(tokens, measure).peekable(), Vec::new());
    while let Some(line) = lines.next() {
        let piece = Piece {
            may_stretch: lines.peek().is_some(),
            ..Piece::new(line, 0, measure, Align::Left)
        };
        rows.push(Row::Line { pieces: vec![piece], scale: 1.0 });
    }
    rows
}

pub fn pieces(row: &Row) -> &[Piece] {
    match row {
        Row::Line { pieces, .. } => pieces,
        _ => &[],
    }
}

pub fn row_height(row: &Row, pitch: f64) -> f64 {
    match row {
        Row::Line { scale, .. } => pitch * scale,
        Row::Gap | Row::Rule { .. } => pitch * GAP,
        Row::Keep { .. } | Row::Picture(_) | Row::PageBreak => 0.0,
    }
}

/// The last line needs its own height, however close or far apart the lines are.
pub fn height(rows: &[Row], pitch: f64) -> f64 {
    rows.iter().map(|row| row_height(row, pitch)).sum::<f64>() - pitch + LINE_PITCH
}

/// Shares rows among labels of height `room`. Each gets at least one.
pub fn paginate(mut rows: &[Row], pitch: f64, room: f64) -> Vec<&[Row]> {
    let mut labels = Vec::new();
    while let Some(first) =
        rows.iter().position(|row| matches!(row, Row::Line { .. } | Row::Rule { .. }))
    {
        rows = &rows[first..];
        let mut used = LINE_PITCH - pitch;
        let fitting = rows.iter().take_while(|row| {
            used += row_height(row, pitch);
            let kept = if let Row::Keep { lines } = row { f64::from(*lines) * pitch } else { 0.0 };
            used <= room + 0.001 && (used + kept <= room || height(rows, pitch) <= room + 0.001)
        });
        let (label, rest) = rows.split_at(fitting.count().max(1));
        labels.push(label);
        rows = rest;
    }
    labels
}
