//! What cupsd gives a filter or a backend on its command line.

use std::env;
use std::path::PathBuf;

use platen_admin::cups::ffi::parse_options;

const DOCUMENT_NAME: &str = "document-name-supplied";

pub struct Arguments {
    pub job_id: String,
    pub user: String,
    pub title: String,
    pub copies: String,
    pub options: Vec<(String, String)>,
    /// One for each of the job's files, if its sender named them.
    pub document_names: Vec<String>,
    pub file: Option<PathBuf>,
}

impl Arguments {
    pub const USAGE: &str = "job-id user title copies options [file]";

    pub fn from_command_line() -> Option<Self> {
        let words: Vec<_> = env::args_os().skip(1).collect();
        let text = |index: usize| words[index].to_string_lossy().into_owned();
        (5..=6).contains(&words.len()).then(|| Self {
            job_id: text(0),
            user: text(1),
            title: text(2),
            copies: text(3),
            options: parse_options(&text(4)),
            document_names: document_names(&text(4)),
            file: words.get(5).map(PathBuf::from),
        })
    }

    pub fn option(&self, name: &str) -> Option<&str> {
        self.options.iter().find(|(given, _)| given == name).map(|(_, value)| value.as_str())
    }
}

/// cupsd repeats the option for each file, and libcups keeps only the last.
fn document_names(options: &str) -> Vec<String> {
    let (options, mark) = (format!(" {options}"), format!(" {DOCUMENT_NAME}="));
    let name = |rest| {
        let parsed = parse_options(&format!("{mark}{rest}"));
        parsed.into_iter().find(|(name, _)| name == DOCUMENT_NAME).unwrap_or_default().1
    };
    options.split(&mark).skip(1).map(name).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_file_keeps_its_name() {
        let options = r"document-name-supplied=a\ b.md x=1 document-name-supplied=c.csv y=2";
        assert_eq!(document_names(options), ["a b.md", "c.csv"]);
    }
}
