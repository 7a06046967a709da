//! Lays prose out in rows, for the families that set it letter by letter.

mod row;
mod table;
mod tokens;

use platen_documents::prose::{Align, Block, Container, Inline, Marker, Table};

use crate::Job;
use crate::wrap::{self, Token};
pub use row::{Face, Look, Piece, Row};

const INDENT_CHARACTERS: i32 = 4;
const DESCRIBED: &str = "A picture in the text is printed as its description, or left out if it has none. Save the document as PDF to print its pictures.";
const LISTED: &str = "A table is too wide for the page, so each row's cells are printed one under another. Landscape or narrower margins may give it room.";

/// Takes a document's blocks in order. Places are measured from the left margin.
pub struct Layout {
    measure: i32,
    /// For each container that is open, its text's indent and whether it is set apart.
    containers: Vec<(i32, bool)>,
    /// Bullets and numbers that wait for their item's first line, each with its indent.
    markers: Vec<(i32, Vec<Token>)>,
    owes_gap: bool,
    has_begun: bool,
    rows: Vec<Row>,
    warnings: Vec<&'static str>,
}

impl Layout {
    pub fn new(measure: i32) -> Self {
        Self {
            measure,
            containers: Vec::new(),
            markers: Vec::new(),
            owes_gap: false,
            has_begun: false,
            rows: Vec::new(),
            warnings: Vec::new(),
        }
    }

    pub fn set(&mut self, block: &Block, face: &mut impl Face) -> Vec<Row> {
        match block {
            Block::Heading { level, text } => {
                self.gap();
                // A heading is not left at the foot of a sheet.
                self.rows.push(Row::Keep { lines: 3 });
                self.text(text, face.heading(*level), false, face);
            }
            Block::Paragraph(paragraph) => {
                self.owes_gap |= !paragraph.is_tight;
                self.text(
                    &paragraph.text,
                    Look { align: paragraph.align, ..Look::PLAIN },
                    true,
                    face,
                );
            }
            Block::Code(lines) => {
                self.owes_gap = true;
                self.indent_by(face.advance() * INDENT_CHARACTERS, true);
                lines
                    .iter()
                    .for_each(|line| self.lines(&tokens::plain(line, face), Look::PLAIN, false));
                self.containers.pop();
            }
            Block::Table(table) => self.table(table, face),
            Block::Rule => {
                self.owes_gap = true;
                let left = self.begin_row();
                self.rows.push(Row::Rule { left, right: self.measure, is_thin: false });
            }
            Block::PageBreak => self.rows.push(Row::PageBreak),
            Block::PrintPage(_) => {}
            Block::Open(container) => self.open(container, face),
            Block::Close => {
                if !self.markers.is_empty() {
                    self.lines(&[], Look::PLAIN, false);
                }
                self.owes_gap |= self.containers.pop().is_some_and(|(_, is_apart)| is_apart);
            }
        }
        self.owes_gap |=
            matches!(block, Block::Heading { .. } | Block::Code(_) | Block::Table(_) | Block::Rule);
        std::mem::take(&mut self.rows)
    }

    /// Tells the user what was changed to fit.
    pub fn report(&self, job: &mut Job) {
        self.warnings.iter().for_each(|warning| job.warn(*warning));
    }

    fn warn(&mut self, warning: &'static str) {
        self.warnings.extend((!self.warnings.contains(&warning)).then_some(warning));
    }

    fn open(&mut self, container: &Container, face: &mut impl Face) {
        let usual = face.advance() * INDENT_CHARACTERS;
        let (marker, is_apart) = match container {
            Container::Quotation => return self.indent_by(usual, true),
            Container::Item { marker: Marker::Bullet, .. } => ("-".to_owned(), false),
            Container::Item { marker: Marker::Label(label), .. } => (label.clone(), false),
            Container::Note(label) => (format!("{label}."), true),
        };
        let marker = tokens::plain(&marker, face);
        let width = wrap::width(&marker).saturating_add(face.advance());
        self.markers.extend((!marker.is_empty()).then(|| (self.left(), marker)));
        self.indent_by(width.max(usual), is_apart);
    }

