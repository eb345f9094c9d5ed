//! Asks Telegram, at each press, whether someone may act in a group. Nothing is remembered, so a demotion counts at once.

use ethos_domain::{AdminRight, GroupId, Party, SenderId};
use ethos_rules::commands::{Objection, check_rights};

use crate::{chat::Standing, context::Context};

pub const NOT_AN_ADMIN: Objection = Objection::Because("admins-only");

/// Returns them under their name.
pub async fn admin(
    context: &Context,
    group: GroupId,
    who: SenderId,
    needed: &[AdminRight],
) -> Result<Party, Objection> {
    // The id may be made up, and must cost no call then.
    if !context.directory().rights(context.bot, group).is_present() {
        return Err(NOT_AN_ADMIN);
    }
    match context.chat.tenure(group, who).await {
        Ok(tenure) if tenure.standing == Standing::Admin => {
            check_rights(needed, tenure.powers).map(|()| Party { id: who, name: tenure.name })
        }
        Err(why) if why.may_pass() => Err(Objection::Because("try-again")),
        _ => Err(NOT_AN_ADMIN),
    }
}
