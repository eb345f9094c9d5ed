//! A mute as a punishment. It never takes the place of another restriction, and only it is lifted.

use ethos_domain::{GroupId, Restriction, SenderId, Timestamp};
use ethos_rules::restrictions::SHORTEST;

use super::progress::{Failure, HAS_ENDED, IS_ADMIN, IS_RESTRICTED, Progress};
use crate::chat::{Chat, Standing};

pub async fn silence(
    chat: &dyn Chat,
    group: GroupId,
    who: SenderId,
    until: Timestamp,
) -> Result<Progress, Failure> {
    Ok(match chat.standing(group, who).await? {
        Standing::Admin => IS_ADMIN,
        // An earlier attempt got through, though its answer did not.
        found if is_this_mute(found, until) => Progress::Done,
        Standing::Restricted(..) => IS_RESTRICTED,
        _ if until.since(Timestamp::now()) < SHORTEST => HAS_ENDED,
        _ => chat.restrict(group, who, Restriction::mute(until)).await.map(|()| Progress::Done)?,
    })
}

pub async fn unsilence(
    chat: &dyn Chat,
    group: GroupId,
    who: SenderId,
    until: Timestamp,
) -> Result<Progress, Failure> {
    if !is_this_mute(chat.standing(group, who).await?, until) {
        return Ok(Progress::Skipped("They were no longer under that mute."));
    }
    Ok(chat.restrict(group, who, Restriction::NONE).await.map(|()| Progress::Done)?)
}

fn is_this_mute(standing: Standing, until: Timestamp) -> bool {
    matches!(standing, Standing::Restricted(found, _) if !found.is_ban() && found.until == Some(until))
}
