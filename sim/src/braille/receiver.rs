//! Gathers frames a byte at a time. Like the firmware, it never gives up on one that has begun.

const STX: u8 = 0x02;
const ETX: u8 = 0x03;
const HEAD_BYTES: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Frame {
    /// Three rows of dots, each from left to right.
    Print([Vec<bool>; 3]),
    Abort,
    Whoami,
    Damaged,
}

pub struct Receiver {
    is_1_6: bool,
    buffer: Vec<u8>,
}

impl Receiver {
    pub fn new(is_1_6: bool) -> Self {
        Self { is_1_6, buffer: Vec::new() }
    }

    pub fn cells_per_line(&self) -> usize {
        if self.is_1_6 { 28 } else { 16 }
    }

    pub fn reset(&mut self) {
        self.buffer.clear();
    }

    pub fn take(&mut self, byte: u8) -> Option<Frame> {
        if self.buffer.is_empty() && byte != STX {
            return None;
        }
        self.buffer.push(byte);
        let length = usize::from(*self.buffer.get(2)?);
        let has_sum = self.is_1_6 || length > 0;
        if self.buffer.len() <= HEAD_BYTES + length + usize::from(has_sum) {
            return None;
        }
        let frame = std::mem::take(&mut self.buffer);
        let (data, tail) = frame[HEAD_BYTES..].split_at(length);
        let total: usize = data.iter().chain(&tail[..1]).map(|&byte| usize::from(byte)).sum();
        let adds_up = !has_sum || total % 256 == 255;
        // The 1.6 firmware looks at the last byte, but then lets the checksum alone decide.
        let is_whole = adds_up && (self.is_1_6 || byte == ETX);
        Some(if is_whole { self.understand(frame[1], data) } else { Frame::Damaged })
    }

    fn understand(&self, command: u8, data: &[u8]) -> Frame {
        match (command, data.len(), self.is_1_6) {
            (1, 21, true) => Frame::Print([&data[..7], &data[7..14], &data[14..]].map(dots)),
            (1, 14, false) if data[4] == b',' && data[9] == b',' => {
                Frame::Print([&data[..4], &data[5..9], &data[10..]].map(dots))
            }
            (2, 0, _) => Frame::Abort,
            (3, 0, _) => Frame::Whoami,
            _ => Frame::Damaged,
        }
    }
}

fn dots(bytes: &[u8]) -> Vec<bool> {
    bytes.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1 == 1)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn frames(is_1_6: bool, bytes: &[u8]) -> Vec<Frame> {
        let mut receiver = Receiver::new(is_1_6);
        bytes.iter().filter_map(|&byte| receiver.take(byte)).collect()
    }

    #[test]
    fn a_frame_of_the_other_dialect_is_not_understood() {
        assert_eq!(frames(false, b"\0\x02\x03\0\x03"), [Frame::Whoami]);
        assert_eq!(frames(true, b"\x02\x03\0\xff\x03"), [Frame::Whoami]);
        assert_eq!(frames(false, b"\x02\x03\0\xff\x03"), [Frame::Damaged]);
        assert_eq!(frames(true, b"\x02\x03\0\x03"), []);
        assert_eq!(frames(true, b"\x02\x03\0\x03\x02\x03\0\xff\x03"), [Frame::Damaged]);
    }

    #[test]
    fn any_changed_dot_spoils_the_checksum() {
        let whole = *b"\x02\x01\x0e\x1d\x98\0\0,\x28\xb8\0\0,\x6c\xc4\0\0\xe2\x03";
        assert!(matches!(frames(false, &whole)[..], [Frame::Print(_)]));
        for index in 3..whole.len() {
            let mut damaged = whole;
            damaged[index] ^= 0x10;
            assert_eq!(frames(false, &damaged), [Frame::Damaged], "byte {index}");
        }
    }
}
