//! The master's say over the lists that this installation follows. Each change takes effect on the records at once,
//! whether or not a server is running or the publisher answers.

use ethos_domain::{
    Invalid, Name, PictureId, Status,
    feed::{Custody, Feed, FeedState, Terms},
    plural,
};
use ethos_store::{NewActivity, Store, Transaction};

use super::{
    Result,
    undo::{self, Undone},
};
use crate::{ledger::settlements, services::publisher};

/// Few enough that the bots' own writes are not kept waiting.
const AT_A_TIME: usize = 100;

pub async fn add(
    store: &Store,
    actor: &str,
    name: &Name,
    url: &str,
    secret: &str,
    terms: &Terms,
) -> Result<Feed> {
    let (url, secret) = (publisher::base_url(url)?, checked(secret)?);
    let mut tx = store.begin().await?;
    if tx.feeds().await?.iter().any(|feed| is_named(feed, name.as_str())) {
        return Err(Invalid(format!("There is a subscription named {name} already.")).into());
    }
    let feed = tx.insert_feed(name, &url, secret, terms).await?;
    tx.log(NewActivity::change(actor, format!("Subscribed to {name}, at {url}. {}", terms.summary())))
        .await?;
    tx.commit().await?;
    Ok(feed)
}

pub async fn find(store: &Store, name: &str) -> Result<Feed> {
    named(store.feeds().await?, name)
}

pub async fn set_secret(store: &Store, actor: &str, name: &str, secret: &str) -> Result<()> {
    let mut tx = store.begin().await?;
    let feed = named(tx.feeds().await?, name)?;
    tx.set_feed_secret(&feed, checked(secret)?).await?;
    tx.log(NewActivity::change(actor, format!("Gave the subscription {} a new secret.", feed.name))).await?;
    Ok(tx.commit().await?)
}

/// The records that have arrived already are held to them too.
pub async fn set_terms(store: &Store, actor: &str, name: &str, terms: &Terms) -> Result<()> {
    let mut tx = store.begin().await?;
    let feed = named(tx.feeds().await?, name)?;
    tx.set_feed_terms(feed.id, terms).await?;
    take_effect(
        store,
        tx,
        actor,
        &feed,
        format!("Changed the subscription {}. {}", feed.name, terms.summary()),
    )
    .await
}

/// After it was held or undone. The records that were held for review stay so.
pub async fn resume(store: &Store, actor: &str, name: &str) -> Result<()> {
    let mut tx = store.begin().await?;
    let feed = named(tx.feeds().await?, name)?;
    tx.set_feed_state(feed.id, FeedState::Following).await?;
    tx.clear_feed_removals(feed.id).await?;
    take_effect(store, tx, actor, &feed, format!("Resumed the subscription {}.", feed.name)).await
}

/// Stops it, disables its records, and undoes everything that they caused. Those that an operator here has approved
/// are left as they are.
pub async fn undo_all(store: &Store, actor: &str, name: &str) -> Result<Undone> {
    let mut tx = store.begin().await?;
    let feed = named(tx.feeds().await?, name)?;
    tx.set_feed_state(feed.id, FeedState::Stopped).await?;
    // Before another feed takes over those that it lists too.
    let pictures = store.unapproved_pictures_from(&feed).await?;
    take_effect(
        store,
        tx,
        actor,
        &feed,
        format!("Stopped the subscription {}, to undo all that it did.", feed.name),
    )
    .await?;
    undo::deeds_of(store, actor, &pictures).await
}

/// What becomes of a subscription's records when it is removed. Those that another feed lists go on following that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Records {
    Kept,
    Disabled,
}

/// Returns a sentence that says what became of the records. If it is cut short, it can be done again.
pub async fn remove(store: &Store, actor: &str, name: &str, records: Records) -> Result<String> {
    let feed = find(store, name).await?;
    let mut count = 0;
    if records == Records::Kept {
        for pictures in store.pictures_in_feed(feed.id).await?.chunks(AT_A_TIME) {
            count += keep(store, &feed, pictures).await?;
        }
    }
    let mut tx = store.begin().await?;
    tx.set_feed_state(feed.id, FeedState::Stopped).await?;
    tx.commit().await?;
    settle_all(store, actor, &feed).await?;
    let outcome = match records {
        Records::Kept => {
            format!("Removed the subscription {}, and kept {}.", feed.name, plural(count, "record"))
        }
        Records::Disabled => {
            format!("Removed the subscription {}, and disabled the records that only it listed.", feed.name)
        }
    };
    let mut tx = store.begin().await?;
    tx.delete_feed(feed.id).await?;
    tx.log(NewActivity::change(actor, outcome.clone())).await?;
    tx.commit().await?;
    Ok(outcome)
}

async fn keep(store: &Store, feed: &Feed, pictures: &[PictureId]) -> Result<u64> {
    let mut tx = store.begin().await?;
    let (feeds, mut kept) = (tx.feeds().await?, Vec::new());
    for record in tx.pictures_by_id(pictures).await? {
        let is_in_use = record.custody.follows_feeds() && record.status != Status::Disabled;
        if is_in_use && !settlements::has_another_feed(&tx, &feeds, feed, record.id).await? {
            kept.push(record.id);
        }
    }
    tx.set_custody(&kept, Custody::Kept).await?;
    tx.commit().await?;
    Ok(kept.len() as u64)
}

/// Its entries are made due as well, so that the server fetches what is wanted now, and finishes this if it is cut short.
async fn take_effect(
    store: &Store,
    mut tx: Transaction<'_>,
    actor: &str,
    feed: &Feed,
    done: String,
) -> Result<()> {
    tx.make_feed_entries_due(feed.id).await?;
    tx.log(NewActivity::change(actor, done)).await?;
    tx.commit().await?;
    settle_all(store, actor, feed).await
}

async fn settle_all(store: &Store, actor: &str, feed: &Feed) -> Result<()> {
    for pictures in store.pictures_in_feed(feed.id).await?.chunks(AT_A_TIME) {
        let mut tx = store.begin().await?;
        let feeds = tx.feeds().await?;
        for id in pictures {
            settlements::settle(&mut tx, &feeds, *id, actor).await?;
        }
        tx.commit().await?;
    }
    Ok(())
}

fn named(feeds: Vec<Feed>, name: &str) -> Result<Feed> {
    let found = feeds.into_iter().find(|feed| is_named(feed, name));
    Ok(found.ok_or_else(|| Invalid(format!("There is no subscription named \"{name}\".")))?)
}

fn is_named(feed: &Feed, name: &str) -> bool {
    feed.name.to_lowercase() == name.trim().to_lowercase()
}

/// It goes in a header.
fn checked(secret: &str) -> std::result::Result<&str, Invalid> {
    let secret = secret.trim();
    let is_sound = (1..=500).contains(&secret.len()) && secret.bytes().all(|byte| byte.is_ascii_graphic());
    is_sound.then_some(secret).ok_or_else(|| {
        Invalid::new("That is not a secret. Give only the 64 letters and digits that the publisher's master was shown.")
    })
}
