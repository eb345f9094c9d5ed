//! A newcomer's message under the threshold is an automatic flag, and so is a request to join with such a name and bio.
//! It costs them no more than that, unless `trust_action` says so.

use ethos_domain::{
    ActivityKind, Cause, Group, MessageId, Timestamp,
    people::{Flag, FlagState, Source},
    settings::TrustAction,
};
use ethos_score::Score;

use super::{
    NOTHING, Protection,
    catching::{catch, catch_post, decline},
    opening_votes,
};
use crate::{
    Decision, Effect, Flow, Occasion, Once, Sanction, Situation,
    chat::Message,
    facts::Asking,
    senders::{Rank, own_quote, rank},
};

/// A request has no message, so a person's requests to one group make one flag.
const NO_MESSAGE: MessageId = MessageId(0);

pub struct TrustScore;

impl Protection for TrustScore {
    fn decide(&self, at: &Situation<'_>) -> Asking<Vec<Effect>> {
        match (at.occasion, at.members_post()) {
            _ if !at.settings.trust_score => NOTHING,
            (_, Some(post)) => on_post(at, post),
            (Occasion::Request, _) if at.duty.watches_people => on_request(at),
            _ => NOTHING,
        }
    }
}

fn on_post(at: &Situation<'_>, post: &Message) -> Asking<Vec<Effect>> {
    // Most posts end here, with no call to Telegram.
    if !at.facts.score(post.quote.clone(), true)?.1 {
        return NOTHING;
    }
    let mut effects = vec![Effect::Flow(Flow::Suspect)];
    at.facts.has_just_joined()?;
    if rank(at, at.who())? != Rank::Newcomer {
        return Ok(effects);
    }
    // A name that has passed, or that an admin has let pass, must not cost them every later message.
    let with_name = at.facts.newcomer(at.who())?.passed_at.is_none();
    let (score, true) = at.facts.score(own_quote(at, post)?.into(), with_name)? else { return NOTHING };
    let (once, action) = (at.case.event.claim(Once::score(post)), at.settings.trust_action);
    if action == TrustAction::Flag
        && at.settings.holds_votes()
        && at.facts.claimed_at(once.clone())?.is_none()
    {
        effects.extend(opening_votes::for_suspicion(
            at,
            post,
            &format!("Their message has a trust score of {}.", score.value),
        )?);
    }
    if *at.facts.is_first(once)? {
        let reason = explain("Their message has", score);
        let flagged = flag(at, (post.group.clone(), post.id), post.changed_at(), score, &reason)?;
        effects.push(Effect::touch_or_log(flagged, &reason, "flag them"));
        let deletion = Decision::delete(post.id, Cause::Score, reason).announced();
        match action {
            TrustAction::Flag => {}
            TrustAction::Delete => effects.push(Effect::Decide(Decision { album: post.album, ..deletion })),
            TrustAction::Ban => effects.extend(catch_post(at, post, deletion.and(Sanction::Ban))?),
        }
    }
    effects.extend((action != TrustAction::Flag).then_some(Effect::STOP));
    Ok(effects)
}

fn on_request(at: &Situation<'_>) -> Asking<Vec<Effect>> {
    let (score, true) = at.facts.profile_score()? else { return NOTHING };
    if rank(at, at.who())? != Rank::Newcomer || at.facts.newcomer(at.who())?.passed_at.is_some() {
        return NOTHING;
    }
    let (reason, action) = (explain("Their name and bio have", score), at.settings.trust_action);
    let mut effects = Vec::new();
    if at.is_first(Once::By("profile"))? {
        let flagged = flag(at, (Group::unknown(at.case.group), NO_MESSAGE), at.case.at, score, &reason)?;
        effects.push(Effect::touch_or_log(flagged, &reason, "flag them"));
        match action {
            TrustAction::Flag => {}
            TrustAction::Delete => {
                let logged = Effect::log(ActivityKind::Check, format!("{reason} Their request is declined."));
                effects.push(Effect::touch_or_log(
                    vec![logged, decline(at)],
                    &reason,
                    "decline their request",
                ));
            }
            TrustAction::Ban => {
                effects.extend(catch(at, Decision::leave(Cause::Score, reason).and(Sanction::Ban))?);
                effects.push(Effect::touch(vec![decline(at)]));
            }
        }
    }
    effects.extend((action != TrustAction::Flag).then_some(Effect::STOP));
    Ok(effects)
}

