//! Straight lines from underscores, bars and whatever else the wheel has.

use platen_protocol::units::{CarriageSteps, PlatenSteps};

use super::font::Font;
use super::plan::Strike;

/// A character whose ink is a piece of a line, measured on an elite wheel.
struct Piece {
    character: char,
    /// Along the line, in that direction's steps.
    length: i32,
    /// How far the baseline is below the ink: its middle if level, its top if upright.
    drop: i32,
}

const LEVEL: [Piece; 3] = [
    Piece { character: '_', length: 10, drop: -3 },
    Piece { character: '-', length: 4, drop: 4 },
    Piece { character: '.', length: 2, drop: 1 },
];
const UPRIGHT: [Piece; 3] = [
    Piece { character: '|', length: 12, drop: 10 },
    Piece { character: '\'', length: 3, drop: 10 },
    Piece { character: '.', length: 2, drop: 2 },
];
/// How far below its baseline an underscore is.
const UNDERLINE_DEPTH: i32 = 3;

/// The line under text on `baseline`. It is empty if the wheel has nothing to make one from.
pub fn underline(
    font: &Font,
    left: CarriageSteps,
    right: CarriageSteps,
    baseline: PlatenSteps,
) -> Vec<Strike> {
    let y = baseline + PlatenSteps(font.scaled(UNDERLINE_DEPTH));
    let strikes = horizontal(font, left, right, y).into_iter();
    strikes.map(|strike| Strike { row: baseline, ..strike }).collect()
}

pub fn horizontal(
    font: &Font,
    left: CarriageSteps,
    right: CarriageSteps,
    y: PlatenSteps,
) -> Vec<Strike> {
    let strikes = |piece: &Piece| {
        let petal = font.wheel.petal(piece.character)?;
        let cell = font.petal_width(petal).0;
        let length = if piece.character == '_' { cell } else { font.scaled(piece.length) };
        let y = y + PlatenSteps(font.scaled(piece.drop));
        let at = |start| Strike { row: y, x: CarriageSteps(start - (cell - length) / 2), y, petal };
        Some(starts(left.0, right.0, length).map(at).collect())
    };
    LEVEL.iter().find_map(strikes).unwrap_or_default()
}

pub fn vertical(
    font: &Font,
    x: CarriageSteps,
    top: PlatenSteps,
    bottom: PlatenSteps,
) -> Vec<Strike> {
    let strikes = |piece: &Piece| {
        let petal = font.wheel.petal(piece.character)?;
        let x = x - CarriageSteps(font.petal_width(petal).0 / 2);
        let at = |start| {
            let y = PlatenSteps(start + font.scaled(piece.drop));
            Strike { row: y, x, y, petal }
        };
        Some(starts(top.0, bottom.0, font.scaled(piece.length)).map(at).collect())
    };
    UPRIGHT.iter().find_map(strikes).unwrap_or_default()
}

/// Where pieces of `length` begin. The last overlaps the one before, to end flush.
fn starts(from: i32, to: i32, length: i32) -> impl Iterator<Item = i32> {
    let last = (to - length).max(from);
    (from..to).step_by(length.max(1) as usize).map(move |start| start.min(last))
}
