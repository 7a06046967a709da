//! Every address that the server answers, and the answers that need only a look.

use std::sync::Arc;

use axum::extract::{Path, State};
use axum::http::header;
use axum::response::sse::{KeepAlive, Sse};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router, middleware};
use serde_json::{Value, json};

use crate::access::{self, Access};
use crate::app::{App, Shared};
use crate::cupsd::no_such_queue;
use crate::overview::{self, QueueView};
use crate::printing::{self, PNG};
use crate::refusal::{Answer, Refusal};
use crate::{assets, fields, steering, upload};

pub fn all(app: Arc<App>, access: Arc<Access>) -> Router {
    Router::new()
        .route("/api/events", get(events))
        .route("/api/queues", get(queues))
        .route("/api/queues/{name}", get(queue))
        .route("/api/queues/{name}/options", get(options))
        .route("/api/queues/{name}/jobs", post(printing::print_document))
        .route("/api/queues/{name}/preview", post(printing::preview))
        .route("/api/queues/{name}/paper/{sheet}", get(simulated_paper))
        .route("/api/queues/{name}/sample", get(sample))
        .route("/api/previews/{id}/sheets/{sheet}", get(printing::sheet_text))
        .route("/api/previews/{id}/sheets/{sheet}/picture", get(printing::sheet_picture))
        .route("/api/previews/{id}/print", post(printing::print_preview))
        .route("/api/jobs/{id}/{action}", post(steering::act))
        .fallback(assets::file)
        .layer(middleware::from_fn_with_state(access, access::check))
        .with_state(app)
}

async fn events(State(app): Shared) -> impl IntoResponse {
    // nginx would otherwise hold the events back until it had a buffer's worth.
    ([("x-accel-buffering", "no")], Sse::new(app.live.events()).keep_alive(KeepAlive::default()))
}

async fn queues(State(app): Shared) -> Answer<Json<Vec<QueueView>>> {
    app.cupsd.ask(overview::all).await.map(Json)
}

async fn queue(State(app): Shared, Path(name): Path<String>) -> Answer<Json<QueueView>> {
    let mut queues = app.cupsd.ask(overview::all).await?.into_iter();
    queues
        .find(|it| it.name.eq_ignore_ascii_case(&name))
        .map(Json)
        .ok_or_else(|| no_such_queue(&name))
}

async fn options(State(app): Shared, Path(name): Path<String>) -> Answer<Json<Value>> {
    let fields = fields::of(&printing::profile(&app, &name).await?);
    let sample = app.cupsd.simulators.get(&name).map(|it| it.sample().0);
    Ok(Json(json!({ "fields": fields, "most_bytes": upload::MOST_BYTES, "sample": sample })))
}

async fn simulated_paper(
    State(app): Shared,
    Path((name, sheet)): Path<(String, usize)>,
) -> Answer<Response> {
    let draw = move || {
        let simulator = app.cupsd.simulators.get(&name);
        let simulator = simulator.filter(|it| (1..=it.sheet_count()).contains(&sheet));
        Answer::Ok(simulator.ok_or_else(not_simulated)?.picture(sheet - 1)?)
    };
    let picture = tokio::task::spawn_blocking(draw).await??;
    Ok(([(header::CONTENT_TYPE, PNG)], picture).into_response())
}

async fn sample(State(app): Shared, Path(name): Path<String>) -> Answer<&'static [u8]> {
    Ok(app.cupsd.simulators.get(&name).ok_or_else(not_simulated)?.sample().1)
}

fn not_simulated() -> Refusal {
    Refusal::not_found(
        "Only \"platen demo --web\" has samples, and sheets that its simulators have marked.",
    )
}
