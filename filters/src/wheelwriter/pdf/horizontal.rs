//! Gives everything in a column its place across the sheet.

use std::ops::Range;

use kurbo::Rect;
use platen_documents::pdf::text::{Column, Line};
use platen_protocol::units::CarriageSteps;

use super::cells::Cell;
use super::fit::{Axis, Fit, Measure};
use super::part::{Part, Parts, place_figure};
use super::reflow;
use super::sections::{self, Member, Section};
use super::table::Table;

/// In points: a rule that ends this near to a table's text or side was drawn to reach it.
const RULE_OVERHANG: f64 = 14.0;
const MOST_EDGES_ASKED: usize = 512;

/// Runs of parts, to be stacked one after the other. Upright rules stop at `bottom` on the page.
pub fn place<'a>(column: &'a Column, bottom: f64, measure: &Measure, fit: &Fit) -> Vec<Parts<'a>> {
    let mut runs = Vec::new();
    let typescript = typescript(column);
    for section in sections::divide(column, bottom) {
        let fit = Fit { horizontal: axis_for(&section, typescript, fit), ..*fit };
        place_section(section, measure, &fit, &mut runs);
    }
    for figure in column.figures.iter().filter(|figure| !figure.labels.is_empty()) {
        let span = within(fit.x(figure.bounds.x0)..fit.x(figure.bounds.x1), &measure.limits);
        for part in Part::stretched(figure.bounds, Some(figure), span, &measure.limits) {
            let at = runs.partition_point(|run| run.top <= part.page_y).saturating_sub(1);
            match runs.get_mut(at) {
                Some(run) => run.parts.push(part),
                None => runs.push(Parts { top: part.page_y, parts: vec![part], is_repeat: false }),
            }
        }
    }
    runs
}

/// The width of a letter and the left margin, if nearly all of a column is in one monospaced font.
fn typescript(column: &Column) -> Option<(f64, f64)> {
    let lines: Vec<&Line> = column.blocks.iter().flat_map(|block| &block.lines).collect();
    let cell = lines.get(lines.len() / 2)?.cell().filter(|&cell| cell > 0.5)?;
    let alike =
        lines.iter().filter(|line| line.cell().is_some_and(|its| (its - cell).abs() < 0.01));
    let left = alike.clone().map(|line| line.bounds.x0).fold(f64::MAX, f64::min);
    let in_columns = alike.filter(|line| sections::is_on_grid(line.bounds.x0 - left, cell));
    // Ruled lines make it a form, whose parts stay where they are.
    (in_columns.count() * 5 >= lines.len() * 4 && column.rules.len() < 3).then_some((cell, left))
}

/// Monospaced text is scaled from its own pitch to the wheel's, which keeps every letter in its column.
fn axis_for(section: &Section, typescript: Option<(f64, f64)>, fit: &Fit) -> Axis {
    let pitch = fit.setup.advance().mm().points();
    let is_shared = |(cell, _): &(f64, f64)| {
        section.cell.map_or(*cell > 1.01 * pitch, |own| (own - cell).abs() < 0.01)
    };
    let own = section.cell.map(|cell| (cell, section.bounds.x0));
    let Some((cell, left)) = typescript.filter(is_shared).or(own) else { return fit.horizontal };
    let scale = if (pitch / cell - 1.0).abs() < 0.01 { 1.0 } else { pitch / cell };
    Axis { scale, shift: fit.horizontal.at(left) - left * scale }
}

fn place_section<'a>(
    section: Section<'a>,
    measure: &Measure,
    fit: &Fit,
    runs: &mut Vec<Parts<'a>>,
) {
    let top = section.bounds.y0;
    let is_repeat = runs.last().is_some_and(|run| run.top >= top && !section.members.is_empty());
    if let Some(parts) = side_by_side(&section, measure, fit) {
        runs.push(Parts { top, parts, is_repeat });
    } else if let Some(mut sections) = section.unframed() {
        sections.iter_mut().take(1).for_each(|first| first.bounds.y0 = first.bounds.y0.min(top));
        sections.into_iter().for_each(|section| place_section(section, measure, fit, runs));
    } else if section.members.len() < 2 || (fit.choices.reflows && !section.cells().any(needs_head))
    {
        runs.push(Parts { top, parts: reflow::rows(&section, &measure.limits, fit), is_repeat });
    } else {
        for mut half in section.halves() {
            half.bounds.y0 = top;
            let shift = measure.margins.start.mm().points() - half.bounds.x0 * fit.horizontal.scale;
            let fit = Fit { horizontal: Axis { shift, ..fit.horizontal }, ..*fit };
            place_section(half, measure, &fit, runs);
        }
    }
}

fn needs_head(cell: Cell) -> bool {
    cell.has_other_rows && (cell.is_among_values || cell.is_among_gaps)
}

