//! The typewriter's check: its wheel, its platen, its times, and last whether it advances far.

use std::time::Duration;

use anyhow::Result;
use platen_backend::Fault;
use platen_backend::wheelwriter::live::Live;
use platen_protocol::trace::Record;
use platen_protocol::units::{CarriageSteps, PlatenSteps};
use platen_protocol::wheelwriter::bus::{Command, NATIVE_ADVANCE, Petal, WIDEST_ADVANCE};
use platen_protocol::wheelwriter::console::ENTER_RELAY;
use platen_protocol::wheelwriter::timing::modelled_ms;
use platen_protocol::wheelwriter::wheel::Wheel;

use super::examination::Examination;
use super::question::Question;

/// No two built-in wheels agree on these positions, and all agree on digits and the hyphen.
const TELLING: [u8; 4] = [0x45, 0x46, 0x47, 0x48];
const INDENT: CarriageSteps = CarriageSteps(72);
const SPACING: PlatenSteps = PlatenSteps(48);
const TIMED_MOVE: CarriageSteps = CarriageSteps(300);
const OTHER: &str = "other";

fn telling_petals() -> impl Iterator<Item = Petal> {
    TELLING.into_iter().filter_map(|position| Petal::new(position).ok())
}

pub fn questions() -> Vec<Question> {
    let describe = |wheel: Wheel| {
        let signs: Vec<String> = telling_petals()
            .filter_map(|petal| Some(wheel.character(petal)?.to_string()))
            .collect();
        format!("{} for {}", wheel.name(), signs.join(" "))
    };
    let wheels: Vec<String> =
        Wheel::built_in_names().filter_map(Wheel::built_in).map(describe).collect();
    let names: Vec<&str> = Wheel::built_in_names().chain([OTHER]).collect();
    vec![
        Question::of_words(
            "wheel",
            &format!("Which four signs are on line 1? Say {}.", wheels.join("; ")),
            &names,
        ),
        Question::of_words(
            "level",
            "Are the dashes on line 2 all level, with no step in the middle?",
            &["yes", "no"],
        ),
        Question::of_words(
            "eights",
            "How many eights are on line 4? The second may be darker. If it is doubled or blurred, say 3.",
            &["2", "3"],
        ),
    ]
}

pub fn examine(examination: &mut Examination) -> Result<()> {
    let uri = examination.target.uri.clone();
    let greeted = examination
        .open(&uri)
        .and_then(|link| Live::greet(link, &uri, examination.owner.attendant()));
    // Before its prompt, the board may have printed earlier keys or its network's name.
    let mut is_relaying = false;
    examination.findings.trace.borrow_mut().retain(|record| {
        is_relaying |= matches!(record, Record::Sent(_, bytes) if bytes == ENTER_RELAY);
        is_relaying || matches!(record, Record::Opened(_))
    });
    let mut live = greeted?;
    let outcome = type_and_ask(&mut live, examination);
    outcome.and(live.close(examination.owner.attendant()).map_err(Into::into))
}

fn type_and_ask(live: &mut Live, examination: &mut Examination) -> Result<()> {
    let (device, mut pattern) =
        (live.device_id(), Pattern { live, examination, times: Default::default() });
    let options = pattern.examination.target.options(&device)?;
    let length = if options.flag("Roll")? {
        SPACING * 6
    } else {
        PlatenSteps::nearest(options.media()?.height)
    };
    pattern.examination.findings.details.push(format!("device {device}"));
    pattern.type_all(length)?;
    let (taken, modelled) = pattern.times;
    examination.set_pace(taken, modelled);

    let lands_true = ask(examination);
    if !matches!(lands_true, Ok(true)) {
        live.forget_offset();
        examination.note(
            "Switch the typewriter off and on, since its carriage was left right of the margin.",
        );
    }
    lands_true.map(drop)
}

