//! Notes who is in which group, in batches, so that the blacklist knows where to find them.

use std::{num::NonZeroUsize, time::Duration};

use ethos_domain::{GroupId, Party, SenderId, Timestamp};
use ethos_store::{Result, Scope};
use lru::LruCache;
use parking_lot::Mutex;

use crate::context::Context;

const REMEMBERED: NonZeroUsize = NonZeroUsize::new(20_000).unwrap();
/// One person in one group is written down at most this often.
const AGAIN_AFTER: Duration = Duration::from_secs(3600);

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

    /// Says whether any of those who were written down is on the blacklist.
    pub async fn write(&self, context: &Context) -> Result<bool> {
        let mut seen = self.unwritten.lock().clone();
        if seen.is_empty() {
            return Ok(false);
        }
        for (group, _) in &mut seen {
            *group = context.directory().current_id(*group);
        }
        let mut tx = context.store.begin_in(Scope::Common).await?;
        let is_any_due = tx.note_whereabouts(&seen).await?;
        tx.commit().await?;
        self.unwritten.lock().drain(..seen.len());
        Ok(is_any_due)
    }
}
