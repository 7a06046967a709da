//! CSV and TSV, as spreadsheets save them. Every cell stays the text that it is.

use std::collections::HashMap;

use crate::prose::model::{Block, Cell, Inline, Table, Text};
use crate::style::Align;
use crate::{Document, Error, Request, text};

const MOST_MIB: u64 = 16;
/// Of two that fit a file equally well, the later is taken: a comma may be a decimal point.
const SEPARATORS: [u8; 4] = [b'|', b',', b';', b'\t'];
/// For a file of one column, whose commas are text.
const NO_SEPARATOR: u8 = 0;
const SAMPLED_ROWS: usize = 200;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Row {
    /// The line of the file that it begins on, from 1.
    pub line: u64,
    /// Without spaces around them. A line end within a cell is `\n`.
    pub cells: Vec<String>,
}

pub struct Records {
    /// The lines above the header.
    pub title: Vec<String>,
    /// The table's first row. It has no cells if the file has none.
    pub header: Row,
    text: String,
    separator: u8,
    /// Those that have something in them, in any row of the table.
    columns: Vec<usize>,
}

impl Records {
    pub fn open(document: &mut Document, request: &mut impl Request) -> Result<Self, Error> {
        document.check_size("table", MOST_MIB, "Print it in parts")?;
        let mut text = text::decode_as_written(document, request, None)?;
        let separator =
            take_named_separator(&mut text).unwrap_or_else(|| likeliest_separator(&text));
        let text = with_tidy_quotes(&text, separator.into())?;

        let width =
            rows(&text, separator).take(SAMPLED_ROWS).map(|row| filled(&row)).max().unwrap_or(0);
        let is_title = |row: &Row| filled(row) < width && filled(row) <= 1.max((width - 1) / 2);
        // A header may leave its corner empty, and a title doesn't.
        let is_above = |row: &Row| is_title(row) && (width > 2 || !row.cells[0].is_empty());
        let line = |row: Row| row.cells.join(" ").trim().to_owned();
        let title: Vec<String> = rows(&text, separator).take_while(is_above).map(line).collect();

        let mut is_used = Vec::new();
        for row in rows(&text, separator).skip(title.len()) {
            is_used.resize(is_used.len().max(row.cells.len()), false);
            is_used
                .iter_mut()
                .zip(&row.cells)
                .for_each(|(is_used, cell)| *is_used |= !cell.is_empty());
        }
        let columns = (0..is_used.len()).filter(|column| is_used[*column]).collect();
        let mut records = Self { title, header: Row::default(), text, separator, columns };
        let header = records.table().next();
        records.header = header.unwrap_or_default();
        Ok(records)
    }

    /// The rows under the header, each with as many cells as it has. Empty rows are left out.
    pub fn rows(&self) -> impl Iterator<Item = Row> {
        self.table().skip(1)
    }

    fn table(&self) -> impl Iterator<Item = Row> {
        rows(&self.text, self.separator).skip(self.title.len()).map(|mut row| {
            let cell =
                |column: &usize| row.cells.get_mut(*column).map(std::mem::take).unwrap_or_default();
            Row { cells: self.columns.iter().map(cell).collect(), line: row.line }
        })
    }
}

pub(crate) fn read(
    document: &mut Document,
    request: &mut impl Request,
) -> Result<Vec<Block>, Error> {
    let records = Records::open(document, request)?;
    let mut blocks: Vec<Block> =
        records.title.iter().map(|line| Block::paragraph(cell_text(line))).collect();
    let mut is_numeric = vec![true; records.columns.len()];
    let mut count = 0;
    for row in records.rows() {
        count += row.cells.len();
        Table::check_size(count)?;
        is_numeric
            .iter_mut()
            .zip(&row.cells)
            .for_each(|(all, cell)| *all &= cell.is_empty() || is_number(cell));
    }
    let cell = |(text, is_numeric): (&String, &bool)| Cell {
        align: if *is_numeric && count > 0 { Align::Right } else { Align::Left },
        ..Cell::new(cell_text(text))
    };
    let rows: Vec<Vec<Cell>> =
        records.table().map(|row| row.cells.iter().zip(&is_numeric).map(cell).collect()).collect();
    let has_headings = count > 0
        && !records.header.cells.iter().filter(|cell| !cell.is_empty()).all(|cell| is_number(cell));
    blocks.extend(
        (!rows.is_empty()).then(|| Block::Table(Table { rows, header_rows: has_headings.into() })),
    );
    Ok(blocks)
}

fn cell_text(cell: &str) -> Text {
    let lines = cell.lines().map(str::trim).filter(|line| !line.is_empty());
    lines.flat_map(|line| [Inline::Break, Inline::plain(line.replace('\t', " "))]).skip(1).collect()
}

fn is_number(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit())
        && cell
            .chars()
            .all(|c| c.is_ascii_digit() || c.is_whitespace() || "+-−.,'%()$£€¥".contains(c))
}

/// The rows that aren't empty.
fn rows(text: &str, separator: u8) -> impl Iterator<Item = Row> {
    let mut reader = ::csv::ReaderBuilder::new();
    reader.has_headers(false).flexible(true).delimiter(separator);
    // Text in memory, in rows of any length, gives the reader nothing to fail on.
    let records = reader.from_reader(text.as_bytes()).into_records().flatten();
    let row = |record: ::csv::StringRecord| {
        // The reader counts from before the blank lines that it passed over.
        let (line, start) = record.position().map_or((0, 0), |at| (at.line(), at.byte() as usize));
        let blanks = text.as_bytes().iter().skip(start).take_while(|byte| **byte == b'\n').count();
        Row { line: line + blanks as u64, cells: record.iter().map(cell_value).collect() }
    };
    records.map(row).filter(|row| filled(row) > 0)
}

