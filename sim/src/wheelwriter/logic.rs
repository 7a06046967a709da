//! The typewriter's own logic board: what it tells the motors for each key.
//!
//! It follows captures of a Wheelwriter 6 and the interface board's notes on a 3. Where those are
//! silent, a 3 does as a 6 does. It has no right margin, and tabs stop at every inch.

use super::keys::{CODE, Press, SPACE};
use super::mechanism::{Motors, WHEELWRITER_3};

const QUERY: [u8; 3] = [0x0b, 0, 0];
const SPIN: [u8; 3] = [0x07, 0, 0];
const TAB_STOPS: i32 = 120;
const CENTRE: i32 = 510;
const UNDERLINE: u8 = 0x04;
const CENTRING: u8 = 0x80;
/// What Line Space steps through, in half lines.
const SPACINGS: [i32; 4] = [2, 3, 4, 6];

const TAB: u8 = 0x4a;
const ERASE: u8 = 0x4f;
const BACKSPACE: u8 = 0x50;
const RETURN: u8 = 0x56;

#[derive(Clone, Copy)]
struct Letter {
    at: i32,
    petal: u8,
    width: i32,
}

#[derive(Default)]
pub struct Logic {
    /// From the left margin. Relayed moves are not seen here.
    carriage: i32,
    /// What Erase can lift off, or what centring has yet to play back.
    line: Vec<Letter>,
    spacing: usize,
    features: u8,
    is_bold: bool,
}

/// The commands for one key.
struct Script<'a> {
    logic: &'a mut Logic,
    motors: &'a Motors,
    commands: Vec<[u8; 3]>,
}

impl Logic {
    /// The commands in bursts, with a finger's movement between one burst and the next.
    pub fn respond(&mut self, press: Press, motors: &Motors) -> Vec<Vec<[u8; 3]>> {
        let mut script = Script { logic: self, motors, commands: Vec::new() };
        let is_a_3 = script.is_a_3();
        let with_code = |key: u8| [0x0e, if is_a_3 { key } else { key | 0x80 }, 0];
        match press {
            Press::PowerSwitch => script.power_on(),
            Press::Plain(CODE) => script.commands.push(with_code(CODE)),
            Press::Plain(key) | Press::Shifted(key) => script.key(key, press.petal()),
            Press::WithCode(key) => {
                script.commands.extend([with_code(key), QUERY]);
                script.native_action(key);
            }
        }
        let (commands, query) = (script.commands, vec![QUERY]);
        match press {
            Press::Shifted(_) => vec![query.clone(), commands, query],
            Press::WithCode(_) if is_a_3 => vec![commands, vec![with_code(CODE)]],
            Press::WithCode(_) => vec![vec![with_code(CODE), QUERY], commands, query],
            Press::Plain(CODE) if !is_a_3 => vec![[commands, query.clone()].concat(), query],
            Press::Plain(_) | Press::PowerSwitch => vec![commands],
        }
    }
}

