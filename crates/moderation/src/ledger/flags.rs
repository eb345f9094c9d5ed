//! Raises an admin's flag. The caller then has the blacklist recomputed.

use ethos_domain::{
    BotId, Group, Party, Timestamp,
    people::{Flag, FlagState, Source},
};
use ethos_store::{Result, Transaction};

/// One group's flags on one person, withdrawn ones included.
const MOST_REPEATS: usize = 20;

pub struct Raising<'a> {
    pub group: &'a Group,
    pub admin: &'a Party,
    pub bot: BotId,
    pub reason: String,
    /// The entry of the `/spam` with which it comes, and goes.
    pub entry: Option<i64>,
}

/// Returns the flag, and whether the group had flagged them already. `None` if the group has reached a limit.
pub async fn raise(
    tx: &mut Transaction<'_>,
    who: &Party,
    raising: Raising<'_>,
) -> Result<Option<(Flag, bool)>> {
    let Raising { group, admin, bot, reason, entry } = raising;
    let mut earlier = tx.flags(who.id).await?;
    earlier.retain(|flag| flag.is_by_admins_of(group.id));
    let standing = earlier.iter().find(|flag| flag.stands()).map(|flag| flag.state);
    let was_overruled = earlier.iter().any(|flag| flag.state == FlagState::Discounted);
    let flag = Flag {
        id: 0,
        source: Source::Admin { group: group.clone(), by: admin.clone(), bot },
        reason,
        at: Timestamp::now(),
        state: standing.unwrap_or(if was_overruled { FlagState::Held } else { FlagState::Open }),
        // Not from the cache, so that no flag misses a change of trust.
        is_trusted: tx.settings(group.id).await?.trusted,
    };
    if earlier.len() >= MOST_REPEATS
        || (flag.is_waiting() && tx.count_waiting_flags(group.id).await? >= Flag::MOST_WAITING)
    {
        return Ok(None);
    }
    tx.note_whereabouts(&[(group.id, who.clone())]).await?;
    tx.insert_flag_of(entry, who.id, &flag).await?;
    Ok(Some((flag, standing.is_some())))
}
