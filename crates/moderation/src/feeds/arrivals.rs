//! Settles a feed's due entries: fetches the originals that are wanted, and writes the records.

use std::{sync::Arc, time::Duration};

use ethos_domain::{
    Picture, PictureId, Status, Timestamp, Verdict,
    feed::{Custody, Feed, FeedEntry, Original},
};
use ethos_store::{DueEntry, NewActivity, NewPicture, Result, Store, Transaction};
use futures::{FutureExt, StreamExt, stream};
use tokio::time::{Instant, timeout_at};
use tokio_util::task::AbortOnDropHandle;

use crate::{
    Cache,
    error::Error,
    ledger::settlements,
    list::{Hashed, TakenFor, Upload, decoding, reports::record_with},
    manage::forgetting::{self, Copies},
    services::publisher::{Publisher, Setback},
};

/// Each batch makes the caches build their index anew.
const ENTRIES_A_BATCH: u64 = 100;
const BYTES_A_BATCH: u64 = 16 << 20;
/// After this what has arrived is written, and the feed is asked for changes again.
const TIME_A_BATCH: Duration = Duration::from_secs(4);
const FIRST_RETRY: Duration = Duration::from_secs(2);
const LONGEST_RETRY: Duration = Duration::from_secs(24 * 3600);

pub struct Arrivals<'a> {
    pub store: &'a Store,
    pub cache: &'a Arc<Cache>,
    pub publisher: &'a Arc<Publisher>,
    pub feed: &'a Feed,
    pub secret: &'a str,
}

#[derive(Default)]
pub struct Batch {
    pub settled: usize,
    pub fetched: usize,
    /// What ended it early.
    pub setback: Option<Setback>,
}

enum Fetched {
    NotNeeded,
    /// With a record that is like it, and whether it is a copy of that.
    File(Box<Hashed>, Option<(PictureId, bool)>),
    /// This one cannot be used, for this reason, though others may be.
    Unusable(String),
    Stopped(Setback),
}

