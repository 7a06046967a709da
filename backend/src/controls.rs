//! How a running job is told to stop, to pause or to go on.
//!
//! A waiting job listens on an abstract Unix socket, which needs no directory that both `lp` and
//! the user can reach, and which vanishes with the process. Nothing is read from the socket:
//! connecting is the whole message.

use std::io::{self, Read, Write};
use std::os::linux::net::SocketAddrExt;
use std::os::unix::net::{SocketAddr, UnixListener, UnixStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{fs, process, thread};

use nix::sys::socket::{getsockopt, sockopt::PeerCredentials};
use nix::unistd::{Group, Uid, User, geteuid};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

const CONTINUE: &str = "platen/continue/";
const PAUSE: &str = "platen/pause/";
/// What fits in a socket address after the prefix, a process id and the end of a job's UUID.
const LONGEST_NAME: usize = 68;
const UUID_END: usize = 12;
const OPERATOR_GROUPS: [&str; 2] = ["lp", "lpadmin"];
const ACCEPTED: &[u8] = b"ok";
const ANSWER_TIMEOUT: Duration = Duration::from_secs(5);

/// Set by SIGTERM, which is how cupsd cancels, and by Ctrl+C or a closed terminal.
#[derive(Clone, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    pub fn on_signals() -> io::Result<Self> {
        let cancel = Self::default();
        for signal in [SIGTERM, SIGINT, SIGHUP] {
            signal_hook::flag::register(signal, Arc::clone(&cancel.0))?;
        }
        Ok(cancel)
    }

    pub fn is_set(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Whose bell it is.
#[derive(Default)]
pub struct Nameplate<'a> {
    /// The queue, or the device's path.
    pub name: &'a str,
    /// The user whose job it is.
    pub owner: &'a str,
    /// Two cupsds on one machine may have queues of the same name.
    pub job_uuid: &'a str,
}

/// A waiting job's end of `platen continue`.
pub struct Doorbell {
    listener: UnixListener,
    owner: String,
}

impl Doorbell {
    fn install(prefix: &str, &Nameplate { name, owner, job_uuid }: &Nameplate) -> io::Result<Self> {
        let (process, job) = (process::id(), job_mark(job_uuid));
        let address =
            SocketAddr::from_abstract_name(format!("{prefix}{process}{job}/{}", shorten(name)))?;
        let listener = UnixListener::bind_addr(&address)?;
        listener.set_nonblocking(true)?;
        Ok(Self { listener, owner: owner.to_owned() })
    }

    pub fn install_or_warn(name: &str, owner: &str, warn: impl FnOnce(&str)) -> Option<Self> {
        Self::for_job(&Nameplate { name, owner, job_uuid: "" }, warn)
    }

    /// A job can wait without a doorbell, since it can still be cancelled.
    pub fn for_job(nameplate: &Nameplate, warn: impl FnOnce(&str)) -> Option<Self> {
        Self::install(CONTINUE, nameplate)
            .map_err(|error| warn(&format!("\"platen continue\" can't reach this job: {error}.")))
            .ok()
    }

    pub fn has_rung(&self) -> bool {
        self.listener.accept().is_ok_and(|(caller, _)| self.answer(caller, || {}))
    }

    /// `obey` runs before the caller hears that it will be obeyed.
    fn answer(&self, mut caller: UnixStream, obey: impl FnOnce()) -> bool {
        let allowed =
            getsockopt(&caller, PeerCredentials).is_ok_and(|peer| self.allows(peer.uid().into()));
        allowed.then(obey).is_some() && caller.write_all(ACCEPTED).is_ok()
    }

    fn allows(&self, caller: Uid) -> bool {
        let is_operator = |user: &User| {
            let mut groups =
                OPERATOR_GROUPS.iter().filter_map(|name| Group::from_name(name).ok()?);
            groups.any(|group| group.gid == user.gid || group.mem.contains(&user.name))
        };
        let user = User::from_uid(caller).ok().flatten();
        caller.is_root()
            || caller == geteuid()
            || user.is_some_and(|user| user.name == self.owner || is_operator(&user))
    }
}

/// A running job's end of `platen pause`. It answers at once, and the job acts when it can.
#[derive(Default)]
pub struct PauseBell(Arc<AtomicBool>);

