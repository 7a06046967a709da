//! What the soak needs to know of each family.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use fastrand::Rng;
use platen::rehearsal::Rehearsal;
use platen_sim::Device;
use platen_sim::braille::Embosser;
use platen_sim::label::{Label, Printer};
use platen_sim::plotter::Plotter;
use platen_sim::wheelwriter::Wheelwriter;

/// A sheet's marks, each as numbers that say what and where it is.
pub type Sheet = Vec<[i64; 4]>;

pub struct Subject {
    /// The simulator's settings, for each kind of device.
    pub devices: &'static [&'static str],
    pub options: &'static [(&'static str, &'static str)],
    /// An action that makes the device turn something down, or do something unasked.
    pub refusal: fn(&mut Rng) -> String,
    pub marks: fn(&mut dyn Device) -> Vec<Sheet>,
    /// What a person does before the next job.
    pub make_ready: fn(&Rehearsal),
}

pub fn of(family: &str) -> &'static Subject {
    match family {
        "wheelwriter" => &WHEELWRITER,
        "label" => &LABEL,
        "braille" => &BRAILLE,
        "plotter" => &PLOTTER,
        _ => panic!("the soak can't read the marks of a {family}"),
    }
}

fn load(rehearsal: &Rehearsal) {
    rehearsal.act("load").unwrap();
}

static WHEELWRITER: Subject = Subject {
    devices: &[
        "firmware=december",
        "firmware=december wifi=7",
        "firmware=september model=3",
        "dialect=draft pitch=10",
    ],
    options: &[],
    refusal: |dice| {
        format!("{} {}", if dice.u8(..4) == 0 { "drop" } else { "refuse" }, dice.u8(1..80))
    },
    marks: |device| {
        let paper = device.downcast::<Wheelwriter>().unwrap().paper();
        let sheet = |marks: &Vec<platen_sim::wheelwriter::Mark>| {
            marks.iter().map(|mark| [mark.x.into(), mark.y.into(), mark.letter as i64, 0]).collect()
        };
        paper.sheets().iter().map(sheet).chain([strays(paper.stray_marks)]).collect()
    },
    make_ready: |rehearsal| {
        load(rehearsal);
        rehearsal.device().downcast::<Wheelwriter>().unwrap().motors.carriage = 0;
    },
};

static LABEL: Subject = Subject {
    devices: &[
        "model=DP27P",
        "model=DP305P buffer=3000",
        "model=P2 framing=bare rate=4900 on-stop=keep",
    ],
    options: &[("media", "Custom.30x15mm")],
    refusal: |dice| format!("run-out {}", dice.u16(1..400)),
    marks: |device| {
        let roll = device.downcast::<Printer>().unwrap().roll();
        // A label on which the roll ended is rightly printed again.
        roll.labels.iter().filter(|label| label.is_whole).map(inked_rows).collect()
    },
    make_ready: load,
};

static BRAILLE: Subject = Subject {
    devices: &["dialect=1.2 sheets=manual", "dialect=1.6 sheets=manual"],
    options: &[
        ("LibLouis", "en-us-g1.ctb"),
        ("BraillePageNumber", "None"),
        ("PrintPageNumber", "None"),
    ],
    // With its idle count anywhere, as it really is, any delay can bring a rewind.
    refusal: |dice| match dice.bool() {
        true => format!("refuse {}", dice.u8(1..20)),
        false => format!("count {}", 10.0 * dice.f64()),
    },
    marks: |device| {
        let paper = device.downcast::<Embosser>().unwrap().paper();
        let sheets = (0..paper.sheet_count()).map(|sheet| braille_dots(&paper.unicode(sheet)));
        sheets.chain([strays(paper.doubled_dots + paper.stray_dots)]).collect()
    },
    make_ready: load,
};

static PLOTTER: Subject = Subject {
    devices: &["dialect=spec", "dialect=ruth", "dialect=ruth firmware=debug"],
    options: &[],
    refusal: |dice| format!("refuse {}", dice.u16(3..1000)),
    marks: |device| {
        let sheet = |motions: &Vec<platen_sim::plotter::Motion>| {
            let mut ink: Vec<_> = motions.iter().filter(|motion| motion.is_ink()).collect();
            // A line whose reply was lost is drawn again. The soak on one sheet counts those.
            ink.dedup();
            ink.into_iter()
                .map(|motion| {
                    [motion.from[0], motion.from[1], motion.to[0], motion.to[1]]
                        .map(|mm| (mm * 100.0).round() as i64)
                })
                .collect()
        };
        device.downcast::<Plotter>().unwrap().paper().sheets().iter().map(sheet).collect()
    },
    make_ready: load,
};

/// Marks that a sheet can't show, as a sheet that no clean run has.
fn strays(count: u64) -> Sheet {
    vec![[-1; 4]; count as usize]
}

fn inked_rows(label: &Label) -> Sheet {
    let digest = |dots| BuildHasherDefault::<DefaultHasher>::default().hash_one(dots) as i64;
    let inked = (0..).zip(&label.rows).filter(|(_, dots)| dots.iter().any(|&byte| byte != 0));
    inked.map(|(row, dots)| [row, digest(dots), 0, 0]).collect()
}

fn braille_dots(sheet: &str) -> Sheet {
    let cells = (0..).zip(sheet.lines()).flat_map(|(line, cells)| {
        (0..).zip(cells.chars()).map(move |(column, cell)| (line, column, cell))
    });
    let dots = cells.flat_map(|(line, column, cell)| {
        (0..6)
            .filter(move |dot| cell != ' ' && cell as u32 >> dot & 1 == 1)
            .map(move |dot| [line, column, dot, 0])
    });
    dots.collect()
}
