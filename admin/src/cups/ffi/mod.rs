//! The calls into libcups, and the descriptor that cupsd hands over.
#![allow(unsafe_code)]

pub mod ipp;

use std::ffi::{CStr, CString, c_char, c_int};
use std::os::fd::FromRawFd;
use std::os::unix::fs::FileTypeExt;
use std::os::unix::net::UnixStream;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{fs, ptr};

use nix::libc;
use platen_protocol::side_channel::DESCRIPTOR;

/// Splits an option string exactly as `lp` and every other filter do.
pub fn parse_options(text: &str) -> Vec<(String, String)> {
    let Ok(text) = CString::new(text) else { return Vec::new() };
    let mut options = ptr::null_mut();
    // SAFETY: libcups returns `count` options whose strings live until they are freed here.
    unsafe {
        let count = cups_sys::cupsParseOptions(text.as_ptr(), 0, &raw mut options);
        let pairs = (0..count as usize)
            .map(|index| *options.add(index))
            .map(|option| (owned(option.name), owned(option.value)))
            .collect();
        cups_sys::cupsFreeOptions(count, options);
        pairs
    }
}

/// # Safety
/// `text` is null or a C string.
unsafe fn owned(text: *const c_char) -> String {
    if text.is_null() {
        String::new()
    } else {
        unsafe { CStr::from_ptr(text) }.to_string_lossy().into_owned()
    }
}

/// The side channel, if cupsd gave us one. Call it before opening anything.
pub fn take_side_channel() -> Option<UnixStream> {
    static TAKEN: AtomicBool = AtomicBool::new(false);
    let is_socket = fs::metadata(format!("/proc/self/fd/{DESCRIPTOR}"))
        .is_ok_and(|file| file.file_type().is_socket());
    // SAFETY: the descriptor was inherited, is open, and gets an owner only this once.
    (is_socket && !TAKEN.swap(true, Ordering::Relaxed))
        .then(|| unsafe { UnixStream::from_raw_fd(DESCRIPTOR) })
}

/// Whether standard error is a pipe with bytes in it that its reader has yet to take.
pub fn has_unread_messages() -> bool {
    let is_pipe = fs::metadata("/proc/self/fd/2").is_ok_and(|file| file.file_type().is_fifo());
    let mut unread: c_int = 0;
    // SAFETY: FIONREAD writes one int.
    is_pipe
        && unsafe { libc::ioctl(libc::STDERR_FILENO, libc::FIONREAD, &raw mut unread) } == 0
        && unread > 0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_and_bare_names_are_read_as_cups_reads_them() {
        let options = parse_options("a='x y' noPagePause landscape");
        let pairs: Vec<(&str, &str)> =
            options.iter().map(|(name, value)| (&name[..], &value[..])).collect();
        assert_eq!(pairs, [("a", "x y"), ("landscape", "true"), ("PagePause", "false")]);
    }
}
