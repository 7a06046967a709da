//! What the web page's server runs for each conversion. A refusal's reason goes to standard output.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use platen_filters::Error;
use platen_filters::read::Document;
use platen_protocol::stream::{self, Header, Page, Writer};
use platen_web::order::{Item, Line, Order, Report, Sheet, Task};

use crate::families::Family;
use crate::guard::guarded;
use crate::preview::{self, Preview};
use crate::terminal::{sentences, show};

#[derive(clap::Args)]
pub struct Arguments {
    folder: PathBuf,
    task: String,
}

pub fn run(Arguments { folder, task }: Arguments) -> Result<()> {
    let outcome = guarded(show, || {
        carry_out(&folder, &task).map_err(|error| Error::Document(sentences(&error)))
    });
    Ok(outcome.inspect_err(|error| show(&error.to_string()))?)
}

fn carry_out(folder: &Path, task: &str) -> Result<()> {
    let order: Order = Item::Order.read(folder)?;
    let family = Family::named(&order.profile.family)?;
    let task = serde_json::from_str(task)?;
    if let Task::Draw(sheet) = task {
        return draw_again(folder, family, sheet);
    }
    let (mut report, was_stored) = convert(folder, &order, family)?;
    let stream = File::open(Item::Stream.path(folder))?;
    report.pages = preview::header(&stream)?.pages as usize;
    // Anyone can write a stream, and only the driver can tell whether it is sound.
    if report.pages > 0 && (was_stored || matches!(task, Task::Preview)) {
        let preview = Preview::of(&stream, family)?;
        report.sheets = preview.rehearsal.device().sheet_count();
        report.seconds = preview.time.as_secs_f64();
        if report.sheets > 0 {
            let first = preview::pages(&stream)?.next().transpose()?;
            let page = first.filter(|_| report.sheets == report.pages).map(|page| page.number);
            draw(&preview, 0, page, folder, 1)?;
        }
        report.warnings.extend(preview.warnings);
        report.facts = preview.facts;
    }
    Item::Report.write(folder, &report)
}

/// Also tells whether the document was a job stream already. No option can name a file here.
fn convert(folder: &Path, order: &Order, family: &Family) -> Result<(Report, bool)> {
    let document = Document::open(&Item::Document.path(folder))?;
    let mut document = document.named(&order.title).submitted_as(&order.mime_type);
    let options = order.profile.options(&order.options);
    let (mut stream, mut report) = (File::create(Item::Stream.path(folder))?, Report::default());
    let was_stored = document.head().starts_with(stream::MAGIC.as_bytes());
    if was_stored {
        io::copy(&mut document.reader()?, &mut stream)?;
    } else {
        let device = order.profile.device(&order.options);
        let converted = platen_filters::convert(family.filter, &mut document, &options, &device)?;
        report.warnings = converted.warnings().to_vec();
        report.parts = converted.parts().iter().cloned().map(Into::into).collect();
        converted.with_warnings_kept().write_to(stream)?;
    }
    let is_given = |name: &&str| order.options.iter().any(|(given, _)| given == name);
    report.unused = options.unread().filter(is_given).map(str::to_owned).collect();
    report.unused.dedup();
    Ok((report, was_stored))
}

/// A page that has a sheet to itself is rehearsed alone, so paging through a long job stays quick.
fn draw_again(folder: &Path, family: &'static Family, sheet: usize) -> Result<()> {
    let Report { pages, sheets, .. } = Item::Report.read(folder)?;
    let stream = File::open(Item::Stream.path(folder))?;
    if pages != sheets {
        return draw(&Preview::of(&stream, family)?, sheet - 1, None, folder, sheet);
    }
    let page = preview::pages(&stream)?.nth(sheet - 1).context("The job has no such sheet.")??;
    let alone = stream_of(&page, preview::header(&stream)?)?;
    draw(&Preview::of(&alone, family)?, 0, Some(page.number), folder, sheet)
}

fn stream_of(page: &Page, mut header: Header) -> Result<File> {
    header.pages = 1;
    let mut writer = Writer::start(tempfile::tempfile()?, &header)?;
    writer.page(page)?;
    Ok(writer.finish()?)
}

/// Saves the simulator's sheet `index` as the job's `sheet`.
fn draw(
    preview: &Preview,
    index: usize,
    page: Option<u32>,
    folder: &Path,
    sheet: usize,
) -> Result<()> {
    let device = preview.rehearsal.device();
    fs::write(Item::Picture(sheet).path(folder), preview::png(&device.picture(index))?)?;
    let lines = device.lines(index).into_iter().map(|it| Line { marks: it.marks, print: it.print });
    Item::Sheet(sheet).write(folder, &Sheet { page, lines: lines.collect() })
}