fn explain(subject: &str, score: &Score) -> String {
    let reasons: Vec<_> = score.reasons.iter().map(ToString::to_string).collect();
    format!("{subject} a trust score of {}: {}.", score.value, reasons.join("; "))
}

fn flag(
    at: &Situation<'_>,
    (group, message): (Group, MessageId),
    time: Timestamp,
    score: &Score,
    reason: &str,
) -> Asking<Vec<Effect>> {
    let &(ref flags, is_trusted) = at.facts.flags()?;
    // Posts in a group of their own must not shield their posts elsewhere.
    let is_too_near = |flag: &Flag| {
        flag.is_automatic()
            && (flag.is_trusted || !is_trusted)
            && time.since(flag.at).max(flag.at.since(time)) < Flag::PAUSE
    };
    if !at.who().is_person()
        || flags.iter().any(|flag| is_too_near(flag) || flag.is_on_message(group.id, message))
    {
        let reason =
            format!("{reason} It adds no flag: a person gets one a minute, and a message one in all.");
        return at.log_sparingly(ActivityKind::Flag, reason);
    }
    // Only the signals' names: this reason is sent on to groups' owners, and the evidence is the advert.
    let signals: Vec<_> = score
        .reasons
        .iter()
        .filter(|reason| reason.change() < 0)
        .map(|reason| reason.signal.name())
        .collect();
    let what = if message == NO_MESSAGE { "A request to join" } else { "A message" };
    let flag = Flag {
        id: 0,
        source: Source::Score { group, message },
        reason: format!("{what} with a trust score of {}: {}", score.value, signals.join(", ")),
        at: time,
        state: FlagState::Open,
        is_trusted,
    };
    Ok(vec![Effect::NoteWhereabouts, Effect::log(ActivityKind::Flag, reason), Effect::Flag(Box::new(flag))])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        facts::Fact,
        testing::{DAY, Scene, member_for, message, stranger},
    };

    #[test]
    fn a_low_score_costs_a_newcomer_what_the_group_has_chosen_and_an_established_member_nothing() {
        let (low, post) = ((Score { value: 20, reasons: Vec::new() }, true), message("Earn money"));
        let (posted, asked) = (Occasion::Post(&post), Occasion::Request);
        for (settings, occasion, sender, expected) in [
            ("", posted, stranger(), "suspect, flag"),
            ("voting=true", posted, stranger(), "suspect, vote, open, flag"),
            ("voting=true trust_action=delete", posted, stranger(), "suspect, flag, delete, stop"),
            ("trust_action=ban", posted, stranger(), "suspect, flag, delete, ban, stop"),
            ("trust_action=ban log_only=true", posted, stranger(), "suspect, log only, log only, stop"),
            ("trust_action=ban", posted, member_for(9 * DAY), "suspect"),
            ("", asked, stranger(), "flag"),
            ("trust_action=delete", asked, stranger(), "flag, check, decline, stop"),
            ("trust_action=ban", asked, stranger(), "flag, ban, decline, stop"),
        ] {
            let facts = [
                sender,
                Fact::Score(low.clone()),
                Fact::ProfileScore(low.clone()),
                Fact::Flags((Vec::new(), true)),
            ];
            let scene = Scene::new(&format!("trust_score=true {settings}")).knowing(facts);
            assert_eq!(scene.deeds(&TrustScore, occasion), expected, "{settings}");
        }
    }
}
