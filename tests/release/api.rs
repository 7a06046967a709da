//! Every public path of version 0.1.0. This file compiles only while each of them resolves.

use std::collections::BTreeSet;

use crate::support::corpus;

macro_rules! released {
    ($($krate:ident$(::$module:ident)*::{$($name:ident),+};)+) => {
        #[allow(unused_imports, deprecated)]
        mod resolved {
            $(use $krate$(::$module)*::{$($name as _),+};)+
        }

        const MODULES: &[(&str, &[&str])] = &[$((
            concat!(stringify!($krate) $(, "::", stringify!($module))*),
            &[$(stringify!($name)),+],
        )),+];
    };
}

#[test]
fn the_paths_that_are_compiled_are_those_of_the_release() {
    let Some(list) = corpus("released-api.txt") else { return };
    let released: BTreeSet<String> =
        std::fs::read_to_string(list).unwrap().lines().map(str::to_owned).collect();
    let compiled: BTreeSet<String> = MODULES
        .iter()
        .flat_map(|(module, names)| names.iter().map(move |name| format!("{module}::{name}")))
        .collect();
    let differences: Vec<&String> = released.symmetric_difference(&compiled).collect();
    assert!(differences.is_empty(), "in only one of the two lists: {differences:?}");
}

released! {
    platen::commands::{CommandLine, main};
    platen::commands::keyboard::{
        BridgeArguments, Command, INSTALLED, KeysArguments, hand_over, main, program
    };
    platen::cups::backend::{main};
    platen::cups::ffi::{parse_options, take_side_channel};
    platen::cups::ffi::ipp::{Attributes, Connection, Group, Message, Operation, Refusal, Value};
    platen::cups::filter::{main};
    platen::cups::private::{MIME_CONVERSIONS, MIME_TYPES, PrivateCups, Programs, SERVER_BIN};
    platen::cups::queues::{LOCK, Queue, Scheduler, Settings, free_name, lock, parse_name};
    platen::devices::{
        are_one_device, ask, is_bluetooth, is_under_udev, node_of, numbered, usb_nodes
    };
    platen::devices::automatic::{Automatic, Candidate};
    platen::devices::links::{Links, TWIN_MARK, base_name, has_base, path};
    platen::devices::remembered::{Entry, Identities, PATH, Remembered};
    platen::devices::survey::{Choice, Device, Survey, device_of, queues_of};
    platen::families::{FAMILIES, Family};
    platen::install::{Root, replace_file};
    platen::install::activation::{activate, deactivate, release};
    platen::install::files::{
        DEFAULT_PREFIX, File, MIME_RULES, RULES, all, backend, filter, parse_prefix
    };
    platen::rehearsal::{Operator, Rehearsal};
    platen::system::{
        BRIDGE_USER, UINPUT, has_systemd, has_udev, is_root, replay, run, shell_word, unit,
        unit_state
    };
    platen::terminal::{Terminal, show, tell, warn};
    platen_backend::attendant::{Attendant, Event, MEDIA_NEEDED, REASONS, Sheet, Unattended};
    platen_backend::braille::{KIND};
    platen_backend::controls::{Cancel, Doorbell, WaitingJob};
    platen_backend::cups::{
        Exit, Invocation, acknowledge_kill, discovery_line, how_to_go_on, print, say
    };
    platen_backend::driver::{Driver, Found, Identify, Kind, Open};
    platen_backend::fault::{Cause, Fault};
    platen_backend::job::{Source, run};
    platen_backend::label::{KIND, Printer, connect};
    platen_backend::link::{GLANCE, Link, Node, NodeClass, Serial};
    platen_backend::link::ble::{connect, scan};
    platen_backend::link::port::{
        Holder, busy, holder, holders, open_fault, takes_no_data, unplugged
    };
    platen_backend::plotter::{KIND};
    platen_backend::uri::{DeviceUri};
    platen_backend::usb::{LINKS, UsbNode, stable_path, sysfs_entry};
    platen_backend::wheelwriter::{KIND, dialect, open};
    platen_backend::wheelwriter::board::{Board, Failure};
    platen_backend::wheelwriter::turns::{Answer, FOLDER, Offer, Request, Turn};
    platen_bridge::{
        Audience, Chord, Config, Keyboard, Keymap, Narrator, Tell, VirtualKeyboard, check, listen
    };
    platen_bridge::recording::{play};
    platen_filters::{Converted, Error, Filter, Job, convert};
    platen_filters::braille::{filter};
    platen_filters::label::{filter};
    platen_filters::options::{Margins, Media, Options, Orientation, Scaling, parse_length};
    platen_filters::plotter::{filter};
    platen_filters::plotter::plan::{Stroke, Tolerance, plan};
    platen_filters::ppd::{BUILT_IN, Ppd};
    platen_filters::read::{Document, Kind};
    platen_filters::read::artwork::{Artwork, each_page};
    platen_filters::read::drawing::{Clip, ClipPart, Colour, Drawing, FillRule, Paint, Shape};
    platen_filters::read::pdf::{Page, Pdf};
    platen_filters::read::pdf::text::{
        Align, Band, Block, Column, Ending, Figure, Line, PageText, Painter, Paragraph, Script,
        Span, Style, UNKNOWN, Word
    };
    platen_filters::read::picture::{MOST_PIXELS, Picture, check_pixels};
    platen_filters::read::raster::{each_page};
    platen_filters::read::svg::{Svg, UNITS_PER_INCH, check_depth};
    platen_filters::read::text::{Cell, Item, Lines, Style, decode, lines, plain};
    platen_filters::wheelwriter::{Area, Setup, Sheet, chart, filter};
    platen_filters::wheelwriter::wheels::{by_name_or_path, names};
    platen_protocol::braille::{FAMILY};
    platen_protocol::braille::cell::{Cell, from_unicode, unicode_pattern};
    platen_protocol::braille::frame::{ACK, BAUD, Dialect, EM, FILLER, NAK};
    platen_protocol::braille::job::{Caption, Error, Line, Settings, decode_page, encode_page};
    platen_protocol::braille::machine::{
        CELLS_KEY, CELL_PITCH, DOT_PITCH, LINE_PITCH, device_id, line_time
    };
    platen_protocol::device_id::{DeviceId};
    platen_protocol::label::{FAMILY};
    platen_protocol::label::encode::{encode};
    platen_protocol::label::frame::{
        Frame, LEAD, LONG_NUMBER, UNCHECKED, field_number, number_size, push_number, query,
        split_number
    };
    platen_protocol::label::frame::command::{
        CAPABILITIES, COUNTERS, DPI, FREE_BUFFER, MAKER, NAME, PAGE_END, PAGE_ROWS, PAGE_START,
        PAGE_WIDTH, STATUS, UNLOCK, VERSION, WIDTHS
    };
    platen_protocol::label::head::{Alignment, Dots, Encodings, Head};
    platen_protocol::label::job::{Boundary, Label, MOST_ROWS, Settings, page_end};
    platen_protocol::label::model::{
        CAUTIOUS_PACING, MAKER, MODELS, Model, Pacing, Paging, RADIOS, Radio, USB_VENDOR,
        is_printer_name, split_name
    };
    platen_protocol::label::reply::{
        Counters, Status, Trouble, capability_flags, free_buffer, paper_width, text, word
    };
    platen_protocol::label::report::{ID, SIZE, take_payload, wrap};
    platen_protocol::label::rows::{
        BYTE_RUNS, DOTS, ESCAPE, Error, FEED, MOST_REPEATS, PLAIN, REPEAT, RUN_CODES, RUN_MARK,
        RunCode, Stretch, command_length, decode
    };
    platen_protocol::label::setting::{CONTINUOUS, Setting, Value};
    platen_protocol::plotter::{
        Area, BAUD, Dialect, FAMILY, LINE_BYTES, Line, LineError, Position, Reply, Version
    };
    platen_protocol::plotter::job::{Error, Item, ItemError, Pen, Settings, decode_page};
    platen_protocol::side_channel::{DESCRIPTOR, Message};
    platen_protocol::side_channel::command::{
        DRAIN_OUTPUT, GET_BIDI, GET_CONNECTED, GET_DEVICE_ID, GET_STATE
    };
    platen_protocol::side_channel::status::{IO_ERROR, NONE, NOT_IMPLEMENTED, NO_RESPONSE, OK};
    platen_protocol::stream::{
        Error, Header, MAGIC, MIME_TYPE, MOST_PAGE_BYTES, PAGE_PAUSE, Page, Reader, START_PAUSE,
        VERSION, Writer
    };
    platen_protocol::text::{hex, one_line};
    platen_protocol::trace::{Record};
    platen_protocol::units::{CarriageSteps, Mm, PlatenSteps};
    platen_protocol::wheelwriter::{FAMILY};
    platen_protocol::wheelwriter::bus::{
        Command, Error, Features, LONGEST_CARRIAGE_MOVE, LONGEST_LINE, LONGEST_PLATEN_MOVE,
        MOTOR_BOARD, NATIVE_ADVANCE, Petal, WIDEST_ADVANCE
    };
    platen_protocol::wheelwriter::console::{
        BAUD, BEGIN, EMPTY_LINE, END, ENTER_READ, ENTER_RELAY, LEAVE_ANY, LEAVE_READ, READY,
        USB_PRODUCT, USB_VENDOR
    };
    platen_protocol::wheelwriter::framer::{Framer, NINTH_BIT};
    platen_protocol::wheelwriter::job::{
        Error, Settings, TOP_EDGE_BASELINE, decode_page, encode_page
    };
    platen_protocol::wheelwriter::key::{Key, UnknownKey};
    platen_protocol::wheelwriter::machine::{Model, Pitch, Status, UnknownPitch};
    platen_protocol::wheelwriter::message::{Heard, Message, Talker};
    platen_protocol::wheelwriter::monitor::{Monitor, Report};
    platen_protocol::wheelwriter::relay::{Body, Dialect, Error, Frame, OnError, Reply};
    platen_protocol::wheelwriter::timing::{
        STRIKE_MS, carriage_ms, modelled_ms, platen_ms, strike_ms
    };
    platen_protocol::wheelwriter::wheel::{Wheel};
    platen_protocol::wheelwriter::wheel_file::{Error, MOST_BYTES};
    platen_sim::{Clock, Device, Error, Host, Model, Outbox, Port, Settings, Wake};
    platen_sim::braille::{Embosser, MODEL, Paper};
    platen_sim::label::{Label, MODEL, Printer, Roll};
    platen_sim::label::radio::{address, advertise};
    platen_sim::lettering::{draw_letter, draw_letter_squeezed};
    platen_sim::plotter::{Gantry, MODEL, Motion, Paper, Plotter, Point, Way};
    platen_sim::wheelwriter::{MODEL, Mark, Motors, Paper, Wheelwriter};
}
