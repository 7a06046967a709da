//! Counts the lines since the machine last homed.
//!
//! The machine homes by itself only after some idle time, so a job that follows another at once
//! must go on from that job's count. A small file in the temporary folder carries it over.

use std::env;
use std::fs::{self, File, OpenOptions};
use std::io::Read;
use std::os::unix::fs::{FileExt, MetadataExt, OpenOptionsExt};
use std::time::{Duration, SystemTime};

use nix::fcntl::OFlag;
use nix::unistd::geteuid;

/// The firmware homes after at most 100,000 idle rounds of its loop, of a little over 0.1 ms each.
const LONGEST_IDLE: Duration = Duration::from_secs(12);

/// Times are on the link's clock.
#[derive(Default)]
pub struct LineCount {
    lines: usize,
    /// When the machine will surely have begun to home, if it gets no further line.
    homes_by: Duration,
    note: Option<Note>,
}

impl LineCount {
    /// Goes on from the last job on the port at `path`, whose machine is idle `now`.
    pub fn carried_over(path: &str, now: Duration) -> Self {
        let note = Note::open(path);
        let (lines, left) = note.as_ref().and_then(Note::read).unwrap_or_default();
        Self { lines, homes_by: now + left.min(LONGEST_IDLE), note }
    }

    pub fn at(&self, now: Duration) -> usize {
        if now < self.homes_by { self.lines } else { 0 }
    }

    /// Counts lines before they are sent, in case the job is killed. They take at most `time`.
    pub fn add(&mut self, lines: usize, time: Duration, now: Duration) {
        (self.lines, self.homes_by) = (self.at(now) + lines, now + time + LONGEST_IDLE);
        self.save(now);
    }

    /// The machine has finished its lines, or has been stopped.
    pub fn fall_idle(&mut self, now: Duration) {
        self.homes_by = now + LONGEST_IDLE;
    }

    pub fn save(&self, now: Duration) {
        if let Some(note) = &self.note {
            note.write(self.lines, self.homes_by.saturating_sub(now));
        }
    }
}

/// The file holds the port's stamp, the count, and the millisecond until which the count stands.
struct Note {
    file: File,
    /// When the port's node was made. Plugging the machine in again homes it.
    stamp: String,
}

impl Note {
    fn open(path: &str) -> Option<Self> {
        let (port, user) = (fs::metadata(path).ok()?, geteuid().as_raw());
        let name = env::temp_dir().join(format!("platen-embosser-{user}-{:x}", port.rdev()));
        // Anyone can write to that folder, so the file must prove to be ours alone.
        let flags = (OFlag::O_NOFOLLOW | OFlag::O_NONBLOCK).bits();
        let mut options = OpenOptions::new();
        let file = options
            .read(true)
            .write(true)
            .create(true)
            .mode(0o600)
            .custom_flags(flags)
            .open(name)
            .ok()?;
        let is_ours =
            file.metadata().is_ok_and(|it| it.is_file() && it.uid() == user && it.nlink() == 1);
        is_ours.then(|| Self { file, stamp: format!("{}.{}", port.ctime(), port.ctime_nsec()) })
    }

    fn read(&self) -> Option<(usize, Duration)> {
        let mut text = String::new();
        (&self.file).take(128).read_to_string(&mut text).ok()?;
        let (lines, until) =
            text.lines().next()?.strip_prefix(&self.stamp)?.strip_prefix(' ')?.split_once(' ')?;
        let left = Duration::from_millis(until.parse().ok()?).checked_sub(wall_clock())?;
        Some((lines.parse::<u8>().ok()?.into(), left))
    }

    fn write(&self, lines: usize, left: Duration) {
        let text = format!("{} {lines} {}\n", self.stamp, (wall_clock() + left).as_millis());
        // A full disk must not stop this job for the sake of one that may never come.
        let _ = self.file.write_all_at(text.as_bytes(), 0);
    }
}

fn wall_clock() -> Duration {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
}
