//! Runs the manual's `lp` and `lpadmin` examples, each on a new queue.

use std::fs::File;
use std::path::PathBuf;
use std::process::Command;

use platen::cups::ffi::parse_options;
use platen::families::{FAMILIES, Family};
use platen_backend::controls::WaitingJob;
use platen_backend::job::Source;
use platen_filters::options::Options;
use platen_filters::read::Document;
use platen_sim::Device;

use super::examples::{self, Example};
use super::message;
use crate::support::{Queue, Scratch, Simulator, rehearse, rig, run, wait_for};

/// So that no sheet needs changing, unless the example says otherwise.
const UNATTENDED: &str = "PagePause=False";

/// The place of the queue's name among an example's words.
fn queue_word(example: &Example) -> usize {
    example.words.iter().position(|word| word == "-d" || word == "-p").unwrap() + 1
}

/// The family that the queue is named for, or else the page.
fn family_of(example: &Example) -> &'static str {
    let named_in = |text: &str| FAMILIES.iter().map(|it| it.name).find(|it| text.contains(it));
    named_in(&example.words[queue_word(example)])
        .or(named_in(&example.page))
        .unwrap_or("wheelwriter")
}

fn run_examples(family: &str) {
    let mut examples = examples::all();
    examples.retain(|example| family_of(example) == family);
    assert!(!examples.is_empty());
    let mut done = Vec::new();
    for example in &examples {
        if done.contains(&(&example.words, &example.fed_by)) {
            continue;
        }
        done.push((&example.words, &example.fed_by));
        println!("{}: {}", example.page, example.words.join(" "));
        let (simulator, queue, scratch) = rig(family, "");
        let mut words = example.words.clone();
        words[queue_word(example)].clone_from(&queue.name);
        if words[0] == "lp" {
            check_lp(&words[1..], &example.fed_by, &simulator, &queue, &scratch);
        } else {
            check_lpadmin(&words[1..], &simulator, &queue, &scratch);
        }
    }
}

/// The paper must be what the same options give without CUPS, whose `lp` alters some values.
fn check_lp(
    words: &[String],
    fed_by: &[String],
    simulator: &Simulator,
    queue: &Queue,
    scratch: &Scratch,
) {
    let mut lp = queue.cups.client("lp");
    lp.args(["-o", UNATTENDED]);
    let (mut options, mut files, mut title) = (parse_options(UNATTENDED), Vec::new(), None);
    let mut words = words.iter();
    while let Some(word) = words.next() {
        if !word.starts_with('-') {
            files.push(examples::file(word, scratch));
        } else if !["-", "--", "-s", "-c"].contains(&word.as_str()) {
            let value = words.next().unwrap();
            lp.args([word, value]);
            match word.as_str() {
                "-o" => options.extend(parse_options(value)),
                "-n" => options.push(("copies".into(), value.clone())),
                "-P" => options.push(("page-ranges".into(), value.clone())),
                "-t" => title = Some(value),
                _ => {}
            }
        }
    }
    lp.args(&files);
    if files.is_empty() {
        let input = match fed_by {
            [program, rest @ ..] if ["echo", "printf"].contains(&program.as_str()) => {
                run(Command::new(program).args(rest))
            }
            _ => "Flour\n".to_owned(),
        };
        files.push(scratch.file(title.map_or("stdin", String::as_str), input));
        lp.stdin(File::open(&files[0]).unwrap());
    }
    run(&mut lp);
    attend(simulator, queue);
    // CUPS makes a banner itself.
    if !options.iter().any(|(name, _)| name == "job-sheets") {
        let expected = paper_without_cups(&simulator.uri.family, &files, &options);
        assert!(simulator.host.with(|device, _| paper(device)) == expected, "lp prints otherwise");
    }
}

/// Each default must be stored, since `lpadmin` drops one that it doesn't know without a word.
fn check_lpadmin(words: &[String], simulator: &Simulator, queue: &Queue, scratch: &Scratch) {
    run(queue.cups.client("lpadmin").args(words));
    let list = |how: &[&str]| queue.cups.run("lpoptions", &[&["-p", &queue.name], how].concat());
    let (attributes, choices) = (list(&[]).unwrap(), list(&["-l"]).unwrap().to_lowercase());
    let options = words.windows(2).filter(|pair| pair[0] == "-o");
    for (name, value) in options.flat_map(|pair| parse_options(&pair[1])) {
        let name = name.trim_end_matches("-default");
        let is_attribute = parse_options(&attributes)
            .iter()
            .any(|stored| stored.0 == name && stored.1.eq_ignore_ascii_case(&value));
        let keyword = if name == "media" { "pagesize".to_owned() } else { name.to_lowercase() };
        let value = value.to_lowercase();
        let mark = format!("*{}", if value.starts_with("custom.") { "custom" } else { &value });
        let is_choice = choices.lines().any(|it| it.starts_with(&keyword) && it.contains(&mark));
        assert!(is_attribute || is_choice, "the default of {name} is not set");
    }
    queue.submit(&examples::file("a.txt", scratch), "");
    attend(simulator, queue);
}

/// Does what the queue's first job asks, and fails unless it prints.
fn attend(simulator: &Simulator, queue: &Queue) {
    wait_for("the job to end", || {
        for job in WaitingJob::all().unwrap().iter().filter(|job| job.is_named(&queue.name)) {
            let request = queue.printer("printer-state-message");
            if request.contains("Load sheet") {
                simulator.act("load");
            }
            simulator.host.with(|device, _| device.oblige(&request));
            let _ = job.ring();
        }
        !matches!(&queue.job(1, "job-state")[..], "pending" | "processing")
    });
    assert_eq!(queue.outcome(1), "completed", "{}", message(queue, 1));
    assert_ne!(queue.job(1, "job-media-sheets-completed"), "0");
}

fn paper_without_cups(
    family: &str,
    files: &[PathBuf],
    options: &[(String, String)],
) -> Vec<Vec<u8>> {
    let (rehearsal, family) = (rehearse(family, ""), Family::named(family).unwrap());
    let mut operator = rehearsal.operator();
    let mut driver = rehearsal.connect(&mut operator).unwrap();
    let (id, mut stream) = (driver.device_id(), Vec::new());
    for file in files {
        let options = Options::new(family.ppd(&Default::default()).unwrap(), options.to_vec());
        let mut document = Document::open(file).unwrap();
        let converted = platen_filters::convert(family.filter, &mut document, &options, &id);
        converted.unwrap().write_to(&mut stream).unwrap();
    }
    let source = Source::Pipe(Box::new(&stream[..]));
    platen_backend::job::run(driver.as_mut(), family.name, source, 0, &mut operator).unwrap();
    paper(&*rehearsal.device())
}

/// The first sheet and the last, as pictures. Drawing them all would take long.
fn paper(device: &dyn Device) -> Vec<Vec<u8>> {
    let count = device.sheet_count();
    let ends = (0..count).filter(|sheet| [0, count - 1].contains(sheet));
    ends.map(|sheet| device.picture(sheet).into_bytes())
        .chain([count.to_le_bytes().into()])
        .collect()
}

#[test]
fn the_typewriters_examples_work() {
    run_examples("wheelwriter");
}

#[test]
fn the_label_examples_work() {
    run_examples("label");
}

#[test]
fn the_braille_examples_work() {
    run_examples("braille");
}

#[test]
fn the_plotters_examples_work() {
    run_examples("plotter");
}
