//! Subscriptions to other installations' lists, and what their feeds may do to a record here.

use std::time::Duration;

use serde::{Deserialize, Serialize};

pub use crate::custody::{Custody, Original};
use crate::{Action, Details, FeedId, Labels, Md5, Pdq, Picture, Reworkings, Status, Timestamp};

word! {
    FeedState, "a subscription's state" {
        Following = "following",
        /// Its records removed too many established members' posts, so its new ones arrive pending.
        Held = "held",
        /// All that it did has been undone, and it counts as listing nothing.
        Stopped = "stopped",
    }
}

/// What the master takes from a feed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Terms {
    /// Otherwise its records wait for review.
    pub is_live: bool,
    /// Records with any of these. With none, every record.
    pub labels: Labels,
    pub most_action: Action,
    pub most_reworkings: Reworkings,
}

impl Default for Terms {
    fn default() -> Self {
        Self {
            is_live: false,
            labels: Labels::default(),
            most_action: Action::Delete,
            most_reworkings: Reworkings::Review,
        }
    }
}

impl Terms {
    pub fn summary(&self) -> String {
        let which = match self.labels.is_empty() {
            true => "Its records".into(),
            false => format!("Its records with any of the labels {}", self.labels),
        };
        let arrive = if self.is_live { "live" } else { "pending" };
        let reworkings = if self.most_reworkings == Reworkings::Remove { "may be" } else { "are not" };
        format!(
            "{which} arrive {arrive}. They do no more than {}, and their reworkings {reworkings} removed.",
            self.most_action
        )
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Feed {
    pub id: FeedId,
    pub name: String,
    pub url: String,
    pub terms: Terms,
    pub state: FeedState,
    /// False after the secret key was lost.
    pub has_secret: bool,
    /// Its history is being read from the start, so what it lists is not known yet.
    pub is_replaying: bool,
    /// When the publisher last answered, to within a minute.
    pub heard_at: Option<Timestamp>,
    pub last_error: Option<(Timestamp, String)>,
    pub failing_since: Option<Timestamp>,
}

/// How many of the records that a feed lists are here, on their way, or could not be fetched.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct FeedCounts {
    pub here: u64,
    pub waiting: u64,
    pub failed: u64,
}

impl Feed {
    /// A feed is held once its records have removed posts of so many established members in so long.
    pub const MOST_ESTABLISHED: u64 = 10;
    pub const COUNTED_FOR: Duration = Duration::from_secs(3600);

    /// Its name in the log.
    pub fn actor(&self) -> String {
        format!("feed {}", self.name)
    }

    /// In a word or two.
    pub fn condition(&self, counts: FeedCounts) -> &'static str {
        match self.state {
            FeedState::Held | FeedState::Stopped => self.state.as_str(),
            _ if !self.has_secret => "needs a secret",
            _ if self.failing_since.is_some() => "failing",
            _ if self.heard_at.is_none() => "connecting",
            _ if self.is_replaying || counts.waiting > 0 => "catching up",
            _ => "up to date",
        }
    }

    pub fn takes(&self, entry: &FeedEntry) -> bool {
        let wanted = &self.terms.labels;
        let is_wanted = wanted.is_empty() || entry.details.labels.iter().any(|label| wanted.contains(label));
        entry.is_listed && is_wanted && self.state != FeedState::Stopped
    }

    /// What it would make of a record that has this status and custody now.
    pub fn settlement(&self, entry: &FeedEntry, status: Status, custody: Custody) -> Settlement {
        let may_go_live = self.state == FeedState::Following || status == Status::Live;
        let is_live = self.terms.is_live && may_go_live && custody != Custody::Held;
        Settlement {
            status: if is_live { Status::Live } else { Status::Pending },
            // Actions are in order from the harshest.
            details: Details {
                action: entry.details.action.max(self.terms.most_action),
                ..entry.details.clone()
            },
            reworkings: entry.reworkings.min(self.terms.most_reworkings),
            custody: if custody == Custody::Held { custody } else { Custody::Feed },
            feed: Some(self.name.clone()),
        }
    }
}

/// The last that a feed has said of one of its records.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FeedEntry {
    /// The record's id at the publisher.
    pub remote_id: i64,
    pub md5: Option<Md5>,
    pub pdq: Option<Pdq>,
    pub details: Details,
    pub reworkings: Reworkings,
    pub original: Option<Original>,
    pub is_listed: bool,
}

impl FeedEntry {
    /// Entries go by this, since a publisher that is restored from a backup gives its ids out again.
    pub fn hash(&self) -> String {
        self.md5.map(String::from).or(self.pdq.map(String::from)).unwrap_or_default()
    }
}

/// What a record is to be, by the feeds that list it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settlement {
    pub status: Status,
    pub details: Details,
    pub reworkings: Reworkings,
    pub custody: Custody,
    pub feed: Option<String>,
}

impl Settlement {
    pub fn as_it_is(record: &Picture) -> Self {
        let Picture { status, reworkings, custody, .. } = *record;
        Self { status, details: record.details.clone(), reworkings, custody, feed: record.feed.clone() }
    }

