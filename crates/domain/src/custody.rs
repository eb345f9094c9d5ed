//! What subscriptions add to a record: who has the say over it, and what there is of its file.

word! {
    /// Who has the say over a record.
    #[derive(Default)]
    Custody, "a custody" {
        /// An operator here has added or decided it.
        #[default]
        Own = "own",
        /// A group or a bot has filed it, and no operator has touched it. A feed may make it live.
        Open = "open",
        /// It follows the feeds that list it.
        Feed = "feed",
        /// Likewise, but only an operator here can make it live.
        Held = "held",
        /// It came from a feed, and an operator here has changed or kept it without approving it.
        Kept = "kept",
    }
}

impl Custody {
    pub fn follows_feeds(self) -> bool {
        matches!(self, Self::Feed | Self::Held)
    }

    /// Whether it may go on to other installations.
    pub fn may_be_passed_on(self) -> bool {
        matches!(self, Self::Own | Self::Open)
    }

    /// Once an operator here has approved the record, or changed it in another way.
    pub fn after_an_operator(self, has_approved: bool) -> Self {
        if has_approved || self.may_be_passed_on() { Self::Own } else { Self::Kept }
    }
}

word! {
    /// What an installation has of a record's file.
    Original, "a kind of original" {
        Picture = "picture",
        Video = "video",
        Forgotten = "forgotten",
    }
}

impl Original {
    pub fn can_be_fetched(self) -> bool {
        self != Self::Forgotten
    }
}
