//! End-to-end tests: the real programs and a real cupsd, judged by simulated paper.

mod soak;
mod support;

mod architecture;
mod braille;
mod check;
mod cups;
mod documents;
mod every_family;
mod install;
mod keyboard;
mod label;
mod plotter;
mod release;
mod web;
mod wheelwriter;
