//! The Wheelwriter's part of a job stream: its header settings and its page items.
//!
//! A page is a run of three-byte bus commands. It begins with the carriage at the sheet's left
//! edge and [`Settings::first_baseline`] below its top, and leaves the return and the feeding out
//! to the backend.

use super::bus::{self, Command, LONGEST_LINE};
use super::machine::Pitch;
use super::wheel::Wheel;
use crate::stream::{self, Header};
use crate::units::{CarriageSteps, PlatenSteps};

/// Where the typing line is when the sheet's top edge is level with the tops of the letters.
pub const TOP_EDGE_BASELINE: PlatenSteps = PlatenSteps(12);
/// Ten metres of continuous paper.
const LONGEST_SHEET: PlatenSteps = PlatenSteps(38_400);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    pub pitch: Pitch,
    /// The wheel that the positions were chosen for.
    pub wheel: Wheel,
    pub sheet_width: CarriageSteps,
    /// `None` on a roll, where a page ends where its commands do.
    pub sheet_length: Option<PlatenSteps>,
    /// How far below the top edge the typing line is on a newly loaded sheet.
    pub first_baseline: PlatenSteps,
}

impl Settings {
    pub fn write(&self, header: &mut Header) {
        header.set("pitch", self.pitch);
        header.set("wheel", self.wheel.name());
        if Wheel::built_in(self.wheel.name()).as_ref() != Some(&self.wheel) {
            header.set("wheel-petals", self.wheel.to_word());
        }
        header.set("sheet-width", self.sheet_width.0);
        if let Some(length) = self.sheet_length {
            header.set("sheet-length", length.0);
        }
        header.set("first-baseline", self.first_baseline.0);
    }

    pub fn read(header: &Header) -> Result<Self, stream::Error> {
        let steps = |name| header.required::<u16>(name).map(i32::from);
        let sheet_length = header.optional::<u16>("sheet-length")?;
        Ok(Self {
            pitch: header.required("pitch")?,
            wheel: read_wheel(header)?,
            sheet_width: CarriageSteps(steps("sheet-width")?),
            sheet_length: sheet_length.map(|length| PlatenSteps(length.into())),
            first_baseline: PlatenSteps(steps("first-baseline")?),
        })
    }
}

/// A wheel that isn't built in travels with the job, so that a preview needs no file.
fn read_wheel(header: &Header) -> Result<Wheel, stream::Error> {
    let name: String = header.required("wheel")?;
    let wheel = match header.optional::<String>("wheel-petals")? {
        Some(word) => Wheel::from_word(&name, &word),
        None => Wheel::built_in(&name),
    };
    wheel.ok_or_else(|| stream::Error::Damaged(format!("it doesn't describe its wheel, {name}")))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Command(#[from] bus::Error),
    #[error("it ends in the middle of a command")]
    Partial,
    #[error("command 0x{0:02x} has no place in a page")]
    NotForPages(u8),
    #[error("it drives the carriage off the writing line")]
    OffTheLine,
    #[error("it rolls the paper out of the machine")]
    OffTheSheet,
}

pub fn encode_page(commands: &[Command]) -> Result<Vec<u8>, bus::Error> {
    let encoded: Result<Vec<[u8; 3]>, _> =
        commands.iter().map(|command| command.encode()).collect();
    Ok(encoded?.concat())
}

/// The commands of a page, provided that all are safe to send.
pub fn decode_page(data: &[u8], settings: &Settings) -> Result<Vec<Command>, Error> {
    let (items, []) = data.as_chunks::<3>() else {
        return Err(Error::Partial);
    };
    let (mut x, mut y) = (CarriageSteps::ZERO, settings.first_baseline);
    let mut commands = Vec::with_capacity(items.len());
    for &item in items {
        let command = Command::decode(item)?;
        command.encode()?;
        if !belongs_in_a_page(command) {
            return Err(Error::NotForPages(item[0]));
        }
        x += command.carriage_travel();
        y += command.platen_travel();
        if !(CarriageSteps::ZERO..=LONGEST_LINE).contains(&x) {
            return Err(Error::OffTheLine);
        }
        if !(PlatenSteps::ZERO..=settings.sheet_length.unwrap_or(LONGEST_SHEET)).contains(&y) {
            return Err(Error::OffTheSheet);
        }
        commands.push(command);
    }
    Ok(commands)
}

fn belongs_in_a_page(command: Command) -> bool {
    use Command::*;
    match command {
        SetFeatures(features) => {
            features.0 & !(bus::Features::HEAVY_IMPRESSION.0 | bus::Features::UNDERLINE.0) == 0
        }
        StrikeInPlace(_) | Strike { .. } | Erase { .. } | MovePlaten(_) | MoveCarriage(_) => true,
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn letter() -> Settings {
        Settings {
            pitch: Pitch::Cpi12,
            wheel: Wheel::default(),
            sheet_width: CarriageSteps(1020),
            sheet_length: Some(PlatenSteps(1056)),
            first_baseline: TOP_EDGE_BASELINE,
        }
    }

    #[test]
    fn settings_survive_the_header() {
        let mut own = Wheel::new("US", ['𝔞', ',', ':'].map(Some).repeat(32));
        bus::Petal::all().for_each(|petal| own.set_width(petal, CarriageSteps(14)));
        for settings in [letter(), Settings { wheel: own, ..letter() }] {
            let mut header = Header::new("wheelwriter");
            settings.write(&mut header);
            assert_eq!(Settings::read(&header).unwrap(), settings);
        }
    }

    #[test]
    fn pages_that_could_harm_the_machine_are_refused() {
        let refusal = |data: &[u8]| decode_page(data, &letter()).unwrap_err();
        assert_eq!(refusal(&[3, 1]), Error::Partial);
        assert_eq!(refusal(&[1, 0, 0]), Error::NotForPages(1));
        assert_eq!(refusal(&[9, 8, 0]), Error::NotForPages(9));
        assert_eq!(refusal(&[3, 1, 64]), Error::Command(bus::Error::Distance(64)));
        assert_eq!(refusal(&[6, 0, 1]), Error::OffTheLine);
        assert_eq!(refusal(&[6, 0x87, 0]), Error::OffTheLine);
        assert_eq!(refusal(&[5, 13, 0]), Error::OffTheSheet);
        assert_eq!(refusal(&[5, 0xff, 0].repeat(9)), Error::OffTheSheet);
    }
}
