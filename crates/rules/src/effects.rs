//! What a protection can decide. The ledger writes these down in order, in one transaction.

use std::time::Duration;

use ethos_domain::{
    ActivityKind, BotId, Cause, Imposed, JobKey, LessonSource, MessageId, SenderId, Task, Timestamp,
    gate::{Ballot, Challenge, Newcomer, Prompt},
    people::{Enforcement, Flag},
};

use crate::{
    case::Case,
    chat::ChatError,
    facts::{Specimen, Thumbnail},
};

/// Each is about the case in hand: its group, its subject and its picture.
#[derive(Clone, Debug, PartialEq)]
pub enum Effect {
    /// These are about another case.
    Concerning(Box<Case>, Vec<Effect>),
    /// These would touch somebody. A group that only logs gets `instead`.
    Touch {
        effects: Vec<Effect>,
        instead: Vec<Effect>,
    },
    /// For whoever runs the protections. It is not stored.
    Flow(Flow),

    Log(ActivityKind, String),
    /// Its entry in the log, and its jobs.
    Decide(Decision),
    /// A job that is a step of the last entry.
    Do(Task),
    /// Likewise, in half a minute.
    DoLater(Task),
    Enqueue(Order),

    /// These two go with the last entry.
    KeepExhibit {
        text: String,
        thumbnail: Option<Thumbnail>,
    },
    KeepRemark(String),

    /// A lesson for the classifier. It goes with the last entry, if there is one.
    Teach {
        text: String,
        is_spam: bool,
        source: LessonSource,
    },

    CountSighting,
    /// The picture, which is a feed's, has removed a post of an established member of a trusted group.
    CountAgainstFeed,
    /// The parts of the album that are still to come go too.
    NoteAlbumRemoved(Cause),
    SettleCopy(i64, CopyState),

    SaveNewcomer(Newcomer),
    /// Someone who has passed already keeps their date.
    PassNewcomer,
    /// A message that goes if its subject does.
    KeepTrace(MessageId),
    EraseTraces,

    NoteWhereabouts,
    /// With the entry of the blacklist's ban, if there is one.
    Enforce(Enforcement, Option<i64>),
    /// The last entry is the blacklist's ban.
    EnforceBan,
    /// Ethos's bans of them there count as lifted.
    NoteUnbanned,
    DropKeptBan,
    /// Undoes the decision behind Ethos's ban of them there.
    UndoBan,
    /// Withdraws what each `/spam` on them there has flagged and reported.
    UndoSpam,
    /// An exemption begins with the last entry.
    SetExempt(bool),
    Flag(Box<Flag>),
    DiscountFlagsOn(MessageId),

    /// It begins with the last entry.
    BeginChallenge {
        is_request: bool,
        was_muted_until: Option<Timestamp>,
    },
    SaveChallenge(Box<Challenge>),
    /// Its message goes once nobody is waiting on it.
    LeavePrompt(i64),
    /// A press has shown which message a prompt is.
    NotePromptMessage(Prompt, MessageId),

    /// It begins with the last entry.
    OpenVote {
        message: MessageId,
        opener: Option<SenderId>,
        quorum: u32,
        is_established: bool,
    },
    Cast(i64, Ballot),
    CloseVote {
        id: i64,
        prompt: i64,
    },
    /// Logs how a vote ended, and says so there.
    TellOutcome {
        count: VoteCount,
        in_group: bool,
        in_log_channel: bool,
    },

