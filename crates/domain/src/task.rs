//! What the outbox holds: one thing to ask of Telegram. Stored as JSON, so names must not change.

use serde::{Deserialize, Serialize};

use crate::{Button, Card, GroupId, LogLine, MessageId, Party, SenderId, Timestamp};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "do", rename_all = "snake_case")]
pub enum Task {
    /// Post the activation message.
    Greet,
    Say {
        text: String,
        reply_to: Option<MessageId>,
        topic: Option<MessageId>,
        /// After this many seconds it is deleted again.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        lifetime: Option<u64>,
    },
    Delete {
        messages: Vec<MessageId>,
        /// Said in `topic` once the messages are gone.
        notice: Option<String>,
        topic: Option<MessageId>,
    },
    Ban {
        who: SenderId,
    },
    /// A ban that may have been placed already, with the restriction that it overwrites.
    Banning(PlacedBan),
    /// Lifts a ban of ours, and puts back what it overwrote.
    Unban(PlacedBan),
    /// A bare line for a group's log channel.
    Log {
        text: String,
    },
    /// A line for a log channel, or those of a raid, which share one message.
    LogLines {
        lines: Vec<LogLine>,
    },
    Show(Card),
    /// Becomes a `Show` for each of the group's admins, in private.
    ShowAdmins(Card),
    /// A press that another of our bots received, though this one is in the group that it is about.
    Relay {
        chat: GroupId,
        who: SenderId,
        data: String,
    },
    /// For the group, or with `is_general` for all chats that have none of their own. `None` takes it away.
    SetCommands {
        menu: Option<CommandMenu>,
        is_general: bool,
    },
    Impose(Imposed),
    /// Undoes that, and puts back what it overwrote.
    Withdraw(Imposed),
    /// Lifts this restriction on an admin's word, whoever placed it.
    Lift {
        who: SenderId,
        restriction: Restriction,
    },
    /// Deletes their posts of the last 48 hours.
    Purge {
        who: SenderId,
    },
    Leave,
    /// Fetches a post that could not be judged, and checks its pictures.
    Recheck {
        message: MessageId,
        /// Telegram's ids of the files that an edit brought. Empty for all of the post's.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        files: Vec<i64>,
    },
    /// Asks again whether an admin wanted someone back whose ban Ethos keeps.
    RecheckReturn {
        who: Party,
        added_by: Option<SenderId>,
        /// Names the join or the post that showed them to be back.
        event: String,
    },
    /// Says why, to whoever added the bot or else in the group, and leaves a group that does not qualify.
    Depart {
        adder: Option<SenderId>,
        text: String,
    },
    /// A private message. If it cannot be delivered it is kept.
    Write {
        to: Party,
        text: String,
    },
    /// Becomes `Write`, once Telegram has said who owns the group.
    TellOwner {
        text: String,
    },
    /// Posts a message with buttons.
    Ask(Question),
    /// Deletes messages that are Ethos's own or Telegram's, and so removes nothing.
    Tidy {
        messages: Vec<MessageId>,
        private_to: Option<SenderId>,
    },
    /// Makes someone read-only for as long as their challenge needs.
    Mute {
        who: SenderId,
    },
    Unmute {
        who: SenderId,
    },
    /// A mute until then, as a punishment.
    Silence {
        who: SenderId,
        until: Timestamp,
    },
    /// Lifts that mute, which its end tells from any other.
    Unsilence {
        who: SenderId,
        until: Timestamp,
    },
    /// Answers a join request.
    Admit {
        who: SenderId,
        is_approved: bool,
    },
    /// A ban for a time, which begins when it is placed. The task then becomes `Banning`.
    Suspend {
        who: SenderId,
        seconds: u64,
    },
    /// In a supergroup a kick is a short ban that is lifted at once. The task becomes `Eject` and
    /// then `Readmit`, so that a crash between the two loses nothing.
    Kick {
        who: SenderId,
    },
    Eject(ShortBan),
    Readmit(ShortBan),
}

