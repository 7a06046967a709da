#![no_main]

use platen_protocol::device_id::DeviceId;
use platen_protocol::label::frame::Frame;
use platen_protocol::label::{reply, report};
use platen_protocol::plotter;
use platen_protocol::wheelwriter::relay::{Dialect, Reply};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for dialect in [Dialect::Shipped, Dialect::Draft] {
        // What follows a reply must not change it, or a split would.
        if let Some(found @ (_, end)) = Reply::find(dialect, bytes) {
            assert_eq!(Reply::find(dialect, &bytes[..end]), Some(found));
        }
    }
    plotter::Reply::find(bytes);

    let (mut reports, mut frames) = (bytes.to_vec(), bytes.to_vec());
    while let Some(payload) = report::take_payload(&mut reports) {
        frames.extend(payload);
    }
    while let Some(Frame { data, .. }) = Frame::take(&mut frames) {
        reply::Status::parse(&data);
        reply::Counters::parse(&data);
        reply::paper_width(&data);
        reply::free_buffer(&data);
        reply::capability_flags(&data);
        let id = DeviceId::new("maker", &reply::text(&data)).to_string();
        assert!(!id.contains(['\n', '"']) && DeviceId::parse(&id).fields().count() == 2);
    }
});
