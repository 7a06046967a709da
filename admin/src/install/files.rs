//! Every file of an installation: the one list behind the package, `make install` and setup.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use platen_filters::ppd::BUILT_IN;

use super::programs::{self, Programs, SERVER_BIN};
use crate::cups::account::Account;

pub const DEFAULT_PREFIX: &str = "/usr/local";
pub const RULES: &str = "70-platen.rules";
pub const MIME_RULES: &str = "/usr/share/cups/mime/platen.types";

macro_rules! source {
    ($path:literal) => {
        include_str!(concat!("../../../", $path))
    };
}

pub const MIME_TYPES: &str = source!("ppd/platen.types");
pub const MIME_CONVERSIONS: &str = source!("ppd/platen.convs");

/// Each file that udev or systemd reads: its folder and name under `lib`, and its text.
const SYSTEM_FILES: [(&str, &str, &str); 7] = [
    ("udev/rules.d", RULES, source!("udev/70-platen.rules")),
    ("systemd/system", "platen-bridge@.service", source!("systemd/platen-bridge@.service")),
    ("systemd/system", "platen-queue@.service", source!("systemd/platen-queue@.service")),
    ("systemd/system", "platen-web.service", source!("systemd/platen-web.service")),
    ("systemd/system-preset", "90-platen.preset", source!("systemd/platen.preset")),
    ("sysusers.d", "platen.conf", source!("systemd/platen.sysusers")),
    ("tmpfiles.d", "platen.conf", source!("systemd/platen.tmpfiles")),
];

pub struct File {
    pub path: PathBuf,
    pub contents: Vec<u8>,
    pub mode: u32,
}

impl File {
    pub fn data(path: impl Into<PathBuf>, contents: impl Into<Vec<u8>>) -> Self {
        Self { path: path.into(), contents: contents.into(), mode: 0o644 }
    }

    pub fn is_program(&self) -> bool {
        self.mode & 0o100 != 0
    }

    /// Readable by all, since cupsd runs a backend as root unless it is.
    fn program(path: PathBuf, from: &Path) -> Result<Self> {
        let contents =
            fs::read(from).with_context(|| format!("Cannot read {}:", from.display()))?;
        Ok(Self { path, contents, mode: 0o755 })
    }
}

pub fn backend() -> PathBuf {
    Path::new(SERVER_BIN).join("backend/platen")
}

pub fn filter() -> PathBuf {
    Path::new(SERVER_BIN).join("filter/platen-filter")
}

/// A prefix goes into udev rules and unit files, each with its own quoting.
pub fn parse_prefix(text: &str) -> Result<PathBuf> {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "/._+-".contains(c);
    ensure!(
        text.starts_with('/') && text.chars().all(is_plain) && !text.contains(".."),
        "A prefix is an absolute path of letters, digits and . _ + -, such as {DEFAULT_PREFIX}."
    );
    ensure!(
        !["/home", "/root", "/tmp"].iter().any(|hidden| Path::new(text).starts_with(hidden)),
        "Platen's services can't see into home folders or /tmp. Use a prefix such as {DEFAULT_PREFIX}."
    );
    Ok(Path::new(text).components().collect())
}

/// All but the manual pages and completions, which only the command line can describe.
pub fn without_help(prefix: &Path) -> Result<Vec<File>> {
    let (platen, programs) = (std::env::current_exe()?, Programs::find()?);
    let (bin, share) = (prefix.join("bin"), prefix.join("share"));
    // udev, systemd and CUPS's driver list look under these two prefixes and no other.
    let searched = if prefix == "/usr" { prefix } else { Path::new(DEFAULT_PREFIX) };
    let mut files = vec![
        File::program(bin.join("platen"), &platen)?,
        File::program(prefix.join(programs::KEYBOARD), &programs::keyboard()?)?,
        // A symbolic link won't do: AppArmor would confine the filter by the path that it leads to.
        File::program(filter(), &platen)?,
        File::program(backend(), &programs.backend)?,
        File::data(MIME_RULES, MIME_TYPES),
        File::data(Path::new(MIME_RULES).with_extension("convs"), MIME_CONVERSIONS),
        File::data(share.join("doc/platen/LICENSE-MIT"), source!("LICENSE-MIT")),
        File::data(share.join("doc/platen/LICENSE-APACHE"), source!("LICENSE-APACHE")),
    ];
    let ppds = searched.join("share/ppd/platen");
    files.extend(BUILT_IN.iter().map(|(name, text)| File::data(ppds.join(name), *text)));
    let group = Account::of_cupsd().group;
    files.extend(SYSTEM_FILES.map(|(folder, name, text)| {
        let text = text.replace("@BINDIR@", &bin.to_string_lossy()).replace("@CUPS_GROUP@", &group);
        File::data(searched.join("lib").join(folder).join(name), text)
    }));
    Ok(files)
}
