//! Timers that a test's clock can put forward, and the means by which a test learns that the program is at rest.
//! Outside a test the clock never skips and nobody asks for a rest, so these are plain timers.

use std::{
    future::pending,
    sync::{
        Arc, LazyLock, Weak,
        atomic::{AtomicU64, Ordering::SeqCst},
    },
    time::Duration,
};

use ethos_domain::{Connection, Timestamp};
use ethos_store::Result;
use parking_lot::Mutex;
use tokio::{sync::watch, time::Instant};

use crate::Cache;

const POLL: Duration = Duration::from_millis(3);

static SKIPPED: LazyLock<watch::Sender<Duration>> = LazyLock::new(Default::default);
/// The number of the rest that a test is waiting for.
static ASKED: LazyLock<watch::Sender<Option<u64>>> = LazyLock::new(Default::default);
static ROLLS: LazyLock<[Roll; 3]> = LazyLock::new(Default::default);
static BUSY: AtomicU64 = AtomicU64::new(0);
static WORK_BEGUN: AtomicU64 = AtomicU64::new(0);

/// For tests: puts the dates and the timers this far ahead of the system's.
pub fn skip_ahead(by: Duration) {
    Timestamp::skip_ahead(by);
    SKIPPED.send_replace(by);
}

pub(crate) fn now() -> Instant {
    Instant::now() + *SKIPPED.borrow()
}

/// [`now`], as a [`Throttle`](crate::Throttle) takes it.
pub(crate) fn instant() -> std::time::Instant {
    now().into_std()
}

pub async fn sleep(pause: Duration) {
    sleep_until(now() + pause).await;
}

/// `end` is by [`now`].
pub(crate) async fn sleep_until(end: Instant) {
    let mut skipped = SKIPPED.subscribe();
    while tokio::time::timeout(end.saturating_duration_since(now()), skipped.changed()).await.is_ok() {}
}

/// A pause in the middle of a chore, which only saves effort. It is left out while a test waits for a rest.
pub(crate) async fn nap(longest: Duration, wake: impl Future) {
    let mut asked = ASKED.subscribe();
    tokio::select! {
        () = sleep(longest) => {}
        _ = wake => {}
        _ = asked.wait_for(Option::is_some) => {}
    }
}

/// Neither an error nor a panic ends it. `work` must return, or the program is never at rest.
pub(crate) async fn every<F: Future<Output = Result<()>>>(pause: Duration, what: &str, work: impl Fn() -> F) {
    let mut chore = Chore::new(Stage::Deciding);
    loop {
        attempt(what, work()).await;
        chore.wait(sleep(pause)).await;
    }
}

/// A chore that has nothing to do until something is written, and so costs an idle server no query.
pub(crate) struct OnWrites {
    written: watch::Receiver<()>,
    /// The least time between two turns.
    pause: Duration,
    /// The most, for work that the mere passing of time can bring.
    longest: Option<Duration>,
}

impl OnWrites {
    pub fn new(written: watch::Receiver<()>, pause: Duration) -> Self {
        Self { written, pause, longest: None }
    }

    pub fn and_at_least_every(self, longest: Duration) -> Self {
        Self { longest: Some(longest), ..self }
    }

    /// As [`every`]. `work` says whether it has left something that it must come back to by itself.
    pub async fn run<F: Future<Output = Result<bool>>>(mut self, what: &str, work: impl Fn() -> F) {
        let (mut chore, mut skipped) = (Chore::new(Stage::Deciding), SKIPPED.subscribe());
        loop {
            self.written.mark_unchanged();
            skipped.mark_unchanged();
            let has_more = attempt(what, work()).await.unwrap_or(true);
            let wake = async {
                sleep(self.pause).await;
                tokio::select! {
                    _ = self.written.changed() => {}
                    _ = skipped.changed() => {}
                    () = sleep_for(if has_more { Some(Duration::ZERO) } else { self.longest }) => {}
                }
            };
            chore.wait(wake).await;
        }
    }
}

/// With `None`, for good.
pub(crate) async fn sleep_for(pause: Option<Duration>) {
    match pause {
        Some(pause) => sleep(pause).await,
        None => pending().await,
    }
}

/// Begins again whenever `work` fails, which otherwise goes on for good.
pub(crate) async fn always<F: Future<Output = Result<()>>>(what: &str, work: impl Fn() -> F) {
    loop {
        attempt(what, work()).await;
        sleep(Duration::from_secs(1)).await;
    }
}

