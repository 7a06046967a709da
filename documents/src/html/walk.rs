//! Goes through a page's elements in order, and makes blocks of them.

use std::mem;

use scraper::{ElementRef, Html, Node};

use super::css::{self, Display, Look, Placing, Styles};
use super::elements::{heading_level, is_list, is_set_apart};
use super::inline::{Collector, without_uniform_bold};
use super::leaves::{self, Leaf};
use super::lists::{self, Counter};
use super::notes::{self, Notes};
use super::{table, tree};
use crate::Error;
use crate::prose::model::{Block, Container, Inline, Marker, Paragraph, characters};
use crate::style::{Align, Script};

const TAB_WIDTH: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Page,
    /// Its writer typed each space and each address, so none is left out.
    Markdown,
}

pub fn blocks(page: &Html, dialect: Dialect) -> Result<Vec<Block>, Error> {
    // Mending misnested tags can make the tree deeper than it was while it grew.
    if page
        .tree
        .nodes()
        .any(|node| !node.has_children() && node.ancestors().nth(tree::MOST_DEPTH + 1).is_some())
    {
        return Err(tree::too_deep());
    }
    let source = css::source(page);
    let mut walker = Walker { styles: Styles::parse(&source), dialect, state: State::default() };
    walker.element(page.root_element(), &Look::default())?;
    walker.end_paragraph();
    Ok(walker.state.blocks)
}

struct Walker<'a> {
    styles: Styles<'a>,
    dialect: Dialect,
    state: State,
}

#[derive(Default)]
struct State {
    blocks: Vec<Block>,
    text: Collector,
    /// Of the text so far.
    align: Align,
    owes_space: bool,
    heading: Option<u8>,
    is_in_a_link: bool,
    lists: Vec<Counter>,
    /// Of the outermost list that is open.
    levels: u8,
    notes: Notes,
    open_note: Option<String>,
    table_cells: usize,
}

