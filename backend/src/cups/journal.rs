//! Remembers how far a job got, because cupsd starts a retried job from its first byte.
//!
//! A job's file holds `printing N` while it runs and `held N` once the user has been told, with N
//! the number of finished sheets. Finding `printing` means that the last run was cut short.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::messages::say;

/// A cancelled job's file can't be told from a paused job's, so both are kept this long.
const KEPT_FOR: Duration = Duration::from_secs(90 * 24 * 60 * 60);

pub struct Journal {
    path: Option<PathBuf>,
    sheets_done: u32,
    was_cut_short: bool,
    was_held: bool,
}

impl Journal {
    pub fn open(cache: Option<&Path>, job_uuid: Option<&str>) -> Self {
        let path = cache.zip(job_uuid).map(|(cache, uuid)| cache_file(cache, uuid));
        let text = path.as_ref().and_then(|path| fs::read_to_string(path).ok());
        let entry = text.as_ref().map(|text| text.trim().split_once(' ').unwrap_or_default());
        Self {
            path,
            sheets_done: entry.and_then(|(_, count)| count.parse().ok()).unwrap_or(0),
            was_cut_short: entry.is_some_and(|(state, _)| state != "held"),
            was_held: entry.is_some_and(|(state, _)| state == "held"),
        }
    }

    pub fn sheets_done(&self) -> u32 {
        self.sheets_done
    }

    pub fn was_cut_short(&self) -> bool {
        self.was_cut_short
    }

    pub fn was_held(&self) -> bool {
        self.was_held
    }

    pub fn record_printing(&mut self, sheets_done: u32) {
        self.sheets_done = sheets_done;
        self.record("printing");
    }

    pub fn record_held(&mut self) {
        self.record("held");
    }

    fn record(&mut self, state: &str) {
        let Some(path) = &self.path else { return };
        if let Err(error) = replace(path, &format!("{state} {}\n", self.sheets_done)) {
            say(
                "WARNING",
                &format!(
                    "Cannot write {}: {error}. If this job is interrupted, it will start again from its first page.",
                    path.display()
                ),
            );
            self.path = None;
        }
    }

    /// Forgets this job, and those that are long past.
    pub fn remove(&mut self) {
        let Some(path) = self.path.take() else { return };
        let _ = fs::remove_file(&path);
        for entry in path.parent().into_iter().flat_map(fs::read_dir).flatten().flatten() {
            let age = entry
                .metadata()
                .and_then(|file| file.modified())
                .ok()
                .and_then(|time| time.elapsed().ok());
            if age.is_some_and(|age| age > KEPT_FOR) {
                let _ = fs::remove_file(entry.path());
            }
        }
    }
}

/// Platen's file for `name` in cupsd's cache.
pub fn cache_file(cache: &Path, name: &str) -> PathBuf {
    cache.join("platen").join(name.replace(|c: char| !c.is_ascii_alphanumeric(), "-"))
}

/// Leaves the old text or the new, even if the power fails.
fn replace(path: &Path, text: &str) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let draft = path.with_extension("new");
    let mut file = File::create(&draft)?;
    file.write_all(text.as_bytes())?;
    file.sync_data()?;
    fs::rename(draft, path)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_killed_job_is_held_once_and_then_goes_on() {
        let cache = tempfile::tempdir().unwrap();
        let open = || Journal::open(Some(cache.path()), Some("urn:uuid:../1"));
        let state = || (open().was_cut_short(), open().sheets_done());
        assert_eq!(state(), (false, 0));
        open().record_printing(2);
        assert_eq!(state(), (true, 2));
        open().record_held();
        assert_eq!(state(), (false, 2));
        open().remove();
        assert_eq!(state(), (false, 0));
    }
}
