//! All that a protection is shown.

use std::time::Duration;

use ethos_domain::{
    ActivityKind, BotId, Finding, MessageId, PictureId, Rights, RunLevel, SenderId, ShownAs, Timestamp,
    gate::{Challenge, Prompt, Vote},
    settings::GroupSettings,
};

use crate::{
    case::{Case, Once},
    chat::{Join, Message, Origin},
    effects::Effect,
    facts::{Asking, Facts, Limit},
};

const UNJUDGED: Limit = Limit { name: "unjudged", most: 20, period: Duration::from_secs(60) };

#[derive(Clone, Copy)]
pub struct Situation<'a> {
    pub occasion: Occasion<'a>,
    pub case: &'a Case,
    pub settings: &'a GroupSettings,
    pub duty: Duty,
    /// The case's subject is on the blacklist, as far as memory has it.
    pub is_blacklisted: bool,
    /// An earlier protection has said that the post must pass nobody.
    pub is_suspect: bool,
    pub now: Timestamp,
    pub facts: &'a Facts,
}

/// What has happened to the case's subject, or what the clock has brought.
#[derive(Clone, Copy, Debug)]
pub enum Occasion<'a> {
    /// Of an edit, only the pictures that it brought.
    Post(&'a Message),
    /// A post whose pictures could not be judged at the time.
    PostAgain(&'a Message),
    Join(&'a Join),
    /// They ask to join.
    Request,
    /// Telegram's own message that they joined, left or were removed.
    Notice {
        message: MessageId,
        by: SenderId,
    },
    Reaction {
        message: MessageId,
        emojis: &'a [String],
    },
    Unbanned {
        by: SenderId,
    },
    /// They have gone on the blacklist, and were seen in the group before.
    Blacklisted,
    /// They came back after a kept ban, and Telegram would not say at the time who let them.
    ReturnAgain {
        added_by: Option<SenderId>,
    },
    /// A press on a challenge's button.
    Answer {
        prompt: Prompt,
        message: MessageId,
        button: u8,
    },
    Ballot {
        vote: &'a Vote,
        is_spam: bool,
    },
    ChallengeDue(&'a Challenge),
    VoteDue(&'a Vote),
    /// `punish` is `None` until its clean-up runs.
    EarlierCopy {
        copy: &'a EarlierCopy,
        punish: Option<bool>,
    },
    /// An admin has named them in a command.
    Named,
    /// The bot itself has been added. The group is exempt if an operator has assigned or allowed it.
    Added {
        join: &'a Join,
        members: Option<u64>,
        is_exempt: bool,
        has_left_before: bool,
    },
}

/// A post from before its picture was approved.
#[derive(Clone, Debug)]
pub struct EarlierCopy {
    pub id: i64,
    pub message: MessageId,
    pub file_key: String,
    pub shown_as: ShownAs,
    pub picture: PictureId,
    pub finding: Finding,
    /// Only a few of its frames were kept, so its finding is no more than a guess.
    pub is_video: bool,
}

/// What this bot is there for, in the case's group.
#[derive(Clone, Copy, Debug)]
pub struct Duty {
    pub bot: BotId,
    pub run_level: RunLevel,
    pub is_active: bool,
    pub rights: Rights,
    /// Among our bots there, it is the one to obey admins.
    pub obeys: bool,
    /// It is the one to check pictures.
    pub checks_pictures: bool,
    /// Likewise, and the group is no channel, where only admins post.
    pub watches_people: bool,
}

impl<'a> Situation<'a> {
    pub fn who(&self) -> SenderId {
        self.case.subject.id
    }

    /// A post whose sender is watched: not an anonymous admin's, nor the linked channel's.
    pub fn members_post(&self) -> Option<&'a Message> {
        let Occasion::Post(post) = self.occasion else { return None };
        let is_exempt = post.sender.id == post.group.id.into() || post.origin == Origin::LinkedChannel;
        (self.duty.watches_people && !is_exempt).then_some(post)
    }

    /// True the first time that the case's event is dealt with in this way.
    pub fn is_first(&self, once: Once) -> Asking<bool> {
        self.facts.is_first(self.case.event.claim(once)).copied()
    }

    /// Counts one more for the subject, and says whether that is still allowed.
    pub fn is_within(&self, limit: Limit) -> Asking<bool> {
        self.facts.is_within(limit, Some(self.who()), None).copied()
    }

    /// An entry that a flood could repeat without end. A group gets only so many of those.
    pub fn log_sparingly(&self, kind: ActivityKind, reason: impl Into<String>) -> Asking<Vec<Effect>> {
        Ok(self
            .facts
            .is_within(UNJUDGED, None, None)?
            .then(|| Effect::log(kind, reason))
            .into_iter()
            .collect())
    }

    /// Notes that something could not be judged, so that nobody was touched.
    pub fn unjudged(&self, why: impl Into<String>) -> Asking<Vec<Effect>> {
        self.log_sparingly(ActivityKind::Unjudged, why)
    }
}
