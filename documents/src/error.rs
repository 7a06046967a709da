use std::io;

/// Why a document wasn't converted. Each message names the cause and the remedy.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{name}={value} is not valid. Use {expected}.")]
    Option { name: String, value: String, expected: String },
    /// The document is damaged, locked or of no use to this device. Holds whole sentences.
    #[error("{0}")]
    Document(String),
    /// The document is past a stated limit. Holds whole sentences.
    #[error("{0}")]
    Limit(String),
    #[error("Cannot read the document or write the job: {0}.")]
    Io(#[from] io::Error),
}

impl Error {
    pub fn option(name: &str, value: &str, expected: impl Into<String>) -> Self {
        Self::Option { name: name.to_owned(), value: value.to_owned(), expected: expected.into() }
    }
}
