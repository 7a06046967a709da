//! Pages of many labels, and pages that only look like them.

use std::fmt::Write;

use super::{ink, print, refusal};

/// An A4 sheet of 63.5 by 38.1 mm labels, whose nth has a first line of 20 + n mm.
fn sheet(count: u32, outline: &str) -> Vec<u8> {
    let mut labels = String::new();
    for index in 0..count {
        let (x, y) = (7.0 + 63.5 * f64::from(index % 3), 15.0 + 38.1 * f64::from(index / 3));
        let _ = write!(
            labels,
            r#"<rect x="{x}" y="{y}" width="63.5" height="38.1" fill="none" stroke="{outline}" stroke-width="0.2"/>"#
        );
        for line in 0..3 + index % 2 {
            let (x, y) = (x + 5.0, y + 6.0 + 4.5 * f64::from(line));
            let width = if line == 0 { 20 + index } else { 15 };
            let _ = write!(labels, r#"<rect x="{x}" y="{y}" width="{width}" height="3"/>"#);
        }
    }
    a4(&labels)
}

fn a4(shapes: &str) -> Vec<u8> {
    let size = r#"width="210mm" height="297mm" viewBox="0 0 210 297""#;
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" {size}>{shapes}</svg>"#).into_bytes()
}

/// The width of each label's ink, in millimetres.
fn widths(document: &[u8], options: &str) -> Vec<u32> {
    print("model=P2", document, options).0.iter().map(|label| (ink(label)[2] + 4) / 8).collect()
}

#[test]
fn labels_of_unlike_sizes_are_found_in_reading_order() {
    for (count, outline, options) in
        [(21, "none", ""), (5, "none", ""), (6, "black", ""), (8, "none", "Sheet=3x7")]
    {
        let wanted: Vec<u32> = (20..20 + count).collect();
        assert_eq!(widths(&sheet(count, outline), options), wanted, "{outline} {options}");
    }
    assert!(refusal(&sheet(2, "none"), "Sheet=3").contains("COLUMNSxROWS"));
}

#[test]
fn the_parts_of_one_label_stay_together() {
    let parts = [[10, 20, 40, 12], [75, 20, 30, 25], [25, 60, 70, 22], [12, 110, 90, 25]];
    let shipping =
        parts.map(|[x, y, w, h]| format!(r#"<rect x="{x}" y="{y}" width="{w}" height="{h}"/>"#));
    assert_eq!(widths(&a4(&shipping.concat()), "media=50x80mm").len(), 1);
    let list = (0..30)
        .map(|line| format!(r#"<rect x="20" y="{}" width="90" height="3"/>"#, 20 + 7 * line));
    assert_eq!(widths(&a4(&list.collect::<String>()), "").len(), 1);
}

#[test]
fn a_first_line_near_the_edge_is_no_header() {
    let label = a4(
        r#"<rect x="5" y="5" width="40" height="3"/><rect x="5" y="10" width="20" height="12"/>"#,
    );
    assert_eq!(widths(&label, ""), [40]);
}
