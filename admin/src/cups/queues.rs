//! The queues of this machine's cupsd.

use std::fs::{self, File};
use std::io::Write;

use anyhow::{Context, Result, anyhow, ensure};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use platen_backend::DeviceUri;
use platen_filters::ppd::Ppd;
use serde::Serialize;

use super::ffi::ipp::{Attributes, Connection, Group, Message, Operation, Refusal, Value};

/// Not the server of `client.conf`, which may be on another machine than the device.
const LOCAL_SOCKET: &str = "/run/cups/cups.sock";
pub const LOCK: &str = "/run/lock/platen";
const LONGEST_NAME: usize = 127;
const IDLE: i32 = 3;
/// cupsd cancels a job that has run, or waited for its device, for this many seconds.
const TIME_LIMIT: &str = "job-cancel-after-default";
const STOCK_TIME_LIMIT: i32 = 3 * 60 * 60;
/// A year. Zero would not lift the limit, but cancel every job at once.
const LIFTED_TIME_LIMIT: i32 = 365 * 24 * 60 * 60;
const ASKED_FOR: &[&str] = &[
    "device-uri",
    "printer-is-accepting-jobs",
    "printer-is-shared",
    "printer-make-and-model",
    "printer-name",
    "printer-state",
    "printer-state-message",
    "printer-state-reasons",
    "queued-job-count",
];

/// A printer or a class, ours or not.
#[derive(Clone, Debug, Serialize)]
pub struct Queue {
    pub name: String,
    pub uri: String,
    pub driver: String,
    /// `idle`, `processing` or `stopped`.
    pub state: String,
    pub reasons: Vec<String>,
    pub message: String,
    pub accepting: bool,
    pub shared: bool,
    pub jobs: u32,
}

impl Queue {
    fn new(mut attributes: Attributes) -> Self {
        let mut reasons = attributes.remove("printer-state-reasons").unwrap_or_default();
        reasons.retain(|reason| reason != "none");
        let mut take = |name| attributes.remove(name).unwrap_or_default().concat();
        Self {
            name: take("printer-name"),
            uri: take("device-uri"),
            driver: take("printer-make-and-model"),
            state: take("printer-state"),
            reasons,
            message: take("printer-state-message"),
            accepting: take("printer-is-accepting-jobs") == "true",
            shared: take("printer-is-shared") == "true",
            jobs: take("queued-job-count").parse().unwrap_or(0),
        }
    }

    /// `None` for a queue that isn't ours.
    pub fn device(&self) -> Option<DeviceUri> {
        self.uri.parse().ok()
    }

    pub fn is_named(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }

    /// What keeps it from printing until an administrator acts, each with the command for that.
    pub fn troubles(&self) -> Vec<(&'static str, String)> {
        let command = |program| format!("sudo {program} {}", crate::system::shell_word(&self.name));
        let stopped = (self.state == "stopped").then(|| ("is stopped", command("cupsenable")));
        let rejecting = (!self.accepting).then(|| ("rejects jobs", command("cupsaccept")));
        stopped.into_iter().chain(rejecting).collect()
    }

    pub fn is_printing(&self) -> bool {
        self.state == "processing"
    }
}

/// What to set on a queue. The rest stays as it is.
#[derive(Default)]
pub struct Settings {
    pub uri: Option<DeviceUri>,
    pub ppd: Option<Ppd>,
    pub description: Option<String>,
    pub location: Option<String>,
    pub shared: Option<bool>,
}

pub struct Scheduler(pub(crate) Connection);

impl Scheduler {
    pub fn connect() -> Result<Self> {
        Self::connect_to(&Self::usual_server())
    }

    pub fn usual_server() -> String {
        std::env::var("CUPS_SERVER").unwrap_or_else(|_| LOCAL_SOCKET.to_owned())
    }

    /// `server` is a socket's path or `HOST[:PORT]`.
    pub fn connect_to(server: &str) -> Result<Self> {
        Connection::open(server).map(Self).with_context(|| {
            format!("CUPS is not running at {server}. Start it with \"sudo systemctl start cups\".")
        })
    }

    pub fn queues(&self) -> Result<Vec<Queue>> {
        let mut request = Message::request(Operation::GetPrinters);
        request.add(Group::Operation, "requested-attributes", Value::Keywords(ASKED_FOR));
        match self.0.send("/", request, None) {
            Ok(reply) => Ok(reply.printers().into_iter().map(Queue::new).collect()),
            Err(Refusal::NotFound) => Ok(Vec::new()),
            Err(refusal) => Err(explain(refusal, "list its queues")),
        }
    }

    /// Makes a queue that is ready for jobs, and not shared unless `settings` says so.
    pub fn create(&self, name: &str, settings: Settings) -> Result<()> {
        let mut request = about(name, Operation::AddModifyPrinter);
        request.add(Group::Printer, "printer-state", Value::Enum(IDLE));
        request.add(Group::Printer, "printer-is-accepting-jobs", Value::Boolean(true));
        request.add_integer(Group::Printer, TIME_LIMIT, LIFTED_TIME_LIMIT);
        self.set(name, request, Settings { shared: settings.shared.or(Some(false)), ..settings })
    }

    /// cupsd restarts the queue's running job if given a URI or a PPD, even the same one.
    pub fn change(&self, name: &str, settings: Settings) -> Result<()> {
        self.set(name, about(name, Operation::AddModifyPrinter), settings)
    }

