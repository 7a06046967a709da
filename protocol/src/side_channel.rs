//! Messages on the CUPS side channel, the socket between a job's filters and its backend.
//!
//! A message is a command, a status, a big-endian length and data; the numbers are those of
//! `<cups/sidechannel.h>`.

use std::io::{self, Read};

/// The descriptor on which cupsd hands over the channel.
pub const DESCRIPTOR: i32 = 4;

pub mod command {
    pub const DRAIN_OUTPUT: u8 = 2;
    pub const GET_BIDI: u8 = 3;
    pub const GET_DEVICE_ID: u8 = 4;
    pub const GET_STATE: u8 = 5;
    pub const GET_CONNECTED: u8 = 8;

    // The rest are Platen's own.

    /// A filter has started on one of the job's files. The data is its `CUPS_FILETYPE`, and the
    /// answer is a [`Greeting`](super::Greeting). [`DRAIN_OUTPUT`] or [`REFUSE_FILE`] ends the file.
    pub const BEGIN_FILE: u8 = 0x80;
    /// The filter can't print its file, and has told cupsd why.
    pub const REFUSE_FILE: u8 = 0x81;
    /// The data is warnings for the job's state message, one a line.
    pub const WARN: u8 = 0x82;
}

pub mod status {
    pub const NONE: u8 = 0;
    pub const OK: u8 = 1;
    pub const IO_ERROR: u8 = 2;
    /// The backend is there but the device has not answered yet.
    pub const NO_RESPONSE: u8 = 4;
    pub const NOT_IMPLEMENTED: u8 = 7;
}

/// What the backend knows of a job, and the filter of one of its files doesn't.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Greeting {
    pub backend_process: u32,
    /// The files of the job that came before this one, without its banners.
    pub documents_before: u32,
    /// Whether the job was already waiting when another last used a sheet on this device.
    pub was_waiting: bool,
}

impl Greeting {
    pub fn encode(&self) -> Vec<u8> {
        format!("{} {} {}", self.backend_process, self.documents_before, self.was_waiting).into()
    }

    pub fn decode(data: &[u8]) -> Option<Self> {
        let mut words = str::from_utf8(data).ok()?.split(' ');
        Some(Self {
            backend_process: words.next()?.parse().ok()?,
            documents_before: words.next()?.parse().ok()?,
            was_waiting: words.next()?.parse().ok()?,
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    pub command: u8,
    pub status: u8,
    pub data: Vec<u8>,
}

impl Message {
    pub fn request(command: u8) -> Self {
        Self { command, status: status::NONE, data: Vec::new() }
    }

    /// libcups reads a message with one `read`, so these bytes must go out in one `write`.
    pub fn encode(&self) -> Vec<u8> {
        let length = u16::try_from(self.data.len()).unwrap_or(u16::MAX);
        let data = &self.data[..usize::from(length)];
        [&[self.command, self.status], &length.to_be_bytes()[..], data].concat()
    }

    pub fn decode(source: &mut impl Read) -> io::Result<Self> {
        let mut head = [0; 4];
        source.read_exact(&mut head)?;
        let [command, status, high, low] = head;
        let mut data = vec![0; usize::from(u16::from_be_bytes([high, low]))];
        source.read_exact(&mut data)?;
        Ok(Self { command, status, data })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_length_is_big_endian() {
        let reply = Message { command: 4, status: status::OK, data: vec![b'x'; 258] };
        let bytes = reply.encode();
        assert_eq!(bytes[..4], [4, 1, 1, 2]);
        assert_eq!(Message::decode(&mut &bytes[..]).unwrap(), reply);
    }
}
