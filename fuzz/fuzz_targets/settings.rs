#![no_main]

//! Wheel files, PPDs, options, URIs, traces and the side channel.

use platen_backend::DeviceUri;
use platen_filters::options::Options;
use platen_filters::ppd::Ppd;
use platen_protocol::device_id::DeviceId;
use platen_protocol::side_channel::Message;
use platen_protocol::trace::Record;
use platen_protocol::wheelwriter::wheel::Wheel;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = Message::decode(&mut &*bytes);
    let text = String::from_utf8_lossy(bytes);
    if let Ok(wheel) = Wheel::from_file("a", &text) {
        assert!(Wheel::from_word("a", &wheel.to_word()).is_some());
    }
    for line in text.lines() {
        Record::parse(line);
        Wheel::from_word("a", line);
        DeviceId::parse(line);
        if let Ok(uri) = line.parse::<DeviceUri>() {
            assert!(uri.to_string().parse::<DeviceUri>().is_ok());
        }
    }
    let options =
        Options::new(Ppd::parse(&text), text.lines().filter_map(|line| line.split_once('=')));
    let _ = (options.media(), options.orientation(), options.scaling());
});
