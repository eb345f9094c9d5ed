//! Whom a command names.

use crate::SenderId;

/// In a reply a shorter number is the start of the reason, as in "3 adverts today".
const SHORTEST_ID: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target<'a> {
    Replied,
    /// Without its `@`.
    Username(&'a str),
    Id(SenderId),
    /// A number that can be nobody's id.
    Phone,
}

impl<'a> Target<'a> {
    /// A username, or a number so long that it can only be an id.
    pub fn at_start_of(words: &'a str) -> Option<Self> {
        split(words.trim(), true)
            .map(|(target, _)| target)
            .filter(|target| matches!(target, Self::Username(_) | Self::Id(_)))
    }

    /// Whether it may be a number that was meant as something else.
    pub fn is_a_short_number(self) -> bool {
        matches!(self, Self::Id(id) if id.to_string().len() < SHORTEST_ID)
    }
}

pub fn split(arguments: &str, is_reply: bool) -> Option<(Target<'_>, &str)> {
    let (word, rest) = arguments.split_once(char::is_whitespace).unwrap_or((arguments, ""));
    let word = word.trim_end_matches([',', ':', ';', '.']);
    let digits = word.chars().filter(char::is_ascii_digit).count();
    let is_a_number = digits > 0 && word.chars().all(|c| c.is_ascii_digit() || "+-()".contains(c));
    let target = match word.strip_prefix('@') {
        Some(name) if !name.is_empty() => Target::Username(name),
        _ if is_a_number && word.starts_with(['+', '(']) && !is_reply => Target::Phone,
        _ if is_a_number && !word.starts_with('+') && (!is_reply || digits >= SHORTEST_ID) => {
            word.parse().ok().and_then(|id| SenderId::person(id).ok()).map_or(Target::Phone, Target::Id)
        }
        _ => return is_reply.then_some((Target::Replied, arguments)),
    };
    Some((target, rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_or_an_id_comes_first() {
        assert_eq!(split("@bob_1, sells ids", false), Some((Target::Username("bob_1"), "sells ids")));
        assert_eq!(split("1234567\nspam", true), Some((Target::Id(SenderId(1_234_567)), "spam")));
        assert_eq!(split("42", false), Some((Target::Id(SenderId(42)), "")));
        assert_eq!(split("spam from @bob", false), None);
    }

    #[test]
    fn in_a_reply_anything_else_is_the_reason() {
        for reason in ["3 adverts today", "+447700900123 is in his advert", "@ everyone", ""] {
            assert_eq!(split(reason, true), Some((Target::Replied, reason)));
        }
    }

    #[test]
    fn a_phone_number_is_no_id() {
        for typed in [
            "+44 7700 900123 spam",
            "+5000000001",
            "(555) 010-0199",
            "555-010-0199",
            "4477009001234567890123",
        ] {
            assert_eq!(split(typed, false).unwrap().0, Target::Phone, "{typed}");
        }
    }
}
