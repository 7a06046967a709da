//! SVG templates.

use std::process::Output;

use image::{GrayImage, imageops};

use super::{ink, print, refusal, scan};
use crate::support::{Scratch, platen, stderr};

/// As Inkscape saves it, with a field that kerning has split in two.
const TEMPLATE: &str = r#"<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<svg width="48mm" height="30mm" viewBox="0 0 48 30" xmlns="http://www.w3.org/2000/svg"
  xmlns:sodipodi="http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd">
  <sodipodi:namedview pagecolor="white"/>
  <g transform="translate(-10,-20)">
    <text xml:space="preserve" style="font-size:6px;font-family:'DejaVu Sans'" x="12" y="27" id="text1"><tspan
      sodipodi:role="line" x="12" y="27">{{Na<tspan>me}}</tspan></tspan></text>
    <rect style="fill:#f00" x="38" y="30" width="20" height="20" data-barcode="QR" data-value="id:{{ sku }}"/>
  </g>
</svg>"#;

fn preview(scratch: &Scratch, template: &str, table: &str) -> Output {
    let mut preview = platen();
    preview.current_dir(scratch.path("")).env("PLATEN_TEMPLATES", scratch.path(""));
    preview.args(["preview", "--printer", "label", "--model", "P2", "--out", "out.png", "-o"]);
    preview
        .arg(format!("Template={template}"))
        .arg(scratch.file("table.csv", table))
        .output()
        .unwrap()
}

fn label(source: &str, table: &str) -> GrayImage {
    let scratch = Scratch::new();
    scratch.file("mine.svg", source);
    let output = preview(&scratch, "mine.svg", table);
    assert!(output.status.success() && !stderr(&output).contains("arning"), "{}", stderr(&output));
    image::open(scratch.path("out.png")).unwrap().into_luma8()
}

fn name_on(label: &GrayImage) -> GrayImage {
    imageops::crop_imm(label, 0, 0, 384, 78).to_image()
}

#[test]
fn a_cell_stays_text_whatever_it_holds() {
    let filled = label(TEMPLATE, "NAME,SKU\n<b>&{{sku}},\"a\"\"<{{name}}\"\n");
    assert_eq!(scan(&filled), "id:a\"<{{name}}");
    let literal = TEMPLATE.replace("{{Na<tspan>me}}", "&lt;b>&amp;{{a}}<tspan>{{b}}");
    assert!(name_on(&filled) == name_on(&label(&literal, "a,b,sku\n{{s,ku}},1\n")));
}

#[test]
fn only_text_that_would_run_off_is_shrunk() {
    let name = |name: &str| ink(&name_on(&label(TEMPLATE, &format!("name,sku\n{name},1\n"))));
    let ([left, _, _, height], [long_left, _, width, long_height]) =
        (name("HH"), name(&"H".repeat(20)));
    assert!(height.abs_diff(35) <= 1 && long_height < 20 && left.abs_diff(long_left) <= 4);
    assert!((365..=377).contains(&(long_left + width)), "{long_left} {width}");
}

#[test]
fn a_template_is_found_by_name_and_its_faults_are_named() {
    let scratch = Scratch::new();
    scratch.file("Shelf.svg", TEMPLATE);
    scratch.file("torn.svg", &TEMPLATE[..400]);
    scratch.file("odd.svg", TEMPLATE.replace("\"QR\"", "\"Semaphore\""));
    assert!(preview(&scratch, "shelf", "name,sku\nRye,1\n").status.success());
    for (template, table, words) in [
        ("shelf", "name,code\nRye,1\n", "needs a column named \"sku\""),
        ("jam", "a\n1\n", "food-jar, Shelf, odd, torn"),
        ("torn", "a\n1\n", "not a sound SVG"),
        ("odd", "name,sku\nRye,1\n", "\"Semaphore\". Use one of QR"),
    ] {
        let output = preview(&scratch, template, table);
        assert!(!output.status.success() && stderr(&output).contains(words), "{}", stderr(&output));
    }
    assert!(refusal(b"name\nRye\n", "Template=../templates/asset.svg").contains("is not valid"));
}

#[test]
fn the_shipped_templates_fill_labels_of_any_size() {
    let table = b"id,name,street,city,date\nA-17,Ada Byron,1 Mill Lane,Leeds,3 May\n";
    for (media, across, down) in
        [("25x15mm", 200, 120), ("50x30mm", 384, 240), ("40x80mm", 320, 639)]
    {
        for template in ["address", "asset", "food-jar", "cable-flag"] {
            let (labels, warnings) =
                print("model=P2", table, &format!("media={media} Template={template}"));
            let [.., width, height] = ink(&labels[0]);
            assert!(
                width > across * 2 / 5 && height > down * 2 / 5,
                "{template} {media}: {width} {height}"
            );
            assert_eq!(
                (scan(&labels[0]) == "A-17", warnings),
                (template == "asset", vec![]),
                "{template} {media}"
            );
        }
    }
}
