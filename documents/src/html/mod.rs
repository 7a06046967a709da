//! HTML and XHTML. Nothing that a page links to is fetched or read, and no script is run.

mod css;
mod elements;
mod inline;
mod leaves;
mod lists;
mod math;
mod notes;
mod table;
#[cfg(test)]
mod tests;
mod tree;
mod walk;

use encoding_rs::Encoding;

pub use elements::{escape, is_known_markup};
pub use walk::Dialect;

use crate::prose::model::Block;
use crate::{Document, Error, Request, text};

/// Pictures within a page count, and they are most of a large one.
pub const MOST_MIB: u64 = 32;

pub fn read(document: &mut Document, request: &mut impl Request) -> Result<Vec<Block>, Error> {
    document.check_size("web page", MOST_MIB, "Print it in parts")?;
    let declared = declared_encoding(document.head());
    parse(&text::decode_as_written(document, request, declared)?, Dialect::Page)
}

pub fn parse(source: &str, dialect: Dialect) -> Result<Vec<Block>, Error> {
    walk::blocks(&tree::parse(source)?, dialect)
}

/// From a `meta` element or an XML declaration.
fn declared_encoding(head: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(head).to_ascii_lowercase();
    let tags = head.split('<').filter(|tag| tag.starts_with("meta") || tag.starts_with("?xml"));
    tags.filter_map(|tag| tag.split_once("charset").or(tag.split_once("encoding"))).find_map(
        |(_, rest)| {
            let label = rest
                .trim_start_matches([' ', '=', '"', '\''])
                .split([' ', '"', '\'', '>', ';', '/'])
                .next()?;
            // A page that can be read as ASCII is not in UTF-16, whatever it says.
            Encoding::for_label_no_replacement(label.as_bytes()).map(Encoding::output_encoding)
        },
    )
}