    /// The oldest of the feeds that make it live has the say, or else the oldest of all. One that they have all
    /// dropped is disabled, unless a group here is still waiting for a decision on it.
    pub fn after(self, offers: &[(&Feed, &FeedEntry)], was_reported: bool) -> Self {
        let is_open = self.custody == Custody::Open && self.status == Status::Pending;
        if self.status == Status::Rejected || !(is_open || self.custody.follows_feeds()) {
            return self;
        }
        let taken = offers.iter().filter(|(feed, entry)| feed.takes(entry));
        let offered = taken.map(|(feed, entry)| (feed.id, feed.settlement(entry, self.status, self.custody)));
        match offered.min_by_key(|(id, offer)| (offer.status != Status::Live, *id)) {
            Some((_, offer)) if offer.status == Status::Live || !is_open => offer,
            _ if is_open || was_reported => Self { status: Status::Pending, ..self },
            _ => Self { status: Status::Disabled, ..self },
        }
    }
}

#[cfg(test)]
mod tests {
    use Custody::{Held, Kept, Open, Own};
    use Status::{Disabled, Live, Pending, Rejected};

    use super::*;

    fn feed(id: i64, is_live: bool, state: FeedState) -> Feed {
        Feed {
            id: FeedId(id),
            name: id.to_string(),
            url: String::new(),
            terms: Terms { is_live, ..Terms::default() },
            state,
            has_secret: true,
            is_replaying: false,
            heard_at: None,
            last_error: None,
            failing_since: None,
        }
    }

    fn entry(is_listed: bool) -> FeedEntry {
        let details = Details::new("Theirs", "scam".parse().unwrap(), Action::Ban).unwrap();
        let reworkings = Reworkings::Remove;
        FeedEntry { remote_id: 1, md5: None, pdq: None, details, reworkings, original: None, is_listed }
    }

    fn record(status: Status, custody: Custody) -> Settlement {
        Settlement {
            status,
            details: Details::default(),
            reworkings: Reworkings::Review,
            custody,
            feed: None,
        }
    }

    #[test]
    fn a_record_follows_its_feeds_unless_somebody_here_has_decided() {
        let (live, pending) = (feed(2, true, FeedState::Following), feed(1, false, FeedState::Following));
        let (held, stopped) = (feed(3, true, FeedState::Held), feed(4, true, FeedState::Stopped));
        let (listed, dropped) = (entry(true), entry(false));
        for (status, custody, offers, expected) in [
            (Pending, Custody::Feed, vec![(&live, &listed)], Live),
            (Disabled, Custody::Feed, vec![(&pending, &listed)], Pending),
            (Live, Custody::Feed, vec![(&live, &dropped)], Disabled),
            (Live, Custody::Feed, vec![(&stopped, &listed)], Disabled),
            (Pending, Custody::Feed, vec![(&pending, &listed), (&live, &listed)], Live),
            (Live, Custody::Feed, vec![(&pending, &listed), (&live, &dropped)], Pending),
            (Live, Custody::Feed, vec![(&held, &listed), (&live, &dropped)], Live),
            (Disabled, Custody::Feed, vec![(&held, &listed)], Pending),
            (Pending, Held, vec![(&live, &listed)], Pending),
            (Pending, Held, vec![(&live, &dropped)], Disabled),
            (Pending, Open, vec![(&live, &listed)], Live),
        ] {
            assert_eq!(record(status, custody).after(&offers, false).status, expected, "{status} {custody}");
        }
        assert_eq!(record(Live, Custody::Feed).after(&[], true).status, Pending);
        assert_eq!(record(Pending, Open).after(&[(&pending, &listed)], true), record(Pending, Open));
        for (status, custody) in
            [(Pending, Own), (Disabled, Kept), (Live, Kept), (Live, Own), (Rejected, Open)]
        {
            for entry in [&listed, &dropped] {
                assert_eq!(record(status, custody).after(&[(&live, entry)], false), record(status, custody));
            }
        }
    }

    #[test]
    fn the_terms_choose_labels_and_lower_what_a_record_does_but_never_raise_it() {
        let mut feed = feed(1, true, FeedState::Following);
        let does = |feed: &Feed, entry: &FeedEntry| {
            let settled = feed.settlement(entry, Pending, Custody::Feed);
            (settled.details.action, settled.reworkings)
        };
        assert_eq!(does(&feed, &entry(true)), (Action::Delete, Reworkings::Review));
        (feed.terms.most_action, feed.terms.most_reworkings) = (Action::Ban, Reworkings::Remove);
        assert_eq!(does(&feed, &entry(true)), (Action::Ban, Reworkings::Remove));
        let mild = FeedEntry { details: Details::default(), reworkings: Reworkings::Review, ..entry(true) };
        assert_eq!(does(&feed, &mild), (Action::Kick, Reworkings::Review));
        feed.terms.labels = "scam,porn".parse().unwrap();
        assert!(feed.takes(&entry(true)) && !feed.takes(&mild));
    }
}
