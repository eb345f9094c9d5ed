//! A newcomer's message under the threshold is an automatic flag. It punishes nobody.

use ethos_domain::{
    ActivityKind,
    people::{Flag, FlagState, Source},
};
use ethos_score::Score;

use super::{NOTHING, Protection, opening_votes};
use crate::{
    Effect, Flow, Once, Situation,
    chat::Message,
    facts::Asking,
    senders::{Rank, own_quote, rank},
};

pub struct TrustScore;

impl Protection for TrustScore {
    fn decide(&self, at: &Situation<'_>) -> Asking<Vec<Effect>> {
        let Some(post) = at.members_post().filter(|_| at.settings.trust_score) else { return NOTHING };
        // Most posts end here, with no call to Telegram.
        if !at.facts.score(post.quote.clone())?.1 {
            return NOTHING;
        }
        let mut effects = vec![Effect::Flow(Flow::Suspect)];
        at.facts.has_just_joined()?;
        if rank(at, at.who())? != Rank::Newcomer {
            return Ok(effects);
        }
        let (score, true) = at.facts.score(own_quote(at, post)?.into())? else { return NOTHING };
        let once = at.case.event.claim(Once::score(post));
        if at.settings.holds_votes() && at.facts.claimed_at(once.clone())?.is_none() {
            effects.extend(opening_votes::for_suspicion(
                at,
                post,
                &format!("Their message has a trust score of {}.", score.value),
            )?);
        }
        if *at.facts.is_first(once)? {
            let reasons: Vec<_> = score.reasons.iter().map(ToString::to_string).collect();
            let reason =
                format!("Their message has a trust score of {}: {}.", score.value, reasons.join("; "));
            effects.push(Effect::touch_or_log(flag(at, post, score, &reason)?, &reason, "flag them"));
        }
        Ok(effects)
    }
}

fn flag(at: &Situation<'_>, post: &Message, score: &Score, reason: &str) -> Asking<Vec<Effect>> {
    let (time, &(ref flags, is_trusted)) = (post.changed_at(), at.facts.flags()?);
    // Posts in a group of their own must not shield their posts elsewhere.
    let is_too_near = |flag: &Flag| {
        flag.is_automatic()
            && (flag.is_trusted || !is_trusted)
            && time.since(flag.at).max(flag.at.since(time)) < Flag::PAUSE
    };
    if !at.who().is_person()
        || flags.iter().any(|flag| is_too_near(flag) || flag.is_on_message(post.group.id, post.id))
    {
        let reason =
            format!("{reason} It adds no flag: a person gets one a minute, and a message one in all.");
        return at.log_sparingly(ActivityKind::Flag, reason);
    }
    // Only the signals' names: this reason is sent on to groups' owners, and the evidence is the advert.
    let signals: Vec<_> = score.reasons.iter().map(|reason| reason.signal.name()).collect();
    let flag = Flag {
        id: 0,
        source: Source::Score { group: post.group.clone(), message: post.id },
        reason: format!("A message with a trust score of {}: {}", score.value, signals.join(", ")),
        at: time,
        state: FlagState::Open,
        is_trusted,
    };
    Ok(vec![Effect::NoteWhereabouts, Effect::log(ActivityKind::Flag, reason), Effect::Flag(Box::new(flag))])
}
