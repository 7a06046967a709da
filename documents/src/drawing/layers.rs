//! An SVG's Inkscape layers, and which of them are asked for.

use std::ops::Range;

use roxmltree::{Node, ParsingOptions};

use crate::svg::{Svg, check_depth};
use crate::{Error, Request};

pub const OPTION: &str = "Layers";
const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";
const MOST_LAYERS: usize = 1000;
const MOST_LISTED: usize = 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layer {
    pub name: String,
    /// The index of the outermost layer around it, or its own.
    pub outermost: usize,
    /// The index of the layer that it is directly inside.
    pub parent: Option<usize>,
    /// Whether it, or a layer around it, is switched off and isn't asked for by name.
    pub is_hidden: bool,
    /// Whether it, or a layer around it, is among those asked for. All are if none is named.
    pub is_picked: bool,
    /// Of its group in the SVG's tree.
    pub(super) id: String,
}

impl Layer {
    /// What picks it in a list that commas divide.
    pub fn word(&self) -> String {
        without_commas(&self.name)
    }
}

fn without_commas(name: &str) -> String {
    name.replace(',', " ").trim().to_owned()
}

/// The drawing without its notes, and its layers in the document's order.
pub fn open(source: &str, request: &mut impl Request) -> Result<(Svg, Vec<Layer>), Error> {
    check_depth(source)?;
    let source = source.trim_start();
    let may_matter =
        source.contains(INKSCAPE) || source.contains(" r=\"0") || source.contains(" r='0");
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    // What can't be parsed here is reported when it is drawn.
    let xml =
        may_matter.then(|| roxmltree::Document::parse_with_options(source, options).ok()).flatten();
    let mut finder =
        Finder { asked: asked_for(request), layers: Vec::new(), edits: Vec::new(), specks: 0 };
    xml.iter().for_each(|xml| finder.visit(xml.root_element(), None));
    check_names(&finder.asked, &finder.layers)?;
    if finder.specks > 0 {
        request.warn(format!(
            "{} of the drawing's circles have a radius of 0, and are left out as they are on screen. Give them a radius of 0.01 to get dots.",
            finder.specks
        ));
    }
    let (mut edited, mut done) = (String::with_capacity(source.len()), 0);
    // What an entity defines has its place elsewhere in the source, and is left as it is.
    for (range, text) in finder.edits {
        if let Some(kept) = source.get(done..range.start) {
            edited.extend([kept, &text]);
            done = range.end;
        }
    }
    edited += &source[done..];
    Ok((Svg::parse(&edited, request)?, finder.layers))
}

/// Whether some layers are asked for, and so nothing outside them.
pub fn are_named(request: &impl Request) -> bool {
    !asked_for(request).is_empty()
}

/// For a document that can have no layers.
pub fn refuse_any(request: &impl Request) -> Result<(), Error> {
    check_names(&asked_for(request), &[])
}

fn asked_for(request: &impl Request) -> Vec<String> {
    let value = request.option(OPTION).filter(|value| !value.eq_ignore_ascii_case("All"));
    let names = value.unwrap_or_default().split(',').map(str::trim).filter(|name| !name.is_empty());
    names.map(str::to_lowercase).collect()
}

fn check_names(asked: &[String], layers: &[Layer]) -> Result<(), Error> {
    let is_unknown = |word: &&String| !layers.iter().any(|layer| answers_to(&layer.name, word));
    let Some(unknown) = asked.iter().find(is_unknown) else { return Ok(()) };
    let names: Vec<String> =
        layers.iter().take(MOST_LISTED).map(|layer| format!("\"{}\"", layer.name)).collect();
    let expected = match layers.len() {
        0 => "All, since the document has no Inkscape layers".to_owned(),
        1..=MOST_LISTED => format!("the numbers or the names of its layers: {}", names.join(", ")),
        _ => format!("the numbers or the names of its layers: {} and more", names.join(", ")),
    };
    Err(Error::option(OPTION, unknown, expected))
}

/// By its whole name, its leading number, or what follows that number.
fn answers_to(name: &str, word: &str) -> bool {
    let name = without_commas(name).to_lowercase();
    let rest = name.trim_start_matches(|c: char| c.is_ascii_digit());
    let number = name[..name.len() - rest.len()].parse::<u64>().ok();
    name == word
        || number.is_some_and(|number| {
            word.parse() == Ok(number) || rest.trim_start_matches([' ', '-', '_', '.', ':']) == word
        })
}

struct Finder {
    asked: Vec<String>,
    layers: Vec<Layer>,
    /// In the source's order.
    edits: Vec<(Range<usize>, String)>,
    specks: usize,
}

impl Finder {
    fn visit(&mut self, element: Node, mut around: Option<usize>) {
        let is_zero =
            |length: &str| length.trim_end_matches(char::is_alphabetic).parse() == Ok(0.0);
        self.specks += usize::from(
            element.has_tag_name("circle") && element.attribute("r").is_some_and(is_zero),
        );
        if element.attribute((INKSCAPE, "groupmode")) == Some("layer") {
            let name = element
                .attribute((INKSCAPE, "label"))
                .or(element.attribute("id"))
                .unwrap_or_default()
                .trim();
            if name.starts_with('%') {
                return self.edits.push((element.range(), String::new()));
            }
            if self.layers.len() < MOST_LAYERS {
                around = Some(self.add(element, name, around));
            }
        }
        element.children().filter(Node::is_element).for_each(|child| self.visit(child, around));
    }

    fn add(&mut self, group: Node, name: &str, parent: Option<usize>) -> usize {
        let (index, around) = (self.layers.len(), parent.map(|index| &self.layers[index]));
        let is_named = self.asked.iter().any(|word| answers_to(name, word));
        let id = group.attribute("id").map_or(format!("platen-layer-{index}"), str::to_owned);
        let first = group.attributes().next().map_or(0, |attribute| attribute.range().start);
        self.edits
            .extend((!group.has_attribute("id")).then(|| (first..first, format!("id=\"{id}\" "))));
        // Whoever names a hidden layer wants it drawn.
        let hiding = group.attributes().filter(|attribute| {
            let value = attribute.value().replace(' ', "");
            (attribute.name() == "style" && value.contains("display:none"))
                || (attribute.name() == "display" && value == "none")
        });
        let is_off = hiding.clone().next().is_some() && !is_named;
        for attribute in hiding.filter(|_| is_named) {
            let kept = attribute.value().split(';').filter(|declaration| {
                declaration.contains(':') && !declaration.contains("display")
            });
            self.edits.push((
                attribute.range_value(),
                crate::html::escape(&kept.collect::<Vec<_>>().join(";")).replace('\'', "&apos;"),
            ));
        }
        let layer = Layer {
            name: name.to_owned(),
            outermost: around.map_or(index, |layer| layer.outermost),
            parent,
            is_hidden: is_off || around.is_some_and(|layer| layer.is_hidden),
            is_picked: self.asked.is_empty()
                || is_named
                || around.is_some_and(|layer| layer.is_picked),
            id,
        };
        self.layers.push(layer);
        index
    }
}
