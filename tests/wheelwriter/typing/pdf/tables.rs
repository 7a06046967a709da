//! Tables with known cells, ruled or not, whose figures must be found under their heads.

use proptest::prelude::*;

use super::super::typed;
use super::specimen::{pdf, show};
use super::{Page, WHEEL, Word};
use crate::support::seeded;

/// In Times, in ems. The letters of a head's name are as wide as digits.
const DIGIT: f64 = 0.5;
const CAPITAL: f64 = 0.722;
const LETTERS: [char; 12] = ['b', 'd', 'g', 'h', 'k', 'n', 'o', 'p', 'q', 'u', 'v', 'x'];

#[derive(Clone, Debug)]
struct Column {
    /// How far along the column its head and its figures stand: 0, a half or 1.
    head_place: f64,
    figure_place: f64,
    head_length: usize,
    /// In ems, beyond what its widest cell needs.
    slack: f64,
    /// How many digits each row has beyond those that tell it from the others. `None` is empty.
    cells: Vec<Option<usize>>,
}

fn column() -> impl Strategy<Value = Column> {
    let place = || prop::sample::select(&[0.0, 0.5, 1.0, 1.0][..]);
    let cells = prop::collection::vec(prop::option::weighted(0.6, 0..5_usize), 9);
    (place(), place(), 2..9_usize, prop_oneof![0.8..1.5, 1.5..5.0], cells).prop_map(
        |(head_place, figure_place, head_length, slack, cells)| Column {
            head_place,
            figure_place,
            head_length,
            slack,
            cells,
        },
    )
}

/// A page, and each figure with the name of its row and its head.
fn table(
    columns: &[Column],
    rows: usize,
    rules: u8,
    has_subhead: bool,
) -> (String, Vec<[String; 3]>) {
    let head = |at: usize| format!("H{}", LETTERS[at].to_string().repeat(columns[at].head_length));
    let figure = |at: usize, row: usize| {
        Some(format!("{}{row}{}", at + 10, "0".repeat(columns[at].cells[row]?)))
    };
    let head_ems = |at: usize| CAPITAL + DIGIT * columns[at].head_length as f64;
    let ems = |at: usize| {
        (0..rows)
            .filter_map(|row| figure(at, row))
            .map(|it| DIGIT * it.len() as f64)
            .fold(head_ems(at), f64::max)
            + columns[at].slack
    };
    let size = (520.0 / (6.0 + (0..columns.len()).map(ems).sum::<f64>())).min(10.0);
    let y = |row: usize| {
        100.0 + 1.5 * size * (row + 1 + 2 * usize::from(has_subhead && row >= 2)) as f64
    };
    let mut lefts = vec![50.0 + 6.0 * size];
    (0..columns.len()).for_each(|at| lefts.push(lefts[at] + size * ems(at)));
    let put = |at: usize, place: f64, width: f64, y: f64, text: &str| {
        show("R", size, lefts[at] + size * (0.4 + place * (ems(at) - 0.8 - width)), y, text)
    };

    let mut content = show("R", size, 50.0, 100.0, "Name");
    content.extend(
        (0..columns.len())
            .map(|at| put(at, columns[at].head_place, head_ems(at), 100.0, &head(at))),
    );
    let mut expected = Vec::new();
    for (row, letter) in LETTERS.iter().enumerate().take(rows) {
        let name = format!("Row{letter}");
        if has_subhead && row == 2 {
            content += &show("R", size, 50.0, y(row) - 1.5 * size, "Others");
        }
        content += &show("R", size, 50.0, y(row), &name);
        for (at, figure) in (0..columns.len()).filter_map(|at| Some((at, figure(at, row)?))) {
            content +=
                &put(at, columns[at].figure_place, DIGIT * figure.len() as f64, y(row), &figure);
            expected.push([figure, name.clone(), head(at)]);
        }
        if rules & 1 != 0 {
            content += &format!(
                "46 {0:.2} m {1:.2} {0:.2} l S ",
                792.0 - y(row) + 1.1 * size,
                lefts[columns.len()]
            );
        }
    }
    for x in lefts.iter().filter(|_| rules & 2 != 0) {
        content += &format!(
            "{x:.2} {:.2} m {x:.2} {:.2} l S ",
            692.0 + 1.1 * size,
            792.0 - y(rows - 1) - 0.4 * size
        );
    }
    (content, expected)
}

