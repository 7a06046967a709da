//! The PPDs, which are the one place where options, their choices and their defaults are defined.

use platen_protocol::device_id::DeviceId;

/// Each PPD's file name and text, as compiled from `ppd/`.
pub const BUILT_IN: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/ppds.rs"));

/// The keyword under which a queue's PPD has what its device last said of itself.
pub const LAST_DEVICE: &str = "PlatenDevice";
/// The fields of a device id that the filters go by.
const LAYOUT_FIELDS: [&str; 8] =
    ["MDL", "PITCH", "DPI", "HEAD-DOTS", "ALIGNMENT", "ENCODINGS", "PAPER", "DARKNESS"];
/// Only the model is a device's own word, and this keeps the line within a PPD's 255 characters.
const LONGEST_FIELD: usize = 40;

/// A line of the form `*Keyword Option/Text: value`.
#[derive(Clone, Debug)]
struct Entry {
    keyword: String,
    option: String,
    text: String,
    value: String,
}

#[derive(Clone, Debug)]
pub struct Ppd {
    text: String,
    entries: Vec<Entry>,
}

impl Ppd {
    pub fn parse(text: &str) -> Self {
        let entries =
            text.lines().filter(|line| !line.starts_with("*%")).filter_map(entry).collect();
        Self { text: text.to_owned(), entries }
    }

    pub fn of_family(family: &str) -> impl Iterator<Item = Self> {
        BUILT_IN.iter().map(|(_, text)| Self::parse(text)).filter(move |ppd| ppd.family() == family)
    }

    /// The built-in PPD for the device's model, or else the family's first.
    pub fn for_device(family: &str, device: &DeviceId) -> Option<Self> {
        Self::of_family(family).min_by_key(|ppd| !ppd.is_for_model(device))
    }

    /// A queue's PPD, with the options that later releases added taken from the built-in one.
    pub fn for_queue(text: &str) -> Option<Self> {
        let mut ppd = Self::parse(text);
        let current = Self::for_device(ppd.family(), &ppd.device_id())?;
        let is_new = |entry: &Entry| ppd.value(&entry.keyword, &entry.option).is_none();
        let added: Vec<Entry> = current.entries.into_iter().filter(is_new).collect();
        ppd.entries.extend(added);
        Some(ppd)
    }

    /// This release's PPD with the defaults of a queue's own, if that is an earlier release's.
    /// A PPD whose choices, sizes or margins have been edited is left as it is.
    pub fn upgraded(&self) -> Option<Self> {
        let current = Self::for_device(self.family(), &self.device_id())?;
        let is_kept = |entry: &Entry| {
            let is_choice = !entry.option.is_empty() && entry.keyword != "OpenUI";
            !(is_choice || entry.keyword == "HWMargins")
                || current.value(&entry.keyword, &entry.option) == Some(&entry.value)
        };
        let with_our_default = |line: &str| {
            let keyword = entry(line).map(|it| it.keyword).filter(|it| it.starts_with("Default"));
            let ours = keyword.and_then(|keyword| {
                self.text.lines().find(|line| line.starts_with(&format!("*{keyword}:")))
            });
            format!("{}\n", ours.unwrap_or(line))
        };
        let text: String = current.text.lines().map(with_our_default).collect();
        let upgraded = Self::parse(&text).with_last_device(&self.last_device());
        (upgraded.text != self.text && self.entries.iter().all(is_kept)).then_some(upgraded)
    }

    /// What the queue's device last said of itself. It has no fields until the device has answered.
    pub fn last_device(&self) -> DeviceId {
        DeviceId::parse(self.attribute(LAST_DEVICE).unwrap_or_default())
    }

    /// For a PPD that has no such line yet. It goes second, where cupsd would put it.
    #[must_use]
    pub fn with_last_device(self, device: &DeviceId) -> Self {
        match layout_facts(device) {
            facts if facts.is_empty() => self,
            facts => {
                Self::parse(&self.text.replacen('\n', &format!("\n*{LAST_DEVICE}: {facts}\n"), 1))
            }
        }
    }

