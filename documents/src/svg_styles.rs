//! Rewrites the newer CSS that browsers and p5.js put in an SVG, which usvg would pass over.

use std::borrow::Cow;

use hayro::vello_cpu::color::{Srgb, parse_color};

const COLOUR_FUNCTIONS: [&str; 10] =
    ["rgb", "rgba", "hsl", "hsla", "hwb", "lab", "lch", "oklab", "oklch", "color"];
/// No colour is written in more.
const LONGEST_CALL: usize = 120;
const MOST_VARIABLES: usize = 256;

pub fn in_older_css(source: &str) -> Cow<'_, str> {
    if !["rgb", "hsl", "hwb(", "lab(", "lch(", "color(", "var(", "background"]
        .iter()
        .any(|word| source.contains(word))
    {
        return source.into();
    }
    let variables = variables(source);
    let mut older = String::with_capacity(source.len());
    for piece in source.split_inclusive('<') {
        // A piece is a tag and the text after it, which is a style sheet or else the writer's words.
        let is_a_sheet = piece.starts_with("style") || piece.starts_with("![CDATA[");
        let (styles, words) =
            piece.split_at(if is_a_sheet { piece.len() } else { piece.find('>').unwrap_or(0) });
        let styles = with_calls_replaced(styles, "var", |inside| {
            let (name, fallback) = inside.split_once(',').unwrap_or((inside, ""));
            let value =
                variables.iter().find(|(known, _)| *known == name.trim()).map(|(_, value)| *value);
            Some(value.unwrap_or(fallback).trim().to_owned()).filter(|value| !value.is_empty())
        });
        let styles = with_colours_replaced(&styles);
        older += &if piece.starts_with("svg") {
            styles.replace("background:", "background-color:")
        } else {
            styles
        };
        older += words;
    }
    older.into()
}

/// Each custom property's name, and the first value that it is given.
fn variables(source: &str) -> Vec<(&str, &str)> {
    let definition = |(at, _): (usize, &str)| {
        let rest = &source[at..source.floor_char_boundary(at + LONGEST_CALL)];
        let (name, rest) = rest.split_once(':')?;
        let is_a_name =
            name.len() > 2 && name.chars().all(|c| c.is_alphanumeric() || "-_".contains(c));
        Some((name, rest.split([';', '}', '"', '\'', '<']).next()?)).filter(|_| is_a_name)
    };
    source.match_indices("--").filter_map(definition).take(MOST_VARIABLES).collect()
}

fn with_colours_replaced(styles: &str) -> String {
    COLOUR_FUNCTIONS.iter().fold(styles.to_owned(), |styles, name| {
        with_calls_replaced(&styles, name, |inside| {
            let colour =
                parse_color(&format!("{name}({inside})")).ok()?.to_alpha_color::<Srgb>().to_rgba8();
            Some(format!("#{:02x}{:02x}{:02x}{:02x}", colour.r, colour.g, colour.b, colour.a))
        })
    })
}

/// `replacement` is given what is between a call's parentheses.
fn with_calls_replaced(
    mut text: &str,
    name: &str,
    replacement: impl Fn(&str) -> Option<String>,
) -> String {
    let mut replaced = String::with_capacity(text.len());
    while let Some((before, after)) = text.split_once('(') {
        let stem = before.trim_end_matches(|c: char| c.is_ascii_alphabetic() || c == '-');
        let inside = after[..after.floor_char_boundary(LONGEST_CALL)]
            .split_once(')')
            .map(|(inside, _)| inside);
        let inside = inside.filter(|_| before[stem.len()..] == *name);
        match inside.and_then(|inside| Some((inside, replacement(inside)?))) {
            Some((inside, value)) => {
                replaced.extend([stem, &value]);
                text = &after[inside.len() + 1..];
            }
            None => {
                replaced.extend([before, "("]);
                text = after;
            }
        }
    }
    replaced + text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colours_and_variables_are_rewritten_in_styles_but_not_in_words() {
        let source = "<svg style='background:var(--a);--a: hsl(0deg 100% 50%)'><text fill='rgb(0 0 128 / 100%)' transform='scale(2)'>rgb(0 0 0)</text></svg>";
        let older = "<svg style='background-color:#ff0000ff;--a: #ff0000ff'><text fill='#000080ff' transform='scale(2)'>rgb(0 0 0)</text></svg>";
        assert_eq!(in_older_css(source), older);
    }
}
