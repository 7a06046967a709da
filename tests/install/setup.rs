use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use platen_filters::ppd::BUILT_IN;

use super::refusal;
use crate::support::{Scratch, platen, run};

fn setup(root: &Path, arguments: &[&str]) -> Command {
    let mut command = platen();
    command.arg("setup").arg("--destdir").arg(root).args(arguments);
    command
}

/// Each path under `root`, with its mode.
fn listing(root: &Path) -> BTreeMap<String, String> {
    let lines = run(Command::new("find").arg(root).args(["-mindepth", "1", "-printf", "%P %m\n"]));
    lines
        .lines()
        .filter_map(|line| line.split_once(' '))
        .map(|(a, b)| (a.into(), b.into()))
        .collect()
}

/// A system that has something of its own, and an empty folder, where Platen's files go.
fn system(scratch: &Scratch) -> PathBuf {
    for folder in ["root/usr/lib/cups/backend", "root/usr/local/share/man"] {
        fs::create_dir_all(scratch.path(folder)).unwrap();
    }
    scratch.file("root/usr/lib/cups/backend/usb", "");
    scratch.path("root")
}

#[test]
fn setup_can_be_repeated_moved_and_undone() {
    let scratch = Scratch::new();
    let root = system(&scratch);
    let before = listing(&root);
    run(&mut setup(&root, &[]));
    assert!(root.join("usr/local/bin/platen").exists());

    run(&mut setup(&root, &["--prefix", "/opt/platen/"]));
    let moved = listing(&root);
    assert!(moved.contains_key("opt/platen/bin/platen") && !moved.contains_key("usr/local/bin"));
    let unit = root.join("usr/local/lib/systemd/system/platen-bridge@.service");
    assert!(fs::read_to_string(unit).unwrap().contains("ExecStart=/opt/platen/bin/platen bridge"));
    run(&mut setup(&root, &[]));
    assert_eq!(listing(&root), moved);

    run(&mut setup(&root, &["--undo"]));
    assert_eq!(listing(&root), before);
    assert!(run(&mut setup(&root, &["--undo"])).contains("nothing to undo"));
}

#[test]
fn a_packages_files_are_whole_whatever_the_umask() {
    let scratch = Scratch::new();
    let root = scratch.path("root");
    let command = setup(&root, &["--packaged", "--prefix", "/usr"]);
    run(Command::new("sh")
        .args(["-c", "umask 077 && exec \"$@\"", "sh"])
        .arg(command.get_program())
        .args(command.get_args()));

    let files = listing(&root);
    assert!(
        files
            .iter()
            .all(|(path, mode)| path.starts_with("usr") && ["644", "755"].contains(&&mode[..]))
    );
    assert_eq!(files["usr/lib/cups/backend/platen"], "755");
    for (name, _) in BUILT_IN {
        assert_eq!(files[&format!("usr/share/ppd/platen/{name}")], "644");
    }
    let rules = fs::read_to_string(root.join("usr/lib/udev/rules.d/70-platen.rules")).unwrap();
    assert!(rules.contains("\"/usr/bin/platen hotplug identify"));
    let page = run(Command::new("man").arg("-l").arg(root.join("usr/share/man/man1/platen-add.1")));
    assert!(page.contains("platen-add") && page.contains("--name"), "{page}");
    let complete = "source \"$0\"; COMP_WORDS=(platen doc); COMP_CWORD=1; _platen platen doc platen; echo $COMPREPLY";
    let script = root.join("usr/share/bash-completion/completions/platen");
    assert_eq!(run(Command::new("bash").args(["-c", complete]).arg(script)), "doctor\n");

    assert!(refusal(&mut setup(&root, &["--undo"])).contains("apt remove platen"));
    assert_eq!(listing(&root), files);
}

#[test]
fn undoing_keeps_what_others_put_in_our_folders() {
    let scratch = Scratch::new();
    let root = system(&scratch);
    run(&mut setup(&root, &[]));
    let theirs = scratch.file("root/usr/local/bin/other", "");
    fs::set_permissions(&theirs, fs::Permissions::from_mode(0o755)).unwrap();
    run(&mut setup(&root, &["--undo"]));
    assert!(theirs.exists());
    assert!(listing(&root).keys().all(|path| !path.contains("platen")));
}

#[test]
fn a_prefix_that_would_break_a_rule_or_a_unit_is_refused() {
    let scratch = Scratch::new();
    for prefix in ["usr", "/opt/my platen", "/opt/%i", "/opt/\"", "/../x", "/home/me/.local"] {
        let complaint = refusal(&mut setup(&scratch.path("root"), &["--prefix", prefix]));
        assert!(complaint.contains("such as /usr/local"), "{complaint}");
    }
    assert!(!scratch.path("root").exists());
}
