//! Notes the id of every post, so that a spammer's can all be deleted. A post costs one push; they are written in batches.

use std::time::Duration;

use ethos_domain::{Cleanup, MessageId, Timestamp};
use ethos_store::{Poster, Result, Scope, SentMessage, Store};
use parking_lot::Mutex;

/// While the database is away, the rest go unnoted.
const MOST_UNWRITTEN: usize = 200_000;
/// Few enough that a removal is not kept waiting.
const A_TRANSACTION: usize = 200;
/// One message that is too old would have Telegram refuse the whole call.
const MARGIN: Duration = Duration::from_secs(120);

#[derive(Default)]
pub struct SentMessages {
    unwritten: Mutex<Vec<(Poster, SentMessage)>>,
    writing: tokio::sync::Mutex<()>,
}

impl SentMessages {
    pub fn note(&self, poster: Poster, message: SentMessage) {
        let mut unwritten = self.unwritten.lock();
        if unwritten.len() < MOST_UNWRITTEN {
            unwritten.push((poster, message));
        }
    }

    pub async fn write(&self, store: &Store) -> Result<()> {
        let _writing = self.writing.lock().await;
        let mut batch = self.unwritten.lock().clone();
        batch.sort_unstable();
        for some in batch.chunks(A_TRANSACTION) {
            let mut tx = store.begin_in(Scope::SentMessages).await?;
            tx.keep_sent_messages(some).await?;
            tx.commit().await?;
        }
        self.unwritten.lock().drain(..batch.len());
        Ok(())
    }

    /// Those that a bot can still delete.
    pub async fn of(&self, store: &Store, poster: Poster) -> Result<Vec<MessageId>> {
        // Memory comes first, so that none is missed on its way to the database.
        let mut all: Vec<_> = self
            .unwritten
            .lock()
            .iter()
            .filter(|(whose, _)| *whose == poster)
            .map(|(_, message)| *message)
            .collect();
        all.extend(store.sent_messages(poster).await?);
        all.retain(|message| Timestamp::now().since(message.at) + MARGIN < Cleanup::REACH);
        SentMessage::keep_latest(&mut all);
        Ok(all.iter().map(|message| message.id).collect())
    }
}
