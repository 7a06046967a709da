//! The wrapper of the USB HID interface: `1e length payload`, padded to 64 bytes.

use super::frame::split_number;

pub const ID: u8 = 0x1e;
pub const SIZE: usize = 64;
const MOST_PAYLOAD: usize = SIZE - 2;

pub fn wrap(bytes: &[u8]) -> Vec<u8> {
    let mut reports = Vec::with_capacity(bytes.len().div_ceil(MOST_PAYLOAD) * SIZE);
    for payload in bytes.chunks(MOST_PAYLOAD) {
        reports.extend([ID, payload.len() as u8]);
        reports.extend(payload);
        reports.resize(reports.len().next_multiple_of(SIZE), 0);
    }
    reports
}

/// Takes the first whole report out of `bytes` and returns its payload. What follows a payload is
/// left over from earlier replies, and must not be read. A longer payload runs on through the
/// next reports, as the specification allows.
pub fn take_payload(bytes: &mut Vec<u8>) -> Option<Vec<u8>> {
    let start = bytes.iter().position(|&byte| byte == ID).unwrap_or(bytes.len());
    bytes.drain(..start);
    let (length, rest) = split_number(bytes.get(1..)?)?;
    let end = (bytes.len() - rest.len() + length).next_multiple_of(SIZE);
    let payload = (end <= bytes.len()).then(|| rest[..length].to_vec())?;
    bytes.drain(..end);
    Some(payload)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_command_spans_reports() {
        let command: Vec<u8> = (0..130).collect();
        let mut reports = wrap(&command);
        assert_eq!(reports.len(), 3 * SIZE);
        let payloads: Vec<_> = std::iter::from_fn(|| take_payload(&mut reports)).collect();
        assert_eq!(payloads.concat(), command);
    }

    #[test]
    fn stale_bytes_are_not_read_even_if_they_look_like_a_report() {
        let mut report = [ID, 1, 7].repeat(22)[..SIZE].to_vec();
        assert_eq!(take_payload(&mut report[..63].to_vec()), None);
        assert_eq!(take_payload(&mut report), Some(vec![7]));
        assert!(report.is_empty());
    }

    #[test]
    fn the_two_byte_length_is_understood() {
        let mut bytes = [&[ID, 0xc0, 200][..], &[9; 253]].concat();
        assert_eq!(take_payload(&mut bytes), Some(vec![9; 200]));
    }
}
