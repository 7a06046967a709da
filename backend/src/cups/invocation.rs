//! What a backend is started with.

use std::os::unix::net::UnixStream;
use std::path::PathBuf;

use crate::DeviceUri;

/// What cupsd passed in arguments, variables and descriptors.
pub struct Invocation {
    pub uri: DeviceUri,
    pub queue: String,
    pub job_id: String,
    pub user: String,
    /// Tells this job from every other, past and future.
    pub job_uuid: Option<String>,
    /// A folder that outlives a restart of cupsd.
    pub cache: Option<PathBuf>,
    /// The job's file and its copies; `None` when a filter feeds standard input.
    pub file: Option<(PathBuf, u32)>,
    /// Whether the job came through a class, whose other members could take it.
    pub in_class: bool,
    pub side_channel: Option<UnixStream>,
}
