//! The answers to `/md5add` and `/md5report`.

use ethos_domain::{Picture, picture_file::Unreadable};

use super::Language;
use crate::list::reports::{self, Filed};

/// Leaves room for the rest of an answer within Telegram's 4,096 characters.
const DESCRIPTION_SHOWN: usize = 500;

/// Why a report had no picture to file.
pub enum NotSaved {
    NoReply(&'static str),
    MessageGone,
    NoPicture,
    Download,
    Unreadable(Unreadable),
}

impl Language {
    pub fn report(self, outcome: &Result<Filed, NotSaved>) -> String {
        let not_saved = |cause: String| self.fill("not-saved", &[("cause", &cause)]);
        let known = |key, picture: &Picture| {
            let sentence = self.fill(key, &[("status", &self.say(&format!("status-{}", picture.status)))]);
            format!("{sentence}\n{}", md5(picture))
        };
        match outcome {
            Ok(Filed::Saved(picture)) => format!("{}\n{}", self.say("report-saved"), self.record(picture)),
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
            Unreadable::CutShort(format) => self.fill("file-cut-short", &[("format", format)]),
            Unreadable::Damaged(format, _) => self.fill("file-damaged", &[("format", format)]),
        }
    }

    fn record(self, picture: &Picture) -> String {
        let details = &picture.details;
        let mut description: String = details.description.chars().take(DESCRIPTION_SHOWN).collect();
        if description.len() < details.description.len() {
            description.push('…');
        }
        let lines = [
            md5(picture),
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
