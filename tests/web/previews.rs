//! What is previewed is what prints.

use image::RgbImage;
use serde_json::{Value, json};

use super::{LAYERED, Site};
use crate::support::{Scratch, run};

fn picture(site: &Site, preview: &Value, sheet: usize) -> RgbImage {
    let path = format!("/api/previews/{}/sheets/{sheet}/picture", preview["id"].as_str().unwrap());
    image::load_from_memory(&site.server.get(&path).body).unwrap().into_rgb8()
}

fn words(site: &Site, preview: &Value, sheet: usize) -> Value {
    site.server
        .get(&format!("/api/previews/{}/sheets/{sheet}", preview["id"].as_str().unwrap()))
        .json()
}

/// Returns the job's number.
fn print(site: &Site, preview: &Value) -> u32 {
    let path = format!("/api/previews/{}/print", preview["id"].as_str().unwrap());
    site.server.post(&path, b"").json()["id"].as_u64().unwrap() as u32
}

fn set_defaults(site: &Site, defaults: &str) {
    site.queue.cups.run("lpadmin", &["-p", &site.queue.name, "-o", defaults]).unwrap();
}

/// Prints with `lp`, as a preview and through the API, and gives the preview and each way's sheet.
fn every_way(site: &Site, document: &str, defaults: &str, option: &str) -> (Value, Vec<RgbImage>) {
    let scratch = Scratch::new();
    let file = scratch.file("document", document);
    let untouched = picture(site, &site.post(&format!("preview?{option}"), document).json(), 1);
    set_defaults(site, defaults);
    let sheet_of = |job| {
        site.job_when(job, "done");
        let sheet = site.last_sheet();
        site.simulator.act("load");
        sheet
    };
    let by_lp = sheet_of(site.queue.submit(&file, &format!("-o {option}")));
    let preview = site.post(&format!("preview?{option}"), document).json();
    let as_previewed = sheet_of(print(site, &preview));
    let by_api = sheet_of(
        site.post(&format!("jobs?{option}"), document).json()["id"].as_u64().unwrap() as u32,
    );

    let mut command = site.queue.cups.client(env!("CARGO_BIN_EXE_platen"));
    command.args(["preview", "--queue", &site.queue.name, "-o", option, "--out"]);
    run(command.arg(scratch.path("sheet.png")).arg(file));
    let shown = picture(site, &preview, 1);
    assert!(image::open(scratch.path("sheet.png")).unwrap().into_rgb8() == shown);
    assert!(shown != untouched, "the queue's defaults make no difference");
    (preview, vec![by_lp, as_previewed, by_api])
}

fn assert_the_same_every_way(
    family: &str,
    settings: &str,
    document: &str,
    defaults: &str,
    option: &str,
) {
    let site = Site::new(family, settings);
    let (preview, sheets) = every_way(&site, document, defaults, option);
    let shown = picture(&site, &preview, 1);
    assert_eq!(sheets.iter().map(|sheet| *sheet == shown).collect::<Vec<_>>(), [true; 3]);
}

#[test]
fn a_typed_page_is_its_preview_at_the_pitch_of_the_wheel() {
    let defaults = "LineSpacing=2 page-left-default=144";
    assert_the_same_every_way("wheelwriter", "pitch=10", "One\nTwo\n", defaults, "Page-top=2in");
}

#[test]
fn a_default_size_counts_under_either_of_its_names() {
    for default in ["PageSize=40x20mm", "media-default=40x20mm"] {
        assert_the_same_every_way("label", "stock=472", "Flour", default, "TextAlign=Left");
    }
}

#[test]
fn a_label_is_its_preview_on_the_head_that_the_printer_has() {
    let defaults = "orientation-requested-default=4 Caption=False";
    assert_the_same_every_way("label", "dpi=203 head=384", "BIN-42", defaults, "Barcode=QR");
}

#[test]
fn a_plot_is_its_preview_within_the_area_of_its_uri() {
    let defaults = "print-scaling-default=fit Layers-default=hills";
    assert_the_same_every_way(
        "plotter",
        "area=400x300 sheet=209.9x297",
        LAYERED,
        defaults,
        "Position=Center",
    );
}

#[test]
fn braille_is_its_preview_and_comes_as_text_with_its_print() {
    let site = Site::new("braille", "dialect=1.6");
    let text = "The cat and the hat sat on the mat for a while.";
    let (preview, _) = every_way(&site, text, "LibLouis=en-ueb-g2.ctb", "ParagraphIndent=0");
    let lines = words(&site, &preview, 1)["lines"].as_array().unwrap().clone();
    let each = |key: &str| lines.iter().map(|line| line[key].as_str().unwrap()).collect::<Vec<_>>();
    assert_eq!(each("print").join(" ").trim(), text);
    let sheet = each("marks").join("\n") + "\n";
    assert_eq!(site.simulator.text(), [&sheet[..]; 3].join("\x0c"));
}

