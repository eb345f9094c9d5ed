//! A message as the set of its words and its runs of 2 to 5 characters, each hashed to a number.
//!
//! Lessons are stored in this form and their texts are not, so neither the reading nor the hash may ever change.

use std::ops::Range;

use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfkc_quick};

use crate::letters;

pub const SLOT_BITS: u32 = 20;
const RUNS: Range<usize> = 2..6;
/// Of Telegram's longest message. Only an article has more.
const MOST_CHARACTERS: usize = 4096;
/// A message with this many features says half as much as a long one.
const HALF_LENGTH: f32 = 200.0;

/// In order, and each once.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Features(pub(super) Vec<u32>);

/// A message as it is read: in lower case and without disguises, with one space around each word.
pub struct Characters(pub(super) Vec<char>);

impl Characters {
    pub fn of<'a>(parts: impl IntoIterator<Item = &'a str>) -> Self {
        let mut read = vec![' '];
        for part in parts {
            let chars = || part.chars().take(MOST_CHARACTERS);
            match is_nfkc_quick(chars()) {
                IsNormalized::Yes => chars().for_each(|c| take(&mut read, c)),
                _ => chars().nfkc().for_each(|c| take(&mut read, c)),
            }
            take(&mut read, ' ');
            if read.len() > MOST_CHARACTERS {
                break;
            }
        }
        Self(read)
    }

    /// Each feature, with the place of its middle character. Some come more than once.
    pub(super) fn each_feature(&self, mut visit: impl FnMut(u32, usize)) {
        let folded: Vec<_> = self.0.iter().map(|c| folded(*c)).collect();
        let mut word = None;
        for (start, c) in self.0.iter().enumerate() {
            let mut hash = RUN_SEED;
            for (length, c) in (1..RUNS.end).zip(&folded[start..]) {
                hash = mix(hash, *c);
                if RUNS.contains(&length) {
                    visit(slot(hash), start + length / 2);
                }
            }
            if c.is_alphanumeric() {
                word = Some(mix(word.unwrap_or(WORD_SEED), folded[start]));
            } else if let Some(hash) = word.take() {
                visit(slot(hash), start - 1);
            }
        }
    }
}

fn take(read: &mut Vec<char>, c: char) {
    if c.is_whitespace() || c.is_control() {
        read.extend((read.last() != Some(&' ')).then_some(' '));
    } else if c.is_ascii() {
        read.push(c.to_ascii_lowercase());
    } else if !letters::is_invisible(c) && !letters::is_ignored(c) {
        read.extend(c.to_lowercase());
    }
}

/// One number is as good as another, and a letter as good as its twin in another alphabet.
fn folded(c: char) -> char {
    match c {
        '0'..='9' => '0',
        'а' | 'α' => 'a',
        'с' => 'c',
        'е' | 'ё' => 'e',
        'о' | 'ο' => 'o',
        'р' | 'ρ' => 'p',
        'х' => 'x',
        'у' => 'y',
        'к' | 'κ' => 'k',
        'м' => 'm',
        'т' => 't',
        'н' => 'h',
        'в' => 'b',
        other => other,
    }
}

const RUN_SEED: u64 = 1;
const WORD_SEED: u64 = 2;

fn mix(hash: u64, c: char) -> u64 {
    (hash.rotate_left(23) ^ u64::from(c)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

fn slot(hash: u64) -> u32 {
    (hash >> (64 - SLOT_BITS)) as u32
}

impl Features {
    pub fn of(characters: &Characters) -> Self {
        let mut slots = Vec::with_capacity(RUNS.end * characters.0.len());
        characters.each_feature(|slot, _| slots.push(slot));
        slots.sort_unstable();
        slots.dedup();
        Self(slots)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The step from each to the next, in seven bits to a byte.
    pub fn to_bytes(&self) -> Vec<u8> {
        let (mut bytes, mut last) = (Vec::with_capacity(2 * self.0.len()), 0);
        for slot in &self.0 {
            let mut step = slot - std::mem::replace(&mut last, *slot);
            while step >= 0x80 {
                bytes.push(step as u8 | 0x80);
                step >>= 7;
            }
            bytes.push(step as u8);
        }
        bytes
    }
}

/// The features in [`Features::to_bytes`]. Whatever the bytes, each is a slot that exists.
pub(super) fn read_back(bytes: &[u8]) -> impl Iterator<Item = u32> {
    bytes.split_inclusive(|byte| *byte < 0x80).scan(0u32, |last, step| {
        let step = step.iter().rev().fold(0, |step, byte| (step << 7) | u32::from(byte & 0x7f));
        *last = last.wrapping_add(step) % (1 << SLOT_BITS);
        Some(*last)
    })
}

/// What each of a message's features counts for. They then have a length of nearly 1, unless they are few.
pub(super) fn value_among(count: usize) -> f32 {
    1.0 / (count as f32 + HALF_LENGTH).sqrt()
}
