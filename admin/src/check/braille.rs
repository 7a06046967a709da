//! The embosser's check: its dialect, its speed, and which side it punches from.

use anyhow::Result;
use platen_backend::Cause;
use platen_protocol::braille::cell::from_unicode;
use platen_protocol::braille::job::{Line, Settings, encode_page};
use platen_protocol::braille::{Dialect, FAMILY, machine};
use platen_protocol::stream::{Header, Page};

use super::examination::Examination;
use super::question::Question;

const PATTERN: &str = "⠿⠿⠿⠀⠒⠒⠒⠒⠒⠒";
/// The driver allows a line a quarter more than its modelled time.
const SLOW: f64 = 0.9;
const SLOWEST_PERCENT: f64 = 10.0;

pub fn questions() -> Vec<Question> {
    let text = "Hold the sheet with its dots raised towards you, and the line at the top. Are the three full cells at the left end of the line, or at the right?";
    vec![Question::of_words("full-cells", text, &["left", "right"])]
}

pub fn examine(examination: &mut Examination) -> Result<()> {
    // However slow it is, it must not be taken for jammed.
    let mut uri = examination.target.uri.clone();
    uri.set_parameter("speed", &SLOWEST_PERCENT.to_string(), "");
    let mut connect = |dialect: Dialect| {
        uri.set_parameter("dialect", dialect.name(), "");
        examination.connect(&uri).map(|driver| (driver, dialect))
    };
    // The 1.2 firmware refuses a 1.6 frame whole. The other way round, a byte would be missing.
    let (mut driver, dialect) = match connect(Dialect::V1_6) {
        Err(fault) if fault.cause == Cause::Setup => connect(Dialect::V1_2),
        answer => answer,
    }?;
    examination.findings.uri.set_parameter("dialect", dialect.name(), Dialect::V1_2.name());
    let width = dialect.cells_per_line();
    examination.note(format!(
        "The embosser speaks protocol {}, with {width} cells a line.",
        dialect.name()
    ));

    let mut header = Header::new(FAMILY);
    Settings { machine_cells: width, sheet_cells: width, sheet_lines: 1, is_mirrored: false }
        .write(&mut header);
    let cells = from_unicode(PATTERN).unwrap_or_default();
    let modelled = machine::line_time(dialect, &cells);
    let page = Page { number: 1, data: encode_page(&[Line { cells, captions: Vec::new() }]) };
    let taken = examination.print(driver.as_mut(), &header, &page)?;
    examination.note_time("The line", taken, modelled);
    let speed = Some(modelled.div_duration_f64(taken)).filter(|speed| *speed < SLOW).unwrap_or(1.0);
    let percent = (100.0 * speed).round().max(SLOWEST_PERCENT);
    examination.findings.uri.set_parameter("speed", &percent.to_string(), "100");
    examination.set_pace(taken, modelled.mul_f64(100.0 / percent));

    if let Some(side) = examination.ask("full-cells")? {
        examination.set_flag("MirrorPrint", side == "right");
    }
    Ok(())
}
