//! Measures the strokes that are left out of a page, and tells the user why.

use kurbo::Size;
use platen_protocol::units::Mm;

use super::plan::Stroke;
use crate::{Error, Job};

/// Pictures hide and clip a little by design. Past this share, the artist would want to know.
const REAL_SHARE: f64 = 0.1;
/// What a dot counts for, and the least that counts as lost, in millimetres.
const DOT: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Clipped,
    Hidden,
    White,
    OffThePage,
    OutOfReach,
}

/// Lengths in millimetres.
#[derive(Default)]
pub struct Losses {
    kept: f64,
    lost: [f64; 5],
}

pub fn length<'a>(strokes: impl IntoIterator<Item = &'a Stroke>) -> f64 {
    let length = |stroke: &Stroke| match stroke.len() {
        1 => DOT,
        _ => stroke.windows(2).map(|ends| ends[0].distance(ends[1])).sum(),
    };
    strokes.into_iter().map(length).sum()
}

impl Losses {
    /// Puts `strokes` through `step`, and lays what it takes away to `cause`.
    pub fn measure(
        &mut self,
        cause: Cause,
        strokes: Vec<Stroke>,
        step: impl FnOnce(Vec<Stroke>) -> Result<Vec<Stroke>, Error>,
    ) -> Result<Vec<Stroke>, Error> {
        let before = length(&strokes);
        let left = step(strokes)?;
        self.lose(cause, before - length(&left));
        Ok(left)
    }

    pub fn lose(&mut self, cause: Cause, length: f64) {
        self.lost[cause as usize] += length.max(0.0);
    }

    pub fn keep(&mut self, strokes: &[Stroke]) {
        self.kept += length(strokes);
    }

    /// `reach` is the size of what the pen can get to.
    pub fn report(&self, reach: Size, job: &mut Job) -> Result<(), Error> {
        use Cause::*;
        let whole = self.kept + self.lost.iter().sum::<f64>();
        let outside = format!(
            "outside the {} by {} that the pen can reach on this sheet",
            Mm(reach.width),
            Mm(reach.height)
        );
        const TO_FIT: &str = "Print with print-scaling=fit or Position=Center";
        if self.kept == 0.0 && self.lost[OutOfReach as usize] > 0.0 {
            return Err(Error::Document(format!("All of the drawing lies {outside}. {TO_FIT}.")));
        }
        for cause in [Clipped, Hidden, White, OffThePage, OutOfReach] {
            let (lost, least) = (
                self.lost[cause as usize],
                if matches!(cause, Clipped | Hidden) { REAL_SHARE } else { 0.0 },
            );
            if lost < DOT
                || lost < least * whole
                || (cause == White && lost < REAL_SHARE * whole / 2.0)
            {
                continue;
            }
            let why = match cause {
                Clipped => {
                    "lies outside its clip paths, and is left out as it is on screen. Print with Clips=Ignore"
                }
                Hidden => {
                    "is hidden behind filled shapes or wide white lines, and is left out. Print with HiddenLines=Draw"
                }
                White => {
                    "is white, and is left out. Print with Pens=PerColor, which asks for a white pen,"
                }
                OffThePage => {
                    "lies off its own page, and is left out as it is on screen. Print with Clips=Ignore"
                }
                OutOfReach => &format!("lies {outside}, and is clipped. {TO_FIT}"),
            };
            let percent = (100.0 * lost / whole).round().max(1.0);
            job.warn(format!("About {percent}% of the drawing {why} to get it back."));
        }
        Ok(())
    }
}
