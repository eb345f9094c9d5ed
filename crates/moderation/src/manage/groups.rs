//! Changing groups' settings, and taking a bot out of a group.

use ethos_domain::{
    BotId, GroupId, Invalid, Party, Task,
    settings::{Assignment, SetBy, is_locked},
};
use ethos_store::{NewActivity, NewJob, Store, Transaction};

use super::{Result, bots};

/// With no group, sets the defaults that groups inherit.
pub async fn set(
    store: &Store,
    actor: &str,
    group: Option<GroupId>,
    assignments: &[Assignment],
) -> Result<()> {
    let mut tx = store.begin().await?;
    let group = match group {
        Some(group) => Some(tx.touch_group(group.checked()?).await?),
        None => None,
    };
    for assignment in assignments {
        assign(&mut tx, actor, SetBy::Operator, group, assignment).await?;
    }
    Ok(tx.commit().await?)
}

/// For one of the group's own admins, whose rights the caller has checked. False if the setting is not theirs to change.
pub(crate) async fn set_for_admin(
    tx: &mut Transaction<'_>,
    admin: &Party,
    group: GroupId,
    assignment: &Assignment,
) -> ethos_store::Result<bool> {
    let (own, defaults) =
        (tx.group(group).await?.map(|state| state.values).unwrap_or_default(), tx.default_settings().await?);
    let setting = assignment.setting;
    if setting.section.is_none() || is_locked(&own, &defaults, setting.key) {
        return Ok(false);
    }
    if Some(setting.value(&own, &defaults)) != assignment.value.as_deref() {
        assign(tx, &admin.to_string(), SetBy::Admin, Some(group), assignment).await?;
    }
    Ok(true)
}

async fn assign(
    tx: &mut Transaction<'_>,
    actor: &str,
    by: SetBy,
    group: Option<GroupId>,
    assignment: &Assignment,
) -> ethos_store::Result<()> {
    tx.assign_setting_as(by, group, assignment).await?;
    let which = if group.is_some() { "" } else { "the default of " };
    let value = assignment.value.as_deref().unwrap_or("inherit");
    let reason = format!("Set {which}{} to {value}.", assignment.setting.key);
    tx.log(NewActivity { group, ..NewActivity::change(actor, reason) }).await.map(drop)
}

/// The group is no longer assigned to the bot either. Its settings and history stay.
pub async fn leave(store: &Store, actor: &str, bot: BotId, group: GroupId) -> Result<()> {
    let mut tx = store.begin().await?;
    let leaver = bots::find(&tx, bot).await?;
    let memberships = tx.group(group.checked()?).await?.map(|state| state.bots).unwrap_or_default();
    if !memberships.iter().any(|membership| membership.bot == bot && membership.is_current()) {
        return Err(Invalid(format!("{} is not in that group.", leaver.name)).into());
    }
    if !leaver.runs_here() {
        return Err(Invalid(format!(
            "{} is not active, so it cannot leave. Activate it first.",
            leaver.name
        ))
        .into());
    }
    tx.set_assigned(bot, group, false).await?;
    let reason = format!("Told the bot {} ({bot}) to leave.", leaver.name);
    let entry = tx.log(NewActivity { group: Some(group), ..NewActivity::change(actor, reason) }).await?;
    tx.enqueue(NewJob {
        key: format!("leave:{entry}"),
        bot,
        group,
        activity: Some(entry),
        task: Task::Leave,
    })
    .await?;
    Ok(tx.commit().await?)
}

/// Lets bots stay in a group that does not qualify, or holds it to the rules again. It is not thereby trusted.
pub async fn allow(store: &Store, actor: &str, group: GroupId, is_allowed: bool) -> Result<()> {
    let mut tx = store.begin().await?;
    tx.set_allowed(group.checked()?, is_allowed).await?;
    let reason = if is_allowed {
        "Allowed bots to stay in the group."
    } else {
        "No longer allows bots to stay in the group."
    };
    tx.log(NewActivity { group: Some(group), ..NewActivity::change(actor, reason.into()) }).await?;
    Ok(tx.commit().await?)
}
