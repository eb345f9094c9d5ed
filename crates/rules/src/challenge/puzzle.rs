//! What a newcomer is shown: shuffled emoji buttons, of which one is named.

use std::time::Duration;

use ethos_domain::Button;
use rand::{Rng, RngExt, seq::SliceRandom};

use crate::chat::Choice;

/// Each is named in the Fluent files as `thing-<name>`.
pub const THINGS: [(&str, &str); 12] = [
    ("apple", "🍎"),
    ("banana", "🍌"),
    ("bell", "🔔"),
    ("bicycle", "🚲"),
    ("cactus", "🌵"),
    ("cat", "🐱"),
    ("dog", "🐶"),
    ("elephant", "🐘"),
    ("fish", "🐟"),
    ("guitar", "🎸"),
    ("key", "🔑"),
    ("rocket", "🚀"),
];
const BUTTONS: u8 = 8;
const BUTTONS_A_ROW: usize = 4;

pub struct Puzzle {
    things: [(&'static str, &'static str); THINGS.len()],
    pub answer: u8,
}

impl Puzzle {
    pub fn new(rng: &mut impl Rng) -> Self {
        let mut things = THINGS;
        things.shuffle(rng);
        Self { things, answer: rng.random_range(0..BUTTONS) }
    }

    pub fn thing(&self) -> &'static str {
        self.things[usize::from(self.answer)].0
    }

    /// A button's data holds only its place, which is as likely to be right as any other.
    pub fn buttons(&self, prompt: i64) -> Vec<Vec<Button>> {
        let button = |(place, (_, emoji)): (u8, &(_, &str))| Button {
            text: (*emoji).into(),
            data: Choice { prompt, place }.to_string(),
        };
        let buttons: Vec<_> = (0..BUTTONS).zip(&self.things).map(button).collect();
        buttons.chunks(BUTTONS_A_ROW).map(Into::into).collect()
    }
}

/// How long to wait after one challenge in a group before the next, given how many there were in the
/// last minute. At most 14 fit in a minute, of the 20 messages that Telegram allows.
pub fn pause_after(in_last_minute: usize) -> Duration {
    Duration::from_secs(if in_last_minute < 4 { 1 } else { 6 })
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use rand::{SeedableRng, rngs::Xoshiro256PlusPlus};

    use super::*;

    #[test]
    fn the_answer_is_anywhere_and_the_data_is_the_same_wherever_it_is() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let puzzles: Vec<_> = (0..100).map(|_| Puzzle::new(&mut rng)).collect();
        let data = |puzzle: &Puzzle| {
            puzzle.buttons(7).concat().into_iter().map(|button| button.data).collect::<Vec<_>>()
        };
        assert_eq!(puzzles.iter().map(|puzzle| puzzle.answer).collect::<HashSet<_>>().len(), 8);
        assert_eq!(puzzles.iter().map(data).collect::<HashSet<_>>().len(), 1);
    }

    #[test]
    fn an_endless_raid_gets_at_most_14_messages_in_any_minute() {
        let mut sent = vec![0];
        for now in 1..600 {
            let recent = sent.iter().filter(|at| now - **at < 60).count();
            if now - sent.last().unwrap() >= pause_after(recent).as_secs() {
                sent.push(now);
                assert!(recent < 14, "{sent:?}");
            }
        }
    }
}
