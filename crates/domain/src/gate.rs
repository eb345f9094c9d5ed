//! What is remembered of join challenges, newcomers and votes.

use crate::{BotId, GroupId, MessageId, Party, SenderId, Timestamp};

word! {
    ChallengeState, "a challenge's state" {
        Waiting = "waiting",
        Passed = "passed",
        Failed = "failed",
        /// It ended without a verdict, and the person was let be.
        Released = "released",
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Challenge {
    pub id: i64,
    pub bot: BotId,
    pub group: GroupId,
    pub who: Party,
    /// They asked to join, and are challenged in private.
    pub is_request: bool,
    pub state: ChallengeState,
    pub activity: i64,
    /// The message that asks them, once one has been decided on.
    pub prompt: Option<i64>,
    pub joined_at: Timestamp,
    /// Their time runs only from when they have been shown the challenge.
    pub deadline: Option<Timestamp>,
    /// The end of our mute, which tells it from an admin's, and of the one that it may not have replaced yet.
    pub muted_until: Option<Timestamp>,
    pub was_muted_until: Option<Timestamp>,
    /// Telegram has confirmed the mute.
    pub is_muted: bool,
    /// For a request: the join that followed it has been seen.
    pub has_entered: bool,
}

word! {
    PromptState, "a prompt's state" {
        Unsent = "unsent",
        Shown = "shown",
        Closed = "closed",
    }
}

/// A message with buttons, of one vote or of one or more challenges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Prompt {
    pub id: i64,
    pub bot: BotId,
    pub group: GroupId,
    pub private_to: Option<SenderId>,
    pub message: Option<MessageId>,
    /// For a challenge: the place of the right button.
    pub answer: u8,
    pub state: PromptState,
}

/// How far one person is with one group's checks of first messages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Newcomer {
    pub joined_at: Option<Timestamp>,
    pub passed_at: Option<Timestamp>,
    /// When they were found to be a spammer.
    pub caught_at: Option<Timestamp>,
    /// How many of their messages have passed, where one is not enough.
    pub messages_passed: u32,
}

impl Newcomer {
    /// As `passed_at`, for someone who was a member before the checks were turned on.
    pub const ALWAYS: Timestamp = Timestamp(0);

    pub fn passed(at: Timestamp) -> Self {
        Self { passed_at: Some(at), ..Self::default() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Vote {
    pub id: i64,
    pub bot: BotId,
    pub group: GroupId,
    pub message: MessageId,
    pub topic: Option<MessageId>,
    pub suspect: Party,
    pub is_established: bool,
    /// `None` if the model's suspicion opened it.
    pub opener: Option<SenderId>,
    pub quorum: u32,
    pub opened_at: Timestamp,
    pub deadline: Timestamp,
    pub is_open: bool,
    pub prompt: i64,
    pub activity: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ballot {
    pub voter: SenderId,
    pub is_spam: bool,
    pub is_admin: bool,
}
