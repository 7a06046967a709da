//! Forms with known answers, drawn in each of the ways that programs draw them.

use proptest::prelude::*;

use super::super::typed;
use super::specimen::{pdf, show};
use super::{Page, WHEEL};
use crate::support::seeded;

const BOX_STYLES: usize = 6;
const MARK_STYLES: usize = 8;

#[derive(Clone, Copy, Debug)]
struct Look {
    box_style: usize,
    mark_style: usize,
    side: f64,
}

#[derive(Default)]
struct Form {
    content: String,
    annotations: String,
}

fn circle(x: f64, y: f64, r: f64) -> String {
    let k = 0.5523 * r;
    let curves = [
        [r, k, k, r, 0.0, r],
        [-k, r, -r, k, -r, 0.0],
        [-r, -k, -k, -r, 0.0, -r],
        [k, -r, r, -k, r, 0.0],
    ];
    let curve = |points: [f64; 6]| {
        points.chunks(2).map(|it| format!("{:.2} {:.2} ", x + it[0], y + it[1])).collect::<String>()
            + "c "
    };
    format!("{:.2} {y:.2} m {}", x + r, curves.map(curve).concat())
}

impl Form {
    /// Adds a box whose middle is a little above the baseline, and returns how it should be typed.
    fn add_box(&mut self, look: Look, x: f64, baseline: f64, is_ticked: bool) -> &'static str {
        let s = look.side;
        let y = 792.0 - baseline + 3.0 - s / 2.0;
        let at = |across: f64, up: f64| format!("{:.2} {:.2}", x + across * s, y + up * s);
        let (corner, far) = (at(0.0, 0.0), at(1.0, 1.0));
        let tick = format!("{} m {} l {} l S ", at(0.2, 0.5), at(0.4, 0.2), at(0.85, 0.85));
        let outline = match look.box_style {
            0 => format!("{corner} {s} {s} re S "),
            1 => format!(
                "{corner} {s} .5 re f {corner} .5 {s} re f {} {s} .5 re f {} .5 {s} re f ",
                at(0.0, 1.0),
                at(1.0, 0.0)
            ),
            2 if is_ticked => format!("0 .4 1 rg {corner} {s} {s} re f 1 G {tick} 0 G 0 g "),
            2 => {
                format!("{corner} {s} {s} re f 1 g {} {1} {1} re f 0 g ", at(0.08, 0.08), 0.84 * s)
            }
            3 => circle(x + s / 2.0, y + s / 2.0, s / 2.0) + "S ",
            4 => {
                let state = if is_ticked { "Yes" } else { "Off" };
                self.annotations +=
                    &format!("<</Subtype/Widget/F 4/FT/Btn/V/{state}/Rect[{corner} {far}]>>");
                String::new()
            }
            _ => format!("{corner} m {} l {far} l {} l s ", at(1.0, 0.0), at(0.0, 1.0)),
        };
        let mark = match look.mark_style {
            _ if !is_ticked || [2, 4].contains(&look.box_style) => String::new(),
            0 => format!("{corner} m {far} l S {} m {} l S ", at(0.0, 1.0), at(1.0, 0.0)),
            1 => tick,
            2 => format!("{} m {} l {} l S ", at(0.1, 0.6), at(0.4, 0.1), at(1.25, 1.3)),
            3 => format!("{} {1} {1} re f ", at(0.25, 0.25), s / 2.0),
            4 => circle(x + s / 2.0, y + s / 2.0, s / 4.0) + "f ",
            5 => format!("BT /R {} Tf {} Td (X) Tj ET ", 0.8 * s, at(0.21, 0.22)),
            6 => format!(
                "{} m {} l {} l {} l f ",
                at(0.1, 0.5),
                at(0.4, 0.1),
                at(0.9, 0.9),
                at(0.4, 0.35)
            ),
            _ => format!("{} m {} l S ", at(0.1, 0.1), at(0.9, 0.9)),
        };
        self.content += &(outline + &mark);
        [["[ ]", "[x]"], ["( )", "(x)"]][usize::from(look.box_style == 3)][usize::from(is_ticked)]
    }

    fn page(&self, options: &str) -> Page {
        let typed = typed(
            pdf(&self.content, &format!("/Annots[{}]", self.annotations)),
            &format!("{WHEEL} {options}"),
        );
        assert_eq!((typed.sheets.len(), &typed.warnings[..]), (1, &[][..]));
        Page::of(&typed).remove(0)
    }
}

