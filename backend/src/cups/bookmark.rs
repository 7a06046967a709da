//! Remembers the line that a plot has reached, so that it can go on on the same sheet.
//!
//! The file lies beside the job's journal. It holds the finished sheets, the next one's finished
//! lines, and the last request to go on that was obeyed. It is written over in place after each
//! line, so that a power cut loses one line at most.

use std::fs::{self, File};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use super::journal::cache_file;
use crate::job::Place;

pub struct Bookmark {
    path: Option<PathBuf>,
    file: Option<File>,
    place: Place,
    obeyed: u64,
}

impl Bookmark {
    pub fn open(cache: Option<&Path>, job_uuid: Option<&str>) -> Self {
        let path =
            cache.zip(job_uuid).map(|(cache, uuid)| cache_file(cache, uuid).with_extension("line"));
        let text = path.as_ref().and_then(|path| fs::read_to_string(path).ok()).unwrap_or_default();
        let numbers: Vec<u64> =
            text.split_whitespace().map_while(|word| word.parse().ok()).collect();
        let (place, obeyed) = match numbers[..] {
            [sheets, lines, obeyed] => {
                (Place { sheets: sheets as u32, lines: Some(lines as usize) }, obeyed)
            }
            _ => (Place::default(), 0),
        };
        Self { path, file: None, place, obeyed }
    }

    /// The finished lines of the sheet after these, if it was begun.
    pub fn lines_after(&self, sheets: u32) -> Option<usize> {
        self.place.lines.filter(|_| self.place.sheets == sheets)
    }

    /// A request stays among a job's attributes, and must count only once. It is used up by the
    /// next record, so that it still stands if the device can't be reached.
    pub fn takes_request(&mut self, request: u64) -> bool {
        std::mem::replace(&mut self.obeyed, request) != request
    }

    pub fn record(&mut self, sheets: u32, lines: usize) {
        self.place = Place { sheets, lines: Some(lines) };
        self.save();
    }

    /// A bookmark that can't be kept up is removed, since an old one would have lines drawn twice.
    pub fn save(&mut self) {
        let (Some(path), Place { sheets, lines: Some(lines) }) = (&self.path, self.place) else {
            return;
        };
        let open = || File::options().write(true).create(true).truncate(false).open(path).ok();
        self.file = self.file.take().or_else(open);
        let text = format!("{sheets:10} {lines:10} {:20}\n", self.obeyed);
        let write = |file: &File| {
            file.write_all_at(text.as_bytes(), 0).and_then(|()| file.sync_data()).is_ok()
        };
        if !self.file.as_ref().is_some_and(write) {
            self.remove();
        }
    }

    pub fn remove(&mut self) {
        let _ = self.path.take().map(fs::remove_file);
    }
}
