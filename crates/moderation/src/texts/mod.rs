//! Everything that a bot says in a chat, put together from the Fluent files.

mod admins;
mod fluent;
mod people;
mod reports;

use std::time::Duration;

pub use admins::offered_to_admins;
use ethos_domain::{Activity, Group, Mention, Party, PictureId, Task, TaskState};
use ethos_rules::{Refusal, VoteCount};
pub use fluent::Language;
pub use people::{Flagged, one_line};
pub use reports::{NotSaved, Receipt};

/// These two are fixed to the letter, in every language: people and scripts look for them.
pub const ACTIVATED: &str = "Ethos md5sum monitoring enabled..";
pub const MUST_BE_ADMIN: &str = "ERROR:  I MUST BE AN ADMIN TO EXECUTE THAT COMMAND";

const DAY: u64 = 24 * 3600;
const NAMES_SHOWN: usize = 10;
const LONGEST_NAME: usize = 24;

impl Language {
    /// It names neither the sender nor the description, since either may repeat the advert.
    pub fn removal_notice(self, picture: Option<PictureId>) -> String {
        picture.map_or_else(
            || self.say("spam-notice"),
            |picture| self.fill("removal-notice", &[("picture", &picture)]),
        )
    }

    pub fn time(self, time: Duration) -> String {
        let (key, count) = match time.as_secs() {
            seconds if seconds > DAY && seconds.is_multiple_of(DAY) => ("time-days", seconds / DAY),
            seconds if seconds.is_multiple_of(3600) => ("time-hours", seconds / 3600),
            seconds if seconds.is_multiple_of(60) => ("time-minutes", seconds / 60),
            seconds => ("time-seconds", seconds),
        };
        self.fill(key, &[("count", &count)])
    }

    /// `request_to` is the group's name, for a challenge in private.
    pub fn challenge(self, request_to: Option<&str>, thing: &str, time: Duration) -> String {
        let greeting = request_to.map_or_else(
            || self.say("challenge-group"),
            |group| self.fill("challenge-request", &[("group", &group)]),
        );
        let task = self.fill("challenge-task", &[("thing", &self.say(&format!("thing-{thing}")))]);
        [greeting, task, self.fill("challenge-time", &[("time", &self.time(time))])].join("\n")
    }

    pub fn vote_outcome(self, VoteCount { spam, ham, is_spam, is_by_admin }: VoteCount) -> String {
        let key = match (is_spam, is_by_admin) {
            (Some(true), true) => "vote-admin-spam",
            (Some(false), true) => "vote-admin-not-spam",
            (Some(true), false) => "vote-ended-spam",
            (Some(false), false) => "vote-ended-not-spam",
            (None, _) => "vote-ended-undecided",
        };
        self.fill(key, &[("spam", &spam), ("ham", &ham)])
    }

    pub fn leaving(self, group: &str, refusals: &[Refusal]) -> String {
        let sentence = |refusal: &Refusal| match refusal {
            Refusal::NotAssigned => self.say("stay-assigned"),
            Refusal::NotByOwner => self.say("stay-owner"),
            Refusal::OwnerUnknown => self.say("stay-owner-unknown"),
            Refusal::TooSmall { needed } => self.fill("stay-members", &[("count", needed)]),
        };
        let cause = refusals.iter().map(sentence).collect::<Vec<_>>().join(" ");
        one_line(&self.fill("leaving", &[("group", &group), ("cause", &cause)]))
    }

    /// Why something was removed, with an admin's own reason if they gave one.
    pub fn cause(self, entry: &Activity) -> String {
        let picture = entry.picture.map(|id| id.to_string()).unwrap_or_default();
        let cause = entry.cause.map_or_else(
            || entry.reason.clone(),
            |cause| self.fill(&format!("cause-{cause}"), &[("picture", &picture)]),
        );
        entry.remark.iter().fold(cause, |cause, remark| format!("{cause} ({remark})"))
    }

    /// Why something was removed, and how each step went.
    pub fn removal(self, entry: &Activity, steps: &[(Task, TaskState)]) -> String {
        let cause = self.cause(entry);
        let step = |(task, state): &(Task, TaskState)| {
            format!(
                "{}: {}",
                self.say(&format!("step-{}", task.summary())),
                self.say(&format!("state-{state}"))
            )
        };
        format!("{cause} [{}]", steps.iter().map(step).collect::<Vec<_>>().join(", "))
    }

    /// Always one line, so that no name or title can pass for a line of its own.
    pub fn log_line(self, who: &Party, group: &Group, what: &str) -> String {
        let group = format!("{} ({})", group.name(), group.id);
        one_line(&self.fill("log-line", &[("who", who), ("group", &group), ("what", &what)]))
    }
}

/// A spammer's name is an advert, so only its first letters are kept, and nothing that Telegram would make a link of.
fn harmless_name(person: &Party) -> String {
    let words: Vec<_> =
        person.name.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).collect();
    let name: String = words.join(" ").chars().take(LONGEST_NAME).collect();
    if name.is_empty() { "?" } else { name.trim_end() }.into()
}

/// For naming someone in a group: a harmless name, and their id.
pub fn in_public(person: &Party) -> String {
    if person.name.is_empty() {
        person.id.to_string()
    } else {
        format!("{} ({})", harmless_name(person), person.id)
    }
}

/// A line that calls people by name.
pub fn roll_call(people: &[&Party]) -> (String, Vec<Mention>) {
    let (mut line, mut mentions) = (String::new(), Vec::new());
    let units = |text: &str| text.encode_utf16().count();
    for person in people.iter().take(NAMES_SHOWN) {
        let name = &harmless_name(person);
        line += if line.is_empty() { "" } else { ", " };
        mentions.push(Mention { who: person.id, start: units(&line), length: units(name) });
        line += name;
    }
    if people.len() > NAMES_SHOWN {
        line += &format!(" +{}", people.len() - NAMES_SHOWN);
    }
    (line, mentions)
}

#[cfg(test)]
mod tests {
    use ethos_domain::SenderId;

    use super::*;

    #[test]
    fn a_roll_call_repeats_no_link_and_counts_in_utf16() {
        let people =
            ["𝐉o 🎰", "t.me/win @bob +4412", "💰"].map(|name| Party { id: SenderId(1), name: name.into() });
        let (line, mentions) = roll_call(&people.iter().cycle().take(12).collect::<Vec<_>>());
        assert!(line.starts_with("𝐉o, t me win bob, ?, ") && line.ends_with(" +2"), "{line}");
        assert_eq!((mentions.len(), mentions[0].length, mentions[1].start), (10, 3, 5));
    }
}
