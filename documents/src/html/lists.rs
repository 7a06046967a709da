//! The markers of a list's items.

use scraper::ElementRef;

use super::elements::is_list;
use crate::prose::model::Marker;

/// Counts a list's items.
pub struct Counter {
    next: i64,
    step: i64,
}

impl Counter {
    pub fn new(list: ElementRef) -> Self {
        let is_reversed = list.attr("reversed").is_some();
        let first = || if is_reversed { list.child_elements().count() as i64 } else { 1 };
        Self {
            next: number(list, "start").unwrap_or_else(first),
            step: if is_reversed { -1 } else { 1 },
        }
    }

    /// `numbering` is the list's `type` or `list-style-type`.
    pub fn marker(&mut self, item: ElementRef, numbering: &str) -> Marker {
        let count = number(item, "value").unwrap_or(self.next);
        self.next = count + self.step;
        Marker::Label(
            match (numbering, count) {
                ("none", _) => return Marker::Label(String::new()),
                ("a" | "lower-alpha" | "lower-latin", 1..) => letters(count),
                ("A" | "upper-alpha" | "upper-latin", 1..) => letters(count).to_uppercase(),
                ("i" | "lower-roman", 1..4000) => roman(count),
                ("I" | "upper-roman", 1..4000) => roman(count).to_uppercase(),
                ("1" | "decimal", _) => count.to_string(),
                ("disc" | "circle" | "square", _) => return Marker::Bullet,
                _ if item
                    .parent()
                    .and_then(ElementRef::wrap)
                    .is_some_and(|list| list.value().name() == "ol") =>
                {
                    count.to_string()
                }
                _ => return Marker::Bullet,
            } + ".",
        )
    }
}

/// How deep the lists in `element` go, itself included.
pub fn levels(element: ElementRef) -> u8 {
    let inner = element.child_elements().map(levels).max().unwrap_or_default();
    inner
        .saturating_add(u8::from(is_list(element.value().name()) || element.value().name() == "dl"))
}

fn number(element: ElementRef, attribute: &str) -> Option<i64> {
    element.attr(attribute)?.trim().parse::<i32>().ok().map(i64::from)
}

fn letters(count: i64) -> String {
    let before = if count > 26 { letters((count - 1) / 26) } else { String::new() };
    format!("{before}{}", char::from(b'a' + ((count - 1) % 26) as u8))
}

fn roman(mut count: i64) -> String {
    const NUMERALS: [(i64, &str); 13] = [
        (1000, "m"),
        (900, "cm"),
        (500, "d"),
        (400, "cd"),
        (100, "c"),
        (90, "xc"),
        (50, "l"),
        (40, "xl"),
        (10, "x"),
        (9, "ix"),
        (5, "v"),
        (4, "iv"),
        (1, "i"),
    ];
    let mut text = String::new();
    for (value, numeral) in NUMERALS {
        text += &numeral.repeat((count / value) as usize);
        count %= value;
    }
    text
}