/// Returns whether wide advances are known to land true.
fn ask(examination: &mut Examination) -> Result<bool> {
    match examination.ask("wheel")?.as_deref() {
        Some(OTHER) => {
            examination.note("To describe this wheel, begin with \"platen wheel chart\".")
        }
        Some(name) => examination.set("Printwheel", name),
        None => {}
    }
    if let Some(answer) = examination.ask("level")? {
        examination.set_flag("ReverseFeed", answer == "yes");
    }
    let lands_true = examination.ask("eights")?.map(|count| count == "2");
    lands_true.into_iter().for_each(|is_on| examination.set_flag("WideAdvances", is_on));
    Ok(lands_true == Some(true))
}

struct Pattern<'a, 'b> {
    live: &'a mut Live,
    examination: &'a mut Examination<'b>,
    /// Taken and modelled.
    times: (Duration, Duration),
}

fn strike(petal: Petal) -> Command {
    Command::Strike { petal, advance: NATIVE_ADVANCE }
}

fn strikes(text: &str) -> Vec<Command> {
    text.chars().filter_map(|character| Wheel::default().petal(character)).map(strike).collect()
}

impl Pattern<'_, '_> {
    fn type_all(&mut self, sheet_length: PlatenSteps) -> Result<(), Fault> {
        self.begin_line("1")?;
        self.send(telling_petals().map(strike))?;

        self.begin_line("2")?;
        let dashes = || strikes("--------");
        let rocking = [-4, 4, 32, -32].map(|steps| Command::MovePlaten(PlatenSteps(steps)));
        self.send(dashes().into_iter().chain(rocking).chain(dashes()))?;

        self.begin_line("3")?;
        self.time("A strike", strikes(&"1234567890".repeat(3)))?;
        let moves = [-TIMED_MOVE, TIMED_MOVE].map(Command::MoveCarriage);
        self.time("A carriage move of 2.5 inches", moves.to_vec())?;

        // An eight is put in place by moves, and then again by the widest advance, which has every bit set.
        self.begin_line("4")?;
        let petal = Wheel::default().petal('8').unwrap_or(Petal::BLANK);
        let eight = |advance| Command::Strike { petal, advance };
        self.send([
            Command::MoveCarriage(WIDEST_ADVANCE),
            eight(CarriageSteps::ZERO),
            Command::MoveCarriage(-WIDEST_ADVANCE),
            eight(WIDEST_ADVANCE),
            eight(CarriageSteps::ZERO),
        ])?;
        // If that fell short, going all the way back would drive the carriage into its stop.
        self.send([Command::MoveCarriage(WIDEST_ADVANCE - self.live.offset())])?;
        self.time("A feed of half an inch", vec![Command::MovePlaten(SPACING)])?;
        self.send(Command::feed((sheet_length - SPACING * 5).max(PlatenSteps::ZERO)))?;
        self.live.come_to_rest(self.examination.owner.attendant())
    }

    fn begin_line(&mut self, number: &str) -> Result<(), Fault> {
        let start =
            [Command::MoveCarriage(INDENT - self.live.offset()), Command::MovePlaten(SPACING)];
        self.send(start.into_iter().chain(strikes(&format!("{number}   "))))
    }

    fn send(&mut self, commands: impl IntoIterator<Item = Command>) -> Result<(), Fault> {
        self.live.carry_out(commands, self.examination.owner.attendant())
    }

    /// From rest to rest.
    fn time(&mut self, what: &str, commands: Vec<Command>) -> Result<(), Fault> {
        self.live.come_to_rest(self.examination.owner.attendant())?;
        let (began, count) = (self.live.now(), commands.len() as u32);
        let modelled = Duration::from_secs_f64(modelled_ms(commands.clone()) / 1000.0);
        self.send(commands)?;
        self.live.come_to_rest(self.examination.owner.attendant())?;
        let taken = self.live.now() - began;
        self.examination.note_time(what, taken / count, modelled / count);
        self.times = (self.times.0 + taken, self.times.1 + modelled);
        Ok(())
    }
}
