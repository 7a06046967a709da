//! Control frames: `1f command length data checksum`.

pub const LEAD: u8 = 0x1f;
/// Stands in for the checksum of a frame that isn't checked.
pub const UNCHECKED: u8 = 0x88;
/// Numbers from here on take two bytes, the first with these bits set.
pub const LONG_NUMBER: u8 = 0xc0;

pub mod command {
    pub const PAGE_START: u8 = 0x20;
    pub const PAGE_ROWS: u8 = 0x26;
    pub const PAGE_WIDTH: u8 = 0x27;
    pub const PAGE_END: u8 = 0x28;
    pub const STATUS: u8 = 0x70;
    pub const DPI: u8 = 0x71;
    pub const WIDTHS: u8 = 0x72;
    pub const COUNTERS: u8 = 0x73;
    pub const MAKER: u8 = 0x75;
    pub const FREE_BUFFER: u8 = 0x77;
    pub const NAME: u8 = 0x79;
    pub const VERSION: u8 = 0x7c;
    pub const UNLOCK: u8 = 0x80;
    pub const CAPABILITIES: u8 = 0x84;
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    pub command: u8,
    pub data: Vec<u8>,
}

impl Frame {
    pub fn new(command: u8, data: &[u8]) -> Self {
        Self { command, data: data.to_vec() }
    }

    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = vec![LEAD, self.command];
        push_number(&mut bytes, self.data.len());
        bytes.extend(&self.data);
        bytes.push(checksum(&bytes[1..]));
        bytes
    }

    /// For the frames that are only known to work the way the vendor sends them.
    pub fn encode_unchecked(&self) -> Vec<u8> {
        let mut bytes = self.encode();
        bytes.pop();
        bytes.push(UNCHECKED);
        bytes
    }

    /// Takes the first whole frame out of `bytes`, with any noise before it.
    pub fn take(bytes: &mut Vec<u8>) -> Option<Self> {
        loop {
            let start = bytes.iter().position(|&byte| byte == LEAD).unwrap_or(bytes.len());
            bytes.drain(..start);
            let (length, rest) = split_number(bytes.get(2..)?)?;
            let (data, sum) = (rest.get(..length)?, *rest.get(length)?);
            let end = bytes.len() - rest.len() + length;
            if sum == UNCHECKED || sum == checksum(&bytes[1..end]) {
                let frame = Self::new(bytes[1], data);
                bytes.drain(..=end);
                return Some(frame);
            }
            bytes.remove(0);
        }
    }
}

/// The bytes that ask for whatever `command` reports.
pub fn query(command: u8) -> Vec<u8> {
    match command {
        command::FREE_BUFFER => Frame::new(command, &[0, 0]).encode(),
        // Commands past 0x80 are locked except between these two frames.
        command::CAPABILITIES => [(command::UNLOCK, 0x7f), (command, 0), (command::UNLOCK, 0x80)]
            .into_iter()
            .flat_map(|(command, byte)| Frame::new(command, &[byte]).encode_unchecked())
            .collect(),
        _ => Frame::new(command, &[]).encode(),
    }
}

fn checksum(bytes: &[u8]) -> u8 {
    !bytes.iter().fold(0, |sum: u8, byte| sum.wrapping_add(*byte))
}

/// Writes the shortest form. Three bytes can be read back only where the field's length is known.
pub fn push_number(bytes: &mut Vec<u8>, number: usize) {
    let all = (number as u32).to_be_bytes();
    match number_size(number) {
        1 => bytes.push(all[3]),
        2 => bytes.extend([all[2] | LONG_NUMBER, all[3]]),
        _ => bytes.extend([all[1] | LONG_NUMBER, all[2], all[3]]),
    }
}

pub fn number_size(number: usize) -> usize {
    match number {
        0..192 => 1,
        192..16_384 => 2,
        _ => 3,
    }
}

/// A number of one or two bytes, and what follows it.
pub fn split_number(bytes: &[u8]) -> Option<(usize, &[u8])> {
    let size = if *bytes.first()? < LONG_NUMBER { 1 } else { 2 };
    let (field, rest) = bytes.split_at_checked(size)?;
    Some((field_number(field)?, rest))
}

/// A number that fills its field.
pub fn field_number(field: &[u8]) -> Option<usize> {
    match *field {
        [only] => Some(only.into()),
        [first, ref rest @ ..] if rest.len() <= 2 => {
            let top = usize::from(first & !LONG_NUMBER);
            Some(rest.iter().fold(top, |number, &byte| number << 8 | usize::from(byte)))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::hex;

    const NO_PAPER: &[u8] = b"\x1f\x70\x08\x23\x01\x01\x00\x00\x35\x05\x10\x18";

    #[test]
    fn a_real_reply_is_read_and_written_back() {
        let frame = Frame::take(&mut NO_PAPER.to_vec()).unwrap();
        assert_eq!((frame.command, frame.data[0]), (command::STATUS, 35));
        assert_eq!(frame.encode(), NO_PAPER);
    }

    #[test]
    fn queries_are_the_vendors() {
        assert_eq!(hex(&query(command::FREE_BUFFER)), "1f 77 02 00 00 86");
        assert_eq!(
            hex(&query(command::CAPABILITIES)),
            "1f 80 01 7f 88 1f 84 01 00 88 1f 80 01 80 88"
        );
    }

    #[test]
    fn noise_and_damaged_frames_are_passed_over_and_half_a_frame_is_kept() {
        let mut bytes = [b"\x00\x1f\x70\x01\x00\x00", NO_PAPER, &NO_PAPER[..5]].concat();
        assert_eq!(Frame::take(&mut bytes).unwrap().data[0], 35);
        assert_eq!(Frame::take(&mut bytes), None);
        assert_eq!(bytes, NO_PAPER[..5]);
    }

    #[test]
    fn numbers_at_the_edges_of_each_form() {
        for (number, form) in [(191, "bf"), (192, "c0 c0"), (16_383, "ff ff"), (16_384, "c0 40 00")]
        {
            let mut bytes = Vec::new();
            push_number(&mut bytes, number);
            assert_eq!((hex(&bytes).as_str(), field_number(&bytes)), (form, Some(number)));
        }
    }
}
