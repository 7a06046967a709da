//! `scripts/install-packages` on a system without apt.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::Command;

use crate::support::{Scratch, repository, stderr};

/// What the script says when the only package manager on the path is `manager`.
fn advice(manager: &str) -> String {
    let tools = Scratch::new();
    for tool in ["bash", "dirname", "echo", "sed", "xargs"] {
        symlink(Path::new("/usr/bin").join(tool), tools.path(tool)).unwrap();
    }
    symlink("/usr/bin/false", tools.path(manager)).unwrap();
    let mut script = Command::new(repository().join("scripts/install-packages"));
    let output = script.arg("build").env("PATH", tools.path("")).output().unwrap();
    assert!(output.status.success(), "{}", stderr(&output));
    stderr(&output)
}

#[test]
fn without_apt_the_packages_are_named_and_the_build_goes_on() {
    for (manager, list, opening) in [
        ("dnf", "build.dnf", "sudo dnf install"),
        ("pacman", "build.pacman", "sudo pacman -S --needed"),
        ("zypper", "build", "what Debian calls"),
    ] {
        let list = fs::read_to_string(repository().join("scripts/packages").join(list)).unwrap();
        let names: Vec<&str> = list.lines().filter(|line| !line.starts_with('#')).collect();
        let advice = advice(manager);
        assert!(advice.contains(&format!("{opening} {}\n", names.join(" "))), "{advice}");
    }
}
