//! Sorts a page's shapes into underlines, rules and figures.

use kurbo::Rect;

use super::paths::{Shape, ShapeKind};
use super::visibility::{Index, WHITE};
use super::{Figure, Word, shading, signs, underlines, words};

/// Rules this close are one: a double line, or the two halves of a cell's border.
const SAME_RULE: f64 = 2.6;
/// The gap that a dashed line may have.
const LONGEST_GAP: f64 = 4.0;
const SHORTEST_RULE: f64 = 7.0;
const SMALLEST_FIGURE: f64 = 6.0;
const SMALLEST_CHART: f64 = 50.0;
/// Shapes are gathered into figures on a grid with this many squares a side.
const GRID: usize = 96;
const MOST_LABELS: usize = 320;
#[derive(Default)]
pub struct Graphics {
    pub rules: Vec<Rect>,
    pub figures: Vec<Figure>,
    pub has_backdrop: bool,
}

pub fn sort_out(
    mut shapes: Vec<Shape>,
    words: &mut Vec<Word>,
    scripts: &[Rect],
    page: Rect,
) -> Graphics {
    signs::read(&mut shapes, words);
    words::sort(words);
    shapes.retain(|shape| shape.lightness < WHITE);
    if shapes.is_empty() {
        return Graphics::default();
    }
    let index = Index::new(words.iter().map(|word| word.bounds()).enumerate());
    let (rules, mut areas): (Vec<Shape>, Vec<Shape>) =
        shapes.into_iter().partition(|shape| shape.kind == ShapeKind::Rule);
    let mut rules = joined(rules.iter().map(|rule| rule.bounds));
    underlines::take(&mut rules, words, &index, scripts);
    rules.retain(|rule| rule.size().max_side() >= SHORTEST_RULE);
    let has_backdrop = shading::remove(&mut areas, words, &index, page);

    let mut figures = gather(&areas, page);
    take_in_grids(&mut figures, &areas, &rules);
    let drawn = Index::new(figures.iter().map(|figure| figure.inset(SAME_RULE)).enumerate());
    rules.retain(|rule| {
        let within = |figure: usize| figures[figure].inset(SAME_RULE).contains_rect(*rule);
        !drawn.at(rule.center()).any(within)
    });
    figures.retain(|figure| figure.size().max_side() >= SMALLEST_FIGURE);
    let figures = figures.into_iter().map(|bounds| {
        let labels = index.all_touching(bounds.inset(-1.0)).take(MOST_LABELS);
        Figure { bounds, labels: labels.map(|word| words[word].bounds()).collect() }
    });
    let figures = figures.collect();
    Graphics { rules, figures, has_backdrop }
}

/// Widens a chart to its grid, since its curves can be read only if both are typed as one picture.
fn take_in_grids(figures: &mut [Rect], areas: &[Shape], rules: &[Rect]) {
    let index = Index::new(rules.iter().copied().enumerate());
    for figure in figures.iter_mut().filter(|figure| figure.size().min_side() > SMALLEST_CHART) {
        if areas
            .iter()
            .any(|shape| shape.kind == ShapeKind::Image && figure.contains_rect(shape.bounds))
        {
            continue;
        }
        let inside = figure.inset(-SAME_RULE);
        let is_mostly_inside =
            |rule: &Rect| 2.0 * rule.intersect(inside).size().max_side() > rule.size().max_side();
        let grid = index.all_touching(inside).map(|rule| rules[rule]).filter(is_mostly_inside);
        *figure = grid.fold(*figure, |all, rule| all.union(rule));
    }
}

/// Makes one rule of those that continue each other.
fn joined(rules: impl Iterator<Item = Rect>) -> Vec<Rect> {
    let flip = |rule: Rect| Rect::new(rule.y0, rule.x0, rule.y1, rule.x1);
    let (level, upright): (Vec<Rect>, Vec<Rect>) =
        rules.partition(|rule| rule.height() == 0.0 || rule.width() > rule.height());
    let upright = joined_level(upright.into_iter().map(flip).collect());
    joined_level(level).into_iter().chain(upright.into_iter().map(flip)).collect()
}

fn joined_level(mut rules: Vec<Rect>) -> Vec<Rect> {
    rules.sort_by(|a, b| a.y0.total_cmp(&b.y0));
    let mut level = f64::NEG_INFINITY;
    for rule in &mut rules {
        if rule.y0 - level > SAME_RULE {
            level = rule.y0;
        }
        (rule.y0, rule.y1) = (level, level);
    }
    rules.sort_by(|a, b| a.y0.total_cmp(&b.y0).then(a.x0.total_cmp(&b.x0)));
    rules.dedup_by(|next, rule| {
        let continues = next.y0 == rule.y0 && next.x0 <= rule.x1 + LONGEST_GAP;
        if continues {
            rule.x1 = rule.x1.max(next.x1);
        }
        continues
    });
    rules
}

/// The bounds of each group of shapes that touch or nearly do.
fn gather(shapes: &[Shape], page: Rect) -> Vec<Rect> {
    if shapes.is_empty() {
        return Vec::new();
    }
    let square = |place: f64, side: f64| ((place / side * GRID as f64) as usize).min(GRID - 1);
    let squares = |bounds: Rect| {
        let (across, down) = (page.width(), page.height());
        let rows = square(bounds.y0, down)..=square(bounds.y1, down);
        (rows, square(bounds.x0, across)..=square(bounds.x1, across))
    };
    let mut is_inked = vec![[false; GRID]; GRID];
    for shape in shapes {
        let (rows, columns) = squares(shape.bounds);
        is_inked[rows].iter_mut().for_each(|row| row[columns.clone()].fill(true));
    }
    let mut groups = vec![[None; GRID]; GRID];
    let mut figures: Vec<Rect> = Vec::new();
    for shape in shapes {
        let (rows, columns) = squares(shape.bounds);
        let start = (*rows.start(), *columns.start());
        if let Some(group) = groups[start.0][start.1] {
            figures[group] = shape.bounds.union(figures[group]);
            continue;
        }
        let mut waiting = vec![start];
        while let Some((row, column)) = waiting.pop() {
            if row < GRID && column < GRID && std::mem::take(&mut is_inked[row][column]) {
                groups[row][column] = Some(figures.len());
                let (up, left) = (row.wrapping_sub(1), column.wrapping_sub(1));
                waiting.extend([(up, column), (row + 1, column), (row, left), (row, column + 1)]);
            }
        }
        figures.push(shape.bounds);
    }
    figures
}
