#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    platen_fuzz::convert("label", platen_filters::label::filter, "a.ras", bytes);
});
