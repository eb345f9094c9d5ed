//! Reports from groups, kept beside the pictures that they name.

use std::collections::HashMap;

use ethos_domain::{Details, GroupId, Party, PictureId, Report, SenderId, Timestamp};
use sea_orm::{
    ColumnTrait, ConnectionTrait, EntityTrait, ExprTrait, QueryFilter, QueryOrder, QuerySelect, QueryTrait,
    Set,
};

use crate::{
    Result, Store, Transaction,
    entities::{picture, report, report::Column},
    groups::{self, GroupNames},
    parse,
    source::Source,
    storable,
};

/// What one group has waiting for review.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PendingLoad {
    pub group: GroupId,
    pub trusted: bool,
    pub reports: u64,
    /// Queued by the bot, and not among the reports.
    pub variants: u64,
    pub bytes: u64,
}

impl Store {
    /// Each picture's reports, oldest first.
    pub async fn reports(&self, pictures: &[PictureId]) -> Result<HashMap<PictureId, Vec<Report>>> {
        let query = report::Entity::find().filter(Column::PictureId.is_in(pictures.iter().map(|id| id.0)));
        let rows = query.order_by_asc(Column::Id).all(&self.db).await?;
        let names = GroupNames::load(&self.db, rows.iter().map(|row| row.group_id)).await?;
        let mut reports: HashMap<_, Vec<_>> = HashMap::new();
        for row in rows {
            reports.entry(PictureId(row.picture_id)).or_default().push(to_report(row, &names)?);
        }
        Ok(reports)
    }

    /// The reports that came after this one, oldest first, each with its own number and its picture.
    pub async fn reports_after(&self, report: i64, take: u64) -> Result<Vec<(i64, PictureId, Report)>> {
        let query = report::Entity::find().filter(Column::Id.gt(report)).order_by_asc(Column::Id);
        let rows = query.limit(take).all(&self.db).await?;
        let names =
            GroupNames::load(&self.db, rows.iter().map(|row| row.group_id).collect::<Vec<_>>()).await?;
        rows.into_iter().map(|row| Ok((row.id, PictureId(row.picture_id), to_report(row, &names)?))).collect()
    }

    pub async fn pending_load(&self) -> Result<Vec<PendingLoad>> {
        pending_load(&self.db).await
    }
}

impl Transaction<'_> {
    pub async fn pending_load(&self) -> Result<Vec<PendingLoad>> {
        pending_load(&self.db).await
    }

    /// How many times this group's admins have reported this picture.
    pub async fn count_reports(&self, picture: PictureId, group: GroupId) -> Result<u64> {
        let query =
            report::Entity::find().filter(Column::PictureId.eq(picture.0).and(Column::GroupId.eq(group.0)));
        Ok(sea_orm::PaginatorTrait::count(query.filter(Column::Command.is_not_null()), &self.db).await?)
    }

    /// Of a variant that a bot noticed.
    pub async fn details_filed_by_a_bot(&self, picture: PictureId) -> Result<Option<Details>> {
        let query =
            report::Entity::find().filter(Column::PictureId.eq(picture.0)).filter(Column::Command.is_null());
        query.one(&self.db).await?.as_ref().map(details).transpose()
    }

    /// `stored_bytes` is what this report added to the database: nothing, if the picture was there.
    pub async fn insert_report(
        &mut self,
        picture: PictureId,
        report: &Report,
        stored_bytes: u64,
    ) -> Result<()> {
        let row = report::ActiveModel {
            picture_id: Set(picture.0),
            group_id: Set(report.group.id.0),
            reporter_id: Set(report.reporter.id.0),
            reporter_name: Set(storable(&report.reporter.name)),
            poster_id: Set(report.poster.id.0),
            poster_name: Set(storable(&report.poster.name)),
            caption: Set(storable(&report.caption)),
            command: Set(report.command.as_deref().map(storable)),
            description: Set(report.details.description.clone()),
            labels: Set(report.details.labels.to_string()),
            action: Set(report.details.action.to_string()),
            stored_bytes: Set(stored_bytes.cast_signed()),
            created_at: Set(report.created_at.0),
            ..Default::default()
        };
        report::Entity::insert(row).exec_without_returning(&self.db).await?;
        let reported =
            picture::ActiveModel { source: Set(Source::Report.as_str().into()), ..Default::default() };
        picture::Entity::update_many()
            .set(reported)
            .filter(picture::Column::Id.eq(picture.0))
            .exec(&self.db)
            .await?;
        Ok(())
    }
}

fn to_report(row: report::Model, names: &GroupNames) -> Result<Report> {
    Ok(Report {
        details: details(&row)?,
        group: names.get(row.group_id),
        reporter: Party { id: SenderId(row.reporter_id), name: row.reporter_name },
        poster: Party { id: SenderId(row.poster_id), name: row.poster_name },
        caption: row.caption,
        command: row.command,
        created_at: Timestamp(row.created_at),
    })
}

fn details(row: &report::Model) -> Result<Details> {
    Ok(Details {
        description: row.description.clone(),
        labels: parse(&row.labels)?,
        action: parse(&row.action)?,
    })
}

async fn pending_load(db: &impl ConnectionTrait) -> Result<Vec<PendingLoad>> {
    let pending = Source::Report.pending_ids();
    let rows: Vec<(i64, i64, i64, i64)> = report::Entity::find()
        .select_only()
        .column(Column::GroupId)
        .expr(Column::Id.count())
        .expr(Column::Command.count())
        // Postgres sums big integers as decimals.
        .expr(Column::StoredBytes.sum().cast_as("bigint"))
        .filter(Column::PictureId.in_subquery(pending.into_query()))
        .group_by(Column::GroupId)
        .into_tuple()
        .all(db)
        .await?;
    let defaults = groups::defaults(db).await?;
    let states = groups::states(db, rows.iter().map(|(group, ..)| *group)).await?;
    let load = |(group, all, reports, bytes): (i64, i64, i64, i64)| PendingLoad {
        group: GroupId(group),
        trusted: states.get(&GroupId(group)).is_some_and(|state| state.settings(&defaults).trusted),
        reports: reports.unsigned_abs(),
        variants: all.abs_diff(reports),
        bytes: bytes.unsigned_abs(),
    };
    Ok(rows.into_iter().map(load).collect())
}
