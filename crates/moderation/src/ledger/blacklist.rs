//! Puts people on the blacklist and takes them off it. The bots do the banning, each in its own groups.

use std::collections::HashSet;

use ethos_domain::{
    ActivityKind, Cause, GroupId, JobKey, Party, Rights, SenderId, Timestamp,
    people::{Enforcement, Flag, Listing, Source, Tally},
    plural,
};
use ethos_store::{NewActivity, Result, Store, Transaction};

use super::{
    able_bots::able_bot,
    private_messages,
    undo::{self, Undone},
};
use crate::texts::Language;

/// Brings someone's place on the blacklist into line with their flags.
pub async fn recompute(tx: &mut Transaction<'_>, actor: &str, id: SenderId) -> Result<Undone> {
    let Some(person) = tx.person(id).await? else { return Ok(Undone::default()) };
    let (flags, now) = (tx.flags(id).await?, Timestamp::now());
    let tally = Tally::of(&flags, person.listing.as_ref(), now);
    match person.listing {
        None if tally.blacklists() => {
            let automatic = match tally.automatic {
                0 => String::new(),
                count => format!(", and {}", plural(count as u64, "automatic flag")),
            };
            let reason = format!(
                "Is on the blacklist, with flags from {}{automatic}.",
                plural(tally.groups as u64, "group")
            );
            let entry = begin(
                tx,
                actor,
                &person.who,
                Listing { since: now, by_hand: None, is_by_score: tally.groups < Tally::NEEDED },
                reason,
            )
            .await?;
            tell_flaggers(tx, &person.who, &flags, entry).await?;
        }
        Some(Listing { by_hand: None, .. }) if !tally.blacklists() => {
            return end(tx, actor, &person.who, "Is off the blacklist: too few flags count now.").await;
        }
        _ => {}
    }
    Ok(Undone::default())
}

/// Recomputes everyone whom a group has flagged, once it is trusted or no longer is.
pub async fn follow_trust(store: &Store, actor: &str, group: GroupId) -> Result<()> {
    const PEOPLE_AT_A_TIME: u64 = 50;
    loop {
        let mut tx = store.begin().await?;
        let is_trusted = tx.settings(group).await?.trusted;
        let people = tx.retrust_flags(group, is_trusted, PEOPLE_AT_A_TIME).await?;
        for &who in &people {
            recompute(&mut tx, actor, who).await?;
        }
        tx.commit().await?;
        if people.is_empty() {
            return Ok(());
        }
    }
}

/// Returns the log's entry.
pub async fn begin(
    tx: &mut Transaction<'_>,
    actor: &str,
    who: &Party,
    listing: Listing,
    reason: String,
) -> Result<i64> {
    tx.set_listing(who.id, Some(&listing)).await?;
    tx.make_due(who.id).await?;
    log(tx, actor, who, reason).await
}

/// Lifts the bans that the blacklist placed, and no others.
pub async fn end(tx: &mut Transaction<'_>, actor: &str, who: &Party, reason: &str) -> Result<Undone> {
    tx.set_listing(who.id, None).await?;
    log(tx, actor, who, reason.into()).await?;
    let mut undone = Undone::default();
    for place in tx.whereabouts(who.id).await? {
        if place.enforcement.is_some_and(|state| state != Enforcement::Unbanned) {
            tx.set_enforcement(place.group.id, who.id, None, None).await?;
        }
    }
    for activity in tx.removals_for(who.id, Cause::Blacklist).await? {
        undo::take_back(tx, actor, activity, &mut undone).await?;
    }
    Ok(undone)
}

async fn log(tx: &mut Transaction<'_>, actor: &str, who: &Party, reason: String) -> Result<i64> {
    tx.log(NewActivity {
        kind: ActivityKind::Blacklist,
        subject: Some(who.clone()),
        ..NewActivity::change(actor, reason)
    })
    .await
}

/// Each admin once, however many of the flags were theirs.
async fn tell_flaggers(tx: &mut Transaction<'_>, who: &Party, flags: &[Flag], entry: i64) -> Result<()> {
    let mut told = HashSet::new();
    for flag in flags.iter().filter(|flag| flag.counts(Timestamp::now())) {
        let Source::Admin { group, by, bot } = &flag.source else { continue };
        if !told.insert(by.id) {
            continue;
        }
        let text = Language::of(tx.settings(group.id).await?.language).led_to_ban(who, group);
        let bot = able_bot(tx, group.id, *bot, Rights::is_present).await?.unwrap_or(*bot);
        private_messages::write(tx, JobKey::ToFlagger(entry, by.id), bot, by, text, Some(entry)).await?;
    }
    Ok(())
}
