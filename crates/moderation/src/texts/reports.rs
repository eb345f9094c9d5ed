//! The answers to `/md5add` and `/md5report`.

use ethos_domain::{Action, Picture, commands::NotUnderstood, picture_file::Unreadable, shortened};

use super::{Language, one_line};
use crate::list::reports::{self, Filed};

/// Leaves room for the rest of an answer within Telegram's 4,096 characters.
const DESCRIPTION_SHOWN: usize = 500;
const UNKNOWN_WORDS_SHOWN: usize = 100;

/// Why a report had no picture to file.
pub enum NotSaved {
    NoReply(&'static str),
    MessageGone,
    NoPicture,
    Download,
    Unreadable(Unreadable),
}

/// What became of one reported picture.
pub type Receipt = Result<Filed, NotSaved>;

impl Language {
    /// An album's new records all say the same, so that is said once.
    pub fn answer_to_report(self, receipts: &[Receipt], unknown: &NotUnderstood) -> String {
        let line = |(number, receipt): (usize, _)| match receipts.len() {
            1 => self.receipt(receipt),
            _ => format!("{number}. {}", self.receipt(receipt)),
        };
        let mut lines: Vec<_> = (1..).zip(receipts).map(line).collect();
        let filed = || receipts.iter().flatten();
        lines.extend(filed().find_map(|filed| {
            if let Filed::Saved(picture) = filed {
                Some(self.record(picture, DESCRIPTION_SHOWN))
            } else {
                None
            }
        }));
        if filed().any(|filed| filed.picture().is_some()) {
            lines.extend(self.not_understood(unknown));
        }
        lines.join("\n")
    }

    fn not_understood(
        self,
        NotUnderstood { action, labels }: &NotUnderstood,
    ) -> impl Iterator<Item = String> {
        let quote = |words: &str| one_line(&shortened(words, UNKNOWN_WORDS_SHOWN));
        let actions = Action::ALL.iter().map(|action| action.as_str()).collect::<Vec<_>>().join(", ");
        let action = action.as_ref().map(|words| {
            self.fill(
                "unknown-action",
                &[("words", &quote(words)), ("action", &Action::default()), ("actions", &actions)],
            )
        });
        let labels = (!labels.is_empty())
            .then(|| self.fill("unknown-labels", &[("words", &quote(&labels.join(", ")))]));
        labels.into_iter().chain(action)
    }

    /// A sentence, and on a second line the picture's MD5.
    pub fn receipt(self, outcome: &Receipt) -> String {
        let not_saved = |cause: String| self.fill("not-saved", &[("cause", &cause)]);
        let known = |key, picture: &Picture| {
            let sentence = self.fill(key, &[("status", &self.say(&format!("status-{}", picture.status)))]);
            format!("{sentence}\n{}", md5(picture))
        };
        match outcome {
            Ok(Filed::Saved(picture)) => format!("{}\n{}", self.say("report-saved"), md5(picture)),
            Ok(Filed::Known(picture)) => known("report-known", picture),
            Ok(Filed::Reopened(picture)) => known("report-reopened", picture),
            Ok(Filed::Repeated(picture)) => known("report-repeated", picture),
            Ok(Filed::GroupFull) => {
                not_saved(self.fill("group-full", &[("limit", &reports::PENDING_A_GROUP)]))
            }
            Ok(Filed::StrangersFull) => not_saved(self.say("strangers-full")),
            Err(NotSaved::NoReply(command)) => not_saved(self.fill("must-reply", &[("command", command)])),
            Err(NotSaved::MessageGone) => not_saved(self.say("message-gone")),
            Err(NotSaved::NoPicture) => not_saved(self.say("no-picture")),
            Err(NotSaved::Download) => not_saved(self.say("download-failed")),
            Err(NotSaved::Unreadable(cause)) => not_saved(self.unreadable(cause)),
        }
    }

    fn unreadable(self, cause: &Unreadable) -> String {
        match cause {
            Unreadable::Empty => self.say("file-empty"),
            Unreadable::NotAPicture => self.say("file-not-a-picture"),
            Unreadable::Unsupported(format) => self.fill("file-unsupported", &[("format", format)]),
            Unreadable::TooManyBytes => self.say("file-too-large"),
            Unreadable::TooManyPixels { width, height } | Unreadable::TooMuchMemory { width, height } => {
                self.fill("file-too-many-pixels", &[("width", width), ("height", height)])
            }
            Unreadable::IsAVideo | Unreadable::NoDecoder => self.say("file-videos-off"),
            Unreadable::NotStarted(_) => self.say("download-failed"),
            Unreadable::TooLong => self.say("file-too-long"),
            Unreadable::TooCostly => self.say("file-too-costly"),
            Unreadable::CutShort(format) => self.fill("file-cut-short", &[("format", format)]),
            Unreadable::Damaged(format, _) => self.fill("file-damaged", &[("format", format)]),
        }
    }

    /// With at most so many characters of its description.
    pub fn record(self, picture: &Picture, most: usize) -> String {
        let details = &picture.details;
        let description = shortened(&details.description, most);
        let lines = [
            self.fill("record-description", &[("description", &description)]),
            self.fill("record-labels", &[("labels", &details.labels)]),
            self.fill("record-action", &[("action", &details.action)]),
        ];
        lines.join("\n")
    }
}

fn md5(picture: &Picture) -> String {
    picture.md5.map(|md5| format!("MD5: {md5}")).unwrap_or_default()
}
