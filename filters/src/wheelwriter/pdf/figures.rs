//! Types a page's pictures and drawings, as far as the job has time for them.

use image::{GrayImage, Luma, imageops};
use kurbo::{Rect, Size};
use platen_documents::pdf::Page;
use platen_documents::pdf::text::{Figure, PageText};
use platen_protocol::units::{CarriageSteps, PlatenSteps};
use platen_protocol::wheelwriter::timing::modelled_ms;

use super::choices::Typing;
use super::pagination::{Ink, Piece};
use crate::wheelwriter::{Area, Setup, Sheet};
use crate::{Error, Job};

/// What a page's figures may take unless the job asks for them all.
const AUTO_MINUTES: f64 = 10.0;
const MS_PER_MINUTE: f64 = 60_000.0;
const PIXELS_PER_POINT: f64 = 100.0 / 72.0;
const LONGEST_RENDERED_SIDE: f64 = 2000.0;

pub struct Figures<'p, 'a> {
    page: &'p Page<'a>,
    text: &'p PageText,
    setup: &'p Setup,
    typing: Typing,
    /// The whole page, drawn once however many figures it has.
    rendered: Option<GrayImage>,
    /// Modelled milliseconds, for one copy.
    spent_on_page: f64,
}

impl<'p, 'a> Figures<'p, 'a> {
    pub fn new(page: &'p Page<'a>, text: &'p PageText, setup: &'p Setup, typing: Typing) -> Self {
        Self { page, text, setup, typing, rendered: None, spent_on_page: 0.0 }
    }

    pub fn draw(
        &mut self,
        sheet: &mut Sheet,
        pieces: &[Piece],
        job: &mut Job,
    ) -> Result<(), Error> {
        if self.typing == Typing::Never {
            return Ok(());
        }
        for piece in pieces {
            let Ink::Figure(figure) = piece.ink else { continue };
            let area = area_of(piece);
            if area.width().0 < 3 || area.height().0 < 2 {
                continue;
            }
            let mut picture = self.picture(figure)?;
            clear_under_lines(&mut picture, area, pieces);
            if self.typing == Typing::Always || self.has_time_for(&picture, area, job)? {
                sheet.picture(area, &picture);
            } else {
                job.warn("A figure that would take long to type is left as an empty space. Use PdfFigures=Always to type it, and PictureStyle=Letters to do that faster.");
            }
        }
        Ok(())
    }

    fn has_time_for(&mut self, picture: &GrayImage, area: Area, job: &Job) -> Result<bool, Error> {
        let Setup { font, planner, picture_style, picture_time, .. } = self.setup;
        let strikes = picture_style.strikes(font, area, picture).unwrap_or_default();
        let on_page = self.spent_on_page + modelled_ms(planner.plan(strikes, None));
        let limit: f64 = job.options.number("PictureMinutes", 1.0..=1440.0)?.unwrap_or_default();
        // Figures planned together take a little more or less than apart, hence the margin.
        let in_job = picture_time.get() + 1.2 * on_page * job.copies() as f64;
        let has_time = on_page <= AUTO_MINUTES * MS_PER_MINUTE && in_job <= limit * MS_PER_MINUTE;
        if has_time {
            self.spent_on_page = on_page;
        }
        Ok(has_time)
    }

    /// The figure without its words, which are typed.
    fn picture(&mut self, figure: &Figure) -> Result<GrayImage, Error> {
        let page = self.text.bounds;
        let scale = PIXELS_PER_POINT.min(LONGEST_RENDERED_SIDE / page.size().max_side());
        let rendered = match &mut self.rendered {
            Some(rendered) => rendered,
            None => {
                let Size { width, height } = (page.size() * scale).expand();
                self.rendered.insert(self.text.render(
                    self.page,
                    page,
                    (width as u32, height as u32),
                )?)
            }
        };
        for label in &figure.labels {
            clear(rendered, label.scale_from_origin(scale));
        }
        let part = figure.bounds.inset(0.5).scale_from_origin(scale).expand();
        let (left, top) = (
            (part.x0 as u32).min(rendered.width() - 1),
            (part.y0 as u32).min(rendered.height() - 1),
        );
        Ok(imageops::crop_imm(rendered, left, top, part.width() as u32, part.height() as u32)
            .to_image())
    }
}

fn area_of(piece: &Piece) -> Area {
    Area { left: piece.span.start, right: piece.span.end, top: piece.top, bottom: piece.bottom }
}

/// Keeps the picture's strikes off the words that have come to lie on it.
fn clear_under_lines(picture: &mut GrayImage, area: Area, pieces: &[Piece]) {
    const MARGIN: f64 = 5.0;
    let across = f64::from(picture.width()) / f64::from(area.width().0);
    let down = f64::from(picture.height()) / f64::from(area.height().0);
    let x =
        |steps: CarriageSteps, margin: f64| (f64::from((steps - area.left).0) + margin) * across;
    let y = |steps: PlatenSteps, margin: f64| (f64::from((steps - area.top).0) + margin) * down;
    for line in pieces.iter().filter(|piece| matches!(piece.ink, Ink::Line { .. })).map(area_of) {
        if line.left < area.right
            && area.left < line.right
            && line.top < area.bottom
            && area.top < line.bottom
        {
            clear(
                picture,
                Rect::new(
                    x(line.left, -MARGIN),
                    y(line.top, -MARGIN),
                    x(line.right, MARGIN),
                    y(line.bottom, MARGIN),
                ),
            );
        }
    }
}

fn clear(picture: &mut GrayImage, part: Rect) {
    let part = part.expand();
    for y in part.y0 as u32..(part.y1 as u32).min(picture.height()) {
        for x in part.x0 as u32..(part.x1 as u32).min(picture.width()) {
            picture.put_pixel(x, y, Luma([u8::MAX]));
        }
    }
}
