//! Notes when a group's checks of newcomers come into force, by a setting, a default or a run level.
//! Whoever was a member by then is established.

use ethos_domain::{GroupId, Timestamp};
use ethos_store::{Result, Store};

use crate::{
    Cache,
    clock::{Chore, Stage},
};

/// Works until it fails.
pub async fn follow_guards(store: &Store, cache: &Cache) -> Result<()> {
    let (mut changed, mut chore) = (cache.watch(), Chore::new(Stage::Deciding));
    loop {
        note_guards(store, cache).await?;
        chore.wait(changed.changed()).await;
    }
}

/// Whoever was a member before this is established. It puts the checks in force, if that is still to do.
pub async fn guarded_since(store: &Store, cache: &Cache, group: GroupId) -> Result<Timestamp> {
    let wanted = cache.settings(group).guards();
    if cache.directory.group(group).is_some_and(|state| state.guards.0 & wanted != wanted) {
        note_guards(store, cache).await?;
    }
    Ok(cache.directory.group(group).map_or_else(Timestamp::now, |state| state.guards.1))
}

async fn note_guards(store: &Store, cache: &Cache) -> Result<()> {
    let changes: Vec<_> = (cache.groups().into_iter())
        .map(|(state, settings)| {
            (
                state.group.id,
                state.guards.0,
                if cache.directory.is_watched(state.group.id) { settings.guards() } else { 0 },
            )
        })
        .filter(|(_, noted, guards)| noted != guards)
        .collect();
    if changes.is_empty() {
        return Ok(());
    }
    let mut tx = store.begin().await?;
    for (group, _, guards) in changes {
        let Some((noted, since)) = tx.group(group).await?.map(|state| state.guards) else { continue };
        tx.set_guards(group, guards, if guards & !noted == 0 { since } else { Timestamp::now() }).await?;
    }
    tx.commit().await?;
    cache.refresh().await
}
