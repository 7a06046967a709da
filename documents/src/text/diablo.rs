//! Picks out the escape codes of the Diablo 630, the daisy wheel printer that old programs expect.
//!
//! Their arguments are raw bytes, often a tab or a line end, so this comes before any other parser.

const ESCAPE: char = '\x1b';

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    Bold(bool),
    Underline(bool),
    /// Ends bold and underline.
    Plain,
    /// Down the page.
    HalfLines(i32),
    /// In 1/120 in. `None` is the wheel's own.
    Pitch(Option<u8>),
    /// In 1/48 in.
    LineSpacing(u8),
    /// From 0.
    Column(usize),
    Reset,
    /// A setting that changes no letter, such as the ribbon's colour.
    Other,
}

pub enum Piece {
    Character(char),
    /// An escape that isn't the Diablo's, with the character after it.
    Escaped(char),
    Code(Code),
}

#[derive(Default)]
pub struct Scanner {
    state: State,
    /// Terminals give a few of the same codes other meanings.
    is_for_a_terminal: bool,
}

#[derive(Clone, Copy, Default)]
enum State {
    #[default]
    Text,
    AfterEscape,
    BeforeArgumentOf(char),
}

/// Whether a raw byte follows an escape and this.
pub fn takes_an_argument(name: char) -> bool {
    matches!(name, '\x1f' | '\x1e' | '\t' | '\x0b' | '\x0c' | '\x11' | '\x1a')
}

/// Whether an escape and this ask for graphics, backward printing, or a jump up or down the page.
pub fn is_an_unfollowed_move(name: char) -> bool {
    matches!(name, '3' | '6' | '\n' | '\x0b')
}

impl Scanner {
    /// Whether text without an escape would pass through unchanged.
    pub fn is_idle(&self) -> bool {
        matches!(self.state, State::Text)
    }

    pub fn scan(&mut self, character: char) -> Option<Piece> {
        let code = match (std::mem::take(&mut self.state), character) {
            (State::Text, ESCAPE) => {
                self.state = State::AfterEscape;
                return None;
            }
            (State::Text, _) => return Some(Piece::Character(character)),
            (State::AfterEscape, name)
                if takes_an_argument(name) || (name == '\r' && !self.is_for_a_terminal) =>
            {
                self.state = State::BeforeArgumentOf(name);
                return None;
            }
            (State::AfterEscape, name) => {
                self.is_for_a_terminal |= matches!(name, '[' | ']');
                match without_argument(name).filter(|_| !self.is_for_a_terminal) {
                    Some(code) => code,
                    None => return Some(Piece::Escaped(name)),
                }
            }
            (State::BeforeArgumentOf('\r'), 'P') | (State::BeforeArgumentOf('\x1a'), 'I') => {
                Code::Reset
            }
            // A stray escape at the end of a line.
            (State::BeforeArgumentOf('\r'), _) => return Some(Piece::Character(character)),
            (State::BeforeArgumentOf(name), _) => with_argument(name, character),
        };
        Some(Piece::Code(code))
    }
}

fn without_argument(name: char) -> Option<Code> {
    Some(match name {
        // W is shadow printing, the heavier kind of bold.
        'O' | 'W' => Code::Bold(true),
        '&' => Code::Bold(false),
        'E' => Code::Underline(true),
        'R' => Code::Underline(false),
        'X' => Code::Plain,
        'U' => Code::HalfLines(1),
        'D' => Code::HalfLines(-1),
        'S' => Code::Pitch(None),
        // To a terminal these would begin a longer code, which would swallow letters.
        'P' | '!' | '\x08' => Code::Other,
        _ => return None,
    })
}

fn with_argument(name: char, argument: char) -> Code {
    // Each counts from 1.
    let number = u8::try_from(argument).ok().filter(u8::is_ascii).and_then(|n| n.checked_sub(1));
    match (name, number) {
        ('\x1f', Some(pitch)) => Code::Pitch(Some(pitch)),
        ('\x1e', Some(spacing)) => Code::LineSpacing(spacing),
        ('\t', Some(column)) => Code::Column(column.into()),
        _ => Code::Other,
    }
}
