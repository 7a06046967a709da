use anyhow::{Result, anyhow};
use platen_backend::job::{self, Source};
use platen_backend::{Cause, DeviceUri};

use super::conversion::Conversion;
use crate::families::Family;
use crate::terminal::Terminal;

#[derive(clap::Args)]
pub struct Arguments {
    /// The device, such as platen://wheelwriter/dev/ttyACM0
    #[arg(short, long, value_name = "URI")]
    device: DeviceUri,
    /// Go on with an interrupted job from this sheet
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    from_sheet: u32,
    #[command(flatten)]
    conversion: Conversion,
}

pub fn run(Arguments { device, from_sheet, conversion }: Arguments) -> Result<()> {
    let family = Family::named(&device.family)?;
    let mut document = conversion.open()?;
    let mut terminal = Terminal::new(&device.path)?;
    let mut driver = family.driver.connect(&device, &mut terminal)?;
    let file = conversion
        .convert(&mut document, family, &driver.device_id())
        .inspect_err(|_| drop(driver.close()))?;
    let source = Source::File { file, copies: 1 };
    job::run(driver.as_mut(), family.name, source, from_sheet - 1, &mut terminal).map_err(|fault| {
        let next = terminal.last_done.map_or(from_sheet, |sheet| sheet.index + 1);
        match fault.cause {
            Cause::Interrupted => {
                anyhow!("{fault} With fresh paper in place, print again with --from-sheet {next}.")
            }
            _ => fault.into(),
        }
    })
}
