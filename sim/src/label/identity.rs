//! What a printer is, and the replies that never change.

use crate::{Error, Settings};

/// Dots per inch, head dots, paper width in 0.1 mm, and capability flags.
type Facts = (u16, u16, u16, u32);

/// The flags, and all of the DP30S, are made up to give drivers some variety.
const MODELS: [(&str, Facts); 7] = [
    ("DP27P", (300, 576, 570, 0xb0)),
    ("DP305P", (300, 960, 900, 0x2b0)),
    ("P1", (203, 384, 500, 0x10)),
    ("P2", (203, 384, 500, 0xb0)),
    ("DT20", (203, 384, 500, 0)),
    ("DP20", (203, 384, 500, 0)),
    ("DP30S", (203, 576, 750, 0x2b0)),
];
/// 道臻技术 in GBK.
const MAKER: &[u8] = b"\xb5\xc0\xd5\xe9\xbc\xbc\xca\xf5\0";

pub struct Identity {
    pub model: &'static str,
    pub dpi: u16,
    pub head_dots: u16,
    paper_width: u16,
    pub flags: u32,
    /// Commands that this firmware doesn't know.
    pub lacks: Vec<u8>,
}

impl Identity {
    pub fn new(settings: &Settings) -> Result<Self, Error> {
        let (model, (dpi, head_dots, paper_width, flags)) =
            settings.choice("model", &MODELS.map(|model| (model.0, model)))?;
        let hex = |text: &str| {
            u32::from_str_radix(text.trim_start_matches("0x"), 16)
                .map_err(|_| Error(format!("\"{text}\" is not valid. Use a hexadecimal number.")))
        };
        let lacks = settings.text("lacks").into_iter().flat_map(|codes| codes.split(','));
        Ok(Self {
            model,
            dpi: settings.number("dpi", dpi, 100..=600)?,
            head_dots: settings.number("head", head_dots, 8..=1528)?,
            paper_width,
            flags: settings.text("flags").map_or(Ok(flags), hex)?,
            lacks: lacks.map(|code| Ok(hex(code)? as u8)).collect::<Result<_, Error>>()?,
        })
    }

    pub fn name(&self) -> String {
        format!("{}-SIM00001", self.model)
    }

    pub fn answer(&self, code: u8, data: &[u8]) -> Option<Vec<u8>> {
        Some(match (code, data) {
            (0x71, _) => self.dpi.to_be_bytes().to_vec(),
            (0x72, _) => [self.head_dots, self.paper_width, 0, 0].map(u16::to_be_bytes).concat(),
            (0x75, []) => MAKER.to_vec(),
            (0x75, b"S") => format!("{}\0", self.model.trim_end_matches(['P', 'S'])).into_bytes(),
            (0x75, b"D") => format!("{}\0", self.model).into_bytes(),
            (0x79, _) => format!("{}\0", self.name()).into_bytes(),
            (0x7c, _) => b"3.1 20230620\0".to_vec(),
            (0x84, _) => [0, self.flags].map(u32::to_be_bytes).concat(),
            _ => return None,
        })
    }
}
