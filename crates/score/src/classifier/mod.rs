//! A classifier that is taught with spam and innocent messages, and moves the rules' score up or down.

mod features;
mod regression;
mod training;

use std::ops::Range;

pub use self::{
    features::Features,
    training::{Lessons, Teacher, Trial},
};
use self::{
    features::{Characters, SLOT_BITS, value_among},
    regression::Weights,
};
use crate::{Reason, Score, Signal, Text};

/// So many of the rules' points count as one unit of the logit.
const POINTS_A_LOGIT: f32 = 20.0;
/// This far from the threshold, the score is 35 points from 50. It never quite gets to 0 or 100.
const SPREAD: f32 = 4.0;
/// It begins to give points back where this share of a message's features are common, and does so in full at this. So
/// lessons in one language do not undo the rules for another.
const FAMILIAR: Range<f32> = 0.15..0.3;
const WORDS_NAMED: usize = 3;
/// In a script without spaces, this many characters are named as a word.
const UNSPACED_WORD: usize = 4;

#[derive(Clone, PartialEq)]
pub struct Model {
    /// The last bit says whether the feature is common in the lessons. The rest is its weight, in steps of `step`.
    slots: Vec<i16>,
    step: f32,
    bias: f32,
    threshold: f32,
}

fn combined(logit: f32, points: u32) -> f32 {
    logit + points as f32 / POINTS_A_LOGIT
}

impl Text<'_> {
    /// What the classifier is taught of it.
    pub fn features(&self) -> Features {
        Features::of(&self.characters())
    }

    fn characters(&self) -> Characters {
        Characters::of([self.body, self.quote])
    }
}

impl Model {
    fn new(Weights { of_slots, bias }: &Weights, threshold: f32, common: &[bool]) -> Self {
        let step = of_slots.iter().fold(f32::EPSILON, |most, weight| most.max(weight.abs()))
            / f32::from(i16::MAX / 2);
        let pack = |(weight, is_common): (&f32, &bool)| {
            ((weight / step).round() as i16) << 1 | i16::from(*is_common)
        };
        Self { slots: of_slots.iter().zip(common).map(pack).collect(), step, bias: *bias, threshold }
    }

    fn weight(&self, slot: u32) -> i64 {
        (self.slots[slot as usize] >> 1).into()
    }

    /// `rules` is what the rules made of the same text. A message without words keeps that.
    pub fn adjust(&self, rules: Score, text: &Text<'_>) -> Score {
        let characters = text.characters();
        let Features(slots) = Features::of(&characters);
        if slots.is_empty() {
            return rules;
        }
        let sum: i64 = slots.iter().map(|slot| self.weight(*slot)).sum();
        let logit = self.bias + sum as f32 * self.step * value_among(slots.len());
        let beyond = combined(logit, 100 - rules.value) - self.threshold;
        let taught = 50.0 - 50.0 * beyond / beyond.hypot(SPREAD);
        let common = slots.iter().filter(|slot| self.slots[**slot as usize] & 1 == 1).count() as f32
            / slots.len() as f32;
        let familiarity = ((common - FAMILIAR.start) / (FAMILIAR.end - FAMILIAR.start)).clamp(0.0, 1.0);
        let value = taught.min(rules.value as f32 + familiarity * (taught - rules.value as f32)) as u32;
        let (points, is_lowered, mut reasons) =
            (value.abs_diff(rules.value), value < rules.value, rules.reasons);
        if points > 0 {
            let signal = if is_lowered { Signal::LikeSpam } else { Signal::LikeTalk };
            let place = reasons.partition_point(|reason| reason.points >= points);
            reasons
                .insert(place, Reason::new(signal, points, &self.weightiest_words(&characters, is_lowered)));
        }
        Score { value, reasons }
    }

    fn weightiest_words(&self, characters: &Characters, is_for_spam: bool) -> String {
        let mut weights = vec![0; characters.0.len()];
        characters.each_feature(|slot, place| weights[place] += self.weight(slot));
        let weigh = |word: Range<usize>| {
            let weight: i64 = weights[word.clone()].iter().sum();
            (if is_for_spam { -weight } else { weight }, word.start, word.end)
        };
        let mut words: Vec<_> = words(&characters.0).map(weigh).filter(|(weight, ..)| *weight < 0).collect();
        words.sort_unstable();
        let mut named = Vec::new();
        for (_, start, end) in words {
            let word: String = characters.0[start..end].iter().collect();
            named.extend((!named.contains(&word)).then_some(word));
            if named.len() == WORDS_NAMED {
                break;
            }
        }
        if named.is_empty() { "no word stands out".into() } else { named.join(", ") }
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let head = [self.step, self.bias, self.threshold].into_iter().flat_map(f32::to_le_bytes);
        head.chain(self.slots.iter().flat_map(|weight| weight.to_le_bytes())).collect()
    }

    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (head, weights) =
            bytes.split_at_checked(12).filter(|(_, weights)| weights.len() == 2 << SLOT_BITS)?;
        let [step, bias, threshold] =
            std::array::from_fn(|place| f32::from_le_bytes(head.as_chunks().0[place]));
        Some(Self {
            slots: weights.as_chunks().0.iter().map(|weight| i16::from_le_bytes(*weight)).collect(),
            step,
            bias,
            threshold,
        })
    }
}

fn words(characters: &[char]) -> impl Iterator<Item = Range<usize>> {
    let is_unspaced = |c: char| matches!(c, '\u{0e00}'..='\u{0eff}' | '\u{3040}'..='\u{9fff}');
    let kind = move |c: &char| (c.is_alphanumeric(), is_unspaced(*c));
    let pieces = characters
        .chunk_by(move |a, b| kind(a) == kind(b))
        .flat_map(move |run| run.chunks(if is_unspaced(run[0]) { UNSPACED_WORD } else { run.len() }));
    let places = pieces.scan(0, |end, piece| Some(std::mem::replace(end, *end + piece.len())..*end));
    places.filter(|word| characters[word.start].is_alphanumeric())
}
