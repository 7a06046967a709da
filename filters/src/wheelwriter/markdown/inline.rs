//! Collects a block's words with their emphasis.

use platen_documents::text::Cell;
use platen_protocol::units::PlatenSteps;

use crate::wheelwriter::line::Token;
use crate::wheelwriter::{Setup, Style};

const TAB_WIDTH: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Bold,
    Underline,
    Capitals,
    /// With hyphens.
    StruckOut,
    Raised,
    Lowered,
}

impl Effect {
    pub fn of_html(element: &str) -> Option<Self> {
        match element {
            "b" | "strong" => Some(Self::Bold),
            "i" | "em" | "u" | "ins" => Some(Self::Underline),
            "s" | "del" => Some(Self::StruckOut),
            "sup" => Some(Self::Raised),
            "sub" => Some(Self::Lowered),
            _ => None,
        }
    }
}

#[derive(Default)]
pub struct Inline {
    tokens: Vec<Token>,
    /// How often each effect has begun and not ended.
    depths: [u32; 6],
}

impl Inline {
    pub fn switch(&mut self, effect: Effect, is_on: bool) {
        let depth = &mut self.depths[effect as usize];
        *depth = if is_on { *depth + 1 } else { depth.saturating_sub(1) };
    }

    /// An HTML tag that was left open ends with its block.
    pub fn end_effects(&mut self) {
        self.depths = Default::default();
    }

    fn has(&self, effect: Effect) -> bool {
        self.depths[effect as usize] > 0
    }

    pub fn push(&mut self, setup: &Setup, text: &str) {
        let style = Style { bold: self.has(Effect::Bold), underline: self.has(Effect::Underline) };
        let over = self.has(Effect::StruckOut).then_some('-');
        let half_lines = i32::from(self.has(Effect::Raised)) - i32::from(self.has(Effect::Lowered));
        let rise = PlatenSteps(setup.font.script_shift().0 * half_lines);
        let text = if self.has(Effect::Capitals) { text.to_uppercase() } else { text.to_owned() };
        for character in text.chars() {
            let (character, count) = match character {
                '\t' => (' ', TAB_WIDTH - self.tokens.len() % TAB_WIDTH),
                _ => (character, 1),
            };
            let token = Token { rise, ..Token::new(setup, Cell { character, over, style }) };
            self.tokens.extend(std::iter::repeat_n(token, count));
        }
    }

    pub fn ends_with(&self, text: &str) -> bool {
        let last = self.tokens.iter().rev().take(text.chars().count());
        last.map(|token| token.cell.character).eq(text.chars().rev())
    }

    pub fn take(&mut self) -> Vec<Token> {
        std::mem::take(&mut self.tokens)
    }
}
