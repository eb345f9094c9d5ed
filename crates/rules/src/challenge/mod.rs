//! The join challenge as a state machine: a challenge, an input and the time give effects. Nothing else changes one.
//!
//! It promises that nobody stays muted, that nobody fails without having been shown the challenge, and that no
//! restriction of anyone else's is weakened.

#[cfg(test)]
mod promises;
mod puzzle;

use std::time::Duration;

use ethos_domain::{
    ActivityKind, Cause, JobKey, RunLevel, Task, Timestamp,
    gate::{Challenge, ChallengeState},
    settings::GroupSettings,
};

pub use self::puzzle::{Puzzle, THINGS, pause_after};
use crate::{
    case::Case,
    chat::Standing,
    effects::{Decision, Effect, Order, Sanction},
    log_only,
    restrictions::{Holder, end_in},
    situation::Duty,
};

/// Someone who joined longer ago than this, while the bot was away, is no longer looking.
pub const FRESH: Duration = Duration::from_secs(15 * 60);
/// How long a challenge may wait to be shown. A mute outlasts its challenge's time by as much.
pub const PATIENCE: Duration = Duration::from_secs(5 * 60);
const A_MINUTE: Duration = Duration::from_secs(60);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Input {
    Begun,
    /// Telegram has told of their join again. It may be a quick return, which the mute may not have outlasted.
    JoinRepeated,
    /// They have left and come back. Their time runs on.
    Rejoined(Timestamp),
    /// The join that follows a request which has been approved.
    Entered(Timestamp),
    /// The prompt that is to ask them has been decided on.
    Asked(i64),
    /// That prompt has been posted.
    Shown,
    /// The bot is about to mute them, and Telegram has said how they stand.
    Muting(Standing, Holder),
    /// Telegram has confirmed the mute.
    Muted,
    /// Presses may have been lost.
    Interrupted,
    Pressed {
        is_right: bool,
    },
    /// The clock has moved on.
    Tick,
    /// No press of theirs is on its way, and Telegram has said how they stand, if it would.
    TimeUp(Option<Standing>),
    /// It ends without a verdict. The text completes "because".
    LetOff(&'static str),
    /// Another challenge takes its place.
    Superseded,
    /// They are being banned for something else.
    Caught,
}

/// The time, and what the group's settings mean for a challenge.
#[derive(Clone, Copy, Debug)]
pub struct Terms {
    pub now: Timestamp,
    timeout: Duration,
    ban: Duration,
    /// Why no challenge of a joiner can go on, if none can, and likewise of a request.
    why_off: [Option<&'static str>; 2],
}

impl Terms {
    /// Without a `duty`, only the settings can end a challenge.
    pub fn new(settings: &GroupSettings, duty: Option<Duty>, now: Timestamp) -> Self {
        let why_off = [false, true].map(|is_request| {
            let reasons = [
                (!settings.captcha, "the challenge was turned off"),
                (settings.discreet && !is_request, "the group was set to discreet"),
                (log_only::ends_what_has_begun(settings), "the group was set to log_only"),
                (
                    duty.is_some_and(|duty| duty.run_level < RunLevel::Watch),
                    "the bot's run level was lowered",
                ),
                (duty.is_some_and(|duty| !duty.is_active), "the bot was deactivated"),
                (duty.is_some_and(|duty| !duty.rights.is_present()), "the bot is no longer in the group"),
            ];
            reasons.into_iter().find_map(|(holds, why)| holds.then_some(why))
        });
        Self { now, timeout: settings.captcha_timeout, ban: settings.captcha_ban, why_off }
    }

    /// The end of a mute that is placed now.
    pub fn mute_end(&self) -> Timestamp {
        end_in(self.timeout.saturating_add(PATIENCE), self.now)
    }

    fn why_off(&self, challenge: &Challenge) -> Option<&'static str> {
        self.why_off[usize::from(challenge.is_request)]
    }
}

/// Where a challenge stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// No prompt is meant for them. After a return their time may be running all the same.
    Unasked,
    /// Their prompt is on its way to Telegram.
    BeingAsked,
    Running,
    Ended,
}

pub fn phase(challenge: &Challenge) -> Phase {
    match (challenge.state, challenge.prompt, challenge.deadline) {
        (ChallengeState::Waiting, None, _) => Phase::Unasked,
        (ChallengeState::Waiting, Some(_), None) => Phase::BeingAsked,
        (ChallengeState::Waiting, Some(_), Some(_)) => Phase::Running,
        _ => Phase::Ended,
    }
}

pub fn is_overdue(challenge: &Challenge, now: Timestamp) -> bool {
    phase(challenge) != Phase::Ended && challenge.deadline.is_some_and(|deadline| deadline <= now)
}

/// Whether an admin has stepped in, by promoting them or by lifting our mute.
pub fn is_vouched_for(challenge: &Challenge, standing: Standing, now: Timestamp) -> bool {
    let should_be_muted = challenge.is_muted && challenge.muted_until.is_some_and(|until| now < until);
    standing == Standing::Admin || (standing == Standing::Member && should_be_muted)
}

/// The challenge as it is afterwards, and what is to be written. That includes the challenge, if it has changed.
pub fn step(before: &Challenge, input: Input, terms: &Terms) -> (Challenge, Vec<Effect>) {
    let mut machine = Machine { challenge: before.clone(), terms, effects: Vec::new() };
    machine.take(input);
    let Machine { challenge, mut effects, .. } = machine;
    if challenge != *before {
        effects.insert(0, Effect::SaveChallenge(Box::new(challenge.clone())));
    }
    let case = Case::of_challenge(&challenge, terms.now);
    (challenge, if effects.is_empty() { effects } else { vec![Effect::concerning(case, effects)] })
}

