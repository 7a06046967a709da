//! A line of styled characters: how it is measured, justified and placed.

use platen_documents::prose::Script;
use platen_documents::text::{Cell, Letter, Style};
use platen_protocol::units::{CarriageSteps, PlatenSteps};

use super::{Setup, Sheet};
use crate::wrap::{self, Token};

/// A justified space grows by at most this many characters. A looser line stays ragged.
const MOST_STRETCH: i32 = 2;

/// A pitch that the text sets is the advance of each cell, however many a stand-in takes.
pub fn token(setup: &Setup, letter: Letter) -> Token {
    let own = setup.font.width(letter.character).0;
    let at_pitch = |pitch: u8| if own > setup.advance().0 * 3 / 2 { own } else { pitch.into() };
    Token::new(letter, letter.pitch.filter(|pitch| *pitch > 0).map_or(own, at_pitch))
}

/// Leaves a space where a sign's stand-in would run into its neighbour.
pub fn part_stand_ins(setup: &Setup, tokens: &mut [Token]) {
    for at in 1..tokens.len() {
        if setup
            .font
            .needs_space_between(tokens[at - 1].letter.character, tokens[at].letter.character)
        {
            tokens[at - 1].width += setup.advance().0;
        }
    }
}

/// Widens the spaces between words, a step at a time, until the line fills `room`.
pub fn justified(setup: &Setup, line: &[Token], room: i32) -> Vec<Token> {
    let mut line = line.to_vec();
    let slack = room - wrap::width(&line);
    let gaps: Vec<usize> =
        (1..line.len()).filter(|&at| line[at].is_space() && !line[at - 1].is_space()).collect();
    let count = gaps.len() as i32;
    if (0..=count * MOST_STRETCH * setup.advance().0).contains(&slack) {
        for (index, at) in (0..).zip(gaps) {
            line[at].width += slack * (index + 1) / count - slack * index / count;
        }
    }
    line
}

pub fn place(
    setup: &Setup,
    sheet: &mut Sheet,
    left: CarriageSteps,
    baseline: PlatenSteps,
    line: &[Token],
) {
    let is_underlined = |token: &Token| Cell::from(token.letter).style.underline;
    let mut x = left;
    for run in line.chunk_by(|a, b| is_underlined(a) == is_underlined(b)) {
        let start = x;
        for Token { letter, width, .. } in run {
            let (cell, shift) = (Cell::from(*letter), setup.font.script_shift());
            let rise = match letter.style.script {
                Script::Normal => PlatenSteps::ZERO,
                Script::Super => shift,
                Script::Sub => -shift,
            };
            let style = Style { underline: false, ..cell.style };
            for character in [cell.character].into_iter().chain(cell.over) {
                sheet.shifted_text(x, baseline, rise, character.encode_utf8(&mut [0; 4]), style);
            }
            x += CarriageSteps(*width);
        }
        if is_underlined(&run[0]) {
            sheet.underline(start, x, baseline);
        }
    }
}
