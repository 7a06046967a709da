//! An ODT's styles. Pandoc reads none of a paragraph's emphasis, takes underline for italics, and by
//! its version takes any indent for a quotation, or hardly any.

use std::collections::HashMap;

use roxmltree::{Document, Node};

use super::archive::{MOST_ANCESTORS, attribute};
use crate::html::escape;

/// Pandoc's own threshold.
const LEAST_QUOTATION_MM: f64 = 5.0;
const UNITS_MM: [(&str, f64); 5] =
    [("mm", 1.0), ("cm", 10.0), ("in", 25.4), ("pt", 25.4 / 72.0), ("pc", 25.4 / 6.0)];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Indent {
    Quotation,
    /// That of a list item or a note, a slight one, or one of only some lines.
    Other,
}

/// Each style's parent and its own declarations, by its family and name.
#[derive(Default)]
pub struct Styles(HashMap<(String, String), (Option<String>, String)>);

impl Styles {
    pub fn add_those_of(&mut self, xml: &Document) {
        for style in xml.descendants().filter(|node| node.has_tag_name("style")) {
            let text = |name| attribute(style, name).map(str::to_owned);
            let properties = style.children().flat_map(|child| child.attributes());
            let css =
                properties.filter_map(|property| declaration(property.name(), property.value()));
            let key = (text("family").unwrap_or_default(), text("name").unwrap_or_default());
            self.0.insert(key, (text("parent-style-name"), css.collect()));
        }
    }

    /// The declarations of an element's style, after those that it inherits.
    fn declarations(&self, family: &str, element: Node) -> String {
        let find = |name: &str| self.0.get(&(family.to_owned(), name.to_owned()));
        let first = attribute(element, "style-name").and_then(find);
        let line = std::iter::successors(first, |(parent, _)| find(parent.as_ref()?));
        let mut layers: Vec<&str> =
            line.take(MOST_ANCESTORS).map(|(_, css)| css.as_str()).collect();
        layers.reverse();
        layers.concat()
    }

    pub fn indent(&self, paragraph: Node) -> Option<Indent> {
        let css = self.declarations("paragraph", paragraph);
        let [margin, first_line] = ["x-margin-left", "x-text-indent"]
            .map(|name| last_value(&css, name).and_then(millimetres).unwrap_or(0.0));
        let has_a_marker = paragraph
            .ancestors()
            .any(|outer| outer.has_tag_name("list-item") || outer.has_tag_name("note-body"));
        let is_quoted = !has_a_marker && margin + first_line.min(0.0) > LEAST_QUOTATION_MM;
        let indent = if is_quoted { Indent::Quotation } else { Indent::Other };
        (margin.max(first_line) > 0.0).then_some(indent)
    }

    /// For a `style` attribute. `family` is `paragraph` or `text`.
    pub fn css(&self, family: &str, element: Node) -> String {
        let css = self.declarations(family, element);
        // Both kinds of line are one property in CSS.
        let has_line = |name: &str| last_value(&css, name).is_some_and(|value| value != "none");
        let lines =
            ["underline", "line-through"].into_iter().filter(|line| has_line(&format!("x-{line}")));
        let lines: Vec<&str> = lines.collect();
        escape(&format!("{css}text-decoration:{} none", lines.join(" ")))
    }
}

fn last_value<'a>(css: &'a str, name: &str) -> Option<&'a str> {
    css.rsplit(';').find_map(|declaration| declaration.strip_prefix(name)?.strip_prefix(':'))
}

fn millimetres(length: &str) -> Option<f64> {
    UNITS_MM
        .iter()
        .find_map(|(unit, mm)| Some(length.strip_suffix(unit)?.parse::<f64>().ok()? * mm))
}

fn declaration(name: &str, value: &str) -> Option<String> {
    let (name, value) = match (name, value) {
        ("font-weight" | "font-style" | "text-align", _) | ("display", "none") => (name, value),
        ("margin-left", _) => ("x-margin-left", value),
        ("text-indent", _) => ("x-text-indent", value),
        ("text-underline-style", _) => ("x-underline", value),
        ("text-line-through-style", _) => ("x-line-through", value),
        ("text-position", _) if value.starts_with("sub") || value.starts_with('-') => {
            ("vertical-align", "sub")
        }
        ("text-position", _) if !value.starts_with('0') => ("vertical-align", "super"),
        _ => return None,
    };
    Some(format!("{name}:{value};"))
}
