//! The records that came from feeds, and whose posts they have removed.

use std::collections::BTreeSet;

use ethos_domain::{
    FeedId, PictureId, SenderId, Status, Timestamp,
    feed::{Custody, Feed, Settlement},
};
use sea_orm::{
    ColumnTrait, EntityTrait, ExprTrait, QueryFilter, QueryOrder, QuerySelect, Set, sea_query::OnConflict,
};

use crate::{
    Result, Store, Transaction,
    conditions::unindexed,
    entities::{feed_removal, picture, picture::Column},
    pictures::{details_columns, is_among, with_status},
    source::Source,
};

impl Store {
    /// Those that came from a feed, and that no operator here has approved.
    pub async fn unapproved_pictures_from(&self, feed: &Feed) -> Result<Vec<PictureId>> {
        let query =
            picture::Entity::find().select_only().column(Column::Id).filter(Column::Feed.eq(&feed.name));
        let query = query.filter(Column::Custody.ne(Custody::Own.as_str())).order_by_asc(Column::Id);
        Ok(query.into_tuple().all(&self.db).await?.into_iter().map(PictureId).collect())
    }
}

impl Transaction<'_> {
    pub async fn set_custody(&mut self, ids: &[PictureId], custody: Custody) -> Result<()> {
        let change = picture::ActiveModel { custody: Set(custody.to_string()), ..Default::default() };
        self.change_picture(is_among(ids), change).await.map(drop)
    }

    /// Only a live record counts as reviewed: one that a feed has dropped is no operator's "this is innocent".
    pub async fn settle_picture(
        &mut self,
        id: PictureId,
        was: Status,
        to: &Settlement,
        actor: &str,
    ) -> Result<()> {
        let mut change = picture::ActiveModel {
            reworkings: Set(to.reworkings.to_string()),
            custody: Set(to.custody.to_string()),
            feed: Set(to.feed.clone()),
            ..details_columns(&to.details)
        };
        if to.status != was {
            let reviewed_as = if to.status == Status::Live { Status::Live } else { Status::Pending };
            change = with_status(change, reviewed_as, actor);
            change.status = Set(to.status.to_string());
        }
        self.change_picture(Column::Id.eq(id.0), change).await.map(drop)
    }

    /// Whether operators have rejected so many of its reworkings that they are no longer removed.
    pub async fn has_fallen_back(&self, id: PictureId) -> Result<bool> {
        let query = picture::Entity::find_by_id(id.0).filter(Column::FellBackAt.is_not_null());
        Ok(query.one(&self.db).await?.is_some())
    }

    /// Brings them ahead of what was imported, in the order of review.
    pub async fn review_early(&mut self, ids: &[PictureId]) -> Result<()> {
        let change =
            picture::ActiveModel { source: Set(Source::Operator.as_str().into()), ..Default::default() };
        let is_imported = unindexed(Column::Source).eq(Source::Import.as_str());
        self.change_picture(is_among(ids).and(is_imported), change).await.map(drop)
    }

    /// Notes that a feed's record has removed an established member's post. Returns everyone whose post its
    /// records have lately removed, and those records.
    pub async fn note_feed_removal(
        &mut self,
        feed: FeedId,
        who: SenderId,
        picture: PictureId,
    ) -> Result<(BTreeSet<SenderId>, BTreeSet<PictureId>)> {
        use feed_removal::{Column, Entity, Model};
        self.prune_feed_removals().await?;
        let row = Model { feed_id: feed.0, user_id: who.0, picture_id: picture.0, at: Timestamp::now().0 };
        let renew = OnConflict::columns([Column::FeedId, Column::UserId, Column::PictureId])
            .update_column(Column::At)
            .to_owned();
        Entity::insert(feed_removal::ActiveModel::from(row))
            .on_conflict(renew)
            .exec_without_returning(&self.db)
            .await?;
        let rows = Entity::find().filter(Column::FeedId.eq(feed.0)).all(&self.db).await?;
        Ok(rows.into_iter().map(|row| (SenderId(row.user_id), PictureId(row.picture_id))).unzip())
    }

    pub async fn clear_feed_removals(&mut self, feed: FeedId) -> Result<()> {
        feed_removal::Entity::delete_many()
            .filter(feed_removal::Column::FeedId.eq(feed.0))
            .exec(&self.db)
            .await?;
        Ok(())
    }

    pub async fn prune_feed_removals(&mut self) -> Result<()> {
        let is_old = feed_removal::Column::At.lt((Timestamp::now() - Feed::COUNTED_FOR).0);
        feed_removal::Entity::delete_many().filter(is_old).exec(&self.db).await?;
        Ok(())
    }
}
