//! The motors and the pen.

use std::f64::consts::SQRT_2;
use std::time::Duration;

use super::paper::{Motion, Paper, Point, Way};

pub const STEPS_PER_MM: f64 = 7.471_698_113_21;
/// The published firmware steps one motor at a time, and pauses this long after each step.
const STEP_TIME: Duration = Duration::from_millis(5);

pub struct Gantry {
    pub paper: Paper,
    /// Where the pen really is.
    pub position: Point,
    /// Where the firmware believes home to be.
    origin: Point,
    pub is_pen_down: bool,
    pub colour: [u8; 3],
    pub moving_time: Duration,
    pub(super) speed: f64,
}

impl Gantry {
    pub fn new(paper: Paper) -> Self {
        Self {
            paper,
            position: [0.0; 2],
            origin: [0.0; 2],
            is_pen_down: false,
            colour: [0; 3],
            moving_time: Duration::ZERO,
            speed: 1.0,
        }
    }

    pub fn is_parked(&self) -> bool {
        !self.is_pen_down && self.position == [0.0; 2]
    }

    /// After a reset, the firmware takes the pen to be at home wherever it is.
    pub fn forget_home(&mut self) {
        self.origin = self.position;
    }

    /// Moves the carriage by hand, which the firmware doesn't notice.
    pub fn push(&mut self, by: Point) {
        for point in [&mut self.position, &mut self.origin] {
            *point = [point[0] + by[0], point[1] + by[1]];
        }
    }

    pub fn home(&mut self) {
        (self.is_pen_down, self.origin) = (false, [0.0; 2]);
        self.drive(self.origin, Way::Home);
    }

    pub fn go_to(&mut self, target: Point) {
        let way = if self.is_pen_down { Way::Ink(self.colour) } else { Way::Lifted };
        self.drive([self.origin[0] + target[0], self.origin[1] + target[1]], way);
    }

    fn drive(&mut self, to: Point, way: Way) {
        let from = std::mem::replace(&mut self.position, to);
        // The motors drive the diagonals, so their steps add up by the longer side of the move.
        let longer_side = (to[0] - from[0]).abs().max((to[1] - from[1]).abs());
        let time = STEP_TIME.mul_f64(longer_side * SQRT_2 * STEPS_PER_MM / self.speed);
        self.moving_time += time;
        self.paper.record(Motion { from, to, way, time });
    }
}
