//! When a device last used a sheet, and for which job.
//!
//! No device here senses paper. Whoever sent a job after that moment has seen to the paper, but
//! nobody has for a job that was already waiting.

use std::path::{Path, PathBuf};
use std::{env, fs};

use super::invocation::Invocation;
use super::journal;

pub struct LastSheet {
    /// A file that holds the job's UUID. Its time of modification is the moment.
    stamp: Option<PathBuf>,
    job_uuid: String,
}

impl LastSheet {
    pub fn of(invocation: &Invocation) -> Self {
        let name = format!("last-sheet{}", invocation.uri.path);
        Self {
            stamp: invocation.cache.as_deref().map(|cache| journal::cache_file(cache, &name)),
            job_uuid: invocation.job_uuid.clone().unwrap_or_default(),
        }
    }

    /// The journal shares the folder, and warns if it can't be written.
    pub fn record(&self) {
        let _ = self.stamp.as_ref().map(|stamp| fs::write(stamp, &self.job_uuid));
    }

    /// Whether another job has used a sheet since this one was sent.
    pub fn came_after_sending(&self, job_id: &str) -> bool {
        let modified = |path: &Path| path.metadata().and_then(|file| file.modified()).ok();
        // The job's own time-at-creation is in whole seconds, which is too coarse for a script.
        let sent = env::var_os("CUPS_REQUESTROOT")
            .and_then(|spool| modified(&Path::new(&spool).join(format!("d{job_id:0>5}-001"))));
        self.stamp.as_deref().zip(sent).is_some_and(|(stamp, sent)| {
            modified(stamp).is_some_and(|used| sent < used)
                && fs::read_to_string(stamp).is_ok_and(|uuid| uuid != self.job_uuid)
        })
    }
}
