//! A record on the list, and the reports that brought it there.

use serde::{Deserialize, Serialize};

use crate::{
    Evidence, Group, Invalid, Labels, Md5, Party, Pdq, PictureId, Timestamp,
    custody::{Custody, Original},
    picture_file::{FileFacts, Media},
};

word! {
    /// Only a live picture matches.
    Status, "a status" {
        Pending = "pending",
        Live = "live",
        Disabled = "disabled",
        Rejected = "rejected",
    }
}

word! {
    /// What happens when a live picture is posted, the harshest first.
    #[derive(Default)]
    Action, "an action" {
        /// Delete the post and ban its sender.
        Ban = "BAN",
        /// Delete the post and remove its sender, who may rejoin.
        #[default]
        Kick = "KICK",
        /// Delete the post, and leave its sender alone.
        Delete = "DELETE",
        /// Only count it.
        Nothing = "NOTHING" | "IGNORE",
    }
}

word! {
    /// What becomes of a variant that shows all of a live picture, changed.
    #[derive(Default)]
    Reworkings, "a way to treat reworkings" {
        /// It is only queued.
        #[default]
        Review = "review",
        /// It is deleted too, and its sender is spared.
        Remove = "remove",
    }
}

impl Reworkings {
    /// After operators have rejected so many of its removed reworkings, a picture falls back to `review`.
    pub const MOST_MISTAKES: u64 = 2;
    pub const WHEN_NOT: &str = "Do not remove the reworkings of an ordinary meme, receipt or screenshot with an \
        advert put on it: its innocent look-alikes would go too.";
}

word! {
    /// By what a record can match a post.
    Matching, "a way of matching" {
        Content = "content",
        /// The picture is too plain to tell from others like it, so only its MD5 matches.
        Plain = "plain",
        /// The record has no picture. Its MD5 matches exactly, and its PDQ hash gives a variant at most.
        Hashes = "hashes",
    }
}

/// The part of a picture's record that people write.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Details {
    pub description: String,
    pub labels: Labels,
    pub action: Action,
}

impl Details {
    pub const NO_DESCRIPTION: &str = "NEEDSDESCRIPTION";
    pub const USER_SUBMISSION: &str = "REVIEW USER SUBMISSION";
    /// As long as a Telegram message, so that nothing typed in a chat has to be cut.
    pub const MAX_DESCRIPTION: usize = 4096;

    pub fn new(description: &str, labels: Labels, action: Action) -> Result<Self, Invalid> {
        let length = description.chars().count();
        if length > Self::MAX_DESCRIPTION {
            let most = Self::MAX_DESCRIPTION;
            return Err(Invalid(format!("The description has {length} characters; the most is {most}.")));
        }
        Ok(Self { description: Self::tidy(description), labels, action })
    }

    pub fn lacks_description(&self) -> bool {
        [Self::NO_DESCRIPTION, Self::USER_SUBMISSION].contains(&self.description.as_str())
    }

    /// Such a record is listed under Needs attention.
    pub fn is_incomplete(&self) -> bool {
        self.lacks_description() || self.labels.is_empty()
    }

    /// Control characters go: Postgres cannot store NUL, and a terminal would obey the others.
    pub(crate) fn tidy(description: &str) -> String {
        let text = description.replace(|c: char| c.is_control() && !matches!(c, '\n' | '\t'), "");
        let text = text.trim();
        if text.is_empty() { Self::NO_DESCRIPTION } else { text }.to_owned()
    }
}

