//! Finds headings that a word processor numbers by itself. Pandoc leaves such numbers out.

use roxmltree::{Document, Node};

use super::archive::{Archive, attribute, parse_xml, value};

pub const WARNING: &str =
    "The automatic numbers of the document's headings are left out. Save it as PDF to print them.";

pub fn has_numbered_headings(archive: &Archive) -> bool {
    in_docx(archive).or_else(|| in_odt(archive)).unwrap_or(false)
}

fn in_docx(archive: &Archive) -> Option<bool> {
    let text = archive.text("word/document.xml")?;
    let (numbering, styles) =
        (part(archive, "word/numbering.xml")?, part(archive, "word/styles.xml")?);
    let is_a_heading = |id: &str| {
        let mut own =
            named(&styles, "style").filter(|style| attribute(*style, "styleId") == Some(id));
        own.any(|style| style.descendants().any(|node| node.has_tag_name("outlineLvl")))
    };
    let mut counting = named(&numbering, "lvl")
        .filter(|level| !matches!(value(*level, "numFmt"), Some("none" | "bullet")));
    Some(counting.any(|level| {
        value(level, "pStyle")
            .is_some_and(|id| is_a_heading(id) && text.contains(&format!("pStyle w:val=\"{id}\"")))
    }))
}

fn in_odt(archive: &Archive) -> Option<bool> {
    let (text, styles) = (archive.text("content.xml")?, part(archive, "styles.xml")?);
    let counting = named(&styles, "outline-level-style")
        .filter(|level| attribute(*level, "num-format").is_some_and(|format| !format.is_empty()));
    let mut levels = counting.filter_map(|level| attribute(level, "level"));
    Some(levels.any(|level| text.contains(&format!("text:outline-level=\"{level}\""))))
}

fn part<'a>(archive: &'a Archive, name: &str) -> Option<Document<'a>> {
    parse_xml(archive.text(name)?).ok()
}

fn named<'a, 'input>(
    xml: &'a Document<'input>,
    name: &'a str,
) -> impl Iterator<Item = Node<'a, 'input>> {
    xml.descendants().filter(move |node| node.has_tag_name(name))
}
