//! Lets others ask a bot's reader whether it has handed over all that Telegram has pushed.

use std::time::Duration;

use tokio::sync::{mpsc, oneshot};

/// A reader that takes longer than this to say so is behind.
const PATIENCE: Duration = Duration::from_millis(250);

/// The reader answers only when it has nothing to read. A question that it drops is answered no.
pub type Questions = mpsc::Receiver<oneshot::Sender<()>>;

pub struct Backlog(mpsc::Sender<oneshot::Sender<()>>);

impl Backlog {
    pub fn new() -> (Self, Questions) {
        let (ask, questions) = mpsc::channel(64);
        (Self(ask), questions)
    }

    pub async fn is_empty(&self) -> bool {
        let (question, answer) = oneshot::channel();
        self.0.try_send(question).is_ok()
            && matches!(tokio::time::timeout(PATIENCE, answer).await, Ok(Ok(())))
    }
}
