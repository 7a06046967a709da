//! Names for several things of one kind.

/// `base`, and then `base` with 2, 3 and so on after `separator`.
pub fn numbered(base: &str, separator: char) -> impl Iterator<Item = String> {
    let later = (2..).map(move |number: u32| format!("{base}{separator}{number}"));
    std::iter::once(base.to_owned()).chain(later)
}
