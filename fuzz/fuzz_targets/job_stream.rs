#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = platen_fuzz::check_stream(bytes);
});
