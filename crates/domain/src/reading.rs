//! What Ethos has read in a picture, and why it has proposed one.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reading {
    /// Line by line, as far as it was legible.
    pub text: String,
    /// What each QR code holds.
    pub codes: Vec<String>,
}

impl Reading {
    pub const LONGEST_TEXT: usize = 4000;
    pub const MOST_CODES: usize = 8;
    pub const LONGEST_CODE: usize = 500;

    pub fn is_empty(&self) -> bool {
        self.text.is_empty() && self.codes.is_empty()
    }

    /// Its first words on one line, which stand in for a missing description.
    pub fn gist(&self) -> Option<String> {
        const LONGEST: usize = 120;
        let words = self.text.split_whitespace().chain(self.codes.iter().map(String::as_str));
        let words: Vec<_> = words.take(LONGEST).collect();
        // A reader finds a few short words in any meadow.
        words
            .iter()
            .any(|word| word.chars().count() >= 4)
            .then(|| format!("“{}”", crate::shortened(&words.join(" "), LONGEST)))
    }
}

/// How the pictures that Ethos has filed by itself have fared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Proposals {
    pub waiting: u64,
    pub approved: u64,
    pub rejected: u64,
    /// Nobody decided them in time, so they were deleted.
    pub expired: u64,
}
