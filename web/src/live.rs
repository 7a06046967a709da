//! Tells open pages of each change. cupsd can't, so it is asked, but only while a page is open.

use std::convert::Infallible;
use std::time::Duration;

use axum::response::sse::Event;
use futures_util::{Stream, stream};
use serde_json::json;
use tokio::sync::{Notify, watch};
use tokio::time::timeout;

use crate::cupsd::Cupsd;
use crate::overview::{self, QueueView};

const WHILE_PRINTING: Duration = Duration::from_millis(400);
const WHILE_IDLE: Duration = Duration::from_secs(2);

#[derive(Default)]
pub struct Live {
    /// JSON, or nothing while nobody listens.
    latest: watch::Sender<String>,
    stirred: Notify,
}

impl Live {
    /// Has cupsd asked again at once.
    pub fn stir(&self) {
        self.stirred.notify_one();
    }

    pub async fn follow(&self, cupsd: &Cupsd) {
        loop {
            if self.latest.is_closed() {
                self.latest.send_replace(String::new());
                self.stirred.notified().await;
                continue;
            }
            let queues = cupsd.ask(overview::all).await;
            let is_printing = queues.iter().flatten().any(QueueView::is_printing);
            let state = match queues {
                Ok(queues) => json!({ "queues": queues }),
                Err(refusal) => json!({ "queues": [], "error": refusal.message }),
            };
            let state = state.to_string();
            if *self.latest.borrow() != state {
                self.latest.send_replace(state);
            }
            let pause = if is_printing { WHILE_PRINTING } else { WHILE_IDLE };
            let _ = timeout(pause, self.stirred.notified()).await;
        }
    }

    /// The state now, and again whenever it changes.
    pub fn events(&self) -> impl Stream<Item = Result<Event, Infallible>> + use<> {
        let mut listener = self.latest.subscribe();
        if !listener.borrow().is_empty() {
            listener.mark_changed();
        }
        self.stir();
        stream::unfold(listener, |mut listener| async {
            listener.changed().await.ok()?;
            let event = Event::default().data(&*listener.borrow_and_update());
            Some((Ok(event), listener))
        })
    }
}
