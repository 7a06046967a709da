//! Puts Platen's files in place and takes them away again.

pub mod activation;
pub mod files;
pub mod programs;

use std::collections::BTreeSet;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

pub use crate::atomic_write::replace_file;
use crate::atomic_write::replace_with_link;
use files::File;

/// Lists the files and folders that setup made, so that undoing it takes those and no others.
const RECORD: &str = "/var/lib/platen/installed";

/// The root of the file system, or a `DESTDIR`.
pub struct Root(pub PathBuf);

impl Root {
    fn at(&self, path: impl AsRef<Path>) -> PathBuf {
        self.0.join(path.as_ref().strip_prefix("/").unwrap_or(path.as_ref()))
    }

    pub fn has_record(&self) -> bool {
        self.at(RECORD).exists()
    }

    /// Whether Platen's files are there, and setup didn't write them.
    pub fn has_package(&self) -> bool {
        self.at(files::backend()).exists() && !self.has_record()
    }

    /// The prefix of the last setup.
    pub fn prefix(&self) -> Option<PathBuf> {
        let program =
            self.recorded().ok()?.into_iter().find(|path| path.ends_with("bin/platen"))?;
        Some(program.parent()?.parent()?.to_owned())
    }

    /// Writes `files`, and removes what an earlier setup wrote that is no longer among them.
    pub fn install(&self, files: &[File]) -> Result<()> {
        let old = self.recorded()?;
        let paths = files.iter().map(|file| file.path.as_path()).chain([Path::new(RECORD)]);
        let is_ours = |path: &&Path| old.contains(*path) || !self.at(path).exists();
        let folders = paths.clone().flat_map(|path| path.ancestors().skip(1)).filter(is_ours);
        let new: BTreeSet<PathBuf> = paths
            .chain(folders)
            .filter(|path| path.parent().is_some())
            .map(Path::to_owned)
            .collect();
        // First, so that a setup that fails halfway can be undone.
        self.record(old.union(&new))?;
        self.write(files)?;
        self.remove(old.difference(&new).collect())?;
        self.record(new.iter())
    }

    /// A program that comes twice is stored once, if its two places are on one file system.
    pub fn write(&self, files: &[File]) -> Result<()> {
        for (index, file) in files.iter().enumerate() {
            let is_twin = |other: &&File| {
                file.is_program() && other.mode == file.mode && other.contents == file.contents
            };
            let link = |twin: &File| replace_with_link(&self.at(&file.path), &self.at(&twin.path));
            if files[..index].iter().find(is_twin).is_none_or(|twin| link(twin).is_err()) {
                self.write_one(&file.path, &file.contents, file.mode)?;
            }
        }
        Ok(())
    }

    pub fn uninstall(&self) -> Result<()> {
        let recorded = self.recorded()?;
        // The record and its folders go last, so that a failure can be tried again.
        let (last, first) = recorded.iter().partition(|path| Path::new(RECORD).starts_with(path));
        self.remove(first).and_then(|()| self.remove(last))
    }

    fn recorded(&self) -> Result<BTreeSet<PathBuf>> {
        match fs::read_to_string(self.at(RECORD)) {
            Ok(text) => Ok(text.lines().map(PathBuf::from).collect()),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(BTreeSet::new()),
            Err(error) => Err(error).with_context(|| format!("Cannot read {RECORD}:")),
        }
    }

    fn record<'a>(&self, paths: impl Iterator<Item = &'a PathBuf>) -> Result<()> {
        let text: String = paths.map(|path| format!("{}\n", path.display())).collect();
        self.write_one(Path::new(RECORD), text.as_bytes(), 0o644)
    }

    fn write_one(&self, path: &Path, contents: &[u8], mode: u32) -> Result<()> {
        let path = self.at(path);
        replace_file(&path, contents, mode)
            .with_context(|| format!("Cannot write {}:", path.display()))
    }

    /// `paths` are sorted. A folder in which something else has been put stays.
    fn remove(&self, paths: Vec<&PathBuf>) -> Result<()> {
        for path in paths.into_iter().rev().map(|path| self.at(path)) {
            let removed =
                if path.is_dir() { fs::remove_dir(&path) } else { fs::remove_file(&path) };
            match removed.as_ref().map_err(io::Error::kind) {
                Err(ErrorKind::NotFound | ErrorKind::DirectoryNotEmpty) => {}
                _ => removed.with_context(|| format!("Cannot remove {}:", path.display()))?,
            }
        }
        Ok(())
    }
}
