#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    platen_fuzz::convert("braille", platen_filters::braille::filter, "a.brf", bytes);
});
