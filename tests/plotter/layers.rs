//! Inkscape's layers, and the artist's own order.

use platen_sim::plotter::{Plotter, Way};

use super::{Plot, as_pdf, assert_near, refusal, svg};
use crate::support::{Scratch, platen, repository, rig, run, wait_for};

/// Each layer's line is twice as long as the one before.
fn landscape() -> String {
    let layer =
        |name: &str, rest: &str| format!("<g i:groupmode='layer' i:label='{name}' {rest}</g>");
    let layers = [
        layer("01 Sky", "stroke='blue'><path d='M5 5h1'/>"),
        layer(
            "Hills",
            &format!("id='h'><path d='M5 15h2'/>{}", layer("10 trees", "><path d='M5 25h4'/>")),
        ),
        layer("3 Birds", "style='stroke:red;display:none'><path d='M5 35h8'/>"),
        layer("% notes", "><path d='M5 45h16'/>"),
    ];
    svg(
        99,
        99,
        &format!(
            "<g xmlns:i='http://www.inkscape.org/namespaces/inkscape'>{}<path d='M5 55h32'/></g>",
            layers.concat()
        ),
    )
}

#[test]
fn layers_are_picked_by_number_or_name_in_any_case() {
    for (picked, length) in
        [("All", 39.0), ("1,hills", 7.0), ("SKY", 1.0), ("10", 4.0), ("'3 birds'", 8.0)]
    {
        assert_near([Plot::of(landscape(), &format!("Layers={picked}")).length()], [length], 0.01);
    }
    let case = std::fs::read(repository().join("tests/cases/plotter/layers.svg")).unwrap();
    assert_near([Plot::of(case, "").length()], [160.0], 0.01);
}

#[test]
fn an_unknown_layer_is_refused_with_the_list() {
    let message = refusal(landscape(), "Layers=1,sea");
    assert!(
        message.starts_with("Layers=sea")
            && message.contains(r#""01 Sky", "Hills", "10 trees", "3 Birds"."#),
        "{message}"
    );
    assert!(refusal(as_pdf(&landscape()), "Layers=1").contains("no Inkscape layers"));
}

#[test]
fn each_layer_gets_a_pause_even_if_its_colour_is_the_same() {
    let (simulator, queue, scratch) = rig("plotter", "");
    let drawing = scratch.file("a.svg", landscape().replace("stroke='blue'", ""));
    let job = queue.submit(&drawing, "-o Pens=PerLayer -o Layers=1,hills");
    for (drawn, layer) in ["01 Sky", "Hills"].into_iter().enumerate() {
        wait_for(layer, || queue.printer("printer-state-message").contains(layer));
        assert_eq!(simulator.look(Plot::on).ink().len(), drawn);
        assert!(simulator.look(|plotter: &mut Plotter| plotter.gantry.is_parked()));
        queue.go_on();
    }
    assert_eq!(queue.outcome(job), "completed");
    assert_near([simulator.look(Plot::on).length()], [7.0], 0.01);
}

#[test]
fn a_preview_gives_the_time_of_each_layer_and_pen() {
    let scratch = Scratch::new();
    let drawing = scratch.file("a.svg", landscape().replace("h2'", "h90v80h-90'"));
    let said = |pens| run(platen().args(["preview", "-p", "plotter", "-o", pens]).arg(&drawing));
    assert!(
        said("Pens=One")
            .contains("Layer \"01 Sky\": 0.0 min (modelled).\nLayer \"Hills\": 0.3 min"),
        "{}",
        said("Pens=One")
    );
    assert!(
        said("Pens=PerLayer").contains("Layer \"Hills\", with the black pen (#000000): 0.3 min"),
        "{}",
        said("Pens=PerLayer")
    );
    assert!(said("Pens=PerColor").contains("With the blue pen (#0000ff): 0.0 min"));
    assert_eq!(Plot::of(landscape(), "Pens=PerLayer").ink()[0].way, Way::Ink([0, 0, 255]));
}

#[test]
fn the_documents_order_keeps_directions_and_overdrawing() {
    let drawing = svg(99, 99, "<path d='M80 80H10'/><path d='M10 10H80'/><path d='M80 80H10'/>");
    let ends: Vec<_> = Plot::of(&drawing, "Order=Document")
        .ink()
        .iter()
        .map(|line| line.to.map(f64::floor))
        .collect();
    assert_eq!(ends, [[10.0, 80.0], [80.0, 10.0], [10.0, 80.0]]);
    assert_eq!(Plot::of(&drawing, "").ink().len(), 2);
}
