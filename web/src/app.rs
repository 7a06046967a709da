//! What all requests share.

use std::sync::Arc;

use axum::extract::State;

use crate::converter::Converter;
use crate::cupsd::Cupsd;
use crate::live::Live;
use crate::previews::Previews;

pub type Shared = State<Arc<App>>;

pub struct App {
    pub cupsd: Cupsd,
    pub converter: Converter,
    pub previews: Previews,
    pub live: Live,
}

impl App {
    pub fn new(cupsd: Cupsd, converter: Converter) -> Self {
        Self { cupsd, converter, previews: Previews::default(), live: Live::default() }
    }
}