fn side_by_side<'a>(section: &Section<'a>, measure: &Measure, fit: &Fit) -> Option<Vec<Part<'a>>> {
    // A header may stand out in the margins.
    let own = within(fit.x(section.bounds.x0)..fit.x(section.bounds.x1), &measure.limits);
    let margins = measure.margins.start.min(own.start)..measure.margins.end.max(own.end);
    let measure = &Measure { margins, ..measure.clone() };
    let table = Table::new(section, measure, fit);
    let spans = table.spans()?;
    let (mut parts, mut edges) = (Vec::new(), Edges::default());
    let whole = spans.iter().map(|span| span.start).min().unwrap_or_default()
        ..spans.iter().map(|span| span.end).max().unwrap_or_default();
    for ((member, text), mut span) in section.members.iter().zip(&table.texts).zip(spans) {
        match (member, text) {
            (_, Some(text)) => {
                let (lines, is_kept) = text.compose(span.start, span.end - span.start, fit);
                span = lines[0].span();
                let part = Part {
                    cell: member.cell(),
                    ..Part::text(text.block, lines, is_kept && text.is_at_pitch)
                };
                edges.labels.push((text.block.lines[0].bounds, span.end));
                span = part.span.clone();
                parts.push(part);
            }
            (Member::Figure(figure), _) => parts.push(place_figure(figure, span.clone(), fit)),
            _ => parts.extend(Part::stretched(member.bounds(), None, span.clone(), &whole)),
        }
        edges.add(member.bounds(), span);
    }
    edges.sort();
    let rules = section
        .level_rules
        .iter()
        .map(|&rule| (rule, within(edges.span(rule, fit), &measure.limits)));
    parts.extend(
        rules.filter(|(_, span)| !span.is_empty()).map(|(rule, span)| Part::rule(rule, span)),
    );
    Some(parts)
}

fn within(span: Range<CarriageSteps>, limits: &Range<CarriageSteps>) -> Range<CarriageSteps> {
    span.start.clamp(limits.start, limits.end)..span.end.clamp(limits.start, limits.end)
}

/// Where the sides of a section's members were on the page, and where they are on the sheet.
#[derive(Default)]
struct Edges {
    rules: Vec<(f64, CarriageSteps)>,
    lefts: Vec<(f64, CarriageSteps)>,
    rights: Vec<(f64, CarriageSteps)>,
    /// First lines, and where they now end.
    labels: Vec<(Rect, CarriageSteps)>,
}

impl Edges {
    fn add(&mut self, bounds: Rect, span: Range<CarriageSteps>) {
        if bounds.width() == 0.0 {
            self.rules.push((bounds.x0, span.start));
        } else {
            self.lefts.push((bounds.x0, span.start));
            self.rights.push((bounds.x1, span.end));
        }
    }

    fn sort(&mut self) {
        for edges in [&mut self.rules, &mut self.lefts, &mut self.rights] {
            edges.sort_by(|a, b| a.0.total_cmp(&b.0));
            edges.dedup();
        }
        self.labels.sort_by(|a, b| a.0.y1.total_cmp(&b.0.y1));
    }

    /// A level rule's ends move with what they reached to.
    fn span(&self, rule: Rect, fit: &Fit) -> Range<CarriageSteps> {
        let side =
            |end: f64| near(&self.rules, end - 3.0..end + 3.0).next().map(|(_, typed)| typed);
        let moved =
            |end: f64| move |(own, typed): (f64, CarriageSteps)| typed + fit.x(end) - fit.x(own);
        let left =
            near(&self.lefts, rule.x0 - 1.0..rule.x0 + RULE_OVERHANG).map(moved(rule.x0)).min();
        let right =
            near(&self.rights, rule.x1 - RULE_OVERHANG..rule.x1 + 1.0).map(moved(rule.x1)).max();
        let left = side(rule.x0).or(left).unwrap_or(fit.x(rule.x0));
        // A line to write on begins after its label, however that has grown.
        let first = self.labels.partition_point(|(bounds, _)| bounds.y1 < rule.y0 - 1.5);
        let beside = self.labels[first..]
            .iter()
            .take(MOST_EDGES_ASKED)
            .take_while(|(bounds, _)| bounds.y0 < rule.y0);
        let label_end =
            beside.filter(|(bounds, _)| bounds.x1 <= rule.x0 + 1.0).map(|(_, end)| *end).max();
        let left = label_end.filter(|_| side(rule.x0).is_none()).map_or(left, |end| left.max(end));
        left..side(rule.x1).or(right).unwrap_or(fit.x(rule.x1))
    }
}

fn near(
    edges: &[(f64, CarriageSteps)],
    range: Range<f64>,
) -> impl Iterator<Item = (f64, CarriageSteps)> {
    let first = edges.partition_point(|(own, _)| *own < range.start);
    edges[first..]
        .iter()
        .copied()
        .take(MOST_EDGES_ASKED)
        .take_while(move |(own, _)| *own <= range.end)
}
