use crate::support::{Scratch, platen, run, stderr};

#[test]
fn sniff_has_words_for_every_kind_of_message() {
    let scratch = Scratch::new();
    for (words, said) in [
        (
            "1.9 2.8 121 0 3 0 2e 0 a 0",
            "0.002  function > motor   strike \"1\" (position 46), advance 10/120 in",
        ),
        ("121 0 0 25", "model? Wheelwriter 5 (0x25)"),
        ("121 0 8 21", "wheel? none (0x21)"),
        ("121 0 b 14", "status? carriage moving, platen moving (0x14)"),
        ("121 0 6 0 6 0 2c 0", "carriage left 1580/120 in"),
        ("121 0 9 0 5 0", "features: heavy impression, underline (0x05)"),
        ("121 0 a 0 24 0", "keyboard 36: East German"),
        ("121 0 c 0 56 0 1 20", "key Return has moved; reply 0x20"),
        ("124 0 5 0 88 0", "option > motor     paper up 8/96 in"),
        ("0x140", "function > option  hands over the bus"),
        ("0x141 0x00 0x82 0x00 0x98 0x01 -- a comment", "5 released"),
        ("1f0 0 12 0", "not understood: 1f0 012"),
        ("[7] ADR 0x121, CMD: 0x0e, DT1: 0xc8, RSP: 0x00 (0 ms)", "Code+Mar Rel"),
    ] {
        let printed = run(platen().arg("sniff").arg(scratch.file("bus.txt", words)));
        assert!(
            printed.ends_with(&format!("{said}\n")) && printed.lines().count() == 1,
            "{printed}"
        );
    }
}

#[test]
fn the_manuals_example_file_changes_the_keys() {
    let manual = include_str!("../../docs/keyboard.md");
    let example = manual.split("```toml").nth(1).unwrap().split("```").next().unwrap();
    let scratch = Scratch::new();
    let recording = scratch.file("bus.txt", "121 0 b 0 121 0 3 0 47 0 a 0 121 0 b 0 121 0 7 0");
    let printed = run(platen()
        .arg("keys")
        .arg(recording)
        .arg("--config")
        .arg(scratch.file("map.toml", example)));
    assert_eq!(printed, "KEY_LEFTSHIFT+KEY_BACKSLASH\n");
}

#[test]
fn mistakes_are_refused_in_words() {
    let scratch = Scratch::new();
    scratch.file("map.toml", "# mine\nwheel = 'Klingon'\n");
    scratch.file("bus.txt", "121 0 b 0\n121 200\n");
    for (arguments, said) in [
        ("keys --config map.toml /dev/null", "map.toml, line 2: "),
        (
            "bridge --config absent.toml -d platen://wheelwriter/dev/null",
            "absent.toml can't be read",
        ),
        ("sniff bus.txt", "Line 2 of the recording"),
        ("sniff /dev/zero", "over 1 MiB"),
        ("keys -d platen://label/dev/null", "A label has no keyboard"),
        ("keys -d platen://wheelwriter/dev/null", "not a serial port"),
        ("bridge -d platen://wheelwriter/dev/absent", "/dev/absent is missing"),
    ] {
        let output =
            platen().args(arguments.split(' ')).current_dir(scratch.path("")).output().unwrap();
        assert!(
            !output.status.success() && stderr(&output).contains(said),
            "{arguments}: {}",
            stderr(&output)
        );
    }
}
