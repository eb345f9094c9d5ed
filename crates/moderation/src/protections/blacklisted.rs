//! Someone on the blacklist is banned wherever they turn up, unless that group's admins have said otherwise.

use ethos_domain::{Cause, MessageId, people::Enforcement};

use super::{Decision, Sanction};
use crate::chat::Standing;

/// How the blacklist's last ban of them in this group went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Earlier {
    /// There was none, or it was not carried out.
    None,
    /// It is on its way to Telegram, or Ethos keeps it for a basic group.
    InHand,
    Placed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ruling {
    Ban,
    /// They are banned already, so only what they have posted goes.
    Delete,
    Spare(Enforcement),
}

/// `is_showing` says that they have just joined, asked to or posted.
pub fn decide(earlier: Earlier, standing: Standing, is_basic: bool, is_showing: bool) -> Ruling {
    let is_banned = matches!(standing, Standing::Restricted(found, _) if found.is_ban());
    match (standing, earlier) {
        (Standing::Admin, _) => Ruling::Spare(Enforcement::Admin),
        (_, Earlier::InHand) => Ruling::Delete,
        (_, Earlier::Placed) if is_banned => Ruling::Delete,
        (_, Earlier::Placed) => Ruling::Spare(Enforcement::Unbanned),
        (Standing::Absent, _) if is_basic && !is_showing => Ruling::Spare(Enforcement::Absent),
        _ => Ruling::Ban,
    }
}

pub fn ban(post: Option<MessageId>) -> Decision {
    let decision = Decision::leave(Cause::Blacklist, "Is on the blacklist.".into());
    Decision { delete: post.into_iter().collect(), is_announced: true, ..decision.and(Sanction::Ban) }
}

pub fn delete(post: MessageId) -> Decision {
    Decision::delete(post, Cause::Blacklist, "Posted while on the blacklist.".into())
}
