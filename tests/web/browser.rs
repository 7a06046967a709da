//! Headless Chromium, driven through ChromeDriver.

use std::io::{BufRead, BufReader};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use nix::sys::signal::{Signal, killpg};
use nix::unistd::{Pid, geteuid};
use serde_json::{Value, json};
use tempfile::TempDir;

use super::server::fetch;

const PATIENCE: Duration = Duration::from_secs(90);
const ELEMENT: &str = "element-6066-11e4-a52e-4f735466cecf";
const FLAGS: [&str; 9] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--disable-dev-shm-usage",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

pub struct Browser {
    driver: Child,
    session: String,
    _home: TempDir,
}

impl Browser {
    pub fn start() -> Self {
        let home = tempfile::tempdir().unwrap();
        let mut command = Command::new("chromedriver");
        command.arg("--port=0").env("HOME", home.path()).env("TMPDIR", home.path());
        command.process_group(0).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut driver = command.spawn().expect("install chromium and chromium-driver");
        let port = BufReader::new(driver.stdout.as_mut().unwrap()).lines().find_map(|line| {
            Some(line.unwrap().split_once("successfully on port ")?.1.replace('.', ""))
        });
        let session = format!("http://127.0.0.1:{}/session", port.unwrap());
        let mut browser = Self { driver, session, _home: home };
        // Chromium refuses to start as root with its sandbox.
        let flags: Vec<&str> =
            FLAGS.into_iter().chain(geteuid().is_root().then_some("--no-sandbox")).collect();
        let wanted = json!({ "goog:chromeOptions": { "args": flags }, "timeouts": { "script": PATIENCE.as_millis() } });
        let made = browser.command("", json!({ "capabilities": { "alwaysMatch": wanted } }));
        browser.session += &format!("/{}", made["sessionId"].as_str().unwrap());
        browser.devtools("Emulation.setFocusEmulationEnabled", json!({ "enabled": true }));
        browser.resize(1280);
        browser
    }

    pub fn command(&self, path: &str, parameters: Value) -> Value {
        let (url, body) = (format!("{}{path}", self.session), parameters.to_string());
        fetch("POST", &url, &[("Content-Type", "application/json")], body.as_bytes()).json()["value"].take()
    }

    pub fn devtools(&self, method: &str, parameters: Value) -> Value {
        self.command("/goog/cdp/execute", json!({ "cmd": method, "params": parameters }))
    }

    pub fn resize(&self, width: u32) {
        let screen =
            json!({ "width": width, "height": 900, "deviceScaleFactor": 1, "mobile": false });
        self.devtools("Emulation.setDeviceMetricsOverride", screen);
    }

    /// Returns once the page has a device's options.
    pub fn open(&self, url: &str) {
        self.command("/url", json!({ "url": url }));
        self.wait_until("document.querySelector('#bench[data-queue]')");
    }

    /// The value of an expression, or of the promise that it gives.
    pub fn evaluate(&self, expression: &str) -> Value {
        self.command(
            "/execute/sync",
            json!({ "script": format!("return {expression}"), "args": [] }),
        )
    }

    pub fn wait_until(&self, condition: &str) {
        let started = Instant::now();
        while self.evaluate(&format!("Boolean({condition})")) != true {
            let page = || self.evaluate("document.body.innerText");
            assert!(started.elapsed() < PATIENCE, "gave up waiting for {condition}: {}", page());
            std::thread::sleep(Duration::from_millis(50));
        }
    }

    /// `what` is WebDriver's word, such as `click`.
    pub fn act(&self, selector: &str, what: &str, parameters: Value) {
        self.wait_until(&format!("document.querySelector({})", json!(selector)));
        let found = self.command("/element", json!({ "using": "css selector", "value": selector }));
        self.command(&format!("/element/{}/{what}", found[ELEMENT].as_str().unwrap()), parameters);
    }

    /// To a file's field, the keys are its path.
    pub fn type_in(&self, selector: &str, keys: &str) {
        self.act(selector, "value", json!({ "text": keys }));
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        let _ = killpg(Pid::from_raw(self.driver.id() as i32), Signal::SIGKILL);
        let _ = self.driver.wait();
    }
}
