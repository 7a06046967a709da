//! Keeps text from outside (titles, device names, file contents) from becoming syntax.

const LONGEST_LINE: usize = 900;

/// `text` as one line that can't start another CUPS message or steer a terminal.
///
/// cupsd splits an overlong line and reads the rest as a new message, so the length is capped.
pub fn one_line(text: &str) -> String {
    let mut line = String::new();
    for character in text.chars() {
        if line.len() >= LONGEST_LINE {
            line.push_str("...");
            break;
        }
        let breaks_line = character.is_control() || matches!(character, '\u{2028}' | '\u{2029}');
        line.push(if breaks_line { ' ' } else { character });
    }
    line
}

/// Bytes as spaced hexadecimal, the way the protocol documents show them.
pub fn hex(bytes: &[u8]) -> String {
    let pairs: Vec<String> = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
    pairs.join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_cannot_start_a_status_line() {
        assert_eq!(one_line("a\nSTATE: +jam\r\x1b[2J"), "a STATE: +jam  [2J");
    }

    #[test]
    fn a_long_line_stays_within_the_schedulers_buffer() {
        assert!(one_line(&"é".repeat(5000)).len() < 1000);
    }
}
