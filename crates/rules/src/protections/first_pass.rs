//! A newcomer's first real message that no check has objected to is their pass.

use ethos_domain::ActivityKind;

use super::{NOTHING, Protection};
use crate::{Effect, Situation, facts::Asking};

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
        Ok(vec![Effect::PassNewcomer, Effect::log(ActivityKind::Check, "Their first message passed.")])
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
