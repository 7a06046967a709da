//! MathML, kept as it is and also written on one line.

use scraper::{ElementRef, Node};

use super::elements::escape;
use crate::prose::model::{Formula, Run};
use crate::style::{Script, Style};

/// Signs that take a space on each side, when they stand between two things.
const SPACED: &str = "+-−±=≠≈≡<>≤≥×÷→⇒⇔∈";

pub fn formula(math: ElementRef) -> Formula {
    let (mut mathml, mut line) = (String::new(), Line::default());
    serialise(math, &mut mathml);
    line.write(math);
    Formula { mathml, linear: line.runs }
}

fn is_annotation(element: ElementRef) -> bool {
    element.value().name().starts_with("annotation")
}

fn serialise(element: ElementRef, xml: &mut String) {
    let name = element.value().name();
    xml.extend(["<", name]);
    let is_plain =
        |name: &str| name != "xmlns" && name.bytes().all(|byte| byte.is_ascii_alphabetic());
    for (name, value) in element.value().attrs().filter(|(name, _)| is_plain(name)) {
        xml.extend([" ", name, "=\"", &escape(value), "\""]);
    }
    xml.push('>');
    for child in element.children() {
        match (ElementRef::wrap(child), child.value()) {
            (Some(child), _) if !is_annotation(child) => serialise(child, xml),
            (_, Node::Text(text)) => xml.push_str(&escape(text)),
            _ => {}
        }
    }
    xml.extend(["</", name, ">"]);
}

#[derive(Default)]
struct Line {
    runs: Vec<Run>,
    script: Script,
}

impl Line {
    fn write(&mut self, element: ElementRef) {
        let parts: Vec<ElementRef> =
            element.child_elements().filter(|part| !is_annotation(*part)).collect();
        match (element.value().name(), &parts[..]) {
            ("mphantom" | "none" | "mprescripts", _) => {}
            ("mspace", _) => self.put(" "),
            ("mfrac", &[top, bottom]) if has_no_bar(element) => {
                self.list(&[top, bottom], " over ");
            }
            ("mfrac", &[top, bottom]) => {
                // A whole number and its fraction must not run together.
                if self.last().is_some_and(char::is_alphanumeric) {
                    self.put(" ");
                }
                self.group(top);
                self.put("/");
                self.group(bottom);
                let next = element.next_siblings().find_map(ElementRef::wrap);
                if next.is_some_and(|next| next.value().name() != "mo" && !is_annotation(next)) {
                    self.put(" ");
                }
            }
            ("msqrt", _) => self.enclose("√(", &parts, ")"),
            ("mroot", &[base, index]) => {
                self.put(if self.last().is_some_and(char::is_alphanumeric) { " " } else { "" });
                self.shifted(Script::Super, index);
                self.enclose("√(", &[base], ")");
            }
            ("msup" | "mover", &[base, above]) => self.scripted(base, &[(Script::Super, above)]),
            ("msub" | "munder", &[base, below]) => self.scripted(base, &[(Script::Sub, below)]),
            ("msubsup" | "munderover", &[base, below, above]) => {
                self.scripted(base, &[(Script::Sub, below), (Script::Super, above)]);
            }
            ("mmultiscripts", [base, scripts @ ..]) => {
                let mut sides = scripts.split(|part| part.value().name() == "mprescripts");
                let shifts = |side: Option<&[_]>| -> Vec<_> {
                    [Script::Sub, Script::Super]
                        .into_iter()
                        .cycle()
                        .zip(side.unwrap_or_default().iter().copied())
                        .collect()
                };
                let (after, before) = (shifts(sides.next()), shifts(sides.next()));
                before.into_iter().for_each(|(script, part)| self.shifted(script, part));
                self.scripted(*base, &after);
            }
            ("mfenced", _) => {
                self.put(element.attr("open").unwrap_or("("));
                self.list(&parts, ", ");
                self.put(element.attr("close").unwrap_or(")"));
            }
            ("mtable", _) => self.list(&parts, "; "),
            ("mtr", _) => self.list(&parts, ", "),
            (name, []) => {
                let text: String = element.text().filter(|_| !is_annotation(element)).collect();
                self.token(name, text.trim_ascii());
            }
            _ => self.list(&parts, ""),
        }
    }

