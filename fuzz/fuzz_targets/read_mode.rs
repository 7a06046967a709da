#![no_main]

use std::time::Duration;

use platen_protocol::wheelwriter::framer::Framer;
use platen_protocol::wheelwriter::monitor::Monitor;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut monitor = Monitor::default();
    let piecemeal: Vec<_> = bytes.chunks(3).flat_map(|piece| monitor.push(piece)).collect();
    assert_eq!(piecemeal, Monitor::default().push(bytes));

    let mut framer = Framer::default();
    for pair in bytes.as_chunks().0 {
        framer.push(u16::from_be_bytes(*pair) & 0x1ff, Duration::ZERO);
    }
    framer.finish();
});
