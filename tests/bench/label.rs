//! Label rows against the vendor's encoder, the time to encode them, memory over a long job, labels
//! from a table, and one PDF against CUPS's Zebra driver.

use std::hint::black_box;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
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
    let folder = tempfile::tempdir().unwrap();
    rows(folder.path(), report);
    one_pdf(folder.path(), report);
}

fn filter(options: &str, document: &Path) -> Command {
    let mut filter = Command::new(env!("CARGO_BIN_EXE_platen-filter"));
    filter.env("DEVICE_URI", "platen://label/none").args(["1", "user", "title", "1", options]);
    filter.arg(document);
    filter
}

fn rows(folder: &Path, report: &mut Report) {
    let cost = |rows: u32, options: &str| {
        let row = |number| format!("Part {number},https://example.org/part/{number:06}\n");
        let table = folder.join("parts.csv");
        std::fs::write(&table, "name,id\n".to_owned() + &(0..rows).map(row).collect::<String>())
            .unwrap();
        measure(&filter(options, &table))
    };
    let [few, many] = [100, 1000].map(|rows| cost(rows, "BarcodeColumn=id"));
    report.at_most("1,000 rows with a QR code each", many.wall.as_secs_f64(), 3.0, "s");
    report.note("1,000 rows: peak memory", many.peak_megabytes, "MB");
    report.at_most(
        "memory, 1,000 rows over 100",
        many.peak_megabytes / few.peak_megabytes,
        1.1,
        "times",
    );
    report.note(
        "1,000 rows in the asset template",
        cost(1000, "Template=asset").wall.as_secs_f64(),
        "s",
    );
}

/// Both drivers print at 300 dpi, on labels of about the page's size.
fn one_pdf(folder: &Path, report: &mut Report) {
    let mut ppdc = Command::new("ppdc");
    measure(ppdc.arg("-d").arg(folder).arg("/usr/share/cups/drv/sample.drv"));
    let repository = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let small = folder.join("label.pdf");
    let mut convert = Command::new("rsvg-convert");
    measure(
        convert.args(["-f", "pdf", "-o"]).arg(&small).arg(repository.join("samples/label.svg")),
    );
    for (what, pdf, ours, theirs) in [
        ("a 50 x 30 mm PDF", small, "50x30mm", "w144h90"),
        (
            "a 4 x 6 in PDF",
            repository.join("tests/cases/label/shrunk-4x6.pdf"),
            "50x80mm",
            "w288h432",
        ),
    ] {
        let mut zebra = Command::new("/usr/sbin/cupsfilter");
        zebra.args(["-e", "-m", "printer/zebra", "-o", "Resolution=300dpi", "-o"]);
        zebra.arg(format!("PageSize={theirs}")).arg("-p").arg(folder.join("zebra.ppd")).arg(&pdf);
        let [ours, theirs] = [filter(&format!("media={ours}"), &pdf), zebra].map(processor_seconds);
        report.note(&format!("{what}: processor time"), ours * 1000.0, "ms");
        report.at_most(
            &format!("{what}: processor time over the Zebra chain's"),
            ours / theirs,
            0.5,
            "times",
        );
    }
}

/// The mean of some runs, with all the processes that the command starts.
fn processor_seconds(mut command: Command) -> f64 {
    const RUNS: u32 = 20;
    let used = || {
        let usage = getrusage(UsageWho::RUSAGE_CHILDREN).unwrap();
        (usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6
    };
    let before = used();
    for _ in 0..RUNS {
        let output = command.output().unwrap();
        assert!(output.status.success() && !output.stdout.is_empty(), "{command:?}");
    }
    (used() - before) / f64::from(RUNS)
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