impl Arrivals<'_> {
    pub async fn settle_some(&self) -> Result<Batch> {
        let (mut ready, mut wanted) = (Vec::new(), Vec::new());
        for due in self.store.due_entries(self.feed.id, ENTRIES_A_BATCH).await? {
            match self.wants_original(&due.entry).await? {
                true => wanted.push(due),
                false => ready.push((due, Fetched::NotNeeded)),
            }
        }
        // A removal waits for no download.
        let mut batch = Batch { settled: self.write(ready).await?, ..Batch::default() };
        let fetched = self.fetch_all(wanted, &mut batch).await?;
        batch.settled += self.write(fetched).await?;
        Ok(batch)
    }

    async fn wants_original(&self, entry: &FeedEntry) -> Result<bool> {
        let is_on_offer = self.feed.takes(entry) && entry.original.is_some_and(Original::can_be_fetched);
        let Some(md5) = entry.md5.filter(|_| is_on_offer) else { return Ok(false) };
        Ok(self.store.picture_by_md5(md5).await?.is_none_or(|known| may_be_completed(&known)))
    }

    async fn fetch_all(&self, wanted: Vec<DueEntry>, batch: &mut Batch) -> Result<Vec<(DueEntry, Fetched)>> {
        let begin = |due: DueEntry| {
            let (publisher, cache) = (Arc::clone(self.publisher), Arc::clone(self.cache));
            let task = tokio::spawn(fetch(publisher, self.secret.into(), cache, due.entry.clone()));
            AbortOnDropHandle::new(task).map(move |fetched| (due, fetched))
        };
        let (deadline, mut all, mut bytes) = (Instant::now() + TIME_A_BATCH, Vec::new(), 0);
        let in_time = wanted.into_iter().take_while(|_| Instant::now() < deadline);
        let mut arriving = stream::iter(in_time).map(begin).buffer_unordered(decoding::files_at_a_time());
        loop {
            // The first is waited for however long it takes, or a slow publisher's might never arrive.
            let next = match all.is_empty() {
                true => arriving.next().await,
                false => timeout_at(deadline + TIME_A_BATCH, arriving.next()).await.unwrap_or_default(),
            };
            let Some((due, fetched)) = next else { break };
            let fetched = fetched.unwrap_or_else(|_| Ok(Fetched::Unusable("Reading it failed.".into())))?;
            match fetched {
                Fetched::Stopped(setback) => {
                    batch.setback = Some(setback);
                    self.put_last(&due).await?;
                    break;
                }
                Fetched::File(ref file, _) => bytes += file.bytes(),
                Fetched::NotNeeded | Fetched::Unusable(_) => {}
            }
            batch.fetched += 1;
            all.push((due, fetched));
            if bytes > BYTES_A_BATCH {
                break;
            }
        }
        Ok(all)
    }

    /// So that one which always fails keeps no other waiting.
    async fn put_last(&self, due: &DueEntry) -> Result<()> {
        let mut tx = self.store.begin().await?;
        tx.set_feed_entry_due(self.feed.id, &due.entry, Some(Timestamp(0)), due.failures).await?;
        tx.commit().await
    }

    /// Returns how many entries it has dealt with.
    async fn write(&self, mut arrivals: Vec<(DueEntry, Fetched)>) -> Result<usize> {
        if arrivals.is_empty() {
            return Ok(0);
        }
        arrivals.sort_by_key(|(due, _)| due.entry.remote_id);
        let (count, mut to_forget) = (arrivals.len(), Vec::new());
        let mut tx = self.store.begin().await?;
        // Its terms may have changed meanwhile, and then its entries are due again.
        let feeds = tx.feeds().await?;
        let is_as_it_was =
            |now: &Feed| (now.id, &now.terms, now.state) == (self.feed.id, &self.feed.terms, self.feed.state);
        if !feeds.iter().any(is_as_it_was) {
            return Ok(count);
        }
        for (due, fetched) in arrivals {
            if !tx.has_feed_entry(self.feed.id, &due.entry).await? {
                continue;
            }
            if let Fetched::Unusable(why) = &fetched {
                self.try_later(&mut tx, &due, why).await?;
                continue;
            }
            match self.settle(&mut tx, &feeds, &due.entry, fetched).await? {
                Some(picture) => to_forget.push((due, picture)),
                None => tx.set_feed_entry_due(self.feed.id, &due.entry, None, 0).await?,
            }
        }
        tx.commit().await?;
        for (due, picture) in to_forget {
            self.forget(&due, picture).await?;
        }
        Ok(count)
    }

    /// Returns the record if it is still to be forgotten.
    async fn settle(
        &self,
        tx: &mut Transaction<'_>,
        feeds: &[Feed],
        entry: &FeedEntry,
        fetched: Fetched,
    ) -> Result<Option<PictureId>> {
        let (feed, before) = (self.feed, tx.linked_picture(self.feed.id, entry).await?);
        let known = match &fetched {
            Fetched::File(file, _) => file.known(tx).await?,
            _ => record_with(tx, entry.md5, entry.pdq).await?,
        };
        let is_new = known.is_none();
        let record = match (known, fetched) {
            (Some(known), Fetched::File(file, _)) if may_be_completed(&known) => {
                Some(file.complete(tx, &known).await?.unwrap_or(known).id)
            }
            // A local record that has only this PDQ hash stays as it is, and the picture arrives beside it.
            (Some(known), Fetched::File(file, like)) if known.md5.is_none() => {
                Some(self.insert(tx, entry, Fetched::File(file, like.or(Some((known.id, true))))).await?)
            }
            (Some(known), _) => Some(known.id),
            (None, fetched) if feed.takes(entry) => Some(self.insert(tx, entry, fetched).await?),
            (None, _) => None,
        };
        tx.link_feed_entry(feed.id, entry, record).await?;
        for id in record.into_iter().chain(before.filter(|before| Some(*before) != record)) {
            settlements::settle(tx, feeds, id, &feed.actor()).await?;
        }
        match record.filter(|_| entry.original == Some(Original::Forgotten) && !is_new) {
            Some(id) => Ok(settlements::may_forget(tx, feeds, feed, id).await?.then_some(id)),
            None => Ok(None),
        }
    }

    async fn insert(
        &self,
        tx: &mut Transaction<'_>,
        entry: &FeedEntry,
        fetched: Fetched,
    ) -> Result<PictureId> {
        let (file, like) =
            if let Fetched::File(file, like) = fetched { (Some(file), like) } else { (None, None) };
        let copied = like.filter(|(_, is_a_copy)| *is_a_copy).map(|(id, _)| id);
        let contested = tx.pictures_by_id(copied.as_slice()).await?.pop().filter(is_turned_down_here);
        let custody = if contested.is_some() { Custody::Held } else { Custody::Feed };
        let (settled, actor) = (self.feed.settlement(entry, Status::Pending, custody), self.feed.actor());
        let new = NewPicture {
            details: settled.details,
            reworkings: settled.reworkings,
            custody,
            feed: settled.feed,
            is_imported: true,
            ..NewPicture::blank(settled.status, &actor)
        };
        let record = match file {
            Some(file) => file.insert(tx, like.map(|(id, _)| id), new).await?,
            None => {
                let is_forgotten = entry.original == Some(Original::Forgotten);
                tx.insert_picture(NewPicture { md5: entry.md5, pdq: entry.pdq, is_forgotten, ..new }).await?
            }
        };
        let why = contested
            .map(|own| format!(" It is a copy of picture {}, which is {} here.", own.id, own.status));
        let reason = format!("Arrived as {}.{}", record.status, why.unwrap_or_default());
        tx.log(NewActivity::about_picture(&actor, record.id, reason)).await?;
        Ok(record.id)
    }

    /// The entry stays due until this has ended, so that a crash leaves no bytes behind.
    async fn forget(&self, due: &DueEntry, picture: PictureId) -> Result<()> {
        let forgotten =
            forgetting::forget_with(self.store, self.cache, &self.feed.actor(), picture, Copies::FromFeeds)
                .await;
        let mut tx = self.store.begin().await?;
        match forgotten {
            Ok(_) => tx.set_feed_entry_due(self.feed.id, &due.entry, None, 0).await?,
            Err(Error::Store(error)) => return Err(error),
            Err(why) => self.try_later(&mut tx, due, &why.to_string()).await?,
        }
        tx.commit().await
    }

    async fn try_later(&self, tx: &mut Transaction<'_>, due: &DueEntry, why: &str) -> Result<()> {
        let pause = FIRST_RETRY.saturating_mul(2u32.saturating_pow(due.failures)).min(LONGEST_RETRY);
        tx.set_feed_entry_due(self.feed.id, &due.entry, Some(Timestamp::now() + pause), due.failures + 1)
            .await?;
        tx.note_feed_error(
            self.feed.id,
            &format!("The picture {} is left for later. {why}", due.entry.hash()),
        )
        .await
    }
}

