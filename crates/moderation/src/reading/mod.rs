//! Reads the words and codes in pictures: in every listed one, and in a post to learn whether it is suspect.

mod program;

use std::{collections::HashSet, sync::Arc};

use ethos_domain::{GroupId, PictureId, Reading};
use ethos_reading::ListedWords;
use ethos_score::Scorer;
use ethos_store::{Result, Store};
use futures::{StreamExt, TryStreamExt, stream};
use lru::LruCache;
use parking_lot::Mutex;
use tokio::sync::OnceCell;

pub use self::program::{Missing, read, tesseract, use_tesseract};
use crate::fair_queue::FairQueue;

/// For all bots together. A post that finds no room goes unread, and the list's pictures give way to posts.
pub static READINGS: FairQueue = FairQueue::new(1, 30, 10);
/// The place in that queue of what is from no group.
pub const OF_NO_GROUP: GroupId = GroupId(0);
const FILES_REMEMBERED: usize = 1000;

/// The live pictures that have been read, and their words.
type Live = (Vec<(i64, bool)>, Arc<ListedWords>);

pub struct Reader {
    live: tokio::sync::Mutex<Live>,
    /// By the file's key, so that a raid is read once.
    posted: Mutex<LruCache<String, Arc<OnceCell<Reading>>>>,
    /// They are not tried again until the next start.
    failed: Mutex<HashSet<PictureId>>,
    /// Nothing was unread at this revision.
    read_up_to: Mutex<Option<i64>>,
}

impl Default for Reader {
    fn default() -> Self {
        Self {
            live: Default::default(),
            posted: crate::bounded_cache(FILES_REMEMBERED).into(),
            failed: Mutex::default(),
            read_up_to: Mutex::default(),
        }
    }
}

impl Reader {
    /// Where a posted file's reading is kept. Of many posts of one file, one fills it while the rest wait.
    pub fn reading_of(&self, file: String) -> Arc<OnceCell<Reading>> {
        Arc::clone(self.posted.lock().get_or_insert(file, Arc::default))
    }

    /// A sentence for each reason to suspect it.
    pub async fn suspicion(&self, store: &Store, reading: &Reading, rules: &Scorer) -> Result<Vec<String>> {
        if reading.is_empty() {
            return Ok(Vec::new());
        }
        let (mut live, now_read) = (self.live.lock().await, store.live_pictures_read().await?);
        if live.0 != now_read {
            let readings = store.live_readings().await?;
            let index = move || {
                let mut words = ListedWords::default();
                readings.iter().for_each(|(picture, reading)| words.add(*picture, reading));
                Arc::new(words)
            };
            *live = (now_read, crate::blocking(index).await);
        }
        Ok(live.1.reasons(reading, rules))
    }

    /// A server's chore: one at a time, between the posts that wait.
    /// Says whether it had to leave some for later.
    pub async fn read_the_list(&self, store: &Store) -> Result<bool> {
        let revision = Some(store.revision().await?);
        if *self.read_up_to.lock() == revision {
            return Ok(false);
        }
        for picture in self.unread(store).await? {
            let Some(_turn) = READINGS.turn(OF_NO_GROUP, false).await else { return Ok(true) };
            self.read_record(store, picture).await?;
        }
        *self.read_up_to.lock() = revision;
        Ok(false)
    }

    /// For a command that is waiting for them.
    pub async fn catch_up(&self, store: &Store, at_a_time: usize) -> Result<()> {
        let unread = stream::iter(self.unread(store).await?);
        unread.map(|picture| self.read_record(store, picture)).buffer_unordered(at_a_time).try_collect().await
    }

    pub async fn unread(&self, store: &Store) -> Result<Vec<PictureId>> {
        let mut unread = store.unread_pictures(tesseract().await.is_ok()).await?;
        unread.retain(|picture| !self.failed.lock().contains(picture));
        Ok(unread)
    }

    async fn read_record(&self, store: &Store, picture: PictureId) -> Result<()> {
        let Some(original) = store.original(picture).await? else { return Ok(()) };
        let (reading, failure) = match read(original.into()).await {
            Ok((reading, failure)) => (reading, failure.map(|failure| failure.to_string())),
            Err(cause) => (Reading::default(), Some(cause.to_string())),
        };
        if let Some(cause) = &failure {
            tracing::warn!(picture = picture.0, "A listed picture's words were not read. {cause}");
            self.failed.lock().insert(picture);
        }
        let (has_words, mut tx) = (failure.is_none() && tesseract().await.is_ok(), store.begin().await?);
        tx.save_reading(picture, &reading, has_words).await?;
        tx.commit().await
    }
}
