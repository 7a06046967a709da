//! Counts what six dots can't show as written, so that none of it changes silently.

use std::collections::BTreeMap;

use platen_protocol::braille::Cell;

use crate::Job;

const MOST_LISTED: usize = 8;

#[derive(Default)]
pub struct Changes {
    eight_dot_cells: usize,
    first_eight_dot_cell: u8,
    /// What is embossed for each character, with its accents, that has no braille.
    pub stand_ins: BTreeMap<String, String>,
}

impl Changes {
    /// The six dots of `pattern` that the embosser has.
    pub fn cell(&mut self, pattern: u8) -> Cell {
        let (cell, had_more) = Cell::from_pattern(pattern);
        if had_more && self.eight_dot_cells == 0 {
            self.first_eight_dot_cell = pattern;
        }
        self.eight_dot_cells += usize::from(had_more);
        cell
    }

    /// `code` is the subject of a sentence, such as `The table de-g0.utb`.
    pub fn report(&self, code: &str, job: &mut Job) {
        if self.eight_dot_cells > 0 {
            let dots = (1..=8).filter(|dot| self.first_eight_dot_cell >> (dot - 1) & 1 == 1);
            job.warn(format!(
                "Eight-dot cells are embossed without dots 7 and 8, which changes their meaning: {} in all, the first with dots {}. Use a six-dot table or file.",
                self.eight_dot_cells,
                dots.map(|dot| dot.to_string()).collect::<String>()
            ));
        }
        if self.stand_ins.is_empty() {
            return;
        }
        let describe = |(print, stand_in): (&String, &String)| {
            let codes: Vec<_> = print.chars().map(|c| format!("U+{:04X}", u32::from(c))).collect();
            format!("{print} ({}) as \"{}\"", codes.join(" "), stand_in.trim())
        };
        let mut listed: Vec<String> =
            self.stand_ins.iter().take(MOST_LISTED).map(describe).collect();
        if self.stand_ins.len() > MOST_LISTED {
            listed.push(format!("and {} more", self.stand_ins.len() - MOST_LISTED));
        }
        job.warn(format!(
            "{code} has no translation for some characters, which are embossed as others: {}. -o LibLouis=TABLE chooses the table for print.",
            listed.join(", ")
        ));
    }
}
