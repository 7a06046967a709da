//! The page in Chromium, judged by simulated paper and by axe-core.

use std::process::Command;

use serde_json::{Value, json};

use super::browser::Browser;
use super::server::Server;
use super::{LAYERED, Site};
use crate::support::{Scratch, Simulator, repository, run, skip, start_cups, wait_for};

const TAB: &str = "\u{e004}";
const ENTER: &str = "\u{e007}";
const RIGHT: &str = "\u{e014}";
/// Counts what the page plays, and keeps what it notifies.
const LISTENER: &str = "
    window.heard = { tones: 0, notifications: [] };
    const start = OscillatorNode.prototype.start;
    OscillatorNode.prototype.start = function (...time) { heard.tones += 1; start.apply(this, time); };
    window.Notification = class extends Notification {
        constructor(title, details) { super(title, details); heard.notifications.push(details.body); }
    };";

impl Browser {
    fn on(site: &Site) -> Self {
        let browser = Self::start();
        browser.devtools("Page.addScriptToEvaluateOnNewDocument", json!({ "source": LISTENER }));
        browser.open(&site.server.link());
        browser
    }

    fn click(&self, selector: &str) {
        self.act(selector, "click", json!({}));
    }

    fn text(&self, selector: &str) -> String {
        let text =
            self.evaluate(&format!("document.querySelector({})?.innerText ?? ''", json!(selector)));
        text.as_str().unwrap().to_owned()
    }

    fn wait_for_text(&self, selector: &str, text: &str) {
        let is_settled = "document.getElementById('preview').ariaBusy !== 'true'";
        let (selector, text) = (json!(selector), json!(text));
        self.wait_until(&format!(
            "document.querySelector({selector})?.innerText.includes({text}) && {is_settled}"
        ));
    }

    /// Into whatever has the focus.
    fn press(&self, keys: &str) {
        let stroke = |key: char| ["keyDown", "keyUp"].map(|it| json!({ "type": it, "value": key }));
        let strokes: Vec<Value> = keys.chars().flat_map(stroke).collect();
        self.command(
            "/actions",
            json!({ "actions": [{ "type": "key", "id": "keys", "actions": strokes }] }),
        );
    }

    fn tab_to(&self, selector: &str) {
        let has_focus = format!("document.activeElement.matches({})", json!(selector));
        let is_reached = |_| {
            self.press(TAB);
            self.evaluate(&has_focus) == true
        };
        assert!((0..60).any(is_reached), "Tab never reaches {selector}");
    }

    /// In light and dark, on a desk and on a small phone.
    fn assert_accessible(&self) {
        let Ok(axe) =
            std::fs::read_to_string(repository().join("web/node_modules/axe-core/axe.min.js"))
        else {
            return skip("axe-core is not installed; \"make test\" installs it");
        };
        self.devtools("Runtime.evaluate", json!({ "expression": axe }));
        for (width, scheme) in [(320, "light"), (320, "dark"), (1280, "dark"), (1280, "light")] {
            self.resize(width);
            let features = json!([{ "name": "prefers-color-scheme", "value": scheme }]);
            self.devtools("Emulation.setEmulatedMedia", json!({ "features": features }));
            let violations = "axe.run().then((it) => it.violations.map(({ id, nodes }) => [id, nodes.map((node) => node.html)]))";
            assert_eq!(self.evaluate(violations), json!([]), "{width} wide, {scheme}");
            let overflow =
                "document.documentElement.scrollWidth - document.documentElement.clientWidth";
            assert_eq!(self.evaluate(overflow), 0, "{width} wide");
        }
        let strangers = "performance.getEntriesByType('resource').filter((it) => new URL(it.name).origin !== origin)";
        assert_eq!(self.evaluate(strangers), json!([]));
    }

    /// The number of dark pixels in the preview's picture.
    fn ink(&self) -> Value {
        self.evaluate(
            "createImageBitmap(document.querySelector('#preview img')).then((picture) => {
                const canvas = new OffscreenCanvas(picture.width, picture.height).getContext('2d');
                canvas.drawImage(picture, 0, 0);
                const { data } = canvas.getImageData(0, 0, picture.width, picture.height);
                return data.filter((value, index) => index % 4 === 0 && value < 128).length;
            })",
        )
    }
}

fn ink(site: &Site) -> usize {
    site.last_sheet().pixels().filter(|pixel| pixel[0] < 128).count()
}

#[test]
fn a_letter_is_typed_and_its_sheet_changed_by_keyboard_alone() {
    let site = Site::new("wheelwriter", "");
    let browser = Browser::on(&site);
    browser.devtools("Browser.grantPermissions", json!({ "permissions": ["notifications"] }));
    browser.tab_to("#text");
    browser.press("Dear Ada");
    browser.tab_to("#option-copies");
    browser.press("2");
    browser.wait_for_text("#summary", "2 sheets, in about");
    browser.tab_to("#print");
    browser.press(&ENTER.repeat(2));

    browser.wait_for_text("#active-jobs", "Load sheet 2 of 2");
    let heard = browser.evaluate("heard");
    assert!(
        heard["tones"] == 3 && heard["notifications"][0].to_string().contains("Load sheet 2"),
        "{heard}"
    );
    assert!(browser.evaluate("announcer.textContent").to_string().contains("Load sheet 2"));
    browser.assert_accessible();
    site.simulator.act("load");
    browser.tab_to("[data-action=continue]");
    browser.press(ENTER);
    browser.wait_for_text("#ended-jobs", "Done");
    assert_eq!(
        site.simulator.text().split('\x0c').map(str::trim).collect::<Vec<_>>(),
        ["Dear Ada"; 2]
    );
    assert_eq!(browser.ink(), ink(&site));
    assert_eq!(site.view()["jobs"].as_array().unwrap().len(), 1);
}

