//! Label rows against the vendor's encoder, the time to encode them, and memory over a long job.

use std::hint::black_box;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use platen_protocol::label::encode::encode;
use platen_protocol::label::head::{Encodings, Head};
use platen_protocol::label::model::MODELS;
use platen_sim::label::Printer;
use platen_sim::{Clock, Host, Port, Settings};

use crate::report::{Report, measure};

const FLAGS: [u32; 3] = [0, 0x10, 0xb0];
/// The bytes in the vendor's row and feed commands, under each of [`FLAGS`].
const VENDOR: [(&str, [u32; 3]); 3] = [
    ("address", [8323, 3309, 3264]),
    ("codes", [8111, 2305, 2237]),
    ("shaded", [25_558, 25_558, 23_561]),
];

pub fn run(report: &mut Report) {
    match std::env::var_os("PLATEN_CORPUS") {
        Some(root) => {
            let repository = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
            encodings(&repository.join(root).join("label"), report);
        }
        None if std::env::var_os("CI").is_some() => panic!("set PLATEN_CORPUS"),
        None => println!("SKIPPED the vendor's labels: PLATEN_CORPUS is not set"),
    }
    let [few, many] = [100, 1000].map(|labels| {
        let megabytes = peak_megabytes(labels);
        report.note(&format!("filter and backend, {labels} labels: peak memory"), megabytes, "MB");
        megabytes
    });
    report.at_most("memory, 1,000 labels over 100", many / few, 1.1, "times");
}

fn encodings(folder: &Path, report: &mut Report) {
    for (name, vendor_sizes) in VENDOR {
        let picture = image::open(folder.join(name).with_extension("png")).unwrap().into_luma8();
        let pack = |dots: &[u8]| dots.iter().fold(0, |byte, dot| byte << 1 | u8::from(*dot == 0));
        let dots: Vec<u8> = picture.chunks(8).map(pack).collect();
        let mut slowest: f64 = 0.0;
        for (flags, vendor_size) in FLAGS.into_iter().zip(vendor_sizes) {
            let head = Head { encodings: Encodings::from_flags(flags), ..MODELS[0].head };
            let size = encode(&dots, &head).len() as f64;
            report.at_most(&format!("{name}, flags {flags:#x}"), size, vendor_size.into(), "bytes");
            slowest = slowest.max(median_milliseconds(|| encode(black_box(&dots), &head)));
        }
        report.at_most(&format!("{name}: encoding, with the slowest flags"), slowest, 2.0, "ms");
    }
}

fn median_milliseconds<T>(mut work: impl FnMut() -> T) -> f64 {
    let mut times = [(); 101].map(|()| {
        let started = Instant::now();
        black_box(work());
        started.elapsed()
    });
    times.sort();
    times[times.len() / 2].as_secs_f64() * 1000.0
}

fn peak_megabytes(labels: u32) -> f64 {
    let printer = Box::new(Printer::new(&Settings::default()).unwrap());
    let host = Host::start(printer, Port::pseudo_terminal().unwrap(), Clock::Virtual).unwrap();
    let document = tempfile::NamedTempFile::new().unwrap();
    let text: String = (1..=labels).map(|number| format!("Asset {number}\x0c")).collect();
    std::fs::write(&document, text).unwrap();
    let uri = format!("platen://label{}", host.path().display());
    let mut print = Command::new(env!("CARGO_BIN_EXE_platen"));
    let cost = measure(print.args(["print", "--device", &uri]).arg(document.path()));
    assert_eq!(host.with(|device, _| device.sheet_count()), labels as usize);
    cost.peak_megabytes
}
