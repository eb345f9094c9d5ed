//! Where and how often live pictures were seen. The totals are kept apart from the single
//! sightings, so that they stay cheap to read and can outlive them.

use std::collections::{BTreeMap, HashMap};

use ethos_domain::{Group, GroupId, PictureId, SeenIn, SenderId, Timestamp};
use sea_orm::{
    ColumnTrait, ConnectionTrait, EntityTrait, ExprTrait, QueryFilter, QueryOrder, QuerySelect, QueryTrait,
    Set,
    sea_query::{Expr, OnConflict, Query},
};

use crate::{
    Result, Scope, Store, Transaction,
    entities::{picture, seen_in, seen_in::Column, sighting},
    groups::GroupNames,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sighting {
    pub id: i64,
    pub picture: PictureId,
    pub group: Group,
    pub sender: SenderId,
    pub at: Timestamp,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct SightingFilter {
    pub picture: Option<PictureId>,
    pub group: Option<GroupId>,
    pub sender: Option<SenderId>,
    /// Where an earlier page ended.
    pub before: Option<i64>,
}

impl Store {
    /// The latest first.
    pub async fn sightings(&self, filter: SightingFilter, take: u64) -> Result<Vec<Sighting>> {
        use sighting::Column;
        let conditions = [
            filter.picture.map(|id| Column::PictureId.eq(id.0)),
            filter.group.map(|id| Column::GroupId.eq(id.0)),
            filter.sender.map(|id| Column::SenderId.eq(id.0)),
            filter.before.map(|id| Column::Id.lt(id)),
        ];
        let query = conditions.into_iter().flatten().fold(sighting::Entity::find(), QueryFilter::filter);
        let rows = query.order_by_desc(Column::Id).limit(take).all(&self.db).await?;
        let names = GroupNames::load(&self.db, rows.iter().map(|row| row.group_id)).await?;
        let to_sighting = |row: sighting::Model| Sighting {
            id: row.id,
            picture: PictureId(row.picture_id),
            group: names.get(row.group_id),
            sender: SenderId(row.sender_id),
            at: Timestamp(row.seen_at),
        };
        Ok(rows.into_iter().map(to_sighting).collect())
    }

    /// Adds to their pictures' totals the sightings that were written without that.
    pub async fn total_sightings(&self) -> Result<()> {
        use sighting::Column::{IsUncounted, PictureId as Picture, SeenAt};
        let is_uncounted = || Expr::col(IsUncounted);
        if sighting::Entity::find().filter(is_uncounted()).one(&self.db).await?.is_none() {
            return Ok(());
        }
        let (mut tx, mut totals) = (self.begin_in(Scope::Common).await?, BTreeMap::new());
        let mut mark = sighting::Entity::update_many()
            .col_expr(IsUncounted, false.into())
            .filter(is_uncounted())
            .into_query();
        for row in tx.db.query_all(mark.returning(Query::returning().columns([Picture, SeenAt]))).await? {
            let (picture, at) = (PictureId(row.try_get_by_index(0)?), Timestamp(row.try_get_by_index(1)?));
            let (times, last) = totals.entry((picture, at.day().0)).or_insert((0, at));
            (*times, *last) = (*times + 1, at.max(*last));
        }
        for ((picture, _), (times, last)) in totals {
            tx.add_to_picture(picture, times, last).await?;
        }
        tx.commit().await
    }

    /// Each picture's groups, the latest first.
    pub async fn seen_in(&self, pictures: &[PictureId]) -> Result<HashMap<PictureId, Vec<SeenIn>>> {
        let query = seen_in::Entity::find().filter(Column::PictureId.is_in(pictures.iter().map(|id| id.0)));
        let rows = query.order_by_desc(Column::LastSeenAt).all(&self.db).await?;
        let names = GroupNames::load(&self.db, rows.iter().map(|row| row.group_id)).await?;
        let mut seen: HashMap<_, Vec<_>> = HashMap::new();
        for row in rows {
            seen.entry(PictureId(row.picture_id)).or_default().push(SeenIn {
                group: names.get(row.group_id),
                times_seen: row.times_seen.unsigned_abs(),
                last_seen_at: Timestamp(row.last_seen_at),
            });
        }
        Ok(seen)
    }
}

impl Transaction<'_> {
    pub async fn count_sighting(
        &mut self,
        id: PictureId,
        group: GroupId,
        sender: SenderId,
        at: Timestamp,
    ) -> Result<()> {
        // A raid posts one picture in many groups, whose removals would all wait for that picture's row.
        let is_uncounted = self.store.is_shared() && !self.has_everything();
        let row = sighting::ActiveModel {
            picture_id: Set(id.0),
            group_id: Set(group.0),
            sender_id: Set(sender.0),
            seen_at: Set(at.0),
            is_uncounted: Set(is_uncounted),
            ..Default::default()
        };
        self.db.defer(&sighting::Entity::insert(row).into_query()).await?;
        if !is_uncounted {
            self.add_to_picture(id, 1, at).await?;
        }
        self.add_to_seen_in(seen_in::Model {
            picture_id: id.0,
            group_id: group.0,
            times_seen: 1,
            last_seen_at: at.0,
        })
        .await
    }

    /// `last` is the latest of so many sightings on one day.
    async fn add_to_picture(&mut self, id: PictureId, times: i64, last: Timestamp) -> Result<()> {
        use picture::Column::{Id, LastSeenAt, TimesSeen};
        self.add_to_picture_day(id, last.day(), times).await?;
        let later = Expr::case(LastSeenAt.gt(last.0), Expr::col(LastSeenAt)).finally(last.0);
        let update = picture::Entity::update_many().col_expr(TimesSeen, Expr::col(TimesSeen).add(times));
        Ok(self.db.defer(&update.col_expr(LastSeenAt, later.into()).filter(Id.eq(id.0)).into_query()).await?)
    }

    pub(crate) async fn add_to_seen_in(&mut self, more: seen_in::Model) -> Result<()> {
        let (times, last) = (Column::TimesSeen.into_expr(), Column::LastSeenAt.into_expr());
        let later = Expr::case(last.clone().gt(more.last_seen_at), last).finally(more.last_seen_at);
        let sum = OnConflict::columns([Column::PictureId, Column::GroupId])
            .value(Column::TimesSeen, times.add(more.times_seen))
            .value(Column::LastSeenAt, later)
            .to_owned();
        let row = seen_in::ActiveModel::from(more);
        Ok(self.db.defer(&seen_in::Entity::insert(row).on_conflict(sum).into_query()).await?)
    }
}
