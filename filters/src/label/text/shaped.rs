//! Shapes rows of text and draws them.

use std::fmt::Write;

use image::GrayImage;
use kurbo::{Point, Rect};
use platen_documents::Request;
use platen_documents::prose::Align;
use platen_documents::svg::{self, Svg};
use resvg::usvg::Node;
use tiny_skia::{Pixmap, Transform};

use super::passage::{pieces, row_height};
use super::typeface::{EM, Run, Typeface, is_right_to_left};
use crate::Error;
use crate::label::bitmap::{self, BLACK, Size, WHITE};
use crate::label::halftone::diffuse;
use crate::prose::Row;

/// In ems.
const ASCENT: f64 = 0.93;
const RULE_THICKNESS: f64 = 0.08;
/// How much of the spare width goes on the left, for each alignment.
const SHARES: [f64; 3] = [0.0, 0.5, 1.0];

struct Line {
    runs: Vec<Run>,
    anchor: Point,
    align: Align,
    size: f64,
}

pub struct Shaped {
    svg: Svg,
    /// How much of any spare width goes on the left.
    pub share: f64,
}

/// How rows are set.
#[derive(Clone, Copy)]
pub struct Setting {
    /// In ems.
    pub measure: f64,
    pub pitch: f64,
    /// For text that has no alignment of its own. Without it, lines begin where their script does.
    pub align: Option<Align>,
}

impl Shaped {
    pub fn new(
        rows: &[Row],
        setting: Setting,
        face: &Typeface,
        request: &mut impl Request,
    ) -> Result<Self, Error> {
        let (mut rules, mut lines) = (String::new(), Vec::new());
        let direction = |row: &Row| {
            let tokens = pieces(row).iter().flat_map(|piece| &piece.tokens);
            is_right_to_left(&tokens.map(|token| token.letter.character).collect::<String>())
        };
        let mut is_mirrored = rows.iter().find_map(direction).unwrap_or(false);
        let (mut top, mut goes_on) = (0.0, false);
        for row in rows {
            // A paragraph keeps its direction, and so does a line that has only digits.
            is_mirrored = direction(row).filter(|_| !goes_on).unwrap_or(is_mirrored);
            goes_on = pieces(row).iter().any(|piece| piece.may_stretch);
            let span = |left: i32, right: i32| match is_mirrored {
                true => (
                    setting.measure * EM - f64::from(right),
                    setting.measure * EM - f64::from(left),
                ),
                false => (left.into(), right.into()),
            };
            let height = row_height(row, setting.pitch) * EM;
            if let Row::Rule { left, right, .. } = *row {
                let ((left, right), y) = (span(left, right), top + height / 2.0);
                let thickness = RULE_THICKNESS * EM;
                let _ = write!(rules, r#"<path d="M{left} {y}H{right}v{thickness}H{left}z"/>"#);
            }
            let size = if let Row::Line { scale, .. } = row { scale * EM } else { EM };
            for piece in pieces(row).iter().filter(|piece| !piece.tokens.is_empty()) {
                let align = match (piece.align, setting.align) {
                    (Align::Left, Some(asked)) if pieces(row).len() == 1 => asked,
                    (Align::Left, _) if is_mirrored => Align::Right,
                    (own, _) => own,
                };
                let (left, right) = span(piece.left, piece.right);
                let (runs, share) = (face.runs(&piece.tokens, is_mirrored), SHARES[align as usize]);
                let anchor = Point::new(left + share * (right - left), top + ASCENT * size);
                lines.push(Line { runs, anchor, align, size });
            }
            top += height;
        }
        let mut svg = parse(&rules, &lines, request)?;
        if lines.iter().any(|line| line.runs.len() > 1) {
            // Runs can be set side by side only once their shaped widths are known.
            for (index, run) in lines.iter_mut().flat_map(|line| &mut line.runs).enumerate() {
                let shaped = svg.tree.node_by_id(&format!("r{index}")).and_then(Node::bounding_box);
                run.width = shaped.map_or(run.width, |bounds| bounds.width().into());
            }
            svg = parse(&rules, &lines, request)?;
        }
        let mut aligns: Vec<Align> = lines.iter().map(|line| line.align).collect();
        aligns.dedup();
        Ok(Self { svg, share: if let [align] = aligns[..] { SHARES[align as usize] } else { 0.5 } })
    }

    /// In ems, from the top of the first line and the left end of the measure.
    pub fn ink(&self) -> Option<Rect> {
        let bounds = self.svg.tree.root().children().iter().filter_map(Node::stroke_bounding_box);
        bounds.map(|it| svg::rect(it).scale_from_origin(1.0 / EM)).reduce(|a, b| a.union(b))
    }

    /// In black and white, with an em of `size` dots and the top left corner at `x` and `y`.
    pub fn render(&self, room: Size, size: f64, x: f64, y: f64) -> GrayImage {
        let mut dots = bitmap::blank(room);
        let Some(mut pixmap) = Pixmap::new(dots.width(), dots.height()) else { return dots };
        let scale = (size / EM) as f32;
        let place = Transform::from_row(scale, 0.0, 0.0, scale, x as f32, y as f32);
        resvg::render(&self.svg.tree, place, &mut pixmap.as_mut());
        let mut has_colour = false;
        for (dot, &[red, green, blue, alpha]) in dots.iter_mut().zip(pixmap.data().as_chunks().0) {
            if alpha >= 128 {
                let grey = (u32::from(red) + 2 * u32::from(green) + u32::from(blue)) * 64
                    / u32::from(alpha);
                *dot = grey.min(u32::from(WHITE) - 1) as u8;
                has_colour |= *dot != BLACK;
            }
        }
        if has_colour {
            outline_and_dither(&mut dots, (size / 40.0) as usize + 1);
        }
        dots
    }
}

fn parse(rules: &str, lines: &[Line], request: &mut impl Request) -> Result<Svg, Error> {
    let mut svg =
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1" xml:space="preserve">"#
            .to_owned();
    let mut ids = 0..;
    for Line { runs, anchor, align, size } in lines {
        let (share, name) = (SHARES[*align as usize], ["start", "middle", "end"][*align as usize]);
        let mut left = anchor.x - share * runs.iter().map(|run| run.width).sum::<f64>();
        for (run, id) in runs.iter().zip(&mut ids) {
            let x = left + share * run.width;
            svg += &run.markup(
                anchor.y,
                *size,
                &format!(r#"id="r{id}" x="{x}" text-anchor="{name}""#),
            );
            left += run.width;
        }
    }
    Svg::parse(&(svg + rules + "</svg>"), request)
}

/// For colour emoji, many of which are too pale to show without an outline.
fn outline_and_dither(grey: &mut GrayImage, thickness: usize) {
    let lightest = bitmap::nearby(grey, grey.width() as usize, thickness, u8::max);
    for (value, lightest) in grey.iter_mut().zip(lightest) {
        if *value != WHITE && lightest == WHITE {
            *value = BLACK;
        }
    }
    diffuse(grey);
}