impl Script<'_> {
    fn is_a_3(&self) -> bool {
        self.motors.model == WHEELWRITER_3
    }

    fn is_centring(&self) -> bool {
        self.logic.features & CENTRING != 0
    }

    fn width(&self, petal: u8) -> i32 {
        self.motors.width(petal)
    }

    fn half_line(&self) -> i32 {
        if self.motors.pitch == 0x10 { 6 } else { 8 }
    }

    /// A Wheelwriter 5 or 6 says what comes next, or what has just been done.
    fn on_a_6(&mut self, code: u8, argument: u8) {
        self.commands.extend((!self.is_a_3()).then_some([code, argument, 0]));
    }

    /// A Wheelwriter 3 names the key instead.
    fn on_a_3(&mut self, key: u8, phases: &[u8]) {
        if self.is_a_3() {
            self.commands.extend(phases.iter().map(|&phase| [0x0c, key, phase]));
        }
    }

    fn slide(&mut self, steps: i32) {
        self.logic.carriage += steps;
        let [high, low] = (steps.unsigned_abs() as u16).to_be_bytes();
        self.commands.push([0x06, if steps < 0 { high } else { high | 0x80 }, low]);
    }

    fn feed(&mut self, steps: i32) {
        self.commands.push([
            0x05,
            steps.unsigned_abs() as u8 | if steps < 0 { 0 } else { 0x80 },
            0,
        ]);
    }

    fn set_features(&mut self, features: u8) {
        self.logic.features = features;
        self.commands.push([0x09, features, 0]);
    }

    fn power_on(&mut self) {
        // It finds the carriage, wherever relayed moves have left it.
        let carriage = self.motors.carriage;
        *self.logic = Logic { carriage, ..Logic::default() };
        self.on_a_6(0x00, 0);
        self.commands.push([0x01, 0, 0]);
        self.set_features(0);
        self.on_a_6(0x0d, 0x12);
        self.slide(-carriage);
        self.commands.push([0x0a, 0, 0]);
        self.on_a_6(0x07, 0);
        self.on_a_6(0x0c, 0x01);
        self.on_a_3(0x00, &[0x01]);
    }

    fn key(&mut self, key: u8, petal: Option<u8>) {
        self.commands.push(QUERY);
        match (key, petal) {
            (_, Some(petal)) => self.character(key, petal),
            (RETURN, _) => self.carrier_return(),
            (BACKSPACE, _) => self.backspace(self.width(0)),
            (ERASE, _) => self.erase(),
            (TAB, _) => self.tab(),
            (0x51, _) => self.paper_key(key, self.half_line()),
            (0x52, _) => self.paper_key(key, -self.half_line()),
            (0x54, _) => self.paper_key(key, 2),
            (0x46, _) => self.paper_key(key, -2),
            (0x48, _) => self.commands.push(SPIN),
            (0x42 | 0x45 | 0x4b | 0x4c, _) => {
                self.commands.extend([[0x0d, 0x12, 0], [0x06, 0x80, 0], SPIN]);
            }
            (0x57, _) => self.logic.spacing = (self.logic.spacing + 1) % SPACINGS.len(),
            _ => {}
        }
    }

    fn native_action(&mut self, key: u8) {
        match key {
            SPACE => self.character(key, 0),
            0x38 => self.character(key, 0x0e),
            0x3b => self.character(key, 0x43),
            0x3c => self.character(key, 0x45),
            0x3d => self.character(key, 0x46),
            0x23 => self.paper_key(key, self.half_line()),
            0x25 => self.paper_key(key, -self.half_line()),
            0x1f => self.logic.is_bold ^= true,
            0x22 => self.set_features(self.logic.features ^ UNDERLINE),
            0x16 if !self.is_centring() => self.begin_centring(),
            TAB if !self.is_a_3() => {
                self.commands.push([0x0d, 0x12, 0]);
                self.slide(4);
                self.commands.extend([[0x0c, 0x01, 0], [0x0c, 0x01, 0], SPIN]);
            }
            BACKSPACE => self.backspace(2),
            RETURN if !self.is_centring() => self.carrier_return(),
            _ => {}
        }
    }

    fn character(&mut self, key: u8, petal: u8) {
        self.on_a_3(key, &[0x46]);
        self.strike(petal);
        self.on_a_3(key, &[0x44, 0x06]);
    }

    fn strike(&mut self, petal: u8) {
        let width = self.width(petal);
        self.logic.line.push(Letter { at: self.logic.carriage, petal, width });
        self.logic.carriage += if self.is_centring() { -width / 2 } else { width };
        if self.logic.is_bold && petal != 0 && !self.is_centring() {
            self.commands.extend([[0x03, petal, 1], [0x03, petal, width as u8 - 1]]);
        } else {
            self.commands.push([0x03, petal, width as u8]);
        }
    }

    fn paper_key(&mut self, key: u8, steps: i32) {
        self.feed(steps);
        self.on_a_3(key, &[0x01]);
    }

    fn tab(&mut self) {
        self.on_a_6(0x0d, 0x0a);
        self.slide(TAB_STOPS - self.logic.carriage.rem_euclid(TAB_STOPS));
        self.on_a_3(TAB, &[0x01]);
    }

    fn backspace(&mut self, steps: i32) {
        self.on_a_6(0x0d, 0x04);
        if self.is_centring() && steps > 2 {
            let width = self.logic.line.pop().map_or(0, |letter| letter.width);
            self.slide(width / 2);
        } else {
            self.slide(-steps.min(self.logic.carriage.max(0)));
        }
        self.on_a_3(BACKSPACE, &[0x08]);
    }

    fn erase(&mut self) {
        if self.is_centring() {
            return self.backspace(self.width(0));
        }
        let carriage = self.logic.carriage;
        let Some(Letter { petal, width, .. }) =
            self.logic.line.pop_if(|last| last.at + last.width == carriage)
        else {
            return self.commands.push(SPIN);
        };
        self.on_a_6(0x0d, 0x05);
        self.slide(-width);
        self.commands.push([0x04, petal, width as u8]);
        self.on_a_6(0x0c, 0x90);
        self.on_a_3(ERASE, &[0x44, 0x06]);
    }

    fn begin_centring(&mut self) {
        self.logic.line.clear();
        self.commands.push([0x0d, 0x06, 0]);
        self.slide(CENTRE - self.logic.carriage);
        self.commands.push(SPIN);
        self.set_features(self.logic.features | CENTRING);
    }

    fn play_back(&mut self) {
        self.set_features(self.logic.features & !CENTRING);
        self.commands.extend([
            [0x0a, 0, 0],
            [0x0d, 0x06, 0],
            [0x06, 0x80, 0],
            [0x05, 0x80, 0],
            [0x0d, 0x12, 0],
        ]);
        for letter in std::mem::take(&mut self.logic.line) {
            self.strike(letter.petal);
        }
        self.set_features(self.logic.features);
        self.on_a_6(0x0c, 0x40);
    }

    fn carrier_return(&mut self) {
        if self.is_centring() {
            self.play_back();
        } else if self.logic.features & UNDERLINE != 0 {
            self.on_a_6(0x0c, 0x81);
        }
        self.logic.line.clear();
        self.on_a_6(0x0d, 0x07);
        self.slide(-self.logic.carriage);
        self.feed(self.half_line() * SPACINGS[self.logic.spacing]);
        if self.is_a_3() {
            let count = self.commands.len();
            self.commands.swap(count - 2, count - 1);
        }
        self.on_a_3(RETURN, &[0x01]);
    }
}
