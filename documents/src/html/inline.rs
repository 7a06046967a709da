//! Collects a block's text, and folds its white space as a browser does.

use super::css::Look;
use crate::prose::model::{Inline, Run, Text};

#[derive(Default)]
pub struct Collector {
    text: Text,
    /// White space that counts only if something follows it on its line.
    space: Option<Run>,
}

impl Collector {
    /// If `keeps_double_spaces`, only white space with a line end or a tab in it is folded.
    pub fn add(&mut self, text: &str, look: &Look, keeps_double_spaces: bool) {
        if look.is_invisible {
            return self.add_space(" ", look);
        }
        if look.keeps_spaces {
            for (index, line) in text.split('\n').enumerate() {
                if index > 0 {
                    self.push(Inline::Break);
                }
                self.add_words(line, look);
            }
            return;
        }
        let mut rest = text;
        while !rest.is_empty() {
            let (space, after) = rest.split_at(rest.len() - rest.trim_ascii_start().len());
            let is_kept = keeps_double_spaces && space.bytes().all(|byte| byte == b' ');
            if !space.is_empty() {
                self.add_space(if is_kept { space } else { " " }, look);
            }
            let word;
            (word, rest) = after
                .split_at(after.find(|c: char| c.is_ascii_whitespace()).unwrap_or(after.len()));
            self.add_words(word, look);
        }
    }

    pub fn add_space(&mut self, space: &str, look: &Look) {
        if self.space.is_none() && !matches!(self.text.last(), None | Some(Inline::Break)) {
            self.space = Some(run(space, look));
        }
    }

    fn add_words(&mut self, words: &str, look: &Look) {
        if !words.is_empty() {
            self.push(Inline::Run(run(words, look)));
        }
    }

    pub fn push(&mut self, inline: Inline) {
        let space = self.space.take();
        match inline {
            Inline::Break => {}
            // An address belongs to the word before it, and the space comes after both.
            Inline::Link(_) => self.space = space,
            _ => space.into_iter().for_each(|space| self.append(Inline::Run(space))),
        }
        self.append(inline);
    }

    fn append(&mut self, inline: Inline) {
        match (self.text.last_mut(), inline) {
            (Some(Inline::Run(last)), Inline::Run(next))
                if (last.style, last.is_code, &last.language)
                    == (next.style, next.is_code, &next.language) =>
            {
                last.text.push_str(&next.text);
            }
            (_, inline) => self.text.push(inline),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    /// All of it, with its tabs and the breaks at its ends.
    pub fn take_verbatim(&mut self) -> Text {
        std::mem::take(self).text
    }

    /// Word processors fill empty paragraphs with a no-break space, and those come out empty.
    pub fn take(&mut self) -> Text {
        let mut text = self.take_verbatim();
        let is_blank = |inline: &Inline| match inline {
            Inline::Run(run) => run.text.trim().is_empty(),
            other => *other == Inline::Break,
        };
        text.truncate(text.iter().rposition(|inline| !is_blank(inline)).map_or(0, |last| last + 1));
        text.drain(..text.iter().take_while(|inline| is_blank(inline)).count());
        let last = text.len().saturating_sub(1);
        for (index, inline) in text.iter_mut().enumerate() {
            let Inline::Run(run) = inline else { continue };
            let kept = if index == 0 { run.text.trim_start() } else { &run.text };
            run.text = if index == last { kept.trim_end() } else { kept }
                .replace(['\t', '\r', '\x0c'], " ");
        }
        text
    }
}

fn run(text: &str, look: &Look) -> Run {
    Run {
        text: text.to_owned(),
        style: look.style,
        is_code: look.is_code,
        language: look.language.clone(),
    }
}

/// Takes off the bold that only says that a heading is one.
pub fn without_uniform_bold(mut text: Text) -> Text {
    let is_bold = |inline: &Inline| !matches!(inline, Inline::Run(run) if !run.style.is_bold && run.text != " ");
    if text.iter().all(is_bold) {
        for inline in &mut text {
            if let Inline::Run(run) = inline {
                run.style.is_bold = false;
            }
        }
    }
    text
}
