//! Finds a page's footnotes.

use crate::pdf::text::Script;
use crate::pdf::text::passage::{Passage, Text};

const LONGEST_LABEL: usize = 4;

pub struct Note {
    pub label: String,
    pub text: Text,
}

/// Takes out the paragraphs that start with a label which stands raised in the text before them.
pub fn take(passages: &mut Vec<Passage>, body_size: f64) -> Vec<Note> {
    let (mut marks, mut notes) = (Vec::<String>::new(), Vec::new());
    passages.retain(|passage| {
        if let Passage::Text(text) = passage
            && let Some(note) = as_note(text, body_size).filter(|note| marks.contains(&note.label))
        {
            notes.push(note);
            return false;
        }
        let spans = passage
            .texts()
            .into_iter()
            .flat_map(|text| &text.lines)
            .flat_map(|line| &line.words)
            .flat_map(|word| &word.spans);
        marks.extend(
            spans.filter(|span| span.style.script == Script::Super).map(|span| span.text.clone()),
        );
        true
    });
    notes
}

fn as_note(text: &Text, body_size: f64) -> Option<Note> {
    let first = &text.lines[0].words[0].spans[0];
    let label = first.text.trim_end_matches('.').to_owned();
    if label.chars().count() > LONGEST_LABEL
        || (first.style.script != Script::Super && text.size() > 0.95 * body_size)
    {
        return None;
    }
    let mut text = text.clone();
    let words = &mut text.lines[0].words;
    words[0].spans.remove(0);
    words.retain(|word| !word.spans.is_empty());
    (!words.is_empty()).then_some(Note { label, text })
}
