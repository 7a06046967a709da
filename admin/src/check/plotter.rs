//! The plotter's check: its dialect, its scale, its axes and its speed.

use anyhow::Result;
use platen_backend::{Cause, Fault, plotter};
use platen_protocol::plotter::job::{Item, Settings};
use platen_protocol::plotter::{Area, FAMILY, Gearing, Line, Position};
use platen_protocol::stream::{Header, Page};
use platen_protocol::units::Mm;

use super::examination::Examination;
use super::question::Question;

/// The pattern is two lines from a corner, across and down. All are in millimetres.
const CORNER: f64 = 10.0;
const LENGTHS: [f64; 2] = [100.0, 60.0];
/// The lines are drawn in pieces this long, so that the wait for each counts as it does in a plot.
const PIECE: f64 = 5.0;

pub fn questions() -> Vec<Question> {
    let length = |name: &'static str, asked: f64| {
        let text = format!("How many millimetres long is the {name} line? It should be {asked}.");
        Question::of_number(name, &text, asked / 2.0..=asked * 2.0)
    };
    let text = "Turn the sheet until the long line runs to the right from the corner. Does the short one run down or up?";
    vec![
        length("long", LENGTHS[0]),
        length("short", LENGTHS[1]),
        Question::of_words("direction", text, &["down", "up"]),
    ]
}

pub fn examine(examination: &mut Examination) -> Result<()> {
    // Only the published firmware refuses its own origin. The pen is up, and stays where it is.
    examination.findings.uri.set_parameter("dialect", "spec", "spec");
    match draw(examination, &[Line::Move(Position::HOME)]) {
        Err(fault) if fault.cause == Cause::Setup => {
            examination.findings.uri.set_parameter("dialect", "ruth", "spec");
        }
        other => _ = other?,
    }
    let at = |x: f64, y: f64| Position { x: Mm(CORNER + x), y: Mm(CORNER + y) };
    let pieces = |length: f64| (0..=(length / PIECE) as u32).map(|count| f64::from(count) * PIECE);
    let places = pieces(LENGTHS[0])
        .rev()
        .map(|x| at(x, 0.0))
        .chain(pieces(LENGTHS[1]).skip(1).map(|y| at(0.0, y)));
    let mut lines: Vec<Line> = places.map(Line::Mark).chain([Line::Home]).collect();
    lines[0] = Line::Move(at(LENGTHS[0], 0.0));
    let [taken, modelled] = draw(examination, &lines)?;
    let count = lines.len() as u32;
    examination.note_time("The average line", taken / count, modelled / count);
    examination.set_pace(taken, modelled);

    let mut errors = [1.0; 2];
    for (axis, name) in ["long", "short"].into_iter().enumerate() {
        errors[axis] = examination.ask_number(name)?.map_or(1.0, |length| length / LENGTHS[axis]);
    }
    let is_mirrored = examination.ask("direction")?.is_some_and(|way| way == "up");
    correct(examination, errors, is_mirrored)
}

/// Returns the time that it took, and the modelled one.
fn draw(examination: &mut Examination, lines: &[Line]) -> Result<[std::time::Duration; 2], Fault> {
    let uri = examination.findings.uri.clone();
    let (area, mut header) = (plotter::area(&uri)?, Header::new(FAMILY));
    Settings { area, sheet: area, shows_travel: false }.write(&mut header);
    let page = Page {
        number: 1,
        data: lines.iter().flat_map(|&line| Item::Line(line).encode()).collect(),
    };
    let mut driver = examination.connect(&uri)?;
    let modelled = driver.modelled_time(&page);
    driver.check(&page)?;
    Ok([examination.print(driver.as_mut(), &header, &page)?, modelled])
}

/// The pattern was drawn with the URI's own corrections, so the new ones add to them.
fn correct(examination: &mut Examination, errors: [f64; 2], is_mirrored: bool) -> Result<()> {
    let uri = &mut examination.findings.uri;
    let (Gearing { scale, is_swapped }, Area { width, height }) =
        (plotter::gearing(uri)?, plotter::area(uri)?);
    let mut percents = [0, 1].map(|axis| (scale[axis] * errors[axis] * 1000.0).round() / 10.0);
    // A machine that draws small reaches its bounds sooner.
    let shrunk = |side: Mm, error: f64| if error < 1.0 { (side.0 * error).floor() } else { side.0 };
    let mut sides = [shrunk(width, errors[0]), shrunk(height, errors[1])];
    if is_mirrored {
        percents.reverse();
        sides.reverse();
    }
    uri.set_parameter("area", &format!("{}x{}", sides[0], sides[1]), &Area::PUBLISHED.to_string());
    uri.set_parameter("scale", &format!("{}x{}", percents[0], percents[1]), "100x100");
    uri.set_parameter(
        "axes",
        if is_swapped == is_mirrored { "straight" } else { "swapped" },
        "straight",
    );
    Ok(())
}
