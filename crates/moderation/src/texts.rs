//! Everything that a bot says in a chat.

use ethos_domain::{Activity, Group, Picture, PictureId};

use crate::reports::{self, Filed};

/// These two are fixed to the letter: people and scripts look for them.
pub const ACTIVATED: &str = "Ethos md5sum monitoring enabled..";
pub const MUST_BE_ADMIN: &str = "ERROR:  I MUST BE AN ADMIN TO EXECUTE THAT COMMAND";

pub const MESSAGE_GONE: &str = "Nothing was saved. I cannot see that message; it may have been deleted.";
pub const NO_PICTURE: &str =
    "Nothing was saved. That message has no picture: reply to a photo or a picture file.";

/// Leaves room for the rest of an answer within Telegram's 4,096 characters.
const DESCRIPTION_SHOWN: usize = 500;

pub fn must_reply(command: &str) -> String {
    format!("Nothing was saved. Send /{command} as a reply to the picture.")
}

pub fn not_saved(cause: &impl std::fmt::Display) -> String {
    format!("Nothing was saved. {cause}")
}

/// It names neither the sender nor the description, since either may repeat the advert.
pub fn removal_notice(picture: PictureId) -> String {
    format!("Removed a listed spam picture (no. {picture}).")
}

/// Always one line, so that no name or title can pass for a line of its own.
pub fn log_line(removal: &Activity, group: &Group) -> String {
    let who = removal.subject.as_ref().map(ToString::to_string).unwrap_or_default();
    let steps = removal.steps.iter().filter(|step| step.what != "message");
    let steps: Vec<_> = steps.map(|step| format!("{}: {}", step.what, step.state)).collect();
    let line = format!("{who} in {} ({}). {} [{}]", group.name(), group.id, removal.reason, steps.join(", "));
    line.replace(|c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}'), " ")
}

pub fn filed(outcome: &Filed) -> String {
    match outcome {
        Filed::Saved(picture) => format!("Saved as pending, for an operator to review.\n{}", record(picture)),
        Filed::Known(picture) => format!(
            "This picture is already listed, as {}. Its record is unchanged, and your report is kept beside it.\n{}",
            picture.status,
            md5(picture)
        ),
        Filed::Reopened(picture) => format!(
            "This picture is already listed and had been rejected. Your report returns it to pending.\n{}",
            md5(picture)
        ),
        Filed::Repeated(picture) => format!(
            "This picture is already listed, as {}, and this group has reported it many times.\n{}",
            picture.status,
            md5(picture)
        ),
        Filed::GroupFull => not_saved(&format!(
            "This group has reached its limit of {} pending reports. Try again once they have been reviewed.",
            reports::PENDING_A_GROUP
        )),
        Filed::StrangersFull => not_saved(
            &"Groups that are not trusted have reached their shared limit of pending reports. \
              Try again later, or ask an operator to trust this group.",
        ),
    }
}

fn md5(picture: &Picture) -> String {
    picture.md5.map(|md5| format!("MD5: {md5}")).unwrap_or_default()
}

fn record(picture: &Picture) -> String {
    let details = &picture.details;
    let mut description: String = details.description.chars().take(DESCRIPTION_SHOWN).collect();
    if description.len() < details.description.len() {
        description.push('…');
    }
    format!(
        "{}\nDescription: {description}\nLabels: {}\nAction: {}",
        md5(picture),
        details.labels,
        details.action
    )
}
