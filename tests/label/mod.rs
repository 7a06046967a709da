mod cases;
mod codes;
mod data;
mod driver;
mod encodings;
mod layout;
mod sheets;
mod templates;
mod text;
mod through_cups;

use std::io::Cursor;
use std::process::Command;

use image::{GrayImage, ImageFormat, Luma};
use platen::rehearsal::Rehearsal;
use platen_backend::attendant::Unattended;
use platen_backend::job::Source;
use platen_sim::Device;
use platen_sim::label::Printer;

use crate::support::{Scratch, convert, repository};

fn rehearse(settings: &str) -> Rehearsal {
    crate::support::rehearse("label", settings)
}

/// The job stream and the warnings for whatever printer the rehearsal has.
fn convert_for(rehearsal: &Rehearsal, document: &[u8], options: &str) -> (Vec<u8>, Vec<String>) {
    let id = rehearsal.connect(&mut Unattended).unwrap().device_id();
    convert("label", document, options, &id).unwrap()
}

/// The labels, and the filter's warnings.
fn print(settings: &str, document: &[u8], options: &str) -> (Vec<GrayImage>, Vec<String>) {
    let rehearsal = rehearse(settings);
    let (stream, warnings) = convert_for(&rehearsal, document, options);
    rehearsal.print(Source::Pipe(Box::new(&stream[..])), &mut rehearsal.operator()).unwrap();
    let labels = whole_labels(rehearsal.device().downcast().unwrap());
    assert_eq!(labels.len(), rehearsal.device().sheet_count());
    (labels, warnings)
}

/// Why a P2 gets no job.
fn refusal(document: &[u8], options: &str) -> String {
    let id = rehearse("model=P2").connect(&mut Unattended).unwrap().device_id();
    convert("label", document, options, &id).map(|(_, warnings)| warnings).unwrap_err().to_string()
}

/// The one label of a job that needs no warning.
#[track_caller]
fn only_label(settings: &str, document: &[u8], options: &str) -> GrayImage {
    let (mut labels, warnings) = print(settings, document, options);
    assert_eq!((labels.len(), warnings), (1, vec![]));
    labels.remove(0)
}

fn case(name: &str) -> Vec<u8> {
    std::fs::read(repository().join("tests/cases/label").join(name)).unwrap()
}

/// What a program that shares no code with ours prints for a picture. It fails if it finds no code.
fn read_with(command: &mut Command, label: &GrayImage) -> String {
    let scratch = Scratch::new();
    let output = command.arg(scratch.file("label.png", png(label.clone()))).output().unwrap();
    String::from_utf8_lossy(&output.stdout).trim().to_owned()
}

/// The data of each code on a label, a line each.
fn scan(label: &GrayImage) -> String {
    read_with(Command::new("zbarimg").args(["--quiet", "--raw", "--nodbus"]), label)
}

/// Fails if the printer was sent more than it could hold, or anything that it didn't understand.
fn whole_labels(printer: &mut Printer) -> Vec<GrayImage> {
    assert_eq!((printer.bytes_lost, printer.bad_commands, printer.roll().stray_dots), (0, 0, 0));
    let whole = (0..printer.sheet_count()).filter(|&index| printer.roll().labels[index].is_whole);
    whole.map(|index| printer.roll().picture(index)).collect()
}

/// Dots that no encoding can shorten.
fn noise(width: u32, height: u32) -> GrayImage {
    let mut random = fastrand::Rng::with_seed(4);
    GrayImage::from_fn(width, height, |_, _| Luma([if random.bool() { 0 } else { 255 }]))
}

fn pgm(picture: &GrayImage) -> Vec<u8> {
    let header = format!("P5 {} {} 255\n", picture.width(), picture.height());
    [header.as_bytes(), picture.as_raw()].concat()
}

fn png(picture: impl Into<image::DynamicImage>) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    picture.into().write_to(&mut bytes, ImageFormat::Png).unwrap();
    bytes.into_inner()
}

/// Left, top, width and height.
fn ink(picture: &GrayImage) -> [u32; 4] {
    let black = picture.enumerate_pixels().filter(|(.., pixel)| pixel.0 == [0]);
    let [left, top, right, bottom] = black.fold([u32::MAX, u32::MAX, 0, 0], |it, (x, y, _)| {
        [it[0].min(x), it[1].min(y), it[2].max(x + 1), it[3].max(y + 1)]
    });
    [left, top, right - left, bottom - top]
}
