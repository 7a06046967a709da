//! The label printer's check: where its dots land, how dark they are, and its run-length rows.

use anyhow::{Context, Result, ensure};
use platen_backend::Driver;
use platen_filters::options::{Media, Options};
use platen_filters::read::Document;
use platen_protocol::device_id::DeviceId;
use platen_protocol::label::encode::encode;
use platen_protocol::label::head::{Encodings, Head};
use platen_protocol::label::job::Settings;
use platen_protocol::label::setting::Setting;
use platen_protocol::stream::{Header, Page, Reader};
use platen_protocol::units::Mm;

use super::examination::Examination;
use super::question::Question;

/// Each edge's question, with the one for why lines are missing, and its count of lines.
const EDGES: [(&str, &str, f64); 4] = [
    ("left", "left-loss", 6.0),
    ("right", "right-loss", 6.0),
    ("top", "", 4.0),
    ("bottom", "", 4.0),
];
const MARGINS: [&str; 4] = ["Page-left", "Page-right", "Page-top", "Page-bottom"];
const SMALLEST: (Mm, Mm) = (Mm(24.0), Mm(14.0));
const DARKNESS_STEP: i32 = 3;

pub fn questions() -> Vec<Question> {
    let mut questions = Vec::new();
    for (edge, loss, lines) in EDGES {
        let text = format!(
            "With the slanted stripes in the lower half, how many lines run along the {edge} edge? {lines} were printed."
        );
        questions.push(Question::of_number(edge, &text, 0.0..=lines));
        let text = format!(
            "Do the lines on the {edge} run off the label's edge, or stop short and leave blank paper?"
        );
        questions.extend(
            (!loss.is_empty()).then(|| Question::of_words(loss, &text, &["edge", "blank"])),
        );
    }
    let text = "The left patch has fine black lines, and the right one fine white lines. Say faint if the black ones are broken or missing, and heavy if the white ones are filled in.";
    questions.push(Question::of_words("darkness", text, &["good", "faint", "heavy"]));
    let text = "Are the slanted stripes there and whole, with no white rows through them?";
    questions.push(Question::of_words("stripes", text, &["yes", "no"]));
    questions
}

pub fn examine(examination: &mut Examination) -> Result<()> {
    let mut driver = examination.connect(&examination.target.uri.clone())?;
    let (device, driver): (DeviceId, &mut dyn Driver) = (driver.device_id(), driver.as_mut());
    examination.findings.details.push(format!("device {device}"));
    let options = examination.target.options(&device)?;
    let head = Head::from_device_id(&device).context("The printer doesn't describe its head.")?;
    let header = header_of_a_job(&options, &device)?;
    let media = options.media_up_to(Mm(f64::MAX))?;
    ensure!(
        media.width >= SMALLEST.0 && media.height >= SMALLEST.1,
        "The test pattern needs a label of 25 by 15 mm or more. Load one, and name it with -o media=."
    );
    let settings = Settings { head, ..Settings::read(&header)? };
    let mut header = header;
    settings.write(&mut header);
    let page = Page { number: 1, data: pattern(&settings, media.height) };
    let taken = examination.print(driver, &header, &page)?;
    examination.note(format!("The label took {} ms.", taken.as_millis()));

    ask_about_edges(examination, &settings, &media)?;
    let darkness = settings.values.iter().find(|value| value.setting == Setting::Darkness);
    let darkness = darkness.map(ToString::to_string).or(device.parsed(Setting::Darkness.name()));
    let darkness: i32 = darkness.and_then(|level| level.parse().ok()).unwrap_or(6);
    if let Some(answer) = examination.ask("darkness")?.filter(|answer| answer != "good") {
        let step = if answer == "faint" { DARKNESS_STEP } else { -DARKNESS_STEP };
        examination.set("Darkness", (darkness + step).clamp(1, 15));
        examination.note("Check again, to see whether the new darkness is good.");
    }
    if head.encodings != Encodings::PLAIN
        && let Some(answer) = examination.ask("stripes")?
    {
        examination.set("RowEncoding", if answer == "yes" { "Shortest" } else { "Plain" });
    }
    Ok(())
}

/// It has the label's width, and the paper, darkness and speed that jobs get.
fn header_of_a_job(options: &Options, device: &DeviceId) -> Result<Header> {
    let (mut nothing, mut stream) = (Document::from_reader(&b" "[..])?, Vec::new());
    platen_filters::convert(platen_filters::label::filter, &mut nothing, options, device)?
        .write_to(&mut stream)?;
    Ok(Reader::start(&stream[..])?.header().clone())
}

