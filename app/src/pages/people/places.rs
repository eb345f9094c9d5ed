//! Where a person has been seen, and why the blacklist did or did not ban them there.

use ethos_domain::{
    Activity, BanState, Bot, GroupId, Membership, RunLevel, Task, TaskState,
    people::{Enforcement, Person, Whereabouts},
};

use super::{BanProgress, Place};
use crate::backend::Backend;

pub async fn of(backend: &Backend, person: &Person) -> ethos_store::Result<Vec<Place>> {
    let (mut places, bots) = (Vec::new(), backend.store.bots().await?);
    let seen = backend.store.whereabouts(person.who.id).await?;
    let entries =
        backend.store.activity_entries(seen.iter().filter_map(|place| place.activity).collect()).await?;
    for Whereabouts { group, seen_at, enforcement, activity } in seen {
        let spared = |why: &str| BanProgress::NotEnforced(why.into());
        let outcome = match enforcement.filter(|_| person.listing.is_some()) {
            None => None,
            Some(Enforcement::Due) => Some(why_still_due(backend, &bots, group.id).await?),
            Some(Enforcement::Banned)
                if backend.store.has_ban(group.id, person.who.id).await? && !group.id.is_basic() =>
            {
                Some(BanProgress::Banned)
            }
            Some(Enforcement::Banned) => {
                Some(of_ban(entries.iter().find(|entry| Some(entry.id) == activity), person))
            }
            Some(Enforcement::Admin) => Some(spared("They are an admin there.")),
            Some(Enforcement::Unbanned) => Some(spared(UNBANNED)),
            Some(Enforcement::LogOnly) => Some(spared("The group is log_only.")),
            Some(Enforcement::Absent) => {
                Some(spared("They have left this basic group. They are removed if they come back."))
            }
        };
        places.push(Place { group, seen_at, outcome });
    }
    Ok(places)
}

const UNBANNED: &str = "An admin or an operator has unbanned them there.";

async fn why_still_due(backend: &Backend, bots: &[Bot], group: GroupId) -> ethos_store::Result<BanProgress> {
    let is_watching = |member: &Membership| {
        member.rights.is_present()
            && bots
                .iter()
                .any(|bot| bot.id == member.bot && bot.runs_here() && bot.run_level == RunLevel::Watch)
    };
    let watching: Vec<_> = backend
        .store
        .group(group)
        .await?
        .into_iter()
        .flat_map(|state| state.bots)
        .filter(is_watching)
        .collect();
    Ok(if !backend.cache.settings(group).blacklist {
        BanProgress::NotEnforced("The group has blacklist off.".into())
    } else if watching.is_empty() {
        BanProgress::NotEnforced("No active bot at run level 2 is in the group.".into())
    } else if !watching.iter().any(|member| member.rights.ban) {
        BanProgress::NotEnforced("The bot lacks the right Ban users there.".into())
    } else {
        BanProgress::Waiting("The bot has yet to learn from Telegram how they stand there.".into())
    })
}

fn of_ban(entry: Option<&Activity>, person: &Person) -> BanProgress {
    let ban = Task::Ban { who: person.who.id }.summary();
    let step = entry.and_then(|entry| entry.steps.iter().find(|step| step.what == ban));
    let note = step.and_then(|step| step.note.clone()).unwrap_or_default();
    match (step.map(|step| step.state), entry.and_then(|entry| entry.ban)) {
        (Some(TaskState::Waiting), _) => BanProgress::Waiting(note),
        (Some(TaskState::Failed), _) => BanProgress::NotEnforced(format!(
            "The ban failed, and is tried again when they next turn up. {note}"
        )),
        (_, Some(BanState::Standing)) => BanProgress::Banned,
        (Some(TaskState::Skipped), _) => BanProgress::NotEnforced(note),
        _ => BanProgress::NotEnforced(UNBANNED.into()),
    }
}
