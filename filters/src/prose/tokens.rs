//! Turns a block's text into tokens, and says in words what paper can't do, such as link.

use platen_documents::prose::{Inline, Script, Style};
use platen_documents::text::{Letter, is_no_break_space};

use super::row::{Face, Look};
use crate::wrap::Token;

/// The lines that the writer asked for. There is always one.
pub fn lines(text: &[Inline], look: Look, face: &mut impl Face) -> Vec<Vec<Token>> {
    let line = |text: &[Inline]| {
        let mut tokens = Vec::new();
        let mut add = |text: &str, style| tokens.extend(of(text, style, look, face));
        let mut follows_a_mark = false;
        for inline in text {
            let raised = Style { script: Script::Super, ..Style::default() };
            match inline {
                Inline::Run(run) => add(&run.text, run.style),
                Inline::Formula(formula) => {
                    formula.linear.iter().for_each(|run| add(&run.text, run.style))
                }
                Inline::Link(address) => add(&format!(" ({address})"), Style::default()),
                // Notes 1 and 2 must not read as note 12.
                Inline::NoteMark(label) if follows_a_mark => add(&format!(",{label}"), raised),
                Inline::NoteMark(label) => add(label, raised),
                Inline::Picture(picture) if picture.description.is_empty() => {}
                Inline::Picture(picture) => {
                    add(&format!("[{}]", picture.description), Style::default())
                }
                Inline::Break => {}
            }
            follows_a_mark = matches!(inline, Inline::NoteMark(_));
        }
        tokens
    };
    text.split(|inline| *inline == Inline::Break).map(line).collect()
}

pub fn plain(text: &str, face: &mut impl Face) -> Vec<Token> {
    of(text, Style::default(), Look::PLAIN, face)
}

fn of<F: Face>(text: &str, mut style: Style, look: Look, face: &mut F) -> Vec<Token> {
    style.is_bold |= look.style.is_bold;
    style.is_italic |= look.style.is_italic;
    style.is_underlined |= look.style.is_underlined;
    let text = F::SPELLING.apply(text);
    let text = if look.is_in_capitals { text.to_uppercase() } else { text };
    let token = |character| {
        let is_glue = is_no_break_space(character);
        let letter = Letter::new(if is_glue { ' ' } else { character }, style);
        Token {
            letter,
            width: (f64::from(face.width(letter)) * look.scale).round() as i32,
            is_glue,
        }
    };
    let mut tokens: Vec<Token> = text.chars().map(token).collect();
    face.kern(&mut tokens);
    tokens
}
