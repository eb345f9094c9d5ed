//! A copy of what each feed lists. An entry is due until the record here has been brought into line with it.

use std::collections::HashMap;

use ethos_domain::{
    Details, FeedId, PictureId, Timestamp,
    feed::{FeedCounts, FeedEntry},
};
use sea_orm::{
    ColumnTrait, EntityTrait, ExprTrait, Iterable, QueryFilter, QueryOrder, QuerySelect, Set,
    sea_query::{Expr, OnConflict},
};

use crate::{
    Result, Store, Transaction,
    entities::feed_entry::{ActiveModel, Column, Entity, Model},
    parse, parse_optional,
};

/// No publisher's record has this id.
const NO_REMOTE_ID: i64 = i64::MIN;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DueEntry {
    pub entry: FeedEntry,
    /// How often in a row its original could not be used.
    pub failures: u32,
}

impl Store {
    /// The latest first, so that a change need not wait for a long backlog.
    pub async fn due_entries(&self, feed: FeedId, take: u64) -> Result<Vec<DueEntry>> {
        let query = Entity::find().filter(is_of(feed)).filter(Column::DueAt.lte(Timestamp::now().0));
        let rows = query.order_by_desc(Column::DueAt).order_by_desc(Column::RemoteId).limit(take);
        let due = |row: Model| Ok(DueEntry { failures: row.failures.unsigned_abs(), entry: to_entry(row)? });
        rows.all(&self.db).await?.into_iter().map(due).collect()
    }

    pub async fn feed_counts(&self) -> Result<HashMap<FeedId, FeedCounts>> {
        let count = |condition: &str| Expr::cust(format!("count(CASE WHEN {condition} THEN 1 END)"));
        let query = Entity::find().select_only().column(Column::FeedId).exprs([
            count("is_listed AND picture_id IS NOT NULL"),
            count("due_at IS NOT NULL AND failures = 0"),
            count("due_at IS NOT NULL AND failures > 0"),
        ]);
        let rows: Vec<(i64, i64, i64, i64)> =
            query.group_by(Column::FeedId).into_tuple().all(&self.db).await?;
        let counts = |(feed, here, waiting, failed): (i64, i64, i64, i64)| {
            let [here, waiting, failed] = [here, waiting, failed].map(i64::unsigned_abs);
            (FeedId(feed), FeedCounts { here, waiting, failed })
        };
        Ok(rows.into_iter().map(counts).collect())
    }

    /// The records here for which a feed has an entry.
    pub async fn pictures_in_feed(&self, feed: FeedId) -> Result<Vec<PictureId>> {
        let query = Entity::find().select_only().column(Column::PictureId).filter(is_of(feed));
        let ids: Vec<i64> = query.filter(Column::PictureId.is_not_null()).into_tuple().all(&self.db).await?;
        Ok(ids.into_iter().map(PictureId).collect())
    }
}