/// Exporters write `="007"` to stop Excel from taking the zeros off.
fn cell_value(field: &str) -> String {
    let field = field.trim();
    let quoted = field.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    quoted.filter(|text| !text.contains('"')).unwrap_or(field).to_owned()
}

fn filled(row: &Row) -> usize {
    row.cells.iter().filter(|cell| !cell.is_empty()).count()
}

/// What share of the first rows have the commonest length over one. It is 0 if few are that long.
fn evenness(lengths: impl Iterator<Item = usize>) -> f64 {
    let mut tally: HashMap<usize, u32> = HashMap::new();
    lengths.take(SAMPLED_ROWS).for_each(|length| *tally.entry(length).or_default() += 1);
    let total: u32 = tally.values().sum();
    // Lines of a title can outnumber the rows of a short table.
    let are_few = tally.remove(&1).unwrap_or(0) * 3 > total * 2;
    tally
        .into_values()
        .max()
        .filter(|_| !are_few)
        .map_or(0.0, |times| f64::from(times) / f64::from(total))
}

/// Excel's `sep=;` on the first line, which is taken out.
fn take_named_separator(text: &mut String) -> Option<u8> {
    let line = text.lines().next()?;
    let &[b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator] =
        line.trim_matches('"').as_bytes()
    else {
        return None;
    };
    text.drain(..line.len());
    Some(separator)
}

fn likeliest_separator(text: &str) -> u8 {
    let sample = &text[..text.floor_char_boundary(1 << 16)];
    let fit = |separator: u8| {
        let tidy = with_tidy_quotes(sample, separator.into()).unwrap_or_else(|_| sample.to_owned());
        evenness(rows(&tidy, separator).map(|row| row.cells.len()))
    };
    let fits = SEPARATORS.map(|separator| (separator, fit(separator)));
    let best = fits.into_iter().filter(|(_, fit)| *fit > 0.0).max_by(|a, b| a.1.total_cmp(&b.1));
    best.map_or(NO_SEPARATOR, |(separator, _)| separator)
}

/// Takes out spaces before a cell's opening quote, which would hide it. A quote that never closes
/// would swallow the rows after it, and is refused.
fn with_tidy_quotes(text: &str, separator: char) -> Result<String, Error> {
    let (mut tidy, mut cell_start, mut opened_at) =
        (String::with_capacity(text.len()), Some(0), None);
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        match (character, opened_at, cell_start) {
            ('"', Some(_), _) if characters.next_if_eq(&'"').is_some() => tidy.push('"'),
            ('"', Some(_), _) => opened_at = None,
            (_, Some(_), _) => {}
            ('"', None, Some(start)) => {
                tidy.truncate(start);
                (opened_at, cell_start) = (Some(start), None);
            }
            _ if character == separator || character == '\n' => cell_start = Some(tidy.len() + 1),
            (' ', ..) => {}
            _ => cell_start = None,
        }
        tidy.push(character);
    }
    match opened_at {
        Some(start) => Err(Error::Document(format!(
            "The quotation mark that opens a cell on line {} is never closed. Close it, or save the table again.",
            1 + tidy[..start].matches('\n').count()
        ))),
        None => Ok(tidy),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::request::Notes;

    fn open(text: &str) -> Result<Records, Error> {
        Records::open(&mut Document::from_reader(text.as_bytes())?, &mut Notes::default())
    }

    fn table(text: &str) -> Vec<Vec<String>> {
        open(text).unwrap().table().map(|row| row.cells).collect()
    }

    #[test]
    fn every_way_of_saving_gives_the_same_cells() {
        for text in [
            "Name,Code\n\"Oats, rolled\",007\nRye,\"1,5\"",
            "Name;Code\r\nOats, rolled;007\r\nRye;1,5\r\n;\r\n",
            "\u{feff}Name\tCode\t\nOats, rolled\t=\"007\"\t\n\nRye\t1,5\t\n",
            "sep=|\nName|Code\nOats, rolled|007\nRye|1,5\n",
            "Name, Code\r \"Oats, rolled\", 007\rRye, \"1,5\"\r",
            "Pantry;;\n;;\n;Name;Code\n;Oats, rolled;007\n;Rye;1,5\n",
            "Pantry, by shelf\nMarch\n\nName;Code\nOats, rolled;007\nRye;1,5\n",
        ] {
            assert_eq!(
                table(text),
                [["Name", "Code"], ["Oats, rolled", "007"], ["Rye", "1,5"]],
                "{text}"
            );
        }
    }

    #[test]
    fn a_title_is_told_from_the_header_and_rows_know_their_lines() {
        let records = open("Pantry,,\n\na,b,c\n\"1\n2\",,3\n\n4\n").unwrap();
        assert_eq!((&records.title[..], records.header.line), (&["Pantry".to_owned()][..], 3));
        let rows: Vec<Row> = records.rows().collect();
        assert_eq!((rows[0].line, &rows[0].cells[0][..]), (4, "1\n2"));
        assert_eq!((rows[1].line, rows[1].cells.len()), (7, 3));
        assert_eq!(table(",Cost\nRye,2\n")[0], ["", "Cost"]);
        assert_eq!(
            table("Name\nRye\nOats, rolled\nSpelt"),
            [["Name"], ["Rye"], ["Oats, rolled"], ["Spelt"]]
        );
    }

    #[test]
    fn a_quote_that_never_closes_is_refused_with_its_line() {
        let message = open("a,b\n1,5\" disk\n2,\"x\n3,y\n").err().unwrap().to_string();
        assert!(message.contains("line 3"), "{message}");
    }
}
