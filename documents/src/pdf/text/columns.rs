//! Finds columns of prose, which are read one after the other, unlike those of a table.

use std::collections::BTreeMap;
use std::ops::Range;

use kurbo::Rect;

use super::origins::Origins;
use super::{Band, Column, Figure, Line, blocks, near};

/// Bounds on the search, which keep it to a fixed number of passes over the page.
const MOST_CUTS: usize = 4;
const MOST_GUTTERS_TRIED: usize = 6;
const NARROWEST_GUTTER: f64 = 5.0;
const HEADER_DEPTH: f64 = 30.0;

enum Item {
    Line(Line),
    Rule(Rect),
    Figure(Figure),
}

impl Item {
    fn bounds(&self) -> Rect {
        match self {
            Self::Line(line) => line.bounds,
            Self::Rule(rule) => *rule,
            Self::Figure(figure) => figure.bounds,
        }
    }

    fn line(&self) -> Option<&Line> {
        if let Self::Line(line) = self { Some(line) } else { None }
    }
}

/// The frame that the text was set in, and the bands within it.
pub fn arrange(
    lines: Vec<Line>,
    rules: Vec<Rect>,
    figures: Vec<Figure>,
    page: Rect,
    origins: &Origins,
) -> (Rect, Vec<Band>) {
    let long_lines = lines.iter().filter(|line| line.words.len() >= 8).count();
    let mut items: Vec<Item> = lines.into_iter().map(Item::Line).collect();
    items.extend(rules.into_iter().map(Item::Rule).chain(figures.into_iter().map(Item::Figure)));
    items.sort_by(|a, b| a.bounds().y0.total_cmp(&b.bounds().y0));
    let all = extent(&items).unwrap_or(page);
    // Browsers put their headers and footers outside the side margins.
    let is_body =
        |item: &&Item| item.bounds().y1 > HEADER_DEPTH && item.bounds().y0 < page.y1 - HEADER_DEPTH;
    let mut body = extent(items.iter().filter(is_body)).unwrap_or(all);
    // Short lines don't show where the right margin is.
    if long_lines < 6 {
        body.x1 = body.x1.max(page.x1 - body.x0);
    }
    (all.union(body), bands(items, body.x0..body.x1, MOST_CUTS, origins))
}

fn extent<'a>(items: impl IntoIterator<Item = &'a Item>) -> Option<Rect> {
    items.into_iter().map(Item::bounds).reduce(|a, b| a.union(b))
}

/// `items` are sorted by their tops.
fn bands(mut items: Vec<Item>, across: Range<f64>, cuts: usize, origins: &Origins) -> Vec<Band> {
    let found = if cuts > 0 { best_gutter(&items, origins) } else { None };
    let Some((gutter, run)) = found else {
        let columns = vec![column(items, across.clone(), origins)];
        return if columns[0]
            == (Column { left: across.start, right: across.end, ..Column::default() })
        {
            Vec::new()
        } else {
            vec![Band { columns }]
        };
    };
    let below = items.split_off(run.end);
    let (left, right): (Vec<Item>, Vec<Item>) =
        items.drain(run.start..).partition(|item| item.bounds().x0 < gutter - 1.0);
    let text = left.iter().filter(|item| item.line().is_some());
    let left_end = extent(text).map_or(gutter, |bounds| bounds.x1);
    let mut columns = side(left, across.start..left_end, cuts - 1, origins);
    columns.extend(side(right, gutter..across.end, cuts - 1, origins));

    let mut all = bands(items, across.clone(), cuts - 1, origins);
    all.push(Band { columns });
    all.extend(bands(below, across, cuts - 1, origins));
    all
}

/// The columns on one side of a gutter. If it has bands of its own, they make one column.
fn side(items: Vec<Item>, across: Range<f64>, cuts: usize, origins: &Origins) -> Vec<Column> {
    let mut bands = bands(items, across.clone(), cuts, origins);
    if bands.len() == 1 {
        return bands.remove(0).columns;
    }
    let mut whole = Column { left: across.start, right: across.end, ..Column::default() };
    for part in bands.into_iter().flat_map(|band| band.columns) {
        whole.blocks.extend(part.blocks);
        whole.rules.extend(part.rules);
        whole.figures.extend(part.figures);
    }
    vec![whole]
}

fn column(items: Vec<Item>, across: Range<f64>, origins: &Origins) -> Column {
    let mut column = Column { left: across.start, right: across.end, ..Column::default() };
    let mut lines = Vec::new();
    for item in items {
        match item {
            Item::Line(line) => lines.push(line),
            Item::Rule(rule) => column.rules.push(rule),
            Item::Figure(figure) => column.figures.push(figure),
        }
    }
    column.blocks = blocks::assemble(lines, &column, origins);
    column.line_up_cells();
    column
}

fn is_prose(line: &Line) -> bool {
    line.word_count() >= 3 && line.bounds.width() > 8.0 * line.size
}

