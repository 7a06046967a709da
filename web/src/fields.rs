//! A queue's options, as the fields of a form.

use platen_admin::cups::profile::Profile;
use platen_filters::ppd::Ppd;
use platen_filters::{label, wheelwriter};
use serde::Serialize;

const PITCH: &str = "Pitch";
const EVERY_FAMILY: &[&str] = &[];
const AUTOMATIC: (&str, &str) = ("auto", "Automatic");

/// An option that PPDs leave to the print dialog, or that takes free text.
struct Extra {
    name: &'static str,
    label: &'static str,
    families: &'static [&'static str],
    /// The first is the default. Without any, the value is typed.
    choices: &'static [(&'static str, &'static str)],
    hint: &'static str,
}

const fn typed(
    name: &'static str,
    label: &'static str,
    families: &'static [&'static str],
    hint: &'static str,
) -> Extra {
    Extra { name, label, families, choices: &[], hint }
}

const EXTRAS: &[Extra] = &[
    typed("copies", "Copies", EVERY_FAMILY, "1"),
    typed("page-ranges", "Pages or Rows", EVERY_FAMILY, "All, or 1,3-5"),
    Extra {
        choices: &[
            ("none", "Automatic"),
            ("3", "Portrait"),
            ("4", "Landscape"),
            ("6", "Upside Down"),
        ],
        ..typed("orientation-requested", "Orientation", &["label", "plotter", "wheelwriter"], "")
    },
    Extra {
        choices: &[
            AUTOMATIC,
            ("fit", "Fit the Sheet"),
            ("fill", "Fill the Sheet"),
            ("none", "Its Own Size"),
        ],
        ..typed("print-scaling", "Scale", EVERY_FAMILY, "")
    },
    typed("page-left", "Left Margin", EVERY_FAMILY, "Such as 20mm"),
    typed("page-right", "Right Margin", EVERY_FAMILY, "Such as 20mm"),
    typed("page-top", "Top Margin", EVERY_FAMILY, "Such as 20mm"),
    typed("page-bottom", "Bottom Margin", EVERY_FAMILY, "Such as 20mm"),
    typed("Font", "Font", &["label"], "Such as DejaVu Serif"),
    typed("BarcodeColumn", "Column for the Code", &["label"], "A column's name"),
    typed("CopiesColumn", "Column for the Copies", &["label"], "A column's name"),
    typed("TextEncoding", "Encoding of Text Files", EVERY_FAMILY, "Detected"),
];

#[derive(Serialize)]
pub struct Field {
    name: String,
    label: String,
    /// The queue's. It is empty if the queue has none.
    default: String,
    choices: Vec<Choice>,
    /// An example, if a value may be typed.
    hint: &'static str,
    is_common: bool,
}

#[derive(Serialize)]
struct Choice {
    value: String,
    label: String,
}

/// The common ones come first.
pub fn of(profile: &Profile) -> Vec<Field> {
    let ppd = profile.ppd();
    // Every PPD has PageRegion as a second name for PageSize.
    let is_a_question = |name: &&str| *name != "PageRegion" && ppd.choices(name).count() > 1;
    let listed = ppd.option_names().filter(is_a_question).map(|name| from_ppd(&ppd, name));
    let is_ours = |it: &&Extra| it.families.is_empty() || it.families.contains(&&*profile.family);
    let mut fields: Vec<Field> =
        listed.chain(EXTRAS.iter().filter(is_ours).map(from_extra)).collect();
    let common: Vec<&str> = ppd.attribute("PlatenCommon").unwrap_or_default().split(' ').collect();
    let place = |field: &Field| common.iter().position(|name| *name == field.name);
    let options = profile.options(&[]);
    for field in &mut fields {
        field.is_common = place(field).is_some();
        let as_media = options.given("media").filter(|_| field.name == "PageSize");
        if let Some(value) = options.given(&field.name).or(as_media) {
            field.set_default(value);
        }
        // A preview can't ask the typewriter, so here the option stands for the wheel that is fitted.
        if field.name == PITCH {
            "Pitch of the Wheel".clone_into(&mut field.label);
            profile.device(&[]).get(PITCH).inspect(|pitch| field.set_default(pitch));
        }
    }
    fields.sort_by_key(|field| place(field).unwrap_or(usize::MAX));
    fields
}

/// Whether it is an option of this queue, though it may not bear on every document.
pub fn is_known(profile: &Profile, name: &str) -> bool {
    profile.ppd().default_choice(name).is_some()
        || of(profile).iter().any(|field| field.name.eq_ignore_ascii_case(name))
}

fn from_ppd(ppd: &Ppd, name: &str) -> Field {
    let choice = |value: &str| Choice::new(value, ppd.choice_label(name, value));
    let (installed, hint) = match name {
        "Printwheel" => (wheelwriter::wheels::names(), ""),
        "Template" => (label::template_names(), ""),
        "PageSize" => (Vec::new(), "Such as 45x25mm"),
        "LibLouis" => (Vec::new(), "Such as it-it-comp6.utb"),
        _ => (Vec::new(), ""),
    };
    let mut field = Field {
        name: name.to_owned(),
        label: ppd.option_label(name).to_owned(),
        default: String::new(),
        choices: ppd.choices(name).map(choice).collect(),
        hint,
        is_common: false,
    };
    installed.iter().for_each(|value| drop(field.listed(value)));
    field.set_default(ppd.default_choice(name).unwrap_or_default());
    field
}

fn from_extra(extra: &Extra) -> Field {
    Field {
        name: extra.name.to_owned(),
        label: extra.label.to_owned(),
        default: extra.choices.first().map_or("", |(value, _)| value).to_owned(),
        choices: extra.choices.iter().map(|(value, label)| Choice::new(value, label)).collect(),
        hint: extra.hint,
        is_common: false,
    }
}

impl Field {
    fn set_default(&mut self, value: &str) {
        self.default = if self.choices.is_empty() { value.to_owned() } else { self.listed(value) };
    }

    /// The value as the choices spell it. It joins them if it is new.
    fn listed(&mut self, value: &str) -> String {
        if let Some(known) = self.choices.iter().find(|it| it.value.eq_ignore_ascii_case(value)) {
            return known.value.clone();
        }
        self.choices.push(Choice::new(value, value.trim_start_matches("Custom.")));
        value.to_owned()
    }
}

impl Choice {
    fn new(value: &str, label: &str) -> Self {
        Self { value: value.to_owned(), label: label.to_owned() }
    }
}
