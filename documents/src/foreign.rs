//! Formats that Platen knows and doesn't read. Printing their source would waste paper and hours.

use crate::glimpse::root_element;
use crate::{Document, Error};

pub const SPREADSHEET: Foreign = Foreign("a spreadsheet", "Save it as CSV or PDF");
pub const SLIDES: Foreign = Foreign("a set of slides", AS_PDF);
pub const DRAWING: Foreign = Foreign("an office drawing", AS_SVG);
pub const XPS: Foreign = Foreign("an XPS document", AS_PDF);
pub const APPLE: Foreign = Foreign("a Pages, Numbers or Keynote document", AS_PDF);
pub const ARCHIVE: Foreign = Foreign("an archive", "Unpack it, and print the files in it");
pub const LOCKED_BOOK: Foreign = Foreign("a book with copy protection", "Print it from its reader");

const AS_PDF: &str = "Export it as PDF";
const AS_SVG: &str = "Export it as SVG or PDF";
const AS_DOCX: &str = "Save it as DOCX, ODT or PDF";
const AS_PNG: &str = "Save it as PNG or JPEG";
const NOT_RAW: &str = "Have its program make a PDF instead";
const TO_EMBOSSER: &str = "Send it to a braille queue";
/// What the start of each kind of file has, and at which offset.
const SIGNATURES: [(usize, &[u8], Foreign); 23] = [
    (
        0,
        b"\xd0\xcf\x11\xe0",
        Foreign(
            "an older or a locked Microsoft Office file",
            "Save it with no password, as DOCX, CSV or PDF",
        ),
    ),
    (0, b"\xffWPC", Foreign("a WordPerfect document", AS_DOCX)),
    (0, b"AT&TFORM", Foreign("a DjVu document", AS_PDF)),
    (60, b"BOOKMOBI", Foreign("a Kindle book", "Convert it to EPUB")),
    (0, b"\xf7\x02", Foreign("a DVI file", "Convert it to PDF with dvipdfmx")),
    (4, b"ftypheic", Foreign("a HEIC picture", AS_PNG)),
    (4, b"ftypmif1", Foreign("a HEIF picture", AS_PNG)),
    (4, b"ftypavif", Foreign("an AVIF picture", AS_PNG)),
    (4, b"ftyp", Foreign("a video or a sound recording", "Print a picture or a document")),
    (4, b"jP  \r\n", Foreign("a JPEG 2000 picture", AS_PNG)),
    (4, b"JXL \r\n", Foreign("a JPEG XL picture", AS_PNG)),
    (0, b"8BPS\0", Foreign("a Photoshop picture", AS_PNG)),
    (0, b"gimp xcf ", Foreign("a GIMP picture", AS_PNG)),
    (40, b" EMF\0", Foreign("a Windows metafile", AS_SVG)),
    (0, b"\xd7\xcd\xc6\x9a", Foreign("a Windows metafile", AS_SVG)),
    (0, b"AutoCAD Binary DXF", Foreign("a DXF drawing", AS_SVG)),
    (0, b"7z\xbc\xaf", ARCHIVE),
    (0, b"Rar!\x1a", ARCHIVE),
    (0, b"\xfd7zXZ", ARCHIVE),
    (0, b"\x28\xb5\x2f\xfd", ARCHIVE),
    (4, b"1AY&SY", ARCHIVE),
    (257, b"ustar\0", ARCHIVE),
    (257, b"ustar  \0", ARCHIVE),
];

/// What a file is, and the way forward.
#[derive(Clone, Copy, Debug)]
pub struct Foreign(&'static str, &'static str);

impl From<Foreign> for Error {
    fn from(Foreign(what, remedy): Foreign) -> Self {
        Self::Document(format!("This file is {what}, which Platen doesn't read. {remedy}."))
    }
}

pub fn refuse_binary(document: &Document) -> Result<(), Error> {
    let head = document.head();
    let is_text = !head.contains(&0) && str::from_utf8(head).is_ok();
    let has = |at: usize, mark: &[u8]| head.get(at..).is_some_and(|rest| rest.starts_with(mark));
    match SIGNATURES.iter().find(|(at, mark, _)| !is_text && has(*at, mark)) {
        Some((_, _, foreign)) => Err((*foreign).into()),
        None if !is_text && has(0, b"AC10") => Err(Foreign("a DWG drawing", AS_SVG).into()),
        None => Ok(()),
    }
}

/// `head` is the start of the document, decoded.
pub fn refuse_source(document: &Document, head: &str) -> Result<(), Error> {
    match source(document, head.trim_start()) {
        Some(Foreign(what, remedy)) => Err(Error::Document(format!(
            "This file is {what}, which this device can't print. {remedy}, or use -o TextFormat=Plain to print its source."
        ))),
        None => Ok(()),
    }
}

