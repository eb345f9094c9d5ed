//! The jobs that first have to find someone to write to.

use std::time::Duration;

use ethos_domain::{Card, GroupId, JobKey, SenderId, Task};
use ethos_store::Job;

use super::progress::{Failure, Progress};
use crate::{
    chat::{Chat, Outgoing},
    context::Context,
    ledger::cards,
};

pub async fn address_to_owner(chat: &dyn Chat, job: &mut Job, text: String) -> Result<Progress, Failure> {
    let Some(to) = chat.owner(job.group).await? else {
        return Ok(Progress::Skipped("Telegram names no owner of the group."));
    };
    job.task = Task::Write { to, text };
    Ok(Progress::Continue(Duration::ZERO))
}

/// Telegram does not say who has pressed Start, so each is tried.
pub async fn address_to_admins(
    context: &Context,
    chat: &dyn Chat,
    job: &Job,
    card: Card,
) -> Result<Progress, Failure> {
    let (admins, mut tx) = (chat.admins(job.group).await?, context.store.begin().await?);
    for admin in admins {
        cards::show(
            &mut tx,
            JobKey::ToAdmin(job.id, admin.id),
            job.bot,
            GroupId::private(admin.id),
            card.clone(),
        )
        .await?;
    }
    Ok(tx.commit().await.map(|()| Progress::Done)?)
}

/// The explanation is tried once in each place, and never holds up the leaving.
pub async fn depart(
    Context { store, cache, .. }: &Context,
    chat: &dyn Chat,
    job: &mut Job,
    adder: Option<SenderId>,
    text: &str,
) -> Result<Progress, Failure> {
    let group = cache.directory.current_id(job.group);
    if cache.directory.is_exempt(group) {
        return Ok(Progress::Skipped("An operator has allowed the group meanwhile."));
    }
    if store.group(job.group).await?.is_some_and(|state| state.departure.is_none()) {
        return Ok(Progress::Skipped("The bot has since been added again, and stays."));
    }
    if !chat.own_rights(group).await?.is_present() {
        return Ok(Progress::Skipped("The bot had been removed already."));
    }
    let places =
        adder.map(GroupId::private).into_iter().chain((!cache.settings(group).discreet).then_some(group));
    for (place, nonce) in places.zip([job.nonce, !job.nonce]) {
        if chat.send(place, Outgoing { text, nonce, ..Outgoing::default() }).await.is_ok() {
            break;
        }
    }
    chat.leave(group).await?;
    Ok(Progress::Done)
}
