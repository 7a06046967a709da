//! Cuts a word that is longer than a line and has no division, so that it still reads the same.

use std::cell::LazyCell;
use std::ops::Range;

use platen_protocol::braille::Cell;

use super::divide::{Divider, Division, is_an_address};
use super::spellings::is_attached;
use super::translate::Translator;
use super::word::{DOT_5, HYPHEN, NUMBER_SIGN, Role, Word};
use crate::Error;

/// How many characters on each side of a cut decide which indicators are in force there.
const CONTEXT: usize = 24;
/// Enough of a word to tell whether it is an address.
const LONGEST_ADDRESS: usize = 300;
/// Dots 3, 4 and 6.
const NEMETH_PLUS: Cell = Cell::from_pattern(0x2c).0;

/// The last blank within `room` that was meant not to break. It is better than any other cut.
pub fn at_no_break_space(word: &Word, room: Range<usize>) -> Option<Division> {
    let is_a_space = |&cell: &usize| word.signs[cell].role == Role::NoBreak;
    let end = (room.start + 1..=room.end).rev().find(is_a_space)?;
    Some(Division { end, drops_a_space: true, ..Division::default() })
}

/// The best cut of braille that has no print, within `room`, which counts the word's cells.
pub fn ready_made(word: &Word, room: Range<usize>) -> Division {
    let places = || (room.start + 1..=room.end).rev();
    let previous = |cell: usize| word.signs[cell - 1].cell;
    let end = places()
        .find(|&cell| previous(cell) == HYPHEN && cell > room.start + 2)
        .or_else(|| places().find(|&cell| !is_a_prefix(previous(cell))));
    Division::at(end.unwrap_or(room.end), &[])
}

/// The best cut within `room`, which counts the word's cells.
pub fn translated(
    word: &Word,
    room: Range<usize>,
    divider: &Divider,
    translator: &Translator,
) -> Result<Division, Error> {
    let is_address = is_an_address(&word.print[..word.print.len().min(LONGEST_ADDRESS)]);
    let syllables = LazyCell::new(|| divider.syllables(word.print, translator));
    let is_a_syllable = |cell| {
        let is_among_letters = |&index: &usize| word.print[index].is_alphabetic();
        !is_address
            && word
                .print_at(cell)
                .filter(is_among_letters)
                .is_some_and(|at| syllables.contains(&at))
    };
    let kinds: [&dyn Fn(usize) -> bool; 3] =
        [&|cell| is_between_parts(word, cell), &is_a_syllable, &|_| true];
    for is_a_place in kinds {
        for cell in (room.start + 1..=room.end).rev().filter(|&cell| is_a_place(cell)) {
            let cut = cut_at(word, cell, is_address, translator)?;
            if let Some(cut) = cut.filter(|cut| cell + cut.ending.len() <= room.end) {
                return Ok(cut);
            }
        }
    }
    // One character has more cells than the line, as an emoji's name may.
    let ending: &[Cell] = if translator.is_unified { &[DOT_5] } else { &[HYPHEN] };
    let ending = if room.len() > 1 { ending } else { &[] };
    Ok(Division::at(ready_made(word, room.start..room.end - ending.len()).end, ending))
}

/// Where a reader would pause: between groups of digits, the parts of an address, or the terms of a
/// formula.
fn is_between_parts(word: &Word, cell: usize) -> bool {
    let sign = word.signs[cell];
    match (sign.role, word.print_at(cell).map(|index| word.print.split_at(index))) {
        (Role::Unified, _) => sign.cell == DOT_5,
        // Two such cells together are one sign, such as ±.
        (Role::Foreign, _) => {
            let is_an_operator =
                |cell: usize| [NEMETH_PLUS, HYPHEN].contains(&word.signs[cell].cell);
            is_an_operator(cell) && !is_an_operator(cell - 1)
        }
        (_, Some((_, [space, ..]))) if space.is_whitespace() => true,
        (_, Some(([.., last, '.'], _))) => last.is_alphabetic(),
        (_, Some(([.., _, last], [next, ..]))) => {
            ",/@-_=&?\\".contains(*last) && next.is_alphanumeric()
        }
        _ => false,
    }
}

/// The cut before `cell`, unless that would spoil a sign.
fn cut_at(
    word: &Word,
    cell: usize,
    is_address: bool,
    translator: &Translator,
) -> Result<Option<Division>, Error> {
    let (previous, sign) = (word.signs[cell - 1], word.signs[cell]);
    if previous.role == Role::Indicator || previous.cell.is_blank() || sign.cell.is_blank() {
        return Ok(None);
    }
    if previous.role == sign.role && sign.role != Role::Translated {
        let ending: &[Cell] = if sign.role == Role::Unified { &[DOT_5] } else { &[] };
        return Ok((!is_a_prefix(previous.cell)).then(|| Division::at(cell, ending)));
    }
    let Some(index) = word.print_at(cell).filter(|&index| !is_attached(word.print[index])) else {
        return Ok(None);
    };
    if translator.is_unified {
        // The continuation indicator ends no mode. At a numeric space it has two cells (UEB 6.10).
        let drops_a_space = word.print[index].is_whitespace() && sign.cell == DOT_5;
        let ending = vec![DOT_5; 1 + usize::from(drops_a_space)];
        let cut = Division { end: cell, ending, drops_a_space, restated: Vec::new() };
        return Ok((!is_a_prefix(previous.cell)).then_some(cut));
    }
    let ending: &[Cell] = if is_address || previous.cell == HYPHEN { &[] } else { &[HYPHEN] };
    let restated = restated(word.print, index, translator)?;
    Ok(restated.map(|restated| Division { restated, ..Division::at(cell, ending) }))
}

/// The indicators that `print` needs if it begins anew at `index`. There is no answer if that
/// changes more than its indicators, as it may a contraction.
fn restated(
    print: &[char],
    index: usize,
    translator: &Translator,
) -> Result<Option<Vec<Cell>>, Error> {
    let (start, end) = (index.saturating_sub(CONTEXT), print.len().min(index + CONTEXT));
    // A caption may hold what the table lacks, such as a hyphen that was put in as a cell.
    let is_known = |character: &&char| character.is_alphanumeric() || ",.".contains(**character);
    let narrow = || {
        let start = index - print[start..index].iter().rev().take_while(is_known).count();
        (start, index + print[index..end].iter().take_while(is_known).count())
    };
    for (start, end) in [(start, end), narrow()] {
        let within = translator.cells_from(&print[start..end], index - start)?;
        if let (Some(within), Some(anew)) = (within, translator.cells(&print[index..end])?) {
            return Ok(anew.strip_suffix(&within[..]).map(<[Cell]>::to_vec));
        }
    }
    Ok(None)
}

/// Cells with dots on the right alone, and the number sign, belong to what follows them.
fn is_a_prefix(cell: Cell) -> bool {
    cell == NUMBER_SIGN || (0..Cell::ROWS).all(|row| !cell.is_raised(row, 0))
}
