//! A vote as a state machine: a vote with its ballots, an input and the time give effects. Nothing else ends one.
//!
//! It promises that a vote ends once, that nobody votes twice or on their own message, and that only a majority at
//! quorum or an admin has anything removed.

#[cfg(test)]
mod promises;

use std::time::Duration;

use ethos_domain::{
    ActivityKind, Cause, Timestamp,
    gate::{Ballot, Vote},
    settings::GroupSettings,
};

use crate::{
    case::Case,
    effects::{Decision, Effect, Flow, Sanction, VoteCount},
    senders::{MAY_BE_TRICKED, Sender},
};

/// How long after its deadline a verdict waits for Telegram to say who the suspect is.
const PATIENCE: Duration = Duration::from_secs(3600);

#[derive(Clone, Debug, PartialEq)]
pub enum Input {
    /// By an admin or an established member.
    Cast(Ballot),
    /// Every ballot that was cast in time has been counted, or the vote is decided.
    Count,
    /// For a verdict of spam: who the suspect is now, and their post's album.
    Convict { suspect: Sender, album: Option<i64> },
    /// The text completes "because".
    CallOff(&'static str),
}

pub fn quorum(members: u64, settings: &GroupSettings) -> u32 {
    let share = u32::try_from((members * u64::from(settings.vote_percent)).div_ceil(100)).unwrap_or(u32::MAX);
    share.min(settings.vote_max).max(settings.vote_min).max(1)
}

/// A tie at quorum stays open, for the next ballot to break.
pub fn count(ballots: &[Ballot], quorum: u32) -> VoteCount {
    let spam = ballots.iter().filter(|ballot| ballot.is_spam).count();
    let (ham, by_admin) = (ballots.len() - spam, ballots.iter().find(|ballot| ballot.is_admin));
    let by_members = (ballots.len() >= quorum as usize && spam != ham).then_some(spam > ham);
    VoteCount {
        spam,
        ham,
        is_spam: by_admin.map(|ballot| ballot.is_spam).or(by_members),
        is_by_admin: by_admin.is_some(),
    }
}

pub fn step(
    vote: &Vote,
    ballots: &[Ballot],
    input: Input,
    settings: &GroupSettings,
    now: Timestamp,
) -> Vec<Effect> {
    let count = count(ballots, vote.quorum);
    let ending = match input {
        Input::Cast(ballot) => return cast(vote, ballots, ballot, count),
        _ if !vote.is_open => return Vec::new(),
        Input::CallOff(why) => called_off(why),
        Input::Count => match count.is_spam {
            // The members have overruled the score.
            Some(false) => vec![told(count), Effect::DiscountFlagsOn(vote.message)],
            None if now >= vote.deadline => vec![told(count)],
            _ => return Vec::new(),
        },
        Input::Convict { .. } if count.is_spam != Some(true) => return Vec::new(),
        Input::Convict { suspect, album } => {
            let decision = Decision { album, ..removal(vote, count, settings.vote_ban) };
            match suspect {
                Sender::Other => vec![told(count), Effect::Decide(decision)],
                Sender::Summoner => {
                    vec![told(count), Effect::Decide(decision.sparing_sender(MAY_BE_TRICKED))]
                }
                Sender::Unknown(why) if why.may_pass() && now < vote.deadline + PATIENCE => {
                    return vec![Effect::Flow(Flow::Unsure(why))];
                }
                Sender::Allowed => called_off("an admin has exempted them"),
                _ => called_off("they are, or may be, an admin"),
            }
        }
    };
    [vec![Effect::CloseVote { id: vote.id, prompt: vote.prompt }], ending].concat()
}

/// Likewise, with the effects about the vote's own case.
pub fn call_off(vote: &Vote, why: &'static str, settings: &GroupSettings, now: Timestamp) -> Vec<Effect> {
    vec![Effect::concerning(Case::of_vote(vote, now), step(vote, &[], Input::CallOff(why), settings, now))]
}

/// The bot may be behind, so a ballot counts for as long as the vote has not been closed.
fn cast(vote: &Vote, ballots: &[Ballot], ballot: Ballot, count: VoteCount) -> Vec<Effect> {
    let answer = |key| Effect::Flow(Flow::Answer(key));
    if ballot.voter == vote.suspect.id {
        vec![answer("vote-own-message")]
    } else if !vote.is_open || count.is_spam.is_some() {
        vec![answer("vote-closed")]
    } else if ballots.iter().any(|earlier| earlier.voter == ballot.voter) {
        vec![answer("vote-already")]
    } else {
        vec![Effect::Cast(vote.id, ballot), answer("vote-counted")]
    }
}

fn called_off(why: &str) -> Vec<Effect> {
    vec![Effect::log(ActivityKind::Vote, format!("The vote on their message was called off, because {why}."))]
}

/// A removal gets its own line in the log channel.
fn told(count: VoteCount) -> Effect {
    Effect::TellOutcome {
        count,
        in_group: count.is_spam.is_some(),
        in_log_channel: count.is_spam != Some(true),
    }
}

fn removal(vote: &Vote, count: VoteCount, ban: Duration) -> Decision {
    let delete = |reason: String| Decision::delete(vote.message, Cause::Vote, reason);
    let voted = format!("Members voted their message spam, {} to {}.", count.spam, count.ham);
    match (count.is_by_admin, vote.is_established) {
        (true, _) => {
            delete("An admin settled the vote on their message: it is spam.".into()).and(Sanction::Ban)
        }
        (false, true) => delete(format!("{voted} They are established, so it is only deleted.")),
        (false, false) => delete(voted).and(Sanction::Suspend(ban)),
    }
}
