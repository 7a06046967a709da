//! The board's relay mode: frames that carry bus commands, and the replies to them.

use super::bus::{self, Command};

const TERMINATOR: u8 = b'\n';
const END_RELAY: u8 = 0x04;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    /// What real boards speak.
    #[default]
    Shipped,
    /// The protocol document, written before the firmware.
    Draft,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OnError {
    Halt,
    /// Carries on, and reports success whatever happened.
    Ignore,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Body {
    /// One command for the motor board.
    Motor(Command),
    /// One command with its bus address.
    Addressed(u8, Command),
    MotorBatch(Vec<Command>),
    AddressedBatch(Vec<(u8, Command)>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Frame {
    Relay(Body, OnError),
    NoOp,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Command(#[from] bus::Error),
    #[error("{0} commands don't fit in one batch")]
    BatchTooLong(usize),
    #[error("the draft dialect ignores errors in batches only")]
    IgnoreNeedsBatch,
}

impl Frame {
    pub fn encode(&self, dialect: Dialect) -> Result<Vec<u8>, Error> {
        let (body, on_error) = match self {
            Self::NoOp => return Ok(vec![TERMINATOR]),
            Self::End => return Ok(vec![END_RELAY]),
            Self::Relay(body, on_error) => (body, *on_error),
        };
        let commands = body.commands();
        let mut bytes = vec![body.frame_byte(on_error, dialect)?];
        if matches!(body, Body::MotorBatch(_) | Body::AddressedBatch(_)) {
            let too_long = |_| Error::BatchTooLong(commands.len());
            match dialect {
                Dialect::Shipped => bytes.push(u8::try_from(commands.len()).map_err(too_long)?),
                Dialect::Draft => {
                    bytes.extend(u16::try_from(commands.len()).map_err(too_long)?.to_be_bytes())
                }
            }
        }
        for (address, command) in commands {
            match (address, dialect) {
                (None, _) => {}
                (Some(address), Dialect::Shipped) => bytes.push(address),
                (Some(address), Dialect::Draft) => bytes.extend([0x01, address]),
            }
            bytes.extend(command.encode()?);
        }
        bytes.push(TERMINATOR);
        Ok(bytes)
    }
}

impl Body {
    fn commands(&self) -> Vec<(Option<u8>, Command)> {
        match self {
            Self::Motor(command) => vec![(None, *command)],
            Self::Addressed(address, command) => vec![(Some(*address), *command)],
            Self::MotorBatch(batch) => batch.iter().map(|command| (None, *command)).collect(),
            Self::AddressedBatch(batch) => {
                batch.iter().map(|&(to, command)| (Some(to), command)).collect()
            }
        }
    }

    fn frame_byte(&self, on_error: OnError, dialect: Dialect) -> Result<u8, Error> {
        let (shipped, draft, draft_ignoring) = match self {
            Self::Addressed(..) => (0x10, 0x01, None),
            Self::Motor(_) => (0x11, 0x11, None),
            Self::AddressedBatch(_) => (0x12, 0x02, Some(0x03)),
            Self::MotorBatch(_) => (0x13, 0x12, Some(0x13)),
        };
        match (dialect, on_error) {
            (Dialect::Shipped, OnError::Halt) => Ok(shipped),
            (Dialect::Shipped, OnError::Ignore) => Ok(shipped + 0x04),
            (Dialect::Draft, OnError::Halt) => Ok(draft),
            (Dialect::Draft, OnError::Ignore) => draft_ignoring.ok_or(Error::IgnoreNeedsBatch),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reply {
    /// The typewriter's answer to the last command.
    Success(u8),
    /// The typewriter refused the command at this byte, and did not carry it out.
    NotAcknowledged {
        byte: u8,
    },
    /// The shipped firmware now reads the rest of the batch as new frames.
    BatchFailed {
        command: u8,
    },
    InvalidCommand(u8),
    UnknownFrame(u8),
    /// The shipped firmware has already run the commands.
    WrongTerminator {
        expected_length: u8,
    },
    /// The frame stopped short. If only its terminator was missing, the commands have run.
    Incomplete {
        frame: u8,
    },
}

impl Reply {
    fn new(dialect: Dialect, status: u8, data: u8) -> Option<Self> {
        use Dialect::{Draft, Shipped};
        Some(match (dialect, status) {
            (Shipped, 0x10) | (Draft, 0x00) => Self::Success(data),
            (Shipped, 0x11) | (Draft, 0x01) => Self::NotAcknowledged { byte: data },
            (Shipped, 0x12) | (Draft, 0x02) => Self::BatchFailed { command: data },
            (Shipped, 0x13) | (Draft, 0x03) => Self::InvalidCommand(data),
            (Shipped, 0xf0) | (Draft, 0x04) => Self::UnknownFrame(data),
            (Shipped, 0x15 | 0xf1) | (Draft, 0x05) => {
                Self::WrongTerminator { expected_length: data }
            }
            (Shipped, 0xf2) | (Draft, 0x06) => Self::Incomplete { frame: data },
            _ => return None,
        })
    }

    /// Finds the first reply in `received`, and where it ends.
    ///
    /// Debug lines share the stream and a reply's data may be a newline, so replies are known by
    /// their shape: no status byte occurs in text.
    pub fn find(dialect: Dialect, received: &[u8]) -> Option<(Self, usize)> {
        let first_status = usize::from(dialect == Dialect::Shipped);
        let windows = received.windows(3).enumerate().skip(first_status);
        windows.filter(|(_, window)| window[2] == TERMINATOR).find_map(|(at, window)| {
            // The shipped status 0x11 or 0x13 is also a frame byte; a real one follows a frame byte.
            let after_text = first_status == 1
                && window[0] != 0xf0
                && !(0x10..=0x17).contains(&received[at - 1]);
            let reply = Self::new(dialect, window[0], window[1]).filter(|_| !after_text)?;
            Some((reply, at + 3))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wheelwriter::bus::MOTOR_BOARD;
    use Dialect::{Draft, Shipped};
    use OnError::{Halt, Ignore};

    #[test]
    fn every_frame_in_both_dialects() {
        let a = Command::decode([3, 1, 10]).unwrap();
        let addressed = Body::Addressed(MOTOR_BOARD, a);
        let batch = Body::MotorBatch(vec![a, a]);
        let full = Body::AddressedBatch(vec![(MOTOR_BOARD, a)]);
        let cases: [(&Body, OnError, Dialect, &[u8]); 14] = [
            (&Body::Motor(a), Halt, Shipped, &[0x11, 3, 1, 10, 10]),
            (&Body::Motor(a), Ignore, Shipped, &[0x15, 3, 1, 10, 10]),
            (&Body::Motor(a), Halt, Draft, &[0x11, 3, 1, 10, 10]),
            (&addressed, Halt, Shipped, &[0x10, 0x21, 3, 1, 10, 10]),
            (&addressed, Ignore, Shipped, &[0x14, 0x21, 3, 1, 10, 10]),
            (&addressed, Halt, Draft, &[0x01, 1, 0x21, 3, 1, 10, 10]),
            (&batch, Halt, Shipped, &[0x13, 2, 3, 1, 10, 3, 1, 10, 10]),
            (&batch, Ignore, Shipped, &[0x17, 2, 3, 1, 10, 3, 1, 10, 10]),
            (&batch, Halt, Draft, &[0x12, 0, 2, 3, 1, 10, 3, 1, 10, 10]),
            (&batch, Ignore, Draft, &[0x13, 0, 2, 3, 1, 10, 3, 1, 10, 10]),
            (&full, Halt, Shipped, &[0x12, 1, 0x21, 3, 1, 10, 10]),
            (&full, Ignore, Shipped, &[0x16, 1, 0x21, 3, 1, 10, 10]),
            (&full, Halt, Draft, &[0x02, 0, 1, 1, 0x21, 3, 1, 10, 10]),
            (&full, Ignore, Draft, &[0x03, 0, 1, 1, 0x21, 3, 1, 10, 10]),
        ];
        for (body, on_error, dialect, bytes) in cases {
            assert_eq!(Frame::Relay(body.clone(), on_error).encode(dialect).unwrap(), bytes);
        }
        assert_eq!(Frame::NoOp.encode(Shipped).unwrap(), [0x0a]);
        assert_eq!(Frame::End.encode(Draft).unwrap(), [0x04]);
    }

    #[test]
    fn frames_that_a_dialect_lacks_are_refused() {
        let long = Frame::Relay(Body::MotorBatch(vec![Command::SpinWheel; 256]), Halt);
        assert_eq!(long.encode(Shipped), Err(Error::BatchTooLong(256)));
        assert_eq!(long.encode(Draft).unwrap().len(), 3 * 256 + 4);
        let single = Frame::Relay(Body::Motor(Command::SpinWheel), Ignore);
        assert_eq!(single.encode(Draft), Err(Error::IgnoreNeedsBatch));
    }

    #[test]
    fn every_status_in_both_dialects() {
        for (shipped, draft, reply) in [
            (0x10, 0, Reply::Success(7)),
            (0x11, 1, Reply::NotAcknowledged { byte: 7 }),
            (0x12, 2, Reply::BatchFailed { command: 7 }),
            (0x13, 3, Reply::InvalidCommand(7)),
            (0xf0, 4, Reply::UnknownFrame(7)),
            (0x15, 5, Reply::WrongTerminator { expected_length: 7 }),
            (0xf1, 5, Reply::WrongTerminator { expected_length: 7 }),
            (0xf2, 6, Reply::Incomplete { frame: 7 }),
        ] {
            assert_eq!(Reply::find(Shipped, &[0x11, shipped, 7, 10]), Some((reply, 4)));
            assert_eq!(Reply::find(Draft, &[draft, 7, 10]), Some((reply, 3)));
        }
    }

    #[test]
    fn a_reply_holding_a_newline_is_found_among_debug_lines() {
        let received = b"Wheelwriter::readFlush()\nwaitReady() status: 0x0\r\n\x11\x10\n\n";
        for length in 0..received.len() {
            assert_eq!(Reply::find(Shipped, &received[..length]), None, "at {length}");
        }
        assert_eq!(Reply::find(Shipped, received), Some((Reply::Success(10), received.len())));
    }

    #[test]
    fn a_success_that_lost_a_byte_is_not_taken_for_a_refusal() {
        assert_eq!(Reply::find(Shipped, b"0x0\r\n\x11\x00\n"), None);
    }
}
