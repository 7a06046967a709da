//! The commands that print rows, and a reader that checks them.
//!
//! In a row the leftmost dot is the top bit, 1 is black, and what is missing on the right is white.

use super::frame::{LEAD, LONG_NUMBER, split_number};
use super::head::{Encodings, Head};

pub const ESCAPE: u8 = 0x1b;
pub const FEED: u8 = 0x4a;
pub const BYTE_RUNS: u8 = 0x29;
pub const DOTS: u8 = 0x2a;
pub const PLAIN: u8 = 0x2b;
pub const REPEAT: u8 = 0x2e;
pub const MOST_REPEATS: usize = 192;
/// In byte runs, bytes above this are a count for the byte that follows.
pub const RUN_MARK: u8 = 0xc0;

/// A code whose symbols are a colour bit and an index into `lengths`.
#[derive(Debug)]
pub struct RunCode {
    pub needs: Encodings,
    /// The command for a row itself. The next one up is for its XOR with the last row.
    pub command: u8,
    pub bits: usize,
    pub lengths: &'static [usize],
}

pub const RUN_CODES: [RunCode; 2] = [
    RunCode {
        needs: Encodings::FIVE_BIT_RUNS,
        command: 0x2c,
        bits: 5,
        lengths: &[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 24, 36, 48, 120],
    },
    RunCode {
        needs: Encodings::SIX_BIT_RUNS,
        command: 0x3c,
        bits: 6,
        lengths: &[
            1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 41, 62, 83, 104,
            125, 146, 167, 188, 209, 230, 461, 923,
        ],
    },
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("it holds something that is not a whole row command")]
    NotARow,
    #[error("it uses a row encoding ({0:#04x}) that this printer lacks")]
    Encoding(u8),
    #[error("a row is wider than the print head")]
    TooWide,
    #[error("a row builds on the row before, and there is none")]
    NothingBefore,
    #[error("it has no rows")]
    Empty,
    #[error("it is longer than {0} rows")]
    TooLong(u32),
}

#[derive(Clone, Copy, Debug)]
enum Command<'a> {
    Feed(u8),
    Repeat(u8),
    Plain { skip: usize, data: &'a [u8] },
    ByteRuns(&'a [u8]),
    Runs { code: &'static RunCode, is_xor: bool, count: usize, data: &'a [u8] },
}

/// The row command that `bytes` begin with, and what follows it.
fn split_command(bytes: &[u8]) -> Option<(Command<'_>, &[u8])> {
    match *bytes {
        [ESCAPE, FEED, rows, ref rest @ ..] => Some((Command::Feed(rows), rest)),
        [LEAD, REPEAT, more, ref rest @ ..] if more < LONG_NUMBER => {
            Some((Command::Repeat(more + 1), rest))
        }
        [LEAD, DOTS, low, high, ref rest @ ..] => {
            let dots = usize::from(u16::from_le_bytes([low, high]));
            let (data, rest) = rest.split_at_checked(dots.div_ceil(8))?;
            Some((Command::Plain { skip: 0, data }, rest))
        }
        [LEAD, PLAIN, skip @ ..LONG_NUMBER, length @ ..LONG_NUMBER, ref rest @ ..] => {
            let (data, rest) = rest.split_at_checked(length.into())?;
            Some((Command::Plain { skip: skip.into(), data }, rest))
        }
        [LEAD, BYTE_RUNS, ref rest @ ..] => {
            let (length, rest) = split_number(rest)?;
            rest.split_at_checked(length).map(|(data, rest)| (Command::ByteRuns(data), rest))
        }
        [LEAD, command, ref rest @ ..] => {
            let code = RUN_CODES.iter().find(|code| code.command == command & !1)?;
            let (count, rest) = split_number(rest)?;
            let (data, rest) = rest.split_at_checked((count * code.bits).div_ceil(8))?;
            Some((Command::Runs { code, is_xor: command & 1 == 1, count, data }, rest))
        }
        _ => None,
    }
}

/// The length of the command of any kind that `bytes` begin with; all of them if it is cut short.
pub fn command_length(bytes: &[u8]) -> usize {
    let length = match (split_command(bytes), bytes) {
        (Some((_, rest)), _) => bytes.len() - rest.len(),
        (None, [LEAD, _, rest @ ..]) => split_number(rest)
            .map_or(bytes.len(), |(length, data)| bytes.len() - data.len() + length + 1),
        (None, [ESCAPE, ..]) => 2,
        (None, _) => 1,
    };
    length.min(bytes.len())
}

/// One command of a page, decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stretch<'a> {
    /// The command's length.
    pub bytes: usize,
    pub row: &'a [u8],
    pub times: u32,
}

