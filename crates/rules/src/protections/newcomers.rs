//! Keeps track of who is new, and lets only their joins and posts on to the checks of first messages.

use std::time::Duration;

use ethos_domain::{
    Cause, Timestamp,
    gate::Newcomer,
    settings::{GroupSettings, TrustAction},
};

use super::{NOTHING, Protection, catching::catch_post, join_challenge::SAME_JOIN};
use crate::{
    Decision, Effect, Occasion, Situation,
    chat::Message,
    facts::{Asking, Turn},
    senders::{Rank, rank},
};

/// What someone posts this soon after being caught was on its way before their ban.
const BURST: Duration = Duration::from_secs(60);

pub struct Newcomers;

impl Protection for Newcomers {
    fn decide(&self, at: &Situation<'_>) -> Asking<Vec<Effect>> {
        let is_guarded = at.duty.watches_people && at.settings.guards() != 0;
        match (at.occasion, at.members_post()) {
            (Occasion::Join(_), _) if is_guarded => on_join(at),
            (_, Some(post)) if is_guarded => on_post(at, post),
            (Occasion::Join(_) | Occasion::Post(_), _) => Ok(vec![Effect::STOP]),
            _ => NOTHING,
        }
    }
}

fn on_join(at: &Situation<'_>) -> Asking<Vec<Effect>> {
    let since = *at.facts.guarded_since()?;
    at.facts.lock()?;
    let known = *at.facts.newcomer(at.who())?;
    if known.passed_at.is_some() || at.case.at + SAME_JOIN < since {
        return Ok(vec![Effect::STOP]);
    }
    Ok(vec![Effect::SaveNewcomer(Newcomer { joined_at: Some(at.case.at.max(since)), ..known })])
}

fn on_post(at: &Situation<'_>, post: &Message) -> Asking<Vec<Effect>> {
    let stop_after = |effects: Vec<Effect>| Ok([effects, vec![Effect::STOP]].concat());
    // What they wrote until they passed can be edited into anything, so an edit of it is checked again.
    // A guest bot's words are not theirs, so their pass does not cover those either.
    let is_covered = |passed_at: Timestamp| {
        !(at.settings.llm && (post.is_guests_answer() || (post.is_edit && post.sent_at <= passed_at)))
    };
    if at.facts.remembered_pass()?.is_some_and(is_covered) {
        return stop_after(Vec::new());
    }
    if !*at.facts.has_room()? {
        return stop_after(at.unjudged("Their message was not checked: too many were waiting.")?);
    }
    at.facts.turn(Turn::FirstMessage)?;
    let known = at.facts.newcomer(at.who())?;
    if known.passed_at.is_some_and(is_covered) {
        return stop_after(Vec::new());
    }
    match rank(at, at.who())? {
        Rank::Unknown(why) => stop_after(at.unjudged(format!("Their message was not checked. {why}"))?),
        Rank::Exempt if known.passed_at.is_some() => stop_after(Vec::new()),
        Rank::Established if at.settings.llm && post.is_guests_answer() => NOTHING,
        Rank::Exempt | Rank::Established if known.passed_at.is_none() => {
            stop_after(vec![Effect::SaveNewcomer(Newcomer::passed(Newcomer::ALWAYS))])
        }
        _ if known.caught_at.is_some_and(|caught_at| post.sent_at <= caught_at + BURST) => {
            let cause = match at.settings {
                GroupSettings { llm: true, .. } => Cause::Model,
                GroupSettings { known_spammers: false, trust_action: TrustAction::Ban, .. } => Cause::Score,
                _ => Cause::KnownSpammer,
            };
            stop_after(catch_post(
                at,
                post,
                Decision::delete(post.id, cause, "Posted again just as they were being banned."),
            )?)
        }
        _ => NOTHING,
    }
}
