//! What kind of harm a picture advertises.

use std::{collections::BTreeSet, fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use crate::Invalid;

word! {
    Label, "a label" {
        Impersonator = "IMPERSONATOR",
        Spam = "SPAM",
        Scam = "SCAM",
        Crypto = "CRYPTO",
        Terrorism = "TERRORISM",
        Drugs = "DRUGS",
        Weapons = "WEAPONS",
        Porn = "PORN",
        Counterfeit = "COUNTERFEIT",
        Clones = "CLONES",
        FakeId = "FAKEID",
        Passports = "PASSPORTS",
        BankAcct = "BANKACCT",
        Pii = "PII",
    }
}

/// A set of labels. The empty set shows as `NEEDSLABEL`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Labels(BTreeSet<Label>);

impl Labels {
    pub const NONE: &str = "NEEDSLABEL";

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, label: Label) -> bool {
        self.0.contains(&label)
    }

    /// Whether a picture with these is blurred until it is asked for.
    pub fn are_disturbing(&self) -> bool {
        self.contains(Label::Porn) || self.contains(Label::Terrorism)
    }

    /// Whether a picture with these must stay out of every chat.
    pub fn forbid_sending(&self) -> bool {
        let is_personal =
            |label| matches!(label, Label::Pii | Label::FakeId | Label::Passports | Label::BankAcct);
        self.are_disturbing() || self.iter().any(is_personal)
    }

    /// Takes the label away if it is there, and adds it if not.
    pub fn toggle(&mut self, label: Label) {
        if !self.0.remove(&label) {
            self.0.insert(label);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = Label> + '_ {
        self.0.iter().copied()
    }

    /// The labels as people see them: never an empty list.
    pub fn names(&self) -> Vec<&'static str> {
        if self.is_empty() { vec![Self::NONE] } else { self.iter().map(Label::as_str).collect() }
    }
}

/// The same set in two bytes, for keeping one with each of very many hashes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LabelBits(u16);

impl LabelBits {
    pub fn labels(self) -> Labels {
        Label::ALL.iter().copied().filter(|label| self.0 & (1 << *label as u16) != 0).collect()
    }
}

impl FromIterator<Label> for LabelBits {
    fn from_iter<I: IntoIterator<Item = Label>>(labels: I) -> Self {
        const { assert!(Label::ALL.len() <= 16) };
        Self(labels.into_iter().fold(0, |bits, label| bits | (1 << label as u16)))
    }
}

impl FromIterator<Label> for Labels {
    fn from_iter<I: IntoIterator<Item = Label>>(labels: I) -> Self {
        Self(labels.into_iter().collect())
    }
}

impl fmt::Display for Labels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.names().join(", "))
    }
}

impl FromStr for Labels {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let names = text.split(',').map(str::trim);
        names
            .filter(|name| !name.is_empty() && !name.eq_ignore_ascii_case(Self::NONE))
            .map(str::parse)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_are_read_back_from_how_they_show() {
        for (text, shown) in [("scam, Spam,SCAM", "SPAM, SCAM"), ("", "NEEDSLABEL")] {
            let labels: Labels = text.parse().unwrap();
            assert_eq!(labels.to_string(), shown);
            assert_eq!(shown.parse(), Ok(labels));
        }
    }

    #[test]
    fn no_name_holds_another_so_that_stored_labels_can_be_searched_as_text() {
        let names = || Label::ALL.iter().map(|label| label.as_str()).chain([Labels::NONE]);
        assert!(names().all(|name| names().filter(|other| other.contains(name)).count() == 1));
    }

    #[test]
    fn an_unknown_label_is_named_beside_the_choices() {
        let error = "spam,nope".parse::<Labels>().unwrap_err().0;
        assert!(error.starts_with("\"nope\" is not a label. Use one of: IMPERSONATOR, SPAM"));
    }
}
