//! Whoever joins is muted until they press the right button. This tells the [challenge](crate::challenge) what happens.

use std::time::Duration;

use ethos_domain::{
    ActivityKind, Cause, MessageId,
    gate::{Challenge, ChallengeState, Prompt, PromptState},
};

use super::{NOTHING, Protection, catching::tell_challenge};
use crate::{
    Case, Decision, Effect, Flow, Occasion, Once, Situation,
    challenge::{FRESH, Input, Phase, is_vouched_for, phase},
    chat::{ChatError, Join, Message},
    facts::Asking,
    senders::{Sender, sender},
};

/// How far apart Telegram's two notices of one join may be dated.
pub const SAME_JOIN: Duration = Duration::from_secs(2);
const LET_IN: Input = Input::LetOff("an admin let them in");

pub struct JoinChallenge;

impl Protection for JoinChallenge {
    fn decide(&self, at: &Situation<'_>) -> Asking<Vec<Effect>> {
        // A basic group cannot mute.
        let challenges =
            at.duty.watches_people && at.settings.challenges_joiners() && !at.case.group.is_basic();
        match at.occasion {
            Occasion::Join(join) if challenges && at.now.since(join.at) < FRESH => on_join(at, join),
            Occasion::Post(post) if at.settings.captcha && at.members_post().is_some() => on_post(at, post),
            Occasion::Answer { prompt, message, button } => on_press(at, prompt, message, button),
            Occasion::ChallengeDue(challenge) => on_deadline(at, challenge),
            _ => NOTHING,
        }
    }
}

fn on_join(at: &Situation<'_>, join: &Join) -> Asking<Vec<Effect>> {
    let is_let_in = match join.added_by {
        Some(adder) if !join.is_approved => matches!(sender(at, adder)?, Sender::Admin | Sender::Unknown(_)),
        _ => join.is_approved,
    };
    at.facts.lock()?;
    let mut effects = Vec::new();
    if let Some(latest) = at.facts.latest_challenge(at.who())? {
        let is_same_join = join.at <= latest.joined_at + SAME_JOIN;
        let input = match (latest.state, latest.is_request) {
            (_, false) if is_same_join && !is_let_in => Input::JoinRepeated,
            (ChallengeState::Passed, true) if !latest.has_entered => Input::Entered(join.at),
            (ChallengeState::Passed, true) if is_same_join => return NOTHING,
            _ if is_let_in => LET_IN,
            (ChallengeState::Waiting, false) if latest.bot == at.duty.bot => Input::Rejoined(join.at),
            _ => Input::Superseded,
        };
        effects = tell_challenge(at, latest, input);
        if input != Input::Superseded {
            return Ok(effects);
        }
    }
    Ok(if is_let_in { effects } else { [effects, begin(at, at.case.as_any_join(), false)?].concat() })
}

pub fn begin(at: &Situation<'_>, case: Case, is_request: bool) -> Asking<Vec<Effect>> {
    if !*at.facts.is_first(case.event.claim(Once::Challenge))? {
        return NOTHING;
    }
    let occasion = if is_request { "Asked to join" } else { "Joined" };
    let was_muted_until =
        at.facts.latest_challenge(at.who())?.as_ref().and_then(|earlier| earlier.muted_until);
    let logged = Effect::log(ActivityKind::Challenge, format!("{occasion}, and was challenged."));
    let effects = vec![logged, Effect::BeginChallenge { is_request, was_muted_until }];
    Ok(vec![Effect::touch_or_log(effects, &format!("{occasion}."), "challenge them")])
}

/// What they post ahead of their mute goes.
fn on_post(at: &Situation<'_>, post: &Message) -> Asking<Vec<Effect>> {
    if !*at.facts.has_just_joined()? {
        return NOTHING;
    }
    let is_unmet = |challenge: &&Challenge| {
        let until = challenge.muted_until.unwrap_or(challenge.joined_at + FRESH);
        phase(challenge) != Phase::Ended
            && !challenge.is_request
            && (challenge.joined_at..until).contains(&post.sent_at)
    };
    let Some(challenge) = at.facts.challenge_so_far()?.as_deref().filter(is_unmet) else {
        return NOTHING;
    };
    let Ok(tenure) = at.facts.tenure(at.who())? else { return NOTHING };
    if is_vouched_for(challenge, tenure.standing, at.now) {
        at.facts.lock()?;
        let stored =
            at.facts.latest_challenge(at.who())?.as_deref().filter(|latest| latest.id == challenge.id);
        return Ok(stored.map(|stored| tell_challenge(at, stored, LET_IN)).unwrap_or_default());
    }
    let deletion =
        Decision::delete(post.id, Cause::Unchallenged, "Posted before passing the join challenge.");
    Ok(at
        .is_first(Once::Unchallenged)?
        .then_some(Effect::Decide(deletion))
        .into_iter()
        .chain([Effect::STOP])
        .collect())
}

