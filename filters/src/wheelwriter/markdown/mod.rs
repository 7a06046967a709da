//! Markdown, typed as a typist would: capitals and bold for headings, underlines for italics.

mod blocks;
mod inline;
mod table;

use std::path::{Path, PathBuf};

use platen_documents::{Document, text};
use platen_protocol::units::CarriageSteps;
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use super::Setup;
use super::flow::{Alignment, Flow};
use super::line::Token;
use crate::{Error, Job};
use inline::{Effect, Inline};
use table::Table;

/// Unlike plain text, Markdown is parsed whole.
const MOST_BYTES: u64 = 4 << 20;
const EXTENSIONS: Options = Options::ENABLE_TABLES
    .union(Options::ENABLE_FOOTNOTES)
    .union(Options::ENABLE_STRIKETHROUGH)
    .union(Options::ENABLE_TASKLISTS)
    .union(Options::ENABLE_YAML_STYLE_METADATA_BLOCKS);

pub fn is_wanted(document: &Document, job: &Job) -> Result<bool, Error> {
    Ok(match job.options.choice("TextFormat")? {
        "Auto" => document.is_labelled(&["md", "markdown"], &["text/markdown"]),
        format => format == "Markdown",
    })
}

pub fn set(document: &mut Document, job: &mut Job) -> Result<(), Error> {
    if document.size()? > MOST_BYTES {
        return Err(Error::Limit(format!(
            "The Markdown is larger than {} MiB. Print it in parts, or with TextFormat=Plain.",
            MOST_BYTES >> 20
        )));
    }
    let setup = Setup::new(job)?;
    let source = text::decode(document, job)?;
    let folder = Path::new(document.name()).parent().filter(|_| job.options.may_name_files());
    let mut typist = Typist {
        flow: Flow::new(&setup, job)?,
        folder: folder.map(Path::to_owned),
        inline: Inline::default(),
        indents: Vec::new(),
        numbers: Vec::new(),
        links: Vec::new(),
        markers: Vec::new(),
        table: None,
        verbatim: None,
        alignment: None,
        owes_gap: false,
    };
    let mut events = Parser::new_ext(&source, EXTENSIONS);
    while let Some(event) = events.next() {
        match event {
            Event::Start(Tag::Image { dest_url, .. }) if typist.figure(&dest_url)? => {
                events.find(|event| *event == Event::End(TagEnd::Image));
            }
            event => typist.take(event)?,
        }
    }
    typist.flow.finish()?;
    setup.finish(job)
}

struct Typist<'a, 'job> {
    flow: Flow<'a, 'job>,
    /// Where linked pictures are looked for, when the filter runs as their owner.
    folder: Option<PathBuf>,
    inline: Inline,
    /// From the left margin, for each quotation and list item that is open.
    indents: Vec<CarriageSteps>,
    /// The next number of each open list, or `None` for bullets.
    numbers: Vec<Option<u64>>,
    links: Vec<String>,
    /// Bullets and numbers that wait for their item's first line, each with its indent.
    markers: Vec<(CarriageSteps, Vec<Token>)>,
    table: Option<Table>,
    /// A block of code or HTML so far.
    verbatim: Option<String>,
    /// A heading's, in place of the job's.
    alignment: Option<Alignment>,
    owes_gap: bool,
}

impl Typist<'_, '_> {
    fn take(&mut self, event: Event) -> Result<(), Error> {
        match event {
            Event::Start(tag) => self.start(tag)?,
            Event::End(tag) => self.end(tag)?,
            Event::InlineHtml(tag) => self.html(&tag)?,
            Event::SoftBreak => self.push(" "),
            Event::HardBreak => self.end_line()?,
            Event::Rule => self.rule()?,
            Event::TaskListMarker(is_done) => self.push(if is_done { "[x] " } else { "[ ] " }),
            Event::FootnoteReference(label) => {
                self.inline.switch(Effect::Raised, true);
                self.push(&label);
                self.inline.switch(Effect::Raised, false);
            }
            Event::Text(text)
            | Event::Code(text)
            | Event::Html(text)
            | Event::InlineMath(text)
            | Event::DisplayMath(text) => self.push(&text),
        }
        Ok(())
    }

    fn start(&mut self, tag: Tag) -> Result<(), Error> {
        if let Some(effect) = effect(tag.to_end()) {
            self.inline.switch(effect, true);
            return Ok(());
        }
        match tag {
            Tag::Link { dest_url, .. } => self.links.push(dest_url.into_string()),
            Tag::Image { .. } => self.push("["),
            Tag::TableHead => self.inline.switch(Effect::Bold, true),
            Tag::TableRow | Tag::TableCell => {}
            block => self.start_block(block)?,
        }
        Ok(())
    }

    fn end(&mut self, tag: TagEnd) -> Result<(), Error> {
        if let Some(effect) = effect(tag) {
            self.inline.switch(effect, false);
            return Ok(());
        }
        match tag {
            TagEnd::Link => self.end_link(),
            TagEnd::Image => self.push("]"),
            TagEnd::TableHead | TagEnd::TableRow => self.inline.end_effects(),
            TagEnd::TableCell => {
                self.table.iter_mut().for_each(|table| table.cells.push(self.inline.take()));
            }
            block => self.end_block(block)?,
        }
        Ok(())
    }

    fn push(&mut self, text: &str) {
        match &mut self.verbatim {
            Some(verbatim) => verbatim.push_str(text),
            None => self.inline.push(self.flow.setup, text),
        }
    }

    /// Paper can't be clicked, so an address is typed after its link, unless it is the link.
    fn end_link(&mut self) {
        let address = self.links.pop().unwrap_or_default();
        let shown = address.trim_start_matches("mailto:");
        if !shown.starts_with('#') && !self.inline.ends_with(shown) {
            self.push(&format!(" ({shown})"));
        }
    }

    /// Tags that a typist can follow are followed, and others are typed as they stand.
    fn html(&mut self, tag: &str) -> Result<(), Error> {
        let element = tag.trim_matches(['<', '>', '/', ' ']).to_ascii_lowercase();
        match Effect::of_html(&element) {
            Some(effect) => self.inline.switch(effect, !tag.starts_with("</")),
            None if element == "br" && self.table.is_some() => self.push(" "),
            None if element == "br" => self.end_line()?,
            None => self.push(&without_comments(tag)),
        }
        Ok(())
    }
}

fn effect(tag: TagEnd) -> Option<Effect> {
    match tag {
        TagEnd::Strong => Some(Effect::Bold),
        TagEnd::Emphasis => Some(Effect::Underline),
        TagEnd::Strikethrough => Some(Effect::StruckOut),
        _ => None,
    }
}

fn without_comments(mut html: &str) -> String {
    let mut kept = String::new();
    while let Some((before, (_, after))) =
        html.split_once("<!--").and_then(|(before, rest)| Some((before, rest.split_once("-->")?)))
    {
        kept.push_str(before);
        html = after;
    }
    kept + html
}
