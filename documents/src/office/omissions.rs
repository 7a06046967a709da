//! Finds the words of a document that pandoc left out, such as those in text boxes and footers.

use std::collections::HashSet;

use roxmltree::Node;

use super::archive::{Archive, parse_xml};
use crate::Error;
use crate::prose::model::{Block, characters};

const MOST_QUOTED: usize = 6;
/// Elements whose text isn't on the page, or isn't words.
const UNPRINTED: [&str; 14] = [
    "instrText",
    "delText",
    "delInstrText",
    "Fallback",
    "oMath",
    "posOffset",
    "align",
    "moveFrom",
    "tracked-changes",
    "annotation",
    "note-citation",
    "table-of-content-source",
    "desc",
    "title",
];
/// Elements that part one word from the next.
const PARTING: [&str; 10] =
    ["p", "h", "tab", "s", "br", "cr", "line-break", "noBreakHyphen", "sym", "ptab"];

pub fn text_of_docx(archive: &Archive) -> Result<String, Error> {
    let parts = ["word/document", "word/footnotes", "word/endnotes", "word/header", "word/footer"];
    text_in(archive, |name| parts.iter().any(|part| name.starts_with(part)))
}

pub fn text_of_odt(archive: &Archive) -> Result<String, Error> {
    text_in(archive, |name| ["content.xml", "styles.xml"].contains(&name))
}

fn text_in(archive: &Archive, is_printed: impl Fn(&str) -> bool) -> Result<String, Error> {
    let mut text = String::new();
    for xml in
        archive.files.keys().filter(|name| is_printed(name)).filter_map(|name| archive.text(name))
    {
        gather(parse_xml(xml)?.root_element(), false, &mut text);
    }
    Ok(text)
}

fn gather(node: Node, is_in_a_paragraph: bool, text: &mut String) {
    let name = node.tag_name().name();
    let parts = PARTING.contains(&name);
    text.extend(parts.then_some(' '));
    if node.is_text() && is_in_a_paragraph {
        text.push_str(node.text().unwrap_or_default());
    } else if !UNPRINTED.contains(&name) {
        node.children()
            .for_each(|child| gather(child, is_in_a_paragraph || matches!(name, "p" | "h"), text));
    }
    text.extend(parts.then_some(' '));
}

/// Numbers alone are left aside, since most of those in footers count pages.
fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| word.contains(char::is_alphabetic))
}

pub fn warning(expected: &str, blocks: &[Block]) -> Option<String> {
    let mut text = String::new();
    for block in blocks.iter().filter(|_| !expected.is_empty()) {
        let lines = match block {
            Block::Heading { text, .. } => vec![characters(text)],
            Block::Paragraph(paragraph) => vec![characters(&paragraph.text)],
            Block::Code(lines) => lines.clone(),
            Block::Table(table) => {
                table.rows.iter().flatten().map(|cell| characters(&cell.text)).collect()
            }
            _ => continue,
        };
        text.extend(lines.iter().flat_map(|line| [line, " "]));
    }
    let mut seen: HashSet<&str> = words(&text).collect();
    let missing: Vec<&str> = words(expected).filter(|word| seen.insert(word)).collect();
    let quoted = missing.get(..missing.len().clamp(1, MOST_QUOTED))?.join(", ");
    let more = if missing.len() > MOST_QUOTED {
        format!(" and {} more", missing.len() - MOST_QUOTED)
    } else {
        String::new()
    };
    Some(format!(
        "Headers, footers and text boxes are left out, and with them these words: {quoted}{more}. Save the document as PDF to print all of it."
    ))
}
