//! A newcomer's first real messages that no check has objected to are their pass. One is usually enough.

use ethos_domain::{ActivityKind, gate::Newcomer};

use super::{NOTHING, Protection};
use crate::{Effect, Once, Situation, facts::Asking};

const FEWEST_WORDS: usize = 3;
const FEWEST_LETTERS: usize = 12;
/// Chinese and Japanese put no spaces between words, and say more with each character.
const FEWEST_IDEOGRAPHS: usize = 6;

pub struct FirstPass;

impl Protection for FirstPass {
    fn decide(&self, at: &Situation<'_>) -> Asking<Vec<Effect>> {
        let is_their_own =
            at.members_post().is_some_and(|post| !post.is_guests_answer() && is_real(&post.text));
        if !is_their_own || at.is_suspect || at.facts.newcomer(at.who())?.passed_at.is_some() {
            return NOTHING;
        }
        let needed = at.settings.checked_messages;
        if needed <= 1 {
            return Ok(vec![
                Effect::PassNewcomer,
                Effect::log(ActivityKind::Check, "Their first message passed."),
            ]);
        }
        // An edit of a message that has passed is not another.
        if !at.is_first(Once::By("pass"))? {
            return NOTHING;
        }
        let known = *at.facts.newcomer(at.who())?;
        let messages_passed = known.messages_passed + 1;
        let logged = Effect::log(
            ActivityKind::Check,
            format!("Their message passed, which makes {messages_passed} of {needed}."),
        );
        let counted = Effect::SaveNewcomer(Newcomer { messages_passed, ..known });
        Ok([counted, logged]
            .into_iter()
            .chain((messages_passed >= needed).then_some(Effect::PassNewcomer))
            .collect())
    }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Occasion,
        facts::Fact,
        testing::{Scene, message},
    };

    #[test]
    fn a_newcomer_passes_with_the_last_of_the_checked_messages_and_each_counts_once() {
        for (settings, messages_passed, is_first, expected) in [
            ("", 0, true, "pass, check"),
            ("checked_messages=3", 1, true, "check"),
            ("checked_messages=3", 2, true, "check, pass"),
            ("checked_messages=3", 2, false, ""),
        ] {
            let facts = [
                Fact::Newcomer(Newcomer { messages_passed, ..Newcomer::default() }),
                Fact::IsFirst(is_first),
            ];
            let deeds = Scene::new(settings)
                .knowing(facts)
                .deeds(&FirstPass, Occasion::Post(&message("When do you sow beans?")));
            assert_eq!(deeds, expected, "{settings} {messages_passed}");
        }
    }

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
