use anyhow::{Result, anyhow};
use platen_backend::job::{self, Place, Source};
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
    /// Go on with an interrupted plot from this line, on the sheet that is still in the plotter
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    from_line: Option<u32>,
    #[command(flatten)]
    conversion: Conversion,
}

pub fn run(Arguments { device, from_sheet, from_line, conversion }: Arguments) -> Result<()> {
    let family = Family::named(&device.family)?;
    let mut document = conversion.open()?;
    let mut terminal = Terminal::new(&device.path)?;
    let mut driver = family.driver.connect(&device, &mut terminal)?;
    let file = conversion
        .convert(&mut document, family, &driver.device_id())
        .inspect_err(|_| drop(driver.close()))?;
    let source = Source::File { file, copies: 1 };
    let place = Place { sheets: from_sheet - 1, lines: from_line.map(|line| line as usize - 1) };
    job::resume(driver.as_mut(), family.name, source, place, &mut terminal).map_err(|fault| {
        let next = terminal.last_done.map_or(from_sheet, |sheet| sheet.index + 1);
        let same_sheet = terminal.lines_done.map_or(String::new(), |lines| {
            format!(" If the sheet hasn't moved, --from-sheet {next} --from-line {} finishes it.", lines + 1)
        });
        match fault.cause {
            Cause::Interrupted => {
                anyhow!("{fault} With fresh paper in place, print again with --from-sheet {next}.{same_sheet}")
            }
            _ => anyhow!("{fault}{same_sheet}"),
        }
    })
}
