//! The names in `/dev/platen`, which queues use in place of `ttyACM0` or `hidraw3`.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use platen_backend::usb::LINKS;

use crate::numbering::numbered;

const LONGEST_PART: usize = 48;
/// Comes before the number of a device that looks just like another. No base name has one.
pub const TWIN_MARK: char = '.';

/// Each name whose device is plugged in, and its node.
#[derive(Default)]
pub struct Links(pub BTreeMap<String, PathBuf>);

impl Links {
    pub fn read() -> Self {
        let link = |entry: fs::DirEntry| {
            Some((entry.file_name().into_string().ok()?, entry.path().canonicalize().ok()?))
        };
        Self(fs::read_dir(LINKS).into_iter().flatten().flatten().filter_map(link).collect())
    }

    pub fn name_of(&self, node: &Path) -> Option<&str> {
        self.0.iter().find(|(_, target)| *target == node).map(|(name, _)| name.as_str())
    }

    /// A name for `node`, which is one of `twins`: the nodes, in order, that all want `base`.
    ///
    /// udev handles twins at the same time, so names are left for those ahead that have none yet.
    pub fn choose(&self, base: &str, node: &Path, twins: &[&Path]) -> String {
        let ahead = twins.iter().take_while(|twin| **twin != node);
        let waiting = ahead.filter(|twin| self.name_of(twin).is_none()).count();
        let mut free = numbered(base, TWIN_MARK).filter(|name| !self.0.contains_key(name));
        free.nth(waiting).unwrap_or_default()
    }
}

pub fn path(name: &str) -> String {
    format!("{LINKS}/{name}")
}

/// Joins a family, a serial number and the like into one word that udev takes as it is.
pub fn base_name(parts: &[&str]) -> String {
    let plain = |c: char| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' };
    let parts = parts.iter().filter(|part| !part.is_empty());
    let mut parts: Vec<String> =
        parts.map(|part| part.chars().take(LONGEST_PART).map(plain).collect()).collect();
    parts.dedup_by(|a, b| a.eq_ignore_ascii_case(b));
    parts.join("-")
}

pub fn has_base(name: &str, base: &str) -> bool {
    name.split(TWIN_MARK).next() == Some(base)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_serial_number_cannot_add_a_link_a_folder_or_a_property() {
        assert_eq!(base_name(&["label", "P1", "../a b\nX=1"]), "label-P1-___a_b_X_1");
        assert_eq!(base_name(&["wheelwriter", "Wheelwriter", ""]), "wheelwriter");
    }

    #[test]
    fn twins_get_different_names_in_whichever_order_udev_finishes() {
        let (a, b) = (Path::new("/dev/hidraw0"), Path::new("/dev/hidraw1"));
        let with = |name: &str, node: &Path| Links([(name.to_owned(), node.to_owned())].into());
        assert_eq!(Links::default().choose("x", a, &[a, b]), "x");
        assert_eq!(Links::default().choose("x", b, &[a, b]), "x.2");
        assert_eq!(with("x", a).choose("x", b, &[a, b]), "x.2");
        assert_eq!(with("x.2", b).choose("x", a, &[a, b]), "x");
        assert_eq!(with("x", b).choose("x", a, &[a, b]), "x.2");
        assert!(has_base("x.2", "x") && !has_base("x-2", "x"));
    }
}
