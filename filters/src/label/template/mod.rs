//! Fills in an SVG template with a row of a table.

mod form;
pub(super) mod library;
mod shrink;

use image::GrayImage;
use kurbo::{Rect, Vec2};
use platen_documents::artwork::Artwork;
use platen_documents::svg::{self, Svg, UNITS_PER_INCH};
use platen_protocol::units::Mm;
use resvg::usvg::Node;

use super::bitmap::{self, Size};
use super::codes::{self, Code};
use super::columns::Columns;
use super::fit::{self, Fit, Placement, WHOLE};
use super::halftone::Halftone;
use super::pages;
use super::press::{Growth, Origin, Press};
use super::stock::{Content, Stock};
use super::text::{LEGIBLE, Setter, too_small};
use crate::options::{Options, Orientation, Scaling};
use crate::{Error, Job};
use form::{Form, Frame, Holds};
use shrink::Room;

/// A template that takes the label's shape runs along one that is this many times as long as wide.
const LONG_LABEL: f64 = 1.3;
const TEXT_MARGIN: Mm = Mm(1.0);

pub struct Template {
    form: Form,
    placement: Placement,
    growth: Growth,
    halftone: Halftone,
    /// Those that are drawn in the template itself. Places are in dots, before it is turned.
    own_codes: Vec<Code>,
    frames: Vec<Option<(Rect, Orientation)>>,
    room: Room,
    dots_per_unit: f64,
}

impl Template {
    pub fn is_asked_for(options: &Options) -> bool {
        options.text(library::OPTION).is_some_and(|name| !name.eq_ignore_ascii_case("None"))
    }

    pub fn chosen(columns: &Columns, stock: &Stock, job: &mut Job) -> Result<Self, Error> {
        let options = job.options;
        let name = options.text(library::OPTION).unwrap_or_default();
        let source = library::source(name, options)?;
        svg::check_depth(&source)?;
        let parsing = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
        let xml = roxmltree::Document::parse_with_options(source.trim_start(), parsing).map_err(
            |error| {
                Error::Document(format!(
                    "The template {name} is not a sound SVG: {error}. Save it again."
                ))
            },
        )?;
        let (fit, units) = fitting(xml.root_element(), stock, options)?;
        let form = Form::parse(xml.root_element(), units, columns, name)?;
        if form.texts.is_empty() && form.frames.is_empty() {
            return Err(Error::Document(format!(
                "The template {name} has no {{{{column}}}} to fill in. Add one, and don't convert its text to paths."
            )));
        }
        let empty = Svg::parse(&form.filled(&[], &[]), job)?;
        let placement = fit.place(Artwork::Svg(&empty), WHOLE, stock)?;
        let (size, room) = (placement.size, stock.room().turned_by(placement.turn));
        let dots_per_unit = size.0 / f64::from(empty.tree.size().width());
        let visible =
            size.rect().inflate((room.0 - size.0).min(0.0) / 2.0, (room.1 - size.1).min(0.0) / 2.0);
        let place = |frame: &Frame| {
            let (place, rightward) = shrink::place_of(empty.tree.node_by_id(&frame.id)?)?;
            Some((
                place.scale_from_origin(dots_per_unit).intersect(visible).round(),
                turn_towards(rightward),
            ))
        };
        let frames: Vec<_> = form.frames.iter().map(place).collect();
        let own_codes: Vec<Code> = pages::find_codes(Artwork::Svg(&empty), WHOLE, size)?;
        let own_codes: Vec<Code> =
            own_codes.into_iter().map(|it| it.scaled(size.0, size.1)).collect();
        let coded = form
            .frames
            .iter()
            .zip(&frames)
            .filter(|(frame, _)| matches!(frame.holds, Holds::Code(_)));
        let coded = coded
            .filter_map(|(_, place)| Some(place.as_ref()?.0))
            .chain(own_codes.iter().map(|it| it.place));
        let room = Room {
            label: visible.scale_from_origin(1.0 / dots_per_unit),
            margin: stock.dots(TEXT_MARGIN) / dots_per_unit,
            codes: coded.map(|place| place.scale_from_origin(1.0 / dots_per_unit)).collect(),
        };
        let (growth, halftone) =
            (pages::growth(&placement, fit.scaling), Halftone::from_options(options)?);
        Ok(Self { form, placement, growth, halftone, own_codes, frames, room, dots_per_unit })
    }

