//! What was written against version 0.1.0, or stored by it, must go on working.
//!
//! The files in `0.1.0/` were made by that version's programs, or given to them. They are never made
//! again: a test that fails here calls for a migration.

mod api;
mod queues;
mod settings;

use std::path::PathBuf;

fn fixture(name: &str) -> PathBuf {
    crate::support::repository().join("tests/release/0.1.0").join(name)
}
