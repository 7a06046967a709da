//! Finds liblouis tables by name or by language.
//!
//! A name is only ever looked up in the listing of the table folders, so it can't be a path.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs, iter};

use super::language::Language;
use super::metadata::Metadata;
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
    /// The language of the table, or else of the job.
    pub language: String,
}

/// The display tables that a job names, which say how ready-made braille is spelled.
pub fn display_tables(options: &Options) -> Result<Vec<PathBuf>, Error> {
    let mut files = Vec::new();
    for (option, name) in names(options).filter(|(_, name)| is_display_table(name)) {
        let (shelf, language) = (Shelf::installed(), Language::of_job(options));
        let file = shelf.find(&name.to_ascii_lowercase(), &language);
        files.push(file.ok_or_else(|| shelf.no_such_table(option, name, &language))?.to_owned());
    }
    Ok(files)
}

/// Whether `LibLouis` names nothing to translate with, and so says that the text is braille.
pub fn is_none_named(options: &Options) -> bool {
    let first = options.text("LibLouis").unwrap_or_default();
    let translates = |name: &str| !name.eq_ignore_ascii_case("None") && !is_display_table(name);
    let adds_a_table = |(option, name): (&str, &str)| {
        option != "LibLouis" && has_extension(Path::new(name), &EXTENSIONS)
    };
    !first.split(',').any(translates) && !names(options).any(adds_a_table)
}

/// Each name that the job gives, after its option.
fn names(options: &Options) -> impl Iterator<Item = (&'static str, &str)> {
    let of = |option| options.text(option).unwrap_or("None").split(',').map(move |n| (option, n));
    OPTIONS.into_iter().flat_map(of)
}

fn is_display_table(name: &str) -> bool {
    has_extension(Path::new(&name.to_ascii_lowercase()), &["dis"])
}

impl Choice {
    pub fn from_options(options: &Options) -> Result<Self, Error> {
        let (shelf, language) = (Shelf::installed(), Language::of_job(options));
        let mut choice = Self::default();
        let mut follows_the_table = false;
        for (option, name) in names(options) {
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
        if choice.tables.iter().all(|table| has_extension(table, &["dis"])) {
            let name = options.text("LibLouis").unwrap_or_default();
            return Err(shelf.no_such_table("LibLouis", name, &language));
        }
        let of_table = |table: &PathBuf| Metadata::read(table).language_nearest(&language);
        let of_name =
            || choice.tables.iter().find_map(|table| Language::of_file_name(&file_name(table)));
        let language = choice.tables.iter().find_map(of_table).or_else(of_name).unwrap_or(language);
        if follows_the_table && choice.hyphenation.is_none() {
            choice.hyphenation = shelf.hyphenation(&language);
        }
        choice.language = language.code;
        Ok(choice)
    }

    /// The tables' names, for messages.
    pub fn name(&self) -> String {
        self.tables.iter().map(|table| file_name(table)).collect::<Vec<_>>().join(",")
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
        if names.is_empty() && name.to_ascii_lowercase().starts_with("locale") {
            return self.no_table_for(code);
        }
        let advice = match names.join(", ") {
            names if names.is_empty() => format!("none is for six dots in the language \"{code}\""),
            names => format!("the language \"{code}\" has {names}"),
        };
        Error::option(option, name, format!("the name of a table in {folder}; {advice}"))
    }

    /// Some tables say nothing of themselves, or claim eight dots and hardly use them.
    fn no_table_for(&self, code: &str) -> Error {
        let is_a_namesake = |file: &&PathBuf| {
            has_extension(file, &EXTENSIONS)
                && file_name(file).split(['-', '_', '.']).next() == Some(code)
                && Metadata::read(file).get("type") != "computer"
        };
        let names: Vec<String> =
            self.0.values().filter(is_a_namesake).map(|f| file_name(f)).collect();
        let advice = match names.join(", ") {
            names if names.is_empty() => "Name a table with -o LibLouis=TABLE".to_owned(),
            names => format!("Try -o LibLouis=TABLE with one of {names}"),
        };
        Error::Document(format!(
            "liblouis lists no six-dot braille table for the language \"{code}\". {advice}, or give the text's language, as in -o document-natural-language=en."
        ))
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
            ("zh-Hant", "Locale", "zh-tw.ctb"),
            ("zh", "Locale", "zhcn-g1.ctb"),
            ("zh-Hans", "Locale", "zhcn-g1.ctb"),
            ("zh-Hans-HK", "Locale", "zhcn-g1.ctb"),
            ("zh_SG", "Locale", "zhcn-g1.ctb"),
            ("ar_EG", "Locale", "ar.tbl"),
            ("ar_IL", "Locale", "he-IL.utb"),
            ("iw", "Locale", "he-IL.utb"),
            ("en_IL", "Locale", "en-ueb-g1.ctb"),
            ("en_GB", "Locale-g2", "en-ueb-g2.ctb"),
            ("sv_SE", "Locale", "sv-g0.utb"),
            ("sv_FI", "Locale", "fi.utb"),
            ("nb_NO", "Locale", "no-no-g0.utb"),
            ("ru_RU", "Locale", "ru-litbrl.ctb"),
            ("uk_UA", "Locale", "uk.utb"),
            ("be_BY", "Locale", "bel.utb"),
            ("ku_TR", "Locale", "kmr.tbl"),
            ("pt_BR", "Locale", "pt-pt-g1.utb"),
        ] {
            let given = format!("document-natural-language={language} LibLouis={asked}");
            assert_eq!(choose(&given).unwrap().name(), table, "{given}");
        }
    }

    #[test]
    fn tables_whose_names_differ_between_releases_are_found() {
        for (language, tables) in [
            ("zh_HK", ["zh_HK.tbl", "zh-hk.ctb"]),
            ("zh-Hant-MO", ["zh_HK.tbl", "zh-hk.ctb"]),
            ("nl_BE", ["nl.tbl", "nl-NL-g0.utb"]),
            ("sr_RS", ["sr.tbl", "sr-Cyrl.ctb"]),
            ("sr_RS.UTF-8@latin", ["sr.tbl", "sr-g1.ctb"]),
            ("grc", ["grc-international-en.utb"; 2]),
        ] {
            let name = choose(&format!("document-natural-language={language}")).unwrap().name();
            assert!(tables.contains(&name.as_str()), "{language}: {name}");
        }
    }

    #[test]
    fn hyphenation_follows_the_table_and_not_the_job() {
        let patterns = |given| choose(given).unwrap().hyphenation.map(|file| file_name(&file));
        let german = patterns("document-natural-language=en LibLouis=DE-G0");
        assert_eq!(german.as_deref(), Some("hyph_de_DE.dic"));
        assert_eq!(patterns("LibLouis=de-g0.utb LibLouis2=None"), None);
        assert_eq!(patterns("LibLouis=ko-g2.ctb"), None);
        assert_eq!(patterns("LibLouis=es-g1.ctb").as_deref(), Some("hyph_es_ES.dic"));
        assert_eq!(patterns("document-natural-language=nn").as_deref(), Some("hyph_nn_NO.dic"));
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
