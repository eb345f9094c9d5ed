//! Phone numbers from outside a group's home countries.

use crate::{Reason, Signal};

const POINTS: u32 = 20;
const DIGITS: std::ops::RangeInclusive<usize> = 10..=15;

/// Calling codes. None is the start of another, so a number is matched by its first digits.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Countries {
    home: Vec<String>,
    weights: Vec<(String, u32)>,
}

impl Countries {
    /// From the settings, written as `1,44` and `234:3,62:2`, or `none`.
    pub fn new(home: &str, weights: &str) -> Self {
        let weight = |pair: &str| {
            pair.split_once(':').and_then(|(code, weight)| Some((code.into(), weight.parse().ok()?)))
        };
        Self {
            home: home.split(',').filter(|code| code.parse::<u16>().is_ok()).map(Into::into).collect(),
            weights: weights.split(',').filter_map(weight).collect(),
        }
    }

    fn weight(&self, number: &str) -> u32 {
        let listed = self
            .weights
            .iter()
            .filter(|(code, _)| number.starts_with(code))
            .max_by_key(|(code, _)| code.len());
        let is_home = self.home.iter().any(|code| number.starts_with(code));
        if is_home { 0 } else { listed.map_or(u32::from(!self.home.is_empty()), |(_, weight)| *weight) }
    }
}

/// Only a number with its `+`, or in a WhatsApp link, tells its country.
pub fn reason<'a>(
    texts: impl Iterator<Item = &'a str>,
    contact: &'a str,
    countries: &Countries,
) -> Option<Reason> {
    if countries.home.is_empty() && countries.weights.is_empty() {
        return None;
    }
    let starts = texts.flat_map(|text| text.split('+').skip(1).chain(text.split("wa.me/").skip(1)));
    let numbers = starts.chain([contact.trim_start_matches('+')]).filter_map(number);
    let (weight, number) = numbers.map(|number| (countries.weight(&number), number)).max()?;
    (weight > 0).then(|| Reason::new(Signal::Phone, (POINTS * weight).min(100), &format!("+{number}")))
}

/// Digits that follow a whole number after a space belong to something else.
fn number(text: &str) -> Option<String> {
    let written = text.split(|c: char| !c.is_ascii_digit() && !" -()\u{a0}".contains(c)).next()?;
    let mut digits = String::new();
    for group in written.split(' ') {
        if digits.len() >= 12 {
            break;
        }
        digits.extend(group.chars().filter(char::is_ascii_digit));
    }
    // `+1 000 000 000` is a sum.
    let is_a_number =
        DIGITS.contains(&digits.len()) && !digits.starts_with('0') && !digits.ends_with("000000");
    is_a_number.then_some(digits)
}
