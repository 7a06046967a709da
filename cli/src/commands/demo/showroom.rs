//! `platen demo --web`.

use anyhow::Result;
use platen_sim::{Clock, Settings};
use platen_web::Simulators;

use super::stand::Stand;
use crate::commands::web;
use crate::cups::private::{PrivateCups, Programs};
use crate::families::FAMILIES;
use crate::terminal::tell;

pub fn run(server: web::Arguments) -> Result<()> {
    let cups = PrivateCups::start(&Programs::find()?, "")?;
    let mut simulators = Simulators::new();
    for family in FAMILIES {
        let stand = Stand::set_up(family, &Settings::default(), Clock::Real, &cups)?;
        simulators.insert(family.name.to_owned(), Box::new(stand));
    }
    let socket = cups.socket().to_string_lossy().into_owned();
    web::serve(server, socket.clone(), simulators, || {
        tell(&format!(
            "Four simulators are behind a private cupsd. For lp: export CUPS_SERVER={socket}"
        ));
    })
}
