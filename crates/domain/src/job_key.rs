//! Names a job in the outbox, where a second job of the same name is dropped. Names are stored, so their spelling must not change.

use std::fmt;

use crate::{BotId, GroupId, MessageId, OperatorId, PictureId, SenderId, Timestamp};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum JobKey {
    /// A task, by its summary, as a step of this entry in the log.
    Step(&'static str, i64),
    /// A ban or a kick, by its summary, for a whole post.
    Sanction(&'static str, String),
    /// With the revision of the database, which tells one activation from the next.
    Greet(BotId, GroupId, i64),
    /// These three are of a challenge.
    Mute(i64, Timestamp),
    Unmute(i64),
    Admit(i64),
    /// For a ban that was called off, by its job.
    UnmuteAfter(i64),
    /// By the request's event.
    Decline(String),
    /// By the addition's event.
    Depart(String),
    /// These two are of a prompt.
    Ask(i64),
    TakeDownPrompt(i64),
    /// These two follow a job.
    Notice(i64),
    Expiry(i64),
    /// By the last of the messages.
    Traces(GroupId, BotId, MessageId),
    /// These are of an entry in the log.
    Unban(i64),
    Unsilence(i64),
    Recheck(i64),
    LogLine(i64),
    PrivateAnswer(i64),
    ToFlagger(i64, SenderId),
    /// With the number of the text's part.
    ToOwner(i64, usize),
    /// By the private message that is answered, and the kept message that is sent with its date, if it is one.
    Private(BotId, MessageId, Option<(i64, Timestamp)>),
    /// What it is, and the command, the private message or the press that it answers.
    Answer(&'static str, String),
    /// By the job that was for all of a group's admins.
    ToAdmin(i64, SenderId),
    /// By the piece of news.
    ToOperator(OperatorId, String),
    /// By the entry of a `/spam`, its picture, and what is said of that.
    ToReporter(i64, PictureId, &'static str),
    CommandMenu(BotId, GroupId, Timestamp),
}

impl JobKey {
    /// How the names of the jobs begin that let someone out of a challenge.
    pub const RELEASES: [&str; 2] = ["unmute:", "prompt:"];
    pub const UNBANS: &str = "unban:";
}

impl fmt::Display for JobKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [unmute, prompt] = Self::RELEASES;
        match self {
            Self::Step(summary, entry) => write!(f, "{summary}:{entry}"),
            Self::Sanction(summary, post) => write!(f, "{summary}:{post}"),
            Self::Greet(bot, group, revision) => write!(f, "greet:{bot}:{group}:{revision}"),
            Self::Mute(challenge, at) => write!(f, "mute:{challenge}:{}", at.0),
            Self::Unmute(challenge) => write!(f, "{unmute}{challenge}"),
            Self::Admit(challenge) => write!(f, "admit:{challenge}"),
            Self::UnmuteAfter(job) => write!(f, "{unmute}job {job}"),
            Self::Decline(event) => write!(f, "decline:{event}"),
            Self::Depart(event) => write!(f, "added:{event}"),
            Self::Ask(id) => write!(f, "ask:{id}"),
            Self::TakeDownPrompt(id) => write!(f, "{prompt}{id}"),
            Self::Notice(job) => write!(f, "notice:{job}"),
            Self::Expiry(job) => write!(f, "expiry:{job}"),
            Self::Traces(group, bot, last) => write!(f, "traces:{group}/{bot}/{last}"),
            Self::Unban(entry) => write!(f, "{}{entry}", Self::UNBANS),
            Self::Unsilence(entry) => write!(f, "unsilence:{entry}"),
            Self::Recheck(entry) => write!(f, "recheck:{entry}"),
            Self::LogLine(entry) => write!(f, "log:{entry}"),
            Self::PrivateAnswer(entry) => write!(f, "answer:{entry}"),
            Self::ToFlagger(entry, admin) => write!(f, "listed:{entry}:{admin}"),
            Self::ToOwner(entry, part) => write!(f, "owner:{entry}:{part}"),
            Self::Answer(what, asked) => write!(f, "answering:{what}:{asked}"),
            Self::ToAdmin(job, admin) => write!(f, "admin:{job}:{admin}"),
            Self::ToOperator(operator, news) => write!(f, "operator:{operator}:{news}"),
            Self::ToReporter(entry, picture, what) => write!(f, "reporter:{entry}:{picture}:{what}"),
            Self::CommandMenu(bot, group, at) => write!(f, "commands:{bot}:{group}:{}", at.0),
            Self::Private(bot, message, None) => write!(f, "private:{bot}/{message}"),
            Self::Private(bot, message, Some((kept, at))) => {
                write!(f, "private:{bot}/{message}/{kept}/{}", at.0)
            }
        }
    }
}