impl PauseBell {
    /// It listens for as long as the process lives. If it can't, the job just can't be paused.
    pub fn install(nameplate: &Nameplate) -> Self {
        let has_rung = Arc::<AtomicBool>::default();
        let installed = Doorbell::install(PAUSE, nameplate);
        if let Ok(bell) =
            installed.and_then(|bell| bell.listener.set_nonblocking(false).map(|()| bell))
        {
            let has_rung = Arc::clone(&has_rung);
            thread::spawn(move || {
                while let Ok((caller, _)) = bell.listener.accept() {
                    bell.answer(caller, || has_rung.store(true, Ordering::Relaxed));
                }
            });
        }
        Self(has_rung)
    }

    pub fn has_rung(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }
}

/// A job that waits for `platen continue`, or that runs and would take `platen pause`.
pub struct WaitingJob {
    socket: String,
}

impl WaitingJob {
    pub fn all() -> io::Result<Vec<Self>> {
        Self::listening(CONTINUE)
    }

    pub fn all_running() -> io::Result<Vec<Self>> {
        Self::listening(PAUSE)
    }

    fn listening(prefix: &str) -> io::Result<Vec<Self>> {
        let table = fs::read("/proc/net/unix")?;
        let table = String::from_utf8_lossy(&table);
        let sockets =
            table.lines().filter_map(|line| line.split_once(" @")).map(|(_, socket)| socket);
        let mut sockets: Vec<&str> = sockets.filter(|socket| socket.starts_with(prefix)).collect();
        sockets.sort_unstable();
        sockets.dedup();
        Ok(sockets.into_iter().map(|socket| Self { socket: socket.to_owned() }).collect())
    }

    pub fn name(&self) -> &str {
        self.socket.splitn(4, '/').nth(3).unwrap_or_default()
    }

    pub fn is_named(&self, name: &str) -> bool {
        self.name().eq_ignore_ascii_case(&shorten(name))
    }

    pub fn has_uuid(&self, job_uuid: &str) -> bool {
        self.socket.split('/').nth(2).is_some_and(|id| id.ends_with(&job_mark(job_uuid)))
    }

    /// Tells the job to go on, or to pause; false if it doesn't take orders from this user.
    pub fn ring(&self) -> io::Result<bool> {
        let stream = UnixStream::connect_addr(&SocketAddr::from_abstract_name(&self.socket)?)?;
        stream.set_read_timeout(Some(ANSWER_TIMEOUT))?;
        let mut answer = Vec::new();
        stream.take(ACCEPTED.len() as u64).read_to_end(&mut answer)?;
        Ok(answer == ACCEPTED)
    }
}

fn job_mark(job_uuid: &str) -> String {
    let digits: String = job_uuid.chars().filter(char::is_ascii_hexdigit).collect();
    format!("-{}", &digits[digits.len().saturating_sub(UUID_END)..])
}

/// The end of `name`, which is where device paths differ.
fn shorten(name: &str) -> String {
    let plain: String = name.chars().map(|c| if c.is_ascii_graphic() { c } else { '_' }).collect();
    plain[plain.len().saturating_sub(LONGEST_NAME)..].to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_waiting_job_is_found_by_name_and_rung() {
        let name = format!("/dev/{}/büro {}", "x".repeat(200), process::id());
        let find = || WaitingJob::all().unwrap().into_iter().find(|job| job.is_named(&name));
        let job_uuid = "urn:uuid:0b6f4c1e-52a7-3c44-6d0e-9f1a2b3c4d5e";
        let bell =
            Doorbell::install(CONTINUE, &Nameplate { name: &name, owner: "", job_uuid }).unwrap();
        assert!(!bell.has_rung());
        let job = find().unwrap();
        assert!(job.has_uuid(job_uuid) && !job.has_uuid(&job_uuid.replace("5e", "5f")));
        let caller = std::thread::spawn(move || job.ring().unwrap());
        while !bell.has_rung() {
            assert!(!caller.is_finished());
        }
        assert!(caller.join().unwrap());
        drop(bell);
        assert!(find().is_none());
    }

    #[test]
    fn another_users_job_is_not_theirs_to_continue() {
        let nobody = User::from_name("nobody").unwrap().unwrap().uid;
        let bell = |name, owner| Doorbell::install_or_warn(name, owner, |_| {}).unwrap();
        assert!(!bell("strangers", "root").allows(nobody));
        assert!(bell("owners", "nobody").allows(nobody));
    }
}
