//! The lines of a `PLATEN_TRACE` file.
//!
//! ```text
//! # a remark
//! open platen://wheelwriter/dev/ttyACM0
//! 1500 > 11 00 00 00 0a       microseconds since opening, and bytes to the device
//! 2750 < 11 10 26 0a          bytes from the device
//! ```

use std::fmt;
use std::time::Duration;

use crate::text::hex;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Record {
    /// Holds the device URI.
    Opened(String),
    Sent(Duration, Vec<u8>),
    Received(Duration, Vec<u8>),
}

impl Record {
    pub fn parse(line: &str) -> Option<Self> {
        if let Some(uri) = line.strip_prefix("open ") {
            return Some(Self::Opened(uri.trim().to_owned()));
        }
        let mut words = line.split_whitespace();
        let at = Duration::from_micros(words.next()?.parse().ok()?);
        let direction = words.next()?;
        let bytes = words.map(|pair| u8::from_str_radix(pair, 16).ok()).collect::<Option<_>>()?;
        match direction {
            ">" => Some(Self::Sent(at, bytes)),
            "<" => Some(Self::Received(at, bytes)),
            _ => None,
        }
    }
}

impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Opened(uri) => write!(f, "open {uri}"),
            Self::Sent(at, bytes) => write!(f, "{} > {}", at.as_micros(), hex(bytes)),
            Self::Received(at, bytes) => write!(f, "{} < {}", at.as_micros(), hex(bytes)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_round_trip() {
        for line in ["open platen://label/dev/hidraw0", "1500 > 11 0a", "2750 < ff"] {
            assert_eq!(Record::parse(line).unwrap().to_string(), line);
        }
        assert_eq!(Record::parse("12 > zz"), None);
    }
}
