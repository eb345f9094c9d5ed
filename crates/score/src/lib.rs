//! Gives a message a trust score from 0 to 100, and says why. No I/O, and time linear in its length.
//!
//! Each signal takes points off 100. It nearly always takes two to go under the default threshold of 50. A [`Model`]
//! that has been taught then moves that score.

mod classifier;
mod letters;
mod links;
mod phones;
mod phrases;
mod shape;
mod signal;
mod words;

use std::fmt;

pub use classifier::{Features, Lessons, Model, Teacher, Trial};
pub use phones::Countries;
pub use phrases::{BadPhrase, check_phrase};
pub use signal::{LISTS, List, Signal};

use crate::{links::Links, phrases::Phrases, words::Words};

/// A signal of this many points or fewer is only a hint. A long innocent text has many.
const HINT: u32 = 12;
const MOST_FOR_HINTS: u32 = 24;

pub struct Scorer {
    phrases: Phrases,
}

/// All that is read of a message.
#[derive(Clone, Copy, Debug, Default)]
pub struct Text<'a> {
    /// Its text or caption.
    pub body: &'a str,
    /// Addresses behind its words and buttons, each perhaps followed by the button's text.
    pub links: &'a [String],
    pub quote: &'a str,
    /// The title of its link's preview, which for an invite link is the chat's name.
    pub preview: &'a str,
    /// The number of a shared contact.
    pub contact: &'a str,
    /// Words that come with it: its sender's name or bio, or what was read in a picture. Only what they say counts, and
    /// not their lettering, since names are often fancy and a reader makes mistakes.
    pub aside: &'a str,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Score {
    pub value: u32,
    /// The weightiest first.
    pub reasons: Vec<Reason>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reason {
    pub signal: Signal,
    pub points: u32,
    /// What was found. Words are given as they were read: in lower case, with `#` for a number.
    pub evidence: String,
}

impl<'a> From<&'a str> for Text<'a> {
    fn from(body: &'a str) -> Self {
        Self { body, ..Self::default() }
    }
}

impl Scorer {
    /// With operators' phrases, each for the list of one signal. Any that [`check_phrase`] refuses is left out.
    pub fn new<'a>(added: impl IntoIterator<Item = (Signal, &'a str)>) -> Self {
        Self { phrases: Phrases::new(added) }
    }

    pub fn score(&self, text: &Text<'_>, countries: &Countries) -> Score {
        let (mut words, mut links) = (Words::default(), Links::default());
        let parts = || [text.body, text.quote].into_iter().chain(text.links.iter().map(String::as_str));
        for part in parts() {
            words.read(part, |chunk| links.take(chunk));
        }
        // A chat's name counts as if it stood beside the link to it. Any other page's title is not the sender's.
        if links.leads_to_a_chat() {
            words.read(text.preview, |_| None);
        }
        if !text.aside.is_empty() {
            let mut aside = Words::default();
            aside.read(text.aside, |chunk| links.take(chunk));
            words.text.push_str(aside.text.trim_start());
        }
        let mut reasons = self.phrases.find(&words.text);
        let speaks_of = |signal| reasons.iter().any(|reason| reason.signal == signal);
        let of_links = links.reasons(speaks_of(Signal::Crypto), speaks_of(Signal::Investment));
        reasons.extend(of_links);
        reasons.extend(way_to_reply(&reasons, &words));
        reasons.extend(sum(&reasons, &words));
        reasons.extend(shape::reasons(text.body, &words, links.are_suspect()));
        reasons.extend(phones::reason(parts(), text.contact, countries));
        Score::of(reasons)
    }
}

/// An offer with a name or a link beside it is a call to get in touch, in whatever words.
fn way_to_reply(reasons: &[Reason], words: &Words) -> Option<Reason> {
    let is_counted = reasons
        .iter()
        .any(|reason| matches!(reason.signal, Signal::Private | Signal::Invite | Signal::OddLink));
    let is_an_offer = reasons.iter().any(|reason| reason.signal.is_an_offer() && reason.points >= 30);
    (is_an_offer && !is_counted && words.text.contains(['@', '&']))
        .then(|| Reason::new(Signal::Private, 18, "a name or a link beside an offer"))
}

/// Odd jobs are offered with a bare number for their pay.
fn sum(reasons: &[Reason], words: &Words) -> Option<Reason> {
    let is_work = reasons.iter().any(|reason| reason.signal == Signal::Recruiting && reason.points >= 24);
    let has_a_sum = [" ## ", " # к ", " # k ", " # тыс", " $ "].iter().any(|sum| words.text.contains(sum));
    (is_work && has_a_sum).then(|| Reason::new(Signal::Sum, 22, "beside an offer of work"))
}

impl Score {
    fn of(mut reasons: Vec<Reason>) -> Self {
        reasons.sort_by_key(|reason| (std::cmp::Reverse(reason.points), reason.signal));
        let mut for_hints = MOST_FOR_HINTS;
        for hint in reasons.iter_mut().filter(|reason| reason.points <= HINT) {
            hint.points = hint.points.min(for_hints);
            for_hints -= hint.points;
        }
        reasons.retain(|reason| reason.points > 0);
        Self { value: 100u32.saturating_sub(reasons.iter().map(|reason| reason.points).sum()), reasons }
    }

    pub fn is_flagged(&self, threshold: u32) -> bool {
        self.value < threshold
    }
}

impl Reason {
    /// To the score. Only the classifier gives points back.
    pub fn change(&self) -> i64 {
        if self.signal == Signal::LikeTalk { self.points.into() } else { -i64::from(self.points) }
    }

    fn new(signal: Signal, points: u32, evidence: &str) -> Self {
        Self { signal, points, evidence: evidence.chars().take(80).collect() }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({:+}): {}", self.signal.name(), self.change(), self.evidence)
    }
}
