//! What a reader needs from whoever asked for the document.

pub trait Request {
    /// The value of an option that says how to read the document, such as `TextEncoding`.
    fn option(&self, name: &str) -> Option<&str>;

    /// Whether page `number` (from 1) is wanted, so that work on others can be saved.
    fn wants(&mut self, number: u32) -> bool;

    /// Tells the user of something that was guessed or left out.
    fn warn(&mut self, message: impl Into<String>);
}

/// Wants every page, and keeps the warnings.
#[cfg(test)]
#[derive(Default)]
pub struct Notes {
    options: String,
    pub warnings: Vec<String>,
}

#[cfg(test)]
impl Notes {
    /// `options` is text such as `TextEncoding=koi8-r TextFormat=Plain`.
    pub fn with(options: &str) -> Self {
        Self { options: options.to_owned(), warnings: Vec::new() }
    }
}

#[cfg(test)]
impl Request for Notes {
    fn option(&self, name: &str) -> Option<&str> {
        self.options.split(' ').find_map(|option| option.strip_prefix(name)?.strip_prefix('='))
    }

    fn wants(&mut self, _: u32) -> bool {
        true
    }

    fn warn(&mut self, message: impl Into<String>) {
        self.warnings.push(message.into());
    }
}
