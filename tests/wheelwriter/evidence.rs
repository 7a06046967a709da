//! Holds the simulator and the wheel tables to the reference data.

use std::fs;
use std::time::Duration;

use platen::families::Family;
use platen::rehearsal::Rehearsal;
use platen_protocol::text::hex;
use platen_protocol::wheelwriter::bus::{Command, Petal};
use platen_protocol::wheelwriter::wheel::Wheel;
use platen_sim::Settings;
use platen_sim::wheelwriter::Wheelwriter;

use crate::support::corpus;

/// Bytes written in hexadecimal, or quoted with Python's escapes.
fn bytes(text: &str) -> Vec<u8> {
    let byte = |pair: &str| u8::from_str_radix(pair, 16).unwrap();
    if text == "(nothing)" {
        return Vec::new();
    }
    if !text.starts_with(['\'', '"']) {
        return text.split(' ').map(byte).collect();
    }
    let mut pieces = text[1..text.len() - 1].split('\\');
    let mut bytes = pieces.next().unwrap().as_bytes().to_vec();
    for piece in pieces {
        let (escaped, rest) = match piece.split_at(1) {
            ("n", rest) => (b'\n', rest),
            ("r", rest) => (b'\r', rest),
            (_, rest) => (byte(&rest[..2]), &rest[2..]),
        };
        bytes.push(escaped);
        bytes.extend(rest.bytes());
    }
    bytes
}

/// The transcripts' times mean nothing, so the digits after `[` and `(` are left out.
fn without_times(bytes: &[u8]) -> String {
    let mut kept: Vec<u8> = Vec::new();
    for &byte in bytes {
        if !(byte.is_ascii_digit() && matches!(kept.last(), Some(b'[' | b'('))) {
            kept.push(byte);
        }
    }
    kept.escape_ascii().to_string()
}

fn play(scene: &str, firmware: &str) {
    let (title, script) = scene.split_once('\n').unwrap();
    let settings = Settings::parse(&format!("model=3 firmware={firmware}")).unwrap();
    let rehearsal = Rehearsal::new(Family::named("wheelwriter").unwrap(), &settings).unwrap();
    let take_log =
        || rehearsal.device().downcast::<Wheelwriter>().unwrap().motors.log.replace(Vec::new());
    take_log();
    if title == "typewriter does not answer" {
        rehearsal.act("off").unwrap();
    }
    let mut refusal = match title {
        _ if title.starts_with("a single command is refused") => Some("refuse 1"),
        _ if title.starts_with("second command") || title.starts_with("the same") => {
            Some("refuse 2")
        }
        _ => None,
    };
    let mut link = rehearsal.link();
    let mut answer = Vec::new();
    for (kind, rest) in script.lines().filter_map(|line| line.split_once(' ')) {
        match (kind, rest.trim()) {
            ("host>", sent) => {
                if let Some(action) = refusal.take() {
                    rehearsal.act(action).unwrap();
                }
                link.send(&bytes(sent)).unwrap();
            }
            ("bus>", words) => rehearsal.act(&format!("bus {words}")).unwrap(),
            ("wait", time) => answer.extend(
                link.listen_for(Duration::from_secs_f64(time[..3].parse().unwrap())).unwrap(),
            ),
            ("board", expected) => {
                answer.extend(link.listen_for(Duration::from_millis(200)).unwrap());
                assert_eq!(
                    without_times(&answer),
                    without_times(&bytes(expected)),
                    "{firmware}: {title}"
                );
                answer.clear();
            }
            ("motor", expected) => {
                let log = take_log().unwrap();
                let done = log
                    .iter()
                    .map(|command| hex(&command[..=Command::argument_count(command[0]).unwrap()]));
                let (hang, commands): (Vec<_>, Vec<_>) =
                    expected.split(" | ").partition(|command| command.starts_with('('));
                assert_eq!(done.collect::<Vec<_>>(), commands, "{firmware}: {title}");
                assert_eq!(
                    rehearsal.device().downcast::<Wheelwriter>().unwrap().is_hung(),
                    !hang.is_empty()
                );
            }
            other => panic!("unknown line {other:?}"),
        }
    }
}

#[test]
fn the_simulator_reproduces_both_firmwares_transcripts() {
    for (file, firmware) in [("board-2024-09.txt", "september"), ("board-2024-12.txt", "december")]
    {
        let Some(path) = corpus(&format!("wheelwriter/{file}")) else { return };
        let transcript = fs::read_to_string(path).unwrap();
        let scenes: Vec<&str> = transcript.trim_start_matches("## ").split("\n\n## ").collect();
        assert_eq!(scenes.len(), 10);
        scenes.into_iter().for_each(|scene| play(scene, firmware));
    }
}

#[test]
fn the_built_in_wheels_match_the_printwheel_table() {
    let Some(path) = corpus("wheelwriter/printwheels.tsv") else { return };
    let table = fs::read_to_string(path).unwrap();
    let rows: Vec<Vec<&str>> = table.lines().skip(3).map(|row| row.split('\t').collect()).collect();
    for (name, column) in
        [("US", 2), ("German", 4), ("UK", 6), ("Spanish", 8), ("ASCII", 10), ("Cyrillic", 18)]
    {
        let wheel = Wheel::built_in(name).unwrap();
        let ours: String = Petal::all().map(|petal| wheel.character(petal).unwrap()).collect();
        let code = |row: &Vec<&str>| {
            char::from_u32(u32::from_str_radix(row[column].trim(), 16).unwrap()).unwrap()
        };
        assert_eq!(
            ours,
            rows.iter().map(code).collect::<String>().replace('\u{302}', "^"),
            "{name}"
        );
    }
}
