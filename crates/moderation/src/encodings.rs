//! Text that is not UTF-16: UTF-8, an older code page, or files of both kinds that were joined.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{EUC_JP, Encoding, GBK, ISO_8859_2, UTF_8, WINDOWS_1250};

/// An encoding is told by this much.
const SAMPLE: usize = 1 << 20;
/// With so many letters that take several bytes, a line is not UTF-8 by chance.
const SURELY_UTF8: usize = 4;

/// Fewer bytes than this cannot tell similar code pages apart.
const SHORT_SAMPLE: usize = 500;

pub struct Lines<'a> {
    bytes: &'a [u8],
    /// Of the lines that are not UTF-8, if there are any.
    pub guess: Option<&'static Encoding>,
    has_utf8: bool,
}

pub struct Line<'a> {
    pub text: Cow<'a, str>,
    /// Some of its bytes are no letter at all.
    pub is_damaged: bool,
}

impl<'a> Lines<'a> {
    pub fn of(bytes: &'a [u8]) -> Self {
        let others = || split(bytes).filter(|line| !is_utf8(line));
        let utf8 = split(bytes).filter(|line| !line.is_ascii() && is_utf8(line)).count();
        let has_utf8 = utf8 > 0 && utf8 * 3 >= others().count();
        let sample = others().filter(|line| !(has_utf8 && is_damaged_utf8(line)));
        let sample: Vec<_> = sample.flatten().copied().take(SAMPLE).collect();
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&sample, false);
        let guess =
            (!sample.is_empty()).then(|| prefer_windows(detector.guess(None, Utf8Detection::Deny), &sample));
        Self { bytes, guess, has_utf8 }
    }

    /// Each with its end.
    pub fn decoded(&self) -> impl Iterator<Item = Line<'a>> {
        split(self.bytes).map(|line| {
            let (text, is_damaged) = self.encoding_of(line).decode_without_bom_handling(line);
            Line { text, is_damaged }
        })
    }

    fn encoding_of(&self, line: &[u8]) -> &'static Encoding {
        let Some(guess) = self.guess else { return UTF_8 };
        let is_surely_utf8 = match is_utf8(line) {
            // A short line of Chinese, Japanese or Korean can be UTF-8 by chance.
            true => {
                guess.is_single_byte() || long_letters(line) >= SURELY_UTF8 || has_three_bytes_a_letter(line)
            }
            false => self.has_utf8 && is_damaged_utf8(line),
        };
        if is_surely_utf8 { UTF_8 } else { guess }
    }
}

/// Where either would do, it is the one in which Excel saves.
fn prefer_windows(guess: &'static Encoding, sample: &[u8]) -> &'static Encoding {
    if sample.len() >= SHORT_SAMPLE {
        return guess;
    }
    let is_plausible = |letter: char| letter.is_ascii() || letter.is_lowercase() || letter.is_uppercase();
    let is_kana = |letter: char| ('ぁ'..='ヺ').contains(&letter);
    if guess == ISO_8859_2 && WINDOWS_1250.decode(sample).0.chars().all(is_plausible) {
        WINDOWS_1250
    } else if guess == EUC_JP && !EUC_JP.decode(sample).0.chars().any(is_kana) {
        GBK
    } else {
        guess
    }
}

fn split(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'))
}

/// A last character that is cut short does not make a line another encoding's.
fn is_utf8(line: &[u8]) -> bool {
    str::from_utf8(line)
        .map_or_else(|error| error.error_len().is_none() && !line[..error.valid_up_to()].is_ascii(), |_| true)
}

fn is_damaged_utf8(line: &[u8]) -> bool {
    let faults: usize = line.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    long_letters(line) >= SURELY_UTF8.max(2 * faults)
}

fn letters(line: &[u8]) -> impl Iterator<Item = char> {
    line.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|letter| !letter.is_ascii())
}

fn long_letters(line: &[u8]) -> usize {
    letters(line).count()
}

/// As UTF-8 has for the scripts whose own code pages have two.
fn has_three_bytes_a_letter(line: &[u8]) -> bool {
    long_letters(line) > 1 && letters(line).all(|letter| letter.len_utf8() >= 3)
}
