//! How far one attempt has brought a job.

use std::time::Duration;

use ethos_domain::{MessageId, Timestamp};
use ethos_store::{Job, Lane, Result, Scope, Store};

use crate::chat::ChatError;

pub const IS_ADMIN: Progress = Progress::Skipped("They are an admin.");
pub const CALLED_OFF: Progress = Progress::Skipped("It was called off.");
pub const HAS_ENDED: Progress = Progress::Skipped("It had ended by then.");
pub const IS_RESTRICTED: Progress =
    Progress::Skipped("They are under another ban or mute, which stays as it is.");

pub enum Progress {
    Done,
    /// A message was sent, and has this id.
    Sent(Option<MessageId>),
    Skipped(&'static str),
    Ended(Ending),
    /// The job's task has moved on a step, which is due after this long.
    Continue(Duration),
    /// The job is as it was, and its whole lane waits this long.
    Rest(Duration),
}

pub enum Ending {
    /// With the id of the message, if it sent one.
    Done(Option<MessageId>),
    Skipped(String),
    BannedAlready,
    Failed(String),
}

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    Chat(#[from] ChatError),
    #[error(transparent)]
    Store(#[from] ethos_store::Error),
}

/// Stores the job as it now is. False if it has been called off.
pub async fn postpone(store: &Store, job: &Job, pause: Duration, note: Option<String>) -> Result<bool> {
    let mut tx = store.begin_in(Scope::Group(job.group)).await?;
    let is_waiting = tx.postpone_job(job, Timestamp::now() + pause, note).await?;
    tx.commit().await.map(|()| is_waiting)
}

/// Likewise at the end of an attempt, and has its lane taken up again after the pause.
pub async fn put_off(
    store: &Store,
    job: &Job,
    lane: &Lane,
    pause: Duration,
    note: Option<String>,
) -> Result<()> {
    let (mut tx, at) = (store.begin_in(Scope::Group(job.group)).await?, Timestamp::now() + pause);
    tx.put_off_job(job, at, note).await?;
    tx.commit().await?;
    if !pause.is_zero() {
        store.note_job(job.bot, lane.clone(), at);
    }
    Ok(())
}