impl Transaction<'_> {
    /// Takes in one change. A record that has gained a hash leaves its earlier entry dropped.
    pub async fn save_feed_entry(&mut self, feed: FeedId, entry: &FeedEntry) -> Result<()> {
        let (hash, now) = (entry.hash(), Timestamp::now());
        let is_outgrown = Column::RemoteId.eq(entry.remote_id).and(Column::Hash.ne(&hash));
        self.change_entries(is_of(feed).and(is_outgrown), dropped()).await?;
        let row = ActiveModel::from(Model {
            feed_id: feed.0,
            hash,
            remote_id: entry.remote_id,
            md5: entry.md5.map(String::from),
            pdq: entry.pdq.map(String::from),
            description: entry.details.description.clone(),
            labels: entry.details.labels.to_string(),
            action: entry.details.action.to_string(),
            reworkings: entry.reworkings.to_string(),
            original: entry.original.map(|original| original.to_string()),
            is_listed: entry.is_listed,
            picture_id: None,
            due_at: Some(now.0),
            failures: 0,
        });
        let said = Column::iter()
            .filter(|column| !matches!(column, Column::FeedId | Column::Hash | Column::PictureId));
        let replace = OnConflict::columns([Column::FeedId, Column::Hash]).update_columns(said).to_owned();
        Entity::insert(row).on_conflict(replace).exec_without_returning(&self.db).await?;
        Ok(())
    }

    /// Before its history is read again from the start.
    pub async fn drop_feed_entries(&mut self, feed: FeedId) -> Result<()> {
        self.change_entries(is_of(feed), dropped()).await
    }

    /// After its terms or its state have changed.
    pub async fn make_feed_entries_due(&mut self, feed: FeedId) -> Result<()> {
        self.change_entries(is_of(feed).and(Column::IsListed.eq(true)), due_at(Some(Timestamp::now()), 0))
            .await
    }

    /// Whether the feed still says just this.
    pub async fn has_feed_entry(&self, feed: FeedId, entry: &FeedEntry) -> Result<bool> {
        let stored = Entity::find().filter(is_entry(feed, entry)).one(&self.db).await?;
        Ok(stored.map(to_entry).transpose()?.as_ref() == Some(entry))
    }

    /// Names the entry's record here.
    pub async fn link_feed_entry(
        &mut self,
        feed: FeedId,
        entry: &FeedEntry,
        to: Option<PictureId>,
    ) -> Result<()> {
        let change = ActiveModel { picture_id: Set(to.map(|id| id.0)), ..Default::default() };
        self.change_entries(is_entry(feed, entry), change).await
    }

    /// With `None` it is settled.
    pub async fn set_feed_entry_due(
        &mut self,
        feed: FeedId,
        entry: &FeedEntry,
        at: Option<Timestamp>,
        failures: u32,
    ) -> Result<()> {
        self.change_entries(is_entry(feed, entry), due_at(at, failures)).await
    }

    /// What each feed says of a record here.
    pub async fn feed_entries_of(&self, picture: PictureId) -> Result<Vec<(FeedId, FeedEntry)>> {
        let rows = Entity::find().filter(Column::PictureId.eq(picture.0)).all(&self.db).await?;
        rows.into_iter().map(|row| Ok((FeedId(row.feed_id), to_entry(row)?))).collect()
    }

    /// The record that an entry was last linked to.
    pub async fn linked_picture(&self, feed: FeedId, entry: &FeedEntry) -> Result<Option<PictureId>> {
        let row = Entity::find().filter(is_entry(feed, entry)).one(&self.db).await?;
        Ok(row.and_then(|row| row.picture_id).map(PictureId))
    }

    async fn change_entries(&mut self, which: Expr, change: ActiveModel) -> Result<()> {
        Entity::update_many().set(change).filter(which).exec(&self.db).await?;
        Ok(())
    }
}

fn is_of(feed: FeedId) -> Expr {
    Column::FeedId.eq(feed.0)
}

fn is_entry(feed: FeedId, entry: &FeedEntry) -> Expr {
    is_of(feed).and(Column::Hash.eq(entry.hash()))
}

fn due_at(at: Option<Timestamp>, failures: u32) -> ActiveModel {
    ActiveModel {
        due_at: Set(at.map(|at| at.0)),
        failures: Set(failures.cast_signed()),
        ..Default::default()
    }
}

fn dropped() -> ActiveModel {
    ActiveModel { is_listed: Set(false), remote_id: Set(NO_REMOTE_ID), ..due_at(Some(Timestamp::now()), 0) }
}

fn to_entry(row: Model) -> Result<FeedEntry> {
    Ok(FeedEntry {
        remote_id: row.remote_id,
        md5: parse_optional(row.md5.as_deref())?,
        pdq: parse_optional(row.pdq.as_deref())?,
        details: Details {
            description: row.description,
            labels: parse(&row.labels)?,
            action: parse(&row.action)?,
        },
        reworkings: parse(&row.reworkings)?,
        original: parse_optional(row.original.as_deref())?,
        is_listed: row.is_listed,
    })
}
