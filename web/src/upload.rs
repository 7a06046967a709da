//! Takes a document and its options from a request, and puts them on disk.

use std::fs::Permissions;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use anyhow::Context;
use axum::body::{Body, HttpBody};
use axum::extract::{Query, Request};
use axum::http::{StatusCode, header};
use futures_util::StreamExt;
use platen_admin::cups::private::MIME_TYPES;
use platen_admin::cups::profile::Profile;
use tempfile::TempDir;
use tokio::fs::File;
use tokio::io::AsyncWriteExt;
use tokio::time::timeout;

use crate::connections::LONGEST_SILENCE;
use crate::order::{Item, Order};
use crate::refusal::{Answer, Refusal};

pub const MOST_BYTES: u64 = 128 << 20;
/// IPP's limit for a name.
const LONGEST_VALUE: usize = 255;
const TITLE: &str = "title";
const UNTITLED: &str = "Untitled";
/// It takes a file past CUPS's own filters and guesses, so a job is read just as its preview was.
pub const ANY_TYPE: &str = "application/for-platen";

pub struct Upload {
    pub folder: TempDir,
    pub order: Order,
}

pub async fn receive(profile: Profile, request: Request) -> Answer<Upload> {
    let Query(mut options) = Query::<Vec<(String, String)>>::try_from_uri(request.uri())
        .map_err(|error| Refusal::bad_request(error.body_text()))?;
    let title = options.extract_if(.., |(name, _)| name.eq_ignore_ascii_case(TITLE)).last();
    let content_type = request.headers().get(header::CONTENT_TYPE).and_then(|it| it.to_str().ok());
    let order = Order {
        profile,
        options: checked(options)?,
        title: tidy(&title.map_or(String::new(), |(_, title)| title)),
        mime_type: mime_type(content_type.unwrap_or_default())?,
    };
    let private = Permissions::from_mode(0o700);
    let folder = tempfile::Builder::new().prefix("platen-web-").permissions(private).tempdir();
    let folder = folder.context("Cannot make a temporary folder")?;
    save(request.into_body(), &Item::Document.path(folder.path())).await?;
    Item::Order.write(folder.path(), &order)?;
    Ok(Upload { folder, order })
}

/// Of two values for one name the later counts. A name alone means `true`, as it does to `lp`.
fn checked(given: Vec<(String, String)>) -> Answer<Vec<(String, String)>> {
    let mut options: Vec<(String, String)> = Vec::new();
    for (name, value) in given {
        if value.chars().chain(name.chars()).any(char::is_control) {
            return Err(Refusal::bad_request(
                "An option has a control character in it. Take that out.",
            ));
        }
        options.retain(|(earlier, _)| !earlier.eq_ignore_ascii_case(&name));
        options.push((name, if value.is_empty() { "true".to_owned() } else { value }));
    }
    Ok(options)
}

/// Refuses a value that CUPS couldn't carry to the filter.
pub fn check_lengths(options: &[(String, String)]) -> Answer<()> {
    match options.iter().find(|(_, value)| value.len() > LONGEST_VALUE) {
        Some((name, _)) => Err(Refusal::bad_request(format!(
            "The value of {name} is over {LONGEST_VALUE} bytes. Shorten it, or preview the document and print the preview."
        ))),
        None => Ok(()),
    }
}

/// A long title keeps its end, where the extension is.
fn tidy(title: &str) -> String {
    let title = title.replace(char::is_control, " ");
    let end = &title[title.ceil_char_boundary(title.len().saturating_sub(LONGEST_VALUE))..];
    if end.trim().is_empty() { UNTITLED } else { end.trim() }.to_owned()
}

/// The type if it is one that tells Platen something, and that cupsd hands straight to the filter.
fn mime_type(content_type: &str) -> Answer<String> {
    let name = content_type.split(';').next().unwrap_or_default().trim().to_ascii_lowercase();
    if name.starts_with("multipart/") {
        let message =
            "The body is a form. Send the file itself, as \"curl --data-binary @FILE\" does.";
        return Err(Refusal::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, message));
    }
    let is_a_hint =
        name == "text/html" || (name.contains('/') && MIME_TYPES.lines().any(|it| it == name));
    Ok(if is_a_hint { name } else { ANY_TYPE.to_owned() })
}

async fn save(body: Body, path: &Path) -> Answer<()> {
    let too_large = || {
        let message = format!(
            "The file is larger than {} MiB. Print it in parts, or with lp.",
            MOST_BYTES >> 20
        );
        Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, message)
    };
    let stalled =
        |_| Refusal::new(StatusCode::REQUEST_TIMEOUT, "The file stopped arriving. Send it again.");
    if body.size_hint().lower() > MOST_BYTES {
        return Err(too_large());
    }
    let (mut file, mut pieces, mut length) =
        (File::create(path).await?, body.into_data_stream(), 0);
    while let Some(piece) = timeout(LONGEST_SILENCE, pieces.next()).await.map_err(stalled)? {
        let piece =
            piece.map_err(|_| Refusal::bad_request("The file was cut short. Send it again."))?;
        length += piece.len() as u64;
        if length > MOST_BYTES {
            return Err(too_large());
        }
        file.write_all(&piece).await.context("Cannot keep the file")?;
    }
    Ok(file.flush().await.context("Cannot keep the file")?)
}
