//! The few things that a page's styles say of its text. Word processors put all emphasis there.

use std::rc::Rc;

use scraper::{ElementRef, Html};
use simplecss::{
    AttributeOperator, Declaration, DeclarationTokenizer, PseudoClass, Rule, StyleSheet,
};

use super::elements::{is_block, is_unseen};
use crate::style::{Align, Script, Style};

/// Each is tried on every element, so a page can't be allowed any number.
const MOST_RULES: usize = 5000;
const PROPERTIES: [&str; 10] = [
    "position",
    "font-weight",
    "font-style",
    "text-",
    "vertical-align",
    "display",
    "visibility",
    "white-space",
    "list-style",
    "break-",
];

/// What an element passes on to those in it.
#[derive(Clone, Debug, Default)]
pub struct Look {
    pub style: Style,
    pub is_code: bool,
    pub language: Option<Rc<str>>,
    pub align: Align,
    pub keeps_spaces: bool,
    pub is_invisible: bool,
    /// A list's `type` or `list-style-type`.
    pub numbering: Option<Rc<str>>,
}

/// What holds for one element alone.
#[derive(Clone, Copy, Debug, Default)]
pub struct Placing {
    pub display: Display,
    /// Whether its children stand side by side with no space written between them.
    pub is_a_row: bool,
    pub breaks_before: bool,
    pub breaks_after: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Display {
    #[default]
    Inline,
    Block,
    None,
}

pub struct Styles<'a>(Vec<Rule<'a>>);

/// The page's style sheets as they apply to print.
pub fn source(page: &Html) -> String {
    let sheets = page
        .root_element()
        .descendent_elements()
        .filter(|element| element.value().name() == "style");
    let sheets = sheets.filter(|sheet| sheet.attr("media").is_none_or(is_for_print));
    let text: String = sheets.flat_map(|sheet| sheet.text().chain(["\n"])).collect();
    let text =
        ["<!--", "-->", "<![CDATA[", "]]>"].iter().fold(text, |text, mark| text.replace(mark, ""));
    // The parser skips every @media block, so those for print are opened up.
    let mut pieces = text.split("@media");
    let mut opened = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece
            .split_once('{')
            .filter(|(query, _)| is_for_print(query))
            .and_then(|(_, rest)| split_block(rest))
        {
            Some((inside, after)) => opened.extend([inside, after]),
            None => opened.extend(["@media", piece]),
        }
    }
    opened
}

fn is_for_print(query: &str) -> bool {
    query.split(',').any(|medium| matches!(medium.trim(), "print" | "only print" | "all" | ""))
}

/// What comes before and after the brace that closes a block.
fn split_block(text: &str) -> Option<(&str, &str)> {
    let mut depth = 1;
    let end = text.find(|character| {
        depth += i32::from(character == '{') - i32::from(character == '}');
        depth == 0
    })?;
    Some((&text[..end], &text[end + 1..]))
}

impl<'a> Styles<'a> {
    pub fn parse(source: &'a str) -> Self {
        let mut rules = StyleSheet::parse(source).rules;
        rules.retain(|rule| {
            let matters =
                |name: &str| name == "font" || PROPERTIES.iter().any(|known| name.contains(known));
            rule.declarations.iter().any(|declaration| matters(declaration.name))
        });
        // They are in order of weight, so the most particular stay.
        rules.drain(..rules.len().saturating_sub(MOST_RULES));
        Self(rules)
    }

    pub fn of(&self, element: ElementRef, inherited: &Look) -> (Look, Placing) {
        let (mut look, mut placing) = by_default(element, inherited.clone());
        let rules = self.0.iter().filter(|rule| rule.selector.matches(&Subject(element)));
        let mut declarations: Vec<Declaration> =
            rules.flat_map(|rule| rule.declarations.iter().copied()).collect();
        declarations.extend(element.attr("style").into_iter().flat_map(DeclarationTokenizer::from));
        declarations.sort_by_key(|declaration| declaration.important);
        for Declaration { name, value, .. } in declarations {
            declare(
                &name.to_ascii_lowercase(),
                &value.to_ascii_lowercase(),
                &mut look,
                &mut placing,
                inherited,
            );
        }
        // Pages hide themselves until a script has run, and none will.
        if matches!(element.value().name(), "html" | "body") {
            (placing, look.is_invisible) = (Placing::default(), false);
        }
        (look, placing)
    }
}

