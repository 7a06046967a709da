//! Asks things of systemd and udev.

use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

pub const BRIDGE_USER: &str = "platen-bridge";
pub const UINPUT: &str = "/dev/uinput";
/// The bridge's own node for that device, which its service sees as [`UINPUT`].
pub const BRIDGE_UINPUT: &str = "/dev/platen-uinput";

/// Runs a program to its end and returns what it printed.
pub fn run(program: &str, arguments: &[&str]) -> Result<String> {
    let line = || [&[program], arguments].concat().join(" ");
    let output = Command::new(program).args(arguments).stdin(Stdio::null()).output();
    let output = output.with_context(|| format!("Cannot run \"{}\":", line()))?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "\"{}\" failed: {}", line(), complaint.trim());
    Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

/// False in a container or a chroot.
pub fn has_systemd() -> bool {
    Path::new("/run/systemd/system").exists()
}

pub fn has_udev() -> bool {
    Path::new("/run/udev/control").exists()
}

pub fn is_root() -> bool {
    nix::unistd::geteuid().is_root()
}

/// Has udev treat a node as newly plugged in, and waits until it has.
pub fn replay(node: &Path) -> Result<()> {
    // The stock rules set a port's group on "add" alone.
    run("udevadm", &["trigger", "--action=add", "--settle", &node.to_string_lossy()]).map(drop)
}

/// The instance of `platen-bridge@` or `platen-queue@` that udev starts for a node.
pub fn unit(service: &str, node: &Path) -> String {
    let instance = node.to_string_lossy().trim_start_matches("/dev/").replace('/', "-");
    format!("platen-{service}@{instance}.service")
}

/// Such as `active`, `inactive`, `failed` or `masked`.
pub fn unit_state(unit: &str) -> Option<String> {
    let property = |name| run("systemctl", &["show", "--value", "--property", name, unit]).ok();
    match has_systemd().then(|| property("LoadState"))?? {
        state if state == "loaded" => property("ActiveState"),
        state => Some(state),
    }
}

/// `text` as one word of a command that the user may paste into a shell.
pub fn shell_word(text: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "%+,-./:=@_".contains(c);
    if !text.is_empty() && text.chars().all(is_plain) {
        return text.to_owned();
    }
    format!("'{}'", text.replace('\'', r"'\''"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shell_reads_a_word_back_unchanged() {
        for text in ["label-2", "a;b $(c) `d` 'e' *", "platen://x/y?a=1&b=2", ""] {
            let echo = format!("set -- {}; printf '%s:%s' $# \"$1\"", shell_word(text));
            assert_eq!(run("sh", &["-c", &echo]).unwrap(), format!("1:{text}"));
        }
    }
}
