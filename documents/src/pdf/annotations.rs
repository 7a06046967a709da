//! Makes hayro draw the annotations that are meant for paper, and not those meant for a screen.
//!
//! hayro has no setting for that. So where the two differ, the file is opened again with an update
//! at its end that gives each such page a new list of annotations.

use hayro::hayro_syntax::Pdf;
use hayro::hayro_syntax::object::{Array, Dict, FromBytes, MaybeRef, Object};

const HIDDEN: u32 = 1 << 1;
const PRINT: u32 = 1 << 2;
const NO_VIEW: u32 = 1 << 5;

fn flags(annotation: &Dict) -> u32 {
    annotation.get(b"F").unwrap_or(0)
}

pub fn is_printed(annotation: &Dict) -> bool {
    flags(annotation) & (HIDDEN | PRINT) == PRINT
}

pub fn is_hidden(annotation: &Dict) -> bool {
    flags(annotation) & HIDDEN != 0
}

fn is_shown(annotation: &Dict) -> bool {
    flags(annotation) & (HIDDEN | NO_VIEW) == 0
}

pub fn as_printed(pdf: Pdf) -> Pdf {
    let reopened = updated(&pdf).and_then(|bytes| Pdf::new(bytes).ok());
    reopened.filter(|new| new.pages().len() == pdf.pages().len()).unwrap_or(pdf)
}

fn updated(pdf: &Pdf) -> Option<Vec<u8>> {
    let pages = pdf.pages().iter().filter_map(|page| {
        let list = printed_list(pdf, &page.raw().get::<Array>(b"Annots")?)?;
        Some((page.raw().obj_id()?, with_entries(page.raw(), &list)))
    });
    let pages: Vec<_> = pages.collect();
    if pages.is_empty() {
        return None;
    }
    let old: &[u8] = pdf.data().as_ref();
    let (mut file, mut table) = (old.to_vec(), String::new());
    for (id, page) in pages {
        let (number, generation) = (id.obj_number, id.gen_number);
        table += &format!("{number} 1\n{:010} {generation:05} n \n", file.len() + 1);
        file.extend(
            [format!("\n{number} {generation} obj").as_bytes(), &page, b"endobj\n"].concat(),
        );
    }
    // Without a trailer that can be found, hayro reads the file through and the last object wins.
    if let Some((previous, trailer)) = trailer(old) {
        let trailer = with_entries(&trailer, format!("/Prev {previous}").as_bytes());
        let end = format!("\nstartxref\n{}\n%%EOF\n", file.len());
        file.extend(
            [format!("xref\n{table}trailer\n").as_bytes(), &trailer, end.as_bytes()].concat(),
        );
    }
    Some(file)
}

/// A new `Annots` entry, unless hayro would draw the right ones as it is.
fn printed_list(pdf: &Pdf, annotations: &Array) -> Option<Vec<u8>> {
    let (mut list, mut is_changed) = (b"/Annots[".to_vec(), false);
    for entry in annotations.raw_iter() {
        let (annotation, as_it_is) = match entry {
            MaybeRef::Ref(id) => {
                let Some(annotation) = pdf.xref().get::<Dict>(id.into()) else { continue };
                (annotation, format!(" {} {} R", id.obj_number, id.gen_number).into_bytes())
            }
            MaybeRef::NotRef(Object::Dict(own)) => (own.clone(), own.data().to_vec()),
            MaybeRef::NotRef(_) => continue,
        };
        if !annotation.contains_key(b"AP") || is_printed(&annotation) == is_shown(&annotation) {
            list.extend(as_it_is);
        } else {
            is_changed = true;
            let entries = if is_printed(&annotation) {
                format!("/F {PRINT}")
            } else {
                format!("/F {NO_VIEW}")
            };
            list.extend(with_entries(&annotation, entries.as_bytes()));
        }
    }
    list.push(b']');
    is_changed.then_some(list)
}

/// Of two entries with one key, hayro takes the later.
fn with_entries(dictionary: &Dict, entries: &[u8]) -> Vec<u8> {
    let open = dictionary.data().strip_suffix(b">>").unwrap_or(b"<<");
    [open, b"\n", entries, b">>"].concat()
}

/// Where the newest table of objects is, and its dictionary.
fn trailer(file: &[u8]) -> Option<(usize, Dict<'_>)> {
    let keyword = b"startxref";
    let after = file.windows(keyword.len()).rposition(|window| window == keyword)? + keyword.len();
    let digits = file[after..].trim_ascii_start().split(|byte| !byte.is_ascii_digit()).next()?;
    let start: usize = std::str::from_utf8(digits).ok()?.parse().ok()?;
    let table = file.get(start..)?;
    let trailer = Dict::from_bytes(&table[table.windows(2).position(|pair| pair == b"<<")?..])?;
    trailer.contains_key(b"Root").then_some((start, trailer))
}
