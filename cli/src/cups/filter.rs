//! `platen-filter`, the one filter of every Platen PPD.

use std::io::{self, ErrorKind, Write};
use std::os::unix::net::UnixStream;
use std::process::ExitCode;
use std::time::Duration;
use std::{env, fs};

use anyhow::{Context, Result};
use platen_backend::DeviceUri;
use platen_backend::cups::say;
use platen_filters::options::Options;
use platen_filters::ppd::Ppd;
use platen_filters::read::Document;
use platen_protocol::device_id::DeviceId;
use platen_protocol::side_channel::{Message, command, status};

use super::{Arguments, ffi};
use crate::families::Family;
use crate::terminal::tell;

/// Our backend answers within a second, even while it has no device.
const ANSWER_TIMEOUT: Duration = Duration::from_secs(5);

pub fn main() -> ExitCode {
    let side_channel = ffi::take_side_channel();
    let Some(arguments) = Arguments::from_command_line() else {
        tell(&format!("Usage: platen-filter {}", Arguments::USAGE));
        return ExitCode::FAILURE;
    };
    match run(arguments, side_channel) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            say("ERROR", &error.to_string());
            ExitCode::FAILURE
        }
    }
}

fn run(arguments: Arguments, side_channel: Option<UnixStream>) -> Result<()> {
    let document = match &arguments.file {
        Some(path) => Document::open(path)?,
        None => Document::from_reader(io::stdin().lock())?,
    };
    let name = arguments.option("document-name-supplied").unwrap_or(&arguments.title);
    let mut document =
        document.named(name).submitted_as(&env::var("CONTENT_TYPE").unwrap_or_default());
    let device = side_channel.and_then(ask_device_id).unwrap_or_default();
    let ppd = queue_ppd(&device)?;
    let family = Family::named(ppd.family())?;
    let options = Options::new(
        ppd,
        arguments.options.into_iter().chain([("copies".to_owned(), arguments.copies)]),
    );

    let converted = platen_filters::convert(family.filter, &mut document, &options, &device)?;
    converted.warnings().iter().for_each(|warning| say("WARNING", warning));
    match converted.write_to(io::stdout().lock()) {
        // The backend has ended and said why. A second message would hide that one.
        Err(platen_filters::Error::Io(error)) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        other => Ok(other?),
    }
}

fn queue_ppd(device: &DeviceId) -> Result<Ppd> {
    let text = env::var_os("PPD").and_then(|path| fs::read(path).ok());
    if let Some(ppd) = text.and_then(|text| Ppd::for_queue(&String::from_utf8_lossy(&text))) {
        return Ok(ppd);
    }
    let uri = env::var("DEVICE_URI").ok().and_then(|uri| uri.parse::<DeviceUri>().ok());
    let uri =
        uri.context("The queue has no Platen PPD. Make the queue again with \"platen add\".")?;
    Family::named(&uri.family)?.ppd(device)
}

/// Keeps asking while the backend waits for its device, so that the job is made for that device.
fn ask_device_id(mut channel: UnixStream) -> Option<DeviceId> {
    channel.set_nonblocking(false).ok()?;
    channel.set_read_timeout(Some(ANSWER_TIMEOUT)).ok()?;
    let is_our_backend = env::var("DEVICE_URI").is_ok_and(|uri| uri.parse::<DeviceUri>().is_ok());
    loop {
        channel.write_all(&Message::request(command::GET_DEVICE_ID).encode()).ok()?;
        let reply = Message::decode(&mut channel).ok()?;
        match reply.status {
            status::OK => return Some(DeviceId::parse(&String::from_utf8_lossy(&reply.data))),
            status::NO_RESPONSE if is_our_backend => {}
            _ => return None,
        }
    }
}
