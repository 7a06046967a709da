//! Who may use the server.

use std::io::{BufRead, BufReader};
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use image::{GrayImage, Luma};

use super::Site;
use super::server::{Server, fetch};
use crate::support::{Scratch, run, start_cups, stderr};

#[test]
fn no_data_and_no_action_is_to_be_had_without_the_token() {
    let site = Site::new("label", "");
    let (server, name) = (&site.server, &site.queue.name);
    let preview = site.post("preview", "Flour").json()["id"].as_str().unwrap().to_owned();
    let almost = format!("Bearer {}", &server.token[1..]);
    for (method, path) in [
        ("GET", "/api/queues".to_owned()),
        ("GET", format!("/api/queues?token={}", server.token)),
        ("GET", "/api/events".to_owned()),
        ("GET", format!("/api/queues/{name}/options")),
        ("GET", format!("/api/previews/{preview}/sheets/1/picture")),
        ("GET", "/?token=wrong".to_owned()),
        ("GET", "/../Cargo.toml".to_owned()),
        ("POST", format!("/api/queues/{name}/jobs")),
        ("POST", format!("/api/queues/{name}/preview")),
        ("POST", format!("/api/previews/{preview}/print")),
        ("POST", "/api/jobs/1/cancel".to_owned()),
    ] {
        for headers in [&[][..], &[("Authorization", "Bearer")], &[("Authorization", &almost[..])]]
        {
            let reply = fetch(method, &format!("{}{path}", server.origin), headers, b"Flour");
            assert_eq!(reply.status, 401, "{path}");
            assert!(!reply.text().contains(name) && !reply.headers.contains_key("set-cookie"));
        }
    }
    assert!(site.has_no_job());
}

#[test]
fn the_link_gives_a_cookie_that_other_sites_cannot_use() {
    let site = Site::new("label", "");
    let (origin, name) = (&site.server.origin, &site.queue.name);
    let welcome = fetch("GET", &site.server.link(), &[], b"");
    let cookie = welcome.headers["set-cookie"].to_str().unwrap();
    assert!(welcome.status == 303 && cookie.ends_with("HttpOnly; SameSite=Strict"), "{cookie}");
    let jar = format!("theme=dark; {}", cookie.split(';').next().unwrap());
    let print_with = |header: (&str, &str)| {
        let url = format!("{origin}/api/queues/{name}/jobs");
        fetch("POST", &url, &[("Cookie", &jar), header], b"Flour").status
    };
    for stranger in
        ["http://other.example", "null", "http://127.0.0.1:1", &format!("{origin}.other.example")]
    {
        assert_eq!(print_with(("Origin", stranger)), 403, "{stranger}");
    }
    for host in ["other.example", "localhost.other.example", "192.0.2.1"] {
        assert_eq!(print_with(("Host", host)), 403, "{host}");
    }
    assert!(site.has_no_job());
    assert_eq!([print_with(("Origin", origin)), print_with(("Host", "localhost:8080"))], [201; 2]);
}

#[test]
fn a_proxy_is_known_by_its_name() {
    let cups = start_cups("");
    let server = Server::start(&cups, &["--host", "print.example"]);
    let status = |headers: &[_]| server.send("GET", "/api/queues", headers, b"").status;
    let (host, origin) = (("Host", "print.example"), ("Origin", "https://print.example"));
    assert_eq!([status(&[host, origin]), status(&[origin])], [200; 2]);
    assert_eq!(status(&[host, ("Origin", "https://print.example:8443")]), 403);
    let welcome = fetch("GET", &server.link(), &[("X-Forwarded-Proto", "https")], b"");
    assert!(welcome.headers["set-cookie"].to_str().unwrap().ends_with("; Secure"));
}

#[test]
fn only_a_token_in_a_file_outlives_the_server() {
    let (cups, scratch) = (start_cups(""), Scratch::new());
    let token = |arguments: &[&str]| Server::start(&cups, arguments).token.clone();
    let file = scratch.path("token");
    let kept = ["--token-file", file.to_str().unwrap()];
    assert_ne!(token(&[]), token(&[]));
    assert_eq!(token(&kept), token(&kept));
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o600);
    scratch.file("token", "1234\n");
    assert!(stderr(&Server::command(&cups).args(kept).output().unwrap()).contains("at least 16"));
}

#[test]
fn a_terminal_gets_a_code_that_scans_as_the_link() {
    const SCALE: u32 = 4;
    let (cups, scratch) = (start_cups(""), Scratch::new());
    let terminal = nix::pty::openpty(None, None).unwrap();
    let process = Server::command(&cups)
        .stdout(terminal.slave.try_clone().unwrap())
        .stderr(terminal.slave)
        .spawn();
    let _server = Server { process: process.unwrap(), origin: String::new(), token: String::new() };
    let mut lines =
        BufReader::new(std::fs::File::from(terminal.master)).lines().map(Result::unwrap);
    let link = lines.next().unwrap();
    let modules = |line: String| Some(line.strip_prefix("\x1b[30;107m")?.chars().collect());
    let rows: Vec<Vec<char>> = lines.map_while(modules).collect();
    let side = rows.len() as u32 * 2 * SCALE;
    let picture = GrayImage::from_fn(side, side, |x, y| {
        let (x, y) = ((x / SCALE) as usize, (y / SCALE) as usize);
        Luma([if ["█▀", "█▄"][y % 2].contains(rows[y / 2][x]) { 0 } else { 255 }])
    });
    picture.save(scratch.path("code.png")).unwrap();
    let read =
        run(Command::new("zbarimg").args(["--quiet", "--raw"]).arg(scratch.path("code.png")));
    assert!(link.starts_with("http://127.0.0.1:") && read.trim() == link, "{read} for {link}");
}
