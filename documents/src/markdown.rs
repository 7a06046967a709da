//! Markdown, which is a way of writing HTML and is read as that.

use pulldown_cmark::{CowStr, Event, Options, Parser, Tag, TagEnd};

use crate::html::{self, Dialect};
use crate::prose::model::Block;
use crate::{Document, Error, Request, text};

const MOST_MIB: u64 = 4;
const EXTENSIONS: Options = Options::ENABLE_TABLES
    .union(Options::ENABLE_FOOTNOTES)
    .union(Options::ENABLE_STRIKETHROUGH)
    .union(Options::ENABLE_TASKLISTS)
    .union(Options::ENABLE_YAML_STYLE_METADATA_BLOCKS);

pub fn read(document: &mut Document, request: &mut impl Request) -> Result<Vec<Block>, Error> {
    document.check_size("Markdown", MOST_MIB, "Print it in parts, or with TextFormat=Plain")?;
    let source = text::decode_as_written(document, request, None)?;
    let mut page = String::new();
    pulldown_cmark::html::push_html(&mut page, Parser::new_ext(&source, EXTENSIONS).map(for_paper));
    html::parse(&page, Dialect::Markdown)
}

/// Changes what a browser would hide, and gives notes their own labels.
fn for_paper(event: Event) -> Event {
    let html = |text: String| Event::InlineHtml(CowStr::from(text));
    match event {
        Event::InlineHtml(tag) | Event::Html(tag) if !html::is_known_markup(&tag) => {
            Event::Text(tag)
        }
        Event::Start(Tag::MetadataBlock(_)) => html("<pre>".to_owned()),
        Event::End(TagEnd::MetadataBlock(_)) => html("</pre>".to_owned()),
        Event::FootnoteReference(label) => {
            html(format!("<a role=doc-noteref>{}</a>", html::escape(&label)))
        }
        Event::Start(Tag::FootnoteDefinition(label)) => {
            html(format!("<div role=doc-footnote aria-label=\"{}\">", html::escape(&label)))
        }
        other => other,
    }
}
