//! Superscripts and subscripts in running text. liblouis has no typeform for them.

use platen_documents::prose::Script;
use platen_protocol::braille::cell::from_unicode;

use super::louis::Typeform;
use super::print::{Inset, Print};
use super::translate::Translator;
use super::word::Role;
use crate::Error;

const BASELINE: &str = "0123456789+−=()ni";
const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁿⁱ";
const LOWERED: &str = "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎";
/// Word processors raise these unasked, and a reader would take them for a power.
const ORDINAL_ENDINGS: [&str; 4] = ["st", "nd", "rd", "th"];

/// What one of Unicode's raised or lowered characters is.
pub fn of_character(character: char) -> Option<(Script, char)> {
    if character.is_ascii() {
        return None;
    }
    let find = |set: &str| set.chars().zip(BASELINE.chars()).find(|(own, _)| *own == character);
    let raised = find(RAISED).map(|(_, plain)| (Script::Super, plain));
    raised.or_else(|| find(LOWERED).map(|(_, plain)| (Script::Sub, plain)))
}

/// Characters off the baseline, which are gathered until it is known what follows them.
pub struct Scripted {
    pub script: Script,
    pub text: String,
    pub typeform: Typeform,
}

impl Scripted {
    pub fn write(
        self,
        next: Option<char>,
        print: &mut Print,
        translator: &mut Translator,
    ) -> Result<(), Error> {
        let (Self { script, typeform, .. }, text) = (&self, self.text.trim());
        let (is_raised, typeform) = (*script == Script::Super, *typeform);
        let follows_a_digit = print.last().is_some_and(|last| last.is_ascii_digit());
        if text.is_empty() || (is_raised && follows_a_digit && ORDINAL_ENDINGS.contains(&text)) {
            print.push_str(&self.text, typeform);
            return Ok(());
        }
        if self.text.starts_with(char::is_whitespace) {
            print.push(' ', typeform);
        }
        let next = if self.text.ends_with(char::is_whitespace) { Some(' ') } else { next };
        let is_number = text.chars().all(|character| character.is_ascii_digit());
        // An indicator covers one number or one sign. Anything more needs brackets.
        let is_one_item = match next {
            _ if is_number => !next.is_some_and(|next| next.is_ascii_digit()),
            Some(next) if next.is_alphabetic() => false,
            _ => text.chars().count() == 1,
        };
        let set = if is_raised { RAISED } else { LOWERED };
        let own_sign =
            set.chars().zip(BASELINE.chars()).find(|(_, plain)| text.chars().eq([*plain]));
        match own_sign {
            Some((sign, _))
                if !translator.is_unified && is_one_item && translator.repertoire.has(sign)? =>
            {
                print.push(sign, typeform);
            }
            _ => {
                let level = if is_raised { ("⠰⠔", "^") } else { ("⠰⠢", "_") };
                let add =
                    |(unified, plain): (&str, &str), role, print: &mut Print| match from_unicode(
                        unified,
                    )
                    .filter(|_| translator.is_unified)
                    {
                        Some(cells) => print.push_inset(Inset::new(cells, role, plain), typeform),
                        None => print.push_str(plain, typeform),
                    };
                add(level, Role::Indicator, print);
                if !is_one_item {
                    add(("⠰⠣", "("), Role::Indicator, print);
                }
                print.push_str(text, typeform);
                if !is_one_item {
                    add(("⠰⠜", ")"), Role::Unified, print);
                }
            }
        }
        if next.is_some_and(char::is_whitespace) {
            print.end_number();
        }
        if self.text.ends_with(char::is_whitespace) {
            print.push(' ', typeform);
        }
        Ok(())
    }
}
