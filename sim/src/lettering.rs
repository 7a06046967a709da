//! Draws letters on simulated paper.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, PxScale, ScaleFont, point};
use image::GrayImage;

static FONT: LazyLock<FontRef<'static>> = LazyLock::new(|| {
    FontRef::try_from_slice(dejavu::sans_mono::regular()).expect("the built-in font is valid")
});

/// Inks `letter` into a cell `width` pixels wide that begins at `left`. `ink` is from 0 to 1, and
/// builds up where letters overlap.
pub fn draw_letter(
    paper: &mut GrayImage,
    letter: char,
    left: f32,
    baseline: f32,
    width: f32,
    ink: f32,
) {
    draw_letter_squeezed(paper, letter, (left, baseline), width, width, ink);
}

/// The same, with the letter as tall as it would be in a cell `natural_width` wide.
pub fn draw_letter_squeezed(
    paper: &mut GrayImage,
    letter: char,
    (left, baseline): (f32, f32),
    width: f32,
    natural_width: f32,
    ink: f32,
) {
    let id = FONT.glyph_id(letter);
    let advance = FONT.as_scaled(1.0).h_advance(FONT.glyph_id('m'));
    let scale = PxScale { x: width / advance, y: natural_width / advance };
    let Some(outline) =
        FONT.outline_glyph(id.with_scale_and_position(scale, point(left, baseline)))
    else {
        return;
    };
    let corner = outline.px_bounds().min;
    outline.draw(|x, y, coverage| {
        let (x, y) = (x.checked_add_signed(corner.x as i32), y.checked_add_signed(corner.y as i32));
        if let Some(pixel) = x.zip(y).and_then(|(x, y)| paper.get_pixel_mut_checked(x, y)) {
            pixel.0[0] = (f32::from(pixel.0[0]) * (1.0 - ink * coverage.min(1.0))) as u8;
        }
    });
}
