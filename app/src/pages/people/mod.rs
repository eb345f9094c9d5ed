//! People: who has been flagged or blacklisted, and what came of it in each group.

mod api;
mod discoveries;
mod flags;
mod list;
mod one;
#[cfg(feature = "ssr")]
mod places;

use ethos_domain::{
    Group, Timestamp,
    people::{Person, Tally},
    plural,
};
use leptos::prelude::*;
pub use list::PeoplePage;
pub use one::PersonPage;
use serde::{Deserialize, Serialize};

use crate::components::{Badge, Tone};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Place {
    pub group: Group,
    pub seen_at: Timestamp,
    /// For someone on the blacklist.
    pub outcome: Option<BanProgress>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum BanProgress {
    Banned,
    Waiting(String),
    NotEnforced(String),
}

fn name(person: &Person) -> String {
    if person.who.name.is_empty() { format!("Person {}", person.who.id) } else { person.who.name.clone() }
}

/// The id of a peer that is no Telegram user means nothing outside Ethos.
fn handles(person: &Person) -> impl IntoView + use<> {
    let id = person.address.clone().unwrap_or_else(|| person.who.id.to_string());
    view! {
        {(id != person.who.name).then(|| view! { <code>{id}</code> })}
        {person.username.clone().map(|name| view! { <bdi>"@"{name}</bdi> })}
    }
}

fn standing(person: &Person, tally: Tally) -> impl IntoView + use<> {
    let groups = (tally.groups > 0).then(|| format!("flagged in {}", plural(tally.groups as u64, "group")));
    let automatic = (tally.automatic > 0).then(|| plural(tally.automatic as u64, "automatic flag"));
    view! {
        {person.listing.is_some().then(|| view! { <Badge tone=Tone::Bad text="blacklisted" /> })}
        {groups.map(|text| view! { <Badge tone=Tone::Waiting text /> })}
        {automatic.map(|text| view! { <Badge tone=Tone::Plain text /> })}
    }
}
