//! Turns a character into strikes: its own petal, an overstrike, or else a stand-in.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use platen_protocol::units::{CarriageSteps, PlatenSteps};
use platen_protocol::wheelwriter::bus::Petal;
use platen_protocol::wheelwriter::machine::Pitch;
use platen_protocol::wheelwriter::wheel::Wheel;
use unicode_normalization::UnicodeNormalization;

use super::glyph::{Glyph, Part};
use super::overstrikes::{self, Petals};
use super::stand_ins;

/// Recipes are drawn for letters of this width.
const ELITE: CarriageSteps = CarriageSteps(10);
/// Room for nearly every proportional letter.
const UNKNOWN_WIDTH: CarriageSteps = CarriageSteps(12);
const MOST_LISTED: usize = 30;

pub struct Font {
    pub wheel: Wheel,
    pub pitch: Pitch,
    pub advance: CarriageSteps,
    /// The width that the wheel's letters were cut for, which also tells their size.
    pub type_width: CarriageSteps,
    is_proportional: bool,
    ascii: Vec<Rc<Glyph>>,
    /// Whether no ASCII character needs a stand-in.
    has_plain_ascii: bool,
    others: RefCell<HashMap<char, Rc<Glyph>>>,
    replaced: RefCell<BTreeSet<char>>,
}

impl Font {
    /// `advance` replaces the wheel's own spacing.
    pub fn new(wheel: Wheel, pitch: Pitch, advance: Option<CarriageSteps>) -> Self {
        let is_proportional = pitch.advance().is_none() && wheel.has_widths() && advance.is_none();
        let own = if is_proportional { ELITE } else { pitch.advance().unwrap_or(UNKNOWN_WIDTH) };
        let mut font = Self {
            wheel,
            pitch,
            advance: advance.unwrap_or(own),
            type_width: pitch.advance().unwrap_or(ELITE),
            is_proportional,
            ascii: Vec::new(),
            has_plain_ascii: false,
            others: RefCell::default(),
            replaced: RefCell::default(),
        };
        font.ascii = ('\0'..='\x7f').map(|c| Rc::new(font.cast(c))).collect();
        font.has_plain_ascii = font.ascii.iter().all(|glyph| glyph.stand_in.is_none());
        font
    }

    pub fn for_each_glyph(&self, text: &str, mut visit: impl FnMut(char, &Glyph)) {
        if text.is_ascii() && self.has_plain_ascii {
            return text
                .bytes()
                .for_each(|byte| visit(byte.into(), &self.ascii[usize::from(byte)]));
        }
        let mut last = ' ';
        for character in text.nfc() {
            if self.needs_space_between(last, character) {
                visit(' ', &self.glyph(' '));
            }
            visit(character, &self.glyph(character));
            last = character;
        }
    }

    /// Whether a sign's stand-in would join its neighbour into another number or word, as 1⅓ into 11/3.
    pub fn needs_space_between(&self, before: char, after: char) -> bool {
        if self.has_plain_ascii && before.is_ascii() && after.is_ascii() {
            return false;
        }
        // Whether each is a sign that is replaced, and whether what is typed next to the other can join it.
        let [(is_sign, joins), (is_other_sign, other_joins)] = [(before, true), (after, false)]
            .map(|(character, is_first)| {
                let glyph = self.glyph(character);
                let Some(text) = &glyph.stand_in else {
                    return (false, character.is_alphanumeric());
                };
                let edge = if is_first { text.chars().next_back() } else { text.chars().next() };
                let joins =
                    edge.is_some_and(char::is_alphanumeric) || stand_ins::is_pictograph(character);
                (!stand_ins::is_spelled(character, text), joins)
            });
        (is_sign || is_other_sign)
            && joins
            && other_joins
            && !(stand_ins::is_pictograph(before) && stand_ins::is_pictograph(after))
    }

    pub fn glyph(&self, character: char) -> Rc<Glyph> {
        if let Some(glyph) = self.ascii.get(character as usize) {
            return Rc::clone(glyph);
        }
        let mut others = self.others.borrow_mut();
        Rc::clone(others.entry(character).or_insert_with(|| Rc::new(self.cast(character))))
    }

    pub fn width(&self, character: char) -> CarriageSteps {
        self.ascii
            .get(character as usize)
            .map_or_else(|| self.glyph(character).width, |glyph| glyph.width)
    }

