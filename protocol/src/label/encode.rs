//! Writes rows in the fewest bytes that a printer's encodings allow.
//!
//! A row's cost depends only on itself and the row before, so the shortest command for each row
//! makes the shortest page.

use super::frame::{LEAD, number_size, push_number};
use super::head::{Encodings, Head};
use super::rows::{
    BYTE_RUNS, ESCAPE, FEED, MOST_REPEATS, PLAIN, REPEAT, RUN_CODES, RUN_MARK, RunCode,
};

const MOST_FEED: usize = 255;
const LONGEST_BYTE_RUN: usize = 63;

/// The commands for `dots`, which holds whole rows as wide as the head.
pub fn encode(dots: &[u8], head: &Head) -> Vec<u8> {
    let mut encoder = Encoder {
        encodings: head.encodings,
        page: Vec::new(),
        best: Vec::new(),
        rival: Vec::new(),
    };
    let rows: Vec<&[u8]> = dots.chunks(head.width.bytes()).collect();
    let mut last = None;
    for same in rows.chunk_by(|a, b| a == b) {
        let row = same[0];
        if without_white_end(row).is_empty() {
            for feed in same.chunks(MOST_FEED) {
                encoder.page.extend([ESCAPE, FEED, feed.len() as u8]);
            }
            last = None;
        } else {
            encoder.add_row(row, last.replace(row));
            for repeats in same[1..].chunks(MOST_REPEATS) {
                encoder.page.extend([LEAD, REPEAT, (repeats.len() - 1) as u8]);
            }
        }
    }
    encoder.page
}

struct Encoder {
    encodings: Encodings,
    page: Vec<u8>,
    /// The shortest command so far for the current row, and the one being tried.
    best: Vec<u8>,
    rival: Vec<u8>,
}

impl Encoder {
    fn add_row(&mut self, row: &[u8], last: Option<&[u8]>) {
        let inked = without_white_end(row);
        let skip = inked.iter().take_while(|&&byte| byte == 0).count();
        self.best.extend([LEAD, PLAIN, skip as u8, (inked.len() - skip) as u8]);
        self.best.extend(&inked[skip..]);
        if self.encodings.has(Encodings::BYTE_RUNS) {
            write_byte_runs(&mut self.rival, inked);
            self.keep_shorter();
        }
        if let Some(last) = last {
            let changes: Vec<u8> = row.iter().zip(last).map(|(now, then)| now ^ then).collect();
            self.try_run_codes(without_white_end(&changes), true);
        }
        self.try_run_codes(inked, false);
        self.page.append(&mut self.best);
    }

    fn try_run_codes(&mut self, row: &[u8], is_xor: bool) {
        // Each run takes a symbol at least, which rules out most dithered rows cheaply.
        let least_symbols = edges(row).map(u8::count_ones).sum::<u32>() as usize;
        let mut runs = None;
        for code in &RUN_CODES {
            let size = |symbols| 2 + number_size(symbols) + (symbols * code.bits).div_ceil(8);
            if !self.encodings.has(code.needs) || size(least_symbols) >= self.best.len() {
                continue;
            }
            let runs = runs.get_or_insert_with(|| run_lengths(row));
            let symbols = runs.iter().map(|&run| split(run, code).count()).sum();
            if size(symbols) < self.best.len() {
                self.rival.extend([LEAD, code.command + u8::from(is_xor)]);
                push_number(&mut self.rival, symbols);
                write_symbols(&mut self.rival, runs, code);
                self.keep_shorter();
            }
        }
    }

    fn keep_shorter(&mut self) {
        if self.rival.len() < self.best.len() {
            std::mem::swap(&mut self.best, &mut self.rival);
        }
        self.rival.clear();
    }
}

fn without_white_end(row: &[u8]) -> &[u8] {
    &row[..row.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)]
}

fn write_byte_runs(command: &mut Vec<u8>, row: &[u8]) {
    let mut body = Vec::with_capacity(2 * row.len());
    for run in row.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(LONGEST_BYTE_RUN)) {
        match *run {
            [value @ ..=RUN_MARK] => body.push(value),
            _ => body.extend([RUN_MARK + run.len() as u8, run[0]]),
        }
    }
    command.extend([LEAD, BYTE_RUNS]);
    push_number(command, body.len());
    command.extend(body);
}

/// A bit for each dot that differs from its left neighbour, with white on both sides of the row.
fn edges(row: &[u8]) -> impl Iterator<Item = u8> {
    let (bytes, lefts) = (row.iter().chain(&[0]), [0].iter().chain(row));
    bytes.zip(lefts).map(|(byte, left)| byte ^ (byte >> 1 | left << 7))
}

/// White and black in turn, up to the last black. The first is 0 if the row begins black.
fn run_lengths(row: &[u8]) -> Vec<usize> {
    let (mut runs, mut start) = (Vec::with_capacity(2 * row.len()), 0);
    for (index, mut bits) in edges(row).enumerate() {
        while bits != 0 {
            let offset = bits.leading_zeros() as usize;
            runs.push(index * 8 + offset - start);
            start = index * 8 + offset;
            bits ^= 0x80 >> offset;
        }
    }
    runs
}

/// Indexes into the code's lengths that add up to `run`, longest first.
fn split(mut run: usize, code: &RunCode) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let index = code.lengths.partition_point(|&length| length <= run).checked_sub(1)?;
        run -= code.lengths[index];
        Some(index)
    })
}

fn write_symbols(command: &mut Vec<u8>, runs: &[usize], code: &RunCode) {
    let (mut bits, mut held) = (0, 0);
    for (colour, &run) in [0, 1].into_iter().cycle().zip(runs) {
        for index in split(run, code) {
            bits = bits << code.bits | colour << (code.bits - 1) | index;
            held += code.bits;
            if held >= 8 {
                held -= 8;
                command.push((bits >> held) as u8);
            }
        }
    }
    if held > 0 {
        command.push((bits << (8 - held)) as u8);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::label::model::MODELS;
    use crate::text::hex;

    fn encoded(dots: &[u8], flags: u32) -> String {
        hex(&encode(dots, &Head { encodings: Encodings::from_flags(flags), ..MODELS[0].head }))
    }

    #[test]
    fn each_set_of_flags_gets_its_shortest_spelling() {
        let mut row = [&[0; 3][..], &[0xff; 6], &[0xf0]].concat();
        row.resize(72, 0);
        assert_eq!(encoded(&row, 0), "1f 2b 03 07 ff ff ff ff ff ff f0");
        assert_eq!(encoded(&row, 0x80), "1f 29 06 c3 00 c6 ff c1 f0");
        assert_eq!(encoded(&row, 0xb0), "1f 2c 03 67 a6");
    }

    #[test]
    fn long_stretches_are_split_at_each_commands_limit() {
        assert_eq!(encoded(&[0; 72 * 256], 0), "1b 4a ff 1b 4a 01");
        let row = [&[0x80][..], &[0; 71]].concat();
        assert_eq!(encoded(&row.repeat(257), 0), "1f 2b 00 01 80 1f 2e bf 1f 2e 3f");
    }

    #[test]
    fn no_split_of_a_run_has_fewer_symbols_than_longest_first() {
        for code in &RUN_CODES {
            let mut fewest = vec![0];
            for run in 1..=*Head::WIDTHS.end() as usize {
                let rests = code.lengths.iter().filter_map(|&length| run.checked_sub(length));
                fewest.push(rests.map(|rest| fewest[rest] + 1).min().unwrap());
                assert_eq!(split(run, code).count(), fewest[run], "{run} in {} bits", code.bits);
            }
        }
    }
}
