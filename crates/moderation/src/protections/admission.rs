//! Whether a bot stays in a group to which it has been added.

use ethos_domain::settings::GroupSettings;

use crate::texts::Language;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Adder {
    Owner,
    Other,
    /// An anonymous admin, or someone of whom Telegram will not say.
    Unknown,
    /// Telegram could not be asked. Leaving cannot be taken back, so the bot stays.
    Unchecked,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    NotAssigned,
    NotByOwner,
    OwnerUnknown,
    TooSmall { needed: u32 },
}

/// Every rule that the group fails, so that nobody mends one only to meet the next.
pub fn decide(settings: &GroupSettings, adder: Adder, members: Option<u64>) -> Vec<Refusal> {
    if settings.assigned_only {
        return vec![Refusal::NotAssigned];
    }
    let needed = settings.min_members;
    let rules = [
        (settings.owner_must_add && adder == Adder::Other, Refusal::NotByOwner),
        (settings.owner_must_add && adder == Adder::Unknown, Refusal::OwnerUnknown),
        (members.is_some_and(|members| members < needed.into()), Refusal::TooSmall { needed }),
    ];
    rules.into_iter().filter_map(|(fails, refusal)| fails.then_some(refusal)).collect()
}

pub fn explain(language: Language, refusals: &[Refusal]) -> String {
    let sentence = |refusal: &Refusal| match refusal {
        Refusal::NotAssigned => language.say("stay-assigned"),
        Refusal::NotByOwner => language.say("stay-owner"),
        Refusal::OwnerUnknown => language.say("stay-owner-unknown"),
        Refusal::TooSmall { needed } => language.fill("stay-members", &[("count", needed)]),
    };
    refusals.iter().map(sentence).collect::<Vec<_>>().join(" ")
}

/// For operators.
pub fn reason(refusals: &[Refusal], members: Option<u64>) -> String {
    let sentence = |refusal: &Refusal| match refusal {
        Refusal::NotAssigned => "No operator has assigned the group (assigned_only).".into(),
        Refusal::NotByOwner => "It was not the owner who added the bot (owner_must_add).".into(),
        Refusal::OwnerUnknown => {
            "The bot could not tell that it was the owner who added it (owner_must_add).".into()
        }
        Refusal::TooSmall { needed } => format!(
            "The group has {} of the {needed} members that it needs (min_members).",
            members.unwrap_or_default()
        ),
    };
    refusals.iter().map(sentence).collect::<Vec<String>>().join(" ")
}
