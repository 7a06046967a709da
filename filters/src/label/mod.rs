//! Makes labels of documents: rows of dots for a thermal head.

mod bitmap;
mod fit;
mod halftone;
mod stock;
mod text;

use platen_documents::{Document, Kind, artwork};
use platen_protocol::label::encode::encode;

use crate::options::Scaling;
use crate::{Error, Job};
use fit::Fit;
use halftone::Halftone;
use stock::{Content, Stock};

pub fn filter(document: &mut Document, job: &mut Job) -> Result<(), Error> {
    let stock = Stock::new(job)?;
    stock.settings.write(&mut job.header);
    if document.kind() == Kind::Text {
        return text::set(document, job, &stock);
    }
    let halftone = Halftone::from_options(job.options)?;
    let fit = Fit::new(job.options, document)?;
    artwork::each_page(document, job, |number, artwork, job| {
        let grey = fit.render(artwork, &stock)?;
        let content = Content {
            grey,
            halftone,
            may_be_cropped: fit.scaling == Scaling::Fill,
            keeps_its_top: fit.scaling == Scaling::None,
        };
        add_label(number, &content, &stock, job)
    })
}

fn add_label(number: u32, content: &Content, stock: &Stock, job: &mut Job) -> Result<(), Error> {
    let rows = stock.compose(content, job);
    job.add_page(number, &encode(&rows, &stock.settings.head))
}
