//! Notes when a group's checks of newcomers come into force, by a setting, a default or a run level.
//! Whoever was a member by then is established.

use ethos_domain::{GroupId, Timestamp};
use ethos_store::{Result, Store};

use crate::{
    Cache,
    clock::{Chore, Stage},
    directory::Seen,
};

/// A change of the defaults reaches every group, and must not keep removals waiting meanwhile.
const GROUPS_A_TRANSACTION: usize = 50;

/// Works until it fails.
pub async fn follow_guards(store: &Store, cache: &Cache) -> Result<()> {
    let (mut changed, mut seen, mut chore) = (cache.watch(), Seen::default(), Chore::new(Stage::Deciding));
    loop {
        let groups = cache.directory.changed_groups(&mut seen).groups;
        for groups in groups.chunks(GROUPS_A_TRANSACTION) {
            note_guards(store, cache, groups.iter().map(|(state, _)| state.group.id)).await?;
        }
        chore.wait(changed.changed()).await;
    }
}

/// Whoever was a member before this is established. It puts the checks in force, if that is still to do.
pub async fn guarded_since(store: &Store, cache: &Cache, group: GroupId) -> Result<Timestamp> {
    let wanted = cache.settings(group).guards();
    if cache.directory.group(group).is_some_and(|state| state.guards.0 & wanted != wanted) {
        note_guards(store, cache, [group]).await?;
    }
    Ok(cache.directory.group(group).map_or_else(Timestamp::now, |state| state.guards.1))
}

async fn note_guards(store: &Store, cache: &Cache, groups: impl IntoIterator<Item = GroupId>) -> Result<()> {
    let change = |group| {
        let state = cache.directory.group(group).filter(|state| state.migrated_to.is_none())?;
        let guards = if cache.directory.is_watched(group) { cache.settings(group).guards() } else { 0 };
        (guards != state.guards.0).then_some((group, guards))
    };
    let changes: Vec<_> = groups.into_iter().filter_map(change).collect();
    if changes.is_empty() {
        return Ok(());
    }
    let mut tx = store.begin().await?;
    for (group, guards) in changes {
        let Some((noted, since)) = tx.group(group).await?.map(|state| state.guards) else { continue };
        tx.set_guards(group, guards, if guards & !noted == 0 { since } else { Timestamp::now() }).await?;
    }
    tx.commit().await?;
    cache.refresh().await
}
