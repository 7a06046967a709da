//! A template's SVG, taken apart at its fields so that it can be filled in again and again.

use std::ops::Range;

use platen_documents::prose::Align;
use platen_documents::text::Spelling;
use roxmltree::Node;

use crate::Error;
use crate::label::bitmap::Size;
use crate::label::codes::{Symbology, quoted};
use crate::label::columns::Columns;
use crate::label::text::{END_OF_DIRECTION, RIGHT_TO_LEFT, escaped, is_right_to_left};

const SVG: &str = "http://www.w3.org/2000/svg";
const XLINK: &str = "http://www.w3.org/1999/xlink";

/// Where a `{{column}}` is in some text. An optional column that the table lacks has no number.
type Field = (Range<usize>, Option<usize>);

enum Part {
    Markup(String),
    Cell(usize),
    /// The end of the `transform` of this one of the texts.
    Shrinking(usize),
}

/// A `rect` that stands for a code or for wrapped words.
pub struct Frame {
    pub id: String,
    pub holds: Holds,
    text: String,
    fields: Vec<Field>,
}

#[derive(Clone, Copy)]
pub enum Holds {
    Code(Symbology),
    Words { is_bold: bool, align: Option<Align> },
}

impl Frame {
    /// Whether it has a `{{column?}}`.
    pub fn is_optional(&self) -> bool {
        self.text.contains("?}}")
    }

    /// In `data-text`, `\n` ends a line.
    pub fn value(&self, cells: &[String]) -> String {
        let own = |text: &str| match self.holds {
            Holds::Code(_) => text.to_owned(),
            Holds::Words { .. } => text.replace("\\n", "\n"),
        };
        let (mut value, mut end) = (String::new(), 0);
        for (place, column) in &self.fields {
            value += &own(&self.text[end..place.start]);
            value += column.and_then(|column| cells.get(column)).map_or("", String::as_str);
            end = place.end;
        }
        value += &own(&self.text[end..]);
        if let Holds::Words { .. } = self.holds {
            // An empty field leaves the spaces on both of its sides.
            value = value.split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
        }
        value
    }
}

#[derive(Default)]
pub struct Form {
    parts: Vec<Part>,
    /// The ids of the `text` elements that have fields.
    pub texts: Vec<String>,
    pub frames: Vec<Frame>,
}

impl Form {
    /// A `size` replaces the template's own. `name` is for messages.
    pub fn parse(
        root: Node,
        size: Option<Size>,
        columns: &Columns,
        name: &str,
    ) -> Result<Self, Error> {
        let mut reader =
            Reader { form: Self::default(), size, columns, name, fields: Vec::new(), offset: 0 };
        reader.element(root)?;
        Ok(reader.form)
    }

    /// `shrinking` has a transform for each of the texts, or for none.
    pub fn filled(&self, cells: &[String], shrinking: &[String]) -> String {
        let mut svg = String::new();
        for part in &self.parts {
            match part {
                Part::Markup(markup) => svg += markup,
                Part::Cell(column) => {
                    svg += &cell_markup(cells.get(*column).map_or("", String::as_str))
                }
                Part::Shrinking(index) => svg += shrinking.get(*index).map_or("", String::as_str),
            }
        }
        svg
    }
}

fn cell_markup(cell: &str) -> String {
    let text = Spelling::AsWritten.apply(cell);
    let markup = escaped(&text);
    match is_right_to_left(&text) {
        Some(true) => format!("{RIGHT_TO_LEFT}{markup}{END_OF_DIRECTION}"),
        _ => markup,
    }
}

struct Reader<'a> {
    form: Form,
    size: Option<Size>,
    columns: &'a Columns<'a>,
    name: &'a str,
    /// Those of the `text` element that is open, and how much of its text has been read. An editor
    /// may have spread a field over several spans.
    fields: Vec<Field>,
    offset: usize,
}

