//! A picture and its variants: which of them are being removed, and what operators have made of them.

use ethos_domain::{Action, Matching, Picture, PictureId, Reworkings, Status, Timestamp};
use sea_orm::{
    ColumnTrait, EntityTrait, ExprTrait, PaginatorTrait, QueryFilter, QueryOrder, QuerySelect, QueryTrait,
    Select, Set, sea_query::Expr,
};

use crate::{
    Result, Store, Transaction,
    conditions::unindexed,
    entities::picture::{ActiveModel, Column, Entity},
    pictures::is_among,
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

    /// The live pictures that have fallen back to `review` since then.
    pub async fn fallen_back(&self, since: Timestamp, take: u64) -> Result<Vec<Picture>> {
        let mistakes = variants().filter(Column::WasWronglyRemoved.eq(true)).column(Column::VariantOf);
        let originals = mistakes
            .group_by(Column::VariantOf)
            .having(Column::Id.count().gte(Reworkings::MOST_MISTAKES as i64));
        self.read(under_review(originals.having(Column::ReviewedAt.max().gte(since.0))).limit(take)).await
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
        let change = ActiveModel { reworkings: Set(reworkings.to_string()), ..Default::default() };
        self.change_picture(is_among(ids), change).await.map(drop)
    }

    /// How many of a picture's reworkings were removed, and then rejected.
    pub async fn count_mistakes(&self, original: PictureId) -> Result<u64> {
        let query = Entity::find().filter(Column::VariantOf.eq(original.0));
        Ok(query.filter(Column::WasWronglyRemoved.eq(true)).count(&self.db).await?)
    }

    pub async fn mark_mistake(&mut self, variant: PictureId, is_mistake: bool) -> Result<()> {
        self.mark_mistakes(Column::Id.eq(variant.0), is_mistake).await
    }

    pub async fn forget_mistakes(&mut self, originals: &[PictureId]) -> Result<()> {
        self.mark_mistakes(Column::VariantOf.is_in(originals.iter().map(|id| id.0)), false).await
    }

    async fn mark_mistakes(&mut self, which: Expr, is_mistake: bool) -> Result<()> {
        let update = Entity::update_many().col_expr(Column::WasWronglyRemoved, Expr::val(is_mistake));
        update.filter(which).exec(&self.db).await?;
        Ok(())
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
    let unreviewed = Source::Report.pending_ids().filter(Column::ReviewedAt.is_null());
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
