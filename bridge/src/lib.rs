//! Makes a Wheelwriter a Linux keyboard.
