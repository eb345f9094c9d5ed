//! The log: every decision, denied command and operator's change, with its reason.

use serde::{Deserialize, Serialize};

use crate::{Group, Party, PictureId, TaskState, Timestamp};

word! {
    ActivityKind, "a kind of activity" {
        /// A post was deleted, or a person removed or muted.
        Removal = "removal",
        /// What a removal would have been, in a `log_only` group.
        LogOnly = "log only",
        /// A live picture was counted and left.
        Sighting = "sighting",
        Report = "report",
        Denied = "denied",
        /// Something could not be judged, so nobody was touched.
        Unjudged = "unjudged",
        /// Posts went unchecked: Telegram no longer had them, or Ethos itself failed.
        Fault = "fault",
        Change = "change",
        /// An operator or an admin took a decision back.
        Undo = "undo",
        /// A join challenge began or was passed. Failing one is a removal.
        Challenge = "challenge",
        /// A first message passed its checks.
        Check = "check",
        Vote = "vote",
        /// A flag was raised, withdrawn, accepted or discounted.
        Flag = "flag",
        /// Someone went on or off the blacklist, or was spared by it.
        Blacklist = "blacklist",
        /// An admin exempted someone from the protections, or ended that.
        Exemption = "exemption",
        /// A group's admin said that a removal was a mistake.
        NotSpam = "not spam",
    }
}

word! {
    /// Why something was removed, for saying so in any language.
    Cause, "a cause" {
        Picture = "picture",
        Album = "album",
        Reported = "reported",
        Returned = "returned",
        Challenge = "challenge",
        Unchallenged = "unchallenged",
        KnownSpammer = "known-spammer",
        Model = "model",
        Vote = "vote",
        Blacklist = "blacklist",
        Reactions = "reactions",
        Reworking = "reworking",
        /// An admin's `/spam`.
        Spam = "spam",
        /// An admin's `/ban` or `/mute`.
        Admin = "admin",
        /// A copy of a picture from a `/spam`, which no operator has reviewed yet.
        ReportedCopy = "reported-copy",
        /// A low trust score, where `trust_action` says so.
        Score = "score",
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Activity {
    pub id: i64,
    pub at: Timestamp,
    pub kind: ActivityKind,
    /// The operator or bot that acted.
    pub actor: String,
    pub group: Option<Group>,
    pub subject: Option<Party>,
    pub picture: Option<PictureId>,
    pub reason: String,
    pub cause: Option<Cause>,
    /// It began a challenge, a vote, a mute or an exemption that has not ended, or is a `/spam` that stands.
    pub is_open: bool,
    pub steps: Vec<Step>,
    /// The ban that this decision placed, if it placed one.
    pub ban: Option<BanState>,
    /// The reason that an admin typed after their command.
    #[serde(default)]
    pub remark: Option<String>,
    #[serde(default)]
    pub exhibit: Option<Exhibit>,
}

/// What is kept for a while of a post that was removed, flagged or voted on, so that the decision can be judged.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Exhibit {
    pub text: String,
    pub has_thumbnail: bool,
    /// The record that its thumbnail is most like, whatever that record's status.
    pub picture: Option<PictureId>,
}

impl Exhibit {
    pub const LONGEST_TEXT: usize = 1000;
}

impl Activity {
    /// The record whose picture stands for the post, where the post has no thumbnail of its own.
    pub fn picture_posted(&self) -> Option<PictureId> {
        self.picture
            .filter(|_| matches!(self.cause, Some(Cause::Picture | Cause::Reported | Cause::ReportedCopy)))
    }

    /// Whether there is a ban to lift, or something to stop before it happens.
    pub fn can_be_undone(&self) -> bool {
        let is_open = |step: &Step| step.state == TaskState::Waiting && step.can_be_called_off;
        let has_failed = |step: &Step| step.state == TaskState::Failed && step.removes;
        self.is_open
            || self.ban == Some(BanState::Standing)
            || self.steps.iter().any(|step| is_open(step) || has_failed(step))
    }

    pub fn can_be_retried(&self) -> bool {
        self.steps.iter().any(|step| step.state == TaskState::Failed && step.can_be_retried)
    }
}

word! {
    /// As far as Ethos knows: it hears of an admin's unbanning only when the person joins again.
    BanState, "a ban's state" {
        Standing = "standing",
        Lifting = "lifting",
        Lifted = "lifted",
        /// It was for a time, which has run out.
        Ended = "ended",
    }
}

/// One thing that a decision asked of Telegram, and how it went.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step {
    pub what: String,
    pub state: TaskState,
    pub note: Option<String>,
    /// See [`Task::can_be_called_off`](crate::Task::can_be_called_off).
    pub can_be_called_off: bool,
    pub can_be_retried: bool,
    pub removes: bool,
    /// It was skipped because they were banned already.
    #[serde(default)]
    pub was_needless: bool,
}
