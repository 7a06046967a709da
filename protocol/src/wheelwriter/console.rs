//! The interface board's text prompt, from which its relay and read modes are entered.

/// The board's serial speed. Never 1200, which reboots it into its bootloader.
pub const BAUD: u32 = 115_200;
pub const USB_VENDOR: u16 = 0x2341;
pub const USB_PRODUCT: u16 = 0x005e;

/// Gets `READY` at the prompt, and is ignored in both modes.
pub const EMPTY_LINE: &[u8] = b"\n";
pub const ENTER_RELAY: &[u8] = b"relay\n";
pub const ENTER_READ: &[u8] = b"read\n";
pub const LEAVE_READ: &[u8] = b"q\n";
/// Leaves any mode. `q` would not do: in relay mode it starts a frame.
pub const LEAVE_ANY: &[u8] = b"\x04\n";

pub const READY: &[u8] = b"[READY]";
pub const BEGIN: &[u8] = b"[BEGIN]";
pub const END: &[u8] = b"[END]";
