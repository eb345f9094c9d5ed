//! A group's flags count while it is trusted, whether by a setting, a default or an assignment.

use std::collections::HashSet;

use ethos_domain::GroupId;
use ethos_store::{Result, Store};

use crate::{
    Cache,
    clock::{Chore, Stage},
    ledger::blacklist,
};

/// Works until it fails.
pub async fn follow(store: &Store, cache: &Cache) -> Result<()> {
    let (mut changed, mut followed, mut chore) = (cache.watch(), None, Chore::new(Stage::Deciding));
    loop {
        let trusted: HashSet<_> = cache
            .groups()
            .iter()
            .filter(|(_, settings)| settings.trusted)
            .map(|(state, _)| state.group.id)
            .collect();
        if followed.as_ref() != Some(&trusted) {
            recount(store, &trusted).await?;
            followed = Some(trusted);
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
