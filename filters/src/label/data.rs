//! Makes labels from data: a code of each text, or a label of each row of a table.

use platen_documents::csv::Records;
use platen_documents::{Document, Format, prose};

use super::barcode_label::Barcode;
use super::codes::{Symbology, quoted};
use super::columns::Columns;
use super::press::{Origin, Press};
use super::template::Template;
use super::text::{self, Setter};
use crate::{Error, Job, Part};

const MOST_COPIES: usize = 9999;
const COLUMN_OPTIONS: [&str; 2] = ["BarcodeColumn", "CopiesColumn"];
/// Without `BarcodeColumn`, the code is of the first of these that the table has.
const CODE_COLUMNS: [&str; 4] = ["barcode", "code", "sku", "id"];

/// Whether the options make sense only for a table, which may then come without a name.
pub fn is_asked_for_rows(job: &Job) -> bool {
    let options = job.options;
    COLUMN_OPTIONS.iter().any(|name| options.given(name).is_some())
        || Template::is_asked_for(options)
}

/// A square code holds all the lines up to a form feed. A barcode holds one line.
pub fn print_codes(
    document: &mut Document,
    format: Format,
    barcode: Barcode,
    press: &mut Press,
    job: &mut Job,
) -> Result<(), Error> {
    let mut all = String::new();
    if format == Format::Plain {
        all = platen_documents::text::decode(document, job)?;
    } else {
        prose::read(document, job, |block, _| {
            all += &text::characters(&block);
            Ok(())
        })?;
    }
    let is_per_line = job.options.flag("LabelPerLine")? || barcode.symbology.is_linear();
    let ends: &[char] = if is_per_line { &['\n', '\x0c'] } else { &['\x0c'] };
    let mut setter = Setter::new(job, press.stock)?;
    let (mut number, mut line) = (0, 1);
    for entry in all.split_inclusive(ends) {
        let lines_in = |text: &str| text.matches('\n').count() as u64;
        let data = entry.trim();
        if !data.is_empty() {
            number += 1;
            let first = line + lines_in(entry) - lines_in(entry.trim_start());
            if job.wants(number) {
                barcode.add(
                    data,
                    "",
                    Origin { number, line: Some(first), copies: 1 },
                    &mut setter,
                    press,
                    job,
                )?;
            }
        }
        line += lines_in(entry);
    }
    Ok(())
}

enum Design {
    Words,
    /// With the code's column.
    Code(Barcode, usize),
    Template(Box<Template>),
}

pub fn print_rows(document: &mut Document, press: &mut Press, job: &mut Job) -> Result<(), Error> {
    let (records, options) = (Records::open(document, job)?, job.options);
    if records.header.cells.is_empty() {
        return Ok(());
    }
    let columns = Columns::new(&records.header.cells);
    for option in COLUMN_OPTIONS {
        records.header.cells.iter().for_each(|name| job.offer(Part::named(option, name)));
    }
    let named =
        |option: &str| options.given(option).map(|name| columns.named(name, option)).transpose();
    let copies_column = named("CopiesColumn")?;
    let design = if Template::is_asked_for(options) {
        Design::Template(Box::new(Template::chosen(&columns, press.stock, job)?))
    } else {
        let column = named("BarcodeColumn")?;
        let usual = || CODE_COLUMNS.iter().find_map(|name| columns.find(name)).unwrap_or(0);
        let barcode = Barcode::from_options(options, column.map(|_| Symbology::QR))?;
        barcode.map_or(Design::Words, |barcode| Design::Code(barcode, column.unwrap_or_else(usual)))
    };
    if records.rows().next().is_none() {
        return Err(Error::Document(
            "The table has only the row that names its columns. Add a row for each label."
                .to_owned(),
        ));
    }
    if !is_asked_for_rows(job) && columns.look_like_data() {
        job.warn("The table's first row is taken to name its columns, and gets no label. If it is data, put a row of names above it.");
    }
    let mut setter = Setter::new(job, press.stock)?;
    for (number, row) in (1..).zip(records.rows()) {
        let mut origin = Origin { number, line: Some(row.line), copies: 1 };
        if let Some(column) = copies_column {
            origin.copies = copies(&row.cells[column]).map_err(|why| origin.refusal(&why))?;
        }
        if !job.wants(number) || origin.copies == 0 {
            continue;
        }
        let words = |code_column: Option<usize>| {
            let is_shown = |column: &usize| ![code_column, copies_column].contains(&Some(*column));
            let cells = (0..row.cells.len()).filter(is_shown).map(|column| &row.cells[column][..]);
            cells.filter(|cell| !cell.is_empty()).collect::<Vec<_>>().join("\n")
        };
        text::check_length(row.cells.iter().map(|cell| cell.chars().count()).sum())?;
        match &design {
            Design::Words => {
                let passage = setter.passage(&words(None), false);
                setter.set(&passage, origin, press, job)?;
            }
            Design::Code(barcode, column) => {
                barcode.add(
                    &row.cells[*column],
                    &words(Some(*column)),
                    origin,
                    &mut setter,
                    press,
                    job,
                )?;
            }
            Design::Template(template) => {
                template.add(&row.cells, origin, &mut setter, press, job)?
            }
        }
    }
    Ok(())
}

/// An empty cell asks for one. Spreadsheets may write `2.0` or `2,00`.
fn copies(cell: &str) -> Result<usize, String> {
    let whole = cell.split_once(['.', ',']).filter(|(_, rest)| ["0", "00"].contains(rest));
    let count = if cell.is_empty() { Ok(1) } else { whole.map_or(cell, |it| it.0).parse() };
    count.ok().filter(|&count| count <= MOST_COPIES).ok_or_else(|| {
        format!(
            "{} is no number of copies. Give a whole number from 0 to {MOST_COPIES}",
            quoted(cell)
        )
    })
}
