//! A group's flags count while it is trusted, whether by a setting, a default or an assignment.

use std::collections::HashSet;

use ethos_domain::GroupId;
use ethos_store::{Result, Store};

use crate::{
    Cache,
    clock::{Chore, Stage},
    directory::{Changed, Seen},
    ledger::blacklist,
};

/// Works until it fails.
pub async fn follow(store: &Store, cache: &Cache) -> Result<()> {
    let (mut changed, mut seen, mut chore) = (cache.watch(), Seen::default(), Chore::new(Stage::Deciding));
    let mut trusted = HashSet::new();
    loop {
        let Changed { is_everything: mut is_stale, groups } = cache.directory.changed_groups(&mut seen);
        for (state, settings) in groups {
            is_stale |= match settings.trusted && state.migrated_to.is_none() {
                true => trusted.insert(state.group.id),
                false => trusted.remove(&state.group.id),
            };
        }
        if is_stale {
            recount(store, &trusted).await?;
        }
        chore.wait(changed.changed()).await;
    }
}

async fn recount(store: &Store, trusted: &HashSet<GroupId>) -> Result<()> {
    for (group, was_trusted) in store.flagging_groups().await? {
        if trusted.contains(&group) != was_trusted {
            blacklist::follow_trust(store, "Ethos", group).await?;
        }
    }
    Ok(())
}
