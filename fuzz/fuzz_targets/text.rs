#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    platen_fuzz::convert("wheelwriter", platen_filters::wheelwriter::filter, "a.txt", bytes);
});
