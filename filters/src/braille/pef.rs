//! The Portable Embosser Format: XML with volumes, sections, pages and rows of Unicode braille.

use platen_documents::{Document, svg, text};
use roxmltree::Node;

use super::brf::Spelling;
use super::ready_made::Copyist;
use crate::{Error, Job};

const NAMESPACE: &str = "http://www.daisy.org/ns/2008/pef";
/// A `rowgap` counts rows of dots, and a line with the usual gap takes four.
const DOT_ROWS_A_LINE: usize = 4;

pub fn is_pef(document: &Document) -> bool {
    // Dropping all else lets the ASCII of UTF-16 through too.
    let head: String = document
        .head()
        .iter()
        .filter(|byte| byte.is_ascii_graphic())
        .map(|&byte| char::from(byte))
        .collect();
    document.is_labelled(&["pef"], &["application/x-pef+xml"])
        || (head.starts_with('<') && head.contains(NAMESPACE))
}

pub fn copy(document: &mut Document, job: &mut Job) -> Result<(), Error> {
    let source = text::decode(document, job)?;
    svg::check_depth(&source)?;
    let tree = roxmltree::Document::parse(source.trim_start()).map_err(damaged)?;
    if !is_named(tree.root_element(), "pef") {
        return Err(damaged("its first element is not pef"));
    }
    let mut copyist = Copyist::new(Spelling::Ascii);
    for (index, page) in tree.descendants().filter(|node| is_named(*node, "page")).enumerate() {
        if index > 0 {
            copyist.end_page();
        }
        for row in page.descendants().filter(|node| is_named(*node, "row")) {
            let texts = row.descendants().filter(Node::is_text).filter_map(|node| node.text());
            let cells: String = texts.collect();
            copyist.line(cells.trim().replace(char::is_whitespace, " ").as_str());
            let gap = row.ancestors().find_map(|node| node.attribute("rowgap")?.parse::<u8>().ok());
            (0..usize::from(gap.unwrap_or(0)) / DOT_ROWS_A_LINE).for_each(|_| copyist.line(""));
        }
    }
    copyist.finish(job)
}

/// Files that leave the namespace out are read too.
fn is_named(node: Node, name: &str) -> bool {
    node.tag_name().name() == name && node.tag_name().namespace().is_none_or(|own| own == NAMESPACE)
}

fn damaged(why: impl std::fmt::Display) -> Error {
    Error::Document(format!("The PEF file is damaged: {why}. Export it again."))
}
