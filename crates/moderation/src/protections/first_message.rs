//! The model's check of a newcomer's first message, and what counts as one.

use ethos_domain::{Cause, MessageId};

use super::{Decision, Sanction};
use crate::{
    chat::Message,
    services::{Judgement, Specimen},
};

const FEWEST_WORDS: usize = 3;
const FEWEST_LETTERS: usize = 12;
/// Chinese and Japanese put no spaces between words, and say more with each character.
const FEWEST_IDEOGRAPHS: usize = 6;
const MOST_LINKS: usize = 20;
const LONGEST_LINK: usize = 300;
/// Twice the longest message. Only an article can have more.
const LONGEST_TEXT: usize = 8192;

pub enum Outcome {
    Passed,
    Spam(Decision),
    /// The members are to decide, for this reason.
    Suspect(String),
}

/// `None` if there is nothing to read. `quote` is as much of its quote as counts against its sender.
pub fn specimen(message: &Message, quote: &str) -> Option<Specimen> {
    let links =
        message.links.iter().take(MOST_LINKS).map(|link| link.chars().take(LONGEST_LINK).collect()).collect();
    let words = message.words();
    let lines: Vec<_> = [&*words].into_iter().chain(message.buttons.iter().map(String::as_str)).collect();
    let text = lines.join("\n").chars().take(LONGEST_TEXT).collect();
    Some(Specimen { text, links, quote: quote.into(), preview: message.preview.clone() })
        .filter(|found| *found != Specimen::default())
}

/// A bare "hi", a sticker or a command says nothing of its sender, and so passes nobody.
pub fn is_real(text: &str) -> bool {
    let words = text.split_whitespace().filter(|word| word.contains(char::is_alphabetic));
    let letters = text.chars().filter(|c| c.is_alphabetic());
    let is_unspaced =
        |c: &char| matches!(c, '\u{0e00}'..='\u{0eff}' | '\u{3040}'..='\u{9fff}' | '\u{ac00}'..='\u{d7a3}');
    let has_words = words.collect::<std::collections::HashSet<_>>().len() >= FEWEST_WORDS
        && letters.clone().count() >= FEWEST_LETTERS;
    !text.starts_with('/') && (has_words || letters.filter(is_unspaced).count() >= FEWEST_IDEOGRAPHS)
}

/// Too short to be real, and with nothing in it that could lead anywhere.
pub fn is_small_talk(Specimen { text, links, quote, preview }: &Specimen) -> bool {
    let leads_on = |c: char| c.is_numeric() || "@/.".contains(c);
    !is_real(text)
        && !text.trim_end_matches('.').contains(leads_on)
        && links.is_empty()
        && quote.is_empty()
        && preview.is_empty()
}

pub fn decide(Judgement { is_spam, reason }: &Judgement, message: MessageId, is_voting: bool) -> Outcome {
    let reason = format!("The model took their message for spam: \"{reason}\"");
    match (is_spam, is_voting) {
        (false, _) => Outcome::Passed,
        (true, true) => Outcome::Suspect(reason),
        (true, false) => Outcome::Spam(Decision {
            is_announced: true,
            ..Decision::delete(message, Cause::Model, reason).and(Sanction::Ban)
        }),
    }
}

/// For the rest of a burst, which was on its way while the first of it was judged.
pub fn after_being_caught(message: MessageId, cause: Cause) -> Decision {
    Decision::delete(message, cause, "Posted again just as they were being banned.".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_greeting_is_no_real_message() {
        for text in [
            "hi",
            "hello everyone",
            "",
            "👍 👍 👍 👍",
            "hello hello hello",
            "a b c d",
            "你好",
            "/start the whole thing",
        ] {
            assert!(!is_real(text), "{text}");
        }
        for text in ["When do you sow beans?", "Всем привет, я новичок", "请问怎么种番茄"]
        {
            assert!(is_real(text), "{text}");
        }
    }
}
