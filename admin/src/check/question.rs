//! A question about a test pattern, and the answers that it takes.

use std::ops::RangeInclusive;

pub struct Question {
    /// For giving the answer in advance.
    pub name: &'static str,
    pub text: String,
    answers: Answers,
}

enum Answers {
    Words(Vec<&'static str>),
    Number(RangeInclusive<f64>),
}

impl Question {
    pub(super) fn of_words(name: &'static str, text: &str, words: &[&'static str]) -> Self {
        Self { name, text: text.to_owned(), answers: Answers::Words(words.to_vec()) }
    }

    pub(super) fn of_number(name: &'static str, text: &str, range: RangeInclusive<f64>) -> Self {
        Self { name, text: text.to_owned(), answers: Answers::Number(range) }
    }

    /// Completes "Answer ...".
    pub fn expected(&self) -> String {
        match &self.answers {
            Answers::Words(words) => format!("one of: {}", words.join(", ")),
            Answers::Number(range) => format!("a number from {} to {}", range.start(), range.end()),
        }
    }

    /// The answer in its usual spelling. The start of a word will do, if no other starts so.
    pub fn understand(&self, answer: &str) -> Option<String> {
        let answer = answer.trim().to_lowercase();
        match &self.answers {
            Answers::Words(words) => {
                let mut meant =
                    words.iter().filter(|word| word.to_lowercase().starts_with(&answer));
                meant.next().filter(|_| meant.next().is_none()).map(|word| (*word).to_owned())
            }
            Answers::Number(range) => {
                let number: f64 =
                    answer.trim_end_matches("mm").trim().replace(',', ".").parse().ok()?;
                range.contains(&number).then(|| number.to_string())
            }
        }
    }
}
