//! A running `platen web`, and a client for it.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use platen::cups::private::PrivateCups;
use serde_json::Value;
use ureq::Agent;
use ureq::http::{HeaderMap, Request};

pub struct Server {
    pub process: Child,
    /// Such as `http://127.0.0.1:40000`.
    pub origin: String,
    pub token: String,
}

pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub body: Vec<u8>,
}

impl Server {
    pub fn command(cups: &PrivateCups) -> Command {
        let mut command = cups.client(env!("CARGO_BIN_EXE_platen"));
        command.args(["web", "--listen", "127.0.0.1:0"]);
        command
    }

    pub fn start(cups: &PrivateCups, arguments: &[&str]) -> Self {
        Self::of(Self::command(cups).args(arguments))
    }

    pub fn of(command: &mut Command) -> Self {
        let mut process = command.stdout(Stdio::piped()).spawn().unwrap();
        let mut link = String::new();
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut link).unwrap();
        let (origin, token) = link.trim_end().split_once("/?token=").expect("no link");
        Self { process, origin: origin.to_owned(), token: token.to_owned() }
    }

    pub fn link(&self) -> String {
        format!("{}/?token={}", self.origin, self.token)
    }

    pub fn get(&self, path: &str) -> Reply {
        self.send("GET", path, &[], b"")
    }

    pub fn post(&self, path: &str, body: &[u8]) -> Reply {
        self.send("POST", path, &[], body)
    }

    pub fn send(&self, method: &str, path: &str, headers: &[(&str, &str)], body: &[u8]) -> Reply {
        let bearer = format!("Bearer {}", self.token);
        let headers = [&[("Authorization", &bearer[..])], headers].concat();
        fetch(method, &format!("{}{path}", self.origin), &headers, body)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = kill(Pid::from_raw(self.process.id() as i32), Signal::SIGTERM);
        let _ = self.process.wait();
    }
}

pub fn fetch(method: &str, url: &str, headers: &[(&str, &str)], body: &[u8]) -> Reply {
    let settings = Agent::config_builder().proxy(None).max_redirects(0).http_status_as_error(false);
    let request = Request::builder().method(method).uri(url);
    let request = headers.iter().fold(request, |it, (name, value)| it.header(*name, *value));
    let mut answer = Agent::from(settings.build()).run(request.body(body).unwrap()).unwrap();
    let body = answer.body_mut().read_to_vec().unwrap();
    Reply { status: answer.status().as_u16(), headers: answer.headers().clone(), body }
}

impl Reply {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into_owned()
    }

    /// Of an answer that must be a success.
    pub fn json(&self) -> Value {
        assert!(self.status < 300, "{}: {}", self.status, self.text());
        serde_json::from_slice(&self.body).unwrap()
    }
}
