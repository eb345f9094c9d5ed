//! Changing groups' settings.

use ethos_domain::{GroupId, settings::Assignment};
use ethos_store::{NewActivity, Store};

use super::Result;

/// With no group, sets the defaults that groups inherit.
pub async fn set(
    store: &Store,
    actor: &str,
    group: Option<GroupId>,
    assignments: &[Assignment],
) -> Result<()> {
    let mut tx = store.begin().await?;
    let group = match group {
        Some(group) => Some(tx.touch_group(group).await?),
        None => None,
    };
    for assignment in assignments {
        tx.assign_setting(group, assignment).await?;
        let which = if group.is_some() { "" } else { "the default of " };
        let value = assignment.value.as_deref().unwrap_or("inherit");
        let reason = format!("Set {which}{} to {value}.", assignment.setting.key);
        tx.log(NewActivity { group, ..NewActivity::change(actor, reason) }).await?;
    }
    Ok(tx.commit().await?)
}
