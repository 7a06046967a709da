//! Reads the widths of a barcode's bars and spaces, and rounds them to whole modules.

use rxing::BarcodeFormat::{self, *};
use rxing::common::BitArray;
use rxing::oned::{MultiFormatOneDReader, OneDReader};
use rxing::{DecodeHints, RXingResultMetadataType, RXingResultMetadataValue};

use super::code::{Reading, attempt};

/// How many bars and spaces UPC-E, EAN-8 and EAN-13 have, and how many more an add-on brings.
const RETAIL_WIDTHS: [usize; 3] = [33, 43, 59];
const ADD_ON_WIDTHS: [usize; 2] = [14, 32];
const DATABAR_WIDTHS: usize = 45;
/// The pixels that the library is given for the narrowest bar, and for the quiet zone.
const NARROW_PIXELS: f64 = 8.0;
const QUIET_PIXELS: usize = 200;

pub fn could_have_add_on(widths: &[f64]) -> bool {
    RETAIL_WIDTHS.iter().any(|main| ADD_ON_WIDTHS.iter().any(|more| main + more == widths.len()))
}

/// The mean of the narrowest quarter.
pub fn narrow(widths: impl Iterator<Item = f64>) -> f64 {
    let mut sorted: Vec<f64> = widths.collect();
    sorted.sort_by(f64::total_cmp);
    sorted.truncate(sorted.len().div_ceil(4));
    sorted.iter().sum::<f64>() / sorted.len() as f64
}

/// `widths` begins and ends with a bar, and may run either way.
pub fn read(widths: &[f64]) -> Option<Reading> {
    let scale = NARROW_PIXELS / narrow(widths.iter().copied()).max(0.5);
    let total = (widths.iter().sum::<f64>() * scale) as usize;
    let mut row = BitArray::with_size(total + 2 * QUIET_PIXELS + 1);
    let mut start = QUIET_PIXELS as f64;
    for (index, width) in widths.iter().enumerate() {
        let end = start + width * scale;
        if index % 2 == 0 {
            // The library's `setRange` overflows in a debug build.
            (start.round() as usize..end.round() as usize).for_each(|x| row.set(x));
        }
        start = end;
    }
    // A reader of short codes would find one by chance in a part of a long one.
    let is_retail = RETAIL_WIDTHS.contains(&widths.len()) || could_have_add_on(widths);
    let groups: [(&[BarcodeFormat], bool); 3] = [
        (&[CODE_128, CODE_39, CODE_93, ITF, CODABAR, RSS_EXPANDED], true),
        (&[EAN_13, UPC_A, EAN_8, UPC_E], is_retail),
        (&[RSS_14], widths.len() == DATABAR_WIDTHS),
    ];
    groups.into_iter().filter(|(_, is_possible)| *is_possible).find_map(|(formats, _)| {
        read_row(&row, formats).or_else(|| {
            let mut reversed = row.clone();
            reversed.reverse();
            read_row(&reversed, formats)
        })
    })
}

fn read_row(row: &BitArray, formats: &[BarcodeFormat]) -> Option<Reading> {
    let hints = DecodeHints {
        PossibleFormats: Some(formats.iter().copied().collect()),
        ..DecodeHints::default()
    };
    let mut reader = MultiFormatOneDReader::new(&hints);
    // The DataBar reader believes only what it has seen in three rows.
    let rows = if formats == [RSS_14] { 3 } else { 1 };
    let result = (0..rows).find_map(|y| attempt(|| reader.decode_row(y, row, &hints)))?;
    let add_on = result.getRXingResultMetadata().get(&RXingResultMetadataType::UPC_EAN_EXTENSION);
    let hidden = match add_on {
        Some(RXingResultMetadataValue::UpcEanExtension(digits)) => digits.as_bytes(),
        _ => result.getRawBytes(),
    };
    let (format, text) = (*result.getBarcodeFormat(), result.getText().to_owned());
    Some(Reading { format, text, hidden: hidden.to_vec() })
}

/// The same bars and spaces in whole modules, so that nothing is encoded afresh.
pub fn in_modules(widths: &[f64], reading: &Reading) -> Vec<usize> {
    let [bar, space] = [0, 1].map(|first| narrow(widths[first..].iter().copied().step_by(2)));
    // Ink spreads, and thresholds are seldom in the middle.
    let spread = (bar - space) / 2.0;
    let true_widths: Vec<f64> =
        widths.iter().zip([-spread, spread].into_iter().cycle()).map(|(a, b)| a + b).collect();
    let wide = match reading.format {
        CODE_39 | CODABAR => 2,
        ITF => 3,
        _ => {
            let [each, along] = [round_each, round_along].map(|round| best(&true_widths, round));
            let as_widths: Vec<f64> = each.iter().map(|&modules| modules as f64).collect();
            return if read(&as_widths).as_ref() == Some(reading) { each } else { along };
        }
    };
    let widest = -narrow(true_widths.iter().map(|width| -width));
    let middle = narrow(true_widths.iter().copied()).midpoint(widest);
    true_widths.iter().map(|&width| if width > middle { wide } else { 1 }).collect()
}

/// Whole modules, and how far the widths are from them.
type Rounded = (Vec<usize>, f64);

fn best(widths: &[f64], round: fn(&[f64], f64) -> Rounded) -> Vec<usize> {
    let total: f64 = widths.iter().sum();
    let guess = total / narrow(widths.iter().copied()).max(0.5);
    let counts = (guess * 0.55) as usize + 1..=(guess * 1.25) as usize + 1;
    let rounded = counts.map(|count| round(widths, total / count as f64));
    rounded.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default().0
}

fn round_each(widths: &[f64], module: f64) -> Rounded {
    let modules = widths.iter().map(|width| (width / module).round().max(1.0));
    let error = widths.iter().zip(modules.clone()).map(|(it, whole)| (it / module - whole).powi(2));
    (modules.map(|whole| whole as usize).collect(), error.sum())
}

/// Rounds the edges' places, which is surer where a module is under two pixels.
fn round_along(widths: &[f64], module: f64) -> Rounded {
    let (mut place, mut last, mut error) = (0.0, 0.0_f64, 0.0);
    let modules = widths.iter().map(|width| {
        place += width / module;
        let whole = place.round().max(last + 1.0);
        error += (place - whole).powi(2);
        (whole - std::mem::replace(&mut last, whole)) as usize
    });
    (modules.collect(), error)
}
