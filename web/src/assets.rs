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

pub async fn file(uri: Uri) -> Answer<impl IntoResponse> {
    let wanted =
        uri.path().strip_prefix('/').filter(|name| !name.is_empty()).unwrap_or("index.html");
    let found = FILES.iter().find(|(name, _)| *name == wanted);
    let (name, text) =
        found.ok_or_else(|| Refusal::not_found("There is nothing at this address."))?;
    let kind = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    };
    Ok(([(header::CONTENT_TYPE, kind)], *text))
}
