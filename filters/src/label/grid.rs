//! Divides a sheet into the cells of a grid of labels, given the boxes around its marks.

use kurbo::Rect;

/// All lengths here are in millimetres. The smallest labels sold on sheets are half an inch apart.
const LEAST_PITCH: f64 = 12.0;
const LEAST_GUTTER: f64 = 2.0;
const MOST_MARGIN: u32 = 30;
/// The gutters are this much wider than any gap within a label.
const GUTTER_RATIO: f64 = 1.3;
/// How far a label may be from its place in the grid, as a share of the pitch.
const MOST_STRAY: f64 = 0.12;
/// The least ratio of two labels' sizes: in a plain grid, and where one label's parts might be meant.
const ROUGHLY_ALIKE: f64 = 0.3;
const ALIKE: f64 = 0.75;

/// From where to where, along one axis.
pub type Span = (f64, f64);

/// The spans in order, with those that are less than `gap` apart made one.
pub fn merged(spans: impl Iterator<Item = Span>, gap: f64) -> Vec<Span> {
    let mut spans: Vec<Span> = spans.collect();
    spans.sort_by(|a, b| a.0.total_cmp(&b.0));
    spans.dedup_by(|next, last| {
        (next.0 - last.1 < gap).then(|| last.1 = last.1.max(next.1)).is_some()
    });
    spans
}

fn spans(marks: &[Rect], gap: f64) -> [Vec<Span>; 2] {
    [
        merged(marks.iter().map(|it| (it.x0, it.x1)), gap),
        merged(marks.iter().map(|it| (it.y0, it.y1)), gap),
    ]
}

/// In reading order.
fn cells(page: Rect, cuts_across: &[f64], cuts_down: &[f64]) -> Vec<Rect> {
    let xs = [&[page.x0][..], cuts_across, &[page.x1]].concat();
    let ys = [&[page.y0][..], cuts_down, &[page.y1]].concat();
    let row =
        |y: &[f64]| xs.windows(2).map(|x| Rect::new(x[0], y[0], x[1], y[1])).collect::<Vec<_>>();
    ys.windows(2).flat_map(row).collect()
}

/// The grid that the user stated. Its margins aren't known, so those are taken that cut least.
pub fn stated(marks: &[Rect], page: Rect, per_mm: f64, columns: u32, rows: u32) -> Vec<Rect> {
    let cuts = |marks: Vec<Span>, length: f64, count: u32| {
        let inked = merged(marks.iter().copied(), f64::INFINITY);
        let margins = (0..=2 * MOST_MARGIN).map(|halves| f64::from(halves) / 2.0 * per_mm);
        let extents =
            margins.filter(|it| *it < length / 4.0).map(|it| (it, length - it)).chain(inked);
        let grids = extents.map(|(start, end)| -> Vec<f64> {
            (1..count)
                .map(|it| (start + (end - start) * f64::from(it) / f64::from(count)).round())
                .collect()
        });
        // The space between two words is no place to cut either.
        let is_near = |mark: &Span, cut: f64| mark.0 - per_mm < cut && cut < mark.1 + per_mm;
        let harm = |cuts: &Vec<f64>| {
            let cut =
                marks.iter().filter(|mark| cuts.iter().any(|&cut| mark.0 < cut && cut < mark.1));
            let near = marks.iter().filter(|mark| cuts.iter().any(|&cut| is_near(mark, cut)));
            (cut.count(), near.count())
        };
        grids.min_by_key(harm).unwrap_or_default()
    };
    let across = cuts(marks.iter().map(|it| (it.x0, it.x1)).collect(), page.width(), columns);
    cells(
        page,
        &across,
        &cuts(marks.iter().map(|it| (it.y0, it.y1)).collect(), page.height(), rows),
    )
}

/// The grid that the marks show, if they lie in groups of like size at even steps.
pub fn found(marks: &[Rect], page: Rect, per_mm: f64) -> Option<Vec<Rect>> {
    let [columns, rows] = spans(marks, LEAST_GUTTER * per_mm).map(|spans| stripes(&spans, per_mm));
    let cuts = |stripes: &[Span]| -> Vec<f64> {
        stripes.windows(2).map(|pair| pair[0].1.midpoint(pair[1].0).round()).collect()
    };
    let cells = cells(page, &cuts(&columns), &cuts(&rows));
    let ink_in = |cell: &Rect| {
        marks.iter().copied().filter(|mark| cell.contains(mark.center())).reduce(|a, b| a.union(b))
    };
    let labels: Vec<Rect> = cells.iter().filter_map(ink_in).collect();
    let spans_the_page = columns.len() > 1
        && (columns[1].0 - columns[0].0) * columns.len() as f64 >= 0.6 * page.width();
    let is_plain =
        (spans_the_page && labels.len() >= 3) || (columns.len() == 1 && labels.len() >= 4);
    let least = if is_plain { ROUGHLY_ALIKE } else { ALIKE };
    let is_a_grid = labels.len() > 1
        && likeness(labels.iter().map(Rect::width)) >= least
        && likeness(labels.iter().map(Rect::height)) >= least;
    is_a_grid.then_some(cells)
}

/// The widest grouping of `spans` that repeats exactly, or else the finest that is evenly spaced.
fn stripes(spans: &[Span], per_mm: f64) -> Vec<Span> {
    let mut gaps: Vec<f64> =
        spans.windows(2).map(|pair| pair[1].0 - pair[0].1).chain([0.0]).collect();
    gaps.sort_by(|a, b| b.total_cmp(a));
    let gutters =
        gaps.windows(2).filter(|pair| pair[0] > GUTTER_RATIO * pair[1]).map(|pair| pair[0]);
    let groupings = gutters.map(|gutter| merged(spans.iter().copied(), gutter));
    let even: Vec<Vec<Span>> = groupings.filter(|it| is_evenly_spaced(it, per_mm)).collect();
    let lengths_alike = |stripes: &[Span]| likeness(stripes.iter().map(|it| it.1 - it.0));
    let exact = even.iter().find(|it| lengths_alike(it) > 0.97);
    let chosen = exact.or(even.iter().rfind(|it| lengths_alike(it) >= ROUGHLY_ALIKE));
    chosen.cloned().unwrap_or_else(|| merged(spans.iter().copied(), f64::INFINITY))
}

/// By their starts, their middles or their ends. Labels that were used before leave places empty.
fn is_evenly_spaced(stripes: &[Span], per_mm: f64) -> bool {
    [0.0, 0.5, 1.0].into_iter().any(|share| {
        let place = |span: Span| span.0 + share * (span.1 - span.0);
        let steps = stripes.windows(2).map(|pair| place(pair[1]) - place(pair[0]));
        let pitch = steps.clone().fold(f64::INFINITY, f64::min);
        pitch >= LEAST_PITCH * per_mm
            && steps.clone().all(|step| (step / pitch - (step / pitch).round()).abs() <= MOST_STRAY)
            && stripes.iter().all(|span| span.1 - span.0 <= pitch)
    })
}

/// The least over the most.
fn likeness(lengths: impl Iterator<Item = f64> + Clone) -> f64 {
    lengths.clone().fold(f64::INFINITY, f64::min) / lengths.fold(0.0, f64::max)
}
