//! The secret that lets a browser or a script in.

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use subtle::ConstantTimeEq;

const RANDOM_BYTES: usize = 16;
const SHORTEST: usize = 16;

pub struct Token(String);

impl Token {
    pub fn random() -> Result<Self> {
        unguessable().map(Self)
    }

    /// The one in a file, which is made if it is missing or empty.
    pub fn kept_in(path: &Path) -> Result<Self> {
        let at = path.display();
        let text = match fs::read_to_string(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => String::new(),
            text => text.with_context(|| format!("Cannot read {at}:"))?,
        };
        if text.trim().is_empty() {
            let token = Self::random()?;
            let file =
                File::options().write(true).create(true).truncate(true).mode(0o600).open(path);
            file.and_then(|mut file| writeln!(file, "{}", token.0).and_then(|()| file.sync_all()))
                .with_context(|| format!("Cannot write {at}:"))?;
            return Ok(token);
        }
        let (text, is_plain) =
            (text.trim(), |c: char| c.is_ascii_alphanumeric() || "-_".contains(c));
        ensure!(
            text.len() >= SHORTEST && text.chars().all(is_plain),
            "{at} must hold at least {SHORTEST} letters, digits, - or _. Delete it to get a new token."
        );
        Ok(Self(text.to_owned()))
    }

    pub(crate) fn text(&self) -> &str {
        &self.0
    }

    pub(crate) fn is(&self, offered: &str) -> bool {
        self.0.as_bytes().ct_eq(offered.as_bytes()).into()
    }
}

pub fn unguessable() -> Result<String> {
    let mut bytes = [0; RANDOM_BYTES];
    getrandom::fill(&mut bytes).map_err(|error| anyhow::anyhow!("No random numbers: {error}."))?;
    Ok(bytes.iter().map(|byte| format!("{byte:02x}")).collect())
}
