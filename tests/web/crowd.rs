//! Many clients at once, and clients that go away.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use super::Site;
use super::server::Server;
use crate::support::{Scratch, rig, wait_for};

const PAST_THE_LIMIT: usize = 129 << 20;

/// Sends a request's head, and leaves its body to the caller.
fn begin(site: &Site, task: &str, length: &str) -> TcpStream {
    let (address, name) = (site.server.origin.trim_start_matches("http://"), &site.queue.name);
    let mut stream = TcpStream::connect(address).unwrap();
    let token = &site.server.token;
    write!(stream, "POST /api/queues/{name}/{task} HTTP/1.1\r\nHost: {address}\r\nAuthorization: Bearer {token}\r\n{length}\r\n\r\n").unwrap();
    stream
}

fn status_line(mut stream: TcpStream) -> String {
    let mut start = [0; 12];
    stream.read_exact(&mut start).unwrap();
    String::from_utf8_lossy(&start).into_owned()
}

fn conversions(server: &Server) -> usize {
    let children = Command::new("pgrep").arg("-P").arg(server.process.id().to_string()).output();
    String::from_utf8(children.unwrap().stdout).unwrap().lines().count()
}

#[test]
fn twenty_clients_lose_no_job_to_one_that_stalls_or_one_that_sends_too_much() {
    let site = Site::new("wheelwriter", "");
    let mut stalled = begin(&site, "jobs", "Content-Length: 100");
    stalled.write_all(b"Half").unwrap();
    let (site, is_over) = (&site, AtomicBool::new(false));
    let most_at_once = thread::scope(|scope| {
        let counter = scope.spawn(|| {
            let counts = std::iter::repeat_with(|| conversions(&site.server));
            counts.take_while(|_| !is_over.load(Ordering::Relaxed)).max()
        });
        let glutton = scope.spawn(|| {
            let mut stream = begin(site, "jobs", "Transfer-Encoding: chunked");
            write!(stream, "{PAST_THE_LIMIT:x}\r\n").unwrap();
            std::io::copy(&mut std::io::repeat(b'a').take(PAST_THE_LIMIT as u64), &mut stream)
                .unwrap();
            status_line(stream)
        });
        let print = |client| {
            scope.spawn(move || site.post("jobs?Roll=True", format!("Client {client}")).status)
        };
        let clients: Vec<_> = (10..28).map(print).collect();
        let statuses: Vec<_> = clients.into_iter().map(|client| client.join().ok()).collect();
        is_over.store(true, Ordering::Relaxed);
        assert_eq!(statuses, [Some(201); 18]);
        assert_eq!(glutton.join().unwrap(), "HTTP/1.1 413");
        counter.join().unwrap()
    });
    assert!(most_at_once <= Some(4), "{most_at_once:?}");
    let announced = begin(site, "jobs", &format!("Content-Length: {PAST_THE_LIMIT}"));
    assert_eq!(status_line(announced), "HTTP/1.1 413");
    drop(stalled);

    (1..=18).for_each(|job| assert_eq!(site.queue.outcome(job), "completed"));
    let paper = site.simulator.text();
    let mut lines: Vec<&str> =
        paper.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    lines.sort_unstable();
    assert_eq!(lines, (10..28).map(|client| format!("Client {client}")).collect::<Vec<_>>());
}

#[test]
fn an_abandoned_preview_is_stopped_and_nothing_is_left_on_disk() {
    let ((simulator, queue, _), temporary) = (rig("label", ""), Scratch::new());
    let server = Server::of(Server::command(&queue.cups).env("TMPDIR", temporary.path("")));
    let site = Site { server, queue, simulator };
    let folders = || std::fs::read_dir(temporary.path("")).unwrap().count();
    let hours_of_work: String = (0..90_000).map(|line| format!("{line}\n")).collect();
    let length = format!("Content-Length: {}", hours_of_work.len());
    let mut stream = begin(&site, "preview?Barcode=QR&LabelPerLine", &length);
    stream.write_all(hours_of_work.as_bytes()).unwrap();
    wait_for("the conversion", || conversions(&site.server) == 1);
    drop(stream);
    wait_for("its end", || conversions(&site.server) == 0 && folders() == 0);

    site.post("preview", "Flour").json();
    assert_eq!(folders(), 1);
    drop(site);
    assert_eq!(folders(), 0);
}
