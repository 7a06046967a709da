//! Simulated devices that draw their paper.
