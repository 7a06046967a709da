//! Decides what a pen draws for each shape, so that the sheet looks like the screen.

use kurbo::{Point, Rect};
use platen_documents::artwork::Artwork;
use platen_documents::drawing::layers::{self, Layer};
use platen_documents::drawing::{Colour, Drawing, FillRule, Letterer, Origin, Paint, Shape};
use platen_protocol::plotter::job::Pen;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::flatten::Flattener;
use super::font::Font;
use super::frame::Frame;
use super::hatch::{Ruling, SHADES, Tones};
use super::limit::{MOST_POINTS, too_many_lines};
use super::losses::{Cause, Losses, length};
use super::placement::place;
use super::plan::Stroke;
use super::region::{Polygon, Region, Scissors, Side, bounds, envelope};
use super::setup::{Bed, Pens, Style};
use crate::{Error, Job};

/// A filled bar no thicker than this many millimetres is one line, as a PDF's rules often are.
const THICKEST_RULE: f64 = 0.4;
/// Finding a fill takes about as long as looking at this many edges.
const FILL_WORK: usize = 8;

/// A stroke on the machine, within the pen's reach.
pub struct Ink {
    pub pen: Pen,
    /// The index of its outermost layer.
    pub layer: Option<usize>,
    pub stroke: Stroke,
}

/// Layers that aren't picked still hide what is under them, so that plots of each add up to the whole.
pub fn page(
    artwork: Artwork,
    layers: &[Layer],
    bed: &Bed,
    style: &Style,
    job: &mut Job,
) -> Result<Vec<Ink>, Error> {
    let mut font = Font::default();
    let letterer = style.letters_in_strokes.then_some(&mut font as &mut dyn Letterer);
    let (mut drawing, origins) = Drawing::with_origins(artwork, layers, letterer, job)?;
    let window = Bed::window(bed.sheet, bed.margins, bed.reach)?;
    if !style.obeys_clips {
        drawing.shapes.iter_mut().for_each(|shape| shape.clip = None);
    }
    let to_sheet = place(&drawing, matches!(artwork, Artwork::Picture(_)), window, style);
    let frame = Frame {
        page: style.obeys_clips.then(|| to_sheet.transform_rect_bbox(drawing.page)),
        window,
    };
    let has_pictures = drawing.shapes.iter().any(|shape| shape.paint == Paint::Picture);
    let tones = has_pictures.then(|| Tones::render(artwork, drawing.page, to_sheet)).transpose()?;
    let mut flattener = Flattener::new(to_sheet, style.tolerance);
    let tracer = Tracer::new(&drawing, &origins, style, tones, &mut flattener)?;

    let (mut ink, mut losses, mut points) = (Vec::new(), Losses::default(), 0);
    let picks_all = !layers::are_named(job);
    for (number, origin) in origins.iter().enumerate() {
        let layer = origin.layer.map(|index| &layers[index]);
        if !layer.map_or(picks_all, |layer| layer.is_picked) {
            continue;
        }
        // A white shape that isn't a line was never meant as ink, and so can't be lost.
        let shape = &drawing.shapes[number];
        let is_ink = shape.colour.shows()
            || drawing.has_dark_background()
            || (shape.paint == Paint::Stroke && !origin.erases);
        let losses = if is_ink { &mut losses } else { &mut Losses::default() };
        let strokes = tracer.strokes(number, &mut flattener, &frame, losses)?;
        let strokes =
            losses.measure(Cause::Hidden, strokes, |strokes| tracer.unhidden(number, strokes))?;
        for (pen, strokes) in tracer.coloured(number, strokes, is_ink, losses)? {
            let strokes = frame.trim(strokes, &tracer.scissors, losses)?;
            losses.keep(&strokes);
            points += strokes.iter().map(Vec::len).sum::<usize>();
            ink.extend(strokes.into_iter().map(|stroke| Ink {
                pen,
                layer: layer.map(|layer| layer.outermost),
                stroke,
            }));
        }
        if points > MOST_POINTS {
            return Err(too_many_lines());
        }
    }
    losses.report(window.size(), job)?;
    Ok(ink)
}

