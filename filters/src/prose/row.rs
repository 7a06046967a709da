//! What a family gives the layout, and what it gets back.

use platen_documents::prose::{Align, Picture, Script, Style};
use platen_documents::text::{Letter, Spelling};

use crate::wrap::{self, Token};

/// A family's letters. All widths are in one unit of its own choosing.
pub trait Face {
    const SPELLING: Spelling = Spelling::Simple;

    fn width(&mut self, letter: Letter) -> i32;

    /// Changes the widths that depend on a letter's neighbours.
    fn kern(&self, _tokens: &mut [Token]) {}

    /// The width of an ordinary letter, in which indents and gutters are counted.
    fn advance(&self) -> i32;

    fn heading(&self, level: u8) -> Look;

    /// Whether the family would show the picture itself, and not its description.
    fn shows(&mut self, _picture: &Picture) -> bool {
        false
    }
}

/// How a block stands out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Look {
    /// Its bold, italic and underline are added to the text's own.
    pub style: Style,
    pub is_in_capitals: bool,
    pub align: Align,
    /// Of its letters, against the ordinary size.
    pub scale: f64,
}

impl Look {
    pub const PLAIN: Self = Self {
        style: Style {
            is_bold: false,
            is_italic: false,
            is_underlined: false,
            is_struck_out: false,
            script: Script::Normal,
        },
        is_in_capitals: false,
        align: Align::Left,
        scale: 1.0,
    };
    pub const BOLD: Self =
        Self { style: Style { is_bold: true, ..Self::PLAIN.style }, ..Self::PLAIN };
}

/// One step down the page.
#[derive(Clone, Debug, PartialEq)]
pub enum Row {
    /// Its pieces share a baseline. Their widths have `scale` in them already.
    Line {
        pieces: Vec<Piece>,
        scale: f64,
    },
    /// Space between blocks, which a family drops at the top of a sheet.
    Gap,
    /// Asks for a new sheet, unless this one has room for so many lines after the next.
    Keep {
        lines: i32,
    },
    /// A thin one, under a table's headings, takes half a line where the family can do that.
    Rule {
        left: i32,
        right: i32,
        is_thin: bool,
    },
    Picture(Picture),
    PageBreak,
}

/// Tokens, and the stretch of the line that they are aligned in.
#[derive(Clone, Debug, PartialEq)]
pub struct Piece {
    pub tokens: Vec<Token>,
    pub left: i32,
    pub right: i32,
    pub align: Align,
    /// Whether it is running text that goes on below, and so may be justified.
    pub may_stretch: bool,
}

impl Piece {
    pub fn new(tokens: &[Token], left: i32, right: i32, align: Align) -> Self {
        Self { tokens: tokens.to_vec(), left, right, align, may_stretch: false }
    }

    /// Where its first token goes.
    pub fn start(&self) -> i32 {
        let slack = (self.right - self.left).saturating_sub(wrap::width(&self.tokens)).max(0);
        self.left
            + match self.align {
                Align::Left => 0,
                Align::Centre => slack / 2,
                Align::Right => slack,
            }
    }
}
