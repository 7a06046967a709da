//! Bus traffic as text: the board's own lines, or 9-bit words in hexadecimal.
//!
//! ```text
//! [351] ADR 0x121, CMD: 0x0b, RSP: 0x00 (0 ms)
//! 1.9 2.8 121 000 003 000 02e 000 00a 000    # start and end in ms are optional, and have a point
//! 0x141 0x00 0x83 0x01
//! ```

use std::io::{BufRead, Read};
use std::time::Duration;

use platen_backend::{Cause, Fault};
use platen_protocol::wheelwriter::framer::Framer;
use platen_protocol::wheelwriter::message::Heard;
use platen_protocol::wheelwriter::monitor::{Monitor, Report};

use crate::Audience;

const LONGEST_LINE: u64 = 1 << 20;
const LARGEST_WORD: u16 = 0x1ff;
/// How the board's lines begin. The last two are its debugging output and its banner.
const BOARDS_OWN: [&str; 3] = ["[", "Wheelwriter::", "###"];

/// Plays each line as soon as it is read, so the source may be live.
pub fn play(mut source: impl BufRead, audience: &mut dyn Audience) -> Result<(), Fault> {
    let mut player = Player::default();
    for number in 1.. {
        let wrong =
            |why: &str| Fault::new(Cause::BadJob, format!("Line {number} of the recording {why}."));
        let mut line = Vec::new();
        match source.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line) {
            Ok(0) => break,
            Ok(length) if length as u64 == LONGEST_LINE => return Err(wrong("is over 1 MiB long")),
            Ok(_) => {}
            Err(error) => return Err(wrong(&format!("can't be read: {error}"))),
        }
        let heard =
            player.read(String::from_utf8_lossy(&line).trim_start_matches('\u{feff}').trim());
        let heard = heard.ok_or_else(|| {
            wrong("is neither the board's output nor words from 000 to 1ff in hexadecimal")
        })?;
        heard.iter().try_for_each(|heard| audience.hear(heard))?;
    }
    player.framer.finish().map_or(Ok(()), |heard| audience.hear(&heard))
}

#[derive(Default)]
struct Player {
    monitor: Monitor,
    framer: Framer,
    clock: Duration,
}

impl Player {
    fn read(&mut self, line: &str) -> Option<Vec<Heard>> {
        if BOARDS_OWN.iter().any(|start| line.starts_with(start)) {
            let reports = self.monitor.push(format!("{line}\n").as_bytes());
            let heard = |report| if let Report::Heard(heard) = report { Some(heard) } else { None };
            return Some(reports.into_iter().filter_map(heard).collect());
        }
        let before_comment = line.split('#').next()?.split("--").next()?;
        let fields: Vec<&str> =
            before_comment.split([' ', '\t', ',']).filter(|field| !field.is_empty()).collect();
        let (times, words) =
            fields.split_at(fields.iter().take(2).take_while(|field| field.contains('.')).count());
        let times: Vec<Duration> =
            times.iter().map(|field| milliseconds(field)).collect::<Option<_>>()?;
        let began = times.first().copied().unwrap_or(self.clock);
        self.clock = times.last().copied().unwrap_or(began);
        let mut heard = Vec::new();
        for (index, field) in words.iter().enumerate() {
            heard.extend(
                self.framer.push(word(field)?, if index == 0 { began } else { self.clock }),
            );
        }
        Some(heard)
    }
}

fn milliseconds(field: &str) -> Option<Duration> {
    Duration::try_from_secs_f64(field.parse::<f64>().ok()? / 1000.0).ok()
}

fn word(field: &str) -> Option<u16> {
    let digits = field.strip_prefix("0x").or(field.strip_prefix("0X")).unwrap_or(field);
    u16::from_str_radix(digits, 16).ok().filter(|&word| word <= LARGEST_WORD)
}
