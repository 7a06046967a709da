//! Rewrites what pandoc's ODT reader would drop or misplace: formulas, fields, emphasis, indents, a
//! table's heading rows, and the cells under a merged one.

use roxmltree::Node;

use super::archive::{Archive, attribute, child, damaged, parse_xml};
use super::odt_styles::{Indent, Styles};
use crate::Error;
use crate::html::escape;

const CONTENT: &str = "content.xml";
/// A character that no document has. Pandoc passes it on, and two of them enclose a number.
const MARK: char = '\u{10fffd}';

/// The HTML that each numbered mark in the text stands for.
#[derive(Default)]
pub struct StandIns(Vec<String>);

impl StandIns {
    pub fn restore(&self, page: &str) -> String {
        let html = |number: &str| self.0.get(number.parse::<usize>().ok()?).map(String::as_str);
        let pieces = page.split(MARK).enumerate();
        pieces
            .map(|(index, piece)| if index % 2 == 0 { piece } else { html(piece).unwrap_or(piece) })
            .collect()
    }
}

pub fn prepare(archive: &mut Archive) -> Result<StandIns, Error> {
    let source = archive.text(CONTENT).ok_or_else(|| damaged("its text can't be read"))?;
    let (content, mut styles) = (parse_xml(source)?, Styles::default());
    styles.add_those_of(&parse_xml(archive.text("styles.xml").unwrap_or("<none/>"))?);
    styles.add_those_of(&content);
    let mut rewriter =
        Rewriter { archive, source, styles, xml: String::new(), stand_ins: StandIns::default() };
    rewriter.node(content.root_element());
    let Rewriter { xml, stand_ins, .. } = rewriter;
    archive.files.insert(CONTENT.to_owned(), xml.into_bytes());
    Ok(stand_ins)
}

struct Rewriter<'a> {
    archive: &'a Archive,
    source: &'a str,
    styles: Styles,
    xml: String,
    stand_ins: StandIns,
}

impl Rewriter<'_> {
    fn node(&mut self, node: Node) {
        let name = node.tag_name().name();
        let is_in_a_paragraph = || node.ancestors().skip(1).any(is_paragraph);
        let is_a_field = node.tag_name().namespace().is_some_and(|space| space.contains(":text:"))
            && node.has_children()
            && node.children().all(|child| child.is_text())
            && !["p", "h", "span", "a", "note-citation"].contains(&name);
        match name {
            _ if node.is_text() => self.xml.push_str(&escape(node.text().unwrap_or_default())),
            _ if !node.is_element() => {}
            "tracked-changes" | "annotation" | "table-of-content-source" => {}
            "covered-table-cell" => self.xml.push_str("<table:table-cell/>"),
            "table-header-rows" | "table-rows" | "section" | "index-title" => self.children(node),
            "frame" if is_in_a_paragraph() && !node.descendants().any(is_paragraph) => {
                self.stand_in(self.formula(node).unwrap_or_else(|| picture(node)));
            }
            "span" => self.styled_children(node, "text"),
            _ if is_a_field && is_in_a_paragraph() => self.children(node),
            _ => self.copy(node),
        }
    }

    fn children(&mut self, node: Node) {
        node.children().for_each(|child| self.node(child));
    }

    fn styled_children(&mut self, element: Node, family: &str) {
        let is_a_head = element.ancestors().any(|outer| outer.has_tag_name("table-header-rows"));
        let role = if is_a_head { " role=columnheader" } else { "" };
        self.stand_in(format!("<span style=\"{}\"{role}>", self.styles.css(family, element)));
        self.children(element);
        self.stand_in("</span>".to_owned());
    }

    fn stand_in(&mut self, html: String) {
        self.xml += &format!("{MARK}{}{MARK}", self.stand_ins.0.len());
        self.stand_ins.0.push(html);
    }

    fn copy(&mut self, element: Node) {
        let whole = element.range();
        let inner = element
            .first_child()
            .zip(element.last_child())
            .map(|(first, last)| first.range().start..last.range().end);
        let inner = inner.filter(|inner| whole.start < inner.start && inner.end < whole.end);
        let Some(inner) = inner else { return self.xml.push_str(&self.source[whole]) };
        let indent = if element.has_tag_name("p") { self.styles.indent(element) } else { None };
        let misleading_style =
            indent.and(element.attributes().find(|attribute| attribute.name() == "style-name"));
        let left_out = misleading_style.map_or(inner.start..inner.start, |style| style.range());
        self.xml.push_str(&self.source[whole.start..left_out.start]);
        self.xml.push_str(&self.source[left_out.end..inner.start]);
        if indent == Some(Indent::Quotation) {
            self.stand_in("<blockquote>".to_owned());
            self.styled_children(element, "paragraph");
            self.stand_in("</blockquote>".to_owned());
        } else if is_paragraph(element) {
            self.styled_children(element, "paragraph");
        } else {
            self.children(element);
        }
        // A text's range may stop at its first entity, so the end tag is found from the back.
        let end_tag = self.source[..whole.end].rfind("</").unwrap_or(inner.end);
        self.xml.push_str(&self.source[end_tag..whole.end]);
    }

    fn formula(&self, frame: Node) -> Option<String> {
        let object = child(frame, "object")?;
        let source = match attribute(object, "href") {
            Some(link) => self.archive.text(&format!(
                "{}/{CONTENT}",
                link.trim_start_matches("./").trim_end_matches('/')
            ))?,
            None => &self.source[object.first_element_child()?.range()],
        };
        let start = ["<math ", "<math>", "<math:math"].iter().find_map(|tag| source.find(tag))?;
        Some(source[start..].trim_end().to_owned())
    }
}

fn is_paragraph(node: Node) -> bool {
    node.has_tag_name("p") || node.has_tag_name("h")
}

fn picture(frame: Node) -> String {
    let text = |name| child(frame, name)?.text();
    format!("<img alt=\"{}\">", escape(text("desc").or(text("title")).unwrap_or_default()))
}
