//! The structure that a tagged PDF states: its paragraphs, headings, lists and tables.

use std::collections::{HashMap, HashSet};

use hayro::hayro_syntax::Pdf;
use hayro::hayro_syntax::object::{self, Array, Dict, Name, Object, ObjectIdentifier};

use super::strings::decode_string;

/// What lies deeper or later than these is read as if it had no tags.
const DEEPEST: usize = 200;
const MOST_ELEMENTS: usize = 1_000_000;
const LONGEST_ALIAS_CHAIN: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Part of a line, such as a link.
    Inline,
    /// A paragraph, or anything else that begins a line of its own.
    Block,
    Heading(u8),
    Item,
    Label,
    Table,
    Row,
    Cell {
        is_header: bool,
    },
    Note,
    Quotation,
    Figure,
}

impl Role {
    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "Span" | "Link" | "NonStruct" | "Em" | "Strong" | "Code" | "Quote" | "Reference"
            | "Annot" | "Form" | "Formula" | "Sub" | "LBody" | "Ruby" | "RB" => Self::Inline,
            "P" | "Div" | "Sect" | "Part" | "Document" | "L" | "Caption" | "TOCI" => Self::Block,
            "H" | "Title" => Self::Heading(1),
            "H1" | "H2" | "H3" | "H4" | "H5" | "H6" => Self::Heading(name.as_bytes()[1] - b'0'),
            "LI" => Self::Item,
            "Lbl" => Self::Label,
            "Table" => Self::Table,
            "TR" => Self::Row,
            "TD" | "TH" => Self::Cell { is_header: name == "TH" },
            "Note" | "FENote" => Self::Note,
            "BlockQuote" => Self::Quotation,
            "Figure" => Self::Figure,
            _ => return None,
        })
    }
}

pub struct Element {
    pub role: Role,
    pub description: String,
    /// What its content says, whatever its glyphs are called.
    pub actual_text: Option<String>,
    parent: Option<usize>,
}

/// Where a stretch of a page's content belongs. The numbers are those of elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tag {
    /// Its place in the document's reading order.
    pub order: usize,
    pub element: usize,
    pub paragraph: usize,
    pub cell: Option<usize>,
}

/// It is empty for a PDF without tags.
#[derive(Default)]
pub struct Tags {
    pub elements: Vec<Element>,
    /// By page and marked-content id.
    contents: HashMap<(ObjectIdentifier, i32), Tag>,
}

impl Tags {
    pub fn of(pdf: &Pdf) -> Self {
        let catalog = pdf.xref().get::<Dict>(pdf.xref().root_id()).unwrap_or_default();
        let root = catalog.get::<Dict>(b"StructTreeRoot").unwrap_or_default();
        let aliases = root.get::<Dict>(b"RoleMap").unwrap_or_default();
        let mut walk = Walk { tags: Self::default(), aliases, seen: HashSet::new() };
        for kid in kids(&root).into_iter().filter_map(Object::into_dict) {
            walk.element(&kid, None, None, 0);
        }
        walk.tags
    }

    pub fn find(&self, page: ObjectIdentifier, id: i32) -> Option<Tag> {
        self.contents.get(&(page, id)).copied()
    }

    /// An element and those around it, from the inside out.
    pub fn lineage(&self, element: usize) -> impl Iterator<Item = (usize, Role)> {
        let numbers = std::iter::successors(Some(element), |&inner| self.elements[inner].parent);
        numbers.map(|number| (number, self.elements[number].role))
    }

    pub fn nearest(&self, element: usize, role: Role) -> Option<usize> {
        self.lineage(element).find(|(_, its)| *its == role).map(|(number, _)| number)
    }
}

struct Walk<'a> {
    tags: Tags,
    aliases: Dict<'a>,
    /// By where each lies in memory, since an element needn't be an object of its own.
    seen: HashSet<*const u8>,
}

impl<'a> Walk<'a> {
    fn element(
        &mut self,
        source: &Dict<'a>,
        outer: Option<Tag>,
        page: Option<ObjectIdentifier>,
        depth: usize,
    ) {
        let number = self.tags.elements.len();
        if depth > DEEPEST || number >= MOST_ELEMENTS || !self.seen.insert(source.data().as_ptr()) {
            return;
        }
        let names = std::iter::successors(source.get::<Name>(b"S"), |name| self.aliases.get(name));
        let role = names.take(LONGEST_ALIAS_CHAIN).find_map(|name| Role::named(name.as_str()));
        let (role, kids) = (role.unwrap_or(Role::Block), kids(source));
        let is_cell = matches!(role, Role::Cell { .. });
        let text =
            |key: &str| source.get::<object::String>(key).map(|it| decode_string(it.as_bytes()));
        self.tags.elements.push(Element {
            role,
            description: text("Alt").or_else(|| text("ActualText")).unwrap_or_default(),
            actual_text: text("ActualText").filter(|_| kids.len() == 1),
            parent: outer.map(|outer| outer.element),
        });
        let is_inline = matches!(role, Role::Inline | Role::Label | Role::Figure);
        let tag = Tag {
            order: 0,
            element: number,
            paragraph: outer.filter(|_| is_inline).map_or(number, |outer| outer.paragraph),
            cell: if is_cell { Some(number) } else { outer.and_then(|outer| outer.cell) },
        };
        let page_of = |dictionary: &Dict| dictionary.get_ref(b"Pg").map(ObjectIdentifier::from);
        let page = page_of(source).or(page);
        for kid in kids {
            let content = match kid {
                Object::Dict(kid) if kid.contains_key(b"S") => {
                    self.element(&kid, Some(tag), page, depth + 1);
                    None
                }
                Object::Dict(kid) if !kid.contains_key(b"Stm") => {
                    page_of(&kid).or(page).zip(kid.get(b"MCID"))
                }
                other => page.zip(other.into_i32()),
            };
            let order = self.tags.contents.len();
            self.tags.contents.extend(content.map(|key| (key, Tag { order, ..tag })));
        }
    }
}

fn kids<'a>(source: &Dict<'a>) -> Vec<Object<'a>> {
    match source.get::<Array>(b"K") {
        Some(many) => many.iter().collect(),
        None => source.get::<Object>(b"K").into_iter().collect(),
    }
}
