//! Finds liblouis tables by name or by language.
//!
//! A name is only ever looked up in the listing of the table folders, so it can't be a path.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::{env, iter};

use crate::Error;
use crate::options::Options;

const FOLDERS: [&str; 2] = ["/usr/local/share/liblouis/tables", "/usr/share/liblouis/tables"];
const EXTENSIONS: [&str; 3] = ["ctb", "utb", "tbl"];
/// As in cups-filters: a table, then any that add to it.
const OPTIONS: [&str; 4] = ["LibLouis", "LibLouis2", "LibLouis3", "LibLouis4"];

/// What a job's options name.
#[derive(Debug, Default)]
pub struct Choice {
    pub tables: Vec<PathBuf>,
    pub hyphenation: Option<PathBuf>,
}

impl Choice {
    pub fn from_options(options: &Options) -> Result<Self, Error> {
        let (shelf, language) = (Shelf::installed(), Language::of_job(options));
        let mut choice = Self::default();
        let mut follows_the_table = false;
        for option in OPTIONS {
            for name in options.text(option).unwrap_or("None").split(',') {
                match name.to_ascii_lowercase().as_str() {
                    "none" => {}
                    "hyphlocale" => follows_the_table = true,
                    lower => match shelf.find(lower, &language) {
                        Some(file) if has_extension(file, &["dic"]) => {
                            choice.hyphenation = Some(file.to_owned());
                        }
                        Some(file) => choice.tables.push(file.to_owned()),
                        None => return Err(shelf.no_such_table(option, name, &language)),
                    },
                }
            }
        }
        if choice.tables.iter().all(|table| has_extension(table, &["dis"])) {
            let name = options.text("LibLouis").unwrap_or_default();
            return Err(shelf.no_such_table("LibLouis", name, &language));
        }
        if follows_the_table && choice.hyphenation.is_none() {
            let named = choice.tables.iter().find_map(|table| Metadata::read(table).language());
            choice.hyphenation = shelf.hyphenation(&named.unwrap_or(language));
        }
        Ok(choice)
    }

    /// The tables' names, for messages.
    pub fn name(&self) -> String {
        self.tables.iter().map(|table| file_name(table)).collect::<Vec<_>>().join(",")
    }
}

/// In lower case, such as `en` and `gb`.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Language {
    code: String,
    region: String,
}

impl Language {
    /// cupsd puts the job's language in `LANG`.
    fn of_job(options: &Options) -> Self {
        let from_locale = ["LC_ALL", "LC_MESSAGES", "LANG"]
            .into_iter()
            .find_map(|name| env::var(name).ok().filter(|value| !value.is_empty()));
        let given = options.given("document-natural-language").map(str::to_owned);
        Self::parse(&given.or(from_locale).unwrap_or_default())
    }

    /// From a locale or a language tag.
    fn parse(text: &str) -> Self {
        let text = text.split(['.', '@']).next().unwrap_or_default().to_ascii_lowercase();
        let mut parts = text.split(['_', '-']);
        let code = parts.next().unwrap_or_default();
        let region = parts.find(|part| part.len() == 2).unwrap_or_default();
        let code = match (code, region) {
            ("" | "c" | "posix", _) => "en",
            ("zh", "hk") => "yue",
            ("zh", _) => "cmn",
            _ => code,
        };
        Self { code: code.to_owned(), region: region.to_owned() }
    }
}

/// The `#+key:value` lines at the top of a table, in lower case.
struct Metadata(Vec<(String, String)>);

impl Metadata {
    fn read(table: &Path) -> Self {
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

    fn get(&self, key: &str) -> &str {
        self.values(key).next().unwrap_or_default()
    }

    fn languages(&self) -> impl Iterator<Item = Language> {
        self.values("language").chain(self.values("locale")).map(Language::parse)
    }

    fn language(&self) -> Option<Language> {
        self.languages().next()
    }

    fn suits(&self, language: &Language) -> bool {
        self.get("type") == "literary"
            && self.get("dots") != "8"
            && self.languages().any(|own| own.code == language.code)
    }

    /// Tables that give no grade have just one, which stands for grades 0 and 1.
    fn has_grade(&self, grade: &str) -> bool {
        match self.get("grade") {
            "" => ["0", "1"].contains(&grade),
            own => own == grade || (grade == "0" && self.get("contraction") == "no"),
        }
    }

    /// Lower is better: the least contracted, since every reader knows it, then the current code.
    fn rank(&self, language: &Language) -> impl Ord + use<> {
        let contraction = ["no", "", "partial"].iter().position(|c| *c == self.get("contraction"));
        let region = Language::parse(self.get("region")).region;
        (
            contraction.unwrap_or(usize::MAX),
            self.get("system") != "ueb",
            region != language.region,
            !self.get("variant").is_empty(),
            std::cmp::Reverse(self.get("version").to_owned()),
        )
    }
}

/// The installed files, by their names in lower case.
struct Shelf(BTreeMap<String, PathBuf>);

impl Shelf {
    fn installed() -> Self {
        let own = env::var("LOUIS_TABLEPATH").unwrap_or_default();
        let folders = own.split(',').chain(FOLDERS).flat_map(std::path::absolute);
        let mut files = BTreeMap::new();
        for entry in folders.flat_map(fs::read_dir).flatten().flatten() {
            files.entry(file_name(&entry.path()).to_ascii_lowercase()).or_insert(entry.path());
        }
        Self(files)
    }

