//! Whoever asks to join is challenged in private.

use ethos_domain::{ActivityKind, Task, gate::ChallengeState};

use super::{
    NOTHING, Protection,
    join_challenge::{SAME_JOIN, begin},
};
use crate::{Effect, Occasion, Situation, facts::Asking};

pub struct RequestChallenge;

impl Protection for RequestChallenge {
    fn decide(&self, at: &Situation<'_>) -> Asking<Vec<Effect>> {
        if !matches!(at.occasion, Occasion::Request) || !at.duty.watches_people || !at.settings.captcha {
            return NOTHING;
        }
        at.facts.lock()?;
        let is_too_soon =
            |failed_at| (failed_at - SAME_JOIN..failed_at + at.settings.captcha_ban).contains(&at.case.at);
        // Asking again gives no second try, and no more time.
        match at.facts.latest_challenge(at.who())? {
            Some(latest) if latest.state == ChallengeState::Waiting => NOTHING,
            Some(latest)
                if latest.state == ChallengeState::Failed
                    && latest.is_request
                    && latest.deadline.is_some_and(is_too_soon) =>
            {
                let reason = "Asked to join again too soon after failing the challenge.";
                let logged =
                    Effect::log(ActivityKind::Challenge, format!("{reason} Their request is declined."));
                let declined = Effect::Do(Task::Admit { who: at.who(), is_approved: false });
                Ok(vec![Effect::touch_or_log(vec![logged, declined], reason, "decline their request")])
            }
            _ => begin(at, at.case.clone(), true),
        }
    }
}
