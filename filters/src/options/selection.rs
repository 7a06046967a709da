//! Which pages are printed, how often and in what order.

use std::ops::RangeInclusive;

use super::Options;
use crate::Error;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Selection {
    /// Empty for all pages.
    ranges: Vec<RangeInclusive<u32>>,
    /// The remainder by two of the pages wanted.
    parity: Option<u32>,
    extra_copies: usize,
    uncollated: bool,
    reversed: bool,
}

impl Selection {
    pub fn from_options(options: &Options) -> Result<Self, Error> {
        let ranges = match options.given("page-ranges") {
            Some(text) => parse_ranges(text).ok_or_else(|| {
                Error::option("page-ranges", text, "pages and ranges such as 1,3-5,8-")
            })?,
            None => Vec::new(),
        };
        let sets = [("all", None), ("odd", Some(1)), ("even", Some(0))];
        let uncollated = match options.given("Collate") {
            Some(_) => !options.flag("Collate")?,
            None => {
                options.given("multiple-document-handling")
                    == Some("separate-documents-uncollated-copies")
            }
        };
        Ok(Self {
            ranges,
            parity: options.keyword("page-set", &sets)?.flatten(),
            extra_copies: options.number("copies", 1..=9999)?.map_or(0, |copies| copies - 1),
            uncollated,
            reversed: options
                .keyword("OutputOrder", &[("normal", false), ("reverse", true)])?
                .unwrap_or(false),
        })
    }

    pub fn includes(&self, page: u32) -> bool {
        let in_range =
            self.ranges.is_empty() || self.ranges.iter().any(|range| range.contains(&page));
        in_range && self.parity.is_none_or(|parity| page % 2 == parity)
    }

    pub fn is_everything(&self) -> bool {
        self.ranges.is_empty() && self.parity.is_none()
    }

    pub fn copies(&self) -> usize {
        self.extra_copies + 1
    }

    /// Indexes into `count` selected sheets, in the order that they are printed.
    pub fn order(&self, count: usize) -> Vec<usize> {
        let sheet = |place| if self.uncollated { place / self.copies() } else { place % count };
        let mut order: Vec<usize> = (0..count * self.copies()).map(sheet).collect();
        if self.reversed {
            order.reverse();
        }
        order
    }
}

fn parse_ranges(text: &str) -> Option<Vec<RangeInclusive<u32>>> {
    let bound = |text: &str, open: u32| {
        if text.trim().is_empty() { Some(open) } else { text.trim().parse().ok() }
    };
    let range = |part: &str| {
        let (first, last) = part.split_once('-').unwrap_or((part, part));
        let (first, last) = (bound(first, 1)?, bound(last, u32::MAX)?);
        (!part.trim().is_empty() && 1 <= first && first <= last).then_some(first..=last)
    };
    text.split(',').map(range).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn selection(given: &str) -> Result<Selection, Error> {
        Selection::from_options(&Options::for_test("wheelwriter", given))
    }

    #[test]
    fn ranges_and_sets() {
        let pages = |given| {
            (1..=9).filter(|&page| selection(given).unwrap().includes(page)).collect::<Vec<_>>()
        };
        assert_eq!(pages("page-ranges=-2,4,8-"), [1, 2, 4, 8, 9]);
        assert_eq!(pages("page-ranges=2-7 page-set=ODD"), [3, 5, 7]);
        for wrong in
            ["page-ranges=3-1", "page-ranges=0", "page-ranges=a", "page-ranges=1,,2", "copies=0"]
        {
            assert!(selection(wrong).is_err(), "{wrong}");
        }
    }

    #[test]
    fn copies_are_collated_unless_asked_otherwise() {
        assert_eq!(selection("copies=2").unwrap().order(2), [0, 1, 0, 1]);
        assert_eq!(selection("copies=2 collate=false").unwrap().order(2), [0, 0, 1, 1]);
        assert_eq!(selection("outputorder=reverse").unwrap().order(3), [2, 1, 0]);
    }
}