    /// With another default for an option. `None` unless `choice` is one of that option's.
    pub fn with_default(&self, name: &str, choice: &str) -> Option<Self> {
        let choice = self.choices(name).find(|known| known.eq_ignore_ascii_case(choice))?;
        let start = format!("*Default{name}:");
        let line = self.text.lines().find(|line| line.starts_with(&start))?;
        Some(Self::parse(&self.text.replacen(line, &format!("{start} {choice}"), 1)))
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn family(&self) -> &str {
        self.attribute("PlatenFamily").unwrap_or_default()
    }

    pub fn device_id(&self) -> DeviceId {
        DeviceId::parse(self.attribute("1284DeviceID").unwrap_or_default())
    }

    fn is_for_model(&self, device: &DeviceId) -> bool {
        let own = self.device_id();
        own.get("MDL")
            .zip(device.get("MDL"))
            .is_some_and(|(own, theirs)| own.eq_ignore_ascii_case(theirs))
    }

    pub fn attribute(&self, keyword: &str) -> Option<&str> {
        self.value(keyword, "")
    }

    pub fn value(&self, keyword: &str, option: &str) -> Option<&str> {
        let entry =
            self.entries(keyword).find(|entry| entry.option.eq_ignore_ascii_case(option))?;
        Some(&entry.value)
    }

    pub fn has_option(&self, name: &str) -> bool {
        self.choices(name).next().is_some()
    }

    pub fn choices(&self, name: &str) -> impl Iterator<Item = &str> {
        self.entries(name).map(|entry| entry.option.as_str()).filter(|choice| !choice.is_empty())
    }

    pub fn default_choice(&self, name: &str) -> Option<&str> {
        self.attribute(&format!("Default{name}"))
    }

    /// The names of the options that a user can set.
    pub fn option_names(&self) -> impl Iterator<Item = &str> {
        self.choices("OpenUI").map(|name| name.trim_start_matches('*'))
    }

    /// What a dialog calls one of an option's choices.
    pub fn choice_label<'a>(&'a self, name: &str, choice: &'a str) -> &'a str {
        let entry = self.entries(name).find(|entry| entry.option == choice);
        entry.map(|entry| entry.text.as_str()).filter(|text| !text.is_empty()).unwrap_or(choice)
    }

    /// What a dialog calls an option.
    pub fn option_label<'a>(&'a self, name: &'a str) -> &'a str {
        let entry = self.entries("OpenUI").find(|it| it.option.trim_start_matches('*') == name);
        entry.map(|entry| entry.text.as_str()).filter(|text| !text.is_empty()).unwrap_or(name)
    }

    fn entries(&self, keyword: &str) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(move |entry| entry.keyword.eq_ignore_ascii_case(keyword))
    }
}

/// The value for [`LAST_DEVICE`]. Devices choose their own words, so only plain ones are kept.
pub fn layout_facts(device: &DeviceId) -> String {
    let is_plain = |value: &&str| {
        value.len() <= LONGEST_FIELD
            && value.chars().all(|c| c.is_ascii_alphanumeric() || ",-".contains(c))
    };
    let field = |key: &&str| Some(format!("{key}:{};", device.get(key).filter(is_plain)?));
    LAYOUT_FIELDS.iter().filter_map(field).collect()
}

fn entry(line: &str) -> Option<Entry> {
    let (head, value) = line.strip_prefix('*')?.split_once(':')?;
    let (keyword, rest) = head.split_once([' ', '\t']).unwrap_or((head, ""));
    let (option, text) = rest.split_once('/').unwrap_or((rest, ""));
    let value = value.trim().trim_matches('"');
    Some(Entry {
        keyword: keyword.to_owned(),
        option: option.trim().to_owned(),
        text: text.to_owned(),
        value: value.to_owned(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_older_queue_keeps_its_defaults_and_gains_new_options() {
        let old = "*PlatenFamily: \"wheelwriter\"\n*DefaultPrintwheel: ASCII\n*Printwheel ASCII/ASCII: \"\"\n";
        let ppd = Ppd::for_queue(old).unwrap();
        assert_eq!(ppd.default_choice("Printwheel"), Some("ASCII"));
        assert!(ppd.choices("Printwheel").any(|choice| choice == "US"));
        assert_eq!(ppd.default_choice("PagePause"), Some("True"));
    }

    #[test]
    fn only_an_unedited_older_ppd_is_upgraded() {
        let current = Ppd::for_device("wheelwriter", &DeviceId::default()).unwrap();
        assert!(current.upgraded().is_none());
        let older = current.text().replace("*Printwheel UK/", "*%");
        let upgraded = Ppd::parse(&older.replace("wheel: US", "wheel: ASCII")).upgraded().unwrap();
        assert_eq!(upgraded.text(), current.text().replace("wheel: US", "wheel: ASCII"));
        let edited = older + "*PaperDimension Card/Card: \"200 300\"\n";
        assert!(Ppd::parse(&edited).upgraded().is_none());
    }

    #[test]
    fn a_device_is_remembered_across_an_upgrade_and_cannot_write_a_line() {
        let current = Ppd::for_device("label", &DeviceId::default()).unwrap();
        let device = DeviceId::parse("MDL:P1 *cupsFilter=x;DPI:203;LABELS-PRINTED:7;");
        let older = Ppd::parse(&current.text().replace("*Barcode QR/", "*%"));
        let upgraded = older.with_last_device(&device).upgraded().unwrap();
        assert_eq!(upgraded.last_device().to_string(), "DPI:203;");
        assert!(upgraded.upgraded().is_none());
    }

    #[test]
    fn another_drivers_ppd_is_not_ours() {
        assert!(Ppd::for_queue("*PPD-Adobe: \"4.3\"\n").is_none());
    }
}
