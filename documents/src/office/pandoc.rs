//! Runs pandoc where it can read no file but the document, and within limits.

use std::fs::File;
use std::io::{Read, Write};
use std::process::Command;

use crate::Error;
use crate::html::MOST_MIB;
use crate::program::{self, Outcome, TIMEOUT};

const MOST_MEMORY_MIB: u32 = 2048;
/// How programs in Haskell exit when they reach their memory limit.
const OUT_OF_MEMORY: i32 = 251;
/// How pandoc exits when it doesn't know an option.
const UNKNOWN_OPTION: i32 = 6;

/// `format` is pandoc's name for it. Without a `template`, the result is the page's body.
pub fn to_html(format: &str, source: File, template: Option<&str>) -> Result<String, Error> {
    let mut command = Command::new("pandoc");
    command.args([
        "+RTS",
        &format!("-M{MOST_MEMORY_MIB}m"),
        "-A16m",
        "-RTS",
        "--sandbox",
        "--from",
        format,
    ]);
    command.args([
        "--to",
        "html5",
        "--mathml",
        "--wrap=none",
        "--no-highlight",
        "--email-obfuscation=none",
    ]);
    let mut file = tempfile::Builder::new().suffix(".html").tempfile()?;
    if let Some(template) = template {
        file.write_all(template.as_bytes())?;
        command.arg("--template").arg(file.path());
    }
    let name = format.to_uppercase();
    let too_large = |what: String| {
        Error::Limit(format!(
            "The {name} file needs over {what} to read. Print it in parts, or save it as PDF."
        ))
    };
    match program::run(&mut command, source)? {
        Outcome::Done(page) if page.metadata()?.len() > MOST_MIB << 20 => {
            Err(too_large(format!("{MOST_MIB} MiB of HTML")))
        }
        Outcome::Done(mut page) => {
            let mut text = String::new();
            page.read_to_string(&mut text)?;
            Ok(text)
        }
        Outcome::TimedOut => Err(too_large(format!("{} s", TIMEOUT.as_secs()))),
        Outcome::Failed(Some(OUT_OF_MEMORY)) => {
            Err(too_large(format!("{MOST_MEMORY_MIB} MiB of memory")))
        }
        Outcome::Missing | Outcome::Failed(Some(UNKNOWN_OPTION)) => Err(Error::Document(format!(
            "{name} files need pandoc, 2.15 or later. Install the pandoc package, or save the document as PDF."
        ))),
        Outcome::Failed(_) => Err(Error::Document(format!(
            "Pandoc can't read this {name} file. Save it again, or save it as PDF."
        ))),
    }
}
