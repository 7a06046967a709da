//! Each installed six-dot table, beside liblouis's own program, on text of its own characters.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use platen_protocol::device_id::DeviceId;

use super::{lou_translate, words};
use crate::support::convert;

const FOLDER: &str = "/usr/share/liblouis/tables";
const LETTERS: [&str; 3] = ["letter", "lowercase", "uppercase"];
const SIGNS: [&str; 5] = ["digit", "litdigit", "punctuation", "sign", "math"];
/// The widest sheet, so that few words are divided.
const OPTIONS: &str = "media=Custom.330x297mm ParagraphIndent=0 TextFormat=Plain";
const CELLS: usize = 47;
const LINES: usize = 150;

fn read(name: &str) -> String {
    String::from_utf8_lossy(&fs::read(Path::new(FOLDER).join(name)).unwrap()).into_owned()
}

fn six_dot_tables() -> Vec<String> {
    let names = fs::read_dir(FOLDER).unwrap().map(|entry| entry.unwrap().file_name());
    let has_six_dots = |name: &String| {
        let head = read(name).lines().take(80).collect::<Vec<_>>().join("\n").replace(' ', "");
        head.contains("#+dots:6")
            || (head.contains("#+type:literary") && !head.contains("#+dots:8"))
    };
    names.map(|name| name.into_string().unwrap()).filter(has_six_dots).collect()
}

/// Adds the letters and the signs that a table and those it includes define.
fn gather(name: &str, seen: &mut BTreeSet<String>, found: &mut [BTreeSet<char>; 2]) {
    if !seen.insert(name.to_owned()) {
        return;
    }
    for line in read(name).lines() {
        let mut fields = line.split_whitespace().skip_while(|field| *field == "noback");
        let (Some(opcode), Some(operand)) = (fields.next(), fields.next()) else { continue };
        let hex = operand.strip_prefix("\\x").and_then(|code| u32::from_str_radix(code, 16).ok());
        let character =
            hex.and_then(char::from_u32).or(operand.parse().ok()).filter(|&c| is_text(c));
        match opcode {
            "include" if !operand.ends_with(".dic") => gather(operand, seen, found),
            _ if LETTERS.contains(&opcode) => found[0].extend(character),
            _ if SIGNS.contains(&opcode) => found[1].extend(character),
            _ => {}
        }
    }
}

/// Leaves out what Platen handles itself, on purpose: spaces, marks of layout, separate accents
/// and braille.
fn is_text(character: char) -> bool {
    !character.is_control()
        && !character.is_whitespace()
        && !matches!(
            character,
            '\u{ad}' | '\u{300}'..='\u{36f}' | '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}'
                | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{2800}'..='\u{28ff}'
                | '\u{fe00}'..='\u{fe0f}' | '\u{feff}' | '\u{fff0}'..='\u{ffff}'
        )
}

fn sample(table: &str) -> Vec<String> {
    let mut found = Default::default();
    gather(table, &mut BTreeSet::new(), &mut found);
    let [letters, signs] = found.map(Vec::from_iter);
    let mut random = fastrand::Rng::with_seed(1984);
    let mut word = || {
        let length = random.usize(2..=5);
        let pick = |_| {
            let has_sign = letters.is_empty() || (!signs.is_empty() && random.u8(..5) == 0);
            random.choice(if has_sign { &signs } else { &letters }).unwrap()
        };
        (0..length).map(pick).collect::<String>()
    };
    (0..LINES).map(|_| [word(), word(), word()].join(" ")).collect()
}

/// A line's words without dots 7 and 8. There are none if the program spelled out an undefined
/// character, or a word can't be compared whole.
fn expected(line: &str) -> Option<Vec<String>> {
    let six_dots = |cell: char| {
        let dots = u32::from(cell).checked_sub(0x2800).filter(|&dots| dots <= 0xff)?;
        char::from_u32(0x2800 + (dots & 0x3f))
    };
    let cells =
        line.replace(char::is_whitespace, "⠀").chars().map(six_dots).collect::<Option<String>>()?;
    let words: Vec<String> = words(&cells).into_iter().map(str::to_owned).collect();
    // A question mark and the like are bound to the word before them.
    let fits = words.windows(2).all(|two| two.concat().chars().count() < CELLS);
    (fits && words.len() > 1 && !line.contains('⡳')).then_some(words)
}

#[test]
fn every_six_dot_table_gives_the_cells_of_lou_translate() {
    let (tables, mut wrong, mut compared) = (six_dot_tables(), Vec::new(), 0);
    assert!(tables.len() > 140, "{tables:?}");
    let device = DeviceId::parse("MFG:pybraille;MDL:Dot28;CELLS:200;");
    for table in &tables {
        let lines = sample(table);
        let translated = lou_translate(table, &lines.join("\n").replace('\\', "\\\\"));
        assert_eq!(translated.lines().count(), LINES, "{table}");
        let (lines, expected): (Vec<&str>, Vec<_>) = lines
            .iter()
            .zip(translated.lines())
            .filter_map(|(line, cells)| Some((line.as_str(), expected(cells)?)))
            .unzip();
        let text = format!("\u{feff}{}", lines.join("\n\n"));
        let options = format!("LibLouis={table} {OPTIONS}");
        let (stream, warnings) = convert("braille", text.as_bytes(), &options, &device).unwrap();
        let stream = String::from_utf8(stream).unwrap();
        let cells = stream.lines().filter_map(|line| line.split('\t').next());
        let mut own =
            cells.filter(|line| line.starts_with(|c| ('⠀'..='⠿').contains(&c))).flat_map(words);
        compared += lines.len();
        for (line, expected) in lines.iter().zip(expected) {
            let own: Vec<&str> = own.by_ref().take(expected.len()).collect();
            if own != expected {
                wrong.push(format!("{table}: {line:?} is {own:?}, not {expected:?} {warnings:?}"));
                break;
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(compared > tables.len() * LINES * 3 / 4, "only {compared} lines were compared");
}