/// Lines a millimetre apart along each edge, two patches of lines one dot wide, and stripes.
/// Only the rows of the stripes are run-length rows.
fn pattern(&Settings { head, label_width, .. }: &Settings, length: Mm) -> Vec<u8> {
    let (indent, rows) = (head.indent(label_width).0, head.dots(length).0);
    let mm = |dots: u32| Mm::from_inches((f64::from(dots) + 0.5) / f64::from(head.dpi)).0;
    let (width, length) = (head.mm(label_width).0, length.0);
    let (side, end) = (EDGES[0].2 + 1.0, EDGES[2].2 + 0.5);
    let is_line =
        |from_edge: f64, lines: f64| from_edge < lines && (0.35..0.65).contains(&from_edge.fract());
    let is_striped = |y: f64| (length / 2.0 + 0.5..length - end).contains(&y);
    let is_black = |column: u32, y: f64| {
        let (x, is_inner) =
            (mm(column), |at: f64, all: f64, edge: f64| (edge..all - edge).contains(&at));
        match (is_inner(x, width, side), is_inner(y, length, end)) {
            (true, false) => is_line(y.min(length - y), EDGES[2].2),
            (false, true) => y < length / 2.0 && is_line(x.min(width - x), EDGES[0].2),
            (true, true) if y < length / 2.0 => column.is_multiple_of(4) == (x < width / 2.0),
            (true, true) => is_striped(y) && (x + y) % 8.0 < 4.0,
            (false, false) => false,
        }
    };
    let row = |y: u32| {
        let mut bytes = vec![0; head.width.bytes()];
        for dot in (0..label_width.0)
            .filter(|&column| is_black(column, mm(y)))
            .map(|column| column + indent)
        {
            bytes[dot as usize / 8] |= 0x80 >> (dot % 8);
        }
        bytes
    };
    let numbers: Vec<u32> = (0..rows).collect();
    let bands = numbers.chunk_by(|&a, &b| is_striped(mm(a)) == is_striped(mm(b)));
    let encoded = |band: &[u32]| {
        let encodings = if is_striped(mm(band[0])) { head.encodings } else { Encodings::PLAIN };
        encode(&band.iter().flat_map(|&y| row(y)).collect::<Vec<u8>>(), &Head { encodings, ..head })
    };
    bands.flat_map(encoded).collect()
}

/// Lines that ran off the label call for an offset, and those that the head left out for a margin.
fn ask_about_edges(
    examination: &mut Examination,
    settings: &Settings,
    media: &Media,
) -> Result<()> {
    let (mut off_the_edge, mut unprinted, mut is_answered) = ([0.0; 4], [0.0; 4], false);
    for (index, (edge, loss, lines)) in EDGES.into_iter().enumerate() {
        let count = examination.ask_number(edge)?;
        let lost = count.map_or(0.0, |count| lines - count);
        is_answered |= count.is_some();
        let is_blank = lost > 0.0
            && !loss.is_empty()
            && examination.ask(loss)?.is_some_and(|why| why == "blank");
        *(if is_blank { &mut unprinted[index] } else { &mut off_the_edge[index] }) = lost;
    }
    if !is_answered {
        return Ok(());
    }
    let Settings { head, label_width, .. } = *settings;
    let (indent, covered) = (head.mm(head.indent(label_width)).0, head.mm(label_width).0);
    // How far content can move towards each edge and still be under the head.
    let spare = [indent, head.mm(head.width).0 - indent - covered, 0.0, 0.0];
    let overhang = ((media.width.0 - covered) / 2.0).max(0.0);
    for (option, [near, far]) in [("OffsetX", [0, 1]), ("OffsetY", [2, 3])] {
        let is_too_small = off_the_edge[near] > 0.0 && off_the_edge[far] > 0.0;
        let offset = if is_too_small { 0.0 } else { off_the_edge[near] - off_the_edge[far] };
        examination.set(option, format!("{offset}mm"));
        for (edge, towards) in [(near, -offset), (far, offset)] {
            let beyond = if unprinted[edge] > 0.0 {
                unprinted[edge] + 0.5 + towards
            } else {
                towards - spare[edge]
            };
            let margin = if is_too_small { off_the_edge[edge] } else { beyond };
            if margin > 0.1 {
                let margin = margin + if option == "OffsetX" { overhang } else { 0.0 };
                examination.set(MARGINS[edge], format!("{:.1}mm", margin + 0.05));
            }
        }
    }
    Ok(())
}
