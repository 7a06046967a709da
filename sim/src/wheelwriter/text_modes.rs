//! The modes that a person at a terminal uses, and may leave the board in.

use std::time::Duration;

use super::board::{Board, END_OF_TEXT, Step};
use super::mechanism::Motors;

pub const LOOPBACK_PROMPT: &str = "\nPress Enter to send query, q to quit...\n";
/// A single line at 10 and 12 cpi, upwards.
const LINE_FEED: [u8; 3] = [0x05, 0x90, 0];

/// Type mode, without its escape sequences: each byte is typed. `column` is in carriage steps.
pub fn type_step(board: &mut Board, column: &mut i32, motors: &mut Motors, now: Duration) -> Step {
    let commands = match board.input.pop_front() {
        None => return Step::Blocked(None),
        Some(END_OF_TEXT) => return Step::LeaveMode,
        Some(b'\n') => {
            let [high, low] = (std::mem::take(column) as u16).to_be_bytes();
            vec![[0x06, high, low], LINE_FEED]
        }
        Some(byte) => {
            let petal = motors.paper.wheel().petal(byte.into()).map_or(0, |it| it.position());
            *column += motors.width(0);
            vec![[0x03, petal, motors.width(0) as u8]]
        }
    };
    board.is_hung = !motors.is_on;
    for command in commands.into_iter().filter(|_| !board.is_hung) {
        board.busy_until = motors.obey(command, now).1;
    }
    Step::Again
}

/// Loopback mode asks again after every byte. Only `q` ends it, and discards whatever follows.
pub fn loopback_step(board: &mut Board, motors: &Motors, now: Duration) -> Step {
    match board.input.pop_front() {
        None => return Step::Blocked(None),
        Some(b'q') => {
            board.input.clear();
            return Step::LeaveMode;
        }
        Some(b'\n') if !motors.is_on => board.is_hung = true,
        Some(b'\n') => {
            let exchange = format!(
                "Send address: 0x121\r\nReceived: 0x121\r\nReceived: 0x0\r\nSend command: 0x0\r\nReceived: 0x0\r\nReceived: 0x{:X}\r\n",
                motors.model
            );
            board.outbox.put(now, exchange + LOOPBACK_PROMPT);
        }
        Some(_) => board.outbox.put(now, LOOPBACK_PROMPT),
    }
    Step::Again
}