async fn attempt<T>(what: &str, work: impl Future<Output = Result<T>>) -> Option<T> {
    crate::survive(work).await?.inspect_err(|error| tracing::error!("Could not {what}: {error}")).ok()
}

/// The program is not at rest while one of these exists.
pub struct Busy(());

impl Busy {
    pub fn begin() -> Self {
        BUSY.fetch_add(1, SeqCst);
        Self(())
    }
}

impl Drop for Busy {
    fn drop(&mut self) {
        BUSY.fetch_sub(1, SeqCst);
    }
}

/// An event or a job has begun. It may leave something to do for a chore that has already looked.
pub(crate) fn note_work() {
    WORK_BEGUN.fetch_add(1, SeqCst);
}

/// Before a rest, chores are called in this order, since each stage makes work for the next.
#[derive(Clone, Copy)]
pub enum Stage {
    Reading,
    Deciding,
    Acting,
}

#[derive(Default)]
struct Roll {
    calls: watch::Sender<u64>,
    /// For each chore, the last call after which it has done a whole turn.
    answers: Mutex<Vec<Weak<AtomicU64>>>,
}

/// A loop that has to go round once more before the program is at rest.
pub struct Chore {
    calls: watch::Receiver<u64>,
    /// The last call before the present turn began.
    heard: u64,
    answered: Arc<AtomicU64>,
}

impl Chore {
    pub fn new(stage: Stage) -> Self {
        let (roll, answered) = (&ROLLS[stage as usize], Arc::default());
        let mut answers = roll.answers.lock();
        answers.retain(|answer| answer.strong_count() > 0);
        answers.push(Arc::downgrade(&answered));
        Self { calls: roll.calls.subscribe(), heard: 0, answered }
    }

    /// Ends a turn. The next begins at `wake`, or when the chore is called.
    pub async fn wait(&mut self, wake: impl Future) {
        let heard = self.heard;
        self.answered.store(heard, SeqCst);
        tokio::select! {
            _ = wake => {}
            _ = self.calls.wait_for(|call| *call > heard) => {}
        }
        self.heard = *self.calls.borrow();
    }

    pub async fn wait_for_call(&mut self) {
        self.wait(pending::<()>()).await;
    }

    pub(crate) fn is_called(&self) -> bool {
        self.heard > self.answered.load(SeqCst)
    }
}

/// For tests: the log is to say `At rest (number)` once everything that has happened so far is dealt with.
pub fn ask_for_rest(number: u64) {
    ASKED.send_replace(Some(number));
}

pub(crate) async fn announce_rests(cache: &Cache) -> Result<()> {
    let mut asked = ASKED.subscribe();
    while let Ok(Some(number)) = asked.wait_for(Option::is_some).await.map(|number| *number) {
        while !finds_nothing_to_do(cache).await? {}
        ASKED.send_if_modified(|asked| asked.take_if(|asked| *asked == number).is_some());
        tracing::info!("At rest ({number}).");
    }
    Ok(())
}

/// A job that is put off until later, or held by a wait that Telegram asked for, is nothing to do.
async fn finds_nothing_to_do(cache: &Cache) -> Result<bool> {
    let is_idle = || BUSY.load(SeqCst) == 0;
    cache.refresh().await?;
    call(Stage::Reading).await;
    until(is_idle).await;
    let (work_begun, changes) = (WORK_BEGUN.load(SeqCst), cache.watch());
    // What a job does in a group can come back as an update. One chore can make work for another.
    for stage in [Stage::Reading, Stage::Deciding, Stage::Deciding, Stage::Acting] {
        until(is_idle).await;
        call(stage).await;
    }
    until(is_idle).await;
    cache.refresh().await?;
    let is_starting = cache
        .bots()
        .iter()
        .any(|bot| bot.runs_here() && matches!(bot.connection, Connection::Offline | Connection::Connecting));
    Ok(!is_starting && WORK_BEGUN.load(SeqCst) == work_begun && !changes.has_changed().unwrap_or(false))
}

/// Returns when each chore of the stage has begun and ended a turn.
async fn call(stage: Stage) {
    let roll = &ROLLS[stage as usize];
    roll.calls.send_modify(|calls| *calls += 1);
    let call = *roll.calls.borrow();
    until(|| roll.answers.lock().iter().filter_map(Weak::upgrade).all(|answer| answer.load(SeqCst) >= call))
        .await;
}

async fn until(holds: impl Fn() -> bool) {
    while !holds() {
        tokio::time::sleep(POLL).await;
    }
}
