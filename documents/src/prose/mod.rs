//! Any document that has running text, as one sequence of blocks.

pub(crate) mod model;

pub use model::{
    Block, Cell, Container, Formula, Inline, Marker, Paragraph, Picture, Run, Table, Text,
    characters,
};

pub use crate::style::{Align, Script, Style};
use crate::{Document, Error, Format, Request, csv, html, mail, markdown, office, pdf, text};

/// Calls `visit` with each block in turn. Plain text and PDF are read as they are visited, so their
/// length costs no memory. The other formats are parsed whole, within limits of their own.
pub fn read<R: Request>(
    document: &mut Document,
    request: &mut R,
    mut visit: impl FnMut(Block, &mut R) -> Result<(), Error>,
) -> Result<(), Error> {
    let blocks = match Format::of(document, request)? {
        Format::Plain => return text::prose::read(document, request, visit),
        Format::Pdf => return pdf::prose::read(document, request, visit),
        Format::Markdown => markdown::read(document, request)?,
        Format::Html => html::read(document, request)?,
        Format::Mail => mail::read(document, request)?,
        Format::Csv => csv::read(document, request)?,
        Format::Office(kind) => office::read(kind, document, request)?,
        Format::Svg | Format::Picture | Format::Raster => {
            return Err(Error::Document(
                "A picture has no running text. Send text or a PDF.".into(),
            ));
        }
    };
    blocks.into_iter().try_for_each(|block| visit(block, request))
}
