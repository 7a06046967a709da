//! The lines that cupsd reads from a backend.

use std::io::{self, Write};

use platen_protocol::text::one_line;

use crate::Found;

/// Sends cupsd one message, whatever `text` holds.
pub fn say(prefix: &str, text: &str) {
    // One write, so that a filter's line can't land in the middle of it.
    let _ = io::stderr().write_all(format!("{prefix}: {}\n", one_line(text)).as_bytes());
}

/// Sets a state reason and clears it, or the reverse if it `is_set`, leaving it as it was.
pub fn blink(reason: &str, is_set: bool) {
    let [first, second] = if is_set { ['-', '+'] } else { ['+', '-'] };
    let lines = format!("STATE: {first}{reason}\nSTATE: {second}{reason}\n");
    let _ = io::stderr().write_all(lines.as_bytes());
}

pub fn discovery_line(Found { uri, id }: &Found) -> String {
    let name = id.make_and_model();
    format!("direct {uri} \"{name}\" \"{name} (Platen)\" \"{id}\" \"\"")
}

#[cfg(test)]
mod tests {
    use platen_protocol::device_id::DeviceId;

    use super::*;
    use crate::DeviceUri;

    #[test]
    fn a_device_name_cannot_add_a_discovery_line_or_field() {
        let found = Found {
            uri: DeviceUri::new("label", "/dev/a b"),
            id: DeviceId::new("M", "x\" \"y\nfile z"),
        };
        assert_eq!(
            discovery_line(&found),
            "direct platen://label/dev/a%20b \"M x   y file z\" \"M x   y file z (Platen)\" \"MFG:M;MDL:x   y file z;\" \"\""
        );
    }
}
