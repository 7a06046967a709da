//! `platen teletype` with real programs.

mod interleaving;

use std::fs::{self, File};
use std::io::Write;
use std::process::{Child, Command, Stdio};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use platen_sim::wheelwriter::Wheelwriter;

use super::assert_left_tidy;
use crate::keyboard::at_the_keyboard;
use crate::support::{Queue, Scratch, Simulator, platen, run, stderr, wait_for};

struct Session {
    simulator: Simulator,
    child: Child,
    scratch: Scratch,
}

impl Session {
    fn start(settings: &str, arguments: &[&str]) -> Self {
        let simulator = Simulator::start("wheelwriter", settings);
        let mut command = platen();
        command.args(["teletype", "--device", &simulator.uri.to_string()]).args(arguments);
        Self::of(command, simulator)
    }

    fn of(mut command: Command, simulator: Simulator) -> Self {
        let scratch = Scratch::new();
        command.env("PS1", "$ ").env("HISTFILE", "").stdin(Stdio::piped());
        let child = command.stderr(File::create(scratch.path("log")).unwrap()).spawn().unwrap();
        Self { simulator, child, scratch }
    }

    fn paper(&self) -> String {
        self.simulator.text().trim_start_matches('\n').to_owned()
    }

    fn log(&self) -> String {
        fs::read_to_string(self.scratch.path("log")).unwrap()
    }

    /// Until the paper ends so, and the board listens with the carriage in this column.
    fn wait_for(&self, ending: &str, column: i32) {
        wait_for(ending, || {
            self.paper().trim_end().ends_with(ending)
                && self.simulator.look(|it: &mut Wheelwriter| {
                    it.is_in_read_mode() && it.motors.carriage == column * 10
                })
        });
    }

    fn press(&self, keys: &str) {
        at_the_keyboard(&self.simulator, &format!("key {keys}"));
    }

    fn enter(&self, line: &str) {
        self.simulator.act(&format!("type {line}"));
        self.press("Return");
    }

    fn end(&mut self) -> i32 {
        wait_for("the end", || self.child.try_wait().unwrap().is_some());
        self.simulator.look(assert_left_tidy);
        self.child.wait().unwrap().code().unwrap()
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        if std::thread::panicking() {
            eprintln!("the paper:\n{}\nthe log:\n{}", self.paper(), self.log());
        }
    }
}

#[test]
fn a_conversation_with_sh_and_bc_is_in_order_and_flush_left_on_each_model() {
    for model in ["3", "5", "6"] {
        let mut session = Session::start(&format!("model={model}"), &["--", "sh"]);
        session.wait_for("$", 2);
        session.enter("stty size");
        session.wait_for("60 96\n$", 2);
        session.simulator.act("type echo helx");
        session.press("Erase");
        session.enter("lo");
        session.wait_for("\nhello\n$", 2);
        session.enter("echo in; bc -q");
        session.wait_for("\nin", 0);
        session.enter("6*7");
        session.wait_for("42", 0);
        session.enter("22/2");
        session.wait_for("11", 0);
        session.press("Code+D");
        session.wait_for("$", 2);
        session.enter("exit 3");
        assert_eq!(session.end(), 3);
        assert_eq!(
            session.paper().replace("\n\n", "\n"),
            "$ stty size\n60 96\n$ echo hello\nhello\n$ echo in; bc -q\nin\n6*7\n42\n22/2\n11\n$ exit 3\n"
        );
    }
}

#[test]
fn a_line_editors_echo_is_not_typed_and_a_hidden_password_is_warned_of() {
    let mut session = Session::start("", &["--", "bash", "--norc"]);
    session.wait_for("$", 2);
    session.simulator.act("type echo abx");
    session.press("Erase");
    session.enter("c");
    session.wait_for("abc\n$", 2);
    assert_eq!(session.paper(), "$ echo abc\nabc\n$\n");
    assert!(!session.log().contains("password"));
    session.enter("read -s word; echo $word$word; exit");
    session.wait_for("[a password would be on this paper]", 36);
    assert!(session.log().contains("A password would be on the paper"));
    session.enter("no");
    assert_eq!(session.end(), 0);
    assert!(session.paper().contains("paper] no\nnono\n"));
}

