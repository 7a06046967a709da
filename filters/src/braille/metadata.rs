//! What a liblouis table says of itself, and so how well it suits a reader.

use std::cmp::Reverse;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use super::language::Language;

/// The `#+key:value` lines at the top of a table, in lower case.
pub struct Metadata(Vec<(String, String)>);

impl Metadata {
    pub fn read(table: &Path) -> Self {
        let lines =
            File::open(table).into_iter().flat_map(|file| BufReader::new(file).split(b'\n'));
        let comments = lines
            .map_while(Result::ok)
            .map(|line| String::from_utf8_lossy(&line).trim().to_ascii_lowercase())
            .take_while(|line| line.is_empty() || line.starts_with('#'));
        let field = |line: String| {
            let (key, value) = line.strip_prefix("#+")?.split_once(':')?;
            Some((key.trim().to_owned(), value.trim().to_owned()))
        };
        Self(comments.filter_map(field).collect())
    }

    fn values(&self, key: &str) -> impl Iterator<Item = &str> {
        self.0.iter().filter(move |(found, _)| found == key).map(|(_, value)| value.as_str())
    }

    pub fn get(&self, key: &str) -> &str {
        self.values(key).next().unwrap_or_default()
    }

    fn languages(&self) -> impl Iterator<Item = Language> {
        self.values("language").chain(self.values("locale")).map(Language::parse)
    }

    /// `wanted` if that is one of the table's languages, and else its first.
    pub fn language_nearest(&self, wanted: &Language) -> Option<Language> {
        let is_listed = self.languages().any(|own| own.code == wanted.code);
        if is_listed { Some(wanted.clone()) } else { self.languages().next() }
    }

    pub fn suits(&self, language: &Language) -> bool {
        self.get("type") == "literary"
            && self.get("dots") != "8"
            && self.languages().any(|own| own.code == language.code)
    }

    /// Tables that give no grade have just one, which stands for grades 0 and 1.
    pub fn has_grade(&self, grade: &str) -> bool {
        match self.get("grade") {
            "" => ["0", "1"].contains(&grade),
            own => own == grade || (grade == "0" && self.get("contraction") == "no"),
        }
    }

    /// Lower is better: the least contracted, since every reader knows it, then the current code
    /// of the reader's script and region.
    pub fn rank(&self, language: &Language) -> impl Ord + use<> {
        let contraction = match self.get("contraction") {
            "no" | "" => 0,
            "partial" => 1,
            _ => 2,
        };
        let own_tags = || self.languages().filter(|own| own.code == language.code);
        let has_script = |script: &str| own_tags().any(|own| own.script == script);
        let region = Language::parse(self.get("region")).region;
        (
            contraction,
            self.get("system") != "ueb",
            !has_script(&language.script),
            !region.is_empty() && region != language.region,
            region != language.region,
            // A table for many languages stands in for those that have none of their own.
            self.languages().count() - own_tags().count(),
            !self.get("variant").is_empty(),
            self.get("contraction").is_empty(),
            Reverse(self.get("version").to_owned()),
        )
    }
}
