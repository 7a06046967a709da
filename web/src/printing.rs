//! Previews a document, and prints it.

use std::sync::Arc;

use axum::Json;
use axum::extract::{Path, Request, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use platen_admin::cups::jobs::Submission;
use platen_admin::cups::profile::Profile;
use serde_json::{Value, json};

use crate::app::{App, Shared};
use crate::cupsd::queue_named;
use crate::fields;
use crate::order::{Item, Order, Report, Task};
use crate::previews::Preview;
use crate::refusal::{Answer, Refusal};
use crate::upload::{self, ANY_TYPE, Upload};

pub const PNG: &str = "image/png";

type Created = (StatusCode, Json<Value>);

pub async fn profile(app: &App, name: &str) -> Answer<Profile> {
    let name = name.to_owned();
    app.cupsd.ask(move |it, _| Ok(it.profile(&queue_named(it, &name)?)?)).await
}

pub async fn preview(
    State(app): Shared,
    Path(name): Path<String>,
    request: Request,
) -> Answer<Response> {
    let wants_picture = request.headers().get(header::ACCEPT).is_some_and(|it| it == PNG);
    let upload = upload::receive(profile(&app, &name).await?, request).await?;
    let mut report = convert(&app, &upload, Task::Preview).await?;
    report.facts.extend(upload.order.profile.caveat().map(str::to_owned));
    let preview = app.previews.keep(name, upload, report.sheets)?;
    if wants_picture {
        refuse_if_empty(&report)?;
        return sheet_file(&app, &preview, 1, Item::Picture, PNG).await;
    }
    let Report { sheets, seconds, warnings, facts, parts, .. } = report;
    let id = &preview.id;
    let answer = json!({ "id": id, "sheets": sheets, "seconds": seconds, "warnings": warnings, "facts": facts, "parts": parts });
    Ok(Json(answer).into_response())
}

pub async fn sheet_picture(
    State(app): Shared,
    Path((id, sheet)): Path<(String, usize)>,
) -> Answer<Response> {
    sheet_file(&app, &*app.previews.find(&id)?, sheet, Item::Picture, PNG).await
}

pub async fn sheet_text(
    State(app): Shared,
    Path((id, sheet)): Path<(String, usize)>,
) -> Answer<Response> {
    sheet_file(&app, &*app.previews.find(&id)?, sheet, Item::Sheet, "application/json").await
}

async fn sheet_file(
    app: &App,
    preview: &Preview,
    sheet: usize,
    item: fn(usize) -> Item,
    kind: &'static str,
) -> Answer<Response> {
    let bytes = tokio::fs::read(preview.drawn(sheet, item, &app.converter).await?).await?;
    Ok(([(header::CONTENT_TYPE, kind)], bytes).into_response())
}

/// Sends the very job stream that was previewed. The backend refuses it if the device has changed.
pub async fn print_preview(State(app): Shared, Path(id): Path<String>) -> Answer<Created> {
    let preview = app.previews.find(&id)?;
    let mut order = preview.upload.order.clone();
    // The stream has its copies in it. Only the wait for a first sheet is still to be decided.
    order.options.retain(|(name, _)| name.eq_ignore_ascii_case("StartPause"));
    order.options.push(("copies".to_owned(), "1".to_owned()));
    ANY_TYPE.clone_into(&mut order.mime_type);
    let report = Item::Report.read(preview.folder())?;
    submit(&app, &preview.queue, Item::Stream.path(preview.folder()), order, report).await
}

/// Sends the document, so that it is laid out for the device as it is when its turn comes.
pub async fn print_document(
    State(app): Shared,
    Path(name): Path<String>,
    request: Request,
) -> Answer<Created> {
    let upload = upload::receive(profile(&app, &name).await?, request).await?;
    upload::check_lengths(&upload.order.options)?;
    // Once the file is here, the job is made even if the client doesn't wait to hear of it.
    tokio::spawn(check_and_submit(app, name, upload)).await?
}

async fn check_and_submit(app: Arc<App>, name: String, upload: Upload) -> Answer<Created> {
    let report = convert(&app, &upload, Task::Convert).await?;
    let Upload { folder, mut order } = upload;
    // What the filter doesn't read might mean something to cupsd.
    order.options.retain(|(name, _)| !report.unused.contains(name));
    submit(&app, &name, Item::Document.path(folder.path()), order, report).await
}

async fn convert(app: &App, Upload { folder, order }: &Upload, task: Task) -> Answer<Report> {
    app.converter.run(folder.path(), task).await?;
    let mut report: Report = Item::Report.read(folder.path())?;
    // Nothing reads the options of an empty document.
    for name in report.unused.iter().filter(|_| report.pages > 0) {
        if !fields::is_known(&order.profile, name) {
            return Err(Refusal::bad_request(format!(
                "There is no option {name} for this document on this queue. Check its spelling, or leave it out."
            )));
        }
        report.warnings.push(format!("The option {name} has no effect on this job."));
    }
    Ok(report)
}

async fn submit(
    app: &App,
    name: &str,
    file: std::path::PathBuf,
    Order { options, title, mime_type, .. }: Order,
    report: Report,
) -> Answer<Created> {
    refuse_if_empty(&report)?;
    let name = name.to_owned();
    let id = app.cupsd.ask(move |scheduler, simulators| {
        let queue = queue_named(scheduler, &name)?;
        simulators.get(&queue.name).filter(|_| !queue.is_printing()).inspect(|it| it.load());
        let submission =
            Submission { file: &file, title: &title, mime_type: &mime_type, options: &options };
        scheduler.print(&queue, &submission).map_err(Refusal::conflict)
    });
    let id = id.await?;
    app.live.stir();
    let answer = json!({ "id": id, "pages": report.pages, "warnings": report.warnings });
    Ok((StatusCode::CREATED, Json(answer)))
}

fn refuse_if_empty(report: &Report) -> Answer<()> {
    if report.pages > 0 {
        return Ok(());
    }
    let message =
        "The document is empty, so there is nothing to print. Send it as the request's body.";
    Err(Refusal::new(StatusCode::UNPROCESSABLE_ENTITY, message))
}
