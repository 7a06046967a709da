//! Carries Platen job streams to devices.