struct Tracer<'a> {
    drawing: &'a Drawing,
    style: &'a Style,
    tones: Option<Tones>,
    scissors: Scissors,
    /// What each shape covers, unless it is a stroke.
    areas: Vec<Option<Region>>,
    /// The fills' numbers, by their boxes.
    fills: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
}

impl<'a> Tracer<'a> {
    fn new(
        drawing: &'a Drawing,
        origins: &[Origin],
        style: &'a Style,
        tones: Option<Tones>,
        flattener: &mut Flattener,
    ) -> Result<Self, Error> {
        let (mut areas, mut fills) = (Vec::new(), Vec::new());
        for (number, shape) in drawing.shapes.iter().enumerate() {
            let rule = match shape.paint {
                Paint::Stroke => None,
                // On a dark page, white is the ink.
                _ if origins[number].erases && drawing.has_dark_background() => None,
                Paint::Fill(rule) => Some(rule),
                Paint::Picture => Some(FillRule::NonZero),
            };
            let polygon =
                rule.map(|rule| flattener.polygon(&shape.path, rule, shape.clip.as_ref()));
            // A line has a fill unless its author says otherwise, and it covers nothing.
            let polygon = polygon.transpose()?.filter(|polygon| polygon.rings.iter().any(has_area));
            if let (Some(polygon), Paint::Fill(_)) = (&polygon, shape.paint) {
                fills.push(GeomWithData::new(envelope(polygon.bounds).into(), number));
            }
            areas.push(polygon.map(Region::of));
        }
        let (scissors, fills) = (Scissors::default(), RTree::bulk_load(fills));
        Ok(Self { drawing, style, tones, scissors, areas, fills })
    }

    /// A shape's strokes, as if it were alone on the page.
    fn strokes(
        &self,
        number: usize,
        flattener: &mut Flattener,
        frame: &Frame,
        losses: &mut Losses,
    ) -> Result<Vec<Stroke>, Error> {
        let shape = &self.drawing.shapes[number];
        let clip = flattener.region(shape.clip.as_ref())?;
        let clipped = |strokes, losses: &mut Losses| match &clip {
            Some(clip) => losses.measure(Cause::Clipped, strokes, |strokes| {
                self.scissors.cut(strokes, clip, Side::Outside)
            }),
            None => Ok(strokes),
        };
        let area = match (shape.paint, &self.areas[number]) {
            (Paint::Stroke, _) => return clipped(flattener.strokes(&shape.path)?, losses),
            (_, None) => return Ok(Vec::new()),
            (_, Some(area)) => area,
        };
        let polygon = &area.polygons[0];
        if let (Paint::Picture, Some(tones)) = (shape.paint, &self.tones) {
            // A bitmap is hatched only where it can be drawn, so its border stands for what is lost.
            frame.trim(clipped(polygon.rings.clone(), losses)?, &self.scissors, losses)?;
            return self.shading(area, tones, frame.visible());
        }
        let mut strokes = Vec::new();
        if !shape.has_border {
            strokes = clipped(outline(polygon), losses)?;
        }
        if let Some(clip) = clip.as_ref().filter(|_| !shape.has_border) {
            // Where the clip cuts the fill, the fill's edge is the clip's.
            let mut edges = Vec::new();
            self.scissors
                .edges_near(clip, polygon.bounds, &mut |edge| edges.push(vec![edge.p0, edge.p1]));
            strokes.extend(self.scissors.cut(edges, area, Side::Outside)?);
        }
        if self.style.hatches_fills && shape.colour.shows() {
            let ruling = Ruling::for_darkness(darkness(shape, self.style.pens == Pens::PerColour));
            strokes.extend(self.hatching(area, ruling, frame.visible())?);
        }
        Ok(strokes)
    }

    fn hatching(&self, area: &Region, ruling: Ruling, visible: Rect) -> Result<Vec<Stroke>, Error> {
        let ruled = area.polygons[0].bounds.intersect(visible);
        if ruled.is_zero_area() {
            return Ok(Vec::new());
        }
        let lines = ruling.lines(ruled, self.style.hatch_spacing);
        let lines = self.scissors.cut(lines, &Region::rectangle(ruled), Side::Outside)?;
        self.scissors.cut(lines, area, Side::Outside)
    }