    pub fn add(
        &self,
        cells: &[String],
        origin: Origin,
        setter: &mut Setter,
        press: &mut Press,
        job: &mut Job,
    ) -> Result<(), Error> {
        let (mut dots, mut codes) =
            (self.drawing(cells, origin, press, job)?, self.own_codes.clone());
        for (frame, place) in self.form.frames.iter().zip(&self.frames) {
            let (Some((place, turn)), value) = (*place, frame.value(cells)) else { continue };
            let room = Size::from(place).turned_by(turn);
            match frame.holds {
                Holds::Words { is_bold, align } => {
                    let passage = setter.passage(&value, is_bold);
                    let words = setter.fill(&passage, room, align, origin, press, job)?;
                    overprint(&mut dots, bitmap::turned(words, turn), place);
                }
                Holds::Code(_) if value.trim().is_empty() && frame.is_optional() => {}
                Holds::Code(symbology) => {
                    let code =
                        symbology.encode(value.trim()).map_err(|why| origin.refusal(&why))?;
                    let module = codes::dots_in(&code, room);
                    if module < 1.0 {
                        let needed =
                            codes::sound_size(&code, room, self.placement.size.turned_by(turn));
                        return Err(press.too_large(
                            &code,
                            origin,
                            needed.turned_by(turn).turned_by(self.placement.turn),
                        ));
                    }
                    let code = codes::centred(code, module, room.rect()).turned(room, turn);
                    codes.push(code.moved(place.origin().to_vec2()));
                }
            }
        }
        codes[self.own_codes.len()..].iter().for_each(|code| code.draw(&mut dots));
        press.add_checked(
            origin,
            &Content::new(dots, codes).turned(self.placement.turn),
            self.growth,
            job,
        )
    }

    /// All but what goes in the frames.
    fn drawing(
        &self,
        cells: &[String],
        origin: Origin,
        press: &mut Press,
        job: &mut Job,
    ) -> Result<GrayImage, Error> {
        let mut parse = |shrinking: &[String]| {
            let source = self.form.filled(cells, shrinking);
            press.noting(job, |notes| Svg::parse(&source, notes))
        };
        let mut svg = parse(&[])?;
        let shrinking = self.form.texts.iter().map(|id| match svg.tree.node_by_id(id) {
            Some(Node::Text(text)) => self.room.shrinking(text),
            _ => None,
        });
        let shrinking: Vec<_> = shrinking.collect();
        let smallest = shrinking.iter().flatten().map(|it| it.size).reduce(f64::min);
        if smallest.is_some() {
            svg = parse(
                &shrinking
                    .into_iter()
                    .map(|it| it.map(|it| it.transform).unwrap_or_default())
                    .collect::<Vec<_>>(),
            )?;
        }
        match smallest.map(|size| size * self.dots_per_unit) {
            Some(0.0) => press.warn(format!("The text on {origin} runs off the label. Move it in the template, or use larger media."), job),
            Some(size) if size < press.stock.dots(LEGIBLE) => press.warn(too_small(origin), job),
            _ => {}
        }
        let grey = fit::render(Artwork::Svg(&svg), WHOLE, self.placement.size)?;
        Ok(self.halftone.apply(grey, press.stock.dots(Mm(1.0))))
    }
}

/// A template with a size keeps it. One with only a `viewBox` is scaled to the label, and one with
/// neither takes the label's size, which is returned in SVG units.
fn fitting(
    root: roxmltree::Node,
    stock: &Stock,
    options: &Options,
) -> Result<(Fit, Option<Size>), Error> {
    let mut fit =
        Fit { scaling: options.scaling()?, orientation: options.orientation()?, has_pages: true };
    if root.attribute("width").is_none_or(|width| width.ends_with('%')) {
        fit.scaling = Scaling::Fit;
        if !root.has_attribute("viewBox") {
            let is_long = stock.area.1 > LONG_LABEL * stock.area.0;
            let turn = *fit.orientation.get_or_insert(if is_long {
                Orientation::Landscape
            } else {
                Orientation::Portrait
            });
            let size = stock.area.turned_by(turn);
            let units = |dots: f64| Mm(stock.mm(dots)).inches() * UNITS_PER_INCH;
            return Ok((fit, Some(Size(units(size.0), units(size.1)))));
        }
    }
    Ok((fit, None))
}

/// The quarter turn that comes nearest to making rightward point this way.
fn turn_towards(way: Vec2) -> Orientation {
    match (way.x.abs() >= way.y.abs(), way.x + way.y > 0.0) {
        (true, true) => Orientation::Portrait,
        (true, false) => Orientation::ReversePortrait,
        (false, true) => Orientation::ReverseLandscape,
        (false, false) => Orientation::Landscape,
    }
}

/// Words come out white on a black ground.
fn overprint(dots: &mut GrayImage, mut words: GrayImage, place: Rect) {
    let ground = bitmap::crop(dots, Size::of(&words).rect().with_origin(place.origin()));
    words.iter_mut().zip(ground.iter()).for_each(|(dot, ground)| *dot = !(*dot ^ ground));
    bitmap::paste(dots, &words, place.x0, place.y0);
}
