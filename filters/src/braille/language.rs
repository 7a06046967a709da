//! Languages, as jobs and tables name them.

use std::env;

use crate::options::Options;

/// In lower case, such as `sr`, `latn` and `rs`. The last two may be empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Language {
    pub code: String,
    pub script: String,
    pub region: String,
}

impl Language {
    /// cupsd puts the job's language in `LANG`.
    pub fn of_job(options: &Options) -> Self {
        let from_locale = ["LC_ALL", "LC_MESSAGES", "LANG"]
            .into_iter()
            .find_map(|name| env::var(name).ok().filter(|value| !value.is_empty()));
        let given = options.given("document-natural-language").map(str::to_owned);
        Self::parse(&given.or(from_locale).unwrap_or_default()).in_tables_terms()
    }

    /// Tables that say nothing of themselves are still named for their language, as `es-g1.ctb` is.
    pub fn of_file_name(name: &str) -> Option<Self> {
        Some(Self::parse(name)).filter(|named| (2..=3).contains(&named.code.len()))
    }

    /// From a locale or a language tag.
    pub fn parse(text: &str) -> Self {
        let text = text.to_ascii_lowercase();
        let (text, modifier) = text.split_once('@').unwrap_or((&text, ""));
        let mut parts = text.split('.').next().unwrap_or_default().split(['_', '-']);
        let code = parts.next().unwrap_or_default().to_owned();
        let part = |length| parts.clone().find(|part| part.len() == length).unwrap_or_default();
        let script = match modifier {
            "latin" => "latn",
            "cyrillic" => "cyrl",
            _ => part(4),
        };
        Self { code, script: script.to_owned(), region: part(2).to_owned() }
    }

    /// Braille follows speech, so Chinese has tables for Mandarin and for Cantonese.
    fn in_tables_terms(self) -> Self {
        let (code, script, region) = match (&*self.code, &*self.script, &*self.region) {
            ("" | "c" | "posix", ..) => ("en", "", ""),
            ("zh", "" | "hant", "hk" | "mo") => ("yue", "", "hk"),
            ("zh" | "cmn", "hant", _) | ("zh" | "cmn", "", "tw") => ("cmn", "", "tw"),
            ("zh" | "cmn", ..) => ("cmn", "", "cn"),
            // Finland has one code for both of its languages.
            ("sv", _, "fi") => ("fi", "", "fi"),
            ("sr", "", region) if region != "me" => ("sr", "cyrl", region),
            ("iw", ..) => ("he", "", ""),
            ("ku", ..) => ("kmr", "", ""),
            ("tl", ..) => ("fil", "", ""),
            other => other,
        };
        Self { code: code.to_owned(), script: script.to_owned(), region: region.to_owned() }
    }
}
