//! Records a link's traffic in the file that `PLATEN_TRACE` names.

use std::env;
use std::fs::{File, OpenOptions};
use std::io::Write;
use std::os::unix::fs::OpenOptionsExt;
use std::time::Duration;

use platen_protocol::trace::Record;

use super::Link;
use crate::{Cause, DeviceUri, Fault};

pub fn traced_if_asked(link: Box<dyn Link>, uri: &DeviceUri) -> Result<Box<dyn Link>, Fault> {
    let Some(path) = env::var_os("PLATEN_TRACE").filter(|path| !path.is_empty()) else {
        return Ok(link);
    };
    // A trace holds the document, so it is as private as a spool file.
    let file =
        OpenOptions::new().create(true).append(true).mode(0o600).open(&path).map_err(|error| {
            let message = format!(
                "Cannot write the trace {}: {error}. Correct or unset PLATEN_TRACE.",
                path.display()
            );
            Fault::new(Cause::Setup, message)
        })?;
    let mut traced = Traced { link, file };
    traced.record(&Record::Opened(uri.to_string()));
    Ok(Box::new(traced))
}

struct Traced {
    link: Box<dyn Link>,
    file: File,
}

impl Traced {
    fn record(&mut self, record: &Record) {
        // A full disk must not spoil the page that is being printed.
        let _ = self.file.write_all(format!("{record}\n").as_bytes());
    }
}

impl Link for Traced {
    fn send(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        self.record(&Record::Sent(self.now(), bytes.to_vec()));
        self.link.send(bytes)
    }

    fn receive(&mut self, timeout: Duration) -> Result<Vec<u8>, Fault> {
        let bytes = self.link.receive(timeout)?;
        if !bytes.is_empty() {
            self.record(&Record::Received(self.now(), bytes.clone()));
        }
        Ok(bytes)
    }

    fn now(&self) -> Duration {
        self.link.now()
    }
}
