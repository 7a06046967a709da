use platen_sim::plotter::{Motion, Plotter};

use super::{check, unchecked};
use crate::support::Simulator;

fn ink(simulator: &Simulator) -> Vec<Motion> {
    let sheet = simulator.look(|it: &mut Plotter| it.paper().sheets().last().unwrap().clone());
    sheet.into_iter().filter(Motion::is_ink).collect()
}

/// The lengths of an L's two arms, the longer first, and whether the shorter is clockwise of it.
fn read_the_l(ink: &[Motion]) -> (f64, f64, bool) {
    let (one, other) = (ink[0].from, ink[ink.len() - 1].to);
    let from_both = |it: &[f64; 2]| [one, other].map(|end| [end[0] - it[0], end[1] - it[1]]);
    let cross = |[a, b]: [[f64; 2]; 2]| a[0] * b[1] - a[1] * b[0];
    let mut arms = ink
        .iter()
        .map(|it| from_both(&it.to))
        .max_by(|a, b| cross(*a).abs().total_cmp(&cross(*b).abs()))
        .unwrap();
    arms.sort_by(|a, b| b[0].hypot(b[1]).total_cmp(&a[0].hypot(a[1])));
    (arms[0][0].hypot(arms[0][1]), arms[1][0].hypot(arms[1][1]), cross(arms) > 0.0)
}

#[test]
fn a_plotter_of_another_dialect_scale_and_handedness_then_draws_true() {
    let drawing = "<svg xmlns='http://www.w3.org/2000/svg' width='170mm' height='170mm' viewBox='0 0 170 170'><path d='M160 10H10V90' fill='none' stroke='black'/></svg>";
    for settings in ["dialect=ruth scale=90x104 axes=swapped", "scale=110x95", ""] {
        let (simulator, queue, scratch) = unchecked("plotter", settings);
        let report = check(&queue, &scratch, |question| {
            let (long, short, is_clockwise) = read_the_l(&ink(&simulator));
            match question {
                "long" => format!("{long:.0}"),
                "short" => format!("{:.1} mm", (short * 2.0).round() / 2.0),
                _ => if is_clockwise { "down" } else { "up" }.to_owned(),
            }
        });
        assert!(report.contains("The average line took"), "{report}");
        assert_eq!(queue.printer("device-uri").contains('?'), !settings.is_empty());
        simulator.act("load");
        queue.print(&scratch.file("a.svg", drawing), "");
        let (long, short, is_clockwise) = read_the_l(&ink(&simulator));
        assert!(
            (long - 150.0).abs() < 0.8 && (short - 80.0).abs() < 0.8 && is_clockwise,
            "{settings}: {long} {short}"
        );
    }
}
