use anyhow::{Result, ensure};
use platen_admin::devices::survey::Survey;
use platen_admin::doctor::{Finding, examine};
use platen_filters::options::Options;
use platen_filters::read::Document;
use platen_protocol::device_id::DeviceId;
use platen_protocol::text::one_line;

use super::choice::Choice;
use crate::families::Family;
use crate::terminal::show;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    choice: Choice,
}

pub fn run(Arguments { choice }: Arguments) -> Result<()> {
    let count = examine(&Survey::take(choice)?, convert_sample, &mut show_finding);
    ensure!(count == 0, "Found {count} trouble{}.", if count == 1 { "" } else { "s" });
    show("Found no trouble.");
    Ok(())
}

fn show_finding(finding: Finding) {
    show(&match finding {
        Finding::Fine(what) => format!("OK       {}", one_line(&what)),
        Finding::Note(what) => format!("Note     {}", one_line(&what)),
        Finding::Trouble { what, command } => {
            format!("Trouble  {}\n         Run: {}", one_line(&what), one_line(&command))
        }
    });
}

fn convert_sample(family: &str) -> Result<()> {
    let family = Family::named(family)?;
    let (id, (name, contents)) = (DeviceId::default(), family.sample);
    let mut document = Document::from_reader(contents)?.named(name);
    let options = Options::new(family.ppd(&id)?, None::<(&str, &str)>);
    Ok(platen_filters::convert(family.filter, &mut document, &options, &id).map(drop)?)
}
