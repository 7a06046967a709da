//! Platen's web page and its server. It is a client of cupsd, and keeps no queue of its own.

mod access;
mod app;
mod assets;
mod connections;
mod converter;
mod cupsd;
mod fields;
mod live;
pub mod order;
mod overview;
mod previews;
mod printing;
mod refusal;
mod routes;
mod server;
mod simulator;
mod steering;
mod token;
mod upload;

pub use server::{Server, Settings};
pub use simulator::{Simulator, Simulators};
pub use token::Token;
