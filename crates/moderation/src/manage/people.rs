//! Operators' rulings on people and their flags.

use ethos_domain::{
    ActivityKind, Invalid, Party, SenderId, Timestamp,
    people::{Flag, FlagState, Listing},
};
use ethos_store::{NewActivity, Store, Transaction};

use super::{Error, Result, undo::Undone};
use crate::ledger::blacklist;

/// The person need never have been seen.
pub async fn blacklist(store: &Store, actor: &str, id: SenderId, reason: &str) -> Result<()> {
    let (reason, mut tx) = (Flag::tidy_reason(reason)?, store.begin().await?);
    if tx.bots().await?.iter().any(|bot| id == bot.id.into()) {
        return Err(Invalid::new("That is one of your own bots.").into());
    }
    let known = tx.person(id).await?;
    let since = known
        .as_ref()
        .and_then(|person| person.listing.as_ref())
        .map_or_else(Timestamp::now, |listing| listing.since);
    let who = match known {
        Some(person) => person.who,
        None => Party { id: SenderId::person(id.0)?, name: String::new() },
    };
    tx.note_people([&who], None).await?;
    let entry = format!("Was put on the blacklist by hand: {reason}");
    blacklist::begin(
        &mut tx,
        actor,
        &who,
        Listing { since, by_hand: Some(reason), is_by_score: false },
        entry,
    )
    .await?;
    Ok(tx.commit().await?)
}

/// Discounts all their flags too, or the next one would put them straight back.
pub async fn pardon(store: &Store, actor: &str, id: SenderId) -> Result<Undone> {
    let mut tx = store.begin().await?;
    let Some(person) = tx.person(id).await?.filter(|person| person.listing.is_some()) else {
        return Err(Error::Overtaken("They are not on the blacklist.".into()));
    };
    tx.set_flag_state(id, |_| true, FlagState::Discounted).await?;
    let undone =
        blacklist::end(&mut tx, actor, &person.who, "Was pardoned, and their flags discounted.").await?;
    tx.commit().await?;
    Ok(undone)
}

/// Makes a flag count, although its group is not trusted.
pub async fn accept(store: &Store, actor: &str, who: SenderId, flag: i64) -> Result<Undone> {
    rule(store, actor, who, flag, FlagState::Accepted).await
}

pub async fn discount(store: &Store, actor: &str, who: SenderId, flag: i64) -> Result<Undone> {
    rule(store, actor, who, flag, FlagState::Discounted).await
}

/// Trusts the group from which a flag came.
pub async fn trust_group(store: &Store, actor: &str, who: SenderId, flag: i64) -> Result<Undone> {
    let (_, flag) = find(&store.begin().await?, who, flag).await?;
    let group = flag.group().ok_or_else(|| Invalid::new("That flag came from no group."))?.id;
    super::groups::set(store, actor, Some(group), &["trusted=true".parse()?]).await?;
    blacklist::follow_trust(store, actor, group).await?;
    Ok(Undone::default())
}

async fn rule(store: &Store, actor: &str, who: SenderId, id: i64, state: FlagState) -> Result<Undone> {
    let mut tx = store.begin().await?;
    let (subject, flag) = find(&tx, who, id).await?;
    if !flag.stands() || flag.state == state {
        return Err(Error::Overtaken(format!("That flag has been {} already.", flag.state)));
    }
    tx.set_flag_state(who, |other| other.is_repeat_of(&flag), state).await?;
    let entry = NewActivity::change(actor, format!("A flag on them was {state}: {}", flag.reason));
    tx.log(NewActivity {
        kind: ActivityKind::Flag,
        group: flag.group().map(|group| group.id),
        subject: Some(subject),
        ..entry
    })
    .await?;
    let undone = blacklist::recompute(&mut tx, actor, who).await?;
    tx.commit().await?;
    Ok(undone)
}

async fn find(tx: &Transaction<'_>, who: SenderId, id: i64) -> Result<(Party, Flag)> {
    let flag = tx.flags(who).await?.into_iter().find(|flag| flag.id == id);
    let found = tx.person(who).await?.map(|person| person.who).zip(flag);
    Ok(found.ok_or_else(|| Invalid(format!("Person {who} has no flag {id}.")))?)
}
