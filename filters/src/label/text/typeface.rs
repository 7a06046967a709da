//! Measures letters, chooses their fonts, and writes them as SVG text, which gets them shaped.

use std::collections::HashMap;

use platen_documents::fonts::{self, Face, Wanted};
use platen_documents::prose::{Script, Style};
use platen_documents::text::{Letter, Spelling, is_no_break_space};
use unicode_bidi::{
    BidiClass, BidiInfo, Direction, Level, ParagraphBidiInfo, bidi_class, get_base_direction,
};

use crate::prose::{self, Look};
use crate::wrap::Token;

/// Widths are in thousandths of an em.
pub const EM: f64 = 1000.0;
const AVERAGE_ADVANCE: i32 = 500;
/// The size of superscripts and subscripts.
const SCRIPT_SCALE: f64 = 0.7;
const HEADING_SCALES: [f64; 3] = [1.6, 1.35, 1.15];
/// Unicode's marks that begin a right-to-left text, that force that direction, and that end either.
pub const RIGHT_TO_LEFT: char = '\u{202b}';
const ALL_RIGHT_TO_LEFT: char = '\u{202e}';
pub const END_OF_DIRECTION: char = '\u{202c}';

pub struct Typeface {
    family: String,
    /// By character, and by whether it is bold and italic.
    advances: HashMap<(char, bool, bool), f64>,
}

impl Typeface {
    pub fn new(family: &str) -> Self {
        Self { family: family.to_owned(), advances: HashMap::new() }
    }

    fn wanted(&self, style: Style) -> Wanted {
        let weight = if style.is_bold { fonts::BOLD } else { fonts::REGULAR };
        Wanted { weight, is_italic: style.is_italic, ..Wanted::family(&self.family) }
    }

    pub fn tokens(&mut self, letters: impl IntoIterator<Item = Letter>) -> Vec<Token> {
        let letters = letters.into_iter().flat_map(|letter| {
            let over = letter.over.map(|character| Letter::new(character, letter.style));
            std::iter::once(letter).chain(over)
        });
        let token = |mut letter: Letter| {
            let is_glue = is_no_break_space(letter.character);
            letter.character = if is_glue { ' ' } else { letter.character };
            Token { is_glue, ..Token::new(letter, prose::Face::width(self, letter)) }
        };
        letters.map(token).collect()
    }

    pub fn tokens_of(&mut self, text: &str, style: Style) -> Vec<Token> {
        self.tokens(Spelling::AsWritten.apply(text).chars().map(|it| Letter::new(it, style)))
    }

    /// A line's runs from left to right. The SVG library loses letters where the spans of one
    /// `text` differ in font, so each run must have an element of its own.
    pub fn runs(&self, tokens: &[Token], is_right_to_left: bool) -> Vec<Run> {
        let text: String = tokens.iter().map(|token| token.letter.character).collect();
        let base = if is_right_to_left { Level::rtl() } else { Level::ltr() };
        let levels =
            ParagraphBidiInfo::new(&text, Some(base)).reordered_levels_per_char(0..text.len());
        let mut runs: Vec<Run> = Vec::new();
        for (token, level) in tokens.iter().zip(levels) {
            let Letter { character, style, .. } = token.letter;
            if is_direction_mark(character) {
                continue;
            }
            let last = runs.last_mut().filter(|run| run.style == style && run.level == level);
            let is_attached = is_invisible(character) || bidi_class(character) == BidiClass::NSM;
            let face = match &last {
                Some(run)
                    if is_attached && (is_invisible(character) || run.face.has(character)) =>
                {
                    run.face
                }
                _ => self.face_for(character, style),
            };
            match last.filter(|run| std::ptr::eq(run.face, face)) {
                Some(run) => {
                    run.text.push(character);
                    run.width += f64::from(token.width);
                }
                None => runs.push(Run {
                    text: character.into(),
                    style,
                    face,
                    level,
                    width: token.width.into(),
                }),
            }
        }
        let order = BidiInfo::reorder_visual(&runs.iter().map(|run| run.level).collect::<Vec<_>>());
        order.into_iter().map(|index| runs[index].clone()).collect()
    }