/// The heads of the part of the table that `cell` is in, from the left.
fn heads_over<'a>(page: &'a Page, cell: &Word) -> Vec<&'a Word> {
    let heads = || page.words.iter().filter(|word| word.text.starts_with('H') && word.y < cell.y);
    let y = heads().map(|head| head.y).max();
    heads().filter(|head| Some(head.y) == y).collect()
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn each_figure_is_in_its_row_and_under_its_own_head(
        columns in prop::collection::vec(column(), 2..=12),
        rows in 2..=9_usize,
        rules in 0..4_u8,
        has_subhead: bool,
        options in prop::sample::select(&["Pitch=10", "Pitch=12", "Pitch=15", "PdfOverflow=Continue"][..]),
    ) {
        let (content, expected) = table(&columns, rows, rules, has_subhead);
        let pages = Page::of(&typed(pdf(&content, ""), &format!("{WHEEL} {options}")));
        prop_assert_eq!(pages.len(), 1);
        let page = &pages[0];
        for [figure, name, head] in &expected {
            let cell = page.find(figure);
            prop_assert!(page.words.iter().any(|word| word.text == *name && word.y == cell.y), "{figure} has left {name}");
            // As on the page, it lies wholly between the heads on either side of its own.
            let heads = heads_over(page, &cell);
            let own = heads.iter().position(|word| word.text == *head);
            let is_between = own.is_some_and(|own| {
                heads[..own].iter().all(|other| other.right <= cell.left) && heads[own + 1..].iter().all(|other| cell.right <= other.left)
            });
            prop_assert!(is_between, "{figure} isn't under {head}: {:?}", page.words);
        }
    }
}

#[test]
fn heads_that_stand_on_end_are_typed_over_their_columns() {
    let head = |x: u16, text: &str| format!("BT /R 10 Tf 0 1 -1 0 {x} 690 Tm ({text}) Tj ET ");
    let row = |y: f64, name: &str, x: f64| {
        show("R", 10.0, 72.0, y, name) + &show("R", 10.0, x - 7.0, y, "X")
    };
    let content = head(150, "Monday")
        + &head(170, "Tuesday")
        + &head(190, "Friday")
        + &row(116.0, "Nora Wren-Arden", 170.0)
        + &row(130.0, "Gus Wren-Arden", 190.0);
    let page = Page::of(&typed(pdf(&content, ""), WHEEL)).remove(0);
    for (mark, head) in page.struck('X').zip(["Tuesday", "Friday"].map(|head| page.find(head))) {
        assert!((head.left..head.right).contains(&mark.x) && head.y < mark.y, "{:?}", page.words);
    }
    assert_eq!(page.struck('X').count(), 2);
}

#[test]
fn a_table_that_goes_on_to_another_sheet_has_its_heads_there_too() {
    let row = |row: u8| {
        let y = 60.0 + 8.0 * f64::from(row);
        show("R", 7.0, 72.0, y, "Entry")
            + &show(
                "R",
                7.0,
                if row.is_multiple_of(2) { 140.0 } else { 200.0 },
                y,
                &format!("{row}.50"),
            )
    };
    let heads = [(72.0, "Item"), (140.0, "Debit"), (200.0, "Credit")]
        .map(|(x, head)| show("R", 7.0, x, 52.0, head));
    let pages =
        Page::of(&typed(pdf(&(heads.concat() + &(0..80).map(row).collect::<String>()), ""), WHEEL));
    let [first, second] = &pages[..] else { panic!("{} sheets", pages.len()) };
    assert_eq!(second.find("79.50").left, second.find("Credit").left);
    assert_eq!(first.find("0.50").left, second.find("Debit").left);
    assert!(second.find("Debit").y < second.find("Entry").y);
}

#[test]
fn rows_of_small_words_are_not_taken_for_columns_of_prose() {
    let row = |row: u8| {
        let y = 100.0 + 12.0 * f64::from(row);
        let (term, meaning) =
            (format!("term{row} and some of the words for it"), format!("sense{row} that it has"));
        show("R", 8.0, 72.0, y, &term)
            + &show("R", 8.0, 200.0, y, &(meaning + &" and more".repeat(usize::from(row) * 3)))
    };
    let page = Page::of(&typed(pdf(&(0..4).map(row).collect::<String>(), ""), WHEEL)).remove(0);
    for row in 0..4 {
        assert_eq!(page.find(&format!("term{row}")).y, page.find(&format!("sense{row}")).y);
    }
}
