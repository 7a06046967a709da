//! Plots that go through a real cupsd.

use platen_sim::Clock;
use platen_sim::plotter::Plotter;

use super::{Plot, as_pdf, assert_left_tidy, assert_near, svg};
use crate::support::{Queue, Scratch, Simulator, rig, run, wait_for};

#[test]
fn a_100_mm_square_measures_100_mm_from_svg_and_from_pdf() {
    let square = svg(210, 297, "<rect x='50' y='60' width='100' height='100'/>");
    // The published firmware cuts positions down to steps of 0.13 mm.
    for (dialect, tolerance) in [("dialect=spec", 0.01), ("dialect=ruth", 0.2)] {
        let (simulator, queue, scratch) = rig("plotter", dialect);
        for file in [scratch.file("a.svg", &square), scratch.file("a.pdf", as_pdf(&square))] {
            simulator.act("load");
            queue.print(&file, "-o media=A4");
            let sides = simulator.look(Plot::on).sheets.pop().unwrap();
            let sides: Vec<f64> = sides.iter().map(|side| side.length()).collect();
            assert_near(sides.try_into().unwrap(), [100.0; 4], tolerance);
            simulator.look(assert_left_tidy);
        }
        assert_eq!(simulator.look(Plot::on).sheets.len(), 2);
    }
}

#[test]
fn open_plot_files_are_known_by_their_bytes_and_prose_is_not_taken_for_one() {
    let (simulator, queue, scratch) = rig("plotter", "dialect=ruth");
    let file = b"star\0\0\x01\0\0\0\0\0move\0\0\x20\x41\0\0\x20\x41mark\0\0\xdc\x42\0\0\x20\x41";
    queue.print(&scratch.file("unnamed", file), "");
    assert_near([simulator.look(Plot::on).length()], [100.0], 0.2);
    queue.print(&scratch.file("note", "start here\n"), "");
    assert!(simulator.look(Plot::on).ink().len() > 20);
}

#[test]
fn the_filter_learns_the_area_from_the_device_uri() {
    let (simulator, queue, scratch) = rig("plotter", "area=420x297");
    queue.print(&scratch.file("a.svg", svg(420, 297, "<path d='M10 280h400'/>")), "-o media=A3");
    assert_near(simulator.look(Plot::on).bounds(), [10.0, 280.0, 400.0, 0.0], 0.01);
}

#[test]
fn a_pen_change_waits_at_home_for_platen_continue() {
    let (simulator, queue, scratch) = rig("plotter", "");
    let drawing = svg(99, 99, "<path stroke='red' d='M9 9h10'/><path stroke='blue' d='M9 19h10'/>");
    let job = queue.submit(&scratch.file("a.svg", drawing), "-o Pens=PerColor");
    for (drawn, pen) in ["the red pen", "the blue pen"].into_iter().enumerate() {
        wait_for(pen, || queue.printer("printer-state-message").contains(pen));
        assert_eq!(simulator.look(Plot::on).ink().len(), drawn);
        simulator.look(assert_left_tidy);
        simulator.act("push 5 5");
        queue.go_on();
    }
    assert_eq!(queue.outcome(job), "completed");
    assert_near(simulator.look(Plot::on).bounds(), [9.0, 9.0, 10.0, 10.0], 0.01);
}

#[test]
fn a_cancel_lifts_the_pen_and_homes_it() {
    let simulator = Simulator::on_clock("plotter", "dialect=ruth boot=0", Clock::Real);
    let (queue, scratch) = (Queue::new(&simulator.uri), Scratch::new());
    let job = queue.submit(&scratch.file("a.txt", "8888\n".repeat(9)), "-o TextMargin=0");
    wait_for("ink", || !simulator.look(Plot::on).ink().is_empty());
    run(queue.cups.client("cancel").arg(job.to_string()));
    wait_for("home", || simulator.look(|plotter: &mut Plotter| plotter.gantry.is_parked()));
    assert_eq!(queue.outcome(job), "canceled");
    assert!(simulator.look(Plot::on).ink().len() < 200);
    simulator.look(assert_left_tidy);
}
