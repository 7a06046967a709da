//! `platen-backend`, installed as CUPS's `backend/platen`.

use std::env;
use std::process::ExitCode;

use anyhow::Result;
use platen_admin::cups::ffi;
use platen_backend::controls::Cancel;
use platen_backend::cups::{self, Exit, Invocation, say};
use platen_backend::{DeviceUri, families};

use super::arguments::Arguments;
use crate::terminal::{show, tell};

pub fn main() -> ExitCode {
    let exit = match Arguments::from_command_line() {
        Some(arguments) => print(arguments).unwrap_or_else(|error| {
            say("ERROR", &error.to_string());
            Exit::Stop
        }),
        None if env::args_os().len() == 1 => discover(),
        None => {
            tell(&format!("Usage: platen-backend {}", Arguments::USAGE));
            Exit::Failed
        }
    };
    ExitCode::from(exit as u8)
}

fn discover() -> Exit {
    // This line lets a URI be typed into CUPS's dialogs.
    show("direct platen \"Unknown\" \"Platen typewriter, label printer, embosser or plotter\"");
    for found in families::discover() {
        show(&cups::discovery_line(&found));
    }
    Exit::Ok
}

fn print(arguments: Arguments) -> Result<Exit> {
    let side_channel = ffi::take_side_channel();
    let cancel = Cancel::on_signals()?;
    let program_name = || env::args_os().next().unwrap_or_default().to_string_lossy().into_owned();
    let uri: DeviceUri = env::var("DEVICE_URI").unwrap_or_else(|_| program_name()).parse()?;
    let driver = families::driver(&uri.family)?;
    let same_sheet = arguments.option(cups::SAME_SHEET).and_then(|request| request.parse().ok());
    let invocation = Invocation {
        queue: env::var("PRINTER").unwrap_or_else(|_| uri.path.clone()),
        uri,
        job_uuid: arguments.option("job-uuid").map(str::to_owned),
        cache: env::var_os("CUPS_CACHEDIR").map(Into::into),
        file: arguments.file.map(|file| (file, arguments.copies.parse().unwrap_or(1).max(1))),
        job_id: arguments.job_id,
        user: arguments.user,
        in_class: env::var_os("CLASS").is_some(),
        side_channel,
    };
    Ok(cups::print_or_go_on(driver, invocation, same_sheet, &cancel))
}
