use kurbo::{Line, ParamCurve, ParamCurveNearest, Point};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

const TOLERANCE: Tolerance = Tolerance(0.1);

fn planned(strokes: &[&[(f64, f64)]]) -> Vec<Stroke> {
    let stroke = |points: &&[(f64, f64)]| points.iter().map(|&point| point.into()).collect();
    plan(strokes.iter().map(stroke).collect(), TOLERANCE)
}

fn segments(strokes: &[Stroke]) -> Vec<Line> {
    let of = |stroke: &Stroke| match stroke[..] {
        [dot] => vec![Line::new(dot, dot)],
        _ => stroke.windows(2).map(|ends| Line::new(ends[0], ends[1])).collect(),
    };
    strokes.iter().flat_map(of).collect()
}

fn ink(strokes: &[Stroke]) -> f64 {
    segments(strokes).iter().map(|line| line.length()).sum()
}

fn travel(strokes: &[Stroke]) -> f64 {
    strokes.windows(2).map(|pair| pair[0].last().unwrap().distance(pair[1][0])).sum()
}

/// How far the ink of `strokes` gets from that of `others`.
fn furthest(strokes: &[Stroke], others: &[Stroke]) -> f64 {
    let others = segments(others);
    let gap = |at: Point| {
        others.iter().map(|line| line.nearest(at, 1e-9).distance_sq).fold(f64::MAX, f64::min).sqrt()
    };
    let samples = |line: Line| (0..=24).map(move |step| line.eval(f64::from(step) / 24.0));
    segments(strokes).into_iter().flat_map(samples).map(gap).fold(0.0, f64::max)
}

/// Strokes on a coarse grid, so that they touch, cross and overlap, exactly and nearly.
fn drawings() -> impl Strategy<Value = Vec<Stroke>> {
    let slip = || prop_oneof![3 => Just(0.0), 1 => -0.006..0.006, 1 => -0.1..0.1];
    let pitch = prop::sample::select(&[0.03, 0.4, 5.0][..]);
    pitch.prop_flat_map(move |pitch| {
        let point = (0..5u8, 0..5u8, slip(), slip()).prop_map(move |(x, y, dx, dy)| {
            Point::new(20.0 + f64::from(x) * pitch + dx, 20.0 + f64::from(y) * pitch + dy)
        });
        prop::collection::vec(prop::collection::vec(point, 1..7), 0..16)
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300,
        rng_seed: RngSeed::Fixed(1984),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn planning_neither_adds_nor_loses_ink(strokes in drawings()) {
        let planned = plan(strokes.clone(), TOLERANCE);
        let lost = furthest(&strokes, &planned);
        prop_assert!(lost <= TOLERANCE.0 - TOLERANCE.flattening(), "lost ink by {}", lost);
        let added = furthest(&planned, &strokes);
        prop_assert!(added <= TOLERANCE.0, "added ink by {}", added);
        prop_assert_eq!(plan(strokes, TOLERANCE), planned);
    }

    #[test]
    fn fitted_lines_and_their_curve_stay_close_both_ways(curve in curves()) {
        let (fitted, curve) = ([fit::fit(&curve, 0.1)], [curve]);
        let apart = furthest(&curve, &fitted).max(furthest(&fitted, &curve));
        prop_assert!(apart <= 0.1 + 1e-9, "{} apart", apart);
    }
}

/// Curves that wind and turn back, in steps from finer than the tolerance to far coarser.
fn curves() -> impl Strategy<Value = Stroke> {
    let turns = prop::collection::vec(prop_oneof![9 => -0.03..0.03, 1 => -1.5..1.5], 2..120);
    (turns, prop::sample::select(&[0.03, 0.2, 1.0, 9.0][..])).prop_map(|(turns, step)| {
        let (mut at, mut heading, mut bend) = (Point::ZERO, 0.0, 0.0);
        let next = |turn: f64| {
            bend = 0.7 * bend + turn;
            heading += bend;
            at += kurbo::Vec2::from_angle(heading) * step;
            at
        };
        turns.into_iter().map(next).collect()
    })
}

#[test]
fn sides_in_any_order_become_one_square() {
    let square = planned(&[
        &[(10.0, 10.0), (15.0, 10.0), (20.0, 10.0)],
        &[(10.0, 20.0), (20.0, 20.0)],
        &[(10.0, 10.004), (10.0, 20.0)],
        &[(20.0, 20.0), (20.0, 10.0)],
    ]);
    assert_eq!((square.len(), square[0].len()), (1, 5));
}

#[test]
fn what_is_drawn_twice_is_drawn_once() {
    let curve = [(5.0, 5.0), (5.5, 5.2), (5.8, 5.6), (5.9, 6.1)];
    let mut backwards = curve;
    backwards.reverse();
    assert_eq!(ink(&planned(&[&curve, &backwards])), ink(&planned(&[&curve])));

    let overlapping = planned(&[&[(0.0, 0.0), (30.0, 40.0)], &[(60.0, 80.0), (15.0, 20.0)]]);
    assert_eq!(overlapping, [[Point::new(0.0, 0.0), Point::new(60.0, 80.0)]]);
}

#[test]
fn close_lines_are_not_taken_for_one() {
    let lines =
        (0..50).map(|n| f64::from(n) * 0.004).map(|y| vec![(0.0, y).into(), (9.0, y).into()]);
    let lines: Vec<Stroke> = lines.collect();
    assert!(furthest(&lines, &plan(lines.clone(), TOLERANCE)) <= 0.09);
}

#[test]
fn a_grid_of_cells_is_ruled_with_long_lines() {
    let cell = |n: i32| {
        let corners = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)].into_iter();
        corners
            .map(|(x, y)| Point::new(f64::from(5 * (n % 10 + x)), f64::from(5 * (n / 10 + y))))
            .collect()
    };
    let grid = plan((0..100).map(cell).collect(), TOLERANCE);
    assert!((ink(&grid) - 22.0 * 50.0).abs() < 1e-3, "{}", ink(&grid));
    assert_eq!(grid.len(), 18, "two of the 36 odd junctions to a stroke");
    assert!(segments(&grid).len() <= 24, "{}", segments(&grid).len());
    assert!(travel(&grid) < 110.0, "{}", travel(&grid));
}

#[test]
fn shuffled_hatching_is_drawn_to_and_fro() {
    let row = |n: i32| f64::from(n * 17 % 40);
    let rows = (0..40).map(row).map(|y| vec![Point::new(10.0, y), Point::new(90.0, y)]);
    assert_eq!(travel(&plan(rows.collect(), TOLERANCE)), 39.0);
}

#[test]
fn closed_strokes_start_where_the_pen_passes() {
    let from_below = |x: f64| [(x, 50.0), (x + 4.0, 50.0), (x + 2.0, 1.0), (x, 50.0)];
    let spikes = planned(&[&from_below(10.0), &from_below(30.0), &from_below(20.0)]);
    assert!(spikes.iter().all(|spike| spike[0].y == 1.0), "{spikes:?}");
}