impl Task {
    pub fn summary(&self) -> &'static str {
        match self {
            Self::Greet => "activation message",
            Self::Say { .. } => "message",
            Self::Delete { .. } => "delete",
            Self::Ban { .. } | Self::Banning(_) | Self::Suspend { .. } => "ban",
            Self::Ask(_) => "buttons",
            Self::Tidy { .. } => "tidy up",
            Self::Mute { .. } | Self::Silence { .. } => "mute",
            Self::Unmute { .. } | Self::Unsilence { .. } => "unmute",
            Self::Admit { is_approved: true, .. } => "approve",
            Self::Admit { is_approved: false, .. } => "decline",
            Self::Kick { .. } | Self::Eject(_) | Self::Readmit(_) => "kick",
            Self::Unban(_) => "unban",
            Self::Log { .. } | Self::LogLines { .. } => "log line",
            Self::Show(_) => "buttons",
            Self::ShowAdmins(_) => "tell the admins",
            Self::Relay { .. } => "pass on a press",
            Self::SetCommands { .. } => "command menu",
            Self::Impose(imposed) if imposed.restriction.is_ban() => "ban",
            Self::Impose(_) => "mute",
            Self::Lift { restriction, .. } if restriction.is_ban() => "unban",
            Self::Lift { .. } | Self::Withdraw(_) => "unmute",
            Self::Purge { .. } => "purge",
            Self::Recheck { .. } | Self::RecheckReturn { .. } => "check again",
            Self::Leave | Self::Depart { .. } => "leave",
            Self::Write { .. } | Self::TellOwner { .. } => "private message",
        }
    }

    /// A kick that has begun must run to its end, or its short ban would stay.
    pub fn can_be_called_off(&self) -> bool {
        matches!(
            self,
            Self::Delete { .. }
                | Self::Ban { .. }
                | Self::Banning(_)
                | Self::Kick { .. }
                | Self::Suspend { .. }
                | Self::Silence { .. }
                | Self::Impose(_)
                | Self::Purge { .. }
        )
    }

    /// Whether it is still of use some time after it failed. A failed unban is undone once more instead.
    pub fn can_be_retried(&self) -> bool {
        self.removes()
            || self.only_asks()
            || matches!(
                self,
                Self::Log { .. }
                    | Self::LogLines { .. }
                    | Self::Tidy { .. }
                    | Self::Unmute { .. }
                    | Self::Unsilence { .. }
                    | Self::Withdraw(_)
                    | Self::Lift { .. }
            )
    }

    /// Whether it changes nothing itself, but asks again what Telegram would not say.
    pub fn only_asks(&self) -> bool {
        matches!(self, Self::Recheck { .. } | Self::RecheckReturn { .. })
    }

    /// The person whom it is about. What is done to one person is done in order.
    pub fn subject(&self) -> Option<SenderId> {
        match self {
            Self::Ban { who } | Self::Kick { who } | Self::Mute { who } | Self::Unmute { who } => Some(*who),
            Self::Admit { who, .. } | Self::Suspend { who, .. } => Some(*who),
            Self::Silence { who, .. } | Self::Unsilence { who, .. } => Some(*who),
            Self::Banning(ban) | Self::Unban(ban) => Some(ban.who),
            Self::Eject(ban) | Self::Readmit(ban) => Some(ban.who),
            Self::Impose(imposed) | Self::Withdraw(imposed) => Some(imposed.who),
            Self::Lift { who, .. } | Self::Purge { who } => Some(*who),
            _ => None,
        }
    }

    /// What would lift the mute among a decision's steps, if that holds or is still to come.
    pub fn lifting_of_mute<'a>(
        steps: impl IntoIterator<Item = (&'a Self, TaskState)>,
        now: Timestamp,
    ) -> Option<Self> {
        steps.into_iter().fold(None, |lifting, step| match step {
            (&Self::Silence { who, until }, TaskState::Waiting | TaskState::Done) if now < until => {
                Some(Self::Unsilence { who, until })
            }
            (&Self::Impose(imposed), TaskState::Waiting | TaskState::Done)
                if imposed.as_ban().is_none()
                    && imposed.restriction.until.is_none_or(|until| now < until) =>
            {
                Some(Self::Withdraw(imposed))
            }
            (Self::Unsilence { .. } | Self::Withdraw(_), _) => None,
            _ => lifting,
        })
    }

    /// The person whom it bans or kicks.
    pub fn puts_out(&self) -> Option<SenderId> {
        match self {
            Self::Silence { .. } | Self::Purge { .. } => None,
            Self::Impose(imposed) => imposed.as_ban().map(|ban| ban.who),
            _ => self.subject().filter(|_| self.removes()),
        }
    }

    /// Whether it takes a post or a person out of a group, or silences them there.
    pub fn removes(&self) -> bool {
        self.can_be_called_off() || matches!(self, Self::Eject(_) | Self::Readmit(_))
    }

    /// Whether it posts in its group, which a discreet bot never does.
    pub fn speaks(&self) -> bool {
        matches!(
            self,
            Self::Greet
                | Self::Say { .. }
                | Self::Ask(Question { private_to: None, .. })
                | Self::Show(Card { reply_to: Some(_), .. })
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PlacedBan {
    pub who: SenderId,
    /// An admin's own mute or timed ban.
    pub restore: Option<Restriction>,
    /// `None` is for ever.
    #[serde(default)]
    pub until: Option<Timestamp>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Question {
    pub prompt: i64,
    pub text: String,
    pub mentions: Vec<Mention>,
    /// In rows.
    pub buttons: Vec<Vec<Button>>,
    pub private_to: Option<SenderId>,
    pub reply_to: Option<MessageId>,
    pub topic: Option<MessageId>,
}

/// A part of a text that notifies a person. It is measured in UTF-16 units, as Telegram does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mention {
    pub who: SenderId,
    pub start: usize,
    pub length: usize,
}

/// A mute, or a ban for a time, that an admin has ordered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Imposed {
    pub who: SenderId,
    pub restriction: Restriction,
    /// Somebody else's lesser restriction, which it overwrites.
    pub restore: Option<Restriction>,
}

impl Imposed {
    pub fn as_ban(self) -> Option<PlacedBan> {
        let Self { who, restriction, restore } = self;
        restriction.is_ban().then_some(PlacedBan { who, restore, until: restriction.until })
    }
}

/// What Telegram's menu of commands offers.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct CommandMenu {
    pub language: String,
    pub has_member_reports: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ShortBan {
    pub who: SenderId,
    /// Also tells this ban from any other.
    pub until: Timestamp,
    /// An admin's own restriction, which the ban overwrites.
    pub restore: Option<Restriction>,
}

/// What a member of a supergroup is forbidden to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Restriction {
    /// The flags of Telegram's `chatBannedRights`, kept whole so that they can be put back.
    pub forbidden: u32,
    /// `None` is for ever.
    pub until: Option<Timestamp>,
}

impl Restriction {
    const VIEW_MESSAGES: u32 = 1;
    /// The old flags 1 to 8, inviting (15), the finer flags 19 to 25, and reactions (27).
    const SEND_ANYTHING: u32 = (0xff << 1) | (1 << 15) | (0x7f << 19) | (1 << 27);
    pub const NONE: Self = Self { forbidden: 0, until: None };
    pub const ENDLESS_MUTE: Self = Self { forbidden: Self::SEND_ANYTHING, until: None };

    pub fn ban(until: Option<Timestamp>) -> Self {
        Self { forbidden: Self::VIEW_MESSAGES, until }
    }

    pub fn mute(until: Timestamp) -> Self {
        Self { forbidden: Self::SEND_ANYTHING, until: Some(until) }
    }

    pub fn is_ban(self) -> bool {
        self.forbidden & Self::VIEW_MESSAGES != 0
    }
}

word! {
    TaskState, "a task's state" {
        Waiting = "waiting",
        Done = "done",
        /// There was nothing to do, or no longer a reason to do it.
        Skipped = "skipped",
        Failed = "failed",
    }
}
