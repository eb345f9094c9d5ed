//! Notes who is in which group, in batches, so that the blacklist knows where to find them.

use std::{
    num::NonZeroUsize,
    time::{Duration, Instant},
};

use ethos_domain::{GroupId, Party, SenderId, Timestamp};
use ethos_store::Result;
use lru::LruCache;
use parking_lot::Mutex;

use super::Moderator;

const REMEMBERED: NonZeroUsize = NonZeroUsize::new(20_000).unwrap();
/// One person in one group is written down at most this often.
const AGAIN_AFTER: Duration = Duration::from_secs(3600);
const BATCH_EVERY: Duration = Duration::from_millis(500);
/// For those of whom Telegram would not say how they stand.
const RETRY_EVERY: Duration = Duration::from_secs(15);

pub struct Census {
    /// With when they were last written down. At run level 1 nobody is.
    noted: Mutex<LruCache<(GroupId, SenderId), Option<Timestamp>>>,
    unwritten: Mutex<Vec<(GroupId, Party)>>,
}

impl Default for Census {
    fn default() -> Self {
        Self { noted: Mutex::new(LruCache::new(REMEMBERED)), unwritten: Mutex::default() }
    }
}

impl Census {
    pub fn meet(&self, group: GroupId, who: SenderId) {
        self.noted.lock().get_or_insert((group, who), || None);
    }

    pub fn has_met(&self, group: GroupId, who: SenderId) -> bool {
        self.noted.lock().contains(&(group, who))
    }

    pub fn note(&self, group: GroupId, who: &Party) {
        let (mut noted, mut unwritten, now) = (self.noted.lock(), self.unwritten.lock(), Timestamp::now());
        let is_news =
            noted.get(&(group, who.id)).copied().flatten().is_none_or(|at| now.since(at) > AGAIN_AFTER);
        if is_news && who.id.is_person() && unwritten.len() < REMEMBERED.get() {
            noted.put((group, who.id), Some(now));
            unwritten.push((group, who.clone()));
        }
    }
}

impl Moderator {
    /// Writes the census, and bans whoever has gone on the blacklist, for as long as it is polled.
    pub(super) async fn follow_people(&self) {
        let newly_due = tokio::sync::Notify::new();
        let write = crate::clock::every(BATCH_EVERY, "note who has been seen", || async {
            if self.write_census().await? {
                newly_due.notify_one();
            }
            Ok(())
        });
        let enforce = async {
            let mut changed = self.cache.watch();
            let mut chore = crate::clock::Chore::new(crate::clock::Stage::Deciding);
            loop {
                let began = Instant::now();
                self.finish(self.enforce_where_due().await);
                // The cache also changes with every picture, so a large backlog must not be read without pause.
                tokio::time::sleep(began.elapsed().min(BATCH_EVERY)).await;
                tokio::select! {
                    () = chore.wait(crate::clock::sleep(RETRY_EVERY)) => {}
                    _ = changed.changed() => {}
                    () = newly_due.notified() => {}
                }
            }
        };
        futures::join!(write, enforce);
    }

    /// Says whether any of them is on the blacklist.
    async fn write_census(&self) -> Result<bool> {
        let mut seen = self.census.unwritten.lock().clone();
        if seen.is_empty() {
            return Ok(false);
        }
        for (group, _) in &mut seen {
            *group = self.cache.group(*group).and_then(|state| state.migrated_to).unwrap_or(*group);
        }
        let mut tx = self.store.begin().await?;
        let is_any_due = tx.note_whereabouts(&seen).await?;
        tx.commit().await?;
        self.census.unwritten.lock().drain(..seen.len());
        Ok(is_any_due)
    }
}