fn by_default(element: ElementRef, mut look: Look) -> (Look, Placing) {
    let name = element.value().name();
    match name {
        "b" | "strong" => look.style.is_bold = true,
        "i" | "em" | "cite" | "dfn" | "var" => look.style.is_italic = true,
        "u" | "ins" => look.style.is_underlined = true,
        "s" | "strike" | "del" => look.style.is_struck_out = true,
        "sup" => look.style.script = Script::Super,
        "sub" => look.style.script = Script::Sub,
        "code" | "kbd" | "samp" | "tt" => look.is_code = true,
        "pre" | "textarea" | "xmp" | "plaintext" => look.keeps_spaces = true,
        "center" => look.align = Align::Centre,
        "table" => look.align = Align::Left,
        "ol" | "ul" | "menu" => {
            look.numbering =
                Some(element.attr("type").unwrap_or(if name == "ol" { "1" } else { "disc" }).into())
        }
        _ => {}
    }
    if let Some(language) = element.attr("lang").or(element.attr("xml:lang")) {
        look.language = (!language.is_empty()).then(|| language.into());
    }
    let align = element.attr("align").filter(|_| name != "table" && is_block(name) || name == "tr");
    look.align =
        align.and_then(|align| alignment(&align.to_ascii_lowercase())).unwrap_or(look.align);
    let is_closed_dialog = name == "dialog" && element.attr("open").is_none();
    let display = match element.attr("hidden") {
        Some(until) if until != "until-found" => Display::None,
        _ if is_unseen(name) || is_closed_dialog => Display::None,
        _ if is_block(name) => Display::Block,
        _ => Display::Inline,
    };
    (look, Placing { display, ..Placing::default() })
}

fn declare(name: &str, value: &str, look: &mut Look, placing: &mut Placing, inherited: &Look) {
    let has = |wanted: &[&str]| value.split_whitespace().any(|word| wanted.contains(&word));
    let is_bold = has(&["bold", "bolder", "600", "700", "800", "900"]);
    let is_italic = has(&["italic", "oblique"]);
    let is_page_break = has(&["always", "page", "left", "right"]);
    let style = &mut look.style;
    match name {
        // Resets say this of every element, and restore emphasis in a sheet that isn't fetched.
        _ if has(&["inherit", "unset"]) || value.starts_with("var(") => {}
        "font" => (style.is_bold, style.is_italic) = (is_bold, is_italic),
        "font-weight" => style.is_bold = is_bold,
        "font-style" => style.is_italic = is_italic,
        // An element can't take off a line that one around it draws.
        "text-decoration" | "text-decoration-line" => {
            style.is_underlined = inherited.style.is_underlined || has(&["underline"]);
            style.is_struck_out = inherited.style.is_struck_out || has(&["line-through"]);
        }
        "vertical-align" if has(&["super"]) => style.script = Script::Super,
        "vertical-align" if has(&["sub"]) => style.script = Script::Sub,
        "text-position" if value.starts_with("super") => style.script = Script::Super,
        "text-position" if value.starts_with("sub") => style.script = Script::Sub,
        // LibreOffice's books shift a script by a part of its size.
        "top" if placing.display == Display::Inline && is_a_small_shift(value) => {
            style.script = if value.starts_with('-') { Script::Super } else { Script::Sub };
        }
        "text-align" => look.align = alignment(value).unwrap_or(look.align),
        "white-space" => look.keeps_spaces = value.starts_with("pre"),
        "visibility" => look.is_invisible = value != "visible",
        "list-style" | "list-style-type" => {
            look.numbering = value.split_whitespace().next().map(Into::into)
        }
        "page-break-before" | "break-before" => placing.breaks_before = is_page_break,
        "page-break-after" | "break-after" => placing.breaks_after = is_page_break,
        "display" => {
            placing.is_a_row =
                value.contains("flex") || value.contains("grid") || value == "table-row";
            placing.display = match value {
                "none" => Display::None,
                _ if value.starts_with("inline") || value == "contents" => Display::Inline,
                _ => Display::Block,
            };
        }
        _ => {}
    }
}

fn is_a_small_shift(length: &str) -> bool {
    let ems = length.strip_suffix("em").and_then(|number| number.parse::<f32>().ok());
    ems.is_some_and(|ems| (0.25..=0.6).contains(&ems.abs()))
}

fn alignment(value: &str) -> Option<Align> {
    match value {
        "left" | "start" | "justify" => Some(Align::Left),
        "center" => Some(Align::Centre),
        "right" | "end" => Some(Align::Right),
        _ => None,
    }
}

struct Subject<'a>(ElementRef<'a>);

impl simplecss::Element for Subject<'_> {
    fn parent_element(&self) -> Option<Self> {
        self.0.parent().and_then(ElementRef::wrap).map(Self)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.0.prev_siblings().find_map(ElementRef::wrap).map(Self)
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.value().name().eq_ignore_ascii_case(name)
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator) -> bool {
        self.0.value().attrs().any(|(own, value)| own == name && operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass) -> bool {
        class == PseudoClass::FirstChild && self.prev_sibling_element().is_none()
    }
}