impl Default for Details {
    fn default() -> Self {
        Self {
            description: Self::NO_DESCRIPTION.into(),
            labels: Labels::default(),
            action: Action::default(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Picture {
    pub id: PictureId,
    pub md5: Option<Md5>,
    pub pdq: Option<Pdq>,
    pub details: Details,
    pub status: Status,
    #[serde(default)]
    pub reworkings: Reworkings,
    #[serde(default)]
    pub media: Media,
    /// Absent from a record that has only a hash.
    pub file: Option<FileFacts>,
    pub matching: Matching,
    /// The picture beside which it was queued, and how it differs from that.
    pub variant_of: Option<(PictureId, Evidence)>,
    pub created_at: Timestamp,
    pub created_by: String,
    pub reviewed_at: Option<Timestamp>,
    pub reviewed_by: Option<String>,
    pub last_seen_at: Option<Timestamp>,
    pub times_seen: u64,
    /// Its bytes must not be stored.
    pub is_forgotten: bool,
    /// Near-identical pictures share this: the id of the first of them.
    pub family: PictureId,
    /// Rises with each change, so that an edit can say which version it is of.
    pub revision: i64,
    #[serde(default)]
    pub custody: Custody,
    /// The name of the subscription from which it came.
    #[serde(default)]
    pub feed: Option<String>,
}

impl Picture {
    /// A video's hash is that of one frame, which may be an innocent one.
    pub fn shareable_pdq(&self) -> Option<Pdq> {
        self.pdq.filter(|_| self.media == Media::Picture)
    }

    /// Whether it is in this installation's own feed.
    pub fn is_published(&self) -> bool {
        self.status == Status::Live && self.custody.may_be_passed_on()
    }

    /// Whether it has only a hash, and may be given its picture.
    pub fn lacks_picture(&self) -> bool {
        self.file.is_none() && !self.is_forgotten
    }

    /// The picture of which it is a variant.
    pub fn original(&self) -> Option<PictureId> {
        self.variant_of.as_ref().map(|(original, _)| *original)
    }

    pub fn is_reworking(&self) -> bool {
        self.variant_of.as_ref().is_some_and(|(_, evidence)| evidence.finding.is_reworking())
    }

    /// Whether the bots are deleting its reworkings now.
    pub fn removes_reworkings(&self) -> bool {
        self.status == Status::Live
            && self.reworkings == Reworkings::Remove
            && self.details.action != Action::Nothing
            && self.matching == Matching::Content
    }

    /// Whether the bots delete it already, though it is pending. One that an operator has rejected is spared even
    /// after a report has reopened it.
    pub fn is_removed_because_of(&self, original: &Self) -> bool {
        self.status == Status::Pending
            && self.reviewed_at.is_none()
            && self.is_reworking()
            && original.removes_reworkings()
    }
}

word! {
    ListEventKind, "a kind of change" {
        Added = "added",
        Changed = "changed",
        Removed = "removed",
    }
}

/// One change to the live list, with the record as it then was.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ListEvent {
    pub id: i64,
    pub kind: ListEventKind,
    pub at: Timestamp,
    pub picture: PictureId,
    pub md5: Option<Md5>,
    pub pdq: Option<Pdq>,
    pub details: Details,
    pub reworkings: Reworkings,
    /// `None` if the record had only a hash.
    pub original: Option<Original>,
}

impl ListEvent {
    /// Tells it from another that was given its id after the database had been restored from a backup.
    pub fn mark(&self) -> String {
        format!("{}-{}", self.at.0, self.picture)
    }
}

/// How often one picture was seen in one group.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SeenIn {
    pub group: Group,
    pub times_seen: u64,
    pub last_seen_at: Timestamp,
}

/// One `/md5add` or `/md5report` with everything that came with it, or a variant that a bot noticed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Report {
    pub group: Group,
    pub reporter: Party,
    /// Who posted the picture.
    pub poster: Party,
    pub caption: String,
    /// The command as it was typed; `None` if the bot made the report by itself.
    pub command: Option<String>,
    pub details: Details,
    pub created_at: Timestamp,
}

impl Report {
    pub fn author(&self) -> String {
        if self.group.id.is_client() { self.reporter.name.clone() } else { self.reporter.to_string() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ignore_means_nothing() {
        assert_eq!("Ignore".parse(), Ok(Action::Nothing));
        assert_eq!(serde_json::to_string(&Action::Nothing).unwrap(), "\"NOTHING\"");
    }

    #[test]
    fn a_description_is_tidied_but_never_cut() {
        let describe = |text: &str| Details::new(text, Labels::default(), Action::Ban).map(|d| d.description);
        assert_eq!(describe(" a\0b\r\nc "), Ok("ab\nc".into()));
        assert_eq!(describe("  "), Ok("NEEDSDESCRIPTION".into()));
        assert!(describe(&"x".repeat(4097)).unwrap_err().0.contains("4097"));
    }
}
