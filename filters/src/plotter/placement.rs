//! Where a page goes on the sheet.
//!
//! Unless it is centred, that depends on the page and never on what is drawn on it, so layers that
//! are plotted as separate jobs line up.

use kurbo::{Affine, Rect};
use platen_documents::drawing::Drawing;

use super::setup::{Style, covers_more_turned};
use crate::options::{Orientation, Scaling};

/// From the page to the machine. A bitmap's size is rarely meant, so it shrinks to fit by default.
pub fn place(drawing: &Drawing, is_bitmap: bool, window: Rect, style: &Style) -> Affine {
    let scaling = match style.scaling {
        Scaling::Auto if is_bitmap => Scaling::AutoFit,
        other => other,
    };
    let orientation = style.orientation.unwrap_or_else(|| {
        let turns = match scaling {
            Scaling::Auto | Scaling::None => covers_more_turned(drawing.page, window),
            _ => {
                let sideways =
                    turn(drawing.page, Orientation::Landscape).transform_rect_bbox(drawing.page);
                scale(sideways, window, scaling) != scale(drawing.page, window, scaling)
                    && fit(sideways, window) > 1.01 * fit(drawing.page, window)
            }
        };
        if turns { Orientation::Landscape } else { Orientation::Portrait }
    });
    let turned = turn(drawing.page, orientation);
    let sized = turned.then_scale(scale(turned.transform_rect_bbox(drawing.page), window, scaling));
    let middle = match scaling {
        _ if style.is_centred => Some(drawing.extent().unwrap_or(drawing.page).center()),
        Scaling::Fit | Scaling::Fill => Some(drawing.page.center()),
        _ => None,
    };
    sized
        .then_translate(middle.map_or(window.origin().to_vec2(), |at| window.center() - sized * at))
}

/// Turns a page whose corner is at the origin, and brings a corner back there.
pub fn turn(page: Rect, orientation: Orientation) -> Affine {
    let (width, height) = (page.width(), page.height());
    Affine::new(match orientation {
        Orientation::Portrait => [1.0, 0.0, 0.0, 1.0, 0.0, 0.0],
        Orientation::Landscape => [0.0, -1.0, 1.0, 0.0, 0.0, width],
        Orientation::ReverseLandscape => [0.0, 1.0, -1.0, 0.0, height, 0.0],
        Orientation::ReversePortrait => [-1.0, 0.0, 0.0, -1.0, width, height],
    })
}

fn fit(page: Rect, window: Rect) -> f64 {
    (window.width() / page.width()).min(window.height() / page.height())
}

fn scale(page: Rect, window: Rect, scaling: Scaling) -> f64 {
    match scaling {
        Scaling::Auto | Scaling::None => 1.0,
        Scaling::AutoFit => fit(page, window).min(1.0),
        Scaling::Fit => fit(page, window),
        Scaling::Fill => 1.0 / fit(window, page),
    }
}
