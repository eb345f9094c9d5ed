//! A picture and its variants: which of them are being removed, and what operators have made of them.

use ethos_domain::{Action, Matching, Picture, PictureId, Reworkings, Status, Timestamp};
use sea_orm::{
    ColumnTrait, EntityTrait, ExprTrait, PaginatorTrait, QueryFilter, QueryOrder, QuerySelect, QueryTrait,
    Select, Set, sea_query::Expr,
};

use crate::{
    Result, Store, Transaction,
    conditions::{has_status, unindexed},
    entities::picture::{ActiveModel, Column, Entity},
    pictures::{is_among, is_of_family},
    source::Source,
};

impl Store {
    /// The pending pictures, without those that the bots remove already.
    pub async fn count_waiting_for_review(&self) -> Result<u64> {
        let (pending, removed) =
            (self.count_pictures(Status::Pending).await?, self.count_being_removed().await?);
        Ok(pending.saturating_sub(removed))
    }

    pub async fn count_being_removed(&self) -> Result<u64> {
        Ok(being_removed().count(&self.db).await?)
    }

    /// The pending ones first, and then the latest.
    pub async fn variants_of(&self, original: PictureId, take: u64) -> Result<Vec<Picture>> {
        let query = Entity::find().filter(Column::VariantOf.eq(original.0));
        let query =
            query.order_by_desc(Column::Status.eq(Status::Pending.as_str())).order_by_desc(Column::Id);
        self.read(query.limit(take)).await
    }

    /// The live pictures that have fallen back to `review` since then: the first of each family.
    pub async fn fallen_back(&self, since: Timestamp, take: u64) -> Result<Vec<Picture>> {
        let fallen =
            Entity::find().select_only().expr(Column::Id.min()).filter(Column::FellBackAt.gte(since.0));
        let firsts = fallen.filter(unindexed(Column::Status).eq(Status::Live.as_str()));
        self.read(under_review(firsts.group_by(Expr::cust("coalesce(family, id)"))).limit(take)).await
    }

    /// The live pictures that leave their reworkings to review, though at least so many have been approved, the
    /// latest since then, and none has been rejected. A reworking of a reworking counts for the first picture.
    pub async fn always_approved(&self, at_least: u64, since: Timestamp, take: u64) -> Result<Vec<Picture>> {
        let count =
            |status: Status| Expr::cust(format!("sum(CASE WHEN status = '{status}' THEN 1 ELSE 0 END)"));
        let families =
            variants().filter(Column::IsReworking.eq(true)).column(Column::Family).group_by(Column::Family);
        let families =
            families.having(count(Status::Live).gte(at_least as i64)).having(count(Status::Rejected).eq(0));
        self.read(under_review(families.having(Column::ReviewedAt.max().gte(since.0))).limit(take)).await
    }
}

impl Transaction<'_> {
    pub async fn set_reworkings(&mut self, ids: &[PictureId], reworkings: Reworkings) -> Result<()> {
        self.switch(ids, reworkings, None).await
    }

    /// Returns a family's pictures to `review`, and says which.
    pub async fn fall_back(&mut self, family: PictureId) -> Result<Vec<PictureId>> {
        let ids = self.members(family, Column::Reworkings.eq(Reworkings::Remove.as_str())).await?;
        self.switch(&ids, Reworkings::Review, Some(Timestamp::now())).await.map(|()| ids)
    }

    /// The reverse of [`Self::fall_back`].
    pub async fn resume_removing(&mut self, family: PictureId) -> Result<Vec<PictureId>> {
        let ids = self.members(family, Column::FellBackAt.is_not_null()).await?;
        self.switch(&ids, Reworkings::Remove, None).await.map(|()| ids)
    }

    async fn members(&self, family: PictureId, which: Expr) -> Result<Vec<PictureId>> {
        let query =
            Entity::find().select_only().column(Column::Id).filter(is_of_family(family)).filter(which);
        Ok(query.into_tuple().all(&self.db).await?.into_iter().map(PictureId).collect())
    }

    async fn switch(
        &mut self,
        ids: &[PictureId],
        to: Reworkings,
        fell_back_at: Option<Timestamp>,
    ) -> Result<()> {
        let (reworkings, fell_back_at) = (Set(to.to_string()), Set(fell_back_at.map(|at| at.0)));
        self.change_picture(is_among(ids), ActiveModel { reworkings, fell_back_at, ..Default::default() })
            .await
            .map(drop)
    }

    /// How many of a family's reworkings were removed, and then rejected.
    pub async fn count_mistakes(&self, family: PictureId) -> Result<u64> {
        Ok(self.members(family, Column::WasWronglyRemoved.eq(true)).await?.len() as u64)
    }

    /// Says whether that is a change.
    pub async fn mark_mistake(&mut self, variant: PictureId, is_mistake: bool) -> Result<bool> {
        let update = Entity::update_many().col_expr(Column::WasWronglyRemoved, Expr::val(is_mistake));
        let update = update.filter(Column::Id.eq(variant.0)).filter(Column::WasWronglyRemoved.ne(is_mistake));
        Ok(update.exec(&self.db).await?.rows_affected > 0)
    }

    pub async fn forget_mistakes(&mut self, families: &[PictureId]) -> Result<()> {
        let update = Entity::update_many().col_expr(Column::WasWronglyRemoved, Expr::val(false));
        let update = update.col_expr(Column::FellBackAt, Expr::val(None::<i64>));
        let theirs = Column::Family.is_in(families.iter().map(|id| id.0)).or(is_among(families));
        update.filter(theirs).exec(&self.db).await?;
        Ok(())
    }

    pub async fn has_rejected_variant(&self, family: PictureId, since: Timestamp) -> Result<bool> {
        let is_rejected = unindexed(Column::Status).eq(Status::Rejected.as_str());
        Ok(!self.members(family, is_rejected.and(Column::ReviewedAt.gte(since.0))).await?.is_empty())
    }
}

/// The ids of those for which [`Picture::is_removed_because_of`] holds.
pub(crate) fn being_removed() -> Select<Entity> {
    let original_removes = Expr::cust(format!(
        "EXISTS (SELECT 1 FROM picture AS original WHERE original.id = picture.variant_of AND original.status = '{}' \
         AND original.reworkings = '{}' AND original.action <> '{}' AND original.matching = '{}')",
        Status::Live,
        Reworkings::Remove,
        Action::Nothing,
        Matching::Content,
    ));
    let has_file = Column::Source.is_in([Source::Report, Source::Operator].map(Source::as_str));
    let pending = Entity::find().select_only().column(Column::Id).filter(has_status(Status::Pending));
    let unreviewed = pending.filter(has_file).filter(Column::ReviewedAt.is_null());
    unreviewed.filter(Column::IsReworking.eq(true)).filter(original_removes)
}

/// Few pictures are variants, and a range finds them by the index.
fn variants() -> Select<Entity> {
    Entity::find().select_only().filter(Column::VariantOf.gt(0))
}

/// Those of these ids whose reworkings would be removed, if an operator said so.
fn under_review(ids: Select<Entity>) -> Select<Entity> {
    Entity::find()
        .filter(Column::Id.in_subquery(ids.into_query()))
        .filter(unindexed(Column::Status).eq(Status::Live.as_str()))
        .filter(Column::Reworkings.eq(Reworkings::Review.as_str()))
        .filter(unindexed(Column::Action).ne(Action::Nothing.as_str()))
        .order_by_desc(Column::Id)
}
