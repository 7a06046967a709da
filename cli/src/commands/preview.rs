use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use platen_admin::cups::queues::Scheduler;
use platen_protocol::device_id::DeviceId;

use super::conversion::Conversion;
use super::paper_files;
use crate::families::Family;
use crate::preview::{self, Preview};
use crate::rehearsal::Rehearsal;
use crate::terminal::{show, tell, warn};

#[derive(clap::Args)]
pub struct Arguments {
    /// The device family: wheelwriter, label, braille or plotter
    #[arg(short, long, value_name = "FAMILY", required_unless_present = "queue")]
    printer: Option<String>,
    /// Go by this queue's defaults and device, as lp and the web page do
    #[arg(short, long, conflicts_with_all = ["printer", "model"])]
    queue: Option<String>,
    /// The model, in families that have several, such as DP27P
    #[arg(short, long)]
    model: Option<String>,
    /// Where to write, by extension: .png (later sheets get -2, -3, ...), .job for the job stream,
    /// and .txt, .brf or .oplot where the family has them; - is standard output
    #[arg(long, value_name = "FILE")]
    out: Vec<PathBuf>,
    /// The form of the paper on standard output, such as brf
    #[arg(long, value_name = "EXTENSION", default_value = "txt")]
    format: String,
    #[command(flatten)]
    conversion: Conversion,
}

pub fn run(Arguments { printer, queue, model, out, format, conversion }: Arguments) -> Result<()> {
    let say = if out.iter().any(|path| is_standard_output(path)) { tell } else { show };
    let (family, file) = match queue {
        Some(name) => convert_for_queue(&name, &conversion)?,
        None => {
            let family = Family::named(&printer.unwrap_or_default())?;
            let device = model.map_or(Ok(DeviceId::default()), |model| family.model_id(&model))?;
            (family, conversion.convert(&mut conversion.open()?, family, &device)?)
        }
    };
    let sheets = match preview::header(&file)?.pages {
        0 => {
            say("0 sheets.");
            return Ok(());
        }
        1 => "1 sheet".to_owned(),
        count => format!("{count} sheets"),
    };
    let Preview { rehearsal, warnings, time, facts } = Preview::of(&file, family)?;
    warnings.iter().for_each(|warning| warn(warning));
    say(&format!("{sheets}, in about {} (modelled).", spoken(time)));
    facts.iter().for_each(|fact| say(fact));
    for path in out {
        if is_standard_output(&path) {
            write_to_standard_output(&rehearsal, &format)?;
            continue;
        }
        let written =
            if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("job")) {
                (&file).rewind()?;
                File::create(&path)
                    .and_then(|mut copy| io::copy(&mut &file, &mut copy))
                    .with_context(|| paper_files::cannot_write(&path))?;
                vec![path]
            } else {
                paper_files::write(&*rehearsal.device(), &path)?
            };
        written.iter().for_each(|path| say(&format!("Wrote {}", path.display())));
    }
    Ok(())
}

fn convert_for_queue(name: &str, conversion: &Conversion) -> Result<(&'static Family, File)> {
    let scheduler = Scheduler::connect()?;
    let queue = scheduler.queues()?.into_iter().find(|queue| queue.is_named(name));
    let queue = queue
        .with_context(|| format!("There is no queue {name}. \"platen status\" lists them."))?;
    let (profile, given) = (scheduler.profile(&queue)?, conversion.given());
    let (family, device) = (Family::named(&profile.family)?, profile.device(&given));
    let options = profile.options(&given);
    profile.caveat().into_iter().for_each(tell);
    Ok((family, conversion.convert_with(options, &mut conversion.open()?, family, &device)?))
}

fn is_standard_output(path: &Path) -> bool {
    ["-", "/dev/stdout"].iter().any(|name| path.as_os_str() == *name)
}

fn write_to_standard_output(rehearsal: &Rehearsal, format: &str) -> Result<()> {
    let paper = rehearsal.device().export(&format.to_ascii_lowercase()).with_context(|| {
        format!("This device's paper can't be shown as {format}. Use --format, or --out FILE.png.")
    })?;
    match io::stdout().write_all(&paper) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        other => other.context("Cannot write to standard output:"),
    }
}

fn spoken(time: Duration) -> String {
    let seconds = time.as_secs_f64().round().max(1.0) as u64;
    match (seconds / 3600, seconds / 60 % 60, seconds % 60) {
        (0, 0, seconds) => format!("{seconds} s"),
        (0, minutes, seconds) => format!("{minutes} min {seconds} s"),
        (hours, minutes, _) => format!("{hours} h {minutes} min"),
    }
}
