//! The few calls that Platen makes to the system's liblouis.
//!
//! The library keeps its tables and its work buffers in globals, so every call holds one lock.

#![allow(unsafe_code)]

use std::collections::BTreeSet;
use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::ptr::null_mut;
use std::sync::{Mutex, MutexGuard, PoisonError};

use platen_protocol::text::one_line;

use crate::Error;

/// The translation mode that gives dot patterns, whatever the table displays them as.
const DOTS_IO: c_int = 4;
const LOG_ERROR: c_int = 40_000;
/// No table comes near this many cells. Less room is not safe: at the end of a buffer liblouis
/// quietly goes back to the last whole word, which looks like a short translation.
const MOST_CELLS_A_CHARACTER: usize = 64;
/// `lou_hyphenate` refuses words of 100 characters or more.
const LONGEST_HYPHENATED: usize = 96;

/// Noncharacters, which no table defines. The first keeps a place in the print for cells that are
/// made elsewhere, and the second is always undefined.
pub const PLACEHOLDER: char = '\u{fdd0}';
pub const UNDEFINED: char = '\u{fdd1}';
/// These are added to every table. They use virtual dots, so that no real cell is like them.
const OWN_RULES: [&CStr; 2] = [c"noback sign \\xfdd0 9abcde", c"noback undefined 9abcdef"];
const PLACEHOLDER_DOTS: u16 = 0xbf00;
const UNDEFINED_DOTS: u16 = 0xff00;

/// Bits for the kinds of emphasis, as a table numbers them.
pub type Typeform = u16;

// A `widechar` has two or four bytes, as the library was built. Those pointers are untyped here.
#[link(name = "louis")]
unsafe extern "C" {
    fn lou_charSize() -> c_int;
    fn lou_registerLogCallback(callback: extern "C" fn(c_int, *const c_char));
    fn lou_checkTable(tables: *const c_char) -> c_int;
    fn lou_compileString(tables: *const c_char, rule: *const c_char) -> c_int;
    fn lou_getTypeformForEmphClass(tables: *const c_char, class: *const c_char) -> Typeform;
    fn lou_charToDots(
        tables: *const c_char,
        input: *const c_void,
        output: *mut c_void,
        length: c_int,
        mode: c_int,
    ) -> c_int;
    fn lou_translate(
        tables: *const c_char,
        input: *const c_void,
        input_length: *mut c_int,
        output: *mut c_void,
        output_length: *mut c_int,
        typeforms: *mut Typeform,
        spacing: *mut c_char,
        output_positions: *mut c_int,
        input_positions: *mut c_int,
        cursor: *mut c_int,
        mode: c_int,
    ) -> c_int;
    fn lou_hyphenate(
        tables: *const c_char,
        word: *const c_void,
        length: c_int,
        hyphens: *mut c_char,
        mode: c_int,
    ) -> c_int;
}

/// Holds the lists that have [`OWN_RULES`], since a table can't be changed once it has been used.
static LIBRARY: Mutex<BTreeSet<CString>> = Mutex::new(BTreeSet::new());
static FIRST_ERROR: Mutex<Option<String>> = Mutex::new(None);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    /// Dots 1 to 8, from the lowest bit.
    Dots(u8),
    Placeholder,
    Undefined,
}

/// A translated cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pattern {
    pub output: Output,
    /// The index of the character that it stands for.
    pub source: usize,
}

/// A list of table files that has compiled.
pub struct Table {
    list: CString,
    has_narrow_characters: bool,
}

impl Table {
    /// The error is the library's first complaint.
    pub fn compile(files: &[PathBuf]) -> Result<Self, String> {
        let table = Self::named(files)?;
        let mut prepared = lock(&LIBRARY);
        lock(&FIRST_ERROR).take();
        let list = table.list.as_ptr();
        // SAFETY: the lock is held, and all the strings end in NUL.
        let has_compiled = prepared.contains(&table.list)
            || unsafe {
                OWN_RULES.iter().all(|rule| lou_compileString(list, rule.as_ptr()) != 0)
                    && lou_checkTable(list) != 0
            };
        if !has_compiled {
            return Err(lock(&FIRST_ERROR).take().unwrap_or_default());
        }
        prepared.insert(table.list.clone());
        Ok(table)
    }

