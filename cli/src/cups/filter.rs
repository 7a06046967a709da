//! `platen-filter`, the one filter of every Platen PPD.

use std::io::{self, ErrorKind};
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::process::ExitCode;
use std::{env, fs};

use anyhow::{Context, Result, bail};
use platen_backend::DeviceUri;
use platen_backend::cups::{acknowledge_kill, how_to_go_on, say};
use platen_filters::options::Options;
use platen_filters::ppd::Ppd;
use platen_filters::read::Document;
use platen_protocol::device_id::DeviceId;

use super::backend_line::{BackendLine, Unanswered};
use super::{Arguments, ffi};
use crate::families::Family;
use crate::guard::guarded;
use crate::terminal::tell;

/// Whether `platen` was started by its other name. The readers are installed once, as one file with
/// both names. cupsd puts the queue's name in `argv[0]`, so only the file's own name can tell.
pub fn is_this_program() -> bool {
    env::current_exe().is_ok_and(|path| path.ends_with("platen-filter"))
}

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
    let job_id = arguments.job_id.clone();
    let job_uuid = arguments.option("job-uuid").map(str::to_owned);
    let is_our_backend = env::var("DEVICE_URI").is_ok_and(|uri| uri.parse::<DeviceUri>().is_ok());
    let mut backend = side_channel.filter(|_| is_our_backend).and_then(BackendLine::new);
    let outcome = match backend.as_mut().map_or(Err(Unanswered::NoBackend), BackendLine::device_id)
    {
        Ok(device) => convert(arguments, &device)
            .map(|()| backend.as_mut().map_or(Ok(()), BackendLine::drain))?,
        Err(Unanswered::NoBackend) => return convert(arguments, &DeviceId::default()),
        Err(gone) => Err(gone),
    };
    // cupsd takes a killed backend for a finished one, so only a failing filter keeps the job.
    if outcome == Err(Unanswered::Killed) {
        let cache = env::var_os("CUPS_CACHEDIR").map(PathBuf::from);
        let sheet = acknowledge_kill(cache.as_deref(), job_uuid.as_deref());
        let remedy = how_to_go_on(&job_id, "restart", sheet);
        bail!("The backend was killed during sheet {sheet}. {remedy}");
    }
    Ok(())
}

fn convert(arguments: Arguments, device: &DeviceId) -> Result<()> {
    let document = match &arguments.file {
        Some(path) => Document::open(path)?,
        None => Document::from_reader(io::stdin().lock())?,
    };
    let name = arguments.option("document-name-supplied").unwrap_or(&arguments.title);
    let mut document =
        document.named(name).submitted_as(&env::var("CONTENT_TYPE").unwrap_or_default());
    let ppd = queue_ppd(device)?;
    let family = Family::named(ppd.family())?;
    let options = Options::new(
        ppd,
        arguments.options.into_iter().chain([("copies".to_owned(), arguments.copies)]),
    );

    let converted = guarded(
        |why| say("ERROR", why),
        || platen_filters::convert(family.filter, &mut document, &options, device),
    )?;
    converted.warnings().iter().for_each(|warning| say("WARNING", warning));
    match converted.write_to(io::stdout().lock()) {
        // The backend has ended, and a message about the pipe would hide the reason.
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
