//! Clean-ups after approvals, and how far the recent posts have been searched for each picture.

use ethos_domain::{Cleanup, CleanupState, Md5, PictureId, Timestamp};
use sea_orm::{
    ColumnTrait, EntityTrait, ExprTrait, QueryFilter, QueryOrder, QuerySelect, QueryTrait,
    sea_query::{Expr, SimpleExpr},
};

use crate::{
    Result, Store, Transaction,
    entities::{cleanup, cleanup::Column, picture},
    parse, parse_optional,
    source::Source,
};

/// A picture that has not been compared with all the recent files.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unswept {
    pub id: PictureId,
    pub md5: Option<Md5>,
    /// The last recent file with which it has been.
    pub swept_to: i64,
}

impl Store {
    /// Those that are waiting, held or running, oldest first.
    pub async fn open_cleanups(&self) -> Result<Vec<Cleanup>> {
        let query = cleanup::Entity::find().filter(is_open()).order_by_asc(Column::StartsAt);
        query.all(&self.db).await?.into_iter().map(to_cleanup).collect()
    }

    /// Among those with an open clean-up, and the pending ones that are no bare imports.
    pub async fn unswept_pictures(&self, last_file: i64, take: u64) -> Result<Vec<Unswept>> {
        use picture::Column::{Id, Md5, SweptTo};
        let cleaning = cleanup::Entity::find().select_only().column(Column::PictureId).filter(is_open());
        let mut rows: Vec<(i64, Option<String>, Option<i64>)> = Vec::new();
        for wanted in [
            Id.in_subquery(cleaning.into_query()),
            Id.in_subquery(Source::Report.pending_ids().into_query()),
            Id.in_subquery(Source::Operator.pending_ids().into_query()),
        ] {
            let query = picture::Entity::find().select_only().columns([Id, Md5, SweptTo]).filter(wanted);
            let query = query.filter(SweptTo.is_null().or(SweptTo.lt(last_file)));
            rows.extend(query.order_by_asc(SweptTo.if_null(0)).limit(take).into_tuple().all(&self.db).await?);
        }
        let unswept = |(id, md5, swept_to): (i64, Option<String>, Option<i64>)| {
            Ok(Unswept {
                id: PictureId(id),
                md5: parse_optional(md5.as_deref())?,
                swept_to: swept_to.unwrap_or(0),
            })
        };
        rows.into_iter().map(unswept).collect()
    }
}

impl Transaction<'_> {
    pub async fn cleanup(&self, picture: PictureId) -> Result<Option<Cleanup>> {
        cleanup::Entity::find_by_id(picture.0).one(&self.db).await?.map(to_cleanup).transpose()
    }

    /// Replaces any earlier clean-up for the picture. One is planned even if no recent post is kept yet: a bot
    /// that has just found a copy innocent may be about to write it down.
    pub async fn begin_cleanup(
        &mut self,
        picture: PictureId,
        punish: bool,
        starts_at: Timestamp,
    ) -> Result<()> {
        self.plan(Cleanup {
            picture,
            state: CleanupState::Waiting,
            punish,
            starts_at,
            only_reworkings: false,
        })
        .await
    }

    /// For a picture that is live already. A clean-up that is still open begins its wait anew, and takes them in.
    pub async fn begin_cleanup_of_reworkings(
        &mut self,
        picture: PictureId,
        starts_at: Timestamp,
    ) -> Result<()> {
        let open = self.cleanup(picture).await?.filter(|cleanup| CleanupState::OPEN.contains(&cleanup.state));
        let (punish, only_reworkings) =
            open.map_or((false, true), |open| (open.punish, open.only_reworkings));
        self.plan(Cleanup { picture, state: CleanupState::Waiting, punish, starts_at, only_reworkings }).await
    }

    async fn plan(
        &mut self,
        Cleanup { picture, state, punish, starts_at, only_reworkings }: Cleanup,
    ) -> Result<()> {
        cleanup::Entity::delete_by_id(picture.0).exec(&self.db).await?;
        let (state, starts_at) = (state.to_string(), starts_at.0);
        let row = cleanup::Model { picture_id: picture.0, state, punish, starts_at, only_reworkings };
        cleanup::Entity::insert(cleanup::ActiveModel::from(row)).exec_without_returning(&self.db).await?;
        Ok(())
    }

    /// Moves a clean-up on if it is in one of the states `from`, and says whether it was.
    pub async fn advance_cleanup(
        &mut self,
        picture: PictureId,
        from: &[CleanupState],
        to: CleanupState,
    ) -> Result<bool> {
        let mut update = cleanup::Entity::update_many().col_expr(Column::State, Expr::val(to.as_str()));
        if to == CleanupState::Running {
            update = update.col_expr(Column::StartsAt, Expr::val(Timestamp::now().0));
        }
        Ok(update
            .filter(Column::PictureId.eq(picture.0).and(is_in(from)))
            .exec(&self.db)
            .await?
            .rows_affected
            > 0)
    }

    pub async fn cancel_cleanups(&mut self, pictures: &[PictureId]) -> Result<()> {
        let update = cleanup::Entity::update_many()
            .col_expr(Column::State, Expr::val(CleanupState::Cancelled.as_str()));
        update
            .filter(Column::PictureId.is_in(pictures.iter().map(|id| id.0)).and(is_open()))
            .exec(&self.db)
            .await?;
        Ok(())
    }

    pub async fn mark_swept(&mut self, pictures: &[PictureId], last_file: i64) -> Result<()> {
        let update = picture::Entity::update_many().col_expr(picture::Column::SweptTo, Expr::val(last_file));
        update.filter(picture::Column::Id.is_in(pictures.iter().map(|id| id.0))).exec(&self.db).await?;
        Ok(())
    }
}

fn is_in(states: &[CleanupState]) -> SimpleExpr {
    Column::State.is_in(states.iter().map(|state| state.as_str()))
}

fn is_open() -> SimpleExpr {
    is_in(CleanupState::OPEN)
}

fn to_cleanup(row: cleanup::Model) -> Result<Cleanup> {
    let (picture, starts_at) = (PictureId(row.picture_id), Timestamp(row.starts_at));
    Ok(Cleanup {
        picture,
        state: parse(&row.state)?,
        punish: row.punish,
        starts_at,
        only_reworkings: row.only_reworkings,
    })
}