/// Goes through a page's commands, and stops at one that `head` must not be sent.
pub fn decode(mut page: &[u8], head: &Head, mut visit: impl FnMut(Stretch)) -> Result<(), Error> {
    let mut row = vec![0; head.width.bytes()];
    let mut has_row = false;
    while !page.is_empty() {
        let (command, rest) = split_command(page).ok_or(Error::NotARow)?;
        let (needs, builds_on_last) = match command {
            Command::ByteRuns(_) => (Encodings::BYTE_RUNS, false),
            Command::Runs { code, is_xor, .. } => (code.needs, is_xor),
            other => (Encodings::PLAIN, matches!(other, Command::Repeat(_))),
        };
        if !head.encodings.has(needs) {
            return Err(Error::Encoding(page[1]));
        }
        if !builds_on_last {
            row.fill(0);
        } else if !has_row {
            return Err(Error::NothingBefore);
        }
        let times = draw(command, &mut row)?;
        has_row = !matches!(command, Command::Feed(_));
        visit(Stretch { bytes: page.len() - rest.len(), row: &row, times });
        page = rest;
    }
    Ok(())
}

/// Returns how many rows the command makes.
fn draw(command: Command, row: &mut [u8]) -> Result<u32, Error> {
    match command {
        Command::Feed(times) | Command::Repeat(times) => return Ok(times.into()),
        Command::Plain { skip, data } => {
            row.get_mut(skip..skip + data.len()).ok_or(Error::TooWide)?.copy_from_slice(data);
        }
        Command::ByteRuns(data) => draw_byte_runs(data, row)?,
        Command::Runs { code, count, data, .. } => draw_runs(code, count, data, row)?,
    }
    Ok(1)
}

fn draw_byte_runs(mut data: &[u8], mut row: &mut [u8]) -> Result<(), Error> {
    while !data.is_empty() {
        let (count, value, rest) = match *data {
            [value @ ..=RUN_MARK, ref rest @ ..] => (1, value, rest),
            [mark, value, ref rest @ ..] => (mark - RUN_MARK, value, rest),
            _ => return Err(Error::NotARow),
        };
        row.split_off_mut(..usize::from(count)).ok_or(Error::TooWide)?.fill(value);
        data = rest;
    }
    Ok(())
}

fn draw_runs(code: &RunCode, count: usize, data: &[u8], row: &mut [u8]) -> Result<(), Error> {
    let bit = |at: usize| usize::from(data[at / 8] >> (7 - at % 8) & 1);
    let mut x = 0;
    for start in (0..count).map(|symbol| symbol * code.bits) {
        let index = (1..code.bits).fold(0, |index, offset| index << 1 | bit(start + offset));
        let end = x + code.lengths[index];
        if end > row.len() * 8 {
            return Err(Error::TooWide);
        }
        if bit(start) == 1 {
            (x..end).for_each(|dot| row[dot / 8] ^= 0x80 >> (dot % 8));
        }
        x = end;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::label::model::MODELS;

    fn rows(page: &[u8], encodings: Encodings) -> Result<Vec<Vec<u8>>, Error> {
        let mut rows = Vec::new();
        decode(page, &Head { encodings, ..MODELS[0].head }, |stretch| {
            rows.extend((0..stretch.times).map(|_| stretch.row.to_vec()));
        })?;
        Ok(rows)
    }

    #[test]
    fn five_spellings_of_one_row() {
        let mut expected = [&[0; 3][..], &[0xff; 6], &[0xf0]].concat();
        expected.resize(72, 0);
        for page in [
            &b"\x1f\x2b\x03\x07\xff\xff\xff\xff\xff\xff\xf0"[..],
            b"\x1f\x2a\x4c\x00\0\0\0\xff\xff\xff\xff\xff\xff\xf0",
            b"\x1f\x29\x06\xc3\x00\xc6\xff\xc1\xf0",
            b"\x1f\x2c\x03\x67\xa6",
            b"\x1f\x3c\x04\x4c\x3d\x2a",
        ] {
            assert_eq!(rows(page, Encodings::ALL).unwrap(), [expected.clone()]);
            assert_eq!(command_length(&[page, b"\x0c"].concat()), page.len());
        }
    }

    #[test]
    fn what_a_printer_must_not_get_is_refused() {
        let refusal = |page: &[u8]| rows(page, Encodings::FIVE_BIT_RUNS).unwrap_err();
        assert_eq!(refusal(b"\x1f\x43\x01\x0e\x88"), Error::NotARow);
        assert_eq!(refusal(b"\x0c"), Error::NotARow);
        assert_eq!(refusal(b"\x1f\x2b\x00\x02\xff"), Error::NotARow);
        assert_eq!(refusal(b"\x1f\x2b\x48\x01\xff"), Error::TooWide);
        assert_eq!(refusal(b"\x1f\x2c\x05\xff\xff\xff\x80"), Error::TooWide);
        assert_eq!(refusal(b"\x1f\x3c\x01\x80"), Error::Encoding(0x3c));
        assert_eq!(refusal(b"\x1b\x4a\x01\x1f\x2d\x01\x80"), Error::NothingBefore);
        assert_eq!(refusal(b"\x1f\x2e\x00"), Error::NothingBefore);
    }
}
