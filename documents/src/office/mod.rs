//! Word processors' files and books, which pandoc turns into HTML.

mod archive;
mod docx_styles;
mod epub;
mod numbering;
mod odt;
mod odt_styles;
mod omissions;
mod pandoc;
mod rtf;

use crate::html::{self, Dialect};
use crate::prose::model::Block;
use crate::{Document, Error, Request, foreign};
use archive::Archive;

const MOST_RTF_MIB: u64 = 64;
/// Pandoc takes a title, an author and the like out of a DOCX's text, and this puts them back.
const WITH_TITLE: &str = "$if(title)$<h1>$title$</h1>$endif$$if(subtitle)$<p>$subtitle$</p>$endif$$for(author)$<p>$author$</p>$endfor$$if(date)$<p>$date$</p>$endif$$if(abstract)$<div>$abstract$</div>$endif$$body$";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Office {
    Docx,
    Odt,
    Epub,
    Rtf,
}

impl Office {
    /// `None` unless the document is a ZIP archive. One of another kind is refused by name.
    pub(crate) fn of_archive(document: &mut Document) -> Result<Option<Self>, Error> {
        if !document.head().starts_with(b"PK\x03\x04") {
            return Ok(None);
        }
        let (names, kind) = archive::glance(document)?;
        let has = |prefix: &str| names.iter().any(|name| name.starts_with(prefix));
        Err(match kind.as_str() {
            _ if kind.contains("opendocument.text") => return Ok(Some(Self::Odt)),
            _ if has("word/document") => return Ok(Some(Self::Docx)),
            _ if has("META-INF/rights.xml") || has("META-INF/sinf.xml") => foreign::LOCKED_BOOK,
            _ if kind.contains("epub") || has("META-INF/container.xml") => {
                return Ok(Some(Self::Epub));
            }
            _ if kind.contains("spreadsheet") || has("xl/") => foreign::SPREADSHEET,
            _ if kind.contains("presentation") || has("ppt/") => foreign::SLIDES,
            _ if kind.contains("opendocument") || has("visio/") => foreign::DRAWING,
            _ if has("FixedDoc") => foreign::XPS,
            _ if has("Index/Document.iwa") => foreign::APPLE,
            _ => foreign::ARCHIVE,
        }
        .into())
    }
}

pub(crate) fn read(
    kind: Office,
    document: &mut Document,
    request: &mut impl Request,
) -> Result<Vec<Block>, Error> {
    let mut unpack = || {
        let archive = Archive::unpack(document)?;
        if numbering::has_numbered_headings(&archive) {
            request.warn(numbering::WARNING);
        }
        Ok::<_, Error>(archive)
    };
    // Beside the page is text that must be in it, or else be reported.
    let (page, expected) = match kind {
        Office::Docx => {
            let mut archive = unpack()?;
            let expected = omissions::text_of_docx(&archive)?;
            docx_styles::prepare(&mut archive)?;
            (pandoc::to_html("docx", archive.pack()?, Some(WITH_TITLE))?, expected)
        }
        Office::Odt => {
            let mut archive = unpack()?;
            let expected = omissions::text_of_odt(&archive)?;
            let stand_ins = odt::prepare(&mut archive)?;
            (stand_ins.restore(&pandoc::to_html("odt", archive.pack()?, None)?), expected)
        }
        Office::Epub => {
            let mut archive = unpack()?;
            let styles = epub::prepare(&mut archive);
            (styles + &pandoc::to_html("epub", archive.pack()?, None)?, String::new())
        }
        Office::Rtf => {
            document.check_size("RTF", MOST_RTF_MIB, "Save it as DOCX or ODT")?;
            let (file, expected) = rtf::prepare(&document.bytes()?)?;
            (pandoc::to_html("rtf", file, None)?, expected)
        }
    };
    let blocks = html::parse(&page, Dialect::Page)?;
    omissions::warning(&expected, &blocks).into_iter().for_each(|warning| request.warn(warning));
    Ok(blocks)
}