fn source(document: &Document, head: &str) -> Option<Foreign> {
    let lines: Vec<&str> =
        head.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty()).collect();
    let begins = |prefix: &str| lines.iter().any(|line| line.starts_with(prefix));
    Some(if let Some(foreign) = root_element(head).and_then(|root| xml(root, head)) {
        foreign
    } else if head.starts_with("\x1b%-12345X") || head.starts_with("@PJL") || is_pcl(head) {
        Foreign("PCL, for a laser printer", NOT_RAW)
    } else if is_hpgl(head) {
        Foreign("HPGL, for a pen plotter", "Send it to a plotter's queue")
    } else if head.starts_with("\x1b@") {
        Foreign("ESC/P or ESC/POS, for a dot matrix or receipt printer", NOT_RAW)
    } else if is_zpl(head) {
        Foreign("ZPL, for a Zebra printer", NOT_RAW)
    } else if lines.iter().take(8).any(|line| *line == "N") && is_epl(&lines) {
        Foreign("EPL, for a Zebra printer", NOT_RAW)
    } else if begins("SIZE ") && lines.contains(&"CLS") {
        Foreign("TSPL, for a TSC printer", NOT_RAW)
    } else if head.starts_with("! 0 200 200 ") {
        Foreign("CPCL, for a mobile printer", NOT_RAW)
    } else if begins("%FS") && begins("%MO") {
        Foreign("a Gerber file", AS_SVG)
    } else if is_g_code(&lines) {
        Foreign("G-code, for a machine tool", "Print the drawing that it was made from, as SVG")
    } else if lines.windows(3).take(8).any(|three| three == ["0", "SECTION", "2"]) {
        Foreign("a DXF drawing", AS_SVG)
    } else if head.starts_with("ISO-10303-21;") || (head.starts_with("solid") && begins("facet ")) {
        Foreign("a 3D model", "Export a view of it as SVG or PDF")
    } else if head.starts_with("ID;P") || lines.starts_with(&["TABLE", "0,1"]) {
        SPREADSHEET
    } else if head.starts_with("BEGIN:VCALENDAR") || head.starts_with("BEGIN:VCARD") {
        Foreign("a calendar or an address card", "Print it from its program")
    } else if head.starts_with('{') && head.contains("\"cell_type\":") {
        Foreign("a Jupyter notebook", "Export it as HTML or Markdown")
    } else if document.is_labelled(&["brf"], &["application/vnd.cups-brf"]) {
        Foreign("braille in BRF", TO_EMBOSSER)
    } else {
        return None;
    })
}

fn xml(root: &str, head: &str) -> Option<Foreign> {
    let is_flat_office =
        |kind: &str| root == "document" && head.contains(&format!("opendocument.{kind}"));
    Some(match root {
        "pef" => Foreign("braille in PEF", TO_EMBOSSER),
        "Workbook" => SPREADSHEET,
        _ if is_flat_office("spreadsheet") => SPREADSHEET,
        _ if is_flat_office("presentation") => SLIDES,
        _ if is_flat_office("graphics") => DRAWING,
        _ if is_flat_office("text") => Foreign("a flat OpenDocument text", AS_DOCX),
        "wordDocument" | "abiword" => Foreign("a word processor's XML", AS_DOCX),
        "package" if head.contains("mso-application") => Foreign("a word processor's XML", AS_DOCX),
        "FictionBook" => Foreign("a FictionBook", "Convert it to EPUB"),
        "Glabels-document" | "DieCutLabel" | "DesktopLabel" => {
            Foreign("a label program's design", AS_PDF)
        }
        "mxfile" => Foreign("a draw.io diagram", AS_SVG),
        _ => return None,
    })
}

/// Its commands are an escape, a sign, a small letter and a number, as in `ESC &l0O`.
fn is_pcl(head: &str) -> bool {
    let is_command = |rest: &&str| {
        matches!(rest.as_bytes(), [b'&' | b'*' | b'(', b'a'..=b'z', b'0'..=b'9' | b'-' | b'+', ..])
    };
    let commands = head.split('\x1b').skip(1).filter(is_command).count();
    commands >= if head.starts_with('\x1b') { 1 } else { 3 }
}