    /// How far a superscript is raised and a subscript lowered. Half a line would touch the next.
    pub fn script_shift(&self) -> PlatenSteps {
        PlatenSteps(self.scaled(6))
    }

    /// The width of a petal's own letter, whatever `cpi` says.
    pub fn petal_width(&self, petal: Petal) -> CarriageSteps {
        self.wheel.width(petal).filter(|_| self.is_proportional).unwrap_or(self.type_width)
    }

    /// A distance on an elite wheel's letters, in this wheel's size.
    pub fn scaled(&self, steps: i32) -> i32 {
        (f64::from(steps * self.type_width.0) / f64::from(ELITE.0)).round() as i32
    }

    pub fn note_replaced(&self, characters: impl IntoIterator<Item = char>) {
        self.replaced.borrow_mut().extend(characters);
    }

    pub fn warning(&self) -> Option<String> {
        let mut replaced = self.replaced.borrow().clone();
        // A tick and a cross look alike once they are typed in their boxes.
        let has_both = replaced.contains(&'☑') && replaced.contains(&'☒');
        replaced.retain(|&character| {
            let stand_in = self.glyph(character).stand_in.clone().unwrap_or_default();
            !stand_ins::is_unremarkable(character, &stand_in)
                || (has_both && "☑☒".contains(character))
        });
        let describe = |&character: &char| {
            let shown = stand_ins::name(character);
            match self.glyph(character).stand_in.as_deref().unwrap_or_default().trim() {
                "" => format!("{shown} as nothing"),
                stand_in => format!("{shown} as {stand_in}"),
            }
        };
        let mut list: Vec<String> = replaced.iter().take(MOST_LISTED).map(describe).collect();
        if replaced.len() > MOST_LISTED {
            list.push(format!("and {} more", replaced.len() - MOST_LISTED));
        }
        let (name, list) = (self.wheel.name(), list.join(", "));
        (!list.is_empty())
            .then(|| format!("The {name} wheel lacks some characters, which are typed so: {list}"))
    }

    fn cast(&self, character: char) -> Glyph {
        if let Some(glyph) = self.faithful(character) {
            return glyph;
        }
        let typed = |text: String| {
            let glyphs: Option<Vec<Glyph>> = text.chars().map(|c| self.faithful(c)).collect();
            Some(Glyph { stand_in: Some(text), ..side_by_side(glyphs?) })
        };
        stand_ins::candidates(character).find_map(typed).unwrap_or_default()
    }

    /// The character itself, from one petal or from several.
    fn faithful(&self, character: char) -> Option<Glyph> {
        if stand_ins::is_invisible(character) {
            return Some(Glyph::default());
        }
        let character = if character.is_whitespace() { ' ' } else { character };
        let character = if self.wheel.petal(character).is_some() {
            character
        } else {
            stand_ins::usual_form(character)
        };
        let twin = || stand_ins::twins(character).find_map(|twin| self.plain(twin));
        let petals = Petals {
            plain: &|character| self.plain(character),
            scaled: &|steps| self.scaled(steps),
            advance: self.advance,
            script_shift: self.script_shift(),
        };
        self.plain(character).or_else(twin).or_else(|| overstrikes::compose(&petals, character))
    }

    /// A character that is on the wheel.
    pub fn plain(&self, character: char) -> Option<Glyph> {
        let petal = self.wheel.petal(character)?;
        let part = Part { petal, right: CarriageSteps::ZERO, down: PlatenSteps::ZERO };
        let width = match self.wheel.width(petal) {
            _ if !self.is_proportional => self.advance,
            None if petal == Petal::BLANK => self.advance,
            width => width.unwrap_or(UNKNOWN_WIDTH),
        };
        let parts = if petal == Petal::BLANK { Vec::new() } else { vec![part] };
        Some(Glyph { parts, width, stand_in: None })
    }
}

fn side_by_side(glyphs: Vec<Glyph>) -> Glyph {
    let mut whole = Glyph::default();
    for glyph in glyphs {
        let shifted = |part: Part| Part { right: part.right + whole.width, ..part };
        whole.parts.extend(glyph.parts.into_iter().map(shifted));
        whole.width += glyph.width;
    }
    whole
}
