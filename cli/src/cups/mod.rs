//! The two programs that CUPS runs.

pub mod backend;
mod backend_line;
pub mod filter;

use std::env;
use std::path::PathBuf;

pub use platen_admin::cups::{ffi, private, queues};

/// The arguments that cupsd gives a filter or a backend.
struct Arguments {
    job_id: String,
    user: String,
    title: String,
    copies: String,
    options: Vec<(String, String)>,
    file: Option<PathBuf>,
}

impl Arguments {
    const USAGE: &str = "job-id user title copies options [file]";

    fn from_command_line() -> Option<Self> {
        let words: Vec<_> = env::args_os().skip(1).collect();
        let text = |index: usize| words[index].to_string_lossy().into_owned();
        (5..=6).contains(&words.len()).then(|| Self {
            job_id: text(0),
            user: text(1),
            title: text(2),
            copies: text(3),
            options: ffi::parse_options(&text(4)),
            file: words.get(5).map(PathBuf::from),
        })
    }

    fn option(&self, name: &str) -> Option<&str> {
        self.options.iter().find(|(given, _)| given == name).map(|(_, value)| value.as_str())
    }
}
