//! Makes a record what the feeds that list it say. It never starts a clean-up.

use ethos_domain::{
    PictureId, Reworkings, Status,
    feed::{Feed, FeedEntry, Original, Settlement},
};
use ethos_store::{NewActivity, Result, Transaction};

use super::{changes, spam_reports};

pub async fn settle(tx: &mut Transaction<'_>, feeds: &[Feed], id: PictureId, actor: &str) -> Result<()> {
    let Some(record) = tx.picture(id).await? else { return Ok(()) };
    let (offers, was_reported) =
        (offers(tx, feeds, id).await?, !tx.groups_that_reported(id).await?.is_empty());
    let offers: Vec<_> = offers.iter().map(|(feed, entry)| (*feed, entry)).collect();
    let mut settled = Settlement::as_it_is(&record).after(&offers, was_reported);
    if settled.reworkings > record.reworkings && tx.has_fallen_back(id).await? {
        settled.reworkings = Reworkings::Review;
    }
    if settled == Settlement::as_it_is(&record) {
        return Ok(());
    }
    tx.settle_picture(id, record.status, &settled, actor).await?;
    if was_reported && settled.status != record.status && settled.status != Status::Disabled {
        spam_reports::follow_decision(tx, &[id], settled.status).await?;
    }
    let reasons = changes::describe(&record, &settled.details, settled.status, settled.reworkings);
    tx.log_all(reasons.into_iter().map(|reason| NewActivity::about_picture(actor, id, reason)).collect())
        .await
}

/// For a record that `feed` has forgotten. If it is to be kept here all the same, the log says why.
pub async fn may_forget(
    tx: &mut Transaction<'_>,
    feeds: &[Feed],
    feed: &Feed,
    id: PictureId,
) -> Result<bool> {
    let Some(record) = tx.picture(id).await? else { return Ok(false) };
    let has_it = |(other, entry): &(&Feed, FeedEntry)| {
        other.takes(entry) && entry.original.is_some_and(Original::can_be_fetched)
    };
    let why = match offers(tx, feeds, id).await?.into_iter().find(has_it) {
        // Forgetting again finishes what a crash has cut short.
        _ if record.file.is_none() => return Ok(record.is_forgotten && record.custody.follows_feeds()),
        _ if !record.custody.follows_feeds() => {
            "it is this installation's own, or an operator has decided on it".into()
        }
        Some((other, _)) => format!("the feed {} still lists it", other.name),
        None => return Ok(true),
    };
    let reason = format!("The publisher has forgotten this picture. It is still stored here, because {why}.");
    tx.log(NewActivity::about_picture(&feed.actor(), id, reason)).await.map(|_| false)
}

/// Whether a feed other than this one lists the record.
pub async fn has_another_feed(
    tx: &Transaction<'_>,
    feeds: &[Feed],
    feed: &Feed,
    id: PictureId,
) -> Result<bool> {
    Ok(offers(tx, feeds, id).await?.iter().any(|(other, entry)| other.id != feed.id && other.takes(entry)))
}

async fn offers<'f>(
    tx: &Transaction<'_>,
    feeds: &'f [Feed],
    id: PictureId,
) -> Result<Vec<(&'f Feed, FeedEntry)>> {
    let with_feed = |(id, entry)| Some((feeds.iter().find(|feed| feed.id == id)?, entry));
    Ok(tx.feed_entries_of(id).await?.into_iter().filter_map(with_feed).collect())
}
