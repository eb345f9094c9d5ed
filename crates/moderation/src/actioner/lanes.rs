//! Keeps one worker on each lane that has jobs, at a cost that does not grow with a backlog.

use std::{
    collections::{BTreeSet, HashMap},
    pin::pin,
    time::Duration,
};

use ethos_domain::Timestamp;
use ethos_store::Lane;
use tokio::task::{Id, JoinSet};

use crate::{
    clock::{self, Busy, Chore, Stage},
    context::Context,
};

/// The least time between two readings of the whole outbox.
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

/// A job that this process writes or postpones is taken up when it is due. The outbox is read only after a write that
/// may have brought others.
pub async fn tend<F: Work>(Context { bot, store, .. }: &Context, work: impl Fn(Lane) -> F) {
    let (mut filled, mut written) = (store.watch_outbox(*bot), store.watch_wide_writes());
    let (mut workers, mut timetable, mut chore) =
        (Workers::default(), BTreeSet::new(), Chore::new(Stage::Acting));
    let (mut is_stale, mut next_reading) = (true, clock::now());
    loop {
        if (is_stale && next_reading <= clock::now()) || chore.is_called() {
            written.mark_unchanged();
            let lanes = store.waiting_lanes(*bot).await;
            is_stale = lanes
                .inspect_err(|error| tracing::error!(bot = %bot, "Could not read the outbox: {error}"))
                .map(|lanes| timetable.extend(lanes.into_iter().map(|(lane, at)| (at, lane))))
                .is_err();
            next_reading = clock::now() + (REST_A_LANE * workers.busy.len() as u32).clamp(POLL, LONGEST_REST);
        }
        timetable.extend(store.take_noted_jobs(*bot).into_iter().map(|(lane, at)| (at, lane)));
        let mut due = BTreeSet::new();
        while timetable.first().is_some_and(|(at, _)| *at <= Timestamp::now()) {
            due.extend(timetable.pop_first().map(|(_, lane)| lane));
        }
        due.into_iter().for_each(|lane| workers.assign(&work, lane));

        // The system's clock may be set meanwhile.
        let next_job = timetable.first().map(|(at, _)| at.since(Timestamp::now()).min(LONGEST_REST));
        let pause = next_job
            .into_iter()
            .chain(is_stale.then(|| next_reading.saturating_duration_since(clock::now())))
            .min();
        let mut wake = pin!(clock::sleep_for(pause));
        loop {
            tokio::select! {
                () = chore.wait(&mut wake) => break,
                _ = filled.changed() => break,
                _ = written.changed(), if !is_stale => break is_stale = true,
                Some(ended) = workers.tasks.join_next_with_id() => {
                    workers.release(&work, ended.as_ref().map_or_else(|panic| panic.id(), |(id, _)| *id));
                    if ended.is_err() {
                        break is_stale = true;
                    }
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
