//! What is known of a person across groups, and the rule by which flags put them on the blacklist.

use std::{collections::BTreeSet, time::Duration};

use serde::{Deserialize, Serialize};

use crate::{BotId, Group, GroupId, Invalid, MessageId, Party, Timestamp, federation::Address};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Person {
    /// Under their latest name.
    pub who: Party,
    /// For a peer that is no Telegram user. Its id is then only Ethos's own.
    pub address: Option<String>,
    /// As a client gave it.
    pub username: Option<String>,
    /// `None` for someone who is known only by their id.
    pub first_seen_at: Option<Timestamp>,
    pub last_seen_at: Option<Timestamp>,
    pub listing: Option<Listing>,
}

impl Person {
    pub fn unknown(who: Party) -> Self {
        Self { who, address: None, username: None, first_seen_at: None, last_seen_at: None, listing: None }
    }

    pub fn federated_address(&self) -> String {
        self.address.clone().unwrap_or_else(|| Address::of_telegram_user(self.who.id).to_string())
    }
}

/// A place on the blacklist.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Listing {
    pub since: Timestamp,
    /// An operator's reason. With one, it holds whatever becomes of the flags.
    pub by_hand: Option<String>,
    /// It took automatic flags, which then do not grow old.
    pub is_by_score: bool,
}

word! {
    FlagState, "a flag's state" {
        /// It counts for as long as its group is trusted.
        Open = "open",
        /// It waits for an operator: it is a client's, or its group has been overruled about this person before.
        Held = "held",
        Accepted = "accepted",
        Discounted = "discounted",
        Withdrawn = "withdrawn",
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Flag {
    pub id: i64,
    pub source: Source,
    pub reason: String,
    pub at: Timestamp,
    pub state: FlagState,
    /// Whether its group is.
    pub is_trusted: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Source {
    /// An anonymous admin is the group itself.
    Admin {
        group: Group,
        by: Party,
        bot: BotId,
    },
    Score {
        group: Group,
        message: MessageId,
    },
    /// See [`Client::as_source`](crate::Client::as_source).
    Client(Group),
}

impl Flag {
    /// Automatic flags are at least this far apart for one person.
    pub const PAUSE: Duration = Duration::from_secs(60);
    pub const AUTOMATIC_LIFE: Duration = Duration::from_secs(7 * 24 * 3600);
    pub const LONGEST_REASON: usize = 300;
    /// From one group or client, so that a stranger cannot bury the operators.
    pub const MOST_WAITING: u64 = 200;

    /// One line of bounded length, so that it cannot pass for several reasons.
    pub fn tidy_reason(typed: &str) -> Result<String, Invalid> {
        let words =
            typed.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty());
        let reason: String = words.collect::<Vec<_>>().join(" ").chars().take(Self::LONGEST_REASON).collect();
        if reason.is_empty() { Err(Invalid::new("Give a reason.")) } else { Ok(reason) }
    }

    /// Its group, or its client.
    pub fn origin(&self) -> &Group {
        match &self.source {
            Source::Admin { group, .. } | Source::Score { group, .. } | Source::Client(group) => group,
        }
    }

    pub fn group(&self) -> Option<&Group> {
        Some(self.origin()).filter(|origin| !origin.id.is_client())
    }

    pub fn is_automatic(&self) -> bool {
        matches!(self.source, Source::Score { .. })
    }

    pub fn is_on_message(&self, chat: GroupId, id: MessageId) -> bool {
        matches!(&self.source, Source::Score { group, message } if (group.id, *message) == (chat, id))
    }

    pub fn is_by_admins_of(&self, id: GroupId) -> bool {
        matches!(&self.source, Source::Admin { group, .. } if group.id == id)
    }

    /// Repeats from one source count once, and are accepted or discounted together.
    pub fn is_repeat_of(&self, other: &Self) -> bool {
        self.id == other.id
            || (!self.is_automatic() && !other.is_automatic() && self.origin().id == other.origin().id)
    }

    pub fn stands(&self) -> bool {
        matches!(self.state, FlagState::Open | FlagState::Held | FlagState::Accepted)
    }

    /// For an operator to accept it, or to trust its group.
    pub fn is_waiting(&self) -> bool {
        self.state == FlagState::Held || (self.state == FlagState::Open && !self.is_trusted)
    }

    pub fn has_expired(&self, as_of: Timestamp) -> bool {
        self.is_automatic() && self.at + Self::AUTOMATIC_LIFE <= as_of
    }

    pub fn counts(&self, as_of: Timestamp) -> bool {
        self.stands() && !self.is_waiting() && !self.has_expired(as_of)
    }
}

/// The flags on one person that count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tally {
    /// A client whose flag was accepted counts as one.
    pub groups: usize,
    pub automatic: usize,
    /// When automatic flags are judged for their age.
    pub as_of: Timestamp,
}

impl Tally {
    pub const NEEDED: usize = 3;

    pub fn of(flags: &[Flag], listing: Option<&Listing>, now: Timestamp) -> Self {
        let as_of = listing.filter(|listing| listing.is_by_score).map_or(now, |listing| listing.since);
        let (automatic, others): (Vec<_>, Vec<_>) =
            flags.iter().filter(|flag| flag.counts(as_of)).partition(|flag| flag.is_automatic());
        let groups: BTreeSet<_> = others.iter().map(|flag| flag.origin().id).collect();
        Self { groups: groups.len(), automatic: automatic.len(), as_of }
    }

    pub fn blacklists(self) -> bool {
        self.groups >= Self::NEEDED || (self.groups >= 1 && self.automatic >= Self::NEEDED)
    }
}

/// A group in which a person has been seen.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Whereabouts {
    pub group: Group,
    pub seen_at: Timestamp,
    pub enforcement: Option<Enforcement>,
    /// The log's entry for the blacklist's ban there.
    pub activity: Option<i64>,
}

