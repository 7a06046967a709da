//! Copies the emphasis of a DOCX's paragraph styles to their runs, the only place where pandoc looks.

use std::collections::HashMap;
use std::ops::Range;

use roxmltree::Node;

use super::archive::{Archive, MOST_ANCESTORS, attribute, child, parse_xml, value};
use crate::Error;

const STYLES: &str = "word/styles.xml";
const PARTS: [&str; 3] = ["word/document.xml", "word/footnotes.xml", "word/endnotes.xml"];
const EMPHASES: [&str; 4] = ["b", "i", "u", "strike"];
/// So that an element can go anywhere, whatever prefix the file uses.
const NAMESPACE: &str = "xmlns:w=\"http://schemas.openxmlformats.org/wordprocessingml/2006/main\"";

/// By each style's id, the emphases that it turns on or off.
type Styles = HashMap<String, Vec<(&'static str, bool)>>;

pub fn prepare(archive: &mut Archive) -> Result<(), Error> {
    let styles = read_styles(archive.text(STYLES).unwrap_or("<none/>"))?;
    for name in PARTS {
        if let Some(source) = archive.text(name) {
            let edited = with_emphasis(source, &styles)?;
            archive.files.insert(name.to_owned(), edited.into_bytes());
        }
    }
    Ok(())
}

/// Headings and titles are left out, since each family has its own way with them.
fn read_styles(source: &str) -> Result<Styles, Error> {
    let xml = parse_xml(source)?;
    let styles = xml.root_element().children();
    let by_id: HashMap<&str, Node> =
        styles.filter_map(|style| Some((attribute(style, "styleId")?, style))).collect();
    let emphases = |(id, style): (&&str, &Node)| {
        let parent = |style: &Node| by_id.get(value(*style, "basedOn")?).copied();
        let line = || std::iter::successors(Some(*style), parent).take(MOST_ANCESTORS);
        let setting = |name: &'static str| {
            let nearest = line().find_map(|style| child(child(style, "rPr")?, name))?;
            Some((name, !matches!(attribute(nearest, "val"), Some("0" | "false" | "off" | "none"))))
        };
        let own = EMPHASES.into_iter().filter_map(setting).collect();
        (!line().any(is_a_heading)).then(|| ((*id).to_owned(), own))
    };
    Ok(by_id.iter().filter_map(emphases).collect())
}

fn is_a_heading(style: Node) -> bool {
    let name = value(style, "name").unwrap_or_default();
    name.eq_ignore_ascii_case("title") || name.to_ascii_lowercase().starts_with("heading")
}

fn with_emphasis(source: &str, styles: &Styles) -> Result<String, Error> {
    let xml = parse_xml(source)?;
    // A formula has runs too, in a namespace of its own.
    let space = xml.root_element().tag_name().namespace();
    let is_a_run = |node: &Node| node.has_tag_name("r") && node.tag_name().namespace() == space;
    let (mut edited, mut done) = (String::with_capacity(source.len()), 0);
    for (range, text) in xml.descendants().filter(is_a_run).filter_map(|run| edit(run, styles)) {
        if let Some(kept) = source.get(done..range.start) {
            edited.extend([kept, &text]);
            done = range.end;
        }
    }
    Ok(edited + &source[done..])
}

/// What a run or its character style says stays.
fn edit(run: Node, styles: &Styles) -> Option<(Range<usize>, String)> {
    let paragraph = run.ancestors().find(|outer| outer.has_tag_name("p"))?;
    let inherited = styles.get(value(child(paragraph, "pPr")?, "pStyle")?)?;
    let properties = child(run, "rPr");
    let own_style = properties.and_then(|it| styles.get(value(it, "rStyle")?));
    let is_said = |name: &str| {
        properties.is_some_and(|it| child(it, name).is_some())
            || own_style.is_some_and(|style| style.iter().any(|(said, _)| *said == name))
    };
    let element = |(name, _): &(&str, bool)| {
        let on = if *name == "u" { "single" } else { "true" };
        format!("<w:{name} {NAMESPACE} w:val=\"{on}\"/>")
    };
    let missing = inherited.iter().filter(|(name, is_on)| *is_on && !is_said(name));
    let added = Some(missing.map(element).collect::<String>()).filter(|it| !it.is_empty())?;
    let before = |node: Node| node.range().start..node.range().start;
    Some(match properties.and_then(|it| it.first_element_child()) {
        Some(first) => (before(first), added),
        None => {
            let place =
                properties.map(|empty| empty.range()).or(run.first_element_child().map(before));
            (place?, format!("<w:rPr {NAMESPACE}>{added}</w:rPr>"))
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_style_has_what_its_ancestors_have_unless_it_says_otherwise() {
        let styles = read_styles(
            r#"<styles>
            <style styleId="A"><basedOn val="B"/><rPr><b/><u val="single"/></rPr></style>
            <style styleId="B"><basedOn val="A"/><rPr><i/><u val="none"/></rPr></style>
            <style styleId="H"><name val="heading 2"/><rPr><b/></rPr></style>
            <style styleId="Sub"><basedOn val="H"/></style></styles>"#,
        );
        let styles = styles.unwrap();
        assert_eq!(styles["B"], [("b", true), ("i", true), ("u", false)]);
        assert!(!styles.contains_key("Sub"));
    }
}
