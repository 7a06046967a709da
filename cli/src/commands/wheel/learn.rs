//! Reads a proportional wheel's widths off the bus while someone types its letters.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use platen_backend::link::GLANCE;
use platen_backend::wheelwriter::board::Board;
use platen_backend::{Attendant, Cause, DeviceUri, Fault, wheelwriter};
use platen_protocol::units::CarriageSteps;
use platen_protocol::wheelwriter::bus::{Command, Petal, WIDEST_ADVANCE};
use platen_protocol::wheelwriter::machine::Pitch;
use platen_protocol::wheelwriter::message::Message;
use platen_protocol::wheelwriter::monitor::{Monitor, Report};
use platen_protocol::wheelwriter::wheel::Wheel;

use crate::commands::paper_files::cannot_write;
use crate::terminal::{Terminal, show, tell, warn};

const REQUEST: &str = "Load a sheet, and type each character once, and a space. Press Ctrl+C here to stop early and save.";
/// The typewriter's own bold is a strike that advances this much, then one for the rest.
const BOLD_OFFSET: CarriageSteps = CarriageSteps(1);

pub fn run(device: &DeviceUri, wheel: Wheel, out: &Path) -> Result<()> {
    let mut terminal = Terminal::new(&device.path)?;
    check_pitch(device, &mut terminal)?;
    let link = wheelwriter::open(device, &mut terminal)?;
    let mut board =
        Board::at_prompt(link, &device.path, wheelwriter::dialect(device)?, &mut terminal)?;
    board.enter_read()?;
    let mut lesson = Lesson { wheel, heard: 0, half_struck: None };
    let listened = listen(&mut board, &mut lesson, &mut terminal);
    // What was heard is kept even if the cable was pulled.
    let saved = lesson.save(out);
    listened?;
    board.leave_read(&mut terminal).unwrap_or_else(|fault| warn(&fault.message));
    saved
}

fn check_pitch(device: &DeviceUri, terminal: &mut Terminal) -> Result<()> {
    let mut driver = wheelwriter::KIND.connect(device, terminal)?;
    let pitch = driver.device_id().parsed(Pitch::DEVICE_ID_KEY);
    driver.close()?;
    ensure!(
        pitch == Some(Pitch::Proportional),
        "The fitted wheel has a fixed pitch, so there are no widths to learn. Fit the proportional wheel."
    );
    Ok(())
}

fn listen(
    board: &mut Board,
    lesson: &mut Lesson,
    attendant: &mut dyn Attendant,
) -> Result<(), Fault> {
    let mut monitor = Monitor::default();
    let outcome = attendant.wait_for_person("other", REQUEST, || {
        for report in monitor.push(&board.overhear(GLANCE)?) {
            let Report::Heard(heard) = report else {
                return Err(Fault::unresponsive(
                    "The board restarted. Run the command again, with the saved file as --wheel.",
                ));
            };
            if let Message::Motor(_, command) = heard.message {
                lesson.hear(command);
            }
        }
        Ok(lesson.heard > 0 && lesson.missing().is_empty())
    });
    outcome.or_else(|fault| if fault.cause == Cause::Cancelled { Ok(()) } else { Err(fault) })
}

struct Lesson {
    wheel: Wheel,
    heard: usize,
    half_struck: Option<Petal>,
}

impl Lesson {
    fn hear(&mut self, command: Command) {
        match command {
            Command::Strike { petal, advance: BOLD_OFFSET } => self.half_struck = Some(petal),
            Command::Strike { petal, advance } => {
                let is_bold = self.half_struck.take() == Some(petal);
                self.learn(petal, if is_bold { advance + BOLD_OFFSET } else { advance });
            }
            Command::MovePlaten(_) => self.tell_missing(),
            _ => {}
        }
    }

    /// A dead key doesn't advance, and so says nothing about its width.
    fn learn(&mut self, petal: Petal, width: CarriageSteps) {
        if !(BOLD_OFFSET..=WIDEST_ADVANCE).contains(&width) {
            return;
        }
        let Some(character) = self.wheel.character(petal) else {
            return warn(&format!(
                "The wheel file has no character at position {}, so its width, {}, isn't kept.",
                petal.position(),
                width.0
            ));
        };
        self.heard += 1;
        if self.wheel.width(petal) != Some(width) {
            self.wheel.set_width(petal, width);
            tell(&format!("{}: {} steps", name(character), width.0));
        }
    }

    /// The characters that Platen would strike, and has no width for.
    fn missing(&self) -> Vec<String> {
        let wheel = &self.wheel;
        let unmeasured = [Petal::BLANK]
            .into_iter()
            .chain(Petal::all())
            .filter(|&petal| wheel.width(petal).is_none());
        unmeasured
            .filter_map(|petal| {
                wheel.character(petal).filter(|&character| wheel.petal(character) == Some(petal))
            })
            .map(name)
            .collect()
    }

    fn tell_missing(&self) {
        let mut missing = self.missing();
        missing.sort();
        if !missing.is_empty() {
            tell(&format!("No width yet: {}", missing.join(" ")));
        }
    }

    fn save(&self, out: &Path) -> Result<()> {
        ensure!(self.heard > 0, "No letter was typed, so nothing is saved.");
        let text = self.wheel.to_file();
        // If the file can't be written, the screen at least has what was typed for it.
        fs::write(out, &text).inspect_err(|_| show(&text)).with_context(|| cannot_write(out))?;
        self.tell_missing();
        show(&format!("Wrote {}", out.display()));
        Ok(())
    }
}

fn name(character: char) -> String {
    if character == ' ' { "space".to_owned() } else { character.to_string() }
}
