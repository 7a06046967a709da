//! A document's tables: in columns if they fit the line, and else as a list of their rows.

use platen_documents::prose::{Align, Cell as Entry, Table, characters};
use platen_protocol::braille::Cell;
use platen_protocol::braille::job::Line;

use super::divide::Divider;
use super::inline::Composer;
use super::sheets::Sheets;
use super::word::{Braille, DOT_5, RULE};
use super::wrap::{Dividing, Filler, Shape, When};
use crate::Error;

const COLUMN_GAP: usize = 2;
/// One dot 5 alone would be read as a sign.
const FEWEST_GUIDE_DOTS: usize = 2;
/// What stands for an empty entry in a list.
const EMPTY: [Cell; 3] = [DOT_5; 3];
/// A row's first entry is at the margin, and its others are set in. All run over further in.
const FIRST_ENTRY: Shape = Shape::Indented { first: 0, runover: 4 };
const OTHER_ENTRY: Shape = Shape::Indented { first: 2, runover: 4 };

/// `follows_a_heading` keeps the first row from moving to the next sheet without that heading.
pub fn set(
    table: &Table,
    follows_a_heading: bool,
    composer: &mut Composer,
    divider: &mut Divider,
    sheets: &mut Sheets,
) -> Result<(), Error> {
    // A table of nothing but headings has nothing to head.
    let header_rows = if table.header_rows < table.rows.len() { table.header_rows } else { 0 };
    let mut rows = Vec::new();
    for (index, row) in table.rows.iter().enumerate() {
        let translate = |entry: &Entry| {
            if index < header_rows {
                composer.add_heading(&entry.text)?
            } else {
                composer.add_text(&entry.text)?
            }
            composer.take()
        };
        rows.push(row.iter().map(translate).collect::<Result<Vec<_>, _>>()?);
    }
    let mut may_move = !follows_a_heading;
    let mut together = |sheets: &mut Sheets, leads_on, set: &mut dyn FnMut(&mut Sheets) -> _| {
        if std::mem::replace(&mut may_move, true) {
            sheets.keep_together(leads_on, set)
        } else {
            set(sheets)
        }
    };
    if let Some(widths) = column_widths(table, &rows, sheets.width()) {
        let mut lines = (0..rows.len())
            .map(|at| in_columns(&table.rows[at], &rows[at], &widths, at < header_rows));
        let mut header: Vec<Line> = lines.by_ref().take(header_rows).collect();
        header.extend((header_rows > 0).then(|| under_headings(&widths)));
        let add = |line, sheets: &mut Sheets| {
            sheets.find_full_line().and_then(|()| sheets.add_line(line))
        };
        together(sheets, true, &mut |sheets| {
            header.iter().try_for_each(|line| add(line.clone(), sheets))
        })?;
        return lines.try_for_each(|line| add(line, sheets));
    }
    for (entries, translated) in table.rows.iter().zip(&mut rows).take(header_rows) {
        for (entry, label) in entries.iter().zip(translated).filter(|(_, own)| !own.is_blank()) {
            composer.add_heading(&entry.text)?;
            composer.add_plain(if characters(&entry.text).ends_with(':') { "" } else { ":" })?;
            *label = composer.take()?;
        }
    }
    let (empty, translator) = (Braille::drawn(&EMPTY), &composer.translator);
    for (entries, translated) in table.rows.iter().zip(&rows).skip(header_rows) {
        together(sheets, false, &mut |sheets| {
            let mut column = 0;
            for (entry, braille) in entries.iter().zip(translated) {
                let shape = if column == 0 { FIRST_ENTRY } else { OTHER_ENTRY };
                let when = When::LongerThanItsMeasure;
                let mut filler = Filler::new(shape, Dividing::Print { divider, translator, when });
                for heading in headings(&table.rows[..header_rows], &rows, column, entry.span) {
                    filler.add(heading, sheets)?;
                }
                filler.fill(if braille.is_blank() { &empty } else { braille }, sheets)?;
                column += entry.span;
            }
            Ok(())
        })?;
    }
    Ok(())
}

/// The headings over `span` columns from `column`, from the top down.
fn headings<'a>(
    header: &'a [Vec<Entry>],
    translated: &'a [Vec<Braille>],
    column: usize,
    span: usize,
) -> impl Iterator<Item = &'a Braille> {
    header.iter().zip(translated).flat_map(move |(entries, translated)| {
        let mut end = 0;
        entries.iter().zip(translated).filter_map(move |(entry, heading)| {
            end += entry.span;
            let is_above = end > column && end - entry.span < column + span;
            (is_above && !heading.is_blank()).then_some(heading)
        })
    })
}

/// The width of each column, if every row fits on one line.
fn column_widths(table: &Table, rows: &[Vec<Braille>], width: usize) -> Option<Vec<usize>> {
    let mut widths = vec![FEWEST_GUIDE_DOTS; table.columns()];
    for row in rows {
        if row.len() != widths.len() || row.iter().any(|entry| entry.signs.len() > width) {
            return None;
        }
        for (widest, entry) in widths.iter_mut().zip(row) {
            *widest = entry.to_line().cells.len().max(*widest);
        }
    }
    let total = widths.iter().map(|own| own + COLUMN_GAP).sum::<usize>();
    (total <= width + COLUMN_GAP).then_some(widths)
}

/// Guide dots lead from a short entry to the next column, and fill an empty one.
fn in_columns(
    entries: &[Entry],
    translated: &[Braille],
    widths: &[usize],
    is_header: bool,
) -> Line {
    let (mut line, mut start) = (Line::default(), 0);
    for (column, ((entry, braille), &width)) in
        entries.iter().zip(translated).zip(widths).enumerate()
    {
        let mut own = braille.to_line();
        let length = own.cells.len();
        let is_at_right = entry.align == Align::Right && !is_header && length > 0;
        own.shift(start + if is_at_right { width - length } else { 0 });
        line.put(start, &own.cells[start..], "");
        line.captions.append(&mut own.captions);
        let from = line.cells.len() + usize::from(length > 0);
        let dots = (start + width).saturating_sub(from);
        let leads_on = length == 0 || column + 1 < widths.len();
        if !is_header && leads_on && dots >= FEWEST_GUIDE_DOTS {
            line.put(from, &vec![DOT_5; dots], "");
        }
        start += width + COLUMN_GAP;
    }
    while line.cells.pop_if(|cell| cell.is_blank()).is_some() {}
    line
}

fn under_headings(widths: &[usize]) -> Line {
    let (mut line, mut start) = (Line::default(), 0);
    for &width in widths {
        line.put(start, &[&[DOT_5], &vec![RULE; width - 1][..]].concat(), "");
        start += width + COLUMN_GAP;
    }
    line
}
