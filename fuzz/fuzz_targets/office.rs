#![no_main]

//! What Platen does to RTF and to an office file's XML. `fuzz/run` hides pandoc, which comes next.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

fn odt(content: &[u8]) -> zip::result::ZipResult<Vec<u8>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let kind = b"application/vnd.oasis.opendocument.text";
    for (name, bytes) in [("mimetype", &kind[..]), ("content.xml", content)] {
        zip.start_file(
            name,
            SimpleFileOptions::default().compression_method(CompressionMethod::Stored),
        )?;
        zip.write_all(bytes)?;
    }
    Ok(zip.finish()?.into_inner())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let packed = bytes.starts_with(b"<").then(|| odt(bytes).expect("memory takes any write"));
    let bytes = packed.as_deref().unwrap_or(bytes);
    platen_fuzz::convert("wheelwriter", platen_filters::wheelwriter::filter, "a", bytes);
});
