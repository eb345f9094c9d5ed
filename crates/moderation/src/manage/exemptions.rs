//! Ending a member's exemption from a group's protections.

use ethos_domain::{ActivityKind, GroupId, Invalid, Party, SenderId};
use ethos_store::{NewActivity, Store, Transaction};

use super::Result;

/// Ends what an admin's `/allow` began.
pub async fn end(store: &Store, actor: &str, group: GroupId, who: SenderId) -> Result<()> {
    let exempted = store.exemptions(group).await?.into_iter().find(|exempted| exempted.id == who);
    let exempted = exempted.ok_or_else(|| Invalid::new("They are not exempt there."))?;
    let mut tx = store.begin().await?;
    end_in(&mut tx, actor, group, exempted).await?;
    Ok(tx.commit().await?)
}

/// Says whether there was one.
pub(super) async fn end_in(
    tx: &mut Transaction<'_>,
    actor: &str,
    group: GroupId,
    who: Party,
) -> Result<bool> {
    let had_one = tx.end_exemption(group, who.id).await?;
    if had_one {
        let change = NewActivity::change(actor, "Their exemption was ended.".into());
        tx.log(NewActivity {
            kind: ActivityKind::Exemption,
            group: Some(group),
            subject: Some(who),
            ..change
        })
        .await?;
    }
    Ok(had_one)
}
