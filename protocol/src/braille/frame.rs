//! Commands and replies. A frame is STX, a command, a length, the data, a checksum and ETX.

use super::Cell;

pub const BAUD: u32 = 115_200;

/// The frame arrived whole.
pub const ACK: u8 = 0x06;
/// The frame was damaged, and nothing was done.
pub const NAK: u8 = 0x15;
/// The line is embossed and the paper fed.
pub const EM: u8 = 0x19;

/// Enough to complete any frame that was cut short. Outside a frame, zeros are ignored.
pub const FILLER: [u8; 25] = [0; 25];

const STX: u8 = 0x02;
const ETX: u8 = 0x03;
const PRINT: u8 = 0x01;
const ABORT: u8 = 0x02;
const WHOAMI: u8 = 0x03;
const CELLS_PER_BYTE: usize = 4;

/// The protocol's version. A frame of one puts the firmware of the other out of step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    V1_2,
    V1_6,
}

impl Dialect {
    /// The first is the default.
    pub const NAMES: [(&str, Self); 2] = [("1.2", Self::V1_2), ("1.6", Self::V1_6)];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    pub const fn cells_per_line(self) -> usize {
        match self {
            Self::V1_2 => 16,
            Self::V1_6 => 28,
        }
    }

    pub fn whoami(self) -> Vec<u8> {
        self.frame(WHOAMI, &[])
    }

    pub fn abort(self) -> Vec<u8> {
        self.frame(ABORT, &[])
    }

    /// The frame that embosses one line; `None` if the line is too long.
    pub fn print(self, cells: &[Cell]) -> Option<Vec<u8>> {
        if cells.len() > self.cells_per_line() {
            return None;
        }
        let rows = [0, 1, 2].map(|row| self.dot_row(cells, row));
        let data = match self {
            Self::V1_2 => rows.join(&b','),
            Self::V1_6 => rows.concat(),
        };
        Some(self.frame(PRINT, &data))
    }

    /// One row of dots, most significant bit first.
    fn dot_row(self, cells: &[Cell], row: usize) -> Vec<u8> {
        let mut bytes = vec![0; self.cells_per_line() / CELLS_PER_BYTE];
        for dot in (0..cells.len() * 2).filter(|dot| cells[dot / 2].is_raised(row, dot % 2)) {
            bytes[dot / 8] |= 0x80 >> (dot % 8);
        }
        bytes
    }

    fn frame(self, command: u8, data: &[u8]) -> Vec<u8> {
        let mut frame = vec![STX, command, data.len() as u8];
        frame.extend(data);
        if self == Self::V1_6 || !data.is_empty() {
            frame.push(checksum(data));
        }
        frame.push(ETX);
        frame
    }
}

fn checksum(data: &[u8]) -> u8 {
    !data.iter().fold(0, |sum: u8, byte| sum.wrapping_add(*byte))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::braille::cell::from_unicode;
    use crate::text::hex;

    #[test]
    fn the_specifications_checksum() {
        let data =
            [0x21, 0x46, 0x01, 0x36, 0x01, 0x21, 0x47, 0x01, 0x36, 0x00, 0x7e, 0xfe, 0x09, 0xd2];
        assert_eq!(checksum(&data), 0x6a);
    }

    #[test]
    fn the_authors_rows_in_both_dialects() {
        let cells = from_unicode("⠠⠎⠯⠈⠧⠚⠣").unwrap();
        assert_eq!(
            hex(&Dialect::V1_2.print(&cells).unwrap()),
            "02 01 0e 1d 98 00 00 2c 28 b8 00 00 2c 6c c4 00 00 e2 03"
        );
        assert_eq!(
            hex(&Dialect::V1_6.print(&cells).unwrap()),
            "02 01 15 1d 98 00 00 00 00 00 28 b8 00 00 00 00 00 6c c4 00 00 00 00 00 3a 03"
        );
    }

    #[test]
    fn only_the_later_dialect_sums_an_empty_frame() {
        assert_eq!(hex(&Dialect::V1_2.whoami()), "02 03 00 03");
        assert_eq!(hex(&Dialect::V1_2.abort()), "02 02 00 03");
        assert_eq!(hex(&Dialect::V1_6.whoami()), "02 03 00 ff 03");
        assert_eq!(hex(&Dialect::V1_6.abort()), "02 02 00 ff 03");
    }

    #[test]
    fn a_line_is_never_cut_to_fit() {
        assert_eq!(Dialect::V1_2.print(&[Cell::BLANK; 17]), None);
    }
}
