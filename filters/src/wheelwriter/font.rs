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
            others: RefCell::default(),
            replaced: RefCell::default(),
        };
        font.ascii = ('\0'..='\x7f').map(|c| Rc::new(font.cast(c))).collect();
        font
    }

    pub fn for_each_glyph(&self, text: &str, mut visit: impl FnMut(char, &Glyph)) {
        if text.is_ascii() {
            text.bytes().for_each(|byte| visit(byte.into(), &self.ascii[usize::from(byte)]));
        } else {
            text.nfc().for_each(|character| visit(character, &self.glyph(character)));
        }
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
        let replaced = self.replaced.borrow();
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
