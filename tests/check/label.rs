use image::GrayImage;

use super::{check, unchecked};
use crate::support::Simulator;

const DOTS_PER_MM: f64 = 300.0 / 25.4;

fn last_label(simulator: &Simulator) -> GrayImage {
    simulator.host.with(|device, _| device.picture(device.sheet_count() - 1).into_luma8())
}

/// Where each black run along some pixels begins, in millimetres.
fn runs(pixels: impl Iterator<Item = u8>) -> Vec<f64> {
    let pixels: Vec<u8> = [255].into_iter().chain(pixels).collect();
    (0..)
        .zip(pixels.windows(2))
        .filter(|(_, pair)| pair[1] < pair[0])
        .map(|(at, _)| f64::from(at) / DOTS_PER_MM)
        .collect()
}

/// The lines a millimetre apart that `starts` begins with.
fn comb(starts: &[f64]) -> usize {
    1 + starts.windows(2).take_while(|pair| (pair[1] - pair[0] - 1.0).abs() < 0.15).count()
}

fn read(label: &GrayImage, question: &str) -> String {
    let (width, height) = label.dimensions();
    let row = |y: u32| (0..width).map(move |x| label.get_pixel(x, y).0[0]);
    let column = || (0..height).map(|y| label.get_pixel(width * 3 / 4, y).0[0]);
    let third = height / 3;
    let fine_lines = |from: u32| runs(row(third).skip(from as usize).take(40)).len();
    let word = |is_so, yes: &str, no: &str| if is_so { yes } else { no }.to_owned();
    match question {
        "left" => comb(&runs(row(third))).to_string(),
        "right" => comb(&runs(row(third).rev())).to_string(),
        "top" => comb(&runs(column())).min(4).to_string(),
        "bottom" => comb(&runs(column().rev())).min(4).to_string(),
        "left-loss" => word(runs(row(third))[0] > 1.0, "blank", "edge"),
        "right-loss" => word(runs(row(third).rev())[0] > 1.0, "blank", "edge"),
        "darkness" if fine_lines(width / 3) < 5 => "faint".to_owned(),
        "darkness" => word(fine_lines(width * 2 / 3) < 5, "heavy", "good"),
        _ => {
            word((height * 6 / 10..height * 7 / 10).all(|y| !runs(row(y)).is_empty()), "yes", "no")
        }
    }
}

#[test]
fn a_label_printer_with_each_flaw_then_prints_a_whole_frame_with_fine_lines() {
    let drawing = "<svg xmlns='http://www.w3.org/2000/svg' width='50mm' height='30mm' viewBox='0 0 50 30'><path d='M.5 .5H49.5V29.5H.5Z M5 5 45 25' fill='none' stroke='black'/></svg>";
    for (flaws, found) in [
        (
            "shift-x=-24 shift-y=-12 runs=blank",
            &["OffsetX=2mm", "OffsetY=1mm", "RowEncoding=Plain"][..],
        ),
        ("shift-x=24 shift-y=24 best-darkness=9", &["OffsetX=-2mm", "OffsetY=-2mm", "Darkness=9"]),
        (
            "dead=33 best-darkness=3",
            &["OffsetX=0mm", "Page-right=4.", "Darkness=3", "RowEncoding=Shortest"],
        ),
    ] {
        let (simulator, queue, scratch) = unchecked("label", flaws);
        let report = check(&queue, &scratch, |question| read(&last_label(&simulator), question));
        let remarks: String =
            report.split_inclusive('\n').filter(|line| line.starts_with('#')).collect();
        for option in found {
            assert!(remarks.contains(&format!("# option {option}")), "{remarks}");
        }
        queue.print(&scratch.file("a.svg", drawing), "-o print-scaling=fit");
        let label = last_label(&simulator);
        let (width, height) = label.dimensions();
        let across = runs((0..width).map(|x| label.get_pixel(x, height / 2).0[0]));
        let down = runs((0..height).map(|y| label.get_pixel(width / 2, y).0[0]));
        assert_eq!((across.len(), down.len()), (3, 3), "{flaws}: {across:?} {down:?}");
        check(&queue, &scratch, |question| {
            assert!(question != "darkness" || read(&last_label(&simulator), question) == "good");
            String::new()
        });
    }
}
