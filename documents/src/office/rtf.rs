//! Rewrites what pandoc's RTF reader would get wrong: code pages, and LibreOffice's headings and
//! footnotes.

use std::fs::File;
use std::io::Write;

use encoding_rs::{Encoding, WINDOWS_1252};

use crate::Error;

/// The file for pandoc, and the text that it will pass over.
pub fn prepare(source: &[u8]) -> Result<(File, String), Error> {
    // RTF is ASCII, but for the odd byte of a code page, which this keeps apart.
    let source: String = source.iter().map(|&byte| char::from(byte)).collect();
    let source = &source[source.find('{').unwrap_or_default()..];
    let source = mended(&spelled_out(source, code_page(source)));
    let mut file = tempfile::tempfile()?;
    file.write_all(source.as_bytes())?;
    Ok((file, marginal_text(&source)))
}

fn mended(source: &str) -> String {
    let (mut kept, mut is_a_heading) = (String::with_capacity(source.len()), false);
    for token in tokens(source) {
        match word(token) {
            // A star marks a group that may be skipped, and pandoc skips it.
            "footnote" if kept.ends_with("\\*") => kept.truncate(kept.len() - 2),
            "outlinelevel" => is_a_heading = !token.contains('9'),
            "par" | "cell" => is_a_heading = false,
            // Headings are in a list, with or without numbers, and would come out with bullets.
            "ls" if is_a_heading => continue,
            _ => {}
        }
        // A semicolon ends an entry of the style sheet.
        is_a_heading &= token != ";";
        kept.push_str(token);
    }
    kept
}

/// The text of headers, footers and text boxes.
fn marginal_text(source: &str) -> String {
    let (mut text, mut outer, mut is_marginal) = (String::new(), Vec::new(), false);
    for token in tokens(source) {
        match (token, word(token)) {
            ("{", _) => outer.push(is_marginal),
            ("}", _) => is_marginal = outer.pop().unwrap_or_default(),
            ("\\*", _) | (_, "pict" | "sp" | "fldinst") => is_marginal = false,
            (_, "shptxt" | "header" | "headerl" | "headerr" | "headerf") => is_marginal = true,
            (_, "footer" | "footerl" | "footerr" | "footerf") => is_marginal = true,
            (_, "par" | "tab" | "line" | "cell") => text.push(' '),
            _ if is_marginal && !token.starts_with(['\\', '\r', '\n']) => text.push_str(token),
            _ => {}
        }
    }
    text
}

fn tokens(mut source: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let token;
        (token, source) = source.split_at(token_length(source));
        (!token.is_empty()).then_some(token)
    })
}

/// A control word's name, or nothing.
fn word(token: &str) -> &str {
    let name = token.strip_prefix('\\').unwrap_or_default();
    name.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or_default()
}

fn code_page(source: &str) -> &'static Encoding {
    let number = source
        .split_once("\\ansicpg")
        .and_then(|(_, rest)| rest.split(|c: char| !c.is_ascii_digit()).next());
    let label = match number.unwrap_or_default() {
        "932" => "shift_jis".to_owned(),
        "936" => "gbk".to_owned(),
        "949" => "euc-kr".to_owned(),
        "950" => "big5".to_owned(),
        "10000" => "macintosh".to_owned(),
        "65001" => "utf-8".to_owned(),
        number => format!("windows-{number}"),
    };
    Encoding::for_label(label.as_bytes()).unwrap_or(WINDOWS_1252)
}

/// Writes every letter as itself. Pandoc would also swallow the character after a `\u` letter.
fn spelled_out(source: &str, encoding: &'static Encoding) -> String {
    let mut spelled = String::with_capacity(source.len());
    let (mut bytes, mut units) = (Vec::new(), Vec::new());
    // How many characters stand in for each `\u` letter in each open group, and how many are to come.
    let (mut stand_ins, mut outer, mut to_skip) = (1, Vec::new(), 0);
    for token in tokens(source).chain([""]) {
        let number = |word: &str| token.strip_prefix(word)?.trim_end().parse::<i32>().ok();
        // The second byte of a Chinese or Japanese letter may be written plainly.
        let is_a_second_byte = || {
            token.len() == 1
                && bytes.len() % 2 == 1
                && encoding.decode_without_bom_handling(&bytes).1
        };
        let byte = coded_byte(token).or_else(|| {
            token.bytes().next().filter(|byte| byte.is_ascii_alphabetic() && is_a_second_byte())
        });
        if to_skip > 0 && !["{", "}", "\r", "\n", ""].contains(&token) && word(token).is_empty() {
            to_skip -= 1;
        } else if let Some(byte) = byte {
            bytes.push(byte);
        } else {
            units.extend(
                encoding.decode_without_bom_handling(&std::mem::take(&mut bytes)).0.encode_utf16(),
            );
            if let Some(unit) = number("\\u") {
                units.push(unit as u16);
                to_skip = stand_ins;
                continue;
            }
            match token {
                "{" => outer.push(stand_ins),
                "}" => (stand_ins, to_skip) = (outer.pop().unwrap_or(1), 0),
                _ => stand_ins = number("\\uc").unwrap_or(stand_ins),
            }
            if !units.is_empty() {
                let letters = String::from_utf16_lossy(&std::mem::take(&mut units));
                spelled += &format!(
                    "{{{}}}",
                    letters.replace('\\', "\\\\").replace('{', "\\{").replace('}', "\\}")
                );
            }
            spelled.push_str(token);
        }
    }
    spelled
}

/// A byte written as `\'e9`, or as it is.
fn coded_byte(token: &str) -> Option<u8> {
    match token.strip_prefix("\\'") {
        Some(digits) => u8::from_str_radix(digits, 16).ok(),
        None => token.chars().next().filter(|first| !first.is_ascii())?.try_into().ok(),
    }
}

/// Of a control word with its number and its space, a control symbol, or one character.
fn token_length(source: &str) -> usize {
    let Some(rest) = source.strip_prefix('\\') else {
        return source.chars().next().map_or(0, char::len_utf8);
    };
    let after_word = rest.trim_start_matches(|c: char| c.is_ascii_alphabetic());
    if rest.starts_with('\'') && rest.is_char_boundary(3) {
        return 4;
    }
    if after_word.len() == rest.len() {
        return 1 + rest.chars().next().map_or(0, char::len_utf8);
    }
    let after = after_word.trim_start_matches(|c: char| c.is_ascii_digit() || c == '-');
    source.len() - after.strip_prefix(' ').unwrap_or(after).len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bytes_become_letters_unless_they_stand_in_for_one() {
        let spelled = |source| spelled_out(source, code_page(source));
        assert_eq!(spelled(r"\ansicpg1251 \'e4\\'e4 \u233\'e9,"), r"\ansicpg1251 {д}\\'e4 {é},");
        assert_eq!(spelled(r"{\uc0\u233}\u-10179?\u-8704? \'7b"), r"{\uc0{é}}{😀} {\{}");
        assert_eq!(spelled(r"\ansicpg932 \'83A\'83\'41A"), r"\ansicpg932 {アア}A");
    }
}
