//! The `name=value` settings that a simulator is built from.

use std::fmt::Display;
use std::str::FromStr;

use platen_protocol::stream;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(pub String);

impl Error {
    pub fn unknown_action(action: &str) -> Self {
        Self(format!("The simulator can't do \"{action}\". Type \"help\" for what it can."))
    }
}

impl From<stream::Error> for Error {
    fn from(error: stream::Error) -> Self {
        Self(error.to_string())
    }
}

#[derive(Clone, Debug, Default)]
pub struct Settings(Vec<(String, String)>);

impl Settings {
    /// From words such as `model=3 pitch=10`.
    pub fn parse(text: &str) -> Result<Self, Error> {
        text.split_whitespace().try_fold(Self::default(), |settings, word| {
            match word.split_once('=') {
                Some((name, value)) => Ok(settings.with(name, value)),
                None => Err(Error(format!("\"{word}\" is not a setting. Write name=value."))),
            }
        })
    }

    #[must_use]
    pub fn with(mut self, name: &str, value: impl Display) -> Self {
        self.0.push((name.to_ascii_lowercase(), value.to_string()));
        self
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        self.0.iter().rev().find(|(given, _)| given == name).map(|(_, value)| value.as_str())
    }

    pub fn allow_only(&self, known: &[&str]) -> Result<(), Error> {
        match self.0.iter().find(|(name, _)| !known.contains(&name.as_str())) {
            Some((name, _)) => Err(Error(format!(
                "This simulator has no setting \"{name}\". It has {}.",
                known.join(", ")
            ))),
            None => Ok(()),
        }
    }

    pub fn number<T: FromStr + PartialOrd + Display>(
        &self,
        name: &str,
        default: T,
        range: std::ops::RangeInclusive<T>,
    ) -> Result<T, Error> {
        let Some(value) = self.text(name) else { return Ok(default) };
        let number = value.parse().ok().filter(|number| range.contains(number));
        number.ok_or_else(|| {
            Error(format!(
                "{name}={value} is not valid. Use a number from {} to {}.",
                range.start(),
                range.end()
            ))
        })
    }

    /// The meaning of a setting's value; the first of `meanings` is the default.
    pub fn choice<T: Copy>(&self, name: &str, meanings: &[(&str, T)]) -> Result<T, Error> {
        let given = self.text(name);
        let found = meanings
            .iter()
            .find(|(word, _)| given.is_none_or(|given| word.eq_ignore_ascii_case(given)));
        found.map(|(_, meaning)| *meaning).ok_or_else(|| {
            let words: Vec<&str> = meanings.iter().map(|(word, _)| *word).collect();
            Error(format!(
                "{name}={} is not valid. Use one of {}.",
                given.unwrap_or_default(),
                words.join(", ")
            ))
        })
    }
}
