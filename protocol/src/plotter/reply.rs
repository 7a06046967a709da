//! Replies, found among whatever else the machine prints.

use crate::text::one_line;

const LONGEST_TEXT: usize = 120;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reply {
    Done,
    /// The published firmware sends no closing NUL, so only silence ends its text.
    Refused {
        text: String,
        is_closed: bool,
    },
}

impl Reply {
    /// The first reply in `bytes`. Debugging text before it is passed over.
    pub fn find(bytes: &[u8]) -> Option<Self> {
        let start = bytes.windows(4).position(|word| word == b"done" || word == b"eror")?;
        let (word, rest) = bytes[start..].split_at(4);
        if word == b"done" {
            return Some(Self::Done);
        }
        let nul = rest.iter().position(|&byte| byte == 0);
        let text = String::from_utf8_lossy(&rest[..nul.unwrap_or(rest.len()).min(LONGEST_TEXT)]);
        Some(Self::Refused { text: one_line(&text).trim().to_owned(), is_closed: nul.is_some() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn replies_are_found_in_either_dialect() {
        let refused = |text: &str, is_closed| Some(Reply::Refused { text: text.into(), is_closed });
        assert_eq!(Reply::find(b"don"), None);
        assert_eq!(Reply::find(b"a=12\r\nb=-3\r\ndone"), Some(Reply::Done));
        assert_eq!(Reply::find(b"erorInvalid location!"), refused("Invalid location!", false));
        assert_eq!(Reply::find(b"erorNot done\nSTATE:\0done"), refused("Not done STATE:", true));
    }
}
