//! Keeps what pandoc would lose of an EPUB: note marks, the title page, and emphasis in styles.

use super::archive::{Archive, has_extension};

/// Returns the book's style sheets as an element, to go before pandoc's HTML.
pub fn prepare(archive: &mut Archive) -> String {
    let mut styles = String::new();
    for (name, bytes) in &mut archive.files {
        let Ok(text) = str::from_utf8(bytes) else { continue };
        if has_extension(name, "css") {
            styles.push_str(&text.replace('<', " "));
        } else if has_extension(name, "opf") {
            // Pandoc drops the parts that are out of the reading order, which notes often are.
            *bytes = text.replace(" linear=\"no\"", "").into_bytes();
        } else if ["xhtml", "html", "htm"].iter().any(|extension| has_extension(name, extension)) {
            // Pandoc drops what has these types, and passes other attributes on.
            let text = text.replace(" epub:type=", " data-type=");
            // It keeps the id of a div, which a note is linked by, but not that of an aside.
            *bytes = text.replace("<aside", "<div").replace("</aside", "</div").into_bytes();
        }
    }
    format!("<style>{styles}</style>")
}
