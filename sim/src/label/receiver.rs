//! The firmware's reading of the bytes that reach it.

const FIVE_BIT_LONG_RUNS: [usize; 4] = [24, 36, 48, 120];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Command {
    PageStart,
    PageEnd,
    Feed(usize),
    Repeat(usize),
    /// `flag` is the capability that it needs, if any.
    Row {
        dots: Vec<bool>,
        is_xor: bool,
        flag: u32,
    },
    Control {
        code: u8,
        data: Vec<u8>,
    },
    /// A byte that begins no command, or a frame with a wrong checksum.
    Noise,
}

pub fn checksum(bytes: &[u8]) -> u8 {
    (bytes.iter().map(|&byte| u32::from(byte)).sum::<u32>() & 0xff) as u8 ^ 0xff
}

/// A number of one or two bytes, and its size.
pub fn number(bytes: &[u8]) -> Option<(usize, usize)> {
    match usize::from(*bytes.first()?) {
        small @ ..0xc0 => Some((small, 1)),
        high => Some(((high - 0xc0) * 256 + usize::from(*bytes.get(1)?), 2)),
    }
}

/// The command at the start of `bytes` and its size, once all of it has come.
pub fn parse(bytes: &[u8]) -> Option<(Command, usize)> {
    let byte = |index: usize| bytes.get(index).map(|&byte| usize::from(byte));
    let plain = |dots, size| (Command::Row { dots, is_xor: false, flag: 0 }, size);
    Some(match byte(0)? {
        0x0c => (Command::PageEnd, 1),
        0x1b => match byte(1)? {
            0x40 => (Command::PageStart, 2),
            0x4a => (Command::Feed(byte(2)?), 3),
            _ => (Command::Noise, 1),
        },
        0x1f => match byte(1)? {
            0x2a => {
                let count = byte(2)? + 256 * byte(3)?;
                let size = 4 + count.div_ceil(8);
                plain(bits(bytes.get(4..size)?).take(count).collect(), size)
            }
            0x2b => {
                let (white, size) = (std::iter::repeat_n(false, 8 * byte(2)?), 4 + byte(3)?);
                plain(white.chain(bits(bytes.get(4..size)?)).collect(), size)
            }
            0x2e => (Command::Repeat(byte(2)? + 1), 3),
            _ => counted(bytes)?,
        },
        _ => (Command::Noise, 1),
    })
}

/// The commands whose third byte begins a count.
fn counted(bytes: &[u8]) -> Option<(Command, usize)> {
    let (code, (count, count_size)) = (bytes[1], number(&bytes[2..])?);
    let start = 2 + count_size;
    let size = start
        + match code {
            0x29 => count,
            0x2c | 0x2d => (count * 5).div_ceil(8),
            0x3c | 0x3d => (count * 6).div_ceil(8),
            _ => count + 1,
        };
    let body = bytes.get(start..size)?;
    let row = |dots, flag| Command::Row { dots, is_xor: matches!(code, 0x2d | 0x3d), flag };
    let command = match code {
        0x29 => row(bits(&byte_runs(body)).collect(), 0x80),
        0x2c | 0x2d => row(runs(body, count, 5), 0x10),
        0x3c | 0x3d => row(runs(body, count, 6), 0x20),
        _ if ![0x88, checksum(&bytes[1..size - 1])].contains(&body[count]) => Command::Noise,
        0x20 => Command::PageStart,
        0x28 => Command::PageEnd,
        _ => Command::Control { code, data: body[..count].to_vec() },
    };
    Some((command, size))
}

fn bits(bytes: &[u8]) -> impl Iterator<Item = bool> {
    bytes.iter().flat_map(|byte| (0..8).map(move |place| byte << place >= 0x80))
}

fn byte_runs(body: &[u8]) -> Vec<u8> {
    let (mut row, mut bytes) = (Vec::new(), body.iter().copied());
    while let Some(byte) = bytes.next() {
        if byte > 0xc0 {
            row.extend(std::iter::repeat_n(bytes.next().unwrap_or(0), usize::from(byte & 0x3f)));
        } else {
            row.push(byte);
        }
    }
    row
}

fn runs(body: &[u8], count: usize, width: usize) -> Vec<bool> {
    let (bits, mut dots): (Vec<bool>, _) = (bits(body).collect(), Vec::new());
    for symbol in bits.chunks_exact(width).take(count) {
        let index = symbol[1..].iter().fold(0, |index, &bit| 2 * index + usize::from(bit));
        let length = match (width, index) {
            (5, 12..) => FIVE_BIT_LONG_RUNS[index - 12],
            (6, 20..30) => 21 * (index - 18) - 1,
            (6, 30) => 461,
            (6, 31) => 923,
            _ => index + 1,
        };
        dots.resize(dots.len() + length, symbol[0]);
    }
    dots
}
