//! Makes labels of documents: rows of dots for a thermal head.

mod barcode_label;
mod bitmap;
mod codes;
mod columns;
mod data;
mod fit;
mod flat_colours;
mod grid;
mod halftone;
mod pages;
mod press;
mod regions;
mod sheet;
mod stock;
mod template;
mod text;
mod tones;

use platen_documents::{Document, Format};

use crate::{Error, Job};
use barcode_label::Barcode;
use press::Press;
use stock::Stock;
pub use template::library::names as template_names;

pub fn filter(document: &mut Document, job: &mut Job) -> Result<(), Error> {
    let stock = Stock::new(job)?;
    stock.settings.write(&mut job.header);
    let mut press = Press::new(&stock, job.options)?;
    match Format::of(document, job)? {
        Format::Pdf | Format::Svg | Format::Picture | Format::Raster => {
            pages::print(document, &mut press, job)
        }
        Format::Csv => data::print_rows(document, &mut press, job),
        Format::Plain if data::is_asked_for_rows(job) => {
            data::print_rows(document, &mut press, job)
        }
        _ if data::is_asked_for_rows(job) => Err(Error::Document(
            "Template, BarcodeColumn and CopiesColumn need a table. Save it as CSV.".to_owned(),
        )),
        format => match Barcode::from_options(job.options, None)? {
            Some(barcode) => data::print_codes(document, format, barcode, &mut press, job),
            None => text::print(document, format, &mut press, job),
        },
    }?;
    press.finish(job);
    Ok(())
}
