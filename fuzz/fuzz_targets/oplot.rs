#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    platen_fuzz::convert("plotter", platen_filters::plotter::filter, "a.oplot", bytes);
});
