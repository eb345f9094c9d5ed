//! Which of our bots a job is given to.

use ethos_domain::{BotId, GroupId, Rights};
use ethos_store::{Result, Transaction};

/// An active bot that has the rights for a job in a group: `preferred`, if it will do.
pub async fn able_bot(
    tx: &Transaction<'_>,
    group: GroupId,
    preferred: BotId,
    is_able: fn(Rights) -> bool,
) -> Result<Option<BotId>> {
    let (members, bots) =
        (tx.group(group).await?.map(|state| state.bots).unwrap_or_default(), tx.bots().await?);
    let is_active = |id: &BotId| bots.iter().any(|bot| bot.id == *id && bot.runs_here());
    let able =
        members.iter().filter(|member| is_able(member.rights)).map(|member| member.bot).filter(is_active);
    Ok(able.min_by_key(|id| (*id != preferred, *id)))
}
