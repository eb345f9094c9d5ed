//! Members' votes: when one is decided, and what a verdict of spam does.

use std::time::Duration;

use ethos_domain::{
    Cause,
    gate::{Ballot, Vote},
    settings::GroupSettings,
};

use super::{Decision, Sanction};

/// How many votes one member may open in an hour, in all groups together.
pub const OPENED_AN_HOUR: u64 = 3;
/// Each vote costs two of the 20 messages a minute.
pub const OPEN_IN_A_GROUP: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Count {
    pub spam: usize,
    pub ham: usize,
    /// `None` while it is undecided.
    pub is_spam: Option<bool>,
    pub is_by_admin: bool,
}

pub fn quorum(members: u64, settings: &GroupSettings) -> u32 {
    let share = u32::try_from((members * u64::from(settings.vote_percent)).div_ceil(100)).unwrap_or(u32::MAX);
    share.min(settings.vote_max).max(settings.vote_min).max(1)
}

/// A tie at quorum stays open, for the next ballot to break.
pub fn count(ballots: &[Ballot], quorum: u32) -> Count {
    let spam = ballots.iter().filter(|ballot| ballot.is_spam).count();
    let (ham, by_admin) = (ballots.len() - spam, ballots.iter().find(|ballot| ballot.is_admin));
    let by_members = (ballots.len() >= quorum as usize && spam != ham).then_some(spam > ham);
    Count {
        spam,
        ham,
        is_spam: by_admin.map(|ballot| ballot.is_spam).or(by_members),
        is_by_admin: by_admin.is_some(),
    }
}

/// For a message that was voted spam.
pub fn decide(vote: &Vote, count: Count, ban: Duration) -> Decision {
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

#[cfg(test)]
mod tests {
    use ethos_domain::SenderId;

    use super::*;

    #[test]
    fn the_quorum_is_a_share_of_the_members_within_its_bounds() {
        let settings = GroupSettings::resolve(&Default::default(), &Default::default(), true);
        assert_eq!([0, 40, 41, 200, 100_000].map(|members| quorum(members, &settings)), [2, 2, 3, 10, 10]);
        assert_eq!(quorum(0, &GroupSettings { vote_min: 0, ..settings }), 1);
    }

    #[test]
    fn it_takes_a_majority_at_quorum_or_an_admin() {
        let verdict = |votes: &str| {
            let ballot = |mark: char| Ballot {
                voter: SenderId(1),
                is_spam: "sS".contains(mark),
                is_admin: mark.is_uppercase(),
            };
            count(&votes.chars().map(ballot).collect::<Vec<_>>(), 2).is_spam
        };
        let verdicts = ["s", "ss", "sh", "shs", "hh", "sH", "S"].map(verdict);
        assert_eq!(verdicts, [None, Some(true), None, Some(true), Some(false), Some(false), Some(true)]);
    }
}
