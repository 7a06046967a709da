//! Elements whose content isn't their text: pictures, formulas and the fields of forms.

use scraper::ElementRef;

use super::elements::is_picture;
use super::math;
use crate::prose::model::{Inline, Picture};

const BLANK: &str = "________";

pub enum Leaf {
    Inline(Inline),
    /// Words in the style of their surroundings.
    Words(String),
    Nothing,
}

/// `None` if `element` is not a leaf.
pub fn of(element: ElementRef) -> Option<Leaf> {
    Some(match element.value().name() {
        "br" => Leaf::Inline(Inline::Break),
        "math" => Leaf::Inline(Inline::Formula(math::formula(element))),
        "input" => input(element),
        "select" => {
            let options =
                || element.descendent_elements().filter(|part| part.value().name() == "option");
            let chosen =
                options().find(|option| option.attr("selected").is_some()).or(options().next());
            Leaf::Words(chosen.map_or(String::new(), |option| option.text().collect()))
        }
        name if is_picture(name) => picture(element),
        _ => return None,
    })
}

fn input(element: ElementRef) -> Leaf {
    let kind = element.attr("type").unwrap_or_default().to_ascii_lowercase();
    let value = element.attr("value").filter(|value| !value.is_empty() && kind != "password");
    Leaf::Words(match (kind.as_str(), element.attr("checked").is_some()) {
        ("hidden", _) => return Leaf::Nothing,
        ("checkbox" | "radio", true) => "[x] ".to_owned(),
        ("checkbox" | "radio", false) => "[ ] ".to_owned(),
        _ => format!(" {} ", value.unwrap_or(BLANK)),
    })
}

fn picture(element: ElementRef) -> Leaf {
    let is_a_speck =
        ["width", "height"].iter().any(|side| matches!(element.attr(side), Some("0" | "1")));
    let is_decoration =
        element.attr("aria-hidden") == Some("true") || element.attr("role") == Some("presentation");
    if is_a_speck || is_decoration {
        return Leaf::Nothing;
    }
    let title = || {
        Some(element.child_elements().find(|part| part.value().name() == "title")?.text().collect())
    };
    let named = ["alt", "aria-label", "title"]
        .iter()
        .filter_map(|name| element.attr(name))
        .find(|text| !text.trim().is_empty());
    let description = named.map(str::to_owned).or_else(title).unwrap_or_default();
    Leaf::Inline(Inline::Picture(Picture {
        description: description.split_whitespace().collect::<Vec<_>>().join(" "),
        link: element.attr("src").unwrap_or_default().to_owned(),
    }))
}