impl Walker<'_> {
    fn children(&mut self, parent: ElementRef, look: &Look, is_a_row: bool) -> Result<(), Error> {
        for child in parent.children() {
            match (ElementRef::wrap(child), child.value()) {
                (Some(element), _) => self.element(element, look)?,
                (_, Node::Text(text)) => self.words(text, look),
                _ => {}
            }
            if is_a_row {
                self.state.text.add_space(" ", look);
            }
        }
        Ok(())
    }

    fn words(&mut self, text: &str, look: &Look) {
        if self.state.text.is_empty() {
            self.state.align = look.align;
        }
        let mut look = look.clone();
        // A link's underline says only that it is one.
        look.style.is_underlined &= !self.state.is_in_a_link;
        self.state.text.add(text, &look, self.dialect == Dialect::Markdown);
    }

    fn element(&mut self, element: ElementRef, inherited: &Look) -> Result<(), Error> {
        let (look, placing) = self.styles.of(element, inherited);
        let name = element.value().name();
        match leaves::of(element) {
            _ if placing.display == Display::None => {}
            Some(Leaf::Inline(inline)) => {
                self.words("", &look);
                self.state.text.push(inline);
                self.break_page(placing.breaks_before || placing.breaks_after);
            }
            Some(Leaf::Words(words)) => self.words(&words, &look),
            Some(Leaf::Nothing) => {}
            None if name == "a" => self.link(element, &look)?,
            None if placing.display == Display::Block => self.block(element, &look, placing)?,
            None => {
                let (before, after) = match name {
                    "q" => ("“", "”"),
                    "rt" => ("(", ")"),
                    "li" | "div" | "p" | "td" | "button" => (" ", " "),
                    _ => ("", ""),
                };
                self.words(before, &look);
                self.children(element, &look, placing.is_a_row)?;
                self.words(after, &look);
            }
        }
        Ok(())
    }

    fn link(&mut self, link: ElementRef, look: &Look) -> Result<(), Error> {
        if self.state.open_note.as_ref().is_some_and(|label| notes::leads_back(link, label)) {
            return Ok(());
        }
        if let Some(label) = self.state.notes.mark(link, look.style.script == Script::Super) {
            self.state.text.push(Inline::NoteMark(label));
            return Ok(());
        }
        let address = link.attr("href").unwrap_or_default().trim();
        let outer = mem::replace(&mut self.state.is_in_a_link, !address.is_empty());
        self.children(link, look, false)?;
        self.state.is_in_a_link = outer;
        let is_whole = ["http://", "https://", "ftp://", "mailto:"]
            .iter()
            .any(|scheme| address.starts_with(scheme));
        let is_of_use =
            is_whole || (self.dialect == Dialect::Markdown && !address.starts_with('#'));
        let shown = address.trim_start_matches("mailto:");
        let bare =
            |text: &str| text.trim().trim_end_matches('/').rsplit("://").next().map(str::to_owned);
        let is_said = shown.is_empty() || bare(&link.text().collect::<String>()) == bare(shown);
        if is_of_use && !is_said && !self.state.text.is_empty() {
            self.state.text.push(Inline::Link(shown.replace(char::is_whitespace, "%20")));
        }
        Ok(())
    }

    fn block(&mut self, element: ElementRef, look: &Look, placing: Placing) -> Result<(), Error> {
        let name = element.value().name();
        let is_apart = is_set_apart(name) || (is_list(name) && self.state.lists.is_empty());
        self.end_paragraph();
        self.break_page(placing.breaks_before);
        self.state.owes_space |= is_apart;
        let container = self.container(element, look);
        let outer_note = self.state.open_note.clone();
        if let Some(Container::Note(label)) = &container {
            self.state.open_note = Some(label.clone());
        }
        self.state.blocks.extend(container.clone().map(Block::Open));
        match name {
            "hr" => self.add_apart([Block::Rule]),
            "pre" => self.code(element, look)?,
            "table" => self.table(element, look)?,
            _ if is_list(name) || name == "dl" => {
                if self.state.lists.is_empty() {
                    self.state.levels = lists::levels(element);
                }
                self.state.lists.push(Counter::new(element));
                self.children(element, look, false)?;
                self.state.lists.pop();
            }
            _ => {
                let outer = self.state.heading;
                self.state.heading = heading_level(name).or(outer);
                self.children(element, look, placing.is_a_row)?;
                self.end_paragraph();
                self.state.heading = outer;
            }
        }
        self.end_paragraph();
        self.state.blocks.extend(container.map(|_| Block::Close));
        self.state.open_note = outer_note;
        self.state.owes_space |= is_apart;
        self.break_page(placing.breaks_after);
        Ok(())
    }

    fn container(&mut self, element: ElementRef, look: &Look) -> Option<Container> {
        let state = &mut self.state;
        let marker = match (element.value().name(), state.lists.last_mut()) {
            ("li", Some(list)) => {
                Some(list.marker(element, look.numbering.as_deref().unwrap_or_default()))
            }
            ("li", None) => Some(Marker::Bullet),
            ("dd", _) => Some(Marker::Label(String::new())),
            ("blockquote", _) => return Some(Container::Quotation),
            _ => None,
        };
        let item = marker.map(|marker| Container::Item { marker, levels: state.levels.max(1) });
        state.notes.note(element).map(Container::Note).or(item)
    }

    fn code(&mut self, element: ElementRef, look: &Look) -> Result<(), Error> {
        self.children(element, &Look { keeps_spaces: true, ..look.clone() }, false)?;
        let text = characters(&self.state.text.take_verbatim());
        let lines: Vec<String> = text.trim_end().lines().map(with_tabs_expanded).collect();
        self.add_apart((!lines.is_empty()).then_some(Block::Code(lines)));
        Ok(())
    }

    fn table(&mut self, table: ElementRef, look: &Look) -> Result<(), Error> {
        let mut parts: Vec<ElementRef> = table.child_elements().collect();
        parts.sort_by_key(|part| part.value().name() == "tfoot");
        self.state.owes_space = true;
        let mut rows = Vec::new();
        for part in parts {
            if part.value().name() == "caption" {
                self.element(part, look)?;
                continue;
            }
            let Some(look) = self.shown(part, look) else { continue };
            for row in part.child_elements().filter(|row| row.value().name() == "tr") {
                let Some(look) = self.shown(row, &look) else { continue };
                rows.push(self.row(row, &look)?);
            }
        }
        let blocks = table::blocks(table, rows, &mut self.state.table_cells)?;
        self.add_apart(blocks);
        Ok(())
    }

    fn row<'a>(
        &mut self,
        row: ElementRef<'a>,
        look: &Look,
    ) -> Result<Vec<table::Source<'a>>, Error> {
        let mut cells = Vec::new();
        for element in row.child_elements() {
            let Some(look) = self.shown(element, look) else { continue };
            let outer = mem::take(&mut self.state.blocks);
            self.children(element, &look, false)?;
            self.end_paragraph();
            let blocks = mem::replace(&mut self.state.blocks, outer);
            let align = if let Some(Block::Paragraph(first)) = blocks.first() {
                first.align
            } else {
                look.align
            };
            cells.push(table::Source { element, blocks, align });
        }
        Ok(cells)
    }

    fn shown(&self, element: ElementRef, inherited: &Look) -> Option<Look> {
        let (look, placing) = self.styles.of(element, inherited);
        (placing.display != Display::None).then_some(look)
    }

    fn add_apart(&mut self, blocks: impl IntoIterator<Item = Block>) {
        self.state.blocks.extend(blocks);
        self.state.owes_space = true;
    }

    fn break_page(&mut self, is_asked_for: bool) {
        if is_asked_for {
            self.end_paragraph();
            let is_needed = !matches!(self.state.blocks.last(), None | Some(Block::PageBreak));
            self.add_apart(is_needed.then_some(Block::PageBreak));
        }
    }

    fn end_paragraph(&mut self) {
        let state = &mut self.state;
        let text = state.text.take();
        if text.is_empty() {
            return;
        }
        let is_tight = !mem::take(&mut state.owes_space) && !state.blocks.is_empty();
        state.blocks.push(match state.heading {
            Some(level) => Block::Heading { level, text: without_uniform_bold(text) },
            None => Block::Paragraph(Paragraph { text, align: state.align, is_tight }),
        });
    }
}

fn with_tabs_expanded(line: &str) -> String {
    let mut expanded = Vec::new();
    for character in line.trim_end().chars() {
        match character {
            '\t' => expanded.resize((expanded.len() + 1).next_multiple_of(TAB_WIDTH), ' '),
            _ => expanded.push(character),
        }
    }
    expanded.into_iter().collect()
}
