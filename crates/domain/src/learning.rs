//! What the classifier is taught with, and how far along it is.

use serde::{Deserialize, Serialize};

use crate::{Group, Timestamp};

word! {
    /// What gave a lesson.
    LessonSource, "a source of lessons" {
        File = "file",
        Spam = "/spam",
        Vote = "vote",
        NotSpam = "not spam",
        Undo = "undo",
        /// A sample of what established members write.
        Talk = "talk",
    }
}

/// One message, taught as spam or as innocent.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lesson {
    pub id: i64,
    pub is_spam: bool,
    pub source: LessonSource,
    pub group: Option<Group>,
    /// The operator or the admin. Talk has nobody, and a vote has the bot.
    pub given_by: String,
    /// Only spam keeps its words.
    pub text: Option<String>,
    pub at: Timestamp,
}

impl Lesson {
    /// Of each kind.
    pub const MOST: u64 = 100_000;
    /// Of the files of one upload.
    pub const MOST_BYTES: u64 = 50 << 20;
    pub const TOO_LARGE: &str =
        "The files are too large: the limit here is 50 MB. `ethos learn` takes larger ones.";
}

/// What the classifier last learnt from, and how many of those it flagged when it had not seen them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Training {
    pub spam: u64,
    pub innocent: u64,
    pub spam_flagged: u64,
    pub innocent_flagged: u64,
    pub at: Timestamp,
}

impl Training {
    pub fn summary(&self) -> String {
        let share = |part: u64, whole: u64| 100.0 * part as f64 / whole.max(1) as f64;
        format!(
            "Tried on lessons that it had not seen, it flagged {:.1}% of the spam and {:.2}% of the innocent messages.",
            share(self.spam_flagged, self.spam),
            share(self.innocent_flagged, self.innocent)
        )
    }
}
