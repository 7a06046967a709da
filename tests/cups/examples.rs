//! Finds the `lp` and `lpadmin` commands in the manual, and makes the files that they name.
//!
//! A command is left out if it has a placeholder that only another machine or an earlier job could
//! fill, or if its code block first installs something. A file comes from `tests/cups/examples/` if
//! it is there, else from `samples/`, and is otherwise made up to suit its extension.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{HandMadePdf, Scratch, repository, run};

const UNFILLABLE: [&str; 5] = ["JOB", "SERVER", "URI", "=value", "=VALUE"];
const INSTALLERS: [&str; 4] = ["sudo install ", "sudo cp ", "sudo apt install ", "sudo tee "];
const MARKDOWN: &str = "# Flour\n\nTwo *cups*\n";

pub struct Example {
    pub page: String,
    /// From `lp` or `lpadmin` on.
    pub words: Vec<String>,
    /// The command whose output is piped into it.
    pub fed_by: Vec<String>,
}

pub fn all() -> Vec<Example> {
    let docs = run(Command::new("find").arg(repository().join("docs")).args(["-name", "*.md"]));
    let mut pages: Vec<PathBuf> = docs.lines().map(PathBuf::from).collect();
    // The recipes are run whole, by a test of their own.
    pages.retain(|page| !page.ends_with("recipes.md"));
    pages.sort();
    pages.insert(0, repository().join("README.md"));
    pages.iter().flat_map(|page| on_page(page)).collect()
}

fn on_page(page: &Path) -> Vec<Example> {
    let text = fs::read_to_string(page).unwrap().replace("\\\n", " ");
    let mut lines = Vec::new();
    for (index, part) in text.split("```").enumerate() {
        if index % 2 == 0 {
            lines.extend(part.split('`').skip(1).step_by(2).map(|span| span.replace("\\|", "|")));
        } else {
            let installs = |line: &&str| INSTALLERS.iter().any(|it| line.trim().starts_with(it));
            lines.extend(part.lines().skip(1).take_while(|it| !installs(it)).map(str::to_owned));
        }
    }
    let mut examples = Vec::new();
    for line in lines {
        let mut previous = Vec::new();
        for mut words in commands(&line) {
            let is_prefix = |word: &&String| ["$", "sudo"].contains(&word.as_str());
            words.drain(..words.iter().take_while(is_prefix).count());
            let has = |flag: &str| words.iter().rev().skip(1).any(|word| word == flag);
            let is_whole = match words.first().map(String::as_str) {
                Some("lp") => has("-d"),
                Some("lpadmin") => has("-p"),
                _ => false,
            };
            if is_whole && !words.iter().any(|word| UNFILLABLE.iter().any(|it| word.contains(it))) {
                let page = page.file_name().unwrap().to_string_lossy().into_owned();
                examples.push(Example { page, words: words.clone(), fed_by: previous });
            }
            previous = words;
        }
    }
    examples
}

/// The words of each command in a line of shell. What follows a redirection is a command of its own.
fn commands(line: &str) -> Vec<Vec<String>> {
    let (mut commands, mut word, mut quote) = (vec![Vec::new()], None::<String>, None);
    for character in line.chars().chain([' ']) {
        match (quote, character) {
            (Some(open), _) if open == character => quote = None,
            (None, '\'' | '"') => (quote, word) = (Some(character), word.or(Some(String::new()))),
            (None, '#') if word.is_none() => break,
            (None, ' ' | '\n' | '|' | '&' | ';' | '<' | '>') => {
                let command = commands.last_mut().unwrap();
                command.extend(word.take());
                if !character.is_whitespace() && !command.is_empty() {
                    commands.push(Vec::new());
                }
            }
            _ => word.get_or_insert_default().push(character),
        }
    }
    commands
}

pub fn file(name: &str, scratch: &Scratch) -> PathBuf {
    let name = name.rsplit('/').next().unwrap();
    let kept = ["tests/cups/examples", "samples"].map(|it| repository().join(it).join(name));
    if let Some(path) = kept.into_iter().find(|path| path.exists()) {
        return path;
    }
    let path = scratch.path(name);
    let contents: Vec<u8> = match name.rsplit_once('.').map_or("txt", |(_, extension)| extension) {
        "txt" => "Flour\n".into(),
        "md" => MARKDOWN.into(),
        "html" | "xhtml" => "<html><h1>Flour</h1><p>Two <i>cups</i></p></html>".into(),
        "csv" => "Name,Price\nFlour,2\n".into(),
        "tsv" => "Name\tPrice\nFlour\t2\n".into(),
        "eml" => "From: a@example.org\nTo: b@example.org\nSubject: Flour\n\nTwo cups\n".into(),
        "brf" => ",FL\\R\n".into(),
        "hpgl" | "plt" => "IN;SP1;PU400,400;PD800,400,800,800;PU;".into(),
        "svg" => fs::read(repository().join("samples/label.svg")).unwrap(),
        "pdf" => {
            let text = "BT /F 12 Tf 40 40 Td (Flour) Tj ET";
            HandMadePdf::default().page("/MediaBox[0 0 142 85]", text).finish()
        }
        "png" | "jpg" | "jpeg" | "gif" | "bmp" => {
            let shade = |x: u32, y: u32| image::Rgb([if x.abs_diff(y) < 4 { 0 } else { 255 }; 3]);
            image::RgbImage::from_fn(32, 32, shade).save(&path).unwrap();
            return path;
        }
        "docx" | "odt" | "epub" | "rtf" => {
            let source = scratch.file("source.md", MARKDOWN);
            run(Command::new("pandoc").arg("-s").arg(source).arg("-o").arg(&path));
            return path;
        }
        _ => panic!("the manual prints {name}: put such a file in tests/cups/examples/"),
    };
    scratch.file(name, contents)
}

/// The blocks of shell under a heading of one of the manual's pages.
pub fn blocks(page: &str, heading: &str) -> Vec<String> {
    let text = fs::read_to_string(repository().join("docs").join(page)).unwrap();
    let section = text.split("\n## ").find(|section| section.starts_with(heading)).unwrap();
    section
        .split("```sh\n")
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap().to_owned())
        .collect()
}
