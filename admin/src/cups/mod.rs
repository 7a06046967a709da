//! Talks to this machine's cupsd, or to one of our own.

pub mod account;
mod defaults;
pub mod ffi;
pub mod jobs;
pub mod private;
pub mod profile;
pub mod queues;
