//! Relay mode as the draft protocol document describes it: a frame is read whole, then run.

use std::time::Duration;

use super::board::{Board, END_OF_TEXT, Step};
use super::mechanism::{Answer, Motors};

struct Shape {
    /// The frame byte, and the count if it is a batch.
    head: usize,
    command: usize,
    ignores_errors: bool,
}

pub fn step(board: &mut Board, motors: &mut Motors, now: Duration) -> Step {
    let Some(&frame) = board.input.front() else { return Step::Blocked(None) };
    let shape = match frame {
        0x01..=0x03 => Shape {
            head: if frame == 0x01 { 1 } else { 3 },
            command: 5,
            ignores_errors: frame == 0x03,
        },
        0x11..=0x13 => Shape {
            head: if frame == 0x11 { 1 } else { 3 },
            command: 3,
            ignores_errors: frame == 0x13,
        },
        _ => {
            board.input.pop_front();
            match frame {
                END_OF_TEXT => return Step::LeaveMode,
                b'\n' => {}
                _ => board.reply(motors, now, &[0x04, frame, b'\n']),
            }
            return Step::Again;
        }
    };
    let byte = |index| usize::from(board.input.get(index).copied().unwrap_or(0));
    let count = if shape.head == 1 { 1 } else { byte(1) << 8 | byte(2) };
    let length = shape.head + count * shape.command + 1;
    if board.input.len() < length && !board.is_out_of_patience(now) {
        return board.wait_for_more();
    }
    let bytes: Vec<u8> = board.input.drain(..length.min(board.input.len())).collect();
    let (status, data) = match bytes.get(length - 1) {
        None => (0x06, frame),
        Some(b'\n') => relay(board, motors, &shape, &bytes[shape.head..length - 1], now),
        Some(_) => (0x05, length as u8),
    };
    board.reply(motors, now, &[status, data, b'\n']);
    Step::Again
}

fn relay(
    board: &mut Board,
    motors: &mut Motors,
    shape: &Shape,
    commands: &[u8],
    now: Duration,
) -> (u8, u8) {
    let mut last_reply = 0;
    for (index, bytes) in commands.chunks(shape.command).enumerate() {
        let (address, command) = bytes.split_at(bytes.len() - 3);
        let address = address.last().copied().unwrap_or(0x21);
        let failure = if command[0] > 0x0e {
            (0x03, index as u8)
        } else {
            match motors.offer(
                address,
                [command[0], command[1], command[2]],
                now.max(board.busy_until),
            ) {
                Answer::Accepted { reply, at } => {
                    (last_reply, board.busy_until) = (reply, at);
                    continue;
                }
                _ if shape.head > 1 => (0x02, index as u8),
                Answer::Refused { byte } => (0x01, byte),
                Answer::Silence => (0x01, 0),
            }
        };
        if !shape.ignores_errors {
            return failure;
        }
    }
    (0x00, last_reply)
}
