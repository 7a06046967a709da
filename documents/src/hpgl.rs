//! The common commands of HPGL, as an SVG with a layer for each pen.

use std::fmt::Write;

use kurbo::{Arc, BezPath, Point, Rect, Shape, Size, Vec2};

use crate::glimpse::glimpse;
use crate::{Document, Error, Kind, Request, foreign, text};

const UNITS_PER_MM: f64 = 40.0;
const MOST_MIB: u64 = 32;
/// Of an arc's curves, in HPGL's units.
const ACCURACY: f64 = 0.05;
/// HPGL's own range.
const FURTHEST: f64 = (1 << 23) as f64;
/// The pens of HPGL/2's palette, from 1.
const COLOURS: [&str; 7] = ["black", "red", "green", "gold", "blue", "magenta", "cyan"];
const MOST_PENS: usize = 64;

/// Whether it is HPGL, and not asked for as plain text.
pub fn is_hpgl(document: &Document, request: &impl Request) -> bool {
    let is_plain =
        request.option("TextFormat").is_some_and(|format| format.eq_ignore_ascii_case("Plain"));
    !is_plain && document.kind() == Kind::Text && foreign::is_hpgl(&glimpse(document.head()))
}

/// HPGL's origin is the bottom left corner of a `page` of this many millimetres, if the drawing
/// fits there. Otherwise the page is the drawing's own size.
pub fn to_svg(
    document: &mut Document,
    page: Size,
    request: &mut impl Request,
) -> Result<String, Error> {
    document.check_size("HPGL", MOST_MIB, "Print it in parts")?;
    let source = text::decode(document, request)?.to_ascii_uppercase();
    let mut plotter = Plotter { pen: 1, ..Plotter::default() };
    for (name, arguments) in commands(&source) {
        plotter.obey(name, arguments)?;
    }
    if !plotter.unknown.is_empty() {
        request.warn(format!(
            "These HPGL commands are passed over: {}. Platen draws IN, SP, PU, PD, PA, PR, CI, AA and AR; export the drawing as SVG to get all of it.",
            plotter.unknown.join(", ")
        ));
    }
    Ok(svg(plotter.paths, page * UNITS_PER_MM))
}

/// Each two-letter name with its arguments. Semicolons between commands are optional.
fn commands(mut rest: &str) -> impl Iterator<Item = (&str, &str)> {
    std::iter::from_fn(move || {
        // A device control is an escape, a period and a letter.
        while let Some(after) = rest
            .trim_start_matches(|c: char| !c.is_ascii_uppercase() && c != '\x1b')
            .strip_prefix('\x1b')
        {
            rest = after.get(2..).unwrap_or_default();
        }
        let (name, after) =
            rest.trim_start_matches(|c: char| !c.is_ascii_uppercase()).split_at_checked(2)?;
        let end = match name {
            "LB" => after.find('\x03'),
            "PE" | "CO" | "BP" | "DT" | "SM" => after.find(';'),
            _ => after.find(|c: char| c.is_ascii_uppercase() || c == ';' || c == '\x1b'),
        };
        let arguments;
        (arguments, rest) = after.split_at(end.unwrap_or(after.len()));
        Some((name, arguments))
    })
}

#[derive(Default)]
struct Plotter<'a> {
    at: Point,
    is_down: bool,
    is_relative: bool,
    pen: usize,
    paths: Vec<(usize, BezPath)>,
    unknown: Vec<&'a str>,
}