fn may_be_completed(record: &Picture) -> bool {
    record.lacks_picture() && (record.custody.follows_feeds() || record.custody == Custody::Open)
}

fn is_turned_down_here(record: &Picture) -> bool {
    matches!(record.status, Status::Rejected | Status::Disabled) && !record.custody.follows_feeds()
}

/// Nothing that the publisher says of the file is believed: it is hashed and fingerprinted here.
async fn fetch(
    publisher: Arc<Publisher>,
    secret: String,
    cache: Arc<Cache>,
    entry: FeedEntry,
) -> Result<Fetched> {
    let Some(md5) = entry.md5 else { return Ok(Fetched::NotNeeded) };
    let bytes = match publisher.original(&secret, md5).await {
        Ok(bytes) => bytes,
        Err(Setback::NotFound) => return Ok(Fetched::Unusable("The publisher no longer offers it.".into())),
        Err(Setback::TooLong) => return Ok(Fetched::Unusable("It is over 20 MB.".into())),
        Err(setback) => return Ok(Fetched::Stopped(setback)),
    };
    let taken_for = TakenFor::listed(entry.original == Some(Original::Video));
    let mut upload = match Upload::read_as(taken_for, bytes, None).await {
        Ok(upload) if upload.md5 == md5 => upload,
        Ok(_) => return Ok(Fetched::Unusable("The file that was sent has another MD5.".into())),
        Err(why) => return Ok(Fetched::Unusable(why.to_string())),
    };
    let like = cache.list.prepare_to_mirror(&mut upload).await?;
    Ok(Fetched::File(
        Box::new(upload.hashed()),
        like.map(|like| (like.picture, like.verdict() == Verdict::Copy)),
    ))
}
