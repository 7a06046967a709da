//! The IEEE 1284 device id: how the backend tells a filter what is on the port.

use std::fmt;
use std::str::FromStr;

use crate::text::one_line;

/// `KEY:value;` pairs. The default has none, which stands for "nobody answered".
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct DeviceId {
    fields: Vec<(String, String)>,
}

impl DeviceId {
    pub fn new(maker: &str, model: &str) -> Self {
        Self::default().with("MFG", maker).with("MDL", model)
    }

    /// Adds a field. Devices choose their own names, so separators and quotes become spaces.
    #[must_use]
    pub fn with(mut self, key: &str, value: impl fmt::Display) -> Self {
        let value = one_line(&value.to_string()).replace([';', '"', '\\'], " ");
        self.fields.push((key.to_owned(), value.trim().to_owned()));
        self
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.fields().find(|(name, _)| name.eq_ignore_ascii_case(key)).map(|(_, value)| value)
    }

    pub fn parsed<T: FromStr>(&self, key: &str) -> Option<T> {
        self.get(key)?.parse().ok()
    }

    pub fn fields(&self) -> impl Iterator<Item = (&str, &str)> {
        self.fields.iter().map(|(key, value)| (key.as_str(), value.as_str()))
    }

    pub fn make_and_model(&self) -> String {
        let parts: Vec<&str> = ["MFG", "MDL"].iter().filter_map(|key| self.get(key)).collect();
        parts.join(" ")
    }

    pub fn parse(text: &str) -> Self {
        text.split(';')
            .filter_map(|field| field.split_once(':'))
            .fold(Self::default(), |id, (key, value)| id.with(one_line(key).trim(), value))
    }
}

impl fmt::Display for DeviceId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.fields().try_for_each(|(key, value)| write!(f, "{key}:{value};"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_survive_the_text_form() {
        let id = DeviceId::new("IBM", "Wheelwriter 6").with("PITCH", 12);
        assert_eq!(id.to_string(), "MFG:IBM;MDL:Wheelwriter 6;PITCH:12;");
        assert_eq!(DeviceId::parse(&id.to_string()), id);
        assert_eq!(id.parsed("pitch"), Some(12));
    }

    #[test]
    fn a_device_name_cannot_add_a_field() {
        let id = DeviceId::new("X", "P1;DPI:9\"\n");
        assert_eq!(DeviceId::parse(&id.to_string()).get("DPI"), None);
    }
}
