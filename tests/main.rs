//! End-to-end tests: the real programs and a real cupsd, judged by simulated paper.

mod support;

mod braille;
mod install;
mod keyboard;
mod label;
mod plotter;
mod wheelwriter;
