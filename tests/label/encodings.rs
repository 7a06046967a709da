//! Our encoder and the vendor's, against the simulator's own decoder.

use std::fs;
use std::time::Duration;

use platen_protocol::label::encode::encode;
use platen_protocol::label::head::{Alignment, Dots, Encodings, Head};
use platen_protocol::label::rows::decode;
use platen_sim::label::Printer;
use platen_sim::{Device, Settings};
use proptest::prelude::*;

use super::whole_labels;
use crate::support::{corpus, seeded};

/// The vendor's row bytes with flags 0, 0x10 and 0xb0.
const VENDOR: [(&str, [usize; 3]); 3] = [
    ("address", [8323, 3309, 3264]),
    ("codes", [8111, 2305, 2237]),
    ("shaded", [25_558, 25_558, 23_561]),
];

fn head(width: u32, flags: u32) -> Head {
    let encodings = Encodings::from_flags(flags);
    Head { dpi: 300, width: Dots(width), alignment: Alignment::Right, encodings }
}

fn play(settings: &str, bytes: &[u8]) -> Printer {
    let settings = Settings::parse(&format!("framing=bare buffer=95000 lead=60000 {settings}"));
    let mut printer = Printer::new(&settings.unwrap()).unwrap();
    printer.receive(bytes, Duration::ZERO);
    printer.transmit(Duration::from_secs(600));
    printer
}

#[test]
fn the_vendors_jobs_decode_to_their_pictures_and_ours_are_no_longer() {
    let Some(folder) = corpus("label") else { return };
    for (name, vendor_sizes) in VENDOR {
        let picture = image::open(folder.join(name).with_extension("png")).unwrap().into_luma8();
        let job = fs::read(folder.join(name).with_extension("job")).unwrap();
        let mut printer = play("", &job);
        assert!(whole_labels(&mut printer) == [picture], "{name}");
        let dots = printer.roll().labels[0].rows.concat();
        for (flags, vendor_size) in [0, 0x10, 0xb0].into_iter().zip(vendor_sizes) {
            let size = encode(&dots, &head(576, flags)).len();
            assert!(size <= vendor_size, "{name} with flags {flags:x} takes {size} bytes");
        }
    }
}

/// A head's width, and rows that are blank, repeated, nearly repeated, striped or noisy.
fn pictures() -> impl Strategy<Value = (u32, Vec<Vec<u8>>)> {
    let widths = prop::sample::select(&[8, 384, 576, 960, 1528][..]);
    (widths, prop::collection::vec((0..6, any::<u64>()), 1..12)).prop_map(|(width, recipes)| {
        let mut rows = vec![vec![0; width / 8]];
        for (kind, seed) in recipes {
            let (mut random, mut row) =
                (fastrand::Rng::with_seed(seed), rows[rows.len() - 1].clone());
            if kind != 1 && kind != 2 {
                row.fill(0);
            }
            match kind {
                2 | 3 => (0..random.usize(1..6)).for_each(|_| {
                    (random.usize(..width)..width).for_each(|x| row[x / 8] ^= 0x80 >> (x % 8));
                }),
                4 => random.fill(&mut row),
                5 => row.chunks_mut(random.usize(1..80)).for_each(|run| run.fill(random.u8(190..))),
                _ => {}
            }
            rows.extend(std::iter::repeat_n(row, if kind < 2 { random.usize(1..300) } else { 1 }));
        }
        (width as u32, rows.split_off(1))
    })
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn every_encoding_round_trips((width, rows) in pictures()) {
        for flags in [0, 0x10, 0x20, 0x30, 0x80, 0x90, 0xa0, 0xb0] {
            let page = encode(&rows.concat(), &head(width, flags));
            let printer = play(&format!("head={width} flags={flags:x}"), &page);
            prop_assert_eq!(printer.bad_commands, 0);
            prop_assert!(printer.roll().labels[0].rows == rows, "flags {:x}", flags);
            let mut checked = Vec::new();
            decode(&page, &head(width, flags), |it| checked.extend(it.row.repeat(it.times as usize)))?;
            prop_assert!(checked == rows.concat(), "flags {:x}", flags);
        }
    }
}

#[test]
fn the_simulator_loses_bytes_when_flooded_and_bands_when_starved() {
    let row = [&b"\x1f\x2b\x00\x48"[..], &[0xff; 72]].concat();
    assert!(play("buffer=2000 rate=1000000", &row.repeat(100)).bytes_lost > 0);
    let starved = play("rate=4900 lead=500", &[row.repeat(100), vec![0x0c]].concat());
    let band = starved.roll().labels[0].bands[0] as u32;
    let picture = starved.roll().picture(0);
    assert_eq!((picture[(9, band - 1)].0, picture[(9, band)].0), ([0], [255]));
}

#[test]
fn the_simulator_skips_a_label_when_a_page_is_ended_twice() {
    assert_eq!(play("", b"\x1f\x2b\x00\x01\xff\x0c\x1f\x28\x00\x88").sheet_count(), 2);
}