fn look() -> impl Strategy<Value = Look> {
    (0..BOX_STYLES, 0..MARK_STYLES, 7..15_u8).prop_map(|(box_style, mark_style, side)| Look {
        box_style,
        mark_style,
        side: side.into(),
    })
}

fn answers() -> impl Strategy<Value = Vec<[bool; 4]>> {
    prop::collection::vec(any::<[bool; 4]>(), 1..7)
}

#[test]
fn marks_without_boxes_are_kept_and_a_swatch_is_not_ticked() {
    let heads = [(72.0, "Room"), (150.0, "Monday"), (220.0, "Tuesday"), (290.0, "Friday")];
    let words = heads.map(|(x, head)| show("R", 10.0, x, 100.0, head)).concat()
        + &show("R", 10.0, 72.0, 120.0, "Loft");
    let marks = format!(
        "160 671 m 168 679 l S 160 679 m 168 671 l S 230 675 m 233 671 l 238 680 l S {}f ",
        circle(300.0, 675.0, 2.0)
    );
    let swatch =
        "0 .6 1 rg 72 500 9 9 re B 0 g ".to_owned() + &show("R", 10.0, 86.0, 291.0, "Sales");
    let page = Form { content: words + &marks + &swatch, ..Form::default() }.page("");
    let row = page.find("Loft").y;
    for (letter, head) in [('X', "Monday"), ('/', "Tuesday"), ('.', "Friday")] {
        let head = page.find(head);
        assert!(
            page.struck(letter)
                .any(|mark| (head.left..head.right).contains(&mark.x) && (mark.y - row).abs() < 6),
            "{head:?}"
        );
    }
    assert_eq!(page.struck('[').count(), 0);
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn each_box_beside_its_label_keeps_its_mark(look in look(), answers in answers(), is_label_first: bool) {
        let (mut form, mut expected) = (Form::default(), Vec::new());
        for (row, answers) in (0_u8..).zip(answers) {
            let y = 100.0 + 22.0 * f64::from(row);
            form.content += &show("R", 10.0, 72.0, y, "Will you come?");
            expected.push("Will you come?");
            for ((x, label), is_ticked) in [(170.0, "Yes"), (250.0, "No"), (330.0, "Later")].into_iter().zip(answers) {
                let (box_x, label_x) = if is_label_first { (x + 26.0, x) } else { (x, x + look.side + 5.0) };
                let mark = form.add_box(look, box_x, y, is_ticked);
                form.content += &show("R", 10.0, label_x, y, label);
                expected.extend(if is_label_first { [label, mark] } else { [mark, label] });
            }
        }
        prop_assert_eq!(form.page("").text(|_| true), expected.join(" "));
    }

    #[test]
    fn each_box_of_a_grid_is_under_its_own_head(
        look in look(),
        answers in answers(),
        is_ruled: bool,
        pitch in prop::sample::select(&[10, 12, 15][..]),
    ) {
        const HEADS: [&str; 4] = ["Never", "Seldom", "Often", "Always"];
        let (mut form, mut expected) = (Form::default(), Vec::new());
        let x = |column: usize| 200.0 + 40.0 * column as f64;
        form.content += &(0..4).map(|column| show("B", 9.0, x(column), 100.0, HEADS[column])).collect::<String>();
        for (row, answers) in answers.iter().enumerate() {
            let y = 122.0 + 22.0 * row as f64;
            form.content += &show("R", 10.0, 72.0, y, &format!("Question{row}"));
            expected.push([0, 1, 2, 3].map(|column| form.add_box(look, x(column) + 6.0, y, answers[column])));
            for column in (0..4).filter(|_| is_ruled) {
                form.content += &format!("{} {} 40 22 re S ", x(column) - 4.0, 792.0 - y - 8.0);
            }
        }
        let page = form.page(&format!("Pitch={pitch}"));
        let heads = HEADS.map(|head| page.find(head));
        for (row, marks) in expected.iter().enumerate() {
            let question = page.find(&format!("Question{row}"));
            for (column, mark) in marks.iter().enumerate() {
                let from = column.checked_sub(1).map_or(question.right, |before| heads[before].right);
                let found = page.text(|word| word.y == question.y && from <= word.left && word.left < heads[column].right);
                prop_assert_eq!(&found, mark, "row {}, under {}", row, HEADS[column]);
            }
        }
    }
}
