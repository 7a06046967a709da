//! Parses HTML as a browser does, within limits.

use std::cell::Cell;

use ego_tree::NodeId;
use html5ever::TokenizerResult;
use html5ever::tokenizer::{
    BufferQueue, Tag, TagKind, Token, TokenSink, TokenSinkResult, Tokenizer,
};
use html5ever::tree_builder::{TreeBuilder, TreeBuilderOpts, TreeSink};
use scraper::{Html, HtmlTreeSink};

use super::elements::is_void;
use crate::Error;

/// The parser's time grows with depth, and the reader recurses.
pub const MOST_DEPTH: usize = 200;
const MOST_NODES: usize = 2_000_000;

pub fn parse(source: &str) -> Result<Html, Error> {
    let options = TreeBuilderOpts { scripting_enabled: false, ..TreeBuilderOpts::default() };
    let start = &source[..source.floor_char_boundary(2048)];
    let guard = Guard {
        builder: TreeBuilder::new(HtmlTreeSink::new(Html::new_document()), options),
        is_xml: start.trim_start().starts_with("<?xml")
            || start.contains("http://www.w3.org/1999/xhtml"),
        excess: Cell::new(None),
    };
    let (tokenizer, input) = (Tokenizer::new(guard, Default::default()), BufferQueue::default());
    input.push_back(source.into());
    while !matches!(tokenizer.feed(&input), TokenizerResult::Done) {}
    tokenizer.end();
    match tokenizer.sink.excess.take() {
        Some(error) => Err(error),
        None => Ok(tokenizer.sink.builder.sink.finish()),
    }
}

pub fn too_deep() -> Error {
    Error::Limit(format!(
        "The document's parts are nested more than {MOST_DEPTH} deep. Save it as PDF, and print that."
    ))
}

/// Stands between the tokenizer and the tree, to keep the limits and XHTML's differences.
struct Guard {
    builder: TreeBuilder<NodeId, HtmlTreeSink>,
    is_xml: bool,
    excess: Cell<Option<Error>>,
}

impl Guard {
    fn is_past_a_limit(&self) -> bool {
        let excess = self.excess.take().or_else(|| {
            let page = self.builder.sink.0.borrow();
            if page.tree.nodes().len() > MOST_NODES {
                let message = "The document has over 2 million elements and pieces of text. Print it in parts.";
                return Some(Error::Limit(message.to_owned()));
            }
            page.tree.nodes().next_back()?.ancestors().nth(MOST_DEPTH).map(|_| too_deep())
        });
        let is_past = excess.is_some();
        self.excess.set(excess);
        is_past
    }
}

impl TokenSink for Guard {
    type Handle = NodeId;

    fn process_token(&self, token: Token, line: u64) -> TokenSinkResult<NodeId> {
        let Token::TagToken(mut tag) = token else {
            return self.builder.process_token(token, line);
        };
        if self.is_past_a_limit() {
            return TokenSinkResult::Continue;
        }
        if let Some(("m" | "mml" | "math", name)) = tag.name.split_once(':') {
            tag.name = name.into();
        }
        // In HTML `<title/>` opens a title, which would swallow the page.
        if self.is_xml && tag.self_closing && tag.kind == TagKind::StartTag && !is_void(&tag.name) {
            tag.self_closing = false;
            let end = Tag { kind: TagKind::EndTag, attrs: Vec::new(), ..tag.clone() };
            let _ = self.builder.process_token(Token::TagToken(tag), line);
            let _ = self.builder.process_token(Token::TagToken(end), line);
            return TokenSinkResult::Continue;
        }
        self.builder.process_token(Token::TagToken(tag), line)
    }

    fn end(&self) {
        self.builder.end();
    }

    /// This decides whether a CDATA section is text or a comment.
    fn adjusted_current_node_present_but_not_in_html_namespace(&self) -> bool {
        self.is_xml || self.builder.adjusted_current_node_present_but_not_in_html_namespace()
    }
}