#[test]
fn a_dropped_table_is_paged_through_and_makes_labels_that_scan() {
    let (site, scratch) = (Site::new("label", ""), Scratch::new());
    let browser = Browser::on(&site);
    browser.evaluate(
        r"(() => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File(['name;sku\r\nDrill;T-1\r\nSaw;T-22\r\n'], 'tools.csv'));
            document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
        })()",
    );
    browser.click("#option-Barcode option[value=EAN13]");
    browser.wait_for_text("#refusal", "On line 2");
    browser.click("#print");
    browser.click("details summary");
    browser.assert_accessible();
    assert!(site.has_no_job());

    browser.click("#option-Barcode option[value=Code128]");
    browser.wait_for_text("#summary", "2 labels");
    browser.click("#preview [aria-label=Next]");
    browser.wait_until("document.querySelector('#preview img').alt === 'Preview of label 2 of 2'");
    browser.click("#print");
    site.job_when(1, "done");
    assert_eq!((site.sheet_count(), browser.ink()), (2, json!(ink(&site))));
    site.last_sheet().save(scratch.path("label.png")).unwrap();
    assert_eq!(
        run(Command::new("zbarimg").arg("--quiet").arg(scratch.path("label.png"))),
        "CODE-128:T-22\n"
    );
}

#[test]
fn pasted_text_is_embossed_as_the_cells_that_were_shown() {
    let site = Site::new("braille", "");
    let browser = Browser::on(&site);
    browser.click("#option-LibLouis option[value='en-ueb-g2.ctb']");
    browser.evaluate(
        "(() => {
            const clipboardData = new DataTransfer();
            clipboardData.setData('text/plain', 'the cat and you');
            document.body.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true }));
        })()",
    );
    browser.wait_for_text("#lines .print", "the cat and you");
    let cells = browser.text("#lines");
    assert!(cells.contains("⠮⠀⠉⠁⠞⠀⠯⠀⠽"), "{cells}");
    browser.assert_accessible();
    browser.click("#print");
    site.job_when(1, "done");
    assert!(cells.contains(site.simulator.text().trim()), "{}", site.simulator.text());
}

#[test]
fn only_the_ticked_layers_and_pens_are_plotted() {
    let (site, scratch) = (Site::new("plotter", ""), Scratch::new());
    let browser = Browser::on(&site);
    browser.type_in("#file", scratch.file("view.svg", LAYERED).to_str().unwrap());
    browser.click("[name=Layers][value^=sky]");
    browser.wait_for_text("#facts", "50 mm of ink");
    browser.click("[name=Colors][value='#ff0000']");
    browser.wait_for_text("#facts", "40 mm of ink");
    browser.click("#option-Pens option[value=PerColor]");
    browser.wait_for_text("#facts", "With the green pen");
    browser.assert_accessible();
    browser.click("#print");
    browser.wait_for_text("#active-jobs", "Put in the green pen");
    site.simulator.act("pen #008000");
    browser.click("[data-action=continue]");
    site.job_when(1, "done");
    assert!(site.simulator.host.with(|device, _| device.summary())[0].starts_with("40 mm of ink"));
    assert_eq!(browser.ink(), ink(&site));

    browser.click("[name=Layers][value=hills]");
    browser.wait_for_text("#refusal", "Nothing is ticked");
}

#[test]
fn a_job_from_lp_is_shown_as_text_and_cancelled() {
    let (site, scratch) = (Site::new("wheelwriter", ""), Scratch::new());
    let (other, name) = (Simulator::start("label", ""), "z<b>&amp;%41");
    let ppd = platen::families::Family::named("label").unwrap().ppd(&Default::default()).unwrap();
    site.queue.cups.add_queue(name, &other.uri.to_string(), &ppd).unwrap();
    let browser = Browser::on(&site);
    site.queue.submit(&scratch.file("a.txt", "One\x0cTwo"), "-t <img/src=x>");
    browser.wait_for_text("#active-jobs", "Load sheet 2 of 2");
    assert_eq!(browser.text("#active-jobs h3"), "<img/src=x>");
    browser.click("[data-action=cancel]");
    browser.wait_for_text("#ended-jobs", "Cancelled");
    assert_eq!((site.queue.outcome(1).as_str(), site.simulator.text().trim()), ("canceled", "One"));

    browser.tab_to("[name=device]");
    browser.press(RIGHT);
    browser.wait_until("document.getElementById('option-Barcode') && !bench.inert");
    assert_eq!(browser.text(":checked + label strong"), name);
    browser.type_in("#text", "Flour");
    browser.click("#print");
    wait_for("the label", || other.host.with(|device, _| device.sheet_count()) == 1);
}

#[test]
fn without_the_token_the_page_asks_for_it() {
    let cups = start_cups("");
    let (server, browser) = (Server::start(&cups, &[]), Browser::start());
    browser.command("/url", json!({ "url": format!("{}/?token=old", server.origin) }));
    browser.wait_until("!gate.hidden");
    browser.assert_accessible();
    browser.type_in("#token", &format!("{}{ENTER}", server.token));
    browser.wait_for_text("main", "No device is set up yet");
    assert_eq!(browser.evaluate("[location.search, document.cookie]"), json!(["", ""]));
}
