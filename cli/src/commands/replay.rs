use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use platen_backend::{DeviceUri, Link};
use platen_protocol::text::hex;
use platen_protocol::trace::Record;
use platen_sim::Settings;

use super::paper_files;
use crate::families::Family;
use crate::rehearsal::Rehearsal;
use crate::terminal::show;

/// How long the simulator may take over what the device answered. No real time passes.
const ANSWER_TIMEOUT: Duration = Duration::from_secs(120);
const MOST_DIFFERENCES_SHOWN: usize = 10;

#[derive(clap::Args)]
pub struct Arguments {
    /// A file recorded with PLATEN_TRACE=FILE
    trace: PathBuf,
    /// A setting of the simulator, as for "platen sim"
    #[arg(short = 'o', long = "option", value_name = "NAME=VALUE")]
    settings: Vec<String>,
    /// Where to save the paper: .png, or .txt and others where the family has them
    #[arg(long, value_name = "FILE")]
    out: Vec<PathBuf>,
}

/// Something that the host sent, and all that the device said before the next.
struct Exchange {
    line: usize,
    at: Duration,
    sent: Vec<u8>,
    answer: Vec<u8>,
}

pub fn run(Arguments { trace, settings, out }: Arguments) -> Result<()> {
    let text =
        fs::read_to_string(&trace).with_context(|| format!("Cannot read {}:", trace.display()))?;
    let (uri, connections) = parse(&text)?;
    let from_uri = uri.parameters.iter().map(|(name, value)| format!("{name}={value}"));
    let settings = Settings::parse(&from_uri.chain(settings).collect::<Vec<_>>().join(" "))?;
    let rehearsal = Rehearsal::new(Family::named(&uri.family)?, &settings)?;

    let mut differences = Vec::new();
    for exchanges in &connections {
        let mut link = rehearsal.link();
        for exchange in exchanges {
            differences.extend(play(link.as_mut(), exchange)?);
        }
        link.listen_for(ANSWER_TIMEOUT)?;
    }
    let count: usize = connections.iter().map(Vec::len).sum();
    show(&format!(
        "Replayed {count} exchanges; the simulator answered {} of them differently.",
        differences.len()
    ));
    differences.iter().take(MOST_DIFFERENCES_SHOWN).for_each(|difference| show(difference));
    for path in out {
        paper_files::write(&*rehearsal.device(), &path)?
            .iter()
            .for_each(|path| show(&format!("Wrote {}", path.display())));
    }
    Ok(())
}

/// Describes how the simulator's answer differs from the device's, if it does.
fn play(link: &mut dyn Link, exchange: &Exchange) -> Result<Option<String>> {
    let mut answer = link.listen_for(exchange.at.saturating_sub(link.now()))?;
    link.send(&exchange.sent)?;
    link.receive_until(&mut answer, ANSWER_TIMEOUT, |bytes| {
        (bytes.len() >= exchange.answer.len()).then_some(())
    })?;
    Ok((answer != exchange.answer).then(|| {
        format!(
            "Line {}: the device said [{}], the simulator [{}].",
            exchange.line,
            hex(&exchange.answer),
            hex(&answer)
        )
    }))
}

/// The device, and the exchanges of each time that its port was opened.
fn parse(text: &str) -> Result<(DeviceUri, Vec<Vec<Exchange>>)> {
    let mut device: Option<DeviceUri> = None;
    let mut connections: Vec<Vec<Exchange>> = Vec::new();
    for (line, content) in (1..)
        .zip(text.trim_start_matches('\u{feff}').lines())
        .filter(|(_, content)| !content.trim().is_empty() && !content.starts_with('#'))
    {
        match (Record::parse(content), connections.last_mut()) {
            (Some(Record::Opened(uri)), _) => {
                let uri: DeviceUri = uri.parse()?;
                if device.get_or_insert_with(|| uri.clone()).family != uri.family {
                    bail!(
                        "Line {line} of the trace begins another kind of device. Split the file there."
                    );
                }
                connections.push(vec![Exchange {
                    line,
                    at: Duration::ZERO,
                    sent: Vec::new(),
                    answer: Vec::new(),
                }]);
            }
            (Some(Record::Sent(at, sent)), Some(exchanges)) => {
                exchanges.push(Exchange { line, at, sent, answer: Vec::new() })
            }
            (Some(Record::Received(_, bytes)), Some(exchanges)) => {
                exchanges.last_mut().into_iter().for_each(|last| last.answer.extend(&bytes))
            }
            _ => bail!("Line {line} is not part of a trace. Record one with PLATEN_TRACE=FILE."),
        }
    }
    Ok((device.context("The trace is empty. Record one with PLATEN_TRACE=FILE.")?, connections))
}
