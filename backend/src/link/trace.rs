//! Records a link's traffic, as for the file that `PLATEN_TRACE` names.

use std::env;
use std::fs::OpenOptions;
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
    let mut file =
        OpenOptions::new().create(true).append(true).mode(0o600).open(&path).map_err(|error| {
            let message = format!(
                "Cannot write the trace {}: {error}. Correct or unset PLATEN_TRACE.",
                path.display()
            );
            Fault::new(Cause::Setup, message)
        })?;
    // A full disk must not spoil the page that is being printed.
    Ok(traced(link, uri, move |record| drop(file.write_all(format!("{record}\n").as_bytes()))))
}

/// Passes all that goes over `link` to `record`.
pub fn traced(
    link: Box<dyn Link>,
    uri: &DeviceUri,
    mut record: impl FnMut(Record) + 'static,
) -> Box<dyn Link> {
    record(Record::Opened(uri.to_string()));
    Box::new(Traced { link, record: Box::new(record) })
}

struct Traced {
    link: Box<dyn Link>,
    record: Box<dyn FnMut(Record)>,
}

impl Link for Traced {
    fn send(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        (self.record)(Record::Sent(self.link.now(), bytes.to_vec()));
        self.link.send(bytes)
    }

    fn receive(&mut self, timeout: Duration) -> Result<Vec<u8>, Fault> {
        let bytes = self.link.receive(timeout)?;
        if !bytes.is_empty() {
            (self.record)(Record::Received(self.link.now(), bytes.clone()));
        }
        Ok(bytes)
    }

    fn now(&self) -> Duration {
        self.link.now()
    }

    fn began_clean(&self) -> bool {
        self.link.began_clean()
    }
}
