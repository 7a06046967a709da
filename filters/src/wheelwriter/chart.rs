//! A chart of a wheel's 96 positions, to write a wheel file from.

use platen_protocol::device_id::DeviceId;
use platen_protocol::wheelwriter::bus::Petal;

use super::{Setup, Style};
use crate::options::Options;
use crate::{Converted, Error, Job};

const ROWS: u8 = 12;
const COLUMN_CHARACTERS: i32 = 7;
const LABEL_CHARACTERS: i32 = 3;

/// Eight columns of twelve, each position after its number.
pub fn chart(options: &Options, device: &DeviceId) -> Result<Converted, Error> {
    let mut job = Job::new(options, device, false)?;
    let setup = Setup::new(&mut job)?;
    let mut sheet = setup.sheet();
    for petal in Petal::all() {
        let (column, row) = ((petal.position() - 1) / ROWS, (petal.position() - 1) % ROWS);
        let x = setup.body.left + setup.advance() * COLUMN_CHARACTERS * column.into();
        let y = setup.baselines().0 + setup.line * 2 * row.into();
        sheet.text(x, y, &format!("{:2}", petal.position()), Style::default());
        sheet.petal(x + setup.advance() * LABEL_CHARACTERS, y, petal);
    }
    sheet.add_to(&mut job, 1)?;
    setup.finish(&mut job)?;
    job.finish(false).map(Converted)
}