impl<'a> Plotter<'a> {
    fn obey(&mut self, name: &'a str, arguments: &str) -> Result<(), Error> {
        if !["IN", "DF", "SP", "PU", "PD", "PA", "PR", "CI", "AA", "AR"].contains(&name) {
            self.unknown
                .extend((!self.unknown.contains(&name) && self.unknown.len() < 20).then_some(name));
            return Ok(());
        }
        let damaged = || {
            Error::Document(format!(
                "The HPGL is damaged: a {name} command has the wrong numbers. Export it again."
            ))
        };
        let words = arguments
            .split(|c: char| c == ',' || c.is_whitespace())
            .filter(|word| !word.is_empty());
        let numbers: Option<Vec<f64>> = words
            .map(|word| word.parse().ok().filter(|number: &f64| number.abs() <= FURTHEST))
            .collect();
        match (name, &numbers.ok_or_else(damaged)?[..]) {
            ("IN", _) => (self.at, self.is_down, self.is_relative) = Default::default(),
            ("DF", _) => self.is_relative = false,
            // This puts the pen away, at the end.
            ("SP", [] | [0.0]) => self.is_down = false,
            ("SP", &[pen]) => self.pen = (pen as usize).clamp(1, MOST_PENS),
            ("PU" | "PD" | "PA" | "PR", places) if places.len() % 2 == 0 => {
                match name {
                    "PU" | "PD" => self.is_down = name == "PD",
                    _ => self.is_relative = name == "PR",
                }
                if name == "PD" && places.is_empty() {
                    self.go_to(self.at);
                }
                for &[x, y] in places.as_chunks().0 {
                    self.go_to(if self.is_relative {
                        self.at + Vec2::new(x, y)
                    } else {
                        Point::new(x, y)
                    });
                }
            }
            ("CI", &[radius, ..]) => {
                let (centre, was_down) = (self.at, self.is_down);
                (self.at, self.is_down) = (centre + Vec2::new(radius, 0.0), true);
                self.arc(centre, 360.0);
                (self.at, self.is_down) = (centre, was_down);
            }
            ("AA", &[x, y, degrees, ..]) => self.arc(Point::new(x, y), degrees),
            ("AR", &[x, y, degrees, ..]) => self.arc(self.at + Vec2::new(x, y), degrees),
            _ => return Err(damaged()),
        }
        Ok(())
    }

    fn go_to(&mut self, to: Point) {
        if self.is_down {
            self.path().line_to(to);
        }
        self.at = to;
    }

    fn arc(&mut self, centre: Point, degrees: f64) {
        let (spoke, sweep) = (self.at - centre, degrees.clamp(-360.0, 360.0).to_radians());
        if self.is_down {
            let arc = Arc::new(centre, Vec2::splat(spoke.hypot()), spoke.atan2(), sweep, 0.0);
            self.path().extend(arc.append_iter(ACCURACY));
        }
        self.at = centre + Vec2::from_angle(spoke.atan2() + sweep) * spoke.hypot();
    }

    /// The pen's path, which ends where the pen is.
    fn path(&mut self) -> &mut BezPath {
        let index =
            self.paths.iter().position(|(pen, _)| *pen == self.pen).unwrap_or(self.paths.len());
        self.paths.extend((index == self.paths.len()).then(|| (self.pen, BezPath::new())));
        let path = &mut self.paths[index].1;
        if path
            .elements()
            .last()
            .and_then(|last| last.end_point())
            .is_none_or(|end| end.distance(self.at) > ACCURACY)
        {
            path.move_to(self.at);
        }
        path
    }
}

fn svg(paths: Vec<(usize, BezPath)>, page: Size) -> String {
    let page = page.to_rect();
    let ink = paths.iter().map(|(_, path)| path.bounding_box()).reduce(|a, b| a.union(b));
    let Rect { x0, y0, x1, y1 } =
        ink.filter(|ink| !page.contains_rect(*ink)).map_or(page, |ink| ink.inflate(1.0, 1.0));
    let (width, height) = (x1 - x0, y1 - y0);
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' xmlns:i='http://www.inkscape.org/namespaces/inkscape' width='{}mm' height='{}mm' viewBox='{x0} {} {width} {height}' fill='none'>",
        width / UNITS_PER_MM,
        height / UNITS_PER_MM,
        -y1
    );
    for (pen, path) in paths {
        let colour = COLOURS[(pen - 1) % COLOURS.len()];
        // Writing to a string can't fail.
        let _ = write!(
            svg,
            "<g i:groupmode='layer' i:label='{pen}'><path transform='scale(1 -1)' stroke='{colour}' d='{}'/></g>",
            path.to_svg()
        );
    }
    svg + "</svg>"
}
