//! Turns words into runs of prose.

use crate::pdf::text::passage::Text;
use crate::pdf::text::{Script, Span, Style, Word};
use crate::prose::model::{self, Inline, Run};

/// Of a row of leader dots or a blank to fill in, this much says what it is.
const LONGEST_FILLER: usize = 3;

/// Leaves out the first `skipped` words. Superscripts among `labels` are the marks of notes.
pub fn of(text: &Text, skipped: usize, labels: &[String]) -> model::Text {
    let mut inlines = Vec::new();
    for (index, words) in text.stretches().enumerate() {
        inlines.extend((!inlines.is_empty()).then_some(Inline::Break));
        let mut before: Option<&Word> = None;
        for word in words.iter().skip(if index == 0 { skipped } else { 0 }) {
            if let Some((last, first)) =
                before.and_then(|before| before.spans.last()).zip(word.spans.first())
            {
                // Emphasis goes on through the spaces of a phrase.
                let is_phrase = last.style == first.style;
                push(&mut inlines, " ", if is_phrase { last.style } else { Style::default() });
            }
            add_word(&mut inlines, word, labels);
            before = Some(word);
        }
    }
    inlines
}

fn add_word(inlines: &mut Vec<Inline>, word: &Word, labels: &[String]) {
    if let Some(filler) = word.filler() {
        return push(inlines, &filler.to_string().repeat(LONGEST_FILLER), Style::default());
    }
    for (index, Span { text, style }) in word.spans.iter().enumerate() {
        // A power has a short base, such as 10, x or km.
        let is_power = index == 1
            && word.spans[0].text.chars().count() <= 2
            && word.spans[0].text.ends_with(char::is_alphanumeric);
        if style.script == Script::Super && labels.contains(text) && !is_power {
            inlines.push(Inline::NoteMark(text.clone()));
        } else {
            push(inlines, text, *style);
        }
    }
}

fn push(inlines: &mut Vec<Inline>, text: &str, style: Style) {
    match inlines.last_mut() {
        Some(Inline::Run(run)) if run.style == style => run.text.push_str(text),
        _ => inlines.push(Inline::styled(text, style)),
    }
}

/// A heading that is bold throughout isn't emphasised by that.
pub fn without_common_bold(mut text: model::Text) -> model::Text {
    let is_plain = |inline: &Inline| matches!(inline, Inline::Run(Run { text, style, .. }) if !style.is_bold && text != " ");
    if !text.iter().any(is_plain) {
        for inline in &mut text {
            if let Inline::Run(run) = inline {
                run.style.is_bold = false;
            }
        }
    }
    text
}
