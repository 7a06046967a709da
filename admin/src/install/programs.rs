//! Finds Platen's other programs, in a build or in an installation.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

pub const SERVER_BIN: &str = "/usr/lib/cups";
/// Where the keyboard's program is installed, under the prefix.
pub const KEYBOARD: &str = "libexec/platen/platen-keyboard";

/// Where our filter and backend are.
pub struct Programs {
    pub filter: PathBuf,
    pub backend: PathBuf,
}

impl Programs {
    /// Beside the running program, as Cargo leaves them, or else where a package puts them.
    pub fn find() -> Result<Self> {
        let program = std::env::current_exe()?;
        let find = |beside: &str, installed: &str| {
            let places = [program.with_file_name(beside), Path::new(SERVER_BIN).join(installed)];
            places
                .into_iter()
                .find(|path| path.exists())
                .with_context(|| format!("{beside} is missing. Build or install all of Platen."))
        };
        Ok(Self {
            filter: find("platen-filter", "filter/platen-filter")?,
            backend: find("platen-backend", "backend/platen")?,
        })
    }
}

/// The keyboard's program: beside this one in a build, or under the same prefix.
pub fn keyboard() -> Result<PathBuf> {
    let ours = std::env::current_exe()?;
    let installed = ours.ancestors().nth(2).map(|prefix| prefix.join(KEYBOARD));
    let found = [ours.with_file_name("platen-keyboard")]
        .into_iter()
        .chain(installed)
        .find(|path| path.exists());
    found.context("platen-keyboard is missing. Build or install all of Platen.")
}
