//! The pictures that Ethos has filed by itself.

use std::collections::HashMap;

use ethos_domain::{GroupId, PictureId, Proposals, Status, Timestamp};
use sea_orm::{
    ColumnTrait, ConnectionTrait, EntityTrait, ExprTrait, QueryFilter, QueryOrder, QuerySelect, QueryTrait,
    Select, Set, sea_query::Expr,
};

use crate::{
    Result, Store, Transaction,
    conditions::unindexed,
    entities::{
        activity, exhibit, list_event, picture,
        proposal::{ActiveModel, Column, Entity},
        report,
    },
    parse,
    source::Source,
    storable,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proposal {
    /// Why Ethos suspects it, in sentences.
    pub reason: String,
    /// Whether it has been seen in a trusted group.
    pub is_trusted: bool,
    /// The report by which operators hear of it.
    pub report: i64,
}

impl Store {
    pub async fn proposals(&self, pictures: &[PictureId]) -> Result<HashMap<PictureId, Proposal>> {
        of_pictures(&self.db, pictures).await
    }

    pub async fn count_proposals(&self) -> Result<Proposals> {
        let query = picture::Entity::find()
            .select_only()
            .expr(unindexed(picture::Column::Status))
            .expr(picture::Column::Id.count());
        let query = query
            .filter(picture::Column::Id.in_subquery(standing().into_query()))
            .group_by(picture::Column::Status);
        let expired = Entity::find().filter(Column::GoneRevision.is_not_null());
        let mut counts = Proposals {
            expired: sea_orm::PaginatorTrait::count(expired, &self.db).await?,
            ..Proposals::default()
        };
        for (status, count) in query.into_tuple::<(String, i64)>().all(&self.db).await? {
            *match parse(&status)? {
                Status::Pending => &mut counts.waiting,
                Status::Live | Status::Disabled => &mut counts.approved,
                Status::Rejected => &mut counts.rejected,
            } += count.unsigned_abs();
        }
        Ok(counts)
    }

    /// Those that were deleted after this revision, each with its own.
    pub async fn pictures_gone_since(&self, revision: i64) -> Result<Vec<(PictureId, i64)>> {
        let query = Entity::find().select_only().columns([Column::PictureId, Column::GoneRevision]);
        let rows: Vec<(i64, i64)> =
            query.filter(Column::GoneRevision.gt(revision)).into_tuple().all(&self.db).await?;
        Ok(rows.into_iter().map(|(id, revision)| (PictureId(id), revision)).collect())
    }

    /// From before then: those that no person has approved, rejected or reported.
    pub async fn undecided_proposals(&self, before: Timestamp) -> Result<Vec<PictureId>> {
        undecided(&self.db, before).await
    }
}

impl Transaction<'_> {
    pub async fn proposal(&self, picture: PictureId) -> Result<Option<Proposal>> {
        Ok(of_pictures(&self.db, &[picture]).await?.remove(&picture))
    }

    /// For each that is pending, whether it is a trusted group's.
    pub async fn waiting_proposals(&self) -> Result<Vec<bool>> {
        Ok(waiting().select_only().column(Column::IsTrusted).into_tuple().all(&self.db).await?)
    }

    pub async fn groups_that_reported(&self, picture: PictureId) -> Result<Vec<GroupId>> {
        let query = report::Entity::find()
            .select_only()
            .column(report::Column::GroupId)
            .filter(report::Column::PictureId.eq(picture.0));
        Ok(query.into_tuple().all(&self.db).await?.into_iter().map(GroupId).collect())
    }

    /// Operators hear of it by the picture's latest report. One that stands already keeps its date.
    pub async fn save_proposal(&mut self, picture: PictureId, reason: &str, is_trusted: bool) -> Result<()> {
        let reports = report::Entity::find()
            .select_only()
            .column(report::Column::Id)
            .filter(report::Column::PictureId.eq(picture.0));
        let report: Option<i64> =
            reports.order_by_desc(report::Column::Id).into_tuple().one(&self.db).await?;
        let known =
            Entity::find_by_id(picture.0).filter(Column::GoneRevision.is_null()).one(&self.db).await?;
        let row = ActiveModel {
            picture_id: Set(picture.0),
            reason: Set(storable(reason)),
            is_trusted: Set(is_trusted),
            report_id: Set(report.unwrap_or_default()),
            at: Set(known.map_or_else(|| Timestamp::now().0, |known| known.at)),
            gone_revision: Set(None),
        };
        Entity::delete_by_id(picture.0).exec(&self.db).await?;
        self.insert_all([row]).await
    }

    /// With their files, words and reports, and the thumbnails of their posts. Returns those that went.
    pub async fn delete_undecided_proposals(&mut self, before: Timestamp) -> Result<Vec<PictureId>> {
        let gone = undecided(&self.db, before).await?;
        if gone.is_empty() {
            return Ok(gone);
        }
        let (ids, nothing) = (|| gone.iter().map(|id| id.0), || Expr::val(None::<i64>));
        let orphan = picture::ActiveModel {
            variant_of: Set(None),
            evidence: Set(None),
            is_reworking: Set(false),
            ..Default::default()
        };
        self.change_picture(picture::Column::VariantOf.is_in(ids()), orphan).await?;
        let (logged, shown) = (activity::Column::PictureId, exhibit::Column::PictureId);
        activity::Entity::update_many()
            .col_expr(logged, nothing())
            .filter(logged.is_in(ids()))
            .exec(&self.db)
            .await?;
        let blank =
            exhibit::ActiveModel { picture_id: Set(None), thumbnail: Set(None), ..Default::default() };
        exhibit::Entity::update_many().set(blank).filter(shown.is_in(ids())).exec(&self.db).await?;
        picture::Entity::delete_many().filter(picture::Column::Id.is_in(ids())).exec(&self.db).await?;
        let ended = ActiveModel {
            reason: Set(String::new()),
            gone_revision: Set(Some(self.revise().await?)),
            ..Default::default()
        };
        Entity::update_many().set(ended).filter(Column::PictureId.is_in(ids())).exec(&self.db).await?;
        Ok(gone)
    }
}