#[test]
fn standard_input_is_typed_as_it_comes_with_its_styles_and_without_its_escapes() {
    let mut session = Session::start("", &["-", "-o", "PagePause=False"]);
    let mut input = session.child.stdin.take().unwrap();
    input.write_all(b"\x1b]0;title\x07\x1b[2J\x1b[31mone\x07\ttwo: ").unwrap();
    session.wait_for("one     two:", 13);
    input.write_all(b"\n\x1b[1mB\x1b[0;4mu\x1b[m x\x08x_\x08y\r   \n\x0ce\xcc\x81nd").unwrap();
    drop(input);
    assert_eq!(session.end(), 0);
    assert_eq!(session.paper(), "one     two:\nBu xy\n\x0c\n\n\nend\n");
    let marks = session.simulator.look(|it: &mut Wheelwriter| it.paper().sheets().concat());
    let count = |letter| marks.iter().filter(|mark| mark.letter == letter).count();
    assert_eq!(['B', 'x', '_'].map(count), [2, 2, 2]);
    assert!(
        session.simulator.look(|it: &mut Wheelwriter| it.paper().sheets()[1].len()) > 3,
        "no accent"
    );
}

#[test]
fn endless_output_stops_at_each_sheets_worth_and_either_ctrl_c_ends_it() {
    for (options, request, is_stopped_here) in
        [("PagePause=True", "Load a sheet", true), ("PagePause=False", "a sheet's worth", false)]
    {
        let mut session = Session::start("", &["-o", options, "--", "yes"]);
        for stops in 1..=2 {
            wait_for(request, || session.log().matches(request).count() == stops);
            session.wait_for("y", 0);
            assert_eq!(session.paper().matches('y').count(), 60 * stops);
            if stops == 1 {
                session.press("Shift");
            }
        }
        if is_stopped_here {
            kill(Pid::from_raw(session.child.id() as i32), Signal::SIGINT).unwrap();
            assert_eq!(session.end(), 130);
        } else {
            // The typewriter begins to centre, which Return ends.
            session.press("Code+C Return");
            assert_eq!(session.end(), 130);
        }
        assert_eq!(session.paper().matches('y').count(), 120);
    }
}

#[test]
fn the_shell_goes_on_after_code_c() {
    let mut session = Session::start("", &["--", "sh"]);
    session.wait_for("$", 2);
    session.enter("sh -c 'echo wait; exec sleep 600'");
    session.wait_for("\nwait", 0);
    session.press("Code+C");
    session.wait_for("\n$", 51);
    session.press("Return");
    session.wait_for("$\n$", 2);
    session.enter("exit 0");
    assert_eq!(session.end(), 0);
}

#[test]
fn a_queue_lends_its_defaults_and_its_jobs_wait() {
    let simulator = Simulator::start("wheelwriter", "");
    let queue = Queue::new(&simulator.uri);
    run(queue.cups.client("lpadmin").args([
        "-p",
        &queue.name,
        "-o",
        "PageSize=A5",
        "-o",
        "cpi-default=6",
    ]));
    let mut command = queue.cups.client(env!("CARGO_BIN_EXE_platen"));
    command.args(["teletype", "--", "sh", "-c", "stty size; printf '? '; read line"]);
    let session = Session::of(command, simulator);
    session.wait_for("?", 4);
    let job = queue.submit(&session.scratch.file("a.txt", "J"), "");
    queue.wait_for_reason("connecting-to-device");
    session.press("Return");
    assert_eq!(queue.outcome(job), "completed");
    assert_eq!(session.paper().split_whitespace().collect::<String>(), "4332?J");
}

#[test]
fn mistakes_are_named_before_the_typewriter_moves() {
    for (arguments, message) in [
        (&["-d", "platen://wheelwriter/none", "--", "ls -l"][..], "no command \"ls -l\""),
        (&["-d", "platen://wheelwriter/none", "ls"], "A command goes after"),
        (&["-d", "platen://label/none", "-"], "no keyboard"),
        (&["-d", "platen://wheelwriter/none", "-"], "is missing"),
    ] {
        let output = platen().arg("teletype").args(arguments).output().unwrap();
        assert!(stderr(&output).contains(message), "{}", stderr(&output));
        assert_eq!(output.status.code(), Some(1));
    }
}