    fn token(&mut self, name: &str, text: &str) {
        let follows_a_term = self.last().is_some_and(|last| !" ([{".contains(last));
        let is_sign = name == "mo" && text.chars().count() == 1 && SPACED.contains(text);
        let is_word = name == "mtext" || (name == "mi" && text.chars().count() > 1);
        match text {
            // Function application, and the signs that are never shown.
            "\u{2061}" | "\u{2062}" | "\u{2063}" | "\u{2064}" => {}
            _ if is_sign && follows_a_term && self.script == Script::Normal => {
                self.put(&format!(" {text} "))
            }
            _ => {
                let before = self.runs.last().filter(|run| run.style.script == self.script);
                let would_join = before.is_some_and(|Run { text: before, .. }| {
                    let is_number = before.ends_with(|c: char| c.is_ascii_digit());
                    before.ends_with(char::is_alphanumeric)
                        && if is_number {
                            is_word || name == "mn"
                        } else {
                            is_word || before.chars().count() > 1
                        }
                });
                self.put(if would_join && name != "mo" { " " } else { "" });
                self.put(text);
            }
        }
    }

    fn scripted(&mut self, base: ElementRef, scripts: &[(Script, ElementRef)]) {
        let is_fenced =
            base.text().last().is_some_and(|text| text.trim().ends_with([')', ']', '}', '|']));
        if is_fenced && base.value().name() == "mrow" {
            self.write(base)
        } else {
            self.group(base)
        }
        scripts.iter().for_each(|&(script, part)| self.shifted(script, part));
    }

    /// There is one level above the line and one below, so a script's own script gets a sign.
    fn shifted(&mut self, script: Script, part: ElementRef) {
        if self.script == Script::Normal {
            self.script = script;
            self.write(part);
            self.script = Script::Normal;
        } else if part.value().name() != "none" {
            self.put(if script == Script::Super { "^" } else { "_" });
            self.group(part);
        }
    }

    /// In parentheses, unless it is one term.
    fn group(&mut self, element: ElementRef) {
        if is_one_term(element) { self.write(element) } else { self.enclose("(", &[element], ")") }
    }

    fn enclose(&mut self, open: &str, parts: &[ElementRef], close: &str) {
        self.put(open);
        self.list(parts, "");
        self.put(close);
    }

    fn list(&mut self, parts: &[ElementRef], between: &str) {
        for (index, part) in parts.iter().enumerate() {
            self.put(if index > 0 { between } else { "" });
            self.write(*part);
        }
    }

    fn last(&self) -> Option<char> {
        self.runs.last()?.text.chars().next_back()
    }

    fn put(&mut self, text: &str) {
        if !text.is_empty() {
            let style = Style { script: self.script, ..Style::default() };
            self.runs.push(Run { text: text.replace(['\n', '\t'], " "), style, ..Run::default() });
        }
    }
}

fn is_one_term(element: ElementRef) -> bool {
    let mut parts = element.child_elements();
    match (element.value().name(), parts.next(), parts.next()) {
        (_, None, _) | ("msub" | "msup" | "msubsup" | "mfenced", ..) => true,
        ("mrow" | "mstyle" | "mpadded", Some(only), None) => is_one_term(only),
        _ => false,
    }
}

/// As in a binomial coefficient.
fn has_no_bar(fraction: ElementRef) -> bool {
    let thickness = fraction.attr("linethickness").unwrap_or_default();
    thickness.trim_end_matches(char::is_alphabetic).parse() == Ok(0.0)
}
