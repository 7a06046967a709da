use std::path::Path;
use std::sync::atomic::{AtomicU32, Ordering};

use platen::cups::private::{PrivateCups, Programs};
use platen::families::Family;
use platen_backend::DeviceUri;
use platen_protocol::device_id::DeviceId;

use super::{platen, repository, run, wait_for};

/// A private cupsd with this build's programs, and `directives` in its `cupsd.conf`.
pub fn start_cups(directives: &str) -> PrivateCups {
    let programs = Programs {
        filter: env!("CARGO_BIN_EXE_platen-filter").into(),
        backend: env!("CARGO_BIN_EXE_platen-backend").into(),
    };
    PrivateCups::start(&programs, directives).unwrap()
}

/// A queue on a private cupsd. If the test fails, the server's log is shown.
pub struct Queue {
    pub cups: PrivateCups,
    /// Unique on this machine, since `platen continue` finds jobs by it.
    pub name: String,
}

impl Queue {
    pub fn new(uri: &DeviceUri) -> Self {
        Self::for_model(uri, &DeviceId::default())
    }

    pub fn for_model(uri: &DeviceUri, model: &DeviceId) -> Self {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        let cups = start_cups("");
        let name = format!(
            "{}-{}-{}",
            uri.family,
            std::process::id(),
            COUNT.fetch_add(1, Ordering::Relaxed)
        );
        let ppd = Family::named(&uri.family).unwrap().ppd(model).unwrap();
        cups.add_queue(&name, &uri.to_string(), &ppd).unwrap();
        Self { cups, name }
    }

    /// Runs `lp` with `arguments`, split at spaces, and returns the job's number.
    pub fn submit(&self, file: &Path, arguments: &str) -> u32 {
        let answer = run(self
            .cups
            .client("lp")
            .args(["-d", &self.name])
            .args(arguments.split_whitespace())
            .arg(file));
        answer.split_whitespace().nth(3).unwrap().rsplit('-').next().unwrap().parse().unwrap()
    }

    /// Prints a file, and fails unless the job completes.
    pub fn print(&self, file: &Path, arguments: &str) -> u32 {
        let job = self.submit(file, arguments);
        assert_eq!(
            self.outcome(job),
            "completed",
            "{}",
            self.job(job, "job-printer-state-message")
        );
        job
    }

    /// The job's state once it has stopped running, such as `completed` or `pending-held`.
    pub fn outcome(&self, job: u32) -> String {
        wait_for("the job to end", || {
            !matches!(&self.job(job, "job-state")[..], "pending" | "processing")
        });
        self.job(job, "job-state")
    }

    /// An IPP attribute of a job, or nothing if it has none.
    pub fn job(&self, job: u32, attribute: &str) -> String {
        self.attribute(&format!("jobs/{job}"), "get-job.test", attribute)
    }

    pub fn printer(&self, attribute: &str) -> String {
        self.attribute(&format!("printers/{}", self.name), "get-printer.test", attribute)
    }

    fn attribute(&self, resource: &str, request: &str, attribute: &str) -> String {
        let socket = self.cups.socket().to_str().unwrap().replace('/', "%2F");
        let mut ipptool = self.cups.client("ipptool");
        ipptool
            .arg("-tv")
            .arg(format!("ipp://{socket}/{resource}"))
            .arg(repository().join("tests/support").join(request));
        // ipptool fails a job of several files for cupsd's repeated attributes, but still shows them.
        let answer = String::from_utf8(ipptool.output().unwrap().stdout).unwrap();
        // It does the same for the enum that lp makes of a word in orientation-requested.
        let signs = ["status-code = successful-ok", "Bad enum value 0"];
        assert!(signs.iter().any(|sign| answer.contains(sign)), "{answer}");
        let line =
            answer.lines().map(str::trim).find(|line| line.starts_with(&format!("{attribute} (")));
        line.and_then(|line| line.split_once(" = "))
            .map_or(String::new(), |(_, value)| value.to_owned())
    }

    pub fn wait_for_reason(&self, reason: &str) {
        wait_for(reason, || self.printer("printer-state-reasons").contains(reason));
    }

    pub fn go_on(&self) {
        run(platen().args(["continue", &self.name]));
    }
}

impl Drop for Queue {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("cupsd's log:\n{}", self.cups.log());
        }
    }
}