/// It is judged for the presser alone.
fn on_press(at: &Situation<'_>, prompt: Prompt, message: MessageId, button: u8) -> Asking<Vec<Effect>> {
    let answer = |key| Effect::Flow(Flow::Answer(key));
    at.facts.lock()?;
    let is_theirs =
        |challenge: &&Challenge| phase(challenge) != Phase::Ended && challenge.prompt == Some(prompt.id);
    let challenge = at.facts.latest_challenge(at.who())?.as_deref().filter(is_theirs);
    let Some(challenge) = challenge.filter(|_| prompt.state != PromptState::Closed) else {
        return Ok(vec![answer("challenge-not-yours")]);
    };
    let is_right = button == prompt.answer;
    let mut effects = vec![answer(if is_right { "challenge-passed" } else { "challenge-failed" })];
    if prompt.message.is_none() && prompt.state == PromptState::Shown {
        effects.push(Effect::NotePromptMessage(prompt, message));
    }
    Ok([effects, tell_challenge(at, challenge, Input::Pressed { is_right })].concat())
}

/// Telegram's answer comes behind any press of theirs, which must then have been read and dealt with.
fn on_deadline(at: &Situation<'_>, due: &Challenge) -> Asking<Vec<Effect>> {
    let standing = match at.facts.tenure(at.who())? {
        Ok(tenure) => Some(tenure.standing),
        Err(ChatError::Refused(_)) => None,
        Err(error) => return Ok(vec![Effect::Flow(Flow::Unsure(error.clone()))]),
    };
    if !*at.facts.is_caught_up()? || !*at.facts.are_presses_in()? {
        return NOTHING;
    }
    // A mute that has been confirmed since Telegram's answer must not look as if an admin had lifted it.
    let challenge = at
        .facts
        .latest_challenge(at.who())?
        .as_deref()
        .filter(|latest| (latest.id, latest.is_muted) == (due.id, due.is_muted));
    Ok(challenge.map(|challenge| tell_challenge(at, challenge, Input::TimeUp(standing))).unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        facts::Fact,
        testing::{GROUP, NOW, Scene, admin, ago, challenge, join, member_for, message, unknown},
    };

    #[test]
    fn whoever_joins_is_challenged_unless_an_admin_let_them_in() {
        for (settings, join, expected) in [
            ("captcha=true", join(), "challenge, begin"),
            (
                "captcha=true",
                Join { added_by: Some(ethos_domain::SenderId(6)), ..join() },
                "challenge, begin",
            ),
            ("captcha=true", Join { added_by: Some(GROUP.into()), ..join() }, ""),
            ("captcha=true", Join { is_approved: true, ..join() }, ""),
            ("captcha=true", Join { at: ago(FRESH.as_secs()), ..join() }, ""),
            ("captcha=true discreet=true", join(), ""),
            ("captcha=true log_only=true", join(), "log only"),
            ("", join(), ""),
        ] {
            assert_eq!(
                Scene::new(settings).deeds(&JoinChallenge, Occasion::Join(&join)),
                expected,
                "{settings} {join:?}"
            );
        }
    }

    #[test]
    fn time_runs_out_only_for_someone_whose_answer_cannot_still_be_on_its_way() {
        let due = Challenge { prompt: Some(1), deadline: Some(ago(1)), ..challenge() };
        for (settings, tenure, is_caught_up, expected) in [
            ("captcha=true", member_for(9), true, "ban"),
            ("captcha=true", member_for(9), false, ""),
            ("captcha=true", unknown(), true, ""),
            ("captcha=true", admin(), true, "challenge, unmute"),
            ("captcha=false", member_for(9), true, "challenge, unmute"),
        ] {
            let scene = Scene::new(settings).knowing([
                Fact::Challenge(Some(Box::new(due.clone()))),
                tenure,
                Fact::IsCaughtUp(is_caught_up),
            ]);
            assert_eq!(
                scene.deeds(&JoinChallenge, Occasion::ChallengeDue(&due)),
                expected,
                "{settings} {is_caught_up}"
            );
        }
    }

    #[test]
    fn what_happens_while_telegram_is_asked_neither_fails_nor_frees_anyone() {
        let unmuted = Challenge {
            prompt: Some(1),
            deadline: Some(ago(1)),
            muted_until: Some(NOW + FRESH),
            joined_at: ago(9),
            is_muted: false,
            ..challenge()
        };
        let (before, muted) =
            (Box::new(unmuted.clone()), Box::new(Challenge { is_muted: true, ..unmuted.clone() }));
        let (post, due) = (message("Buy now"), Occasion::ChallengeDue(&unmuted));
        for (occasion, stored, are_presses_in, expected) in [
            (Occasion::Post(&post), &muted, true, "delete, stop"),
            (due, &muted, true, ""),
            (due, &before, false, ""),
            (due, &before, true, "ban"),
        ] {
            let scene = Scene::new("captcha=true").knowing([
                Fact::HasJustJoined(true),
                Fact::ChallengeSoFar(Some(before.clone())),
                Fact::Challenge(Some(stored.clone())),
                Fact::IsCaughtUp(true),
                Fact::ArePressesIn(are_presses_in),
            ]);
            assert_eq!(scene.deeds(&JoinChallenge, occasion), expected, "{occasion:?}");
        }
    }
}
