//! Tells the running system that Platen's files have come, or are about to go.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use nix::unistd::{Group, User};

use super::files;
use crate::atomic_write::replace_file;
use crate::cups::queues::{self, Queue, Scheduler};
use crate::devices::automatic::Candidate;
use crate::devices::links::Links;
use crate::devices::remembered::Remembered;
use crate::devices::survey::{Choice, Survey};
use crate::devices::usb_nodes;
use crate::system::{self, BRIDGE_UINPUT, BRIDGE_USER, UINPUT, run};
use crate::{Notice, Notify};

const BRIDGES: &str = "platen-bridge@*.service";
const QUEUE_MAKERS: &str = "platen-queue@*.service";
const WEB: &str = "platen-web.service";
const USERS: [&str; 2] = [BRIDGE_USER, "platen-web"];
const RUNTIME_FOLDERS: [&str; 3] = ["/run/platen", "/var/cache/cups/platen", "/var/lib/platen-web"];

/// Goes on past a failure, since the steps after it may still do good.
struct Steps<'a> {
    notify: Notify<'a>,
    have_failed: bool,
}

impl Steps<'_> {
    fn take<T>(&mut self, outcome: Result<T>) {
        if let Err(error) = outcome {
            (self.notify)(Notice::Warning(format!("{error:#}")));
            self.have_failed = true;
        }
    }

    fn finish(self) -> Result<()> {
        ensure!(!self.have_failed, "Not every step worked. Mend the above, and run this again.");
        Ok(())
    }
}

pub fn activate(notify: Notify) -> Result<()> {
    let mut steps = Steps { notify, have_failed: false };
    steps.take(run("systemd-sysusers", &["platen.conf"]));
    // Older queues go on working as they are, so a CUPS that isn't running is no failure.
    if let Ok(scheduler) = Scheduler::connect() {
        steps.take(scheduler.upgrade_all());
    }
    if !system::has_systemd() || !system::has_udev() {
        notify(Notice::Info(
            "systemd and udev are not running, so devices will be set up at the next boot.".into(),
        ));
        return steps.finish();
    }
    steps.take(run("systemd-tmpfiles", &["--create", "platen.conf"]));
    steps.take(run("systemctl", &["daemon-reload"]));
    steps.take(restart_cups(notify));
    steps.take(run("udevadm", &["control", "--reload"]));
    steps.take(release_uinput());
    steps.take(run("systemctl", &["try-restart", BRIDGES, WEB]));
    for node in plugged_in() {
        steps.take(system::replay(&node));
    }
    steps.take(start_services());
    steps.finish()
}

/// cupsd reads MIME rules when it starts. Under systemd it takes SIGHUP for a reason to fail.
fn restart_cups(notify: Notify) -> Result<()> {
    if system::unit_state("cups.service").as_deref() != Some("active") {
        return Ok(());
    }
    if Scheduler::connect()?.queues()?.iter().any(Queue::is_printing) {
        notify(Notice::Warning(
            "CUPS is printing. When it has finished, run \"sudo systemctl restart cups\".".into(),
        ));
        return Ok(());
    }
    run("systemctl", &["try-restart", "cups.service"]).map(drop)
}

/// The nodes that the rules may take for ours.
fn plugged_in() -> Vec<PathBuf> {
    let (all, remembered) = (usb_nodes(), Remembered::load().unwrap_or_default());
    let is_ours =
        |usb: &&_| Candidate::of(usb).is_some() || remembered.find(&usb.node, &all).is_some();
    let built_in = remembered.entries.iter().map(|entry| PathBuf::from(&entry.identity));
    let built_in = built_in.filter(|port| port.is_absolute() && port.exists());
    all.iter().filter(is_ours).map(|usb| usb.node.clone()).chain(built_in).collect()
}

/// systemd starts a device's services only the first time that it sees the device want them.
fn start_services() -> Result<()> {
    for device in Survey::take(Choice::default())?.devices {
        let Some(node) = device.node.as_ref().filter(|_| device.has_link) else { continue };
        let bridge = device.bridge().filter(|(_, state)| state != "masked").map(|(unit, _)| unit);
        for unit in [system::unit("queue", node)].into_iter().chain(bridge) {
            run("systemctl", &["start", "--no-block", &unit])?;
        }
    }
    Ok(())
}

/// Takes away all that [`activate`] and plugging in have made. `/etc/platen` stays.
pub fn deactivate(notify: Notify) -> Result<()> {
    let mut steps = Steps { notify, have_failed: false };
    if system::has_systemd() && system::has_udev() {
        steps.take(run("systemctl", &["stop", BRIDGES, QUEUE_MAKERS]));
        // Version 0.1.0 had no such unit.
        let _ = run("systemctl", &["disable", "--now", WEB]);
        steps.take(release_all());
    }
    // Without CUPS there may be no queues at all, which must not keep Platen installed for ever.
    if let Err(error) = delete_queues(notify) {
        notify(Notice::Warning(format!(
            "{error} Remove any platen:// queues with \"sudo lpadmin -x QUEUE\"."
        )));
    }
    for name in USERS {
        if User::from_name(name)?.is_some() {
            steps.take(run("userdel", &[name]));
        }
        if Group::from_name(name)?.is_some() {
            steps.take(run("groupdel", &[name]));
        }
    }
    let _ = (
        RUNTIME_FOLDERS.map(fs::remove_dir_all),
        [queues::LOCK, BRIDGE_UINPUT].map(fs::remove_file),
    );
    steps.finish()
}

fn delete_queues(notify: Notify) -> Result<()> {
    let scheduler = Scheduler::connect()?;
    for queue in scheduler.queues()?.iter().filter(|queue| queue.device().is_some()) {
        scheduler.delete(&queue.name)?;
        notify(Notice::Info(format!("Removed the queue {}.", queue.name)));
    }
    Ok(())
}

/// A package's rules are still in place when it is told of its removal, so they are masked meanwhile.
fn release_all() -> Result<()> {
    let mask = Path::new("/run/udev/rules.d").join(files::RULES);
    replace_file(&mask, b"", 0o644).with_context(|| format!("Cannot write {}:", mask.display()))?;
    let released = run("udevadm", &["control", "--reload"]).and_then(|_| {
        Links::read().0.values().try_for_each(|node| release(node))?;
        release_uinput()
    });
    fs::remove_file(mask)?;
    released
}

/// Gives a node that the rules no longer claim back to its usual owner.
pub fn release(node: &Path) -> Result<()> {
    run("systemctl", &["stop", &system::unit("bridge", node), &system::unit("queue", node)])?;
    reset_owner(node)?;
    system::replay(node)
}

/// The rules of version 0.1.0 gave the shared node to the bridge, which lasts until a reboot.
fn release_uinput() -> Result<()> {
    let (node, group) = (Path::new(UINPUT), Group::from_name(BRIDGE_USER)?);
    if node.metadata().ok().zip(group).is_some_and(|(file, group)| file.gid() == group.gid.as_raw())
    {
        reset_owner(node)?;
        // This fails if the module was never loaded, and then no other rule has anything to add.
        let _ = system::replay(node);
    }
    Ok(())
}

/// udev leaves a node as it is unless some rule says otherwise.
fn reset_owner(node: &Path) -> Result<()> {
    chown(node, Some(0), Some(0))
        .and_then(|()| fs::set_permissions(node, Permissions::from_mode(0o600)))
        .with_context(|| format!("Cannot change the owner of {}:", node.display()))
}
