//! Keeps one worker on each lane that has jobs, at a cost that does not grow with a backlog.

use std::{collections::HashMap, time::Duration};

use ethos_store::Lane;
use tokio::task::{Id, JoinSet};

use crate::{
    clock::{self, Busy, Chore, Stage},
    context::Context,
};

/// How soon a postponed job, or one from another process, is noticed.
pub const POLL: Duration = Duration::from_millis(250);
/// Reading the whole outbox is put off by this much for each lane that is being worked on.
const REST_A_LANE: Duration = Duration::from_millis(2);
const LONGEST_REST: Duration = Duration::from_secs(2);

/// What empties one lane.
pub trait Work: Future<Output = Option<Busy>> + Send + 'static {}

impl<F: Future<Output = Option<Busy>> + Send + 'static> Work for F {}

#[derive(Default)]
struct Workers {
    tasks: JoinSet<Option<Busy>>,
    lanes: HashMap<Id, Lane>,
    /// With whether a job has come since the worker began, which it may have just missed.
    busy: HashMap<Lane, bool>,
}

/// A new job is taken up at once, and one whose time has come at the next poll.
pub async fn tend<F: Work>(Context { bot, store, .. }: &Context, work: impl Fn(Lane) -> F) {
    let (mut filled, mut workers) = (store.watch_outbox(*bot), Workers::default());
    let (mut newest, mut next_poll, mut chore) = (0, clock::now(), Chore::new(Stage::Acting));
    loop {
        let is_a_poll = next_poll <= clock::now() || chore.is_called();
        match store.due_lanes(*bot, if is_a_poll { 0 } else { newest }).await {
            Ok(lanes) => {
                for (lane, last_job) in lanes {
                    newest = newest.max(last_job);
                    workers.assign(&work, lane);
                }
            }
            Err(error) => tracing::error!(bot = %bot, "Could not read the outbox: {error}"),
        }
        if is_a_poll {
            next_poll = clock::now() + (REST_A_LANE * workers.busy.len() as u32).clamp(POLL, LONGEST_REST);
        }
        loop {
            tokio::select! {
                () = chore.wait(clock::sleep_until(next_poll)) => break,
                _ = filled.changed() => break,
                Some(ended) = workers.tasks.join_next_with_id() => {
                    workers.release(&work, ended.as_ref().map_or_else(|panic| panic.id(), |(id, _)| *id));
                }
            }
        }
    }
}

impl Workers {
    fn assign<F: Work>(&mut self, work: &impl Fn(Lane) -> F, lane: Lane) {
        if let Some(has_news) = self.busy.get_mut(&lane) {
            *has_news = true;
        } else {
            self.lanes.insert(self.tasks.spawn(work(lane.clone())).id(), lane.clone());
            self.busy.insert(lane, false);
        }
    }

    fn release<F: Work>(&mut self, work: &impl Fn(Lane) -> F, worker: Id) {
        if let Some(lane) = self.lanes.remove(&worker)
            && self.busy.remove(&lane) == Some(true)
        {
            self.assign(work, lane);
        }
    }
}
