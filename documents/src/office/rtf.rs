//! Spells out an RTF's letters, since pandoc takes every code page for the Western one.

use std::fs::File;
use std::io::{BufWriter, Write};

use encoding_rs::{Encoding, WINDOWS_1252};

use crate::Error;

pub fn prepare(source: &[u8]) -> Result<File, Error> {
    // RTF is ASCII, but for the odd byte of a code page, which this keeps apart.
    let source: String = source.trim_ascii_start().iter().map(|&byte| char::from(byte)).collect();
    let source = source.trim_start_matches("\u{ef}\u{bb}\u{bf}");
    let mut file = BufWriter::new(tempfile::tempfile()?);
    file.write_all(spelled_out(source, code_page(source)).as_bytes())?;
    Ok(file.into_inner().map_err(|error| error.into_error())?)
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

fn spelled_out(mut source: &str, encoding: &'static Encoding) -> String {
    let mut spelled = String::with_capacity(source.len());
    // How many bytes stand in for each `\u` letter, and how many of those are still to come.
    let (mut stand_ins, mut to_skip) = (1, 0);
    while !source.is_empty() {
        let mut bytes = Vec::new();
        while let Some((byte, rest)) = coded_byte(source) {
            if to_skip > 0 {
                to_skip -= 1;
                spelled.push('?');
            } else {
                bytes.push(byte);
            }
            source = rest;
        }
        for unit in encoding.decode_without_bom_handling(&bytes).0.encode_utf16() {
            spelled += &format!("{{\\uc1\\u{}?}}", unit as i16);
        }
        let (token, rest) = source.split_at(token_length(source));
        let number = |word: &str| token.strip_prefix(word)?.trim_end().parse::<i32>().ok();
        stand_ins = number("\\uc").unwrap_or(stand_ins);
        to_skip = if number("\\u").is_some() { stand_ins } else { 0 };
        spelled.push_str(token);
        source = rest;
    }
    spelled
}

/// A byte written as `\'e9` or as it is, and what follows it.
fn coded_byte(source: &str) -> Option<(u8, &str)> {
    match source.strip_prefix("\\'") {
        Some(rest) => Some((u8::from_str_radix(rest.get(..2)?, 16).ok()?, &rest[2..])),
        None => {
            let first = source.chars().next().filter(|first| !first.is_ascii())?;
            Some((u8::try_from(first).ok()?, &source[first.len_utf8()..]))
        }
    }
}

/// Of a control word with its number and its space, a control symbol, or one character.
fn token_length(source: &str) -> usize {
    let Some(rest) = source.strip_prefix('\\') else { return source.len().min(1) };
    let after_word = rest.trim_start_matches(|c: char| c.is_ascii_alphabetic());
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
        let source = "{\\ansicpg1251 \\'e4\\\\'e4 \\u233\\'e9}";
        assert_eq!(
            spelled_out(source, code_page(source)),
            "{\\ansicpg1251 {\\uc1\\u1076?}\\\\'e4 \\u233?}"
        );
    }
}
