//! The options that say how a PDF is typed.

use crate::Error;
use crate::options::Options;

/// What the job's options ask of the layout.
#[derive(Clone, Copy, Debug)]
pub struct Choices {
    pub keeps_layout: bool,
    /// Whether spacing and margins may give way to keep a page on one sheet.
    pub reflows: bool,
    pub justifies: bool,
    /// Whether the job set a margin, which then holds even where the page's own is smaller.
    pub has_margins: bool,
    pub figures: Typing,
}

impl Choices {
    pub fn from_options(options: &Options) -> Result<Self, Error> {
        let margins = ["page-left", "page-right", "page-top", "page-bottom"];
        Ok(Self {
            keeps_layout: options.choice("PdfLayout")? == "Page",
            reflows: options.choice("PdfOverflow")? == "Reflow",
            justifies: options.flag("Justify")?,
            has_margins: margins.iter().any(|name| options.given(name).is_some()),
            figures: Typing::from_options(options)?,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Typing {
    Auto,
    Always,
    Never,
}

impl Typing {
    pub fn from_options(options: &Options) -> Result<Self, Error> {
        Ok(match options.choice("PdfFigures")? {
            "Always" => Self::Always,
            "Never" => Self::Never,
            _ => Self::Auto,
        })
    }
}
