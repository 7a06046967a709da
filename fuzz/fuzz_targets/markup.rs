#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Mail and HTML are known by their contents too, so most inputs keep their own format.
    let name =
        if bytes.starts_with(b"<") || bytes.starts_with(b"From") { "a.html" } else { "a.md" };
    platen_fuzz::convert("wheelwriter", platen_filters::wheelwriter::filter, name, bytes);
});
