//! The file that names the wheel and overrides the key map.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use platen_backend::{Cause, Fault};
use platen_protocol::text;
use platen_protocol::wheelwriter::wheel::Wheel;
use serde::Deserialize;
use toml::Spanned;

use crate::Keymap;
use crate::stroke::Stroke;

const MOST_BYTES: u64 = 64 << 10;

/// Finds a wheel by the name in the file, or says why not.
type FindWheel<'a> = &'a dyn Fn(&str) -> Result<Wheel, String>;

pub struct Config {
    pub wheel: Wheel,
    pub keymap: Keymap,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    wheel: Option<Spanned<String>>,
    #[serde(default)]
    keys: BTreeMap<String, Spanned<String>>,
}

/// Where in the text, and what is wrong there.
type Mistake = (Range<usize>, String);

impl Config {
    pub const USUAL_PATH: &str = "/etc/platen/keyboard.toml";

    pub fn read(path: &Path, find_wheel: FindWheel) -> Result<Self, Fault> {
        let fault = |why: String| Fault::new(Cause::Setup, format!("{}{why}.", path.display()));
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes))
            .map_err(|error| fault(format!(" can't be read: {error}")))?;
        if bytes.len() as u64 > MOST_BYTES {
            return Err(fault(format!(
                " is over {} KiB, too large for a key map",
                MOST_BYTES >> 10
            )));
        }
        let text = String::from_utf8(bytes).map_err(|error| {
            let line = line_at(error.as_bytes(), error.utf8_error().valid_up_to());
            fault(format!(", line {line}: the file must be saved as UTF-8"))
        })?;
        Self::parse(&text, find_wheel).map_err(|(span, why)| {
            let why = text::one_line(why.trim_end_matches('.'));
            fault(format!(", line {}: {why}", line_at(text.as_bytes(), span.start)))
        })
    }

    fn parse(text: &str, find_wheel: FindWheel) -> Result<Self, Mistake> {
        let written: Written = toml::from_str(text)
            .map_err(|error| (error.span().unwrap_or_default(), error.message().to_owned()))?;
        let wheel = match &written.wheel {
            Some(name) => find_wheel(name.get_ref()).map_err(|why| (name.span(), why))?,
            None => Wheel::default(),
        };
        let mut keymap = Keymap::for_wheel(&wheel);
        let mut entries = Vec::from_iter(&written.keys);
        entries.sort_by_key(|(_, action)| action.span().start);
        let mut names = BTreeMap::new();
        for (name, action) in entries {
            let here = |why| (action.span(), why);
            let stroke = Stroke::named(name, &wheel).map_err(here)?;
            if let Some(earlier) = names.insert(stroke, name) {
                return Err(here(format!("\"{name}\" is the same key as \"{earlier}\"")));
            }
            keymap.set(stroke, action.get_ref().parse().map_err(here)?);
        }
        Ok(Self { wheel, keymap })
    }
}

impl Default for Config {
    fn default() -> Self {
        Self { wheel: Wheel::default(), keymap: Keymap::for_wheel(&Wheel::default()) }
    }
}

fn line_at(text: &[u8], offset: usize) -> usize {
    1 + text.iter().take(offset).filter(|&&byte| byte == b'\n').count()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::keymap::Action;

    fn read(contents: impl AsRef<[u8]>) -> Result<Config, Fault> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, contents).unwrap();
        Config::read(file.path(), &|name| Wheel::built_in(name).ok_or("no such wheel".to_owned()))
    }

    #[test]
    fn a_file_from_a_windows_editor_overrides_only_what_it_names() {
        let text =
            "\u{feff}wheel = 'ascii'\r\n[keys]\r\n'code+marrel' = 'None'\r\n'~' = 'key_esc'\r\n";
        let Config { wheel, keymap } = read(text).unwrap();
        let action = |name| keymap.action(Stroke::named(name, &wheel).unwrap()).clone();
        assert_eq!(action("Code+Mar Rel"), Action::Nothing);
        assert_eq!(action("Shift+`"), "KEY_ESC".parse().unwrap());
        assert_eq!(action("Return"), "KEY_ENTER".parse().unwrap());
    }

    #[test]
    fn each_mistake_is_reported_with_its_line() {
        for (text, expected) in [
            (&b"\nwheel = 'Klingon'"[..], "line 2: no such wheel"),
            (b"\n\nweel = 'US'", "line 3: unknown field `weel`"),
            (b"[keys]\nTab = 'x'\nCode+A = 'x'", "line 3: "),
            (b"[keys]\nTab = 4", "line 2: invalid type"),
            (b"[keys]\nTab = 'KEY_TABB'", "line 2: Linux has no key \"KEY_TABB\""),
            (b"[keys]\n'Code+Foo' = 'x'", "line 2: the typewriter has no key \"Foo\""),
            (b"[keys]\n'Ctrl+A' = 'x'", "line 2: only Code or Shift"),
            (b"[keys]\n'Shift+Tab' = 'x'", "line 2: Shift can be heard only"),
            (b"[keys]\nReloc = 'x'", "line 2: Reloc can be heard only as \"Code+Reloc\""),
            (b"[keys]\n'~' = 'x'", "line 2: the US wheel has no '~'"),
            (b"[keys]\ntab = 'x'\nTAB = 'y'", "line 3: \"TAB\" is the same key as \"tab\""),
            (b"[keys]\n'\xbd' = 'x'", "line 2: the file must be saved as UTF-8"),
        ] {
            let message = read(text).err().unwrap().message;
            assert!(message.contains(expected), "{message}");
        }
    }
}
