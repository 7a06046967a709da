//! The page's own files, which are part of the program.

use axum::http::{Uri, header};
use axum::response::IntoResponse;

use crate::refusal::{Answer, Refusal};

macro_rules! files {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../page/", $name)))),*]
    };
}

const FILES: &[(&str, &str)] = &files![
    "alerts.js",
    "api.js",
    "devices.js",
    "dom.js",
    "icons.svg",
    "icon.svg",
    "index.html",
    "jobs.js",
    "main.js",
    "notifier.js",
    "options.js",
    "paper.js",
    "preview.js",
    "sheets.js",
    "source.js",
    "style.css"
];

fn find(path: &str) -> Option<&'static (&'static str, &'static str)> {
    let wanted = path.strip_prefix('/').filter(|name| !name.is_empty()).unwrap_or("index.html");
    FILES.iter().find(|(name, _)| *name == wanted)
}

pub fn has(path: &str) -> bool {
    find(path).is_some()
}

pub async fn file(uri: Uri) -> Answer<impl IntoResponse> {
    let missing = || Refusal::not_found("There is nothing at this address.");
    let (name, text) = find(uri.path()).ok_or_else(missing)?;
    let kind = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    };
    Ok(([(header::CONTENT_TYPE, kind)], *text))
}
