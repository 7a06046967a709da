//! Turns PostScript into PDF with Ghostscript, as CUPS's `gstopdf` does.

use std::fs::File;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::Error;

/// PostScript is a programming language, so a document may never end.
const TIMEOUT: Duration = Duration::from_secs(60);

pub fn is_postscript(head: &[u8]) -> bool {
    let head = head.strip_prefix(b"\x04").unwrap_or(head);
    [&b"%!PS"[..], b"%!\n", b"%!\r"].iter().any(|magic| head.starts_with(magic))
}

pub fn to_pdf(source: File) -> Result<File, Error> {
    let pdf = tempfile::tempfile()?;
    let mut command = Command::new("gs");
    command.args([
        "-q",
        "-dSAFER",
        "-dBATCH",
        "-dNOPAUSE",
        "-dEPSCrop",
        "-sDEVICE=pdfwrite",
        "-sstdout=%stderr",
        "-sOutputFile=-",
        "-_",
    ]);
    let started = command.stdin(source).stdout(pdf.try_clone()?).stderr(Stdio::null()).spawn();
    let mut ghostscript = started.map_err(|_| {
        Error::Document("PostScript needs Ghostscript. Install the ghostscript package.".to_owned())
    })?;
    let deadline = Instant::now() + TIMEOUT;
    while Instant::now() < deadline {
        match ghostscript.try_wait()? {
            Some(status) if status.success() => return Ok(pdf),
            Some(_) => {
                return Err(Error::Document(
                    "The PostScript has an error. Save the document as PDF and print that."
                        .to_owned(),
                ));
            }
            None => std::thread::sleep(Duration::from_millis(10)),
        }
    }
    ghostscript.kill()?;
    ghostscript.wait()?;
    Err(Error::Limit(format!(
        "The PostScript ran for over {} s. Save the document as PDF and print that.",
        TIMEOUT.as_secs()
    )))
}