    fn face_for(&self, character: char, style: Style) -> &'static Face {
        let wanted = self.wanted(style);
        fonts::having(character, &wanted).unwrap_or_else(|| fonts::best(&wanted))
    }
}

/// Letters of one style, font and direction.
#[derive(Clone)]
pub struct Run {
    text: String,
    style: Style,
    face: &'static Face,
    level: Level,
    /// The sum of its letters' widths, until it has been shaped.
    pub width: f64,
}

impl Run {
    /// A `text` element on the baseline `y`, in a line of type of `size`, with more `attributes`.
    pub fn markup(&self, y: f64, size: f64, attributes: &str) -> String {
        let Style { is_bold, is_italic, is_underlined, is_struck_out, script } = self.style;
        let (y, size) = match script {
            Script::Normal => (y, size),
            Script::Super => (y - 0.35 * size, size * SCRIPT_SCALE),
            Script::Sub => (y + 0.2 * size, size * SCRIPT_SCALE),
        };
        let word = |is_so: bool, word| if is_so { word } else { "normal" };
        let (weight, slant) = (word(is_bold, "bold"), word(is_italic, "italic"));
        let lines = [(is_underlined, "underline "), (is_struck_out, "line-through")];
        let lines: String = lines.iter().filter(|it| it.0).map(|it| it.1).collect();
        let family = escaped(&self.face.family.replace(['\'', '\\'], ""));
        // The mark at the end keeps a last space from being taken for the end of a line.
        let text = match self.level.is_rtl() {
            true => format!("{ALL_RIGHT_TO_LEFT}{}\u{200f}{END_OF_DIRECTION}", escaped(&self.text)),
            false => escaped(&self.text),
        };
        format!(
            r#"<text {attributes} y="{y}" font-family="'{family}'" font-size="{size}" font-weight="{weight}" font-style="{slant}" text-decoration="{lines}">{text}</text>"#
        )
    }
}

impl prose::Face for Typeface {
    const SPELLING: Spelling = Spelling::AsWritten;

    fn width(&mut self, Letter { character, style, .. }: Letter) -> i32 {
        let key = (character, style.is_bold, style.is_italic);
        let advance = self.advances.get(&key).copied().unwrap_or_else(|| {
            let face =
                (!is_invisible(character)).then(|| fonts::having(character, &self.wanted(style)));
            // A character that no font has is a box.
            let advance =
                face.map_or(0.0, |face| face.and_then(|it| it.advance(character)).unwrap_or(0.6));
            *self.advances.entry(key).or_insert(advance)
        });
        (advance * EM * if style.script == Script::Normal { 1.0 } else { SCRIPT_SCALE }).round()
            as i32
    }

    fn advance(&self) -> i32 {
        AVERAGE_ADVANCE
    }

    fn heading(&self, level: u8) -> Look {
        let scale = HEADING_SCALES.get(usize::from(level.saturating_sub(1)));
        Look { scale: scale.copied().unwrap_or(1.0), ..Look::BOLD }
    }
}

/// Joiners, direction marks and variation selectors.
fn is_invisible(character: char) -> bool {
    Spelling::Simple.of(character).is_none() || ('\u{e0020}'..='\u{e007f}').contains(&character)
}

fn is_direction_mark(character: char) -> bool {
    matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Whether its first letter is of a script that runs from the right, if it has a letter.
pub fn is_right_to_left(text: &str) -> Option<bool> {
    match get_base_direction(text) {
        Direction::Mixed => None,
        direction => Some(direction == Direction::Rtl),
    }
}

/// For XML's text and its attributes.
pub fn escaped(text: &str) -> String {
    let is_forbidden =
        |it: char| (it.is_control() && !"\t\n".contains(it)) || "\u{fffe}\u{ffff}".contains(it);
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    text.replace('"', "&quot;").replace(is_forbidden, "\u{fffd}")
}
