//! A cupsd of our own, in a temporary folder and on its own socket, beside the system's.

use std::fs::{self, DirBuilder, File, Permissions};
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt, symlink};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use nix::sys::signal::{Signal, kill};
use nix::unistd::{Pid, geteuid};
use platen_filters::ppd::Ppd;
use tempfile::TempDir;

pub use crate::install::files::{MIME_CONVERSIONS, MIME_TYPES};
pub use crate::install::programs::{Programs, SERVER_BIN};

const CUPSD: &str = "/usr/sbin/cupsd";
const START_TIMEOUT: Duration = Duration::from_secs(60);
const GLANCE: Duration = Duration::from_millis(20);

pub struct PrivateCups {
    cupsd: Child,
    root: TempDir,
}

impl PrivateCups {
    /// `directives` are added to its `cupsd.conf`.
    pub fn start(programs: &Programs, directives: &str) -> Result<Self> {
        let root = tempfile::Builder::new()
            .prefix("platen-cups-")
            .permissions(Permissions::from_mode(0o755))
            .tempdir()?;
        lay_out(root.path(), programs, directives)?;
        let mut cups = Self { cupsd: spawn(root.path())?, root };
        cups.wait_until_listening()?;
        Ok(cups)
    }

    fn wait_until_listening(&mut self) -> Result<()> {
        let started = Instant::now();
        while UnixStream::connect(self.socket()).is_err() {
            if self.cupsd.try_wait()?.is_some() || started.elapsed() > START_TIMEOUT {
                bail!("The private cupsd didn't start: {}", self.log());
            }
            sleep(GLANCE);
        }
        Ok(())
    }

    pub fn socket(&self) -> PathBuf {
        self.root.path().join("run/socket")
    }

    /// Holds `filter/` and `backend/`.
    pub fn server_bin(&self) -> PathBuf {
        self.root.path().join("bin")
    }

    pub fn log(&self) -> String {
        String::from_utf8_lossy(&fs::read(self.root.path().join("log")).unwrap_or_default())
            .into_owned()
    }

    /// A CUPS client, such as `lp`, that talks to this server and ignores the user's own options.
    pub fn client(&self, program: &str) -> Command {
        let in_sbin = Path::new("/usr/sbin").join(program);
        let mut command =
            Command::new(if in_sbin.exists() { &in_sbin } else { Path::new(program) });
        command
            .env("CUPS_SERVER", self.socket())
            .env("CUPS_SERVERROOT", self.root.path().join("etc"));
        command.env("HOME", self.root.path()).env("LC_ALL", "C.UTF-8").stdin(Stdio::null());
        command
    }

    /// Runs a client to its end and returns what it printed.
    pub fn run(&self, program: &str, arguments: &[&str]) -> Result<String> {
        let output = self
            .client(program)
            .args(arguments)
            .output()
            .with_context(|| format!("Cannot run {program}. Install cups-client."))?;
        ensure!(
            output.status.success(),
            "{program} failed: {}",
            String::from_utf8_lossy(&output.stderr).trim()
        );
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    }

    pub fn add_queue(&self, name: &str, uri: &str, ppd: &Ppd) -> Result<()> {
        let path = self.root.path().join(format!("{name}.ppd"));
        fs::write(&path, ppd.text())?;
        self.run("lpadmin", &["-p", name, "-v", uri, "-P", &path.to_string_lossy(), "-E"]).map(drop)
    }
}

impl Drop for PrivateCups {
    fn drop(&mut self) {
        let _ = kill(Pid::from_raw(self.cupsd.id() as i32), Signal::SIGTERM);
        let _ = self.cupsd.wait();
    }
}

fn lay_out(root: &Path, programs: &Programs, directives: &str) -> Result<()> {
    for folder in ["etc", "bin/filter", "bin/backend", "spool/tmp", "cache", "state"] {
        DirBuilder::new().recursive(true).mode(0o755).create(root.join(folder))?;
    }
    // The policy below lets any client do anything, so only we may reach the socket.
    DirBuilder::new().mode(0o700).create(root.join("run"))?;
    // Symbolic links won't do, because lp may not be able to reach a build folder, and because
    // AppArmor confines the cupsd in /usr/sbin to the system's own files.
    link_or_copy(&programs.filter, &root.join("bin/filter/platen-filter"))?;
    link_or_copy(&programs.backend, &root.join("bin/backend/platen"))?;
    copy(Path::new(CUPSD), &root.join("bin/cupsd"))?;
    let stock = Path::new(SERVER_BIN);
    symlink(stock.join("daemon"), root.join("bin/daemon"))?;
    for filter in fs::read_dir(stock.join("filter"))?
        .flatten()
        .filter(|filter| filter.file_name() != "platen-filter")
    {
        symlink(filter.path(), root.join("bin/filter").join(filter.file_name()))?;
    }
    let at = root.display();
    fs::write(root.join("etc/platen.types"), MIME_TYPES)?;
    fs::write(root.join("etc/platen.convs"), MIME_CONVERSIONS)?;
    fs::write(
        root.join("etc/cups-files.conf"),
        format!(
            "ServerRoot {at}/etc\nServerBin {at}/bin\nRequestRoot {at}/spool\nTempDir {at}/spool/tmp\nCacheDir {at}/cache\nStateDir {at}/state\nErrorLog {at}/log\nAccessLog /dev/null\nPageLog /dev/null\nPrintcap {at}/state/printcap\n"
        ),
    )?;
    let policy = "<Policy default>\nJobPrivateValues none\n<Limit All>\nOrder deny,allow\n</Limit>\n</Policy>";
    Ok(fs::write(
        root.join("etc/cupsd.conf"),
        format!(
            "Listen {at}/run/socket\nBrowsing No\nWebInterface No\nLogLevel info\n{policy}\n{directives}\n"
        ),
    )?)
}

/// A hard link shares the owner and the mode, and cupsd is strict about both.
fn link_or_copy(from: &Path, to: &Path) -> Result<()> {
    let suits_cupsd = from
        .symlink_metadata()
        .is_ok_and(|file| file.mode() & 0o7777 == 0o755 && file.uid() == geteuid().as_raw());
    if suits_cupsd && fs::hard_link(from, to).is_ok() { Ok(()) } else { copy(from, to) }
}

fn copy(from: &Path, to: &Path) -> Result<()> {
    // `install` writes in a process of its own, so no child of ours inherits the open file.
    let status = Command::new("install").args(["-m", "755"]).args([from, to]).status()?;
    ensure!(status.success(), "Cannot copy {}. Is the cups package installed?", from.display());
    Ok(())
}

fn spawn(root: &Path) -> Result<Child> {
    let mut cupsd = Command::new(root.join("bin/cupsd"));
    cupsd
        .arg("-f")
        .arg("-c")
        .arg(root.join("etc/cupsd.conf"))
        .arg("-s")
        .arg(root.join("etc/cups-files.conf"));
    cupsd
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(File::options().create(true).append(true).open(root.join("log"))?);
    cupsd.spawn().with_context(|| {
        format!(
            "Cannot run cupsd from {}. Set TMPDIR to a folder that allows programs.",
            root.display()
        )
    })
}
