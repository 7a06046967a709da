//! A listener and jobs on one port. `platen keys` is the bridge without its uinput device.

use nix::sys::signal::Signal;
use platen_backend::attendant::Unattended;
use platen_backend::{Cause, wheelwriter};
use platen_sim::wheelwriter::Wheelwriter;

use super::{Running, at_the_keyboard};
use crate::support::{Queue, Scratch, Simulator, wait_for};

fn print(simulator: &Simulator, scratch: &Scratch, text: &str) -> Running {
    Running::start(simulator, &["print", scratch.file("job.txt", text).to_str().unwrap()])
}

#[test]
fn the_keyboard_gives_way_to_lp_and_the_keys_that_load_a_sheet_stay_out() {
    let (simulator, scratch) = (Simulator::start("wheelwriter", "sheets=manual"), Scratch::new());
    let (keys, queue) = (Running::keys(&simulator), Queue::new(&simulator.uri));
    at_the_keyboard(&simulator, "key a Return Code+,");
    keys.expect_keys("A ENTER");

    let job = queue.submit(&scratch.file("job.txt", "first\x0csecond"), "");
    queue.wait_for_reason("media-needed");
    simulator.act("load");
    at_the_keyboard(&simulator, "key PaperUp PaperDown Space Backspace Code");
    assert_eq!(queue.outcome(job), "completed");
    assert!(simulator.text().contains("first") && simulator.text().contains("second"));

    keys.wait_until_listening();
    at_the_keyboard(&simulator, "key b");
    keys.expect_keys("A ENTER B");
}

#[test]
fn the_keyboard_comes_back_after_a_job_is_killed_and_a_second_job_is_told_to_wait() {
    let simulator = Simulator::on_clock("wheelwriter", "", platen_sim::Clock::Real);
    let (keys, scratch) = (Running::keys(&simulator), Scratch::new());
    let mut job = print(&simulator, &scratch, &"long ".repeat(500));
    wait_for("ink", || simulator.text().contains("lo"));
    let refusal = wheelwriter::open(&simulator.uri, &mut Unattended).err().unwrap();
    assert_eq!(refusal.cause, Cause::Busy, "{refusal}");
    job.signal(Signal::SIGKILL);
    job.status();

    keys.wait_until_listening();
    at_the_keyboard(&simulator, "type ok");
    keys.expect_keys("O K");
}

#[test]
fn a_job_says_which_key_frees_a_misframed_board_and_can_be_cancelled_meanwhile() {
    let (simulator, scratch) = (Simulator::start("wheelwriter", ""), Scratch::new());
    let keys = Running::keys(&simulator);
    at_the_keyboard(&simulator, "key a Erase");
    let mut cancelled = print(&simulator, &scratch, "never");
    cancelled.wait_to_say("press Shift");
    cancelled.signal(Signal::SIGTERM);
    assert!(!cancelled.status().success());

    let mut job = print(&simulator, &scratch, "printed");
    job.wait_to_say("press Shift");
    at_the_keyboard(&simulator, "key Shift");
    assert!(job.status().success());
    assert_eq!(simulator.text().trim(), "printed");
    keys.wait_until_listening();
    at_the_keyboard(&simulator, "key b");
    keys.expect_keys("A BACKSPACE B");
}

#[test]
fn a_listener_that_was_killed_blocks_neither_the_next_one_nor_a_job() {
    let (simulator, scratch) = (Simulator::start("wheelwriter", ""), Scratch::new());
    let killed = Running::keys(&simulator);
    at_the_keyboard(&simulator, "key a Erase");
    drop(killed);

    let keys = Running::start(&simulator, &["keys"]);
    keys.wait_to_say("press Shift");
    at_the_keyboard(&simulator, "key Shift");
    keys.wait_until_listening();
    drop(keys);
    assert!(print(&simulator, &scratch, "printed").status().success());
}

#[test]
fn a_second_listener_borrows_the_port_and_a_signal_leaves_the_board_at_its_prompt() {
    let simulator = Simulator::start("wheelwriter", "");
    let mut first = Running::keys(&simulator);
    let mut second = Running::keys(&simulator);
    at_the_keyboard(&simulator, "key 2");
    second.expect_keys("2");
    second.signal(Signal::SIGINT);
    assert!(second.status().success());

    first.wait_until_listening();
    at_the_keyboard(&simulator, "key 1");
    first.expect_keys("1");
    first.signal(Signal::SIGTERM);
    assert!(first.status().success());
    wait_for("the prompt", || {
        simulator.look(|typewriter: &mut Wheelwriter| typewriter.is_at_prompt())
    });
}

#[test]
fn ctrl_u_does_not_underline_the_next_job() {
    let (simulator, scratch) = (Simulator::start("wheelwriter", ""), Scratch::new());
    at_the_keyboard(&simulator, "key Code+U");
    assert!(print(&simulator, &scratch, "plain").status().success());
    assert_eq!(simulator.look(|typewriter: &mut Wheelwriter| typewriter.motors.inked_strikes), 5);
}

#[test]
fn unplugging_ends_the_listener_without_an_error_and_its_log_has_no_text() {
    let mut simulator = Simulator::start("wheelwriter", "");
    let mut keys = Running::keys(&simulator);
    at_the_keyboard(&simulator, "type zq");
    keys.expect_keys("Z Q");
    simulator.host.unplug();
    assert!(keys.status().success());
    let path = &simulator.uri.path;
    assert_eq!(
        keys.log(),
        format!("Listening to the typewriter on {path}.\nThe board on {path} was unplugged.\n")
    );
}

#[test]
fn the_keyboard_and_a_job_both_wait_for_a_board_that_is_joining_wifi() {
    let (simulator, scratch) = (Simulator::start("wheelwriter", "wifi=3600"), Scratch::new());
    let keys = Running::start(&simulator, &["keys"]);
    keys.wait_to_say("Wi-Fi");
    let mut job = print(&simulator, &scratch, "printed");
    job.wait_to_say("Wi-Fi");
    simulator.act("join");
    assert!(job.status().success());
    assert_eq!(simulator.text().trim(), "printed");
    keys.wait_until_listening();
    assert!(!(keys.log() + &job.log()).contains("plug"));
}

#[test]
fn the_keyboard_begins_as_soon_as_the_board_has_joined() {
    let simulator = Simulator::start("wheelwriter", "wifi=3600");
    let keys = Running::start(&simulator, &["keys"]);
    keys.wait_to_say("Wi-Fi");
    simulator.act("join");
    keys.wait_until_listening();
    at_the_keyboard(&simulator, "key b");
    keys.expect_keys("B");
}
