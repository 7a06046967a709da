//! What each firmware makes of a line.

use std::f32::consts::SQRT_2;

use super::mechanism::{Gantry, STEPS_PER_MM};
use super::paper::Point;

/// The published firmware's bounds, in steps of its two diagonal motors.
const RUTH_WIDTH: i32 = 3060;
const RUTH_HEIGHT: i32 = 2150;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Spec,
    Ruth,
    /// The branch that wants version 0.1.1 and prints debugging text.
    RuthDebug,
}

pub struct Firmware {
    pub kind: Kind,
    /// The spec machine's far corner.
    pub area: Point,
    pub scale: Point,
    pub is_swapped: bool,
    pub is_started: bool,
}

impl Firmware {
    /// Carries out a line, and returns what is printed when it is over.
    pub fn execute(&mut self, line: [u8; 12], gantry: &mut Gantry, must_refuse: bool) -> Vec<u8> {
        let (command, data) = line.split_at(4);
        let outcome = match command {
            b"star" if !must_refuse => self.start(data),
            b"star" | b"home" if must_refuse => Err("Not now!"),
            _ if self.kind == Kind::Spec && !self.is_started => Err("Not started"),
            b"home" => {
                gantry.home();
                Ok(())
            }
            b"move" | b"mark" => {
                let target = self.target(data).filter(|_| !must_refuse);
                if target.is_some() || self.kind != Kind::Spec {
                    gantry.is_pen_down = command == b"mark";
                }
                target.map(|target| gantry.go_to(target)).ok_or("Invalid location!")
            }
            _ if self.kind == Kind::Spec => Err("Unknown command"),
            _ => return Vec::new(),
        };
        let debugging = match self.kind {
            Kind::RuthDebug => data.iter().map(|byte| format!("{byte}\r\n")).collect(),
            _ => String::new(),
        };
        let nul = if self.kind == Kind::Spec { "\0" } else { "" };
        let reply = outcome.map_or_else(|why| format!("eror{why}{nul}"), |()| "done".to_owned());
        (debugging + &reply).into_bytes()
    }

    fn start(&mut self, data: &[u8]) -> Result<(), &'static str> {
        let patch = u8::from(self.kind == Kind::RuthDebug);
        if data[..6] != [0, 0, 1, 0, patch, 0] {
            return Err("Invalid open plot version!");
        }
        if data[6..] != [0, 0] {
            return Err("Invalid mode!");
        }
        self.is_started = true;
        Ok(())
    }

    /// In millimetres, if it is within bounds.
    fn target(&self, data: &[u8]) -> Option<Point> {
        let [x, y] = [0, 4].map(|at| f32::from_le_bytes(std::array::from_fn(|i| data[at + i])));
        if self.kind == Kind::Spec {
            let point = self.on_paper([x, y].map(f64::from));
            return (0..2).all(|i| (0.0..=self.area[i]).contains(&point[i])).then_some(point);
        }
        // Both motors' positions are cut down to whole steps.
        let b = ((x - y) / SQRT_2) as i16;
        let a = (y * SQRT_2 + f32::from(b)) as i16;
        let (across, down) = (i32::from(a) + i32::from(b), i32::from(a) - i32::from(b));
        let is_inside = (1..RUTH_WIDTH).contains(&across) && (1..RUTH_HEIGHT).contains(&down);
        let mm = |steps| f64::from(steps) / f64::from(SQRT_2) / STEPS_PER_MM;
        is_inside.then(|| self.on_paper([mm(across), mm(down)]))
    }

    fn on_paper(&self, [x, y]: Point) -> Point {
        let [across, down] = if self.is_swapped { [y, x] } else { [x, y] };
        [across * self.scale[0], down * self.scale[1]]
    }
}
