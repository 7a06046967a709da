//! Footnotes. Every program marks them in its own way, but all link a raised label to the note.

use std::collections::HashMap;

use scraper::ElementRef;

use super::elements::heading_level;

const LONGEST_LABEL: usize = 4;

/// The label of each note that a mark has linked to so far, by the note's id.
#[derive(Default)]
pub struct Notes(HashMap<String, String>);

impl Notes {
    /// The label of `link`, if it is a note's mark.
    pub fn mark(&mut self, link: ElementRef, is_raised: bool) -> Option<String> {
        let target = link.attr("href").and_then(|address| Some(address.split_once('#')?.1));
        let is_raised =
            is_raised || link.child_elements().any(|child| child.value().name() == "sup");
        let label = label_of(link);
        let looks_like_one =
            is_raised && is_internal(link) && label.chars().count() <= LONGEST_LABEL;
        if label.is_empty() || !(has_role(link, "noteref") || looks_like_one) {
            return None;
        }
        self.0.extend(target.map(|target| (target.to_owned(), label.clone())));
        Some(label)
    }

    /// The label of `block`, if it is a note.
    pub fn note(&mut self, block: ElementRef) -> Option<String> {
        if let Some(label) = block.attr("aria-label").filter(|_| has_role(block, "footnote")) {
            return Some(label.to_owned());
        }
        if self.0.is_empty() || !matches!(block.value().name(), "p" | "li" | "div" | "aside") {
            return None;
        }
        // The id may be on an anchor that the note begins with.
        let opening = std::iter::successors(Some(block), |parent| {
            let first = parent
                .children()
                .find(|child| child.value().as_text().is_none_or(|text| !text.trim().is_empty()));
            let is_one_note =
                parent.child_elements().filter(|child| child.value().name() == "div").count() < 2;
            ElementRef::wrap(first?)
                .filter(|first| is_one_note && !is_container(first.value().name()))
        });
        opening
            .filter_map(|element| element.attr("id").or(element.attr("name")))
            .find_map(|id| self.0.remove(id))
    }
}

/// Whether `link`, in the note of this label, only leads back to the mark.
pub fn leads_back(link: ElementRef, label: &str) -> bool {
    let text = label_of(link);
    has_role(link, "backlink")
        || (is_internal(link) && (text == label || text.starts_with(['↩', '↑', '^'])))
}

fn is_container(name: &str) -> bool {
    heading_level(name).is_some() || matches!(name, "ol" | "ul" | "section" | "table")
}

fn is_internal(link: ElementRef) -> bool {
    link.attr("href").is_some_and(|address| address.starts_with('#'))
}

fn has_role(element: ElementRef, role: &str) -> bool {
    ["role", "epub:type"]
        .iter()
        .filter_map(|name| element.attr(name))
        .any(|roles| roles.contains(role))
}

fn label_of(link: ElementRef) -> String {
    link.text().collect::<String>().trim().trim_matches(['[', ']']).to_owned()
}
