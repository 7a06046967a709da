//! Finds a table's columns by their names, in any letter case.

use unicode_normalization::UnicodeNormalization;

use super::codes::quoted;
use crate::Error;

const MOST_LISTED: usize = 30;

pub struct Columns<'a>(&'a [String]);

impl<'a> Columns<'a> {
    pub fn new(header: &'a [String]) -> Self {
        Self(header)
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        let simple = |name: &str| -> String {
            name.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase().nfc().collect()
        };
        self.0.iter().position(|known| simple(known) == simple(name))
    }

    /// `asker` is the option or the template that has the name.
    pub fn named(&self, name: &str, asker: &str) -> Result<usize, Error> {
        self.find(name).ok_or_else(|| {
            let names: Vec<String> = self.0.iter().take(MOST_LISTED).map(|it| quoted(it)).collect();
            Error::Document(format!(
                "{asker} needs a column named {}, and the table's first row has only {}. Rename a column, or add it.",
                quoted(name),
                names.join(", ")
            ))
        })
    }

    /// A name may be numbered, as `Address 2` is, but seldom has more digits than that.
    pub fn look_like_data(&self) -> bool {
        let has_number = |name: &String| match name.chars().filter(char::is_ascii_digit).count() {
            0 => false,
            1 => {
                name.contains('-')
                    || !name.ends_with(|it: char| it.is_ascii_digit())
                    || name.len() == 1
            }
            _ => true,
        };
        self.0.iter().any(has_number)
    }
}
