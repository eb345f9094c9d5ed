//! What the bots need in order to judge a post without reading a row. The database is the truth:
//! this follows its revision counter, and reloads only what changed.

use std::{collections::HashMap, sync::Arc, time::Duration};

use ethos_domain::{
    Action, Bot, BotId, Connection, GroupId, Md5, PictureId, Rights, RunLevel, SenderId, Status, Timestamp,
    Verdict,
    settings::{GroupSettings, Values},
};
use ethos_matcher::Index;
use ethos_store::{GroupState, ListChange, ListCursor, Result, Store};
use parking_lot::RwLock;
use tokio::sync::{Mutex, watch};

/// How soon a change made by another process is noticed.
const POLL: Duration = Duration::from_millis(200);
const PICTURES_A_QUERY: u64 = 5000;

pub struct Cache {
    store: Store,
    list: RwLock<List>,
    directory: RwLock<Directory>,
    position: Mutex<(i64, ListCursor)>,
    refreshed: watch::Sender<()>,
}

#[derive(Default)]
struct List {
    index: Index,
    live: HashMap<PictureId, (Option<Md5>, Action)>,
}

#[derive(Default)]
struct Directory {
    bots: HashMap<BotId, Bot>,
    groups: HashMap<GroupId, Arc<GroupState>>,
    defaults: Values,
}

/// The live picture that a post matched.
#[derive(Clone, Debug, PartialEq)]
pub struct Listed {
    pub id: PictureId,
    pub md5: Option<Md5>,
    pub action: Action,
    pub verdict: Verdict,
}

impl Cache {
    pub async fn load(store: Store) -> Result<Arc<Self>> {
        let cache = Self {
            store,
            list: Default::default(),
            directory: Default::default(),
            position: Default::default(),
            refreshed: Default::default(),
        };
        cache.refresh().await?;
        Ok(Arc::new(cache))
    }

    /// Keeps up with the database for as long as it is polled.
    pub async fn follow(&self) {
        let mut changed = self.store.watch_revision();
        loop {
            let _ = tokio::time::timeout(POLL, changed.changed()).await;
            if let Err(error) = self.refresh().await {
                tracing::error!("Could not look for changes: {error}");
                tokio::time::sleep(Duration::from_secs(1)).await;
            }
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
            self.list.write().apply(&changes);
        }
        let groups = self.store.groups_since(*revision).await?;
        let (bots, defaults) = (self.store.bots().await?, self.store.default_settings().await?);
        let mut directory = self.directory.write();
        directory.groups.extend(groups.into_iter().map(|(id, state)| (id, Arc::new(state))));
        directory.bots = bots.into_iter().map(|bot| (bot.id, bot)).collect();
        directory.defaults = defaults;
        *revision = latest;
        self.refreshed.send_replace(());
        Ok(())
    }

    /// Hashes, so call it off the async threads.
    pub fn judge(&self, bytes: &[u8]) -> Option<Listed> {
        let list = self.list.read();
        let found = list.index.judge(bytes)?;
        let &(md5, action) = list.live.get(&found.picture)?;
        Some(Listed { id: found.picture, md5, action, verdict: found.verdict })
    }

    pub fn bots(&self) -> Vec<Bot> {
        self.directory.read().bots.values().cloned().collect()
    }

    pub(crate) fn bot(&self, id: BotId) -> Option<Bot> {
        self.directory.read().bots.get(&id).cloned()
    }

    pub(crate) fn group(&self, id: GroupId) -> Option<Arc<GroupState>> {
        self.directory.read().groups.get(&id).cloned()
    }

    pub(crate) fn rights(&self, bot: BotId, group: GroupId) -> Rights {
        let membership = |state: Arc<GroupState>| state.bots.iter().find(|m| m.bot == bot).map(|m| m.rights);
        self.group(group).and_then(membership).unwrap_or_default()
    }

    /// When Ethos banned this person from the group, if it keeps that ban itself.
    pub(crate) fn banned_since(&self, group: GroupId, person: SenderId) -> Option<Timestamp> {
        self.group(group)?.standing_bans.get(&person).copied()
    }

    pub(crate) fn settings(&self, id: GroupId) -> GroupSettings {
        let directory = self.directory.read();
        match directory.groups.get(&id) {
            Some(state) => state.settings(&directory.defaults),
            None => GroupSettings::resolve(&Values::new(), &directory.defaults, false),
        }
    }

    /// Whether `bot` is the one to act in a group, among our bots there at `level` or above. The
    /// choice rests on stored facts alone, so every bot makes the same one.
    pub(crate) fn is_chosen(&self, bot: BotId, group: GroupId, level: RunLevel) -> bool {
        let directory = self.directory.read();
        let members = directory.groups.get(&group).map_or(&[][..], |state| &state.bots);
        let rank = |id: BotId| {
            let bot = directory.bots.get(&id).filter(|bot| bot.runs_here() && bot.run_level >= level)?;
            let rights = members.iter().find(|member| member.bot == id).map(|member| member.rights)?;
            let works = !matches!(bot.connection, Connection::Failed | Connection::Retrying);
            Some((works, rights.presence, rights.delete, rights.ban, bot.run_level, std::cmp::Reverse(id)))
        };
        let may_act = directory.bots.get(&bot).is_some_and(|bot| bot.runs_here() && bot.run_level >= level);
        let mut others = members.iter().filter(|other| other.bot != bot && other.rights.is_present());
        may_act && others.all(|other| rank(other.bot) <= rank(bot))
    }
}

impl List {
    fn apply(&mut self, changes: &[ListChange]) {
        for change in changes {
            let is_live = change.status == Status::Live;
            if is_live {
                self.live.insert(change.id, (change.md5, change.action));
            } else {
                self.live.remove(&change.id);
            }
            match change.md5 {
                Some(md5) if is_live => self.index.insert(change.id, md5),
                Some(md5) => self.index.remove(md5),
                None => {}
            }
        }
    }
}
