//! Makes codes of text.

use image::GrayImage;
use kurbo::Rect;
use rxing::{BarcodeFormat, EncodeHints, MultiFormatWriter, Writer};

use super::code::{Code, LEAST_DOTS, Reading, attempt, format_name, picture_of, quoted};
use super::find::read_again;
use crate::label::bitmap::{self, Size};

const CODE_39_SIGNS: &str = "-. $/+%";
const MOST_BAR_CHARACTERS: usize = 80;
/// No code holds more, and the library would take long to say so.
const MOST_BYTES: usize = 7089;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Symbology(BarcodeFormat);

impl Symbology {
    pub const QR: Self = Self(BarcodeFormat::QR_CODE);
    pub const ALL: [(&str, Self); 6] = [
        ("QR", Self::QR),
        ("Code128", Self(BarcodeFormat::CODE_128)),
        ("Code39", Self(BarcodeFormat::CODE_39)),
        ("EAN13", Self(BarcodeFormat::EAN_13)),
        ("UPCA", Self(BarcodeFormat::UPC_A)),
        ("DataMatrix", Self(BarcodeFormat::DATA_MATRIX)),
    ];

    /// Takes `EAN-13` and `code 128` too.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.replace([' ', '-', '_'], "");
        Self::ALL.iter().find(|(known, _)| known.eq_ignore_ascii_case(&name)).map(|(_, it)| *it)
    }

    pub fn names() -> String {
        Self::ALL.map(|(name, _)| name).join(", ")
    }

    pub fn is_linear(self) -> bool {
        !matches!(self.0, BarcodeFormat::QR_CODE | BarcodeFormat::DATA_MATRIX)
    }

    /// The code, which has been read back, or the end of a sentence that says why there is none.
    pub fn encode(self, text: &str) -> Result<Code, String> {
        let refusal = |why: String| format!("{} can't be made into {}: {why}", quoted(text), self);
        let text = self.checked(text).map_err(refusal)?;
        let hints = EncodeHints {
            Margin: Some("0".to_owned()),
            ErrorCorrection: Some("M".to_owned()),
            CharacterSet: (!text.is_ascii()).then(|| "UTF-8".to_owned()),
            DataMatrixCompact: Some(!text.is_ascii()),
            DataMatrixShape: Some(rxing::datamatrix::encoder::SymbolShapeHint::FORCE_SQUARE),
            ..EncodeHints::default()
        };
        let bits = attempt(|| MultiFormatWriter.encode_with_hints(&text, &self.0, 0, 0, &hints));
        let bits = bits.ok_or_else(|| refusal("it is too long. Shorten it".to_owned()))?;
        let mut modules = picture_of(&bits);
        if let Some(ink) = bitmap::ink_bounds(&modules) {
            modules = bitmap::crop(&modules, ink);
        }
        self.read_back(text, modules).ok_or_else(|| {
            refusal("the code would not read back as that text. Use another Barcode".to_owned())
        })
    }

    fn read_back(self, text: String, modules: GrayImage) -> Option<Code> {
        const DOTS: f64 = 3.0;
        let reading = Reading { format: self.0, text, hidden: Vec::new() };
        let mut code = Code { reading, modules, place: Rect::new(0.0, 0.0, 0.0, 8.0 * DOTS) };
        code.place = code.size_at(DOTS).rect();
        let mut dots = bitmap::blank(code.place.into());
        code.draw(&mut dots);
        let read = read_again(&dots, &code)?;
        let is_same = match (self.0, read.format) {
            // An EAN-13 that begins with 0 is a UPC-A.
            (BarcodeFormat::EAN_13, BarcodeFormat::UPC_A) => {
                format!("0{}", read.text) == code.reading.text
            }
            (BarcodeFormat::DATA_MATRIX, _) => is_the_same_in_bytes(&read.text, &code.reading.text),
            _ => read.text == code.reading.text,
        };
        is_same.then_some(Code { reading: read, ..code })
    }

    /// The text as the code will hold it.
    pub fn checked(self, text: &str) -> Result<String, String> {
        let only = |has: fn(char) -> bool, what: &str| match text.chars().find(|&it| !has(it)) {
            Some(other) => Err(format!("it has {other:?}, and the code holds only {what}")),
            None if text.len() > MOST_BAR_CHARACTERS => {
                Err(format!("it has more than {MOST_BAR_CHARACTERS} characters. Use Barcode=QR"))
            }
            None => Ok(text.to_owned()),
        };
        match self.0 {
            _ if text.is_empty() => Err("it is empty. Fill it in".to_owned()),
            _ if text.len() > MOST_BYTES => Err("it is too long. Shorten it".to_owned()),
            BarcodeFormat::CODE_128 => only(|it| it.is_ascii(), "ASCII. Use Barcode=QR"),
            BarcodeFormat::CODE_39 => only(
                |it| it.is_ascii_uppercase() || it.is_ascii_digit() || CODE_39_SIGNS.contains(it),
                "capitals, digits, spaces and - . $ / + %. Use Barcode=Code128",
            ),
            BarcodeFormat::EAN_13 => with_check_digit(text, 12),
            BarcodeFormat::UPC_A => with_check_digit(text, 11),
            _ => Ok(text.to_owned()),
        }
    }
}

