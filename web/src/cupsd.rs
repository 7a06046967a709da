//! Asks cupsd things without holding up other requests, since libcups blocks.

use std::sync::Arc;

use platen_admin::cups::queues::{Queue, Scheduler};

use crate::refusal::{Answer, Refusal};
use crate::simulator::Simulators;

pub struct Cupsd {
    server: String,
    pub simulators: Arc<Simulators>,
}

impl Cupsd {
    pub fn new(server: String, simulators: Simulators) -> Self {
        Self { server, simulators: Arc::new(simulators) }
    }

    /// Each time on a new connection, so a restart of cupsd needs no thought.
    pub async fn ask<T: Send + 'static>(
        &self,
        task: impl FnOnce(&Scheduler, &Simulators) -> Answer<T> + Send + 'static,
    ) -> Answer<T> {
        let (server, simulators) = (self.server.clone(), Arc::clone(&self.simulators));
        tokio::task::spawn_blocking(move || task(&Scheduler::connect_to(&server)?, &simulators))
            .await?
    }
}

/// Other drivers' queues are not ours to print on.
pub fn our_queues(scheduler: &Scheduler) -> Answer<Vec<Queue>> {
    Ok(scheduler.queues()?.into_iter().filter(|queue| queue.device().is_some()).collect())
}

pub fn queue_named(scheduler: &Scheduler, name: &str) -> Answer<Queue> {
    let found = our_queues(scheduler)?.into_iter().find(|queue| queue.is_named(name));
    found.ok_or_else(|| no_such_queue(name))
}

pub fn no_such_queue(name: &str) -> Refusal {
    Refusal::not_found(format!("Platen has no queue \"{name}\". /api/queues lists them."))
}
