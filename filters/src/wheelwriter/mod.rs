//! Sets documents for the Wheelwriter.

use platen_protocol::units::{CarriageSteps, PlatenSteps};
use platen_protocol::wheelwriter::bus::Command;
use platen_protocol::wheelwriter::job::{Settings, TOP_EDGE_BASELINE, encode_page};
use platen_protocol::wheelwriter::machine::Pitch;
use platen_protocol::wheelwriter::wheel::Wheel;

use crate::read::Document;
use crate::{Error, Job};

/// Types lines of text as they stand, a page for each form feed.
pub fn filter(document: &mut Document, job: &mut Job) -> Result<(), Error> {
    let media = job.options.media()?;
    let wheel = Wheel::built_in(job.options.choice("Printwheel")?).unwrap_or_default();
    let pitch = job.device.parsed(Pitch::DEVICE_ID_KEY).unwrap_or(Pitch::Cpi12);
    let advance = pitch.advance().unwrap_or(CarriageSteps(10));
    let settings = Settings {
        pitch,
        wheel: wheel.name().to_owned(),
        sheet_width: CarriageSteps::nearest(media.width),
        sheet_length: Some(PlatenSteps::nearest(media.height)),
        first_baseline: TOP_EDGE_BASELINE,
    };
    settings.write(&mut job.header);
    let text = String::from_utf8_lossy(&document.bytes()?).into_owned();
    for (number, page) in (1..).zip(text.split('\x0c')) {
        let mut commands = Vec::new();
        for line in page.lines() {
            for character in line.chars() {
                let missing = || Error::Document(format!("The wheel has no {character}."));
                commands.push(Command::Strike {
                    petal: wheel.petal(character).ok_or_else(missing)?,
                    advance,
                });
            }
            commands.push(Command::MoveCarriage(-advance * line.chars().count() as i32));
            commands.push(Command::MovePlaten(pitch.line()));
        }
        let data = encode_page(&commands).map_err(|error| Error::Document(error.to_string()))?;
        job.add_page(number, &data)?;
    }
    Ok(())
}