struct Machine<'a> {
    challenge: Challenge,
    terms: &'a Terms,
    effects: Vec<Effect>,
}

impl Machine<'_> {
    fn take(&mut self, input: Input) {
        let (now, challenge) = (self.terms.now, &mut self.challenge);
        match (phase(challenge), input) {
            (_, Input::Muted) => challenge.is_muted = true,
            (_, Input::Entered(at)) => (challenge.has_entered, challenge.joined_at) = (true, at),
            (Phase::Ended, _) => {}
            (_, Input::Begun) => self.mute(),
            (_, Input::JoinRepeated) if challenge.is_muted => {
                challenge.is_muted = false;
                self.mute();
            }
            // They are asked again, since a group may hide what came before a join.
            (_, Input::Rejoined(at)) => {
                (challenge.is_muted, challenge.joined_at) = (false, at);
                self.effects.extend(challenge.prompt.take().map(Effect::LeavePrompt));
                self.mute();
            }
            (Phase::Unasked, Input::Asked(prompt)) => challenge.prompt = Some(prompt),
            (Phase::BeingAsked, Input::Shown) => self.start_time(),
            (_, Input::Muting(standing, _)) if is_vouched_for(challenge, standing, now) => {
                self.let_off("they are an admin, or an admin let them in");
            }
            (_, Input::Muting(standing, Holder::Nobody | Holder::Challenge)) => {
                let in_force = if let Standing::Restricted(found, _) = standing { found.until } else { None };
                (challenge.was_muted_until, challenge.muted_until) = (in_force, Some(self.terms.mute_end()));
                challenge.is_muted = in_force.is_some();
            }
            (_, Input::Interrupted) if challenge.muted_until.is_some_and(|until| until <= now) => {
                self.let_off("the bot was away until their mute had ended");
            }
            (_, Input::Interrupted) if challenge.deadline.is_some() => self.start_time(),
            // A press can overtake the news that its prompt was posted.
            (Phase::BeingAsked | Phase::Running, Input::Pressed { is_right: true }) => {
                self.effects.push(Effect::log(ActivityKind::Challenge, "Passed the join challenge."));
                self.end(ChallengeState::Passed);
            }
            (Phase::BeingAsked | Phase::Running, Input::Pressed { .. }) => {
                self.fail("pressed the wrong button")
            }
            (_, Input::Tick) => {
                let is_stuck =
                    challenge.deadline.is_none() && now.since(challenge.joined_at) > FRESH + PATIENCE;
                let stuck = is_stuck.then_some("the challenge could not be shown in time");
                self.terms.why_off(challenge).or(stuck).into_iter().for_each(|why| self.let_off(why));
            }
            (_, Input::TimeUp(standing)) if is_overdue(challenge, now) => match standing {
                Some(standing) if is_vouched_for(challenge, standing, now) => {
                    self.let_off("an admin let them in")
                }
                // Of someone who has only asked to join, it need not.
                None if !challenge.is_request => self.let_off("Telegram would not say how they stand"),
                _ => self.fail("did not answer in time"),
            },
            (_, Input::LetOff(why)) => self.let_off(why),
            (_, Input::Superseded) => self.end(ChallengeState::Released),
            (_, Input::Caught) => self.end(ChallengeState::Failed),
            _ => {}
        }
    }

    /// Gives them the whole time from now, and a mute that outlasts it.
    fn start_time(&mut self) {
        let deadline = self.terms.now + self.terms.timeout;
        self.challenge.deadline = Some(deadline);
        if self.challenge.muted_until.is_some_and(|until| until < deadline + A_MINUTE) {
            self.mute();
        }
    }

    /// Also for moving the end of a mute that is there.
    fn mute(&mut self) {
        if !self.challenge.is_request {
            self.order(
                JobKey::Mute(self.challenge.id, self.terms.now),
                Task::Mute { who: self.challenge.who.id },
            );
        }
    }

    fn fail(&mut self, how: &str) {
        if let Some(why) = self.terms.why_off(&self.challenge) {
            return self.let_off(why);
        }
        let reason = format!("Failed the join challenge: {how}.");
        if self.challenge.is_request {
            self.effects
                .push(Effect::log(ActivityKind::Challenge, format!("{reason} Their request is declined.")));
        } else {
            let ban = Decision::leave(Cause::Challenge, reason).and(Sanction::Suspend(self.terms.ban));
            self.effects.extend([Effect::Decide(ban), Effect::EraseTraces]);
        }
        self.end(ChallengeState::Failed);
    }

    fn let_off(&mut self, why: &str) {
        let outcome = if self.challenge.is_request {
            "Their request is left to the admins"
        } else {
            "Was let off the join challenge"
        };
        self.effects.push(Effect::log(ActivityKind::Challenge, format!("{outcome}, because {why}.")));
        self.end(ChallengeState::Released);
    }

    /// Lifts our mute or answers the request, as the ending calls for. From then on the deadline says when it ended.
    fn end(&mut self, state: ChallengeState) {
        let (id, who) = (self.challenge.id, self.challenge.who.id);
        (self.challenge.state, self.challenge.deadline) = (state, Some(self.terms.now));
        match (self.challenge.is_request, state) {
            (false, ChallengeState::Failed) | (true, ChallengeState::Released) => {}
            (false, _) => self.order(JobKey::Unmute(id), Task::Unmute { who }),
            (true, _) => self
                .order(JobKey::Admit(id), Task::Admit { who, is_approved: state == ChallengeState::Passed }),
        }
        self.effects.extend(self.challenge.prompt.map(Effect::LeavePrompt));
    }

    fn order(&mut self, key: JobKey, task: Task) {
        let Challenge { bot, activity, .. } = self.challenge;
        self.effects.push(Effect::Enqueue(Order { key, bot, entry: Some(activity), task }));
    }
}