    fn indent_by(&mut self, more: i32, is_apart: bool) {
        self.owes_gap |= is_apart;
        self.containers.push((self.left().saturating_add(more).min(self.measure / 2), is_apart));
    }

    fn left(&self) -> i32 {
        self.containers.last().map_or(0, |(indent, _)| *indent)
    }

    fn text(&mut self, mut text: &[Inline], look: Look, may_stretch: bool, face: &mut impl Face) {
        while !text.is_empty() {
            let shown = text.iter().position(
                |inline| matches!(inline, Inline::Picture(picture) if face.shows(picture)),
            );
            let (words, rest) = text.split_at(shown.unwrap_or(text.len()));
            self.note_pictures(words);
            let lines = tokens::lines(words, look, face);
            if lines.iter().any(|line| !wrap::trim_start(line).is_empty()) {
                lines.iter().for_each(|line| self.lines(wrap::trim_start(line), look, may_stretch));
            }
            if let Some(Inline::Picture(picture)) = rest.first() {
                self.begin_row();
                self.rows.push(Row::Picture(picture.clone()));
            }
            text = rest.get(1..).unwrap_or_default();
        }
    }

    fn note_pictures(&mut self, text: &[Inline]) {
        if text.iter().any(|inline| matches!(inline, Inline::Picture(_))) {
            self.warn(DESCRIBED);
        }
    }

    fn table(&mut self, table: &Table, face: &mut impl Face) {
        table.rows.iter().flatten().for_each(|cell| self.note_pictures(&cell.text));
        self.owes_gap = true;
        let (left, table) = (self.begin_row(), table::Measured::new(table, face));
        if let Some(rows) = table.as_columns(left, self.measure) {
            return self.rows.extend(rows);
        }
        self.warn(LISTED);
        for lines in table.as_lists(&tokens::plain(": ", face)) {
            lines.iter().for_each(|line| self.lines(line, Look::PLAIN, false));
            self.owes_gap = true;
        }
    }

    /// Wraps `tokens`, which take a line even if there are none.
    fn lines(&mut self, tokens: &[Token], look: Look, may_stretch: bool) {
        let (mut pieces, left) = (self.take_markers(), self.left());
        let mut lines = wrap::lines(tokens, self.measure - left).peekable();
        while let Some(line) = lines.next() {
            let may_stretch = may_stretch && look.align == Align::Left && lines.peek().is_some();
            pieces.push(Piece { may_stretch, ..Piece::new(line, left, self.measure, look.align) });
            self.rows.push(Row::Line { pieces: std::mem::take(&mut pieces), scale: look.scale });
        }
    }

    /// For a row that no marker can share. Returns its left edge.
    fn begin_row(&mut self) -> i32 {
        let pieces = self.take_markers();
        self.rows.extend((!pieces.is_empty()).then_some(Row::Line { pieces, scale: 1.0 }));
        self.left()
    }

    /// Those that have room beside the next line. The others get lines of their own.
    fn take_markers(&mut self) -> Vec<Piece> {
        if self.owes_gap {
            self.gap();
        }
        self.has_begun = true;
        let (mut pieces, left) = (Vec::new(), self.left());
        for (start, marker) in std::mem::take(&mut self.markers) {
            if start.saturating_add(wrap::width(&marker)) < left {
                pieces.push(Piece::new(&marker, start, left, Align::Left));
                continue;
            }
            for line in wrap::lines(&marker, self.measure - start) {
                pieces.push(Piece::new(line, start, self.measure, Align::Left));
                self.rows.push(Row::Line { pieces: std::mem::take(&mut pieces), scale: 1.0 });
            }
        }
        pieces
    }

    fn gap(&mut self) {
        self.owes_gap = false;
        self.rows.extend(self.has_begun.then_some(Row::Gap));
    }
}
