//! Where and how often live pictures were seen. The totals are kept apart from the single
//! sightings, so that they stay cheap to read and can outlive them.

use std::collections::HashMap;

use ethos_domain::{Group, GroupId, PictureId, SeenIn, SenderId, Timestamp};
use sea_orm::{
    ColumnTrait, EntityTrait, ExprTrait, QueryFilter, QueryOrder, QuerySelect, Set,
    sea_query::{Expr, OnConflict},
};

use crate::{
    Result, Store, Transaction,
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
        self.add_to_picture_day(id, at.day()).await?;
        let row = sighting::ActiveModel {
            picture_id: Set(id.0),
            group_id: Set(group.0),
            sender_id: Set(sender.0),
            seen_at: Set(at.0),
            ..Default::default()
        };
        sighting::Entity::insert(row).exec_without_returning(&self.db).await?;
        picture::Entity::update_many()
            .col_expr(picture::Column::TimesSeen, Expr::col(picture::Column::TimesSeen).add(1))
            .col_expr(picture::Column::LastSeenAt, Expr::val(at.0))
            .filter(picture::Column::Id.eq(id.0))
            .exec(&self.db)
            .await?;
        self.add_to_seen_in(seen_in::Model {
            picture_id: id.0,
            group_id: group.0,
            times_seen: 1,
            last_seen_at: at.0,
        })
        .await
    }

    pub(crate) async fn add_to_seen_in(&mut self, more: seen_in::Model) -> Result<()> {
        let (times, last) = (Column::TimesSeen.into_expr(), Column::LastSeenAt.into_expr());
        let later = Expr::case(last.clone().gt(more.last_seen_at), last).finally(more.last_seen_at);
        let sum = OnConflict::columns([Column::PictureId, Column::GroupId])
            .value(Column::TimesSeen, times.add(more.times_seen))
            .value(Column::LastSeenAt, later)
            .to_owned();
        let row = seen_in::ActiveModel::from(more);
        seen_in::Entity::insert(row).on_conflict(sum).exec_without_returning(&self.db).await?;
        Ok(())
    }
}
