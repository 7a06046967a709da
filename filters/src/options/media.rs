//! The sheet's size and margins, from `media` or `PageSize` and from `page-left` and its kin.

use platen_protocol::units::Mm;

use super::{Options, strip_prefix_ignoring_case};
use crate::Error;

/// PPDs round sizes to a point or so.
const SAME_SIZE: Mm = Mm(0.5);
/// A margin under this share of the sheet was more likely meant in some other unit than points.
const TINY_MARGIN: f64 = 0.025;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Margins {
    pub left: Mm,
    pub right: Mm,
    pub top: Mm,
    pub bottom: Mm,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Media {
    /// The PPD's name for the size, or `Custom`.
    pub name: String,
    pub width: Mm,
    pub height: Mm,
    /// The PPD's margins for this size, unless the job sets its own.
    pub margins: Margins,
}

impl Options {
    pub fn media(&self) -> Result<Media, Error> {
        self.media_turned_if(|_| false)
    }

    /// The sheet with its width and height exchanged if `is_turned` says so. Margins are those of
    /// the turned sheet.
    pub fn media_turned_if(&self, is_turned: impl Fn(&Media) -> bool) -> Result<Media, Error> {
        self.with_margins(self.size(None)?, is_turned)
    }

    /// The sheet, on a device that has said how wide one may be, whatever the PPD says.
    pub fn media_up_to(&self, widest: Mm) -> Result<Media, Error> {
        self.with_margins(self.size(Some(widest))?, |_| false)
    }

    fn with_margins(
        &self,
        mut media: Media,
        is_turned: impl Fn(&Media) -> bool,
    ) -> Result<Media, Error> {
        if is_turned(&media) {
            (media.width, media.height) = (media.height, media.width);
        }
        let Margins { left, right, top, bottom } = &mut media.margins;
        for (name, margin, side) in [
            ("page-left", left, media.width),
            ("page-right", right, media.width),
            ("page-top", top, media.height),
            ("page-bottom", bottom, media.height),
        ] {
            *margin = self.length(name)?.unwrap_or(*margin);
            self.warn_of_lost_unit(name, side);
        }
        let Margins { left, right, top, bottom } = media.margins;
        if left + right >= media.width || top + bottom >= media.height {
            return Err(Error::Document(format!(
                "The margins leave no room on a sheet of {} by {}. Make page-left, page-right, page-top or page-bottom smaller; they are in points.",
                media.width, media.height
            )));
        }
        Ok(media)
    }

    /// A length that isn't negative: points, or a number with `mm`, `cm` or `in`.
    pub fn length(&self, name: &str) -> Result<Option<Mm>, Error> {
        let parse = |value| {
            let length = parse_length(value, "pt").filter(|length| length.0 >= 0.0);
            length.ok_or_else(|| {
                Error::option(name, value, "a length such as 36 (points), 12mm or 0.5in")
            })
        };
        self.text(name).map(parse).transpose()
    }

    /// `lp` sends these four options as whole numbers, so `4in` arrives as 4 points. It knows them
    /// only in lower case.
    fn warn_of_lost_unit(&self, name: &str, side: Mm) {
        let given = self.given.iter().rfind(|given| self.is_from_cups && given.name == name);
        let points = given.and_then(|given| given.value.parse::<u8>().ok());
        let is_tiny = |points: &u8| *points > 0 && f64::from(*points) < side.points() * TINY_MARGIN;
        if let Some(points) = points.filter(is_tiny) {
            let capitalised = name.replacen('p', "P", 1);
            self.warn(format!(
                "{name} is only {points} points. If you gave a unit, lp has dropped it; it keeps that of {capitalised}={points}in."
            ));
        }
    }

    fn size(&self, widest: Option<Mm>) -> Result<Media, Error> {
        let asked = ["PageSize", "PageRegion", "media"]
            .into_iter()
            .find_map(|name| Some((name, self.given(name)?)));
        let (option, value) =
            asked.unwrap_or(("PageSize", self.ppd.default_choice("PageSize").unwrap_or_default()));
        // cupsd adds a PageSize of its own to a job's `media`, cut down to whole points.
        let exact = |rough: Media| {
            let is_near = |a: Mm, b: Mm| (a - b).points().abs() < 1.0;
            let media = self.given("media").and_then(|value| self.size_in(value, widest));
            media
                .filter(|it| is_near(it.width, rough.width) && is_near(it.height, rough.height))
                .unwrap_or(rough)
        };
        let found = self
            .size_in(value, widest)
            .map(exact)
            .or_else(|| self.in_place_of(option, value, widest));
        found.ok_or_else(|| {
            let sizes =
                self.ppd.choices("PageSize").filter_map(|name| self.named_size(name, widest));
            let names: Vec<String> = sizes.map(|size| size.name).collect();
            let custom = match self.custom_range(widest) {
                Some([(narrowest, widest), (shortest, longest)]) => {
                    format!(
                        ", or Custom.WxHmm from {narrowest} by {shortest} to {widest} by {longest}"
                    )
                }
                None => String::new(),
            };
            Error::option(option, value, format!("one of {}{custom}", names.join(", ")))
        })
    }

    /// The queue's own size, for a size that it lacks and that an application may have chosen by
    /// itself. GTK sends its paper size as `PageSize` whatever the PPD offers.
    fn in_place_of(&self, option: &str, value: &str, widest: Option<Mm>) -> Option<Media> {
        let media = self.given("media");
        let chosen = media.and_then(|media| self.size_in(media, widest));
        let is_a_mistake = |media: &str| !media.split(',').any(is_office_paper);
        if chosen.is_none() && media.is_some_and(is_a_mistake) {
            return None;
        }
        let own = chosen.or_else(|| self.size_in(self.ppd.default_choice("PageSize")?, widest))?;
        self.warn(format!(
            "This printer has no {option}={value}, so the job is set for its paper of {} by {}.",
            own.width, own.height
        ));
        Some(own)
    }

    /// `media` may also name a tray and a paper type.
    fn size_in(&self, value: &str, widest: Option<Mm>) -> Option<Media> {
        value.split(',').find_map(|word| {
            self.named_size(word, widest).or_else(|| self.measured_size(word, widest))
        })
    }

    fn named_size(&self, name: &str, widest: Option<Mm>) -> Option<Media> {
        let name = self.ppd.choices("PageSize").find(|choice| choice.eq_ignore_ascii_case(name))?;
        let [width, height] = points(self.ppd.value("PaperDimension", name)?)?;
        let [left, bottom, right, top] = points(self.ppd.value("ImageableArea", name)?)?;
        let margins = Margins { left, bottom, right: width - right, top: height - top };
        let fits = widest.is_none_or(|widest| width <= widest + SAME_SIZE);
        fits.then(|| Media { name: name.to_owned(), width, height, margins })
    }

    /// `Custom.100x50mm`, or a PWG name such as `iso_a4_210x297mm`.
    fn measured_size(&self, name: &str, widest: Option<Mm>) -> Option<Media> {
        let custom = strip_prefix_ignoring_case(name, "Custom.");
        let (width, height) = parse_size(custom.or_else(|| name.rsplit('_').next())?)?;
        let is_same = |known: &Media| {
            (known.width - width).0.abs() < SAME_SIZE.0
                && (known.height - height).0.abs() < SAME_SIZE.0
        };
        let known = self
            .ppd
            .choices("PageSize")
            .filter_map(|name| self.named_size(name, widest))
            .find(is_same);
        if custom.is_none() && known.is_some() {
            return known;
        }
        let within = |length: Mm, (least, most): (Mm, Mm)| {
            least - SAME_SIZE <= length && length <= most + SAME_SIZE
        };
        let [widths, heights] = self.custom_range(widest)?;
        let [left, bottom, right, top] = points(self.ppd.attribute("HWMargins")?)?;
        let margins = Margins { left, right, top, bottom };
        (within(width, widths) && within(height, heights)).then(|| Media {
            name: "Custom".to_owned(),
            width,
            height,
            margins,
        })
    }

    fn custom_range(&self, widest: Option<Mm>) -> Option<[(Mm, Mm); 2]> {
        let range = |dimension| {
            let (_, limits) =
                self.ppd.value("ParamCustomPageSize", dimension)?.split_once("points")?;
            points(limits).map(|[least, most]| (least, most))
        };
        let (narrowest, own_widest) = range("Width")?;
        Some([(narrowest, widest.unwrap_or(own_widest)), range("Height")?])
    }
}

/// Whether `name` is a standard size, in a PPD's spelling or the PWG's.
fn is_office_paper(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let is_numbered = |series| name.strip_prefix(series).is_some_and(|it| it.parse::<u8>().is_ok());
    ["letter", "legal", "executive", "tabloid", "ledger", "statement"].contains(&name.as_str())
        || ["a", "b", "isob"].into_iter().any(is_numbered)
        || ["iso_", "na_", "jis_"].iter().any(|class| name.starts_with(class))
}

/// A finite number with a unit, or in `default_unit` if it has none.
pub fn parse_length(text: &str, default_unit: &str) -> Option<Mm> {
    let text = text.trim().to_ascii_lowercase();
    let number = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let unit = if number.len() == text.len() { default_unit } else { &text[number.len()..] };
    let value = number.trim().parse().ok().filter(|value: &f64| value.is_finite())?;
    Some(match unit {
        "pt" => Mm::from_points(value),
        "in" => Mm::from_inches(value),
        "ft" => Mm::from_inches(value * 12.0),
        "mm" => Mm(value),
        "cm" => Mm(value * 10.0),
        "m" => Mm(value * 1000.0),
        _ => return None,
    })
}

fn parse_size(text: &str) -> Option<(Mm, Mm)> {
    let text = text.to_ascii_lowercase();
    let (width, height) = text.split_once('x')?;
    let unit = height.trim_start_matches(|c: char| !c.is_ascii_alphabetic());
    Some((
        parse_length(width, if unit.is_empty() { "pt" } else { unit })?,
        parse_length(height, "pt")?,
    ))
}

fn points<const N: usize>(text: &str) -> Option<[Mm; N]> {
    let lengths: Option<Vec<Mm>> =
        text.split_whitespace().map(|number| parse_length(number, "pt")).collect();
    lengths?.try_into().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn media(given: &str) -> Result<Media, Error> {
        Options::for_test("wheelwriter", given).media()
    }

    #[test]
    fn sizes_by_every_spelling() {
        assert_eq!(media("").unwrap().name, "Letter");
        assert_eq!(media("media=a4,Plain").unwrap().name, "A4");
        assert_eq!(media("media=iso_a4_210x297mm").unwrap().name, "A4");
        assert_eq!(media("media=Letter PageSize=Legal").unwrap().name, "Legal");
        for spelling in
            ["Custom.127x254mm", "custom.5X10IN", "Custom.360x720", "custom_card_5x10in"]
        {
            let custom = media(&format!("media={spelling}")).unwrap();
            assert_eq!((custom.width, custom.height), (Mm(127.0), Mm(254.0)), "{spelling}");
        }
    }

    #[test]
    fn cupsds_rounding_of_a_custom_size_is_undone() {
        let custom = media("media=Custom.100x50mm PageSize=Custom.283x141").unwrap();
        assert_eq!((custom.width, custom.height), (Mm(100.0), Mm(50.0)));
    }

    #[test]
    fn the_jobs_margins_replace_the_ppds() {
        let margins = media("page-left=144 page-top=10mm").unwrap().margins;
        assert_eq!((margins.left, margins.top), (Mm(50.8), Mm(10.0)));
        assert_eq!(margins.bottom, media("").unwrap().margins.bottom);
    }

    #[test]
    fn an_applications_own_size_gives_way_to_the_queues() {
        for (given, expected) in [
            ("PageSize=A4", "50x30mm"),
            ("PageSize=Custom.595.28x841.89", "50x30mm"),
            ("media=na_letter_8.5x11in", "50x30mm"),
            ("PageSize=Letter media=40x30mm", "40x30mm"),
        ] {
            let options = Options::for_test("label", given);
            assert_eq!(options.media().unwrap().name, expected, "{given}");
            assert!(options.warnings()[0].starts_with("This printer has no "), "{given}");
        }
    }

    #[test]
    fn impossible_sheets_are_refused_with_what_is_possible() {
        for wrong in ["media=Napkin", "media=Custom.9000x100mm", "media=Custom.NaNx100mm"] {
            assert!(
                media(wrong).unwrap_err().to_string().contains("one of Letter, Legal"),
                "{wrong}"
            );
        }
        assert!(media("page-left=9in").unwrap_err().to_string().contains("no room"));
        assert!(media("page-left=-1").is_err());
    }
}
