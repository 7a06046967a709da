//! Lays out a label that has one code, and words beside it.

use kurbo::Rect;
use platen_documents::prose::Align;
use platen_protocol::units::Mm;

use super::bitmap::{self, Size, is_sideways};
use super::codes::{self, Code, LEAST_DOTS, Symbology};
use super::press::{Growth, Origin, Press};
use super::stock::{Content, Stock};
use super::text::Setter;
use crate::options::{Options, Orientation};
use crate::{Error, Job};

/// A label that is this many times as long as it is wide is laid out along the paper.
const NARROW_LABEL: f64 = 1.7;
/// Words go beside a square code on a label that is this many times as wide as it is high.
const WIDE_LABEL: f64 = 1.25;
/// The shares of the label that a square code may take from its words, from the first choice.
const SHARES_BESIDE: [f64; 3] = [0.56, 0.66, 0.76];
const SHARES_ABOVE: [f64; 3] = [0.7, 0.76, 0.82];
/// The shares of the height for one line above a barcode and for more, and for its caption.
const HEADING_SHARES: [f64; 2] = [0.25, 0.4];
const CAPTION_SHARE: f64 = 0.2;
const TALLEST_CAPTION: Mm = Mm(7.0);
const GAP: Mm = Mm(0.8);
/// Wider bars take a scanner too far back.
const WIDEST_BAR: Mm = Mm(0.66);

/// The code that options ask for.
#[derive(Clone, Copy)]
pub struct Barcode {
    pub symbology: Symbology,
    has_caption: bool,
}

/// Where things go, before the label is turned.
struct Plan {
    size: Size,
    code: Rect,
    words: Vec<(String, Rect)>,
}

impl Barcode {
    /// `otherwise` is for a job that needs a code and doesn't say which.
    pub fn from_options(
        options: &Options,
        otherwise: Option<Symbology>,
    ) -> Result<Option<Self>, Error> {
        let symbology =
            match options.text("Barcode").filter(|name| !name.eq_ignore_ascii_case("None")) {
                Some(name) => Some(Symbology::named(name).ok_or_else(|| {
                    Error::option("Barcode", name, format!("one of None, {}", Symbology::names()))
                })?),
                None => otherwise,
            };
        symbology
            .map(|symbology| Ok(Self { symbology, has_caption: options.flag("Caption")? }))
            .transpose()
    }

    /// A label with a code of `data`, and with `words` if there are any.
    pub fn add(
        self,
        data: &str,
        words: &str,
        origin: Origin,
        setter: &mut Setter,
        press: &mut Press,
        job: &mut Job,
    ) -> Result<(), Error> {
        let code = self.symbology.encode(data).map_err(|why| origin.refusal(&why))?;
        let caption =
            self.symbology.checked(data).ok().filter(|_| self.has_caption).unwrap_or_default();
        let stock = press.stock;
        let turn = setter.orientation.unwrap_or_else(|| better_turn(&code, stock));
        let plan = match code.is_linear() {
            true => plan_with_bars(&code, words, &caption, turn, stock),
            false => plan_with_square(&code, [words, &caption].join("\n").trim(), turn, stock),
        };
        let widest = if code.is_linear() { stock.dots(WIDEST_BAR).floor() } else { f64::MAX };
        let module = codes::dots_in(&code, plan.code.into()).min(widest);
        let needed = codes::sound_size(&code, plan.code.into(), plan.size).turned_by(turn);
        if module < 1.0 {
            return Err(press.too_large(&code, origin, needed));
        }
        let (code, mut dots) = (codes::centred(code, module, plan.code), bitmap::blank(plan.size));
        for (text, place) in plan.words.iter().filter(|(text, _)| !text.is_empty()) {
            let (passage, align) =
                (setter.passage(text, false), code.is_linear().then_some(Align::Centre));
            let words = setter.fill(&passage, (*place).into(), align, origin, press, job)?;
            bitmap::paste(&mut dots, &words, place.x0, place.y0);
        }
        code.draw(&mut dots);
        let growth = Growth { is_final: true, ..Growth::free(needed) };
        press.add_checked(origin, &Content::new(dots, vec![code]).turned(turn), growth, job)
    }
}

fn better_turn(code: &Code, stock: &Stock) -> Orientation {
    let dots = |length: f64| codes::dots_in(code, Size(length, length)).min(LEAST_DOTS);
    let is_narrow =
        stock.area.1 > NARROW_LABEL * stock.area.0 && (!stock.is_roll || stock.is_tape());
    let needs_length = code.is_linear() && dots(stock.room().1) > dots(stock.area.0);
    if is_narrow || needs_length { Orientation::Landscape } else { Orientation::Portrait }
}

fn plan_with_bars(
    code: &Code,
    heading: &str,
    caption: &str,
    turn: Orientation,
    stock: &Stock,
) -> Plan {
    let (mut size, inset, gap) = (stock.area.turned_by(turn), stock.inset(), stock.dots(GAP));
    if stock.is_roll && is_sideways(turn) {
        let modules = f64::from(code.modules.width()) + 2.0 * code.quiet_zones()[0];
        size.0 = (modules * (LEAST_DOTS + 1.0)).min(stock.room().1);
    }
    let inner = size.rect().inset(-inset);
    let share = |text: &str, height: f64| if text.is_empty() { 0.0 } else { height + gap };
    let top = inner.y0
        + share(heading, HEADING_SHARES[usize::from(heading.contains('\n'))] * inner.height());
    let bottom = inner.y1
        - share(caption, (CAPTION_SHARE * inner.height()).min(stock.dots(TALLEST_CAPTION)));
    let words = vec![
        (heading.to_owned(), Rect { y1: top - gap, ..inner }),
        (caption.to_owned(), Rect { y0: bottom + gap, ..inner }),
    ];
    Plan { size, code: Rect::new(0.0, top, size.0, bottom.max(top + 1.0)), words }
}

fn plan_with_square(code: &Code, words: &str, turn: Orientation, stock: &Stock) -> Plan {
    let (mut size, inset) = (stock.area.turned_by(turn), stock.inset());
    if stock.is_roll && is_sideways(turn) {
        // Words that are a third as high as the tape are about this long.
        let longest = words.lines().map(|line| line.chars().count()).max().unwrap_or(0);
        size.0 = (size.1 * (2.0 + 0.3 * longest as f64)).min(stock.room().1);
    }
    let (whole, is_beside) = (size.rect(), size.0 >= WIDE_LABEL * size.1);
    if words.is_empty() {
        return Plan { size, code: whole, words: Vec::new() };
    }
    let places = match is_beside {
        true => SHARES_BESIDE.map(|share| Rect { x1: size.1.min(share * size.0), ..whole }),
        false => SHARES_ABOVE.map(|share| Rect { y1: size.0.min(share * size.1), ..whole }),
    };
    let dots = |place: &Rect| codes::dots_in(code, (*place).into()).min(LEAST_DOTS + 1.0);
    let place = places.into_iter().find(|it| dots(it) >= dots(&places[2])).unwrap_or(places[2]);
    let (inner, gap) = (whole.inset(-inset), stock.dots(GAP));
    let rest = if is_beside {
        Rect { x0: place.x1 + gap, ..inner }
    } else {
        Rect { y0: place.y1 + gap, ..inner }
    };
    Plan { size, code: place, words: vec![(words.to_owned(), rest)] }
}