impl Reader<'_> {
    fn write(&mut self, markup: &str) {
        match self.form.parts.last_mut() {
            Some(Part::Markup(last)) => *last += markup,
            _ => self.form.parts.push(Part::Markup(markup.to_owned())),
        }
    }

    fn element(&mut self, node: Node) -> Result<(), Error> {
        let (tag, own_id) = (node.tag_name().name(), node.attribute("id"));
        let id = own_id.map_or_else(|| format!("platen-{}", node.id().get()), str::to_owned);
        if tag == "text" {
            let text: String =
                node.descendants().filter(Node::is_text).filter_map(|it| it.text()).collect();
            (self.fields, self.offset) = (self.fields_in(&text)?, 0);
        }
        let has_fields = tag == "text" && !self.fields.is_empty();
        let frame = if tag == "rect" { self.frame(node, &id)? } else { None };
        // A code's frame becomes its white ground.
        let style = frame.as_ref().map(|frame| match frame.holds {
            Holds::Code(_) => "fill:#fff;fill-opacity:1;opacity:1;stroke:none",
            Holds::Words { .. } => "fill:#fff;fill-opacity:0;stroke:none",
        });
        self.write(&format!("<{tag} id=\"{}\"", escaped(&id)));
        if node.parent_element().is_none() {
            self.write(&format!(" xmlns=\"{SVG}\" xmlns:xlink=\"{XLINK}\""));
        }
        let size = self.size.take();
        if let Some(Size(width, height)) = size {
            self.write(&format!(" width=\"{width}\" height=\"{height}\""));
        }
        for attribute in node.attributes() {
            let prefix = match (attribute.namespace(), attribute.name()) {
                (None, "id") => continue,
                (None, "width" | "height") if size.is_some() => continue,
                (None, "transform") if has_fields => continue,
                (None, "style") if style.is_some() => continue,
                (None, _) => "",
                (Some(XLINK), _) => "xlink:",
                (Some(roxmltree::NS_XML_URI), _) => "xml:",
                (Some(_), _) => continue,
            };
            self.write(&format!(
                " {prefix}{}=\"{}\"",
                attribute.name(),
                escaped(attribute.value())
            ));
        }
        if let Some(style) = style {
            self.write(&format!(" style=\"{style}\""));
        }
        self.form.frames.extend(frame);
        if has_fields {
            self.write(&format!(
                " transform=\"{} ",
                escaped(node.attribute("transform").unwrap_or_default())
            ));
            self.form.parts.push(Part::Shrinking(self.form.texts.len()));
            self.form.texts.push(id);
            self.write("\"");
        }
        self.write(">");
        for child in node.children() {
            if child.is_text() {
                self.text(child.text().unwrap_or_default());
            } else if child.is_element() && child.tag_name().namespace().is_none_or(|it| it == SVG)
            {
                self.element(child)?;
            } else {
                let texts = child.descendants().filter(Node::is_text).filter_map(|it| it.text());
                self.offset += texts.map(str::len).sum::<usize>();
            }
        }
        if tag == "text" {
            self.fields.clear();
        }
        self.write(&format!("</{tag}>"));
        Ok(())
    }

    fn text(&mut self, text: &str) {
        let own = self.offset..self.offset + text.len();
        let mut done = 0;
        for (place, column) in self.fields.clone() {
            if place.start < own.end && own.start < place.end {
                self.write(&escaped(&text[done..place.start.saturating_sub(own.start)]));
                self.form
                    .parts
                    .extend(column.filter(|_| own.contains(&place.start)).map(Part::Cell));
                done = place.end.min(own.end) - own.start;
            }
        }
        self.write(&escaped(&text[done..]));
        self.offset = own.end;
    }

    fn fields_in(&self, text: &str) -> Result<Vec<Field>, Error> {
        let (mut fields, mut from) = (Vec::new(), 0);
        while let Some(end) = text[from..].find("}}").map(|at| from + at) {
            if let Some(start) = text[from..end].rfind("{{").map(|at| from + at) {
                let name = text[start + 2..end].trim();
                let column = match (self.columns.find(name), name.strip_suffix('?')) {
                    (None, Some(optional)) => self.columns.find(optional),
                    _ => Some(self.columns.named(name, &format!("The template {}", self.name))?),
                };
                fields.push((start..end + 2, column));
            }
            from = end + 2;
        }
        Ok(fields)
    }

    fn frame(&self, rect: Node, id: &str) -> Result<Option<Frame>, Error> {
        let unusable =
            |why: String| Error::Document(format!("The template {} has {why}.", self.name));
        let (holds, text) = match (rect.attribute("data-barcode"), rect.attribute("data-text")) {
            (Some(name), _) => {
                let symbology = Symbology::named(name).ok_or_else(|| {
                    unusable(format!(
                        "data-barcode={}. Use one of {}",
                        quoted(name),
                        Symbology::names()
                    ))
                })?;
                let value = rect.attribute("data-value").ok_or_else(|| {
                    unusable(
                        "a data-barcode without a data-value. Add one, such as \"{{sku}}\""
                            .to_owned(),
                    )
                })?;
                (Holds::Code(symbology), value)
            }
            (None, Some(text)) => {
                let anchors =
                    [("start", Align::Left), ("middle", Align::Centre), ("end", Align::Right)];
                let align = anchors.iter().find(|it| Some(it.0) == rect.attribute("text-anchor"));
                let is_bold = rect.attribute("font-weight") == Some("bold");
                (Holds::Words { is_bold, align: align.map(|it| it.1) }, text)
            }
            (None, None) => return Ok(None),
        };
        Ok(Some(Frame {
            id: id.to_owned(),
            holds,
            text: text.to_owned(),
            fields: self.fields_in(text)?,
        }))
    }
}
