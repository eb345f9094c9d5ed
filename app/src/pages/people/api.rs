//! What the pages of people ask of the server.

use ethos_domain::{
    Activity, Group, PictureId, SenderId, Timestamp,
    federation::{Association, PeerEvent},
    people::{Flag, Person, Tally, Undelivered},
};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use super::Place;
use crate::Problem;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Roll {
    pub rows: Vec<Row>,
    pub has_more: bool,
    /// An id that was searched for, and of which nothing is known.
    pub stranger: Option<SenderId>,
    pub is_filtered: bool,
    pub may_edit: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub person: Person,
    pub tally: Tally,
    pub waiting: Vec<Flag>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Dossier {
    pub person: Person,
    pub tally: Tally,
    /// Newest first.
    pub flags: Vec<Flag>,
    pub places: Vec<Place>,
    pub sightings: Vec<(PictureId, Group, Timestamp)>,
    pub bans: Vec<Activity>,
    pub recent: Vec<Activity>,
    #[serde(rename = "letters")]
    pub undelivered: Vec<Undelivered>,
    pub associations: Vec<Association>,
    pub events: Vec<PeerEvent>,
    pub may_edit: bool,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum FlagChoice {
    Accept,
    Discount,
    TrustGroup,
}

#[server(endpoint = "people")]
pub async fn list_people(#[server(default)] query: String) -> Result<Roll, Problem> {
    use ethos_store::{Among, Page, PeopleFilter};

    let (backend, operator) = crate::backend::require(ethos_domain::Role::Viewer)?;
    let asked = crate::backend::query::Query::new(&query);
    let only = match asked.text("show").as_deref() {
        Some("blacklisted") => Some(Among::Blacklisted),
        Some("flagged") => Some(Among::Flagged),
        Some("waiting") => Some(Among::Waiting),
        Some("unreached") => Some(Among::Unreached),
        _ => None,
    };
    let (filter, page) = (PeopleFilter { text: asked.text("q"), only }, asked.page());
    let mut people = backend.store.people(&filter, Page { take: page.take + 1, ..page }).await?;
    let has_more = people.len() as u64 > page.take;
    people.truncate(page.take as usize);
    let mut flags =
        backend.store.flags(&people.iter().map(|person| person.who.id).collect::<Vec<_>>()).await?;
    let row = |person: Person| {
        let mut flags = flags.remove(&person.who.id).unwrap_or_default();
        let tally = Tally::of(&flags, person.listing.as_ref(), Timestamp::now());
        flags.retain(|flag| flag.is_waiting() && !flag.is_automatic());
        Row { person, tally, waiting: flags }
    };
    let id = filter.text.as_ref().and_then(|text| SenderId::person(text.parse().ok()?).ok());
    Ok(Roll {
        stranger: id.filter(|_| people.is_empty() && only.is_none()),
        rows: people.into_iter().map(row).collect(),
        has_more,
        is_filtered: filter.text.is_some() || only.is_some(),
        may_edit: operator.role.may_edit(),
    })
}

/// Every id has a page, so that someone whom no bot has seen can be blacklisted.
#[server(endpoint = "person")]
pub async fn load_person(id: SenderId) -> Result<Dossier, Problem> {
    const LATEST: u64 = 20;
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Viewer)?;
    let (store, known) = (&backend.store, backend.store.person(id).await?);
    if known.is_none() && SenderId::person(id.0).is_err() {
        return Err(Problem::NotFound);
    }
    let recent = store
        .activity(&ethos_store::ActivityFilter { person: Some(id.to_string()), ..Default::default() }, 8)
        .await?
        .entries;
    let as_logged = recent
        .first()
        .and_then(|entry| entry.subject.clone())
        .unwrap_or(ethos_domain::Party { id, name: String::new() });
    let (person, (associations, events)) =
        (known.unwrap_or(Person::unknown(as_logged)), store.discoveries(id, LATEST).await?);
    let mut flags = store.flags(&[id]).await?.remove(&id).unwrap_or_default();
    flags.reverse();
    Ok(Dossier {
        tally: Tally::of(&flags, person.listing.as_ref(), Timestamp::now()),
        places: super::places::of(&backend, &person).await?,
        sightings: store
            .sightings(ethos_store::SightingFilter { sender: Some(id), ..Default::default() }, LATEST)
            .await?
            .into_iter()
            .map(|seen| (seen.picture, seen.group, seen.at))
            .collect(),
        associations,
        events,
        bans: store.bans_of(id, LATEST).await?,
        undelivered: store.undelivered(id).await?,
        may_edit: operator.role.may_edit(),
        person,
        flags,
        recent,
    })
}

#[server(endpoint = "blacklist")]
pub async fn blacklist(id: SenderId, #[server(default)] reason: String) -> Result<String, Problem> {
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Operator)?;
    ethos_moderation::manage::people::blacklist(&backend.store, &operator.name, id, &reason).await?;
    Ok("They are on the blacklist.".into())
}

#[server(endpoint = "pardon")]
pub async fn pardon(id: SenderId) -> Result<String, Problem> {
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Operator)?;
    let undone = ethos_moderation::manage::people::pardon(&backend.store, &operator.name, id).await?;
    Ok(format!("Pardoned. {}", undone.summary()))
}

#[server(endpoint = "rule_on_flag")]
pub async fn rule_on_flag(person: SenderId, flag: i64, ruling: FlagChoice) -> Result<String, Problem> {
    use ethos_moderation::manage::people;

    let (backend, operator) = crate::backend::require(ethos_domain::Role::Operator)?;
    let (store, actor) = (&backend.store, &operator.name);
    let was_listed = store.person(person).await?.is_some_and(|person| person.listing.is_some());
    let (done, undone) = match ruling {
        FlagChoice::Accept => ("The flag counts now.", people::accept(store, actor, person, flag).await?),
        FlagChoice::Discount => {
            ("The flag no longer counts.", people::discount(store, actor, person, flag).await?)
        }
        FlagChoice::TrustGroup => (
            "The group is trusted, and its flags count.",
            people::trust_group(store, actor, person, flag).await?,
        ),
    };
    Ok(match (was_listed, store.person(person).await?.is_some_and(|person| person.listing.is_some())) {
        (false, true) => format!("{done} That puts them on the blacklist."),
        (true, false) => format!("{done} That takes them off the blacklist. {}", undone.summary()),
        _ => done.into(),
    })
}