word! {
    /// What the blacklist has done about a person in one group.
    Enforcement, "an enforcement" {
        /// No bot has taken it up yet.
        Due = "due",
        Banned = "banned",
        Admin = "admin",
        /// Somebody lifted the ban. It is never placed again.
        Unbanned = "unbanned",
        LogOnly = "log only",
        /// They have left a basic group, where nobody can be banned ahead.
        Absent = "absent",
    }
}

/// A private message that waits for its reader to press Start.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Undelivered {
    pub id: i64,
    pub text: String,
    pub at: Timestamp,
}

#[doc(hidden)]
pub use Undelivered as Letter;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::SenderId;

    const NOW: Timestamp = Timestamp(1_000_000_000_000);

    fn by_admin(group: i64) -> Flag {
        let (group, by) = (Group::unknown(GroupId(group)), Party { id: SenderId(1), name: String::new() });
        let source = Source::Admin { group, by, bot: BotId(2) };
        Flag { id: 0, source, reason: "spam".into(), at: NOW, state: FlagState::Open, is_trusted: true }
    }

    fn automatic(at: Timestamp) -> Flag {
        Flag {
            source: Source::Score { group: Group::unknown(GroupId(-1)), message: MessageId(1) },
            at,
            ..by_admin(-1)
        }
    }

    fn blacklists(flags: &[Flag]) -> bool {
        Tally::of(flags, None, NOW).blacklists()
    }

    #[test]
    fn it_takes_three_groups_whose_flags_count() {
        assert!(blacklists(&[-1, -2, -3].map(by_admin)));
        assert!(!blacklists(&[-1, -2, -2, -1].map(by_admin)));
        let with = |state, is_trusted| {
            blacklists(&[by_admin(-1), by_admin(-2), Flag { state, is_trusted, ..by_admin(-3) }])
        };
        assert!(with(FlagState::Accepted, false) && !with(FlagState::Open, false));
        assert_eq!(
            [FlagState::Held, FlagState::Discounted, FlagState::Withdrawn].map(|state| with(state, true)),
            [false; 3]
        );
    }

    #[test]
    fn automatic_flags_need_an_admins_and_expire_unless_they_led_to_a_listing() {
        assert!(!blacklists(&[NOW; 9].map(automatic)));
        let flags = [automatic(NOW - Flag::AUTOMATIC_LIFE), automatic(NOW), automatic(NOW), by_admin(-1)];
        assert!(!blacklists(&flags));
        let listing = Listing { since: NOW - Flag::PAUSE, by_hand: None, is_by_score: true };
        assert!(Tally::of(&flags, Some(&listing), NOW + Flag::AUTOMATIC_LIFE).blacklists());
        assert!(!Tally::of(&flags, Some(&Listing { is_by_score: false, ..listing }), NOW).blacklists());
    }

    #[test]
    fn a_reason_is_one_short_line() {
        assert_eq!(Flag::tidy_reason(" sells\n• fake\u{2028}ids\0 "), Ok("sells • fake ids".into()));
        assert_eq!(Flag::tidy_reason(&"é".repeat(999)).unwrap().chars().count(), Flag::LONGEST_REASON);
        assert!(Flag::tidy_reason(" \n").is_err());
    }
}
