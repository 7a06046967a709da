//! An ODT's styles as CSS. Pandoc reads none of a paragraph's, and takes underline for italics.

use std::collections::HashMap;

use roxmltree::{Document, Node};

use super::archive::{MOST_ANCESTORS, attribute};
use crate::html::escape;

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

    /// For a `style` attribute. `family` is `paragraph` or `text`.
    pub fn css(&self, family: &str, element: Node) -> String {
        let find = |name: &str| self.0.get(&(family.to_owned(), name.to_owned()));
        let first = attribute(element, "style-name").and_then(find);
        let line = std::iter::successors(first, |(parent, _)| find(parent.as_ref()?));
        let mut layers: Vec<&str> =
            line.take(MOST_ANCESTORS).map(|(_, css)| css.as_str()).collect();
        layers.reverse();
        // Both kinds of line are one property in CSS.
        let has_line = |name: &str| {
            layers
                .iter()
                .rev()
                .find_map(|css| css.split_once(name))
                .is_some_and(|(_, rest)| !rest.starts_with(":none"))
        };
        let lines =
            ["underline", "line-through"].into_iter().filter(|line| has_line(&format!("x-{line}")));
        let lines: Vec<&str> = lines.collect();
        escape(&format!("{}text-decoration:{} none", layers.concat(), lines.join(" ")))
    }
}

fn declaration(name: &str, value: &str) -> Option<String> {
    let (name, value) = match (name, value) {
        ("font-weight" | "font-style" | "text-align", _) | ("display", "none") => (name, value),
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
