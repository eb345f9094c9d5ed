//! No event is dropped in silence. It waits for a database that is away, and what cannot be done is logged.

use std::{
    sync::{Arc, OnceLock},
    time::{Duration, Instant},
};

use ethos_domain::{ActivityKind, GroupId};
use ethos_rules::{Case, Occasion, protections::check_again};
use ethos_store::{NewActivity, Result};
use tokio::sync::Mutex;

use crate::{chat::Message, clock, context::Context, engine::Engine, survive, vitals};

/// With pauses that double, this is about two minutes in which the database took other writes.
const MOST_ATTEMPTS: u32 = 10;
const FIRST_PAUSE: Duration = Duration::from_millis(125);
const BETWEEN_PROBES: Duration = Duration::from_millis(500);

static PANIC_ON: OnceLock<String> = OnceLock::new();

/// For tests: the handler of any message with this text panics.
pub fn panic_on(text: String) {
    let _ = PANIC_ON.set(text);
}

pub(super) fn panic_if_asked(message: &Message) {
    assert!(PANIC_ON.get() != Some(&message.text), "ETHOS_TEST_PANIC_ON asked for this");
}

/// What a fault is logged against.
#[derive(Clone, Copy)]
pub(super) enum About<'a> {
    Post(&'a Message),
    Group(GroupId),
    Bot,
}

pub struct Faults {
    context: Context,
    engine: Arc<Engine>,
    /// When the database last took a write that was made to see whether it would.
    last_probe: Mutex<Instant>,
}

impl Faults {
    pub fn new(context: Context, engine: Arc<Engine>) -> Self {
        Self { context, engine, last_probe: Instant::now().into() }
    }

    /// `work` must be safe to repeat, as it must be for an update that comes twice.
    pub(super) async fn see_through<F: Future<Output = Result<()>>>(
        &self,
        about: About<'_>,
        mut work: impl FnMut() -> F,
    ) {
        let mut attempts = 0;
        let why = loop {
            attempts += 1;
            match survive(work()).await {
                Some(Ok(())) => return,
                Some(Err(_)) if attempts < MOST_ATTEMPTS => {}
                Some(Err(error)) => break format!("An event could not be dealt with: {error}"),
                None => break "An event could not be dealt with, because of a bug in Ethos. The program's log says where.".into(),
            }
            self.wait_for_database(FIRST_PAUSE * 2u32.pow(attempts - 1)).await;
        };
        Box::pin(self.note_fault(about, why)).await;
    }

    pub(super) async fn note_fault(&self, about: About<'_>, why: String) {
        vitals::FAULTS.add_one();
        tracing::error!(bot = %self.context.bot, "{why}");
        while self.log_fault(about, why.clone()).await.is_err() {
            self.wait_for_database(BETWEEN_PROBES).await;
        }
    }

    async fn log_fault(&self, about: About<'_>, why: String) -> Result<()> {
        let group = match about {
            About::Post(message) => {
                let Context { bot, store, cache, .. } = &self.context;
                let news = if message.is_edit {
                    cache.versions.news_in(store, *bot, message).await?
                } else {
                    Some(message.clone())
                };
                if let Some(news) = news.filter(|news| !news.pictures.is_empty()) {
                    let case = Case::of_post(*bot, &news);
                    let mut inquiry = self.engine.inquire(Occasion::Post(&news), &case);
                    return inquiry
                        .decide(|at| check_again(at, &news, ActivityKind::Fault, why.clone()))
                        .await;
                }
                Some(message.group.id)
            }
            About::Group(group) => Some(group),
            About::Bot => None,
        };
        let mut tx = self.context.store.begin().await?;
        tx.log(NewActivity {
            kind: ActivityKind::Fault,
            group,
            ..NewActivity::change(&self.context.name(), why)
        })
        .await?;
        tx.commit().await
    }

    /// Thousands may be waiting, so one of them asks for all, and none bothers Telegram meanwhile.
    async fn wait_for_database(&self, at_least: Duration) {
        // The event may be the right answer to a challenge whose time is running out.
        self.engine.presses().note_interruption();
        let failed_at = Instant::now();
        clock::sleep(at_least).await;
        let mut last_written = self.last_probe.lock().await;
        while *last_written <= failed_at {
            match Box::pin(self.context.store.try_writing()).await {
                Ok(()) => *last_written = Instant::now(),
                Err(error) => {
                    tracing::error!(bot = %self.context.bot, "Events are waiting for the database: {error}");
                    clock::sleep(BETWEEN_PROBES).await;
                }
            }
        }
    }
}