#[test]
fn a_preview_for_another_wheel_makes_no_mark_and_the_next_is_right() {
    let site = Site::new("wheelwriter", "pitch=15");
    let guess = site.post("preview", "Dear Ada").json();
    assert!(guess["facts"].to_string().contains("hasn't printed through this queue"));
    let failed = site.job_when(print(&site, &guess), "failed");
    assert!(failed["message"].as_str().unwrap().contains("the fitted wheel has pitch 15"));
    assert_eq!(site.sheet_count(), 0);

    let fields = site.server.get(&format!("/api/queues/{}/options", site.queue.name)).json();
    assert_eq!(
        (&fields["fields"][2]["name"], &fields["fields"][2]["default"]),
        (&json!("Pitch"), &json!("15"))
    );
    let preview = site.post("preview", "Dear Ada").json();
    site.job_when(print(&site, &preview), "done");
    assert!(site.last_sheet() == picture(&site, &preview, 1));
    assert!(
        picture(&site, &site.post("preview?Pitch=12", "Dear Ada").json(), 1)
            == picture(&site, &guess, 1)
    );
}

#[test]
fn each_row_is_a_label_and_a_queues_copies_are_made_once() {
    let site = Site::new("label", "");
    set_defaults(&site, "copies-default=2");
    let preview = site
        .post("preview?title=jars.csv&Template=food-jar", "name,date\nPlum,May\nFig,June\n")
        .json();
    assert_eq!(preview["parts"][1]["value"], "date");
    site.job_when(print(&site, &preview), "done");
    assert_eq!((&preview["sheets"], site.sheet_count()), (&json!(4), 4));
    for (sheet, row) in [(1, 1), (2, 2), (3, 1), (4, 2)] {
        let printed = site.simulator.host.with(|device, _| device.picture(sheet - 1)).into_rgb8();
        assert!(printed == picture(&site, &preview, sheet), "label {sheet}");
        assert_eq!(words(&site, &preview, sheet)["page"], row);
    }
}

#[test]
fn a_previews_warnings_reach_its_job() {
    let site = Site::new("wheelwriter", "");
    let preview = site.post("preview", "Snow ☃").json();
    let warning = preview["warnings"][0].as_str().unwrap();
    assert_eq!(site.job_when(print(&site, &preview), "done")["message"], warning);
}

#[test]
fn layers_and_pens_are_offered_and_picked() {
    let site = Site::new("plotter", "");
    let chosen = |query: &str| {
        let preview = site.post(&format!("preview?{query}"), LAYERED).json();
        let part = |it: &Value| {
            format!(
                "{}{}",
                if it["is_chosen"] == true { "+" } else { "-" },
                it["label"].as_str().unwrap()
            )
        };
        let parts: Vec<String> = preview["parts"].as_array().unwrap().iter().map(part).collect();
        (
            parts.join(" "),
            preview["facts"][0].as_str().unwrap().split(" of ink").next().unwrap().to_owned(),
        )
    };
    let expect = |query, parts: &str, ink: &str| {
        assert_eq!(chosen(query), (parts.to_owned(), ink.to_owned()))
    };
    expect("", "+sky, high +hills -grid +blue +green +red", "110 mm");
    expect("Layers=sky++high,grid", "+sky, high -hills +grid +blue +black", "65 mm");
    expect("Colors=Green,%23ff0000", "+sky, high +hills -grid -blue +green +red", "50 mm");
}

#[test]
fn a_script_can_ask_for_the_picture_and_say_what_the_file_is() {
    let site = Site::new("label", "");
    let path = format!("/api/queues/{}", site.queue.name);
    let (table, csv) = (b"name\nPlum\nFig\n", ("Content-Type", "text/csv; charset=utf-8"));
    let first = site.server.send(
        "POST",
        &format!("{path}/preview"),
        &[csv, ("Accept", "image/png")],
        table,
    );
    assert!(site.has_no_job());
    assert_eq!(site.server.send("POST", &format!("{path}/jobs"), &[csv], table).json()["pages"], 2);
    site.job_when(1, "done");
    let printed = site.simulator.host.with(|device, _| device.picture(0));
    assert!(site.sheet_count() == 2 && printed == image::load_from_memory(&first.body).unwrap());
}