    /// Gives one of Platen's queues what this release gives a new one, and keeps its defaults. A
    /// queue that is printing keeps its PPD, since a new one would restart the job.
    pub fn upgrade(&self, queue: &Queue) -> Result<()> {
        let mut request = about(&queue.name, Operation::AddModifyPrinter);
        let has_stock_limit = self.time_limit(queue) == Some(STOCK_TIME_LIMIT);
        if has_stock_limit {
            request.add_integer(Group::Printer, TIME_LIMIT, LIFTED_TIME_LIMIT);
        }
        let ppd = self.ppd(queue).filter(|_| !queue.is_printing()).and_then(|ppd| ppd.upgraded());
        if !has_stock_limit && ppd.is_none() {
            return Ok(());
        }
        self.set(&queue.name, request, Settings { ppd, ..Settings::default() })
    }

    /// Upgrades each of Platen's queues.
    pub fn upgrade_all(&self) -> Result<()> {
        let queues = self.queues()?;
        queues.iter().filter(|it| it.device().is_some()).try_for_each(|queue| self.upgrade(queue))
    }

    /// A queue's own PPD, with its defaults.
    pub fn ppd(&self, queue: &Queue) -> Option<Ppd> {
        let file = tempfile::NamedTempFile::new().ok()?;
        // libcups escapes this path itself.
        let resource = format!("/printers/{}.ppd", queue.name);
        let text = self.0.download(&resource, file.as_file()).then(|| fs::read(file.path()))?;
        Some(Ppd::parse(&String::from_utf8_lossy(&text.ok()?)))
    }

    fn time_limit(&self, queue: &Queue) -> Option<i32> {
        self.attributes(queue, TIME_LIMIT)?.get(TIME_LIMIT)?.concat().parse().ok()
    }

    /// `wanted` is the name of an attribute, or of a group of them.
    pub(super) fn attributes(&self, queue: &Queue, wanted: &str) -> Option<Attributes> {
        let mut request = Message::request(Operation::GetPrinters);
        request.add(
            Group::Operation,
            "requested-attributes",
            Value::Keywords(&["printer-name", wanted]),
        );
        let is_it = |it: &Attributes| {
            it.get("printer-name").is_some_and(|name| queue.is_named(&name.concat()))
        };
        self.0.send("/", request, None).ok()?.printers().into_iter().find(is_it)
    }

    pub(super) fn set(&self, name: &str, mut request: Message, settings: Settings) -> Result<()> {
        let uri = settings.uri.map(|uri| uri.to_string());
        for (attribute, value) in [
            ("device-uri", uri.as_deref().map(Value::Uri)),
            ("printer-info", settings.description.as_deref().map(Value::Text)),
            ("printer-location", settings.location.as_deref().map(Value::Text)),
            ("printer-is-shared", settings.shared.map(Value::Boolean)),
        ] {
            value.into_iter().for_each(|value| request.add(Group::Printer, attribute, value));
        }
        let mut file = tempfile::NamedTempFile::new()?;
        file.write_all(settings.ppd.as_ref().map_or("", Ppd::text).as_bytes())?;
        let reply = self.0.send("/admin/", request, settings.ppd.map(|_| file.path()));
        reply.map(drop).map_err(|refusal| explain(refusal, &format!("set up the queue {name}")))
    }

    pub fn delete(&self, name: &str) -> Result<()> {
        let reply = self.0.send("/admin/", about(name, Operation::DeletePrinter), None);
        reply.map(drop).map_err(|refusal| explain(refusal, &format!("remove the queue {name}")))
    }
}

pub(crate) fn printer_uri(queue: &str) -> String {
    format!("ipp://localhost/printers/{}", utf8_percent_encode(queue, NON_ALPHANUMERIC))
}

pub(super) fn about(queue: &str, operation: Operation) -> Message {
    let mut request = Message::request(operation);
    request.add(Group::Operation, "printer-uri", Value::Uri(&printer_uri(queue)));
    request
}

pub(crate) fn explain(refusal: Refusal, task: &str) -> anyhow::Error {
    let why = match &refusal {
        Refusal::NotFound => "It has no such queue.",
        Refusal::NotAllowed => "Only an administrator may. Run this with sudo.",
        Refusal::Other(why) if why.contains("device-uri scheme") => {
            "Platen's backend is not installed. Run \"sudo platen setup\"."
        }
        Refusal::Other(why) => why,
    };
    anyhow!("CUPS did not {task}. {why}")
}

/// Keeps two devices that arrive together from choosing one name. Only root takes part.
pub fn lock() -> Option<File> {
    File::open(LOCK).ok().filter(|file| file.lock().is_ok())
}

/// `wanted`, or else the first of `wanted-2`, `wanted-3` and so on that no printer or class has.
pub fn free_name(wanted: &str, queues: &[Queue]) -> String {
    crate::numbering::numbered(wanted, '-')
        .find(|name| !queues.iter().any(|queue| queue.is_named(name)))
        .unwrap_or_default()
}

/// The rule of `lpadmin`.
pub fn parse_name(name: &str) -> Result<String> {
    let is_allowed = |c: char| !c.is_control() && !" /\\?'\"#@".contains(c);
    ensure!(
        (1..=LONGEST_NAME).contains(&name.len()) && name.chars().all(is_allowed),
        "A queue's name has 1 to {LONGEST_NAME} bytes, and no space, quote, slash, ?, # or @."
    );
    Ok(name.to_owned())
}
