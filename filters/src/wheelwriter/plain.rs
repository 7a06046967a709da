//! Plain text: line for line, or refilled into paragraphs when it is justified.

use platen_documents::Document;
use platen_documents::prose::Align;
use platen_documents::text::paragraphs::{Ending, Finder, Paragraph};
use platen_documents::text::{self, Spelling, Typed};
use platen_protocol::units::PlatenSteps;

use super::flow::Flow;
use super::{Setup, line};
use crate::prose::Piece;
use crate::wrap::{self, Token};
use crate::{Error, Job};

/// A text gives its line pitch in 1/48 in.
const STEPS_PER_SPACING: i32 = 2;

pub fn set(document: &mut Document, job: &mut Job) -> Result<(), Error> {
    let setup = Setup::new(job)?;
    let mut flow = Flow::new(&setup, job)?;
    let mut finder = Finder::new(if flow.justifies { Ending::Auto } else { Ending::Newline });
    for typed in text::typescript(document, job, Spelling::Simple)? {
        match typed? {
            Typed::Line(line) => set_paragraph(finder.add(line), &mut flow, job)?,
            Typed::PageBreak => {
                set_paragraph(finder.finish(), &mut flow, job)?;
                flow.break_page(job)?;
            }
        }
    }
    set_paragraph(finder.finish(), &mut flow, job)?;
    flow.finish(job)?;
    setup.finish(job)
}

fn set_paragraph(found: Option<Paragraph>, flow: &mut Flow, job: &mut Job) -> Result<(), Error> {
    let Some(Paragraph { line, hang }) = found else { return Ok(()) };
    let (setup, right) = (flow.setup, flow.setup.body.width().0);
    let mut tokens: Vec<Token> =
        line.letters.iter().map(|&letter| line::token(setup, letter)).collect();
    line::part_stand_ins(setup, &mut tokens);
    let hang = wrap::width(&tokens[..hang.min(tokens.len())]).min(right / 2);
    let leading = line
        .spacing
        .map_or(setup.leading, |spacing| PlatenSteps(i32::from(spacing) * STEPS_PER_SPACING));
    flow.feed(PlatenSteps(leading.0.saturating_mul(line.drop.clamp(-2, 1000)) / 2));
    let (mut rest, mut left) = (&tokens[..], 0);
    loop {
        let line;
        (line, rest) = wrap::split(rest, right - left);
        let piece =
            Piece { may_stretch: !rest.is_empty(), ..Piece::new(line, left, right, Align::Left) };
        if rest.is_empty() {
            return flow.line(&[piece], leading, job);
        }
        flow.line(&[piece], leading.max(setup.leading.min(setup.line)), job)?;
        left = hang;
    }
}
