//! A basic group cannot keep a ban, so Ethos keeps it: whoever comes back is removed again, unless an admin wanted them.

use ethos_domain::{ActivityKind, Cause, SenderId, Task, Timestamp};

use super::{NOTHING, Protection};
use crate::{
    ClaimKey, Decision, Effect, EventKey, Flow, Occasion, Once, Sanction, Situation,
    chat::{ChatError, Standing},
    facts::{Asking, Turn},
    senders::{Sender, sender},
};

const BACK: &str = "Came back after a ban that a basic group cannot keep";

pub struct Returning;

impl Protection for Returning {
    fn decide(&self, at: &Situation<'_>) -> Asking<Vec<Effect>> {
        if !matches!(at.occasion, Occasion::Join(_) | Occasion::Post(_) | Occasion::ReturnAgain { .. }) {
            return NOTHING;
        }
        let Some(since) = *at.facts.kept_ban()? else { return notice_unbanning(at) };
        match at.occasion {
            // An admin's pardon counts at run level 1 too.
            Occasion::Join(join)
                if join.at >= since
                    && (at.duty.checks_pictures || (at.duty.obeys && join.added_by.is_some())) =>
            {
                judge(at, since, join.added_by)
            }
            // This catches a return that the bot did not see. If an admin has just added them, that comes first.
            Occasion::Post(post) if post.sent_at > since => {
                at.facts.has_just_joined()?;
                if at.facts.claimed_at(addition_in_doubt(at, since))?.is_some() {
                    NOTHING
                } else {
                    judge(at, since, None)
                }
            }
            Occasion::ReturnAgain { added_by } => judge(at, since, added_by),
            _ => NOTHING,
        }
    }
}

/// Telegram lets nobody who is banned into a supergroup, so an admin has lifted our ban.
fn notice_unbanning(at: &Situation<'_>) -> Asking<Vec<Effect>> {
    if !matches!(at.occasion, Occasion::Join(_)) || at.case.group.is_basic() || !*at.facts.has_ban()? {
        return NOTHING;
    }
    // The join may be an old one, from before the ban.
    if !at.facts.tenure(at.who())?.as_ref().is_ok_and(|tenure| tenure.standing == Standing::Member) {
        return NOTHING;
    }
    let was_caught = at.facts.newcomer(at.who())?.caught_at.is_some();
    Ok([Effect::NoteUnbanned].into_iter().chain(was_caught.then_some(Effect::PassNewcomer)).collect())
}

/// Claimed while it is not known whether whoever added them is an admin.
fn addition_in_doubt(at: &Situation<'_>, since: Timestamp) -> ClaimKey {
    EventKey::KeptBan(at.case.group, at.who(), since).claim(Once::UndecidedReturn)
}

/// `added_by` is whoever brought them back, if they did not come by themselves.
fn judge(at: &Situation<'_>, since: Timestamp, added_by: Option<SenderId>) -> Asking<Vec<Effect>> {
    at.facts.turn(Turn::Return)?;
    if added_by.is_none()
        && at.facts.tenure(at.who())?.as_ref().is_ok_and(|tenure| tenure.standing == Standing::Absent)
    {
        return NOTHING;
    }
    let pardon = match (sender(at, at.who())?, added_by.map(|adder| sender(at, adder)).transpose()?) {
        (Sender::Admin, _) => Some("and is an admin"),
        (_, Some(Sender::Admin)) => Some("added by an admin"),
        (Sender::Unknown(why), _) | (_, Some(Sender::Unknown(why))) => {
            return ask_again(at, since, added_by, why);
        }
        _ => None,
    };
    if !at.is_first(Once::Return)? {
        return NOTHING;
    }
    at.facts.release(addition_in_doubt(at, since))?;
    Ok(match pardon {
        // As in a supergroup, an admin who adds a banned person has lifted the ban.
        Some(why) => {
            let logged = Effect::log(ActivityKind::Change, format!("{BACK}, {why}. The ban is lifted."));
            vec![Effect::DropKeptBan, Effect::NoteUnbanned, Effect::PassNewcomer, logged]
        }
        None if at.duty.checks_pictures => {
            vec![Effect::Decide(Decision::leave(Cause::Returned, format!("{BACK}.")).and(Sanction::Ban))]
        }
        None => Vec::new(),
    })
}

/// The ban is neither lifted nor enforced until Telegram says.
fn ask_again(
    at: &Situation<'_>,
    since: Timestamp,
    added_by: Option<SenderId>,
    why: ChatError,
) -> Asking<Vec<Effect>> {
    let mut effects = vec![Effect::Flow(Flow::Unsure(ChatError::Unavailable(why.to_string())))];
    if at.is_first(Once::RecheckReturn)? {
        if added_by.is_some() {
            at.facts.is_first(addition_in_doubt(at, since))?;
        }
        let reason = format!(
            "Came back after a ban, and an admin may have wanted that. The ban is kept for now. {why}"
        );
        let task =
            Task::RecheckReturn { who: at.case.subject.clone(), added_by, event: at.case.event.to_string() };
        effects.extend([Effect::Log(ActivityKind::Unjudged, reason), Effect::DoLater(task)]);
    }
    Ok(effects)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        chat::Join,
        facts::Fact,
        testing::{GROUP, Scene, admin, ago, join, member_for, stranger, unknown},
    };

    #[test]
    fn whoever_comes_back_is_removed_unless_an_admin_wanted_it_or_may_have() {
        for (tenure, added_by, expected) in [
            (member_for(0), None, "ban"),
            (member_for(0), Some(SenderId(6)), "ban"),
            (member_for(0), Some(GROUP.into()), "pass, change"),
            (admin(), None, "pass, change"),
            (stranger(), None, ""),
            (unknown(), None, "unjudged, check again"),
        ] {
            let scene = Scene::new("").knowing([Fact::KeptBan(Some(ago(60))), tenure]);
            assert_eq!(
                scene.deeds(&Returning, Occasion::Join(&Join { added_by, ..join() })),
                expected,
                "{added_by:?}"
            );
        }
    }
}
