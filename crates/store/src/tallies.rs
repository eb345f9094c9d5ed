//! Counts for each day. They are kept for good, and stay cheap to read however long the log is.

use std::collections::HashMap;

use ethos_domain::{Day, GroupId, PictureId};
use sea_orm::{
    ColumnTrait, EntityTrait, ExprTrait, QueryFilter, QueryOrder, QuerySelect, QueryTrait,
    sea_query::{Expr, OnConflict},
};

use crate::{
    Result, Store, Transaction,
    entities::{group_day, group_day::Column, picture_day},
};

impl Store {
    pub async fn has_removed_anything(&self) -> Result<bool> {
        Ok(group_day::Entity::find().one(&self.db).await?.is_some())
    }

    /// In one group or in all. A day with none is left out.
    pub async fn removals_by_day(&self, group: Option<GroupId>, since: Day) -> Result<Vec<(Day, u64)>> {
        let query = group_day::Entity::find().select_only().column(Column::Day).expr(removals());
        let query = query.apply_if(group, |query, group| query.filter(Column::GroupId.eq(group.0)));
        let query = query.filter(Column::Day.gte(since.0)).group_by(Column::Day).order_by_asc(Column::Day);
        Ok(to_days(query.into_tuple().all(&self.db).await?))
    }

    pub async fn removals_by_group(&self, since: Day) -> Result<HashMap<GroupId, u64>> {
        // Grouping by the bare column would make SQLite walk all the days of all the groups.
        let group = || Expr::cust("group_id + 0");
        let query = group_day::Entity::find().select_only().expr(group()).expr(removals());
        let query = query.filter(Column::Day.gte(since.0)).group_by(group());
        let rows: Vec<(i64, i64)> = query.into_tuple().all(&self.db).await?;
        Ok(rows.into_iter().map(|(group, count)| (GroupId(group), count.unsigned_abs())).collect())
    }

    /// Oldest first. A day with none is left out.
    pub async fn sightings_by_day(&self, picture: PictureId) -> Result<Vec<(Day, u64)>> {
        use picture_day::Column::{Day, PictureId, Sightings};
        let query = picture_day::Entity::find().select_only().columns([Day, Sightings]);
        Ok(to_days(query.filter(PictureId.eq(picture.0)).order_by_asc(Day).into_tuple().all(&self.db).await?))
    }
}

impl Transaction<'_> {
    pub async fn count_removal(&mut self, group: GroupId, day: Day) -> Result<()> {
        self.add_to_group_day(group_day::Model { day: day.0, group_id: group.0, removals: 1 }).await
    }

    /// For a removal that is taken up again, and will be counted when it ends once more.
    pub async fn uncount_removal(&mut self, group: GroupId, day: Day) -> Result<()> {
        self.add_to_group_day(group_day::Model { day: day.0, group_id: group.0, removals: -1 }).await
    }

    pub(crate) async fn add_to_group_day(&mut self, more: group_day::Model) -> Result<()> {
        let mut sum = OnConflict::columns([Column::Day, Column::GroupId]);
        sum.value(Column::Removals, Column::Removals.into_expr().add(more.removals));
        let insert = group_day::Entity::insert(group_day::ActiveModel::from(more));
        Ok(self.db.defer(&insert.on_conflict(sum).into_query()).await?)
    }

    pub(crate) async fn add_to_picture_day(
        &mut self,
        picture: PictureId,
        day: Day,
        sightings: i64,
    ) -> Result<()> {
        use picture_day::Column::{Day, PictureId, Sightings};
        let mut sum = OnConflict::columns([PictureId, Day]);
        sum.value(Sightings, Sightings.into_expr().add(sightings));
        let row = picture_day::Model { picture_id: picture.0, day: day.0, sightings };
        let insert = picture_day::Entity::insert(picture_day::ActiveModel::from(row));
        Ok(self.db.defer(&insert.on_conflict(sum).into_query()).await?)
    }
}

/// Postgres sums big integers as decimals.
fn removals() -> Expr {
    Column::Removals.sum().cast_as("bigint")
}

fn to_days(rows: Vec<(i64, i64)>) -> Vec<(Day, u64)> {
    rows.into_iter().map(|(day, count)| (Day(day), count.unsigned_abs())).collect()
}
