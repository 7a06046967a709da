//! Open Plot files, which are checked and passed through as they are.

use platen_documents::Document;
use platen_protocol::plotter::job::{Item, ItemError};
use platen_protocol::plotter::{Area, LINE_BYTES, Line, Version};

use super::limit::{MOST_LINES, too_many_lines};
use crate::{Error, Job};

const MIME_TYPE: &str = "application/vnd.open-plot";
/// The spec prints its example this way, though its numbers are binary.
const SPELLED_START: &[u8] = b"star00100000";

pub fn is_oplot(document: &Document) -> bool {
    let head = document.head();
    document.is_labelled(&["oplot"], &[MIME_TYPE])
        || head.starts_with(b"star\0\0")
        || head.starts_with(b"home\0\0")
        || head.starts_with(SPELLED_START)
}

/// Each start line after the first begins a new sheet.
pub fn pass(document: &mut Document, area: Area, job: &mut Job) -> Result<(), Error> {
    let bytes = document.bytes()?;
    if bytes.len() / LINE_BYTES > MOST_LINES {
        return Err(too_many_lines());
    }
    let mut sheets = vec![Vec::new()];
    for (number, line) in (1..).zip(bytes.chunks(LINE_BYTES)) {
        let refusal =
            |why: String| Error::Document(format!("Line {number} of the Open Plot file {why}."));
        match (is_start(line, area).map_err(refusal)?, sheets.last_mut()) {
            (false, Some(sheet)) => sheet.extend(line),
            _ => sheets.push(Vec::new()),
        }
    }
    let mut sheets = (1..).zip(sheets.iter().filter(|sheet| !sheet.is_empty()));
    sheets.try_for_each(|(number, sheet)| job.add_page(number, sheet))
}

/// An error completes "Line 3 ...".
fn is_start(bytes: &[u8], area: Area) -> Result<bool, String> {
    const AGAIN: &str = "Write the file again";
    if bytes == SPELLED_START {
        return Ok(true);
    }
    let line = bytes.try_into().map_err(|_| format!("{}. {AGAIN}", ItemError::Partial))?;
    match Line::decode(line).map_err(|why| format!("{why}. {AGAIN}"))? {
        Line::Start(Version([0, 1, _])) => Ok(true),
        Line::Start(version) => {
            Err(format!("is for version {version}. {AGAIN}, for {}", Version::SPEC))
        }
        _ => Item::decode(bytes, area).map(|_| false).map_err(|why| {
            format!("{why}. Its positions must be millimetres from home, whatever the dialect")
        }),
    }
}