/// Whether the text is a row of two-letter commands with numbers, some of which move a pen.
pub fn is_hpgl(head: &str) -> bool {
    // Device controls such as `ESC .Y` may come first.
    let commands = head.split([';', '\n', '\r', ':']).map(str::trim);
    let commands: Vec<&str> = commands
        .filter(|command| !command.is_empty() && !command.starts_with('\x1b'))
        .take(12)
        .collect();
    let is_command = |command: &&str| {
        let is_argument =
            |c: char| c.is_ascii_uppercase() || c.is_ascii_digit() || " ,.+-".contains(c);
        let has_text = ["LB", "CO", "DT", "BP", "PE"].iter().any(|name| command.starts_with(name));
        let is_named = command.bytes().take(2).filter(u8::is_ascii_uppercase).count() == 2;
        has_text || (is_named && command.chars().all(is_argument))
    };
    let moves = |name: &str| {
        head.match_indices(name).any(|(at, _)| {
            head[at + 2..]
                .trim_start()
                .starts_with(|c: char| c.is_ascii_digit() || ";-".contains(c))
        })
    };
    let kinds =
        ["IN", "SP", "PU", "PD", "PA", "PR", "CI", "LB"].into_iter().filter(|name| moves(name));
    head.contains(';') && commands.iter().all(is_command) && kinds.count() >= 2
}

fn is_zpl(head: &str) -> bool {
    let head = head.trim_start_matches(|c: char| c.is_control() || "${".contains(c));
    let head = head.to_ascii_uppercase();
    head.starts_with("~DG")
        || (["^", "~", "CT~"].iter().any(|lead| head.starts_with(lead)) && head.contains("^XA"))
}

/// A field such as `A50,0,0,1,1,1,N,"text"`.
fn is_epl(lines: &[&str]) -> bool {
    lines.iter().any(|line| {
        matches!(line.as_bytes(), [b'A' | b'B', b'0'..=b'9', ..]) && line.matches(',').count() >= 7
    })
}

/// Nearly every line is words such as `G1 X90`, and some of them are moves.
fn is_g_code(lines: &[&str]) -> bool {
    let code = lines.iter().filter_map(|line| line.split([';', '(']).next()).map(str::trim);
    let code: Vec<&str> = code.filter(|line| !line.is_empty() && *line != "%").collect();
    let is_words = |line: &&&str| {
        line.split_whitespace().all(|word| {
            matches!(word.as_bytes(), [b'A'..=b'Z', b'0'..=b'9' | b'-' | b'+' | b'.', ..])
        })
    };
    let is_move = |line: &&str| {
        line.contains(['X', 'Y']) && ["G0", "G1", "G2", "G3"].iter().any(|word| line.contains(word))
    };
    let is_from_a_slicer = lines.iter().take(3).any(|line| {
        line.starts_with(";FLAVOR:")
            || (line.starts_with("; generated by") && line.contains("Slicer"))
    });
    is_from_a_slicer
        || (code.iter().any(is_move) && code.iter().filter(is_words).count() * 5 >= code.len() * 4)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(bytes: &[u8]) -> Option<String> {
        let document = Document::from_reader(bytes).unwrap();
        let head = String::from_utf8_lossy(bytes);
        let outcome = refuse_binary(&document).and_then(|()| refuse_source(&document, &head));
        outcome.err().map(|error| error.to_string())
    }

    #[test]
    fn each_is_refused_by_its_name() {
        for (name, bytes) in [
            ("ZPL", &b"^XA\n^FO50,50^FDHello^FS\n^XZ"[..]),
            ("ZPL", b"\x10CT~~CD,~CC^~CT~\r\n^XA~TA000^XZ"),
            ("EPL", b"\nN\nq609\nA50,0,0,1,1,1,N,\"Hi\"\nP1\n"),
            ("TSPL", b"SIZE 4,3\nGAP 0,0\nCLS\nPRINT 1\n"),
            ("PCL", b"\x1bE\x1b&l0O\x1b(s0p12HHello\x0c"),
            ("PCL", b"\x1b%-12345X@PJL\r\n"),
            ("ESC/P", b"\x1b@\x1ba\x01Total"),
            ("HPGL", b"\x1b.Y\nIN;SP1;PU400,400;PD3600,400;"),
            ("G-code", b"%\n(a square)\nG21 ; mm\nN10 G00X1Y1\nG1 X9.5 Y-1 F300\nM2\n"),
            ("DXF", b"999\nmade by hand\n  0\r\nSECTION\r\n  2\r\nENTITIES\r\n"),
            ("spreadsheet", b"<?xml version='1.0'?><Workbook>"),
            ("Microsoft Office", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0"),
            ("HEIC", b"\0\0\0\x18ftypheic"),
        ] {
            let message = refusal(bytes).unwrap_or_default();
            assert!(message.contains(name), "{name}: {message}");
        }
    }

    #[test]
    fn text_that_resembles_them_is_not() {
        for text in [
            "G1 is the first seat.\nG2 has X-ray film.",
            "A1\nB2\nG1\nX9",
            "IN CASE OF FIRE; USE STAIRS",
            "PA 19104\nIN 46201",
            "Start a label with ^XA.",
            "The ftyp box",
            "AC100 adapter",
            "\x1bEunderlined\x1bR \x1bObold\x1b&and plain",
            "SIZE 9\nboots",
        ] {
            assert_eq!(refusal(text.as_bytes()), None, "{text}");
        }
    }
}
