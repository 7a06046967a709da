//! Relay mode as the shipped firmware has it, faults included.
//!
//! It runs each command as soon as its bytes are in, and on a failure goes straight back to
//! looking for a frame byte, with the rest of the frame unread.

use std::time::Duration;

use super::board::{Board, END_OF_TEXT, Step, Version};
use super::mechanism::{Answer, Motors};

const RELAY: u8 = 0x10;
const NO_ADDRESS: u8 = 0x01;
const BATCH: u8 = 0x02;
const IGNORE_ERRORS: u8 = 0x04;
/// Configuration frames are documented, but the firmware only skips their first byte.
const CONFIGURE: u8 = 0x80;

#[derive(Clone, Copy)]
pub enum Stage {
    Idle,
    SkippingUnknown { frame: u8 },
    Count { frame: u8 },
    Commands { frame: u8, count: u8, done: u8, last_reply: u8 },
}

pub fn step(board: &mut Board, stage: &mut Stage, motors: &mut Motors, now: Duration) -> Step {
    let (frame, needed) = match *stage {
        Stage::Idle => return begin_frame(board, stage),
        Stage::Commands { frame, count, done, .. } if done < count => {
            (frame, command_length(frame))
        }
        Stage::SkippingUnknown { frame }
        | Stage::Count { frame }
        | Stage::Commands { frame, .. } => (frame, 1),
    };
    if board.input.len() < needed && !board.is_out_of_patience(now) {
        return Step::Blocked(Some(board.deadline()));
    }
    let bytes: Vec<u8> = board.input.drain(..needed.min(board.input.len())).collect();
    let (status, data) = match (*stage, &bytes[..]) {
        (Stage::SkippingUnknown { .. }, [] | [b'\n']) => (0xf0, frame),
        (Stage::SkippingUnknown { .. }, _) => return Step::Again,
        _ if bytes.len() < needed => (0xf2, frame),
        (Stage::Commands { count, done, last_reply, .. }, [terminator]) if done == count => {
            match terminator {
                b'\n' => (0x10, last_reply),
                _ => (0x15, count.wrapping_mul(command_length(frame) as u8)),
            }
        }
        (Stage::Commands { count, done, .. }, _) => match relay(board, motors, &bytes, now) {
            Err((status, data)) if frame & IGNORE_ERRORS == 0 => {
                if frame & BATCH == 0 {
                    (status, data)
                } else {
                    (0x12, done)
                }
            }
            outcome => {
                *stage = Stage::Commands {
                    frame,
                    count,
                    done: done + 1,
                    last_reply: outcome.unwrap_or(0),
                };
                return Step::Again;
            }
        },
        _ => {
            *stage = Stage::Commands { frame, count: bytes[0], done: 0, last_reply: 0 };
            return Step::Again;
        }
    };
    board.reply(motors, now, &[frame, status, data, b'\n']);
    *stage = Stage::Idle;
    Step::Again
}

fn begin_frame(board: &mut Board, stage: &mut Stage) -> Step {
    *stage = match board.input.pop_front() {
        None => return Step::Blocked(None),
        Some(END_OF_TEXT) => return Step::LeaveMode,
        Some(frame) if frame & RELAY != 0 && frame & BATCH != 0 => Stage::Count { frame },
        Some(frame) if frame & RELAY != 0 => {
            Stage::Commands { frame, count: 1, done: 0, last_reply: 0 }
        }
        Some(frame) if frame == b'\n' || frame & CONFIGURE != 0 => Stage::Idle,
        Some(frame) => Stage::SkippingUnknown { frame },
    };
    Step::Again
}

fn command_length(frame: u8) -> usize {
    if frame & NO_ADDRESS == 0 { 4 } else { 3 }
}

/// The typewriter's reply, or a status and its data. With no answer on the bus the board hangs.
fn relay(
    board: &mut Board,
    motors: &mut Motors,
    bytes: &[u8],
    now: Duration,
) -> Result<u8, (u8, u8)> {
    let (address, command) = bytes.split_at(bytes.len() - 3);
    let command = [command[0], command[1], command[2]];
    let is_december = board.version == Version::December;
    if is_december {
        board.outbox.put(now, "Wheelwriter::readFlush()\n");
        if motors.is_on {
            board.outbox.put(now, "waitReady() status: 0x0\r\n");
        }
    }
    if command[0] > 0x0e {
        return Err((0x13, if is_december { 0 } else { command[0] }));
    }
    match motors.offer(address.first().copied().unwrap_or(0x21), command, now) {
        Answer::Accepted { reply, at } => {
            board.busy_until = at;
            Ok(reply)
        }
        Answer::Refused { byte } => Err((0x11, byte)),
        Answer::Silence => {
            board.is_hung = true;
            Ok(0)
        }
    }
}
