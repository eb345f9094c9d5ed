//! How far a bot has got through its updates. A position is saved only once all the work before it
//! has finished, so after a crash Telegram sends again whatever was in hand.

use std::{collections::BTreeMap, sync::Arc};

use ethos_domain::BotId;
use ethos_store::{Result, Scope, Store};
use grammers_client::session::types::UpdatesState;
use parking_lot::Mutex;
use tokio_util::task::TaskTracker;

use crate::{saved_position::Saved, session::BotSession};

pub struct Progress {
    pub bot: BotId,
    store: Store,
    session: Arc<BotSession>,
    current: Mutex<Current>,
    /// What the database holds.
    stored: tokio::sync::Mutex<Saved>,
}

#[derive(Default)]
struct Current {
    reached: UpdatesState,
    /// Where quiet supergroups stood when first seen. Without a position, none is caught up on.
    first_seen: BTreeMap<i64, i32>,
    /// The supergroups whose positions the reader has yet to drop.
    left: Vec<i64>,
    is_unsaved: bool,
    work: Vec<TaskTracker>,
}

impl Progress {
    pub fn new(bot: BotId, store: Store, session: Arc<BotSession>, start: UpdatesState) -> Self {
        let current = Current {
            reached: start,
            is_unsaved: true,
            work: vec![TaskTracker::new()],
            ..Default::default()
        };
        Self { bot, store, session, stored: Saved::from(&current).into(), current: Mutex::new(current) }
    }

    /// No later position is saved until `work` has ended.
    pub fn track<F: Future<Output = ()>>(&self, work: F) -> impl Future<Output = ()> + use<F> {
        let token = self.current.lock().work.last().map(TaskTracker::token);
        async move {
            work.await;
            drop(token);
        }
    }

    /// Every update up to `state` has been handed over.
    pub fn reach(&self, state: UpdatesState) {
        let mut current = self.current.lock();
        current.is_unsaved |= current.reached != state;
        current.reached = state;
    }

    /// A supergroup's first position is saved at once: without one, a crash would lose all that follows.
    pub async fn see_channel(&self, id: i64, pts: i32) {
        if pts <= 0 || self.stored.lock().await.channels.contains_key(&id) {
            return;
        }
        self.current.lock().first_seen.entry(id).or_insert(pts);
        if let Err(error) = self.save(None).await {
            tracing::error!("Could not save a group's position: {error}");
            self.current.lock().is_unsaved = true;
        }
    }

    /// For a supergroup that the bot is not in, or cannot catch up on.
    pub fn leave_channel(&self, id: i64) {
        let mut current = self.current.lock();
        current.first_seen.remove(&id);
        current.reached.channels.retain(|channel| channel.id != id);
        if !current.left.contains(&id) {
            current.left.push(id);
        }
        current.is_unsaved = true;
    }

    pub fn take_left_channels(&self) -> Vec<i64> {
        std::mem::take(&mut self.current.lock().left)
    }

    /// The position from which to catch up.
    pub fn position(&self) -> UpdatesState {
        Saved::from(&*self.current.lock()).into()
    }

    /// Waits for the work in hand, then saves the position that it had reached.
    pub async fn checkpoint(&self) -> Result<()> {
        let (saved, earlier) = {
            let mut current = self.current.lock();
            if !current.is_unsaved && !self.session.has_unsaved_hashes() {
                return Ok(());
            }
            current.work.retain(|work| !work.is_empty());
            let earlier = current.work.clone();
            current.work.push(TaskTracker::new());
            (Saved::from(&*current), earlier)
        };
        for work in earlier {
            work.close();
            work.wait().await;
        }
        self.save(Some(saved.clone())).await?;
        let mut current = self.current.lock();
        current.is_unsaved = Saved::from(&*current) != saved;
        Ok(())
    }

    /// Without a position, it only adds the supergroups that have none yet.
    async fn save(&self, position: Option<Saved>) -> Result<()> {
        let mut stored = self.stored.lock().await;
        let mut next = position.unwrap_or_else(|| stored.clone());
        for (id, pts) in &self.current.lock().first_seen {
            next.channels.entry(*id).or_insert(*pts);
        }
        let mut tx = self.store.begin_in(Scope::Bot(self.bot)).await?;
        self.session.save_hashes(&mut tx).await?;
        tx.save_update_state(self.bot, Some(serde_json::to_string(&next)?)).await?;
        tx.commit().await.map(|()| *stored = next)
    }
}

impl From<&Current> for Saved {
    fn from(Current { reached, first_seen, .. }: &Current) -> Self {
        let mut channels = first_seen.clone();
        channels.extend(reached.channels.iter().map(|channel| (channel.id, channel.pts)));
        Self { pts: reached.pts, qts: reached.qts, date: reached.date, seq: reached.seq, channels }
    }
}