fn standing() -> Select<Entity> {
    Entity::find().select_only().column(Column::PictureId).filter(Column::GoneRevision.is_null())
}

fn waiting() -> Select<Entity> {
    standing().filter(Column::PictureId.in_subquery(Source::Report.pending_ids().into_query()))
}

async fn undecided(db: &impl ConnectionTrait, before: Timestamp) -> Result<Vec<PictureId>> {
    let old: Vec<i64> = waiting().filter(Column::At.lt(before.0)).into_tuple().all(db).await?;
    if old.is_empty() {
        return Ok(Vec::new());
    }
    let reported = report::Entity::find()
        .select_only()
        .column(report::Column::PictureId)
        .filter(report::Column::Command.is_not_null());
    let once_live = list_event::Entity::find().select_only().column(list_event::Column::PictureId);
    let id = picture::Column::Id;
    let query = picture::Entity::find()
        .select_only()
        .column(id)
        .filter(id.is_in(old))
        .filter(picture::Column::Forgotten.eq(false).and(unindexed(picture::Column::Feed).is_null()));
    let query = query
        .filter(id.not_in_subquery(reported.into_query()).and(id.not_in_subquery(once_live.into_query())));
    Ok(query.into_tuple().all(db).await?.into_iter().map(PictureId).collect())
}

async fn of_pictures(
    db: &impl ConnectionTrait,
    pictures: &[PictureId],
) -> Result<HashMap<PictureId, Proposal>> {
    let query = Entity::find()
        .filter(Column::PictureId.is_in(pictures.iter().map(|id| id.0)))
        .filter(Column::GoneRevision.is_null());
    let rows = query.all(db).await?.into_iter();
    Ok(rows
        .map(|row| {
            (
                PictureId(row.picture_id),
                Proposal { reason: row.reason, is_trusted: row.is_trusted, report: row.report_id },
            )
        })
        .collect())
}
