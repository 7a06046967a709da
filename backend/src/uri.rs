//! Device URIs: `platen://FAMILY/PATH[?name=value&...]`.

use std::fmt;
use std::str::FromStr;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use crate::{Cause, Fault};

const SCHEME: &str = "platen://";
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'_').remove(b'.');

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DeviceUri {
    pub family: String,
    /// Begins with a slash.
    pub path: String,
    pub parameters: Vec<(String, String)>,
}

impl DeviceUri {
    pub fn new(family: &str, path: &str) -> Self {
        Self { family: family.to_owned(), path: path.to_owned(), parameters: Vec::new() }
    }

    pub fn parameter(&self, name: &str) -> Option<&str> {
        let found =
            self.parameters.iter().rev().find(|(given, _)| given.eq_ignore_ascii_case(name));
        found.map(|(_, value)| value.as_str())
    }

    /// Replaces a parameter, or takes it away if `value` is what it means to have none.
    pub fn set_parameter(&mut self, name: &str, value: &str, default: &str) {
        self.parameters.retain(|(given, _)| !given.eq_ignore_ascii_case(name));
        self.parameters.extend((value != default).then(|| (name.to_owned(), value.to_owned())));
    }

    /// The meaning of a parameter's value; the first of `meanings` is the default.
    pub fn choice<T: Copy>(&self, name: &str, meanings: &[(&str, T)]) -> Result<T, Fault> {
        let given = self.parameter(name);
        let found = meanings
            .iter()
            .find(|(word, _)| given.is_none_or(|given| word.eq_ignore_ascii_case(given)));
        found.map(|(_, meaning)| *meaning).ok_or_else(|| {
            let words: Vec<&str> = meanings.iter().map(|(word, _)| *word).collect();
            let given = given.unwrap_or_default();
            Fault::new(
                Cause::Setup,
                format!(
                    "{name}={given} in the device URI is not valid. Use one of {}.",
                    words.join(", ")
                ),
            )
        })
    }

    /// A misspelled parameter would otherwise be a silent default.
    pub fn check_parameters(&self, known: &[&str]) -> Result<(), Fault> {
        let is_unknown =
            |name: &&String| !known.iter().any(|known| known.eq_ignore_ascii_case(name));
        match self.parameters.iter().map(|(name, _)| name).find(is_unknown) {
            None => Ok(()),
            Some(name) => {
                let message = format!(
                    "The device URI has an unknown parameter \"{name}\". A {} takes: {}.",
                    self.family,
                    known.join(", ")
                );
                Err(Fault::new(Cause::Setup, message))
            }
        }
    }
}

impl FromStr for DeviceUri {
    type Err = Fault;

    fn from_str(text: &str) -> Result<Self, Fault> {
        parse(text).ok_or_else(|| {
            let message = format!("\"{text}\" is not a Platen device URI. Write platen://FAMILY/PATH, such as platen://wheelwriter/dev/ttyACM0.");
            Fault::new(Cause::Setup, message)
        })
    }
}

fn parse(text: &str) -> Option<DeviceUri> {
    let decode = |part: &str| Some(percent_decode_str(part).decode_utf8().ok()?.into_owned());
    let rest = text.strip_prefix(SCHEME)?;
    let (location, query) = rest.split_once('?').unwrap_or((rest, ""));
    let (family, path) = location.split_once('/').filter(|(family, _)| !family.is_empty())?;
    let path = decode(path)?;
    let path = Some(path.trim_start_matches('/')).filter(|path| !path.is_empty())?;
    let parameter = |pair: &str| {
        let (name, value) = pair.split_once('=')?;
        Some((decode(name)?, decode(value)?))
    };
    Some(DeviceUri {
        family: family.to_ascii_lowercase(),
        path: format!("/{path}"),
        parameters: query
            .split('&')
            .filter(|pair| !pair.is_empty())
            .map(parameter)
            .collect::<Option<_>>()?,
    })
}

impl fmt::Display for DeviceUri {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let escape = |text| utf8_percent_encode(text, ESCAPED);
        write!(f, "{SCHEME}{}{}", escape(&self.family), escape(&self.path))?;
        for (index, (name, value)) in self.parameters.iter().enumerate() {
            write!(f, "{}{}={}", if index == 0 { '?' } else { '&' }, escape(name), escape(value))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_uri_round_trips_with_escapes() {
        let text = "platen://wheelwriter/dev/serial/by-id/a%20b%3F?dialect=draft";
        let uri: DeviceUri = text.parse().unwrap();
        assert_eq!(uri.path, "/dev/serial/by-id/a b?");
        assert_eq!(uri.choice("dialect", &[("shipped", 0), ("draft", 1)]), Ok(1));
        assert_eq!(uri.choice("other", &[("first", 0), ("second", 1)]), Ok(0));
        assert_eq!(uri.to_string(), text);
    }

    #[test]
    fn mistakes_are_named() {
        for wrong in [
            "/dev/ttyACM0",
            "platen://wheelwriter",
            "platen://wheelwriter/",
            "platen://label//",
            "platen://label/%2F?a=b",
            "platen://label/x?y",
        ] {
            assert!(wrong.parse::<DeviceUri>().is_err(), "{wrong}");
        }
        let uri: DeviceUri = "platen://plotter/x?dialekt=ruth".parse().unwrap();
        assert!(uri.check_parameters(&["dialect"]).unwrap_err().message.contains("dialekt"));
    }
}