    fn named(files: &[PathBuf]) -> Result<Self, String> {
        let paths: Vec<&[u8]> = files.iter().map(|file| file.as_os_str().as_bytes()).collect();
        let list = CString::new(paths.join(&b',')).map_err(|error| error.to_string())?;
        let _library = lock(&LIBRARY);
        // SAFETY: the lock is held, and `log` has the callback's signature.
        let character_size = unsafe {
            lou_registerLogCallback(log);
            lou_charSize()
        };
        match character_size {
            2 | 4 => Ok(Self { list, has_narrow_characters: character_size == 2 }),
            other => Err(format!("its characters have {other} bytes")),
        }
    }

    /// The bit for a class of emphasis such as `bold`, or 0 if the table has no such class.
    pub fn typeform(&self, class: &CStr) -> Typeform {
        let _library = lock(&LIBRARY);
        // SAFETY: the lock is held, and both strings end in NUL.
        unsafe { lou_getTypeformForEmphClass(self.list.as_ptr(), class.as_ptr()) }
    }

    /// `typeforms` has one for each character, or is empty.
    pub fn translate(&self, text: &[char], typeforms: &[Typeform]) -> Result<Vec<Pattern>, Error> {
        if text.is_empty() {
            return Ok(Vec::new());
        }
        let input = self.pack(text);
        let room = (text.len() + 1) * MOST_CELLS_A_CHARACTER;
        let failed = || {
            let start: String = text.iter().take(40).collect();
            Error::Document(format!(
                "liblouis can't translate the text that begins \"{start}\". Choose another table with -o LibLouis=TABLE."
            ))
        };
        let mut written = c_int::try_from(room).map_err(|_| failed())?;
        let mut read = text.len() as c_int;
        let (mut output, mut sources) = (vec![0u32; room], vec![0 as c_int; room]);
        let mut typeforms = typeforms.iter().any(|&form| form != 0).then(|| typeforms.to_vec());
        // The library writes over them, with one for each cell.
        typeforms.iter_mut().for_each(|typeforms| typeforms.resize(room, 0));
        let _library = lock(&LIBRARY);
        // SAFETY: the lock is held. `input` holds `read` characters; `output`, `typeforms` and
        // `sources` have room for `written` items; and the library takes null for the rest.
        let succeeded = unsafe {
            lou_translate(
                self.list.as_ptr(),
                input.as_ptr().cast(),
                &mut read,
                output.as_mut_ptr().cast(),
                &mut written,
                typeforms.as_mut().map_or(null_mut(), Vec::as_mut_ptr),
                null_mut(),
                null_mut(),
                sources.as_mut_ptr(),
                null_mut(),
                DOTS_IO,
            ) != 0
        };
        let length = usize::try_from(written).map_err(|_| failed())?;
        if !succeeded || length + MOST_CELLS_A_CHARACTER / 2 > room {
            return Err(failed());
        }
        let pattern = |(index, &source)| Pattern {
            output: match self.unpack(&output, index) {
                PLACEHOLDER_DOTS => Output::Placeholder,
                UNDEFINED_DOTS => Output::Undefined,
                // Above the low byte are dots that only the table's own rules see.
                dots => Output::Dots(dots as u8),
            },
            source: usize::try_from(source).unwrap_or(0).min(text.len() - 1),
        };
        Ok(sources[..length].iter().enumerate().map(pattern).collect())
    }

    /// The low half of a `widechar`.
    fn unpack(&self, packed: &[u32], index: usize) -> u16 {
        if !self.has_narrow_characters {
            return packed[index] as u16;
        }
        u16::from_ne_bytes(packed[index / 2].to_ne_bytes().as_chunks().0[index % 2])
    }

