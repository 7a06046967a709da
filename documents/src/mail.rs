//! E-mail: who wrote to whom, when and about what, and then the text.

use std::borrow::Cow;

use mail_parser::mailbox::mbox::MessageIterator;
use mail_parser::{Addr, Address, Message, MessageParser, MimeHeaders, PartType};

use crate::html::{self, Dialect};
use crate::prose::model::{Block, Container, Inline, Paragraph};
use crate::style::Style;
use crate::{Document, Error, Request, text};

const MOST_MIB: u64 = 64;
const MOST_QUOTE_DEPTH: usize = 8;
const MOST_NAMED: usize = 5;

pub fn read(document: &mut Document, request: &mut impl Request) -> Result<Vec<Block>, Error> {
    document.check_size("e-mail", MOST_MIB, "Save its text alone, and print that")?;
    // Each part names its own encoding, so bytes are decoded only if an editor saved them again.
    let is_resaved =
        crate::glimpse::marked(document.head()).is_some() || !document.head().contains(&b'\n');
    let bytes = if is_resaved {
        text::decode_as_written(document, request, None)?.into_bytes()
    } else {
        document.bytes()?
    };
    let bytes = bytes.trim_ascii_start();
    if !bytes.starts_with(b"From ") {
        return message(bytes, request);
    }
    let mut blocks = Vec::new();
    for one in MessageIterator::new(bytes) {
        blocks.extend((!blocks.is_empty()).then_some(Block::Rule));
        blocks.extend(message(one?.contents(), request)?);
    }
    Ok(blocks)
}

fn message(bytes: &[u8], request: &mut impl Request) -> Result<Vec<Block>, Error> {
    let message = MessageParser::default().parse(bytes).ok_or_else(|| {
        Error::Document("The e-mail is damaged. Save it again from the mail program.".to_owned())
    })?;
    let mut blocks = headers(&message);
    for part in message.text_bodies() {
        let is_garbled =
            part.text_contents().is_some_and(|text| text.contains(char::REPLACEMENT_CHARACTER));
        if part.is_encoding_problem || is_garbled {
            request
                .warn("Part of the e-mail is damaged, or not in the encoding that it names, so some letters are lost. Save it again.");
        }
        match &part.body {
            PartType::Html(page) => blocks.extend(html::parse(page, Dialect::Page)?),
            PartType::Text(text) => {
                let parameter = |name| part.content_type().and_then(|kind| kind.attribute(name));
                let is = |name, value: &str| {
                    parameter(name).is_some_and(|it| it.eq_ignore_ascii_case(value))
                };
                let text = if is("format", "flowed") {
                    unflowed(text, is("delsp", "yes")).into()
                } else {
                    Cow::from(&**text)
                };
                blocks.extend(body(&text, request)?);
            }
            _ => {}
        }
    }
    let names: Vec<&str> = message
        .attachments()
        .map(|part| part.attachment_name().unwrap_or("one with no name"))
        .collect();
    if !names.is_empty() {
        let more = if names.len() > MOST_NAMED { " and more" } else { "" };
        let names = names[..names.len().min(MOST_NAMED)].join(", ");
        request.warn(format!(
            "The e-mail's attachments are left out: {names}{more}. Save them, and print each."
        ));
    }
    Ok(blocks)
}

fn headers(message: &Message) -> Vec<Block> {
    let fields = [
        ("From:", message.from().map(addresses)),
        ("To:", message.to().map(addresses)),
        ("Cc:", message.cc().map(addresses)),
        ("Date:", message.header_raw("Date").map(str::to_owned)),
        ("Subject:", message.subject().map(str::to_owned)),
    ];
    let line = |(index, (name, value)): (usize, (&str, String))| {
        let value: String = value.split_whitespace().flat_map(|word| [" ", word]).collect();
        let text = vec![
            Inline::styled(name, Style { is_bold: true, ..Style::default() }),
            Inline::plain(value),
        ];
        Block::Paragraph(Paragraph { text, is_tight: index > 0, ..Paragraph::default() })
    };
    fields
        .into_iter()
        .filter_map(|(name, value)| Some((name, value?)))
        .enumerate()
        .map(line)
        .collect()
}

/// Parentheses stand for the angle brackets, which most printwheels lack.
fn addresses(list: &Address) -> String {
    let one = |person: &Addr| match (person.name(), person.address()) {
        (Some(name), Some(address)) if name != address => format!("{name} ({address})"),
        (name, address) => address.or(name).unwrap_or_default().to_owned(),
    };
    list.iter().map(one).collect::<Vec<_>>().join(", ")
}

/// How many `>` quote a line, and the rest of it.
fn unquoted(mut line: &str) -> (usize, &str) {
    let mut depth = 0;
    while let Some(rest) = line.strip_prefix('>').filter(|_| depth < MOST_QUOTE_DEPTH) {
        (depth, line) = (depth + 1, rest.strip_prefix(' ').unwrap_or(rest));
    }
    (depth, line)
}

/// Joins the lines that end in a space, as RFC 3676 has it.
fn unflowed(text: &str, deletes_the_space: bool) -> String {
    let (mut joined, mut open_depth) = (String::new(), None);
    for line in text.lines() {
        let (depth, rest) = unquoted(line);
        if open_depth != Some(depth) {
            joined.push('\n');
            joined.push_str(&"> ".repeat(depth));
        }
        open_depth = (rest.ends_with(' ') && rest != "-- ").then_some(depth);
        let rest = if depth == 0 { rest.strip_prefix(' ').unwrap_or(rest) } else { rest };
        joined.push_str(rest.strip_suffix(' ').filter(|_| deletes_the_space).unwrap_or(rest));
    }
    joined
}

/// Each stretch of one depth of quotation is a plain text of its own.
fn body(text: &str, request: &mut impl Request) -> Result<Vec<Block>, Error> {
    let lines: Vec<(usize, &str)> = text.lines().map(unquoted).collect();
    let mut blocks = Vec::new();
    for stretch in lines.chunk_by(|a, b| a.0 == b.0) {
        let (depth, text) = (stretch[0].0, stretch.iter().flat_map(|(_, line)| [line, "\n"]));
        blocks.extend(std::iter::repeat_n(Block::Open(Container::Quotation), depth));
        blocks.extend(text::prose::of_str(&text.collect::<String>(), request)?);
        blocks.extend(std::iter::repeat_n(Block::Close, depth));
    }
    Ok(blocks)
}
