//! `platen check`. It prints whole lines and reads whole lines, as a screen reader needs.

use std::io;
use std::os::fd::AsFd;
use std::path::PathBuf;

use anyhow::{Context, Result};
use nix::poll::{PollFd, PollFlags, poll};
use platen_admin::check::{self, Findings, Owner, Question};
use platen_admin::devices::target::Target;
use platen_admin::system::shell_word;
use platen_backend::Attendant;

use super::choice::Choice;
use super::paper_files::cannot_write;
use crate::cups::ffi::parse_options;
use crate::terminal::{Terminal, show};

const CANCEL_CHECK_MS: u8 = 100;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    choice: Choice,
    /// Answer a question in advance, by the name that it is shown with
    #[arg(short, long = "answer", value_name = "NAME=ANSWER")]
    answers: Vec<String>,
    /// A print option, such as the media that is loaded
    #[arg(short = 'o', long = "option", value_name = "NAME=VALUE")]
    options: Vec<String>,
    /// Where to write the answers, the times and the trace
    #[arg(long, value_name = "FILE", default_value = "platen-check.txt")]
    report: PathBuf,
}

pub fn run(Arguments { choice, answers, options, report }: Arguments) -> Result<()> {
    let given = options.iter().flat_map(|text| parse_options(text)).collect();
    let target = Target::find(choice.into(), None, given)?;
    let questions = check::questions(&target.uri.family)?;
    let answers = answers.iter().map(|text| understand(text, &questions)).collect::<Result<_>>()?;
    let mut owner = AtTerminal { terminal: Terminal::new(&target.uri.path)?, answers };
    // A sheet is not to be used up for a report that can't be kept.
    std::fs::File::options()
        .create(true)
        .append(true)
        .open(&report)
        .with_context(|| cannot_write(&report))?;
    show("Printing a test pattern. An empty answer leaves a setting as it is.");
    let (mut findings, outcome) = check::examine(&target, &mut owner)?;
    findings.notes.iter().for_each(|note| show(note));
    findings.notes.extend(outcome.as_ref().err().map(|error| format!("The check failed: {error}")));
    std::fs::write(&report, findings.report()).with_context(|| cannot_write(&report))?;
    show(&format!("Wrote {}, which you can attach to a report.", report.display()));
    outcome?;
    let Some(queue) = &target.queue else {
        show(&format!("Print with: {}", as_arguments(&findings)));
        return Ok(());
    };
    check::apply(&findings, queue)
        .with_context(|| format!("The check found: {}.", as_arguments(&findings)))?;
    show(&format!("The queue {} now has: {}", queue.name, as_arguments(&findings)));
    Ok(())
}

fn as_arguments(Findings { uri, options, .. }: &Findings) -> String {
    let options = options.iter().map(|(name, value)| format!(" -o {name}={value}"));
    format!("--device {}{}", shell_word(&uri.to_string()), options.collect::<String>())
}

fn understand(text: &str, questions: &[Question]) -> Result<(&'static str, String)> {
    let (name, answer) = text.split_once('=').unwrap_or((text, ""));
    let question =
        questions.iter().find(|it| it.name.eq_ignore_ascii_case(name)).with_context(|| {
            let names: Vec<&str> = questions.iter().map(|it| it.name).collect();
            format!("This check has no question \"{name}\". It has: {}.", names.join(", "))
        })?;
    let answer = question.understand(answer);
    Ok((
        question.name,
        answer.with_context(|| format!("{text} is not valid. Answer {}.", question.expected()))?,
    ))
}

struct AtTerminal {
    terminal: Terminal,
    answers: Vec<(&'static str, String)>,
}

impl AtTerminal {
    /// Empty at the end of the input. It reads no further than the line, and Ctrl+C ends it.
    fn read_line(&mut self) -> Result<String> {
        let (input, mut line, mut byte) = (io::stdin(), Vec::new(), [0]);
        while byte != *b"\n" {
            self.attendant().check_cancelled()?;
            if poll(&mut [PollFd::new(input.as_fd(), PollFlags::POLLIN)], CANCEL_CHECK_MS) == Ok(1)
            {
                if nix::unistd::read(&input, &mut byte) != Ok(1) {
                    break;
                }
                line.push(byte[0]);
            }
        }
        Ok(String::from_utf8_lossy(&line).trim().to_owned())
    }
}

impl Owner for AtTerminal {
    fn attendant(&mut self) -> &mut dyn Attendant {
        &mut self.terminal
    }

    fn answer(&mut self, question: &Question) -> Result<Option<String>> {
        if let Some((_, answer)) = self.answers.iter().rfind(|(name, _)| *name == question.name) {
            return Ok(Some(answer.clone()));
        }
        show(&format!("Question \"{}\": {}", question.name, question.text));
        loop {
            show(&format!("Answer {}.", question.expected()));
            let line = self.read_line()?;
            let answer = question.understand(&line);
            if line.is_empty() || answer.is_some() {
                return Ok(answer);
            }
        }
    }
}