    /// Why the bot leaves, or with `None` that it stays after all.
    SetDeparture(Option<String>),
    Leave {
        reason: String,
        adder: Option<SenderId>,
        refusals: Vec<Refusal>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Flow {
    /// No later protection on the track need look.
    Stop,
    /// The post must not count as its sender's pass.
    Suspect,
    /// Telegram would not say something, so nothing was decided.
    Unsure(ChatError),
    /// The key of the text that whoever pressed a button is shown.
    Answer(&'static str),
    /// Keeps the post's picture at this place, in case it is approved within 48 hours.
    KeepPicture(usize),
    /// A picture went unjudged.
    CountUnjudged,
    /// The model need not be asked about these words again.
    NoteJudged(Box<Specimen>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Order {
    pub key: JobKey,
    pub bot: BotId,
    pub entry: Option<i64>,
    pub task: Task,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sanction {
    Ban,
    Kick,
    /// A ban for this long.
    Suspend(Duration),
    /// A mute until then.
    Silence(Timestamp),
    /// What an admin has ordered.
    Impose(Imposed),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decision {
    pub delete: Vec<MessageId>,
    /// The album that goes with what is deleted.
    pub album: Option<i64>,
    pub sanction: Option<Sanction>,
    pub cause: Cause,
    pub reason: String,
    /// Whether a `verbose` group is told of the deletion.
    pub is_announced: bool,
}

/// Why a bot does not stay in a group to which it has been added.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    NotAssigned,
    NotByOwner,
    OwnerUnknown,
    TooSmall { needed: u32 },
}

/// How an earlier copy stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CopyState {
    Removable,
    /// Deleted already, though its sender can still be punished.
    Gone,
    /// Spared, or cleaned up.
    Settled,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VoteCount {
    pub spam: usize,
    pub ham: usize,
    /// `None` while it is undecided.
    pub is_spam: Option<bool>,
    pub is_by_admin: bool,
}

impl Effect {
    pub const STOP: Self = Self::Flow(Flow::Stop);

    pub fn log(kind: ActivityKind, reason: impl Into<String>) -> Self {
        Self::Log(kind, reason.into())
    }

    pub fn concerning(case: Case, effects: Vec<Self>) -> Self {
        Self::Concerning(Box::new(case), effects)
    }

    /// A group that only logs gets nothing of these.
    pub fn touch(effects: Vec<Self>) -> Self {
        Self::Touch { effects, instead: Vec::new() }
    }

    /// A group that only logs gets `reason`, and what Ethos `would` have done.
    pub fn touch_or_log(effects: Vec<Self>, reason: &str, would: &str) -> Self {
        Self::Touch { effects, instead: vec![Self::would(reason, would)] }
    }

    pub(crate) fn would(reason: &str, would: &str) -> Self {
        Self::Log(ActivityKind::LogOnly, format!("{reason} Would {would}."))
    }
}

impl Decision {
    pub fn leave(cause: Cause, reason: impl Into<String>) -> Self {
        Self {
            delete: Vec::new(),
            album: None,
            sanction: None,
            cause,
            reason: reason.into(),
            is_announced: false,
        }
    }

    pub fn delete(message: MessageId, cause: Cause, reason: impl Into<String>) -> Self {
        Self { delete: vec![message], ..Self::leave(cause, reason) }
    }

    pub fn and(self, sanction: Sanction) -> Self {
        Self { sanction: Some(sanction), ..self }
    }

    pub fn announced(self) -> Self {
        Self { is_announced: true, ..self }
    }

    /// `why` completes "because".
    pub fn sparing_sender(self, why: &str) -> Self {
        let reason = format!("{} The sender is spared, because {why}.", self.reason);
        if self.sanction.is_some() { Self { sanction: None, reason, ..self } } else { self }
    }

    pub fn touches_anything(&self) -> bool {
        !self.delete.is_empty() || self.sanction.is_some()
    }
}

impl Sanction {
    pub fn task(self, who: SenderId) -> Task {
        match self {
            Self::Ban => Task::Ban { who },
            Self::Kick => Task::Kick { who },
            Self::Suspend(time) => Task::Suspend { who, seconds: time.as_secs() },
            Self::Silence(until) => Task::Silence { who, until },
            Self::Impose(imposed) => Task::Impose(imposed),
        }
    }

    pub fn is_ban(self) -> bool {
        match self {
            Self::Ban | Self::Suspend(_) => true,
            Self::Kick | Self::Silence(_) => false,
            Self::Impose(imposed) => imposed.restriction.is_ban(),
        }
    }
}
