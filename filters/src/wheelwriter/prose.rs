//! Prose, typed as a typist would: capitals and bold for headings, underlines for italics.

use std::path::{Path, PathBuf};

use platen_documents::prose::{self, Align, Picture, Style};
use platen_documents::text::Letter;
use platen_documents::{Document, Kind};
use platen_protocol::units::{CarriageSteps, PlatenSteps};

use super::flow::Flow;
use super::{Setup, line, picture};
use crate::prose::{Face, Layout, Look, Row};
use crate::wrap::Token;
use crate::{Error, Job};

pub fn set(document: &mut Document, job: &mut Job) -> Result<(), Error> {
    let setup = Setup::new(job)?;
    let folder = Path::new(document.name()).parent().filter(|_| job.options.may_name_files());
    let mut face = Typeface { setup: &setup, folder: folder.map(Path::to_owned) };
    let (mut flow, mut layout) = (Flow::new(&setup, job)?, Layout::new(setup.body.width().0));
    prose::read(document, job, |block, job| {
        layout
            .set(&block, &mut face)
            .into_iter()
            .try_for_each(|row| place(row, &face, &mut flow, job))
    })?;
    layout.report(job);
    flow.finish(job)?;
    setup.finish(job)
}

fn place(row: Row, face: &Typeface, flow: &mut Flow, job: &mut Job) -> Result<(), Error> {
    let setup = flow.setup;
    match row {
        Row::Line { pieces, .. } => {
            flow.keep_together(PlatenSteps::ZERO, job)?;
            flow.line(&pieces, setup.leading, job)?;
        }
        Row::Gap => flow.gap(),
        Row::Keep { lines } => flow.keep_together(setup.leading * lines, job)?,
        Row::Rule { left, right, is_thin } => {
            let (height, depth) =
                if is_thin { (setup.line.0 / 2, 3) } else { (setup.line.0, setup.line.0 / 2) };
            let (sheet, block) = flow.block(PlatenSteps(height), job)?;
            let [left, right] = [left, right].map(|x| block.left + CarriageSteps(x));
            sheet.horizontal_rule(left, right, block.top + PlatenSteps(depth));
        }
        Row::Picture(linked) => {
            face.open(&linked)
                .map_or(Ok(()), |mut document| picture::place(flow, &mut document, job))?;
        }
        Row::PageBreak => flow.break_page(job)?,
    }
    Ok(())
}

struct Typeface<'a> {
    setup: &'a Setup,
    /// Where linked pictures are looked for, when the filter runs as their owner.
    folder: Option<PathBuf>,
}

impl Typeface<'_> {
    fn open(&self, picture: &Picture) -> Option<Document> {
        let path = self.folder.as_ref()?.join(picture.link.replace("%20", " "));
        let document = Document::open(Some(&path).filter(|path| path.is_file())?).ok()?;
        matches!(document.kind(), Kind::Picture | Kind::Svg).then_some(document)
    }
}

impl Face for Typeface<'_> {
    fn width(&mut self, letter: Letter) -> i32 {
        line::token(self.setup, letter).width
    }

    fn kern(&self, tokens: &mut [Token]) {
        line::part_stand_ins(self.setup, tokens);
    }

    fn advance(&self) -> i32 {
        self.setup.advance().0
    }

    fn heading(&self, level: u8) -> Look {
        let underlined =
            |look: Look| Look { style: Style { is_underlined: true, ..look.style }, ..look };
        match level {
            1 => Look { is_in_capitals: true, align: Align::Centre, ..Look::BOLD },
            2 => underlined(Look::BOLD),
            3 => Look::BOLD,
            _ => underlined(Look::PLAIN),
        }
    }

    fn shows(&mut self, picture: &Picture) -> bool {
        self.open(picture).is_some()
    }
}
