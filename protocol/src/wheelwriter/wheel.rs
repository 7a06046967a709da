//! Which character is at which position of a printwheel.
//!
//! The positions are from John Kua's printwheel table in jkua/wheelwriter-interface, whose US
//! mapping goes back to Ryan Jarvis.

use std::collections::BTreeMap;

use super::bus::Petal;
use crate::units::CarriageSteps;

/// Each wheel's characters, from position 1 to 96.
#[rustfmt::skip]
const BUILT_IN: [(&str, &str); 6] = [
    ("US", "anrmcsdhlfk,V-GUFBZHP)RLSNCTDEIAJO(M.Y,/W9K3X12054687*$#%¢+±@Q&][³²°§¶½¼!?\"'=:_;xqvzwj.ybgupitoe"),
    ("ASCII", "anrmcsdhlfk,V-GUFBZHP)RLSNCTDEIAJO(M.Y,/W9K3X12054687*$#%^+`@Q&][\\|~<>}{!?\"'=:_;xqvzwj.ybgupitoe"),
    ("German", "anrmcsdhlfk,V-GUFBZHP)RLSNCTDEIAJO(M`Y´/W9K3X12054687*$#%ü+ÜÄQ&ßµ³²°§Ööä!?\"'=:_;xqvzwj.ybgupitoe"),
    ("UK", "anrmcsdhlfk,V-GUFBZHP)RLSNCTDEIAJO(M.Y,/W9K3X12054687*$#%µ+±@Q&][³²°<£½>!?\"'=:_;xqvzwj.ybgupitoe"),
    ("Spanish", "anrmcsdhlfk,V-GUFBZHP)RLSNCTDEIAJO(M`Y´/W9K3X12054687*$Ñ%¿+¨·Q&¡ºÇçª<>ñ^!?\"'=:_;xqvzwj.ybgupitoe"),
    ("Cyrillic", "анрмцсдхлфк,В-ГУФБЗХП)РЛСНЦТДЕИАЙО(МЧЫЭ/Ж9К3Ь12054687Ю¤э%ю+щЁЯ&ъЪ³²Щ§чшШ!?\"№=:_ёьявзжй.ыбгупитое"),
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wheel {
    name: String,
    characters: Vec<Option<char>>,
    widths: BTreeMap<Petal, CarriageSteps>,
}

impl Wheel {
    /// A wheel from its characters, starting at position 1; `None` where one is unknown.
    pub fn new(name: &str, characters: impl IntoIterator<Item = Option<char>>) -> Self {
        let mut characters: Vec<_> = characters.into_iter().take(Petal::COUNT.into()).collect();
        characters.resize(Petal::COUNT.into(), None);
        Self { name: name.to_owned(), characters, widths: BTreeMap::new() }
    }

    pub fn built_in(name: &str) -> Option<Self> {
        let (name, characters) =
            BUILT_IN.iter().find(|(known, _)| known.eq_ignore_ascii_case(name))?;
        Some(Self::new(name, characters.chars().map(Some)))
    }

    pub fn built_in_names() -> impl Iterator<Item = &'static str> {
        BUILT_IN.iter().map(|(name, _)| *name)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn character(&self, petal: Petal) -> Option<char> {
        match usize::from(petal.position()) {
            0 => Some(' '),
            position => *self.characters.get(position - 1)?,
        }
    }

    /// How far a proportional wheel advances after `petal`, if that is known.
    pub fn width(&self, petal: Petal) -> Option<CarriageSteps> {
        self.widths.get(&petal).copied()
    }

    pub fn set_width(&mut self, petal: Petal, width: CarriageSteps) {
        self.widths.insert(petal, width);
    }

    pub fn has_widths(&self) -> bool {
        !self.widths.is_empty()
    }

    pub fn petal(&self, character: char) -> Option<Petal> {
        // Some wheels have a second period and comma for the shifted keys. These two positions
        // are the unshifted ones, which every wheel has.
        let usual = [0x00, 0x57, 0x0c].into_iter().filter_map(|position| Petal::new(position).ok());
        usual.chain(Petal::all()).find(|&petal| self.character(petal) == Some(character))
    }
}

impl Default for Wheel {
    /// The US wheel.
    fn default() -> Self {
        let (name, characters) = BUILT_IN[0];
        Self::new(name, characters.chars().map(Some))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_wheel_has_96_characters() {
        for (name, characters) in BUILT_IN {
            assert_eq!(characters.chars().count(), 96, "{name}");
        }
    }

    #[test]
    fn the_us_wheel_lacks_nine_ascii_characters_and_the_ascii_wheel_none() {
        let lacking = |name| {
            let wheel = Wheel::built_in(name).unwrap();
            (' '..='~').filter(|&c| wheel.petal(c).is_none()).collect::<String>()
        };
        assert_eq!(lacking("us"), "<>\\^`{|}~");
        assert_eq!(lacking("ascii"), "");
    }

    #[test]
    fn a_period_is_the_one_that_the_keyboard_types() {
        assert_eq!(Wheel::default().petal('.').unwrap().position(), 0x57);
    }
}
