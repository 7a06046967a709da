//! Types a sheet's lines and rules.

use platen_documents::pdf::text::{self, Script};
use platen_protocol::units::{CarriageSteps, PlatenSteps};

use super::fit::half_line;
use super::pagination::{Ink, Piece};
use super::words::TypedLine;
use crate::wheelwriter::{Setup, Sheet, Style};

pub fn text_and_rules(sheet: &mut Sheet, pieces: &[Piece], setup: &Setup) {
    let mut lines: Vec<&Piece> =
        pieces.iter().filter(|piece| matches!(piece.ink, Ink::Line { .. })).collect();
    lines.sort_by_key(|line| line.top);
    for piece in pieces {
        match &piece.ink {
            Ink::Line { line, ascent, .. } => type_line(sheet, line, piece.top + *ascent, setup),
            Ink::Rule => sheet.horizontal_rule(piece.span.start, piece.span.end, piece.top),
            Ink::UprightRule => type_upright_rule(sheet, piece, &lines),
            Ink::Figure(_) => {}
        }
    }
}

fn is_underlined(style: text::Style) -> bool {
    (style.is_italic || style.is_underlined) && style.script == Script::Normal
}

fn type_line(sheet: &mut Sheet, line: &TypedLine, baseline: PlatenSteps, setup: &Setup) {
    // An underline runs on through the spaces of a phrase.
    let mut underline: Option<(CarriageSteps, CarriageSteps)> = None;
    for word in &line.0 {
        let mut x = word.left;
        for text::Span { text, style } in &word.spans {
            let rise = match style.script {
                Script::Normal => PlatenSteps::ZERO,
                Script::Super => half_line(setup),
                Script::Sub => -half_line(setup),
            };
            let end = sheet.shifted_text(
                x,
                baseline,
                rise,
                text,
                Style { bold: style.is_bold, underline: false },
            );
            if style.is_struck_out {
                let count = (end - x).0 / setup.width("-").0.max(1);
                sheet.shifted_text(
                    x,
                    baseline,
                    rise,
                    &"-".repeat(count as usize),
                    Style::default(),
                );
            }
            let is_broken = underline.is_some_and(|(_, right)| x - right > setup.advance() * 3);
            if let Some((left, right)) = underline.take_if(|_| is_broken || !is_underlined(*style))
            {
                sheet.underline(left, right, baseline);
            }
            if is_underlined(*style) {
                underline = Some((underline.map_or(x, |(left, _)| left), end));
            }
            x = end;
        }
    }
    if let Some((left, right)) = underline {
        sheet.underline(left, right, baseline);
    }
}

/// The rule is broken where it would run through a line. `lines` are sorted by their tops.
fn type_upright_rule(sheet: &mut Sheet, rule: &Piece, lines: &[&Piece]) {
    const SHORTEST: PlatenSteps = PlatenSteps(8);
    let (x, mut top) = (rule.span.start, rule.top);
    let crossed =
        lines.iter().filter(|line| line.span.start - CarriageSteps(1) <= x && x <= line.span.end);
    for (end, next) in
        crossed.map(|line| (line.top, line.bottom)).chain([(rule.bottom, rule.bottom)])
    {
        let end = end.min(rule.bottom);
        if end - top >= SHORTEST {
            sheet.vertical_rule(x, top, end);
        }
        top = top.max(next);
    }
}
