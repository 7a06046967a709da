//! The jobs of this machine's cupsd: sending, listing and steering them.

use std::path::Path;
use std::time::{SystemTime, UNIX_EPOCH};

use anyhow::{Context, Result, anyhow};
use percent_encoding::percent_decode_str;
use platen_backend::cups::SAME_SHEET;

use super::ffi::ipp::{Attributes, Group, JobOperation, Message, Refusal, Value};
use super::queues::{Queue, Scheduler, explain, printer_uri};

const ASKED_FOR: &[&str] = &[
    "job-id",
    "job-media-progress",
    "job-media-sheets-completed",
    "job-name",
    "job-originating-user-name",
    "job-printer-state-message",
    "job-printer-uri",
    "job-printer-uri-actual",
    "job-state",
    "job-uuid",
    "time-at-processing",
];

#[derive(Clone, Debug)]
pub struct Job {
    pub id: u32,
    /// For a class's job, the member that has taken it.
    pub queue: String,
    pub uuid: String,
    /// cupsd hides this and the user from others than the owner and administrators.
    pub title: String,
    pub user: String,
    pub state: State,
    /// Its gravest message: an error, its warnings, or what it last did.
    pub message: String,
    pub sheets_done: u32,
    pub percent_of_sheet: u32,
    /// When it last began to run, in seconds since 1970.
    pub began: Option<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    Pending,
    Held,
    Processing,
    /// Its document was refused, or its backend was killed.
    Stopped,
    Cancelled,
    Aborted,
    Completed,
}

/// A file to print.
pub struct Submission<'a> {
    pub file: &'a Path,
    pub title: &'a str,
    pub mime_type: &'a str,
    pub options: &'a [(String, String)],
}

impl Job {
    fn new(attributes: Attributes) -> Option<Self> {
        let text = |name: &str| attributes.get(name).map(|values| values.concat());
        let number = |name: &str| text(name)?.parse::<u32>().ok();
        let uri = text("job-printer-uri-actual").or_else(|| text("job-printer-uri"))?;
        Some(Self {
            id: number("job-id")?,
            queue: percent_decode_str(uri.rsplit('/').next()?).decode_utf8_lossy().into_owned(),
            uuid: text("job-uuid").unwrap_or_default(),
            title: text("job-name").unwrap_or_default(),
            user: text("job-originating-user-name").unwrap_or_default(),
            state: match text("job-state")?.as_str() {
                "pending" => State::Pending,
                "pending-held" => State::Held,
                "processing" => State::Processing,
                "processing-stopped" => State::Stopped,
                "canceled" => State::Cancelled,
                "aborted" => State::Aborted,
                _ => State::Completed,
            },
            message: text("job-printer-state-message").unwrap_or_default(),
            sheets_done: number("job-media-sheets-completed").unwrap_or(0),
            percent_of_sheet: number("job-media-progress").unwrap_or(0),
            began: number("time-at-processing").filter(|time| *time > 0).map(u64::from),
        })
    }
}

impl Scheduler {
    /// Returns the job's number. Values arrive as they are written, which `lp`'s don't all.
    pub fn print(&self, queue: &Queue, submission: &Submission) -> Result<u32> {
        let uri = printer_uri(&queue.name);
        let mut request = Message::job_request(JobOperation::Print, "printer-uri", &uri);
        request.describe_document(submission.title, submission.mime_type);
        for (name, value) in submission.options {
            match value.trim().parse() {
                Ok(copies) if name.eq_ignore_ascii_case("copies") => request.add_copies(copies),
                _ => request.add_job_option(name, value),
            }
        }
        let reply = self.0.send(&uri["ipp://localhost".len()..], request, Some(submission.file));
        let jobs = reply.map_err(|refusal| explain(refusal, "take the job"))?.jobs();
        let id = jobs.first().and_then(|job| job.get("job-id")?.concat().parse().ok());
        id.context("CUPS gave the job no number. Look for it with lpstat before sending it again.")
    }

    /// Those of every queue that have yet to end, in the order in which they will run.
    pub fn active_jobs(&self) -> Result<Vec<Job>> {
        self.jobs("not-completed", i32::MAX)
    }

    /// The latest to end comes first.
    pub fn ended_jobs(&self, most: i32) -> Result<Vec<Job>> {
        self.jobs("completed", most)
    }

    fn jobs(&self, which: &str, most: i32) -> Result<Vec<Job>> {
        let mut request =
            Message::job_request(JobOperation::List, "printer-uri", "ipp://localhost/");
        request.add(Group::Operation, "which-jobs", Value::Keywords(&[which]));
        request.add_integer(Group::Operation, "limit", most);
        request.add(Group::Operation, "requested-attributes", Value::Keywords(ASKED_FOR));
        let reply = self.0.send("/", request, None).map_err(|it| explain(it, "list its jobs"))?;
        Ok(reply.jobs().into_iter().filter_map(Job::new).collect())
    }

    pub fn cancel(&self, job: &Job) -> Result<()> {
        self.steer(job, about(job, JobOperation::Cancel), "cancel")
    }

    /// Only for a job that hasn't begun, since cupsd would cut a running one short.
    pub fn hold(&self, job: &Job) -> Result<()> {
        self.steer(job, about(job, JobOperation::Hold), "hold")
    }

    /// Has a held or a stopped job go on from its unfinished sheet, on fresh paper.
    pub fn resume(&self, job: &Job) -> Result<()> {
        let is_stopped = job.state == State::Stopped;
        let operation = if is_stopped { JobOperation::Restart } else { JobOperation::Release };
        self.steer(job, about(job, operation), "resume")
    }

    /// Has a plot go on, on the sheet that is still in the plotter.
    pub fn resume_on_the_same_sheet(&self, job: &Job) -> Result<()> {
        let mut request = about(job, JobOperation::SetAttributes);
        let unique = SystemTime::now().duration_since(UNIX_EPOCH)?.as_millis();
        request.add_job_option(SAME_SHEET, &unique.to_string());
        self.steer(job, request, "resume").and_then(|()| self.resume(job))
    }

    fn steer(&self, job: &Job, request: Message, verb: &str) -> Result<()> {
        self.0.send("/jobs/", request, None).map(drop).map_err(|refusal| match refusal {
            Refusal::NotAllowed => anyhow!(ANOTHER_USERS),
            other => explain(other, &format!("{verb} job {}", job.id)),
        })
    }
}

pub const ANOTHER_USERS: &str =
    "The job is another user's. Ask them, or run this as a member of the group lpadmin.";

fn about(job: &Job, operation: JobOperation) -> Message {
    Message::job_request(operation, "job-uri", &format!("ipp://localhost/jobs/{}", job.id))
}
