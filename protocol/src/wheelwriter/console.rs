//! The interface board's text prompt, from which its relay and read modes are entered.

/// The board's serial speed. Never 1200, which reboots it into its bootloader.
pub const BAUD: u32 = 115_200;
pub const USB_VENDOR: u16 = 0x2341;
pub const USB_PRODUCT: u16 = 0x005e;

/// Gets `READY` at the prompt, and is ignored in relay and read mode. In type mode it feeds a line.
pub const EMPTY_LINE: &[u8] = b"\n";
pub const ENTER_RELAY: &[u8] = b"relay\n";
pub const ENTER_READ: &[u8] = b"read\n";
pub const LEAVE_READ: &[u8] = b"q\n";
/// Leaves any mode but loopback. `q` would not do: in relay mode it starts a frame.
pub const LEAVE_ANY: &[u8] = b"\x04\n";
/// The same as one byte. Where the board reads lines, it takes a second to give up on the rest.
pub const END_OF_TEXT: &[u8] = b"\x04";
/// Loopback mode prints this after every byte, until it gets `LEAVE_LOOPBACK`.
pub const LOOPBACK_PROMPT: &[u8] = b"q to quit";
pub const LEAVE_LOOPBACK: &[u8] = b"q";

pub const READY: &[u8] = b"[READY]";
pub const BEGIN: &[u8] = b"[BEGIN]";
pub const END: &[u8] = b"[END]";