/// The left edge of a column that has another to its left, and the items beside the gutter.
fn best_gutter(items: &[Item], origins: &Origins) -> Option<(f64, Range<usize>)> {
    let leftmost = extent(items)?.x0;
    let mut starts: BTreeMap<i64, (usize, f64)> = BTreeMap::new();
    for line in items.iter().filter_map(Item::line).filter(|line| is_prose(line)) {
        if line.bounds.x0 > leftmost + 8.0 * line.size {
            starts.entry(line.bounds.x0.round() as i64).or_insert((0, line.bounds.x0)).0 += 1;
        }
    }
    let mut starts: Vec<(usize, f64)> = starts.into_values().collect();
    starts.sort_by_key(|(count, _)| std::cmp::Reverse(*count));
    let strips = strips(items);
    let runs = starts.iter().take(MOST_GUTTERS_TRIED).flat_map(|&(_, gutter)| {
        clear_runs(items, &strips, gutter).into_iter().map(move |run| (gutter, run))
    });
    runs.filter(|(gutter, run)| {
        is_between_prose(items, *gutter, run)
            && !is_drawn_by_rows(&items[run.clone()], *gutter, origins)
    })
    .max_by_key(|(_, run)| run.len())
}

/// Groups of items that no level cut can part.
fn strips(items: &[Item]) -> Vec<Range<usize>> {
    let (mut strips, mut bottom) = (Vec::<Range<usize>>::new(), f64::NEG_INFINITY);
    for (index, item) in items.iter().enumerate() {
        match strips.last_mut() {
            Some(strip) if item.bounds().y0 < bottom => strip.end = index + 1,
            _ => strips.push(index..index + 1),
        }
        // A frame around the page would make one strip of it all.
        if !matches!(item, Item::Rule(_)) {
            bottom = bottom.max(item.bounds().y1);
        }
    }
    strips
}

/// Runs of items that don't cross the gutter, less the headers and footers at their ends.
fn clear_runs(items: &[Item], strips: &[Range<usize>], gutter: f64) -> Vec<Range<usize>> {
    let is_clear = |strip: &Range<usize>| {
        let crosses = |bounds: Rect| {
            bounds.x0 < gutter - NARROWEST_GUTTER && bounds.x1 > gutter - NARROWEST_GUTTER
        };
        !items[strip.clone()].iter().map(Item::bounds).any(crosses)
    };
    let bounds = |strip: &Range<usize>| extent(&items[strip.clone()]).unwrap_or_default();
    let stands_apart = |end: &Range<usize>, inner: &Range<usize>| {
        let (end, inner) = (bounds(end), bounds(inner));
        end.height() < 20.0 && (inner.y0 - end.y1).max(end.y0 - inner.y1) > 1.5 * end.height()
    };
    let mut runs = Vec::new();
    for mut run in strips.split(|strip| !is_clear(strip)) {
        while let [first, second, ..] = run
            && (stands_apart(first, second)
                || bounds(first).x1 < gutter
                    && run.len() > 2
                    && bounds(second).y0 - bounds(first).y1 > 4.0)
        {
            run = &run[1..];
        }
        if let [.., inner, last] = run
            && stands_apart(last, inner)
        {
            run = &run[..run.len() - 1];
        }
        // What follows a gap where both columns end is below them, not more of the first.
        if let Some(last) = run.iter().rposition(|strip| bounds(strip).x1 > gutter)
            && let [_, next] | [_, next, _] | [_, next, _, _] = &run[last..]
            && bounds(next).y0 - bounds(&run[last]).y1 > 0.6 * bounds(next).height()
        {
            run = &run[..=last];
        }
        runs.extend(run.first().zip(run.last()).map(|(first, last)| first.start..last.end));
    }
    runs
}

/// Columns are drawn one after the other, and the rows of a table go from side to side. A long run
/// that does so on every line comes from a program that sorts what it draws.
fn is_drawn_by_rows(items: &[Item], gutter: f64, origins: &Origins) -> bool {
    let lines = items.iter().filter_map(Item::line);
    let mut sides: Vec<(usize, bool)> = lines
        .filter_map(|line| Some((origins.of_line(line)?.order, line.bounds.x0 < gutter - 1.0)))
        .collect();
    sides.sort_unstable();
    let crossings = sides.windows(2).filter(|pair| pair[0].1 != pair[1].1).count();
    let is_sorted = sides.len() > 24 && crossings * 3 > sides.len() * 2;
    crossings >= 5 && crossings * 12 > sides.len() && !is_sorted
}

fn is_between_prose(items: &[Item], gutter: f64, run: &Range<usize>) -> bool {
    let lines = items[run.clone()].iter().filter_map(Item::line);
    let (left, right): (Vec<&Line>, Vec<&Line>) =
        lines.partition(|line| line.bounds.x0 < gutter - 1.0);
    let runs_on = |lines: &[&Line], fewest: usize| {
        let prose = lines.iter().filter(|line| is_prose(line));
        // Sentences run from line to line. The rows of a table each begin afresh.
        let carried = prose.clone().filter(|line| !line.last_word().ends_with(".:;?!")).count();
        let is_cased = lines.iter().any(|line| line.words[0].characters().any(char::is_uppercase));
        let continued = lines.iter().filter(|line| line.starts_small()).count();
        prose.count() * 2 > lines.len()
            && carried >= fewest
            && (continued * 4 >= lines.len() || !is_cased)
    };
    let is_rule = |index: Option<usize>| {
        matches!(index.and_then(|index| items.get(index)), Some(Item::Rule(_)))
    };
    let is_table_row = (is_rule(run.start.checked_sub(1)) || is_rule(Some(run.start)))
        && is_rule(Some(run.end))
        && items.iter().filter(|item| matches!(item, Item::Rule(_))).count() > 3
        && left.len() < 15;
    let is_edge =
        right.iter().all(|line| line.bounds.x0 > gutter || near(line.bounds.x0, gutter, 1.0));
    runs_on(&left, 3) && runs_on(&right, 2) && is_edge && !is_table_row
}