    fn find(&self, name: &str, language: &Language) -> Option<&Path> {
        if name == "locale" {
            return self.suiting(language, None).into_iter().next();
        }
        if let Some(grade) = name.strip_prefix("locale-g") {
            return self.suiting(language, Some(grade)).into_iter().next();
        }
        let completed = EXTENSIONS.map(|extension| format!("{name}.{extension}"));
        let mut names = iter::once(name).chain(completed.iter().map(String::as_str));
        names.find_map(|name| self.0.get(name)).map(PathBuf::as_path)
    }

    /// The six-dot literary tables of a language, best first.
    fn suiting(&self, language: &Language, grade: Option<&str>) -> Vec<&Path> {
        let tables = self.0.values().filter(|file| has_extension(file, &EXTENSIONS));
        let mut found: Vec<_> = tables
            .map(|table| (table.as_path(), Metadata::read(table)))
            .filter(|(_, about)| about.suits(language) && grade.is_none_or(|g| about.has_grade(g)))
            .collect();
        found.sort_by_key(|(table, about)| (about.rank(language), table.as_os_str().len()));
        found.into_iter().map(|(table, _)| table).collect()
    }

    fn hyphenation(&self, language: &Language) -> Option<PathBuf> {
        let code = if language.code == "no" { "nb" } else { &language.code };
        let starts = [format!("_{}.", language.region), "_".to_owned(), ".".to_owned()]
            .map(|rest| format!("hyph_{code}{rest}"));
        let first_with = |start: &String| self.0.iter().find(|(name, _)| name.starts_with(start));
        starts.iter().find_map(first_with).map(|(_, file)| file.clone())
    }

    fn no_such_table(&self, option: &str, name: &str, language: &Language) -> Error {
        let Some(folder) = self.0.values().next().and_then(|file| file.parent()) else {
            return Error::Document(
                "No braille tables are installed. Install liblouis-data.".into(),
            );
        };
        let names: Vec<String> = self.suiting(language, None).into_iter().map(file_name).collect();
        let (folder, code) = (folder.display(), &language.code);
        let advice = match names.join(", ") {
            names if names.is_empty() => format!("none is for six dots in the language \"{code}\""),
            names => format!("the language \"{code}\" has {names}"),
        };
        Error::option(option, name, format!("the name of a table in {folder}; {advice}"))
    }
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|found| extensions.iter().any(|known| found == *known))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn choose(given: &str) -> Result<Choice, Error> {
        Choice::from_options(&Options::for_test("braille", given))
    }

    #[test]
    fn the_default_table_follows_the_language() {
        for (language, asked, table) in [
            ("C.UTF-8", "Locale", "en-ueb-g1.ctb"),
            ("en-US", "locale-G2", "en-ueb-g2.ctb"),
            ("fr_CA.UTF-8", "Locale", "fr-bfu-comp6.utb"),
            ("fr", "Locale-g1", "fr-bfu-comp6.utb"),
            ("de_DE@euro", "Locale", "de-g0.utb"),
            ("de", "Locale-g2", "de-g2.ctb"),
            ("ko", "Locale-g2", "ko-2006-g2.ctb"),
            ("da", "Locale", "da-dk-g16.ctb"),
            ("zh_TW", "Locale", "zh-tw.ctb"),
        ] {
            let given = format!("document-natural-language={language} LibLouis={asked}");
            assert_eq!(choose(&given).unwrap().name(), table, "{given}");
        }
    }

    #[test]
    fn hyphenation_follows_the_table_and_not_the_job() {
        let patterns = |given| choose(given).unwrap().hyphenation.map(|file| file_name(&file));
        let german = patterns("document-natural-language=en LibLouis=DE-G0");
        assert_eq!(german.as_deref(), Some("hyph_de_DE.dic"));
        assert_eq!(patterns("LibLouis=de-g0.utb LibLouis2=None"), None);
        assert_eq!(patterns("LibLouis=ko-g2.ctb"), None);
    }

    #[test]
    fn a_name_is_never_a_path() {
        let installed = choose("LibLouis=de-g0.utb").unwrap().tables[0].display().to_string();
        for wrong in [&installed, "../tables/de-g0.utb", "de-g0.utb,./de-g1.ctb", "..", ""] {
            let given = format!("document-natural-language=de LibLouis={wrong}");
            let message = choose(&given).unwrap_err().to_string();
            assert!(message.contains("the language \"de\" has de-g0.utb, "), "{message}");
        }
    }
}
