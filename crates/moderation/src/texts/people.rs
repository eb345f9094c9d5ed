//! What a bot says of flags and the blacklist, always in private.

use ethos_domain::{Group, Party, people::Tally};

use super::Language;

/// In UTF-16 units. Telegram's limit is 4,096.
const LONGEST_MESSAGE: usize = 4000;

/// What came of an admin's flag.
pub struct Flagged {
    pub is_repeat: bool,
    pub is_waiting: bool,
    pub tally: Tally,
    pub is_blacklisted: bool,
}

/// So that no name or title can pass for a line of its own.
pub fn one_line(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}'), " ")
}

impl Language {
    pub fn flagged(self, who: &Party, flagged: &Flagged) -> String {
        let first = self.about(if flagged.is_repeat { "flag-repeated" } else { "flag-saved" }, who);
        let lines = [
            Some(first),
            flagged.is_waiting.then(|| self.say("flag-waiting")),
            Some(self.count(flagged.tally)),
            flagged.is_blacklisted.then(|| self.say("flag-blacklisted")),
        ];
        lines.into_iter().flatten().collect::<Vec<_>>().join("\n")
    }

    pub fn withdrawn(self, who: &Party, tally: Tally) -> String {
        format!("{}\n{}", self.about("flag-withdrawn", who), self.count(tally))
    }

    pub fn led_to_ban(self, who: &Party, group: &Group) -> String {
        one_line(&self.fill("flag-led-to-ban", &[("who", who), ("group", &group.name())]))
    }

    /// As many messages as the reasons need. They name neither the groups nor the admins that gave them.
    pub fn to_owner(self, who: &Party, group: &Group, reasons: &[String]) -> Vec<String> {
        let heading = one_line(&self.fill("owner-removed", &[("who", who), ("group", &group.name())]));
        let (mut full, mut message) = (Vec::new(), heading.clone());
        for (place, reason) in reasons.iter().enumerate() {
            if reasons[..place].contains(reason) {
                continue;
            }
            let line = format!("\n• {reason}");
            if message.encode_utf16().chain(line.encode_utf16()).count() > LONGEST_MESSAGE {
                full.push(std::mem::replace(&mut message, heading.clone()));
            }
            message += &line;
        }
        full.push(message);
        full
    }

    fn about(self, key: &str, who: &Party) -> String {
        one_line(&self.fill(key, &[("who", who)]))
    }

    fn count(self, tally: Tally) -> String {
        self.fill("flag-count", &[("count", &tally.groups), ("needed", &Tally::NEEDED)])
    }
}

#[cfg(test)]
mod tests {
    use ethos_domain::{GroupId, SenderId};

    use super::*;

    #[test]
    fn an_owner_gets_every_reason_once_however_many_there_are() {
        let who = Party { id: SenderId(1), name: "Bob\n• a made-up reason".into() };
        let reasons: Vec<_> = (0..60).map(|number| format!("{} {}.", "🎰".repeat(290), number / 2)).collect();
        let messages = Language::ENGLISH.to_owner(&who, &Group::unknown(GroupId(-1)), &reasons);
        assert!(messages.iter().all(|text| text.encode_utf16().count() <= 4096));
        assert_eq!(messages.concat().matches("\n• ").count(), 30);
    }
}
