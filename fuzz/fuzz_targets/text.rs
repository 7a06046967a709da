#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    platen_fuzz::convert(
        "wheelwriter",
        platen_filters::wheelwriter::filter,
        if bytes.len().is_multiple_of(2) { "a.txt" } else { "a.md" },
        bytes,
    );
});
