#![no_main]

//! HPGL, and what Platen does to an SVG's layers and styles.

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    platen_fuzz::convert("plotter", platen_filters::plotter::filter, "a", bytes);
});
