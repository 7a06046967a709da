//! Turns PostScript into PDF with Ghostscript, as CUPS's `gstopdf` does.

use std::fs::File;
use std::process::Command;

use crate::Error;
use crate::program::{self, Outcome, TIMEOUT};

pub fn is_postscript(head: &[u8]) -> bool {
    let head = head.strip_prefix(b"\x04").unwrap_or(head);
    [&b"%!PS"[..], b"%!\n", b"%!\r"].iter().any(|magic| head.starts_with(magic))
}

pub fn to_pdf(source: File) -> Result<File, Error> {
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
    match program::run(&mut command, source)? {
        Outcome::Done(pdf) => Ok(pdf),
        Outcome::Missing => Err(Error::Document(
            "PostScript needs Ghostscript. Install the ghostscript package.".to_owned(),
        )),
        Outcome::Failed(_) => Err(Error::Document(
            "The PostScript has an error. Save the document as PDF and print that.".to_owned(),
        )),
        // PostScript is a programming language, so a document may never end.
        Outcome::TimedOut => Err(Error::Limit(format!(
            "The PostScript ran for over {} s. Save the document as PDF and print that.",
            TIMEOUT.as_secs()
        ))),
    }
}
