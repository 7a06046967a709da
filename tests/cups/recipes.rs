//! Runs the commands of `docs/recipes.md` as they are written, and judges the paper.

use std::path::Path;
use std::process::Command;

use platen::cups::private::PrivateCups;
use platen::families::Family;

use super::examples;
use crate::keyboard::at_the_keyboard;
use crate::support::{Scratch, Simulator, repository, run, start_cups, wait_for};

/// A device with the queue that the recipes name, and a folder with their files.
struct Kitchen {
    cups: PrivateCups,
    simulator: Simulator,
    scratch: Scratch,
    steps: Vec<String>,
}

impl Kitchen {
    fn new(heading: &str, family: &str, files: &[&str]) -> Self {
        let (cups, simulator, scratch) =
            (start_cups(""), Simulator::start(family, ""), Scratch::new());
        let ppd = Family::named(family).unwrap().ppd(&Default::default()).unwrap();
        cups.add_queue(family, &simulator.uri.to_string(), &ppd).unwrap();
        for name in files {
            scratch.file(name, std::fs::read(examples::file(name, &scratch)).unwrap());
        }
        Self { cups, simulator, scratch, steps: examples::blocks("recipes.md", heading) }
    }

    fn step(&self, index: usize) -> Command {
        let programs = Path::new(env!("CARGO_BIN_EXE_platen")).parent().unwrap().display();
        let mut shell = self.cups.client("bash");
        shell.args(["-e", "-c", &self.steps[index]]).current_dir(self.scratch.path(""));
        shell.env("PATH", format!("{programs}:{}", std::env::var("PATH").unwrap()));
        shell
    }

    fn wait_for_the_job(&self) {
        wait_for("the job", || self.cups.run("lpstat", &["-o"]).unwrap().is_empty());
    }

    fn cook(heading: &str, family: &str, files: &[&str]) -> Simulator {
        let kitchen = Self::new(heading, family, files);
        run(&mut kitchen.step(0));
        kitchen.wait_for_the_job();
        kitchen.simulator
    }
}

#[test]
fn every_block_has_a_test_below() {
    let text = std::fs::read_to_string(repository().join("docs/recipes.md")).unwrap();
    assert_eq!(text.matches("```sh").count(), 6);
}

#[test]
fn an_envelope() {
    let paper = Kitchen::cook("An envelope", "wheelwriter", &[]).text();
    let indent = " ".repeat(4 * 12);
    let address = format!("{indent}The Librarian\n{indent}12 Mill Lane\n{indent}Ashford TN23 1AB");
    assert_eq!(paper.trim_end(), "\n".repeat(2 * 6) + &address);
}

#[test]
fn jar_labels() {
    let printer = Kitchen::cook("Jar labels", "label", &["jars.csv"]);
    let labels: Vec<_> =
        printer.host.with(|it, _| (0..it.sheet_count()).map(|n| it.picture(n)).collect());
    let are_alike: Vec<bool> = labels.windows(2).map(|pair| pair[0] == pair[1]).collect();
    assert_eq!(are_alike, [true, false, false]);
}

#[test]
fn a_word_file_in_braille() {
    let paper = Kitchen::cook("A Word file", "braille", &["notes.docx"]).text();
    let words: Vec<&str> = paper.split(['⠀', '\n']).filter(|word| !word.is_empty()).collect();
    assert_eq!(words, ["⠠⠋⠇⠳⠗", "⠼⠁", "⠠⠞⠺⠕", "⠨⠂⠉⠥⠏⠎"]);
}

#[test]
fn a_plot_with_two_pens() {
    let kitchen = Kitchen::new("A plot", "plotter", &["valley.svg"]);
    run(&mut kitchen.step(0));
    for request in [
        "red pen (#dc1414) for the layer \"1 sun\"",
        "green pen (#008c28) for the layer \"2 hills\"",
    ] {
        wait_for(request, || kitchen.cups.run("lpstat", &["-p"]).unwrap().contains(request));
        kitchen.simulator.host.with(|plotter, _| plotter.oblige(request));
        assert!(run(&mut kitchen.step(1)).contains(request));
    }
    kitchen.wait_for_the_job();
    let sheet = kitchen.simulator.host.with(|plotter, _| plotter.picture(0)).into_rgb8();
    let has = |colour| sheet.pixels().any(|pixel| pixel.0 == colour);
    assert_eq!([has([0xdc, 0x14, 0x14]), has([0, 0x8c, 0x28]), has([0; 3])], [true, true, false]);
}

#[test]
fn a_shell_on_paper() {
    let kitchen = Kitchen::new("A shell", "wheelwriter", &[]);
    let mut shell = kitchen.step(0).env("SHELL", "/bin/sh").spawn().unwrap();
    let typewriter = &kitchen.simulator;
    for (prompts, line) in [(1, "expr 40 + 2"), (2, "exit")] {
        wait_for("the prompt", || typewriter.text().matches(['$', '#']).count() == prompts);
        at_the_keyboard(typewriter, &format!("type {line}"));
        at_the_keyboard(typewriter, "key Return");
    }
    assert!(shell.wait().unwrap().success());
    assert!(typewriter.text().lines().any(|line| line.trim() == "42"), "{}", typewriter.text());
}
