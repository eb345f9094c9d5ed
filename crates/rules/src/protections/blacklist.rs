//! Someone on the blacklist is banned wherever they turn up, unless that group's admins have said otherwise.

use ethos_domain::{ActivityKind, Cause, MessageId, SenderId, people::Enforcement};

use super::{
    NOTHING, Protection,
    catching::{decline, end_challenge},
};
use crate::{
    Decision, Effect, Occasion, Once, Sanction, Situation,
    chat::{ChatError, Standing},
    facts::{Asking, Enforced, LastBan, Turn},
};

pub struct Blacklist;

impl Protection for Blacklist {
    fn decide(&self, at: &Situation<'_>) -> Asking<Vec<Effect>> {
        let is_enforced = at.settings.blacklist && at.duty.watches_people;
        match at.occasion {
            _ if !at.is_blacklisted => NOTHING,
            Occasion::Unbanned { by } => overrule(at, by),
            Occasion::Join(_) | Occasion::Request if is_enforced => keep_out(at, None),
            Occasion::Blacklisted if is_enforced && at.duty.rights.ban => keep_out(at, None),
            Occasion::Post(post) if is_enforced && at.members_post().is_some() => {
                at.facts.has_just_joined()?;
                keep_out(at, Some(post.id))
            }
            _ => NOTHING,
        }
    }
}

fn keep_out(at: &Situation<'_>, post: Option<MessageId>) -> Asking<Vec<Effect>> {
    let (is_showing, is_request) =
        (!matches!(at.occasion, Occasion::Blacklisted), matches!(at.occasion, Occasion::Request));
    at.facts.turn(Turn::Enforcement)?;
    // Read first: a ban that is placed after Telegram's answer must not look as if it had been lifted.
    let before @ Enforced { state, last_ban, .. } = *at.facts.enforced()?;
    if state == Some(Enforcement::Unbanned) || (!is_showing && state != Some(Enforcement::Due)) {
        return NOTHING;
    }
    let standing = match at.facts.tenure(at.who())? {
        Ok(tenure) => tenure.standing,
        Err(ChatError::Refused(_)) if is_request && last_ban == LastBan::None => Standing::Absent,
        // It is still due, and so is tried again.
        Err(_) if !is_showing => return NOTHING,
        Err(error) => return at.unjudged(format!("Is on the blacklist, but may be an admin. {error}")),
    };
    // Memory may be a moment behind a pardon.
    if at.facts.blacklisted_since()?.is_none() {
        return NOTHING;
    }
    let outcome = match (standing, last_ban) {
        (Standing::Admin, _) => spare(before, Enforcement::Admin, Some("they are an admin there")),
        (_, LastBan::Placed) if !standing.is_banned() => {
            spare(before, Enforcement::Unbanned, Some("their ban there has been lifted"))
        }
        (Standing::Absent, LastBan::None) if at.case.group.is_basic() && !is_showing => {
            spare(before, Enforcement::Absent, None)
        }
        _ if !at.is_first(Once::Blacklist)? => vec![Effect::touch(vec![Effect::STOP])],
        _ => {
            let declined = is_request.then(|| decline(at));
            let removal = if last_ban == LastBan::None { ban(at, post, before)? } else { delete(post) };
            [removal, vec![Effect::touch(declined.into_iter().chain([Effect::STOP]).collect())]].concat()
        }
    };
    Ok(is_showing.then_some(Effect::NoteWhereabouts).into_iter().chain(outcome).collect())
}

fn spare(before: Enforced, state: Enforcement, why: Option<&str>) -> Vec<Effect> {
    let why = why.filter(|_| before.state != Some(state));
    let logged = why.map(|why| {
        Effect::log(ActivityKind::Blacklist, format!("Is on the blacklist, but is left alone: {why}."))
    });
    [Effect::Enforce(state, before.entry)].into_iter().chain(logged).collect()
}

/// They are banned already, so only what they have posted goes.
fn delete(post: Option<MessageId>) -> Vec<Effect> {
    post.map(|post| {
        Effect::Decide(Decision::delete(post, Cause::Blacklist, "Posted while on the blacklist."))
    })
    .into_iter()
    .collect()
}

fn ban(at: &Situation<'_>, post: Option<MessageId>, before: Enforced) -> Asking<Vec<Effect>> {
    // If the same join comes again, it must not be taken for a return that an admin allowed.
    at.is_first(Once::Return)?;
    let ban = Decision::leave(Cause::Blacklist, "Is on the blacklist.").and(Sanction::Ban).announced();
    let ban = Effect::Decide(Decision { delete: post.into_iter().collect(), ..ban });
    let instead = match before.state {
        Some(Enforcement::LogOnly) => Vec::new(),
        _ => vec![ban.clone(), Effect::Enforce(Enforcement::LogOnly, None)],
    };
    Ok(vec![Effect::Touch { effects: [vec![ban, Effect::EnforceBan], end_challenge(at)?].concat(), instead }])
}

/// An admin who unbans someone on the blacklist has overruled it in that group.
fn overrule(at: &Situation<'_>, by: SenderId) -> Asking<Vec<Effect>> {
    let is_since = |since: ethos_domain::Timestamp| since.seconds() <= at.case.at.seconds();
    if *at.facts.is_our_bot(by)?
        || !at.facts.blacklisted_since()?.is_some_and(is_since)
        || !at.is_first(Once::Unbanned)?
    {
        return NOTHING;
    }
    let logged = Effect::log(
        ActivityKind::Blacklist,
        format!("Is on the blacklist, but admin {by} has unbanned them there."),
    );
    Ok(vec![
        Effect::NoteWhereabouts,
        Effect::Enforce(Enforcement::Unbanned, None),
        Effect::NoteUnbanned,
        logged,
    ])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        facts::Fact,
        testing::{Scene, admin, ago, banned, member_for, message, unknown},
    };

    #[test]
    fn they_are_banned_once_and_never_against_an_admins_word() {
        let before = |state, last_ban| Enforced { state, entry: None, last_ban };
        for (settings, before, tenure, expected) in [
            ("", Enforced::default(), member_for(1), "delete, ban, stop"),
            ("", before(Some(Enforcement::Banned), LastBan::InHand), member_for(1), "delete, stop"),
            ("", before(Some(Enforcement::Banned), LastBan::Placed), banned(), "delete, stop"),
            ("", before(Some(Enforcement::Banned), LastBan::Placed), member_for(1), "blacklist"),
            ("", before(Some(Enforcement::Unbanned), LastBan::None), member_for(1), ""),
            ("", Enforced::default(), admin(), "blacklist"),
            ("", Enforced::default(), unknown(), "unjudged"),
            ("blacklist=false", Enforced::default(), member_for(1), ""),
            ("log_only=true", Enforced::default(), member_for(1), "log only"),
            ("log_only=true", before(Some(Enforcement::LogOnly), LastBan::None), member_for(1), ""),
        ] {
            let scene = Scene::new(settings).knowing([
                Fact::BlacklistedSince(Some(ago(9))),
                Fact::Enforced(before),
                tenure,
            ]);
            assert_eq!(
                scene.deeds(&Blacklist, Occasion::Post(&message("Hello"))),
                expected,
                "{settings} {before:?}"
            );
        }
    }
}
