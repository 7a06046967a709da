//! A six-dot braille cell, and its two spellings: Unicode and the ASCII of BRF files.

const UNICODE_BLANK: u32 = 0x2800;
const SIX_DOTS: u8 = 0x3f;
/// North American braille ASCII, in the order of Unicode's patterns.
const ASCII: &[u8; 64] = b" A1B'K2L@CIF/MSP\"E3H9O6R^DJG>NTQ,*5<-U8V.%[$+X!&;:4\\0Z7(_?W]#Y)=";

/// Dots 1 to 3 run down the left side, and 4 to 6 down the right. Dot 1 is the lowest bit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cell(u8);

impl Cell {
    pub const BLANK: Self = Self(0);
    pub const ROWS: usize = 3;

    /// The upper six dots of an eight-dot pattern, and whether dot 7 or 8 was left off.
    pub const fn from_pattern(pattern: u8) -> (Self, bool) {
        (Self(pattern & SIX_DOTS), pattern > SIX_DOTS)
    }

    /// The cell whose dots are those for which `is_raised(row, column)`.
    pub fn from_dots(mut is_raised: impl FnMut(usize, usize) -> bool) -> Self {
        let raised = (0..6).filter(|dot| is_raised(dot % Self::ROWS, dot / Self::ROWS));
        Self(raised.map(|dot| 1 << dot).sum())
    }

    /// Either case: the lower-case range, `` ` `` to `~`, repeats `@` to `^`.
    pub fn from_ascii(character: char) -> Option<Self> {
        let byte = match u8::try_from(character).ok()? {
            lower @ b'`'..=b'~' => lower - 0x20,
            other => other,
        };
        ASCII.iter().position(|&known| known == byte).map(|dots| Self(dots as u8))
    }

    pub fn ascii(self) -> char {
        char::from(ASCII[usize::from(self.0)])
    }

    pub fn unicode(self) -> char {
        char::from_u32(UNICODE_BLANK + u32::from(self.0)).unwrap_or_default()
    }

    pub fn is_blank(self) -> bool {
        self == Self::BLANK
    }

    pub fn is_raised(self, row: usize, column: usize) -> bool {
        self.0 >> (column * Self::ROWS + row) & 1 == 1
    }

    pub fn dot_count(self) -> u32 {
        self.0.count_ones()
    }

    /// The cell as it looks from the other side of the sheet.
    #[must_use]
    pub fn mirrored(self) -> Self {
        Self::from_dots(|row, column| self.is_raised(row, 1 - column))
    }
}

/// The eight dots of a Unicode braille character; `None` for any other.
pub fn unicode_pattern(character: char) -> Option<u8> {
    u8::try_from(u32::from(character).checked_sub(UNICODE_BLANK)?).ok()
}

/// The cells of six-dot Unicode braille; `None` if `text` holds anything else.
pub fn from_unicode(text: &str) -> Option<Vec<Cell>> {
    let cell = |character| unicode_pattern(character).filter(|&dots| dots <= SIX_DOTS).map(Cell);
    text.chars().map(cell).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn unicode(ascii: &str) -> String {
        ascii.chars().map(|character| Cell::from_ascii(character).unwrap().unicode()).collect()
    }

    #[test]
    fn brf_is_read_in_either_case() {
        assert_eq!(unicode(",HI #AB4"), "⠠⠓⠊⠀⠼⠁⠃⠲");
        assert_eq!(unicode("az{|}~`"), unicode("AZ[\\]^@"));
        assert_eq!([Cell::from_ascii('\x7f'), Cell::from_ascii('é')], [None, None]);
    }

    #[test]
    fn every_cell_has_a_spelling_of_its_own() {
        for cell in (0..64).map(Cell) {
            assert_eq!(Cell::from_ascii(cell.ascii()), Some(cell));
            assert_eq!(from_unicode(&cell.unicode().to_string()), Some(vec![cell]));
        }
    }

    #[test]
    fn dots_7_and_8_are_never_dropped_unnoticed() {
        assert_eq!(from_unicode("⡁"), None);
        assert_eq!(Cell::from_pattern(unicode_pattern('⡁').unwrap()), (Cell(1), true));
    }

    #[test]
    fn from_behind_an_r_is_a_w() {
        assert_eq!(Cell::from_ascii('r').unwrap().mirrored().ascii(), 'W');
    }
}