    /// The indexes at which syllables begin, if the table has hyphenation patterns.
    pub fn syllables(&self, word: &[char]) -> Vec<usize> {
        if word.len() > LONGEST_HYPHENATED {
            return Vec::new();
        }
        let input = self.pack(word);
        let mut marks = [0u8; LONGEST_HYPHENATED + 8];
        let _library = lock(&LIBRARY);
        // SAFETY: the lock is held, and `marks` has room for a mark a character and a NUL.
        unsafe {
            let (list, length) = (self.list.as_ptr(), word.len() as c_int);
            lou_hyphenate(list, input.as_ptr().cast(), length, marks.as_mut_ptr().cast(), 0);
        }
        (1..word.len()).filter(|&index| marks[index] == b'1').collect()
    }

    /// `text` as `widechar`s and a NUL, in memory that is aligned for either size.
    fn pack(&self, text: &[char]) -> Vec<u32> {
        let characters = text.iter().map(|&character| u32::from(character)).chain([0, 0]);
        if !self.has_narrow_characters {
            return characters.collect();
        }
        let narrow = |code| u16::try_from(code).unwrap_or(0xfffd).to_ne_bytes();
        let bytes: Vec<u8> = characters.flat_map(narrow).collect();
        bytes.as_chunks().0.iter().copied().map(u32::from_ne_bytes).collect()
    }
}

/// Files that say which character spells each cell in ready-made braille.
pub struct DisplayTable(Table);

impl DisplayTable {
    /// The error is the library's first complaint.
    pub fn compile(files: &[PathBuf]) -> Result<Self, String> {
        let table = Self(Table::named(files)?);
        lock(&FIRST_ERROR).take();
        match table.look_up(' ') {
            Some(_) => Ok(table),
            None => Err(lock(&FIRST_ERROR).take().unwrap_or_default()),
        }
    }

    /// Dots 1 to 8, if the table has the character. The library gives a blank for any other.
    pub fn dots(&self, character: char) -> Option<u8> {
        self.look_up(character).filter(|&dots| dots != 0 || character == ' ')
    }

    fn look_up(&self, character: char) -> Option<u8> {
        let (input, mut output) = (self.0.pack(&[character]), [0u32]);
        let _library = lock(&LIBRARY);
        // SAFETY: the lock is held, and both buffers hold at least one `widechar`.
        let succeeded = unsafe {
            let list = self.0.list.as_ptr();
            lou_charToDots(list, input.as_ptr().cast(), output.as_mut_ptr().cast(), 1, 0) != 0
        };
        succeeded.then(|| self.0.unpack(&output, 0) as u8)
    }
}

/// Left to itself the library logs to standard error, which cupsd reads as status lines.
extern "C" fn log(level: c_int, message: *const c_char) {
    if level >= LOG_ERROR && !message.is_null() {
        // SAFETY: the library passes a string that ends in NUL and lasts for the call.
        let message = unsafe { CStr::from_ptr(message) }.to_string_lossy();
        lock(&FIRST_ERROR).get_or_insert_with(|| one_line(message.trim_end_matches('.')));
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn characters_are_packed_for_either_build_of_the_library() {
        for (has_narrow_characters, words, emoji) in [(false, 5, 0xf600), (true, 2, 0xfffd)] {
            let table = Table { list: CString::default(), has_narrow_characters };
            let packed = table.pack(&['a', '⠿', '😀']);
            assert_eq!(packed.len(), words);
            assert_eq!([0, 1, 2, 3].map(|at| table.unpack(&packed, at)), [0x61, 0x283f, emoji, 0]);
        }
    }

    #[test]
    fn a_table_that_does_not_compile_gives_the_reason() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "nonsense a 1\n").unwrap();
        let reason = Table::compile(&[file.path().to_owned()]).err().unwrap();
        assert!(reason.contains("nonsense"), "{reason}");
    }
}