    fn shading(&self, area: &Region, tones: &Tones, visible: Rect) -> Result<Vec<Stroke>, Error> {
        let mut strokes = Vec::new();
        for (ruling, darkness) in SHADES {
            let lines = self.hatching(area, ruling, visible)?;
            self.scissors.spend(lines.iter().map(Tones::samples).sum())?;
            strokes.extend(lines.iter().flat_map(|line| tones.darker_parts(line, darkness)));
        }
        Ok(strokes)
    }

    /// The fills whose boxes meet `rect`, each with its number.
    fn fills_near(&self, rect: Rect) -> impl Iterator<Item = (usize, Colour, &Region)> {
        let fill = |n: usize| Some((n, self.drawing.shapes[n].colour, self.areas[n].as_ref()?));
        let near = self.fills.locate_in_envelope_intersecting(envelope(rect));
        near.filter_map(move |near| fill(near.data))
    }

    fn unhidden(&self, number: usize, mut strokes: Vec<Stroke>) -> Result<Vec<Stroke>, Error> {
        for (other, colour, area) in self.fills_near(bounds(&strokes)) {
            if strokes.is_empty() || !self.style.removes_hidden_lines {
                break;
            }
            self.scissors.spend(FILL_WORK)?;
            if other > number && colour.opacity == 1.0 {
                strokes = self.scissors.cut(strokes, area, Side::Inside)?;
            }
        }
        Ok(strokes)
    }

    /// White on a darker fill is drawn with that fill's pen. Elsewhere it needs a pen of its own.
    fn coloured(
        &self,
        number: usize,
        mut strokes: Vec<Stroke>,
        is_ink: bool,
        losses: &mut Losses,
    ) -> Result<Vec<(Pen, Vec<Stroke>)>, Error> {
        let own = self.drawing.shapes[number].colour;
        if strokes.is_empty() || own.shows() || self.drawing.has_dark_background() {
            return Ok(vec![(Pen(own.rgb), strokes)]);
        }
        let mut backed = Vec::new();
        let mut fills: Vec<_> = self.fills_near(bounds(&strokes)).collect();
        self.scissors.spend(FILL_WORK * fills.len())?;
        fills.sort_unstable_by_key(|(other, ..)| *other);
        for (other, colour, area) in fills.into_iter().rev() {
            if other < number && colour.shows() {
                backed.push((
                    Pen(colour.rgb),
                    self.scissors.cut(strokes.clone(), area, Side::Outside)?,
                ));
                strokes = self.scissors.cut(strokes, area, Side::Inside)?;
            }
        }
        if is_ink && self.style.pens != Pens::One {
            backed.push((Pen(own.rgb), strokes));
        } else {
            losses.lose(Cause::White, length(&strokes));
        }
        Ok(backed)
    }
}

fn has_area(ring: &Stroke) -> bool {
    let is_bent = |pair: &[Point]| (pair[0] - ring[0]).cross(pair[1] - ring[0]).abs() > 1e-4;
    ring.windows(2).any(is_bent)
}

fn outline(polygon: &Polygon) -> Vec<Stroke> {
    let rings = polygon.rings.iter().filter(|ring| has_area(ring));
    rings.map(|ring| middle_of_rule(ring).unwrap_or_else(|| ring.clone())).collect()
}

fn middle_of_rule(ring: &Stroke) -> Option<Stroke> {
    let [a, b, c, d, _] = ring[..] else { return None };
    let is_thin =
        |ends: &[(Point, Point); 2]| ends.iter().all(|(p, q)| p.distance(*q) <= THICKEST_RULE);
    let ends = [[(a, b), (c, d)], [(b, c), (d, a)]].into_iter().find(is_thin)?;
    Some(ends.map(|(p, q)| p.midpoint(q)).to_vec())
}

/// From 0 to 1. With a pen of its own, a colour is as dark as it is opaque.
fn darkness(shape: &Shape, has_own_pen: bool) -> f32 {
    let Colour { rgb, opacity } = shape.colour;
    let [red, green, blue] = rgb.map(|channel| f32::from(channel) / 255.0);
    opacity * if has_own_pen { 1.0 } else { 1.0 - (0.21 * red + 0.72 * green + 0.07 * blue) }
}
