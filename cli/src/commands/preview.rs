use std::fs::File;
use std::io::{self, BufReader, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use platen_backend::job::Source;
use platen_protocol::device_id::DeviceId;
use platen_protocol::stream::Reader;

use super::conversion::Conversion;
use super::paper_files;
use crate::families::Family;
use crate::rehearsal::Rehearsal;
use crate::terminal::{show, tell, warn};

#[derive(clap::Args)]
pub struct Arguments {
    /// The device family: wheelwriter, label, braille or plotter
    #[arg(short, long, value_name = "FAMILY")]
    printer: String,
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

pub fn run(Arguments { printer, model, out, format, conversion }: Arguments) -> Result<()> {
    let say = if out.iter().any(|path| is_standard_output(path)) { tell } else { show };
    let family = Family::named(&printer)?;
    let device = model.map_or(Ok(DeviceId::default()), |model| family.model_id(&model))?;
    let file = conversion.convert(&mut conversion.open()?, family, &device)?;
    let header = Reader::start(BufReader::new(&file))?.header().clone();
    if header.pages == 0 {
        say("0 sheets.");
        return Ok(());
    }
    anyhow::ensure!(
        header.family == family.name,
        "The job stream was made for a {0}. Use --printer {0}.",
        header.family
    );

    let rehearsal = Rehearsal::new(family, &(family.simulator.settings_for)(&header)?)?;
    let mut operator = rehearsal.operator();
    rehearsal.print(Source::File { file: file.try_clone()?, copies: 1 }, &mut operator)?;
    operator.warnings.iter().for_each(|warning| warn(warning));

    let sheets =
        if header.pages == 1 { "1 sheet".to_owned() } else { format!("{} sheets", header.pages) };
    say(&format!(
        "{sheets}, in about {} (modelled).",
        spoken(rehearsal.now().mul_f64(header.pace()))
    ));
    rehearsal.device().summary().iter().for_each(|fact| say(fact));
    header.notes().for_each(say);
    annotate(&rehearsal, &file)?;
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

fn annotate(rehearsal: &Rehearsal, mut stream: &File) -> Result<()> {
    stream.rewind()?;
    let mut reader = Reader::start(BufReader::new(stream))?;
    for (sheet, page) in std::iter::from_fn(|| reader.next_page().transpose()).enumerate() {
        rehearsal.device().annotate(sheet, &page?);
    }
    Ok(())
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
