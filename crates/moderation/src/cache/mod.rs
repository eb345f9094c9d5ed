//! What the bots need in order to judge a post without reading a row. The database is the truth:
//! this follows its revision counter, and reloads only what changed.

mod directory;
mod judging;
mod list;
mod scoring;

use std::{collections::HashSet, sync::Arc, time::Duration};

use directory::Directory;
use ethos_domain::settings::{self, Values};
use ethos_store::{ListCursor, Recent, Result, Store};
use judging::Verdicts;
pub use judging::{Judged, Listed};
pub(crate) use judging::{Keepsake, Seen, with_references};
use list::List;
use parking_lot::RwLock;
use tokio::sync::{Mutex, MutexGuard, watch};

use crate::{batches::Batches, versions::Versions};

/// How soon a change made by another process is noticed.
const POLL: Duration = Duration::from_millis(200);
const PICTURES_A_QUERY: u64 = 2000;
const GROUPS_A_SWEEP: usize = 2000;

pub struct Cache {
    store: Store,
    list: RwLock<List>,
    directory: RwLock<Directory>,
    verdicts: Verdicts,
    scoring: scoring::Scoring,
    position: Mutex<(i64, ListCursor)>,
    refreshed: watch::Sender<()>,
    filing: Mutex<()>,
    /// The most bytes of recent pictures to keep for clean-ups.
    pub(crate) recent_limit: u64,
    pub(crate) recent_writes: Batches<Recent>,
    pub(crate) versions: Versions,
}

impl Cache {
    pub async fn load(store: Store, recent_limit: u64) -> Result<Arc<Self>> {
        let cache = Self {
            store,
            list: Default::default(),
            directory: Default::default(),
            verdicts: Default::default(),
            scoring: Default::default(),
            position: Default::default(),
            refreshed: Default::default(),
            filing: Default::default(),
            recent_limit,
            recent_writes: Batches::new(),
            versions: Versions::default(),
        };
        cache.refresh().await?;
        Ok(Arc::new(cache))
    }

    /// Keeps up with the database until that fails.
    pub(crate) async fn follow(&self) -> Result<()> {
        let mut changed = self.store.watch_revision();
        loop {
            let _ = tokio::time::timeout(POLL, changed.changed()).await;
            self.refresh().await?;
        }
    }

    /// Fires after each change has been taken in.
    pub fn watch(&self) -> watch::Receiver<()> {
        self.refreshed.subscribe()
    }

    pub async fn refresh(&self) -> Result<()> {
        let mut position = self.position.lock().await;
        let (revision, cursor) = &mut *position;
        let latest = self.store.revision().await?;
        if latest == *revision {
            return Ok(());
        }
        loop {
            let changes = self.store.list_changes(*cursor, PICTURES_A_QUERY).await?;
            let Some(last) = changes.last() else { break };
            *cursor = last.cursor;
            self.list.write().apply(changes);
        }
        List::reindex(&self.list).await;

        let (bots, defaults) = (self.store.bots().await?, self.store.default_settings().await?);
        // Each membership says whether its group needs that right.
        let needs_invite = |defaults: &Values| settings::needs_invite_right(&Values::new(), defaults);
        let changes_all = needs_invite(&defaults) != needs_invite(&self.directory.read().defaults);
        let groups = self.store.groups_since(if changes_all { 0 } else { *revision }).await?;
        let listings = self.store.listings_since(*revision).await?;
        self.scoring.follow(self.store.phrases().await?);
        let mut directory = self.directory.write();
        directory.groups.extend(groups.into_iter().map(|(id, state)| (id, Arc::new(state))));
        directory.bots = bots.into_iter().map(|bot| (bot.id, bot)).collect();
        directory.defaults = defaults;
        for (who, is_listed) in listings {
            if is_listed {
                directory.blacklist.insert(who)
            } else {
                directory.blacklist.remove(&who)
            };
        }
        *revision = latest;
        self.refreshed.send_replace(());
        Ok(())
    }

    /// Forgets the groups that every bot has left, in the database and here, but for the latest `kept`.
    pub(crate) async fn forget_abandoned_groups(&self, kept: usize) -> Result<()> {
        // No refresh may bring a group back between the two.
        let _position = self.position.lock().await;
        let abandoned: Vec<_> = {
            let directory = self.directory.read();
            let abandoned = directory.groups.values().filter(|state| state.is_abandoned());
            abandoned.map(|state| state.group.id).take(kept + GROUPS_A_SWEEP).collect()
        };
        if abandoned.len() <= kept {
            return Ok(());
        }
        let mut tx = self.store.begin().await?;
        let gone: HashSet<_> = tx.forget_abandoned_groups(&abandoned, kept).await?.into_iter().collect();
        tx.commit().await?;
        self.directory.write().groups.retain(|id, state| !gone.contains(&state.migrated_to.unwrap_or(*id)));
        Ok(())
    }

    /// Held while looking for a copy and filing a picture, so that two copies make one record.
    pub(crate) async fn turn_to_file(&self) -> Result<MutexGuard<'_, ()>> {
        let turn = self.filing.lock().await;
        self.refresh().await.map(|()| turn)
    }
}