impl std::fmt::Display for Symbology {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let article = if self.0 == BarcodeFormat::EAN_13 { "an" } else { "a" };
        write!(f, "{article} {}", format_name(self.0))
    }
}

/// The library reads the binary parts of a Data Matrix as Latin-1, though the code says UTF-8.
fn is_the_same_in_bytes(read: &str, wanted: &str) -> bool {
    let rest = wanted.chars().try_fold(read, |rest, character| {
        let bytes: String = character.to_string().bytes().map(char::from).collect();
        rest.strip_prefix(&bytes).or_else(|| rest.strip_prefix(character))
    });
    rest == Some("")
}

/// Spaces and hyphens, as in an ISBN, only group the digits.
fn with_check_digit(text: &str, count: usize) -> Result<String, String> {
    let digits = text.replace([' ', '-'], "");
    if !digits.bytes().all(|it| it.is_ascii_digit()) || !(count..=count + 1).contains(&digits.len())
    {
        return Err(format!("give {count} digits, or {} with the check digit", count + 1));
    }
    let (data, given) = digits.split_at(count);
    let weighted = data.bytes().rev().zip([3, 1].into_iter().cycle());
    let sum: u32 = weighted.map(|(digit, weight)| u32::from(digit - b'0') * weight).sum();
    let right = ((10 - sum % 10) % 10).to_string();
    if given.is_empty() || given == right {
        Ok(data.to_owned() + &right)
    } else {
        Err(format!("its check digit is {given}, and should be {right}. Check the number"))
    }
}

/// The most dots a module at which a code fits `room`, which may be none. It gives up some of its
/// quiet zone to stay wide enough to scan, since what lies around `room` is often white.
pub fn dots_in(code: &Code, room: Size) -> f64 {
    let dots_with = |zone: f64| {
        let [across, down] = [(room.0, code.modules.width()), (room.1, code.modules.height())].map(
            |(room, modules)| match modules {
                1 => f64::INFINITY,
                _ => room / (f64::from(modules) + 2.0 * zone),
            },
        );
        across.min(down).floor()
    };
    let [wanted, least] = code.quiet_zones();
    let ample = if code.is_linear() { LEAST_DOTS } else { 2.0 * LEAST_DOTS };
    let tight = dots_with(least).max(dots_with(0.0).min(LEAST_DOTS));
    dots_with(wanted).max(tight.min(ample))
}

/// The size that a layout of size `whole` must grow to, for the code to be sound in its `room` there.
pub fn sound_size(code: &Code, room: Size, whole: Size) -> Size {
    let sound = (f64::from(code.modules.width()) + 2.0 * code.quiet_zones()[0]) * LEAST_DOTS;
    match code.is_linear() {
        true => Size(whole.0 * sound / room.0, whole.1),
        false => Size(whole.0 * sound / room.0.min(room.1), whole.1 * sound / room.0.min(room.1)),
    }
}

/// The code in the middle of `room`, with so many dots a module. A barcode's bars fill it.
pub fn centred(code: Code, dots: f64, room: Rect) -> Code {
    let code = Code { place: room.round(), ..code };
    let Size(across, down) = code.size_at(dots);
    let corner = (code.place.center() - kurbo::Vec2::new(across, down) / 2.0).round();
    Code { place: Rect::from_origin_size(corner, (across, down)), ..code }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn encoded(name: &str, text: &str) -> Result<String, String> {
        Symbology::named(name).unwrap().encode(text).map(|code| code.reading.text)
    }

    #[test]
    fn check_digits_are_added_or_checked() {
        assert_eq!(encoded("ean-13", "978-0-306-40615").unwrap(), "9780306406157");
        assert_eq!(encoded("UPCA", "036000291452").unwrap(), "036000291452");
        assert!(encoded("EAN13", "0036000291452").is_ok());
        assert!(encoded("EAN13", "9780306406158").unwrap_err().contains("is 8, and should be 7"));
        assert!(encoded("UPCA", "٠٣٦٠٠٠").unwrap_err().contains("give 11 digits"));
    }

    #[test]
    fn text_that_a_code_would_change_is_refused() {
        assert_eq!(encoded("Code128", "1").unwrap(), "1");
        assert_eq!(encoded("Code39", "A").unwrap(), "A");
        // The library would take the first for a GS1 mark, and write the second as +A.
        assert!(encoded("Code128", "Señor").unwrap_err().contains("'ñ'"));
        assert!(encoded("Code39", "a").unwrap_err().contains("'a'"));
        assert!(encoded("QR", &"x".repeat(3000)).unwrap_err().contains("too long"));
    }
}
