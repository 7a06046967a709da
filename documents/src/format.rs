//! Tells which reader a document needs, and refuses what none of them should be given.

use crate::glimpse::{glimpse, root_element};
use crate::office::Office;
use crate::{Document, Error, Kind, Request, foreign};

const OPTION: &str = "TextFormat";
/// Elements that HTML is known to begin with, when it doesn't say what it is.
const OPENING_ELEMENTS: [&str; 17] = [
    "b",
    "blockquote",
    "center",
    "div",
    "font",
    "h1",
    "h2",
    "h3",
    "main",
    "ol",
    "p",
    "pre",
    "section",
    "style",
    "table",
    "title",
    "ul",
];
/// Mail programs write these. Someone who types a memo with From and To doesn't.
const MACHINE_HEADERS: [&str; 5] =
    ["message-id:", "mime-version:", "received:", "return-path:", "content-type:"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    Plain,
    Markdown,
    /// XHTML too.
    Html,
    Mail,
    /// With any separator.
    Csv,
    Office(Office),
    Pdf,
    Svg,
    Picture,
    Raster,
}

impl Format {
    /// A family that takes a format of its own, such as BRF, looks for it before it asks this.
    pub fn of(document: &mut Document, request: &impl Request) -> Result<Self, Error> {
        let asked = asked_for(request)?;
        match document.kind() {
            Kind::Pdf => return Ok(Self::Pdf),
            Kind::Picture => return Ok(Self::Picture),
            Kind::Raster => return Ok(Self::Raster),
            Kind::Svg if asked != Some(Self::Plain) && !is_markdown(document) => {
                return Ok(Self::Svg);
            }
            Kind::Svg | Kind::Text => {}
        }
        if let Some(office) = Office::of_archive(document)? {
            return Ok(Self::Office(office));
        }
        foreign::refuse_binary(document)?;
        if asked == Some(Self::Plain) {
            return Ok(Self::Plain);
        }
        // A queue may call all text Markdown, and still be sent files that say what they are.
        Ok(match of_text(document)? {
            certain @ (Self::Office(_) | Self::Mail) => certain,
            guess => asked.unwrap_or(guess),
        })
    }

    /// Whether [`crate::prose::read`] is the only way to read it.
    pub fn is_marked_up(self) -> bool {
        matches!(self, Self::Markdown | Self::Html | Self::Mail | Self::Csv | Self::Office(_))
    }
}

fn asked_for(request: &impl Request) -> Result<Option<Format>, Error> {
    let value = request.option(OPTION).unwrap_or("Auto");
    Ok(Some(match value.to_ascii_lowercase().as_str() {
        "auto" => return Ok(None),
        "plain" => Format::Plain,
        "markdown" => Format::Markdown,
        "html" => Format::Html,
        "csv" | "tsv" => Format::Csv,
        _ => return Err(Error::option(OPTION, value, "one of Auto, Plain, Markdown, HTML, CSV")),
    }))
}

fn is_markdown(document: &Document) -> bool {
    document.is_labelled(&["md", "markdown"], &["text/markdown"])
}

fn of_text(document: &Document) -> Result<Format, Error> {
    let head = glimpse(document.head());
    Ok(if head.trim_start().starts_with("{\\rtf") {
        Format::Office(Office::Rtf)
    } else if is_markdown(document) {
        Format::Markdown
    } else if is_mail(&head, document.is_labelled(&["eml", "mbox"], &["message/rfc822"])) {
        Format::Mail
    } else if is_html(&head) {
        Format::Html
    } else if document.is_labelled(&["csv", "tsv"], &["text/csv", "text/tab-separated-values"]) {
        Format::Csv
    } else {
        foreign::refuse_source(document, &head)?;
        let types = ["text/html", "application/xhtml+xml"];
        let is_named_html = document.is_labelled(&["html", "htm", "xhtml"], &types);
        if is_named_html && head.contains('<') { Format::Html } else { Format::Plain }
    })
}

fn is_html(head: &str) -> bool {
    let head = head.to_ascii_lowercase();
    let is_closed = |name: &str| head.contains(&format!("</{name}>"));
    head.trim_start().starts_with("<!doctype html")
        || root_element(&head).is_some_and(|name| {
            ["html", "head", "body", "meta"].contains(&name)
                || (OPENING_ELEMENTS.contains(&name) && is_closed(name))
        })
}

fn is_mail(head: &str, is_named_so: bool) -> bool {
    let is_header = |line: &str| {
        let name = line.split_once(':').map(|(name, _)| name);
        line.starts_with([' ', '\t']) || name.is_some_and(|name| !name.contains(' '))
    };
    let mut lines =
        head.trim_start().split(['\n', '\r']).filter(|line| !line.is_empty()).peekable();
    lines.next_if(|line| line.starts_with("From "));
    let headers: Vec<String> =
        lines.take_while(|line| is_header(line)).map(str::to_ascii_lowercase).collect();
    let has = |name: &&str| headers.iter().any(|line| line.starts_with(name));
    // Relays can add more headers than the head of a file holds, so From may be out of sight.
    let is_addressed = ["from:", "to:", "subject:", "received:"].iter().any(has);
    is_addressed && (is_named_so || MACHINE_HEADERS.iter().any(has))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::request::Notes;

    fn format(name: &str, text: &str, options: &str) -> Format {
        let mut document = Document::from_reader(text.as_bytes()).unwrap().named(name);
        Format::of(&mut document, &Notes::with(options)).unwrap()
    }

    #[test]
    fn markup_is_known_without_a_name() {
        for html in ["\n<!DOCTYPE HTML>x", "<?xml version='1.0'?><html>", "<!-- a --><P>x</P>"] {
            assert_eq!(format("", html, ""), Format::Html, "{html}");
            assert_eq!(format("a.html", html, "TextFormat=plain"), Format::Plain);
        }
        assert_eq!(format("", "From: a@b\r\nMessage-ID: <1>\r\n\r\nHi", ""), Format::Mail);
        assert_eq!(format("", "{\\rtf1 x}", ""), Format::Office(Office::Rtf));
    }

    #[test]
    fn a_name_settles_what_bytes_cannot() {
        assert_eq!(format("A.CSV", "a,b", ""), Format::Csv);
        assert_eq!(format("a.md", "<h1>x</h1>\n\n*y*", ""), Format::Markdown);
        assert_eq!(format("a.htm", "x<br>y", ""), Format::Html);
        assert_eq!(format("", "<svg/>", "TextFormat=Markdown"), Format::Svg);
        assert_eq!(format("a.svg", "<svg/>", "TextFormat=Plain"), Format::Plain);
    }

    #[test]
    fn text_that_only_looks_like_markup_is_plain() {
        for text in ["From: Ada\nTo: Bo\nDate: Monday\n\nHi", "<b> is for bold", "a,b\n1,2"] {
            assert_eq!(format("", text, ""), Format::Plain, "{text}");
        }
    }
}
