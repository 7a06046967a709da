//! The web page and its server, on a real cupsd with simulators behind it.

mod access;
mod browser;
mod crowd;
mod demo;
mod jobs;
mod page;
mod previews;
mod refusals;
mod server;

use platen_sim::Clock;
use serde_json::Value;

use crate::support::{Queue, Simulator, wait_for};
use server::{Reply, Server};

/// Two layers with a colour each, and a third that is hidden.
const LAYERED: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" width="297mm" height="210mm" viewBox="0 0 297 210" fill="none">
<g inkscape:groupmode="layer" inkscape:label="sky, high"><path d="M20 20h60" stroke="blue"/></g>
<g inkscape:groupmode="layer" inkscape:label="hills"><path d="M20 60h40" stroke="green"/><path d="M20 80h10" stroke="red"/></g>
<g inkscape:groupmode="layer" inkscape:label="grid" style="display:none"><path d="M20 100h5" stroke="black"/></g></svg>"#;

/// One simulator, its queue, and a server for them.
struct Site {
    server: Server,
    queue: Queue,
    simulator: Simulator,
}

impl Site {
    fn new(family: &str, settings: &str) -> Self {
        Self::on_clock(family, settings, Clock::Virtual)
    }

    fn on_clock(family: &str, settings: &str, clock: Clock) -> Self {
        let simulator = Simulator::on_clock(family, settings, clock);
        let queue = Queue::new(&simulator.uri);
        Self { server: Server::start(&queue.cups, &[]), queue, simulator }
    }

    /// `rest` follows the queue's address.
    fn post(&self, rest: &str, body: impl AsRef<[u8]>) -> Reply {
        self.server.post(&format!("/api/queues/{}/{rest}", self.queue.name), body.as_ref())
    }

    fn view(&self) -> Value {
        self.server.get(&format!("/api/queues/{}", self.queue.name)).json()
    }

    /// The job as the server shows it, once it is in `state`.
    fn job_when(&self, id: u32, state: &str) -> Value {
        let mut found = None;
        wait_for(&format!("job {id} to be {state}"), || {
            let jobs = self.view()["jobs"].as_array().unwrap().clone();
            found = jobs.into_iter().find(|job| job["id"] == id && job["state"] == state);
            found.is_some()
        });
        found.unwrap()
    }

    fn steer(&self, id: u32, action: &str) -> u16 {
        self.server.post(&format!("/api/jobs/{id}/{action}"), b"").status
    }

    fn has_no_job(&self) -> bool {
        self.queue.cups.run("lpstat", &["-W", "all", "-o"]).unwrap().is_empty()
    }

    fn sheet_count(&self) -> usize {
        self.simulator.host.with(|device, _| device.sheet_count())
    }

    fn last_sheet(&self) -> image::RgbImage {
        self.simulator.host.with(|device, _| device.picture(device.sheet_count() - 1)).into_rgb8()
    }
}
