//! Deleting the copies of a picture that were posted before it was approved.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::{PictureId, Timestamp};

word! {
    CleanupState, "a clean-up's state" {
        /// The approval can still be taken back.
        Waiting = "waiting",
        /// It would delete so many posts that an operator must say so.
        Held = "held",
        Running = "running",
        Done = "done",
        Cancelled = "cancelled",
    }
}

impl CleanupState {
    pub const OPEN: &[Self] = &[Self::Waiting, Self::Held, Self::Running];
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cleanup {
    pub picture: PictureId,
    pub state: CleanupState,
    /// Whether senders get the picture's action too.
    pub punish: bool,
    pub starts_at: Timestamp,
    /// The picture was live already, so its copies have had their own clean-up.
    #[serde(default)]
    pub only_reworkings: bool,
}

impl Cleanup {
    /// A deletion cannot be undone, so none comes sooner.
    pub const DELAY: Duration = Duration::from_secs(15);
    pub const MOST_UNCONFIRMED: u64 = 50;
    /// How far back it reaches: a bot cannot delete anything older.
    pub const REACH: Duration = Duration::from_secs(48 * 3600);
}

/// The earlier posts of a picture that a clean-up would delete.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reach {
    /// Its copies, and in how many groups they stand.
    pub posts: u64,
    pub groups: u64,
    /// Copies that somebody has deleted already. Their senders can still be punished.
    pub gone: u64,
    /// Its reworkings, and in how many groups they stand.
    #[serde(default)]
    pub reworkings: u64,
    #[serde(default)]
    pub reworking_groups: u64,
}

impl Reach {
    /// How many posts a clean-up would act on.
    pub fn affected(self, punish: bool) -> u64 {
        self.posts + self.reworkings + if punish { self.gone } else { 0 }
    }
}
