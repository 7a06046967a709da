//! What the fuzz targets share.

use std::error::Error;
use std::sync::OnceLock;

use platen_filters::Filter;
use platen_filters::options::Options;
use platen_filters::ppd::Ppd;
use platen_filters::read::{Document, Kind};
use platen_protocol::device_id::DeviceId;
use platen_protocol::label::model::Paging;
use platen_protocol::stream::{Header, Page, Reader};
use platen_protocol::{braille, label, plotter, wheelwriter};

/// Converts a document, and panics if the result is one that the backend would refuse.
pub fn convert(family: &str, filter: Filter, name: &str, bytes: &[u8]) {
    // Fuzzed PostScript would be a program for Ghostscript to run.
    if bytes.starts_with(b"%!") || bytes.starts_with(b"\x04%!") || bytes.starts_with(b"\x1f\x8b") {
        return;
    }
    // A target has one family, and reading its PPD takes longer than most conversions.
    static PPD: OnceLock<Ppd> = OnceLock::new();
    let device = DeviceId::default();
    let ppd = PPD.get_or_init(|| Ppd::for_device(family, &device).expect("the family has a PPD"));
    let options = Options::new(ppd.clone(), [("copies", "1")]);
    let mut document = Document::from_reader(bytes).expect("a temporary file").named(name);
    // Libraries parse the other formats, but for a TIFF's pages, and are fuzzed where they are made.
    if !matches!(document.kind(), Kind::Text | Kind::Raster | Kind::Svg)
        && !bytes.starts_with(b"II")
    {
        return;
    }
    if let Ok(converted) = platen_filters::convert(filter, &mut document, &options, &device) {
        let mut stream = Vec::new();
        converted.write_to(&mut stream).expect("memory takes any write");
        check_stream(&stream).expect("the backend takes what the filter makes");
    }
}

/// Checks a job stream as the backend does.
pub fn check_stream(bytes: &[u8]) -> Result<(), Box<dyn Error>> {
    let mut reader = Reader::start(bytes)?;
    while let Some(page) = reader.next_page()? {
        check_page(reader.header(), &page)?;
    }
    Ok(())
}

fn check_page(header: &Header, Page { data, .. }: &Page) -> Result<(), Box<dyn Error>> {
    match header.family.as_str() {
        wheelwriter::FAMILY => {
            drop(wheelwriter::job::decode_page(data, &wheelwriter::job::Settings::read(header)?)?)
        }
        braille::FAMILY => {
            drop(braille::job::decode_page(data, &braille::job::Settings::read(header)?)?)
        }
        plotter::FAMILY => {
            drop(plotter::job::decode_page(data, plotter::job::Settings::read(header)?.area)?)
        }
        label::FAMILY => {
            let settings = label::job::Settings::read(header)?;
            label::job::Label::new(data, &settings.head, Paging::Frames, &settings.values)?;
        }
        _ => return Err("an unknown family".into()),
    }
    Ok(())
}
