//! Orders a sheet's strikes, and joins them with the moves that the time model says are quickest.
//!
//! A strike can only advance to the right, so a sheet is typed in passes from left to right. A
//! carriage move costs as much as three strikes and a small platen move next to nothing, so
//! accents and nearby rows are taken in on the way.

use platen_protocol::units::{CarriageSteps, PlatenSteps};
use platen_protocol::wheelwriter::bus::{Command, Features, Petal};
use platen_protocol::wheelwriter::timing::modelled_ms;

/// Rows further apart never share a pass, since paper that is rolled back far may slip.
const TALLEST_PASS: PlatenSteps = PlatenSteps(8);

type Place = (CarriageSteps, PlatenSteps);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Strike {
    /// The baseline of the line that it belongs to. An accent's `y` is a little above.
    pub row: PlatenSteps,
    pub x: CarriageSteps,
    pub y: PlatenSteps,
    pub petal: Petal,
}

#[derive(Clone, Copy, Debug)]
pub struct Planner {
    pub first_baseline: PlatenSteps,
    pub widest_advance: CarriageSteps,
    /// Whether the platen comes back to the same place after it has been rolled back.
    pub may_reverse: bool,
    pub is_heavy: bool,
    pub erases: bool,
    pub letter_width: CarriageSteps,
}

impl Planner {
    /// The commands for a page, which leave the paper at baseline `end` if there is one.
    pub fn plan(&self, strikes: Vec<Strike>, end: Option<PlatenSteps>) -> Vec<Command> {
        let features = self.is_heavy.then_some(Command::SetFeatures(Features::HEAVY_IMPRESSION));
        let from = (CarriageSteps::ZERO, self.first_baseline);
        let route = self.route(strikes, from, end.map(|y| (CarriageSteps::ZERO, y)));
        features.into_iter().chain(route).collect()
    }

    /// The strikes and moves from one place to another, or to the last strike.
    pub fn route(
        &self,
        mut strikes: Vec<Strike>,
        (x, y): Place,
        end: Option<Place>,
    ) -> Vec<Command> {
        if !self.may_reverse {
            strikes.iter_mut().for_each(|strike| strike.row = strike.y);
        }
        strikes.sort();
        strikes.dedup();
        let mut route = Route::new(self, x, y);
        let mut rows = strikes.chunk_by(|a, b| a.row == b.row).peekable();
        while let Some(first) = rows.next() {
            let mut pass = first.to_vec();
            while let Some(joined) = rows.peek().and_then(|row| self.join(first, &pass, row)) {
                pass = joined;
                rows.next();
            }
            route.pass(&pass);
        }
        if let Some((x, y)) = end {
            route.travel(x, y);
        }
        route.commands
    }

    /// The pass with `row` in it, if that is quicker than a pass for each.
    fn join(&self, first: &[Strike], pass: &[Strike], row: &[Strike]) -> Option<Vec<Strike>> {
        if !self.may_reverse || row[0].row - first[0].row > TALLEST_PASS {
            return None;
        }
        let mut joined = [pass, row].concat();
        joined.sort_by_key(|strike| (strike.x, strike.y));
        let time = |passes: &[&[Strike]]| {
            let mut route = Route::new(self, joined[0].x, first[0].row);
            passes.iter().for_each(|pass| route.pass(pass));
            modelled_ms(route.commands)
        };
        (time(&[&joined]) < time(&[pass, row])).then_some(joined)
    }
}

struct Route<'a> {
    planner: &'a Planner,
    commands: Vec<Command>,
    x: CarriageSteps,
    y: PlatenSteps,
}

impl<'a> Route<'a> {
    fn new(planner: &'a Planner, x: CarriageSteps, y: PlatenSteps) -> Self {
        Self { planner, commands: Vec::new(), x, y }
    }

    fn pass(&mut self, strikes: &[Strike]) {
        for column in strikes.chunk_by(|a, b| a.x == b.x) {
            let distance = |strike: &Strike| (strike.y - self.y).abs();
            if distance(&column[0]) <= distance(&column[column.len() - 1]) {
                column.iter().for_each(|strike| self.strike(strike));
            } else {
                column.iter().rev().for_each(|strike| self.strike(strike));
            }
        }
    }

    fn strike(&mut self, &Strike { x, y, petal, .. }: &Strike) {
        self.travel(x, y);
        self.commands.push(if self.planner.erases {
            Command::Erase { petal, width: self.planner.letter_width }
        } else {
            Command::Strike { petal, advance: CarriageSteps::ZERO }
        });
    }

    fn travel(&mut self, x: CarriageSteps, y: PlatenSteps) {
        let (across, down) = (x - self.x, y - self.y);
        (self.x, self.y) = (x, y);
        let rest = across - self.fold(across);
        if rest == CarriageSteps::ZERO {
            return self.commands.extend(Command::feed(down));
        }
        // The carriage move comes first, to overlap the longest of the platen's.
        let by_move = || [Command::MoveCarriage(rest)].into_iter().chain(Command::feed(down));
        let by_blanks = || self.blanks(rest).chain(Command::feed(down));
        if rest > CarriageSteps::ZERO && modelled_ms(by_blanks()) < modelled_ms(by_move()) {
            self.commands.extend(by_blanks());
        } else {
            self.commands.extend(by_move());
        }
    }

    /// Lets the last strike advance over as much of `distance` as it can, and returns that part.
    fn fold(&mut self, distance: CarriageSteps) -> CarriageSteps {
        let Some(Command::Strike { advance, .. }) = self.commands.last_mut() else {
            return CarriageSteps::ZERO;
        };
        *advance = distance.clamp(CarriageSteps::ZERO, self.planner.widest_advance);
        *advance
    }

    fn blanks(&self, distance: CarriageSteps) -> impl Iterator<Item = Command> + use<> {
        let widest = self.planner.widest_advance;
        (0..distance.0).step_by(widest.0 as usize).map(move |done| Command::Strike {
            petal: Petal::BLANK,
            advance: widest.min(distance - CarriageSteps(done)),
        })
    }
}
