//! What is kept for a while of the posts that were removed, flagged or voted on.

use std::collections::HashMap;

use ethos_domain::{Exhibit, PictureId, Timestamp};
use sea_orm::{ColumnTrait, ConnectionTrait, EntityTrait, QueryFilter, QueryOrder, QuerySelect, Set};

use crate::{
    Result, Store, Transaction,
    entities::exhibit::{ActiveModel, Column, Entity, Model},
    storable,
};

pub struct NewExhibit {
    pub text: String,
    pub thumbnail: Option<Vec<u8>>,
    /// The record that the thumbnail is most like.
    pub picture: Option<PictureId>,
}

impl Store {
    pub async fn exhibit_thumbnail(&self, entry: i64) -> Result<Option<Vec<u8>>> {
        Ok(Entity::find_by_id(entry).one(&self.db).await?.and_then(|row| row.thumbnail))
    }

    /// The next entries that have a thumbnail, each with the record that it is most like.
    pub async fn exhibits_with_thumbnails(
        &self,
        after: i64,
        take: u64,
    ) -> Result<Vec<(i64, Option<PictureId>)>> {
        let query = Entity::find().select_only().columns([Column::ActivityId, Column::PictureId]);
        let query = query.filter(Column::ActivityId.gt(after)).filter(Column::Thumbnail.is_not_null());
        let rows: Vec<(i64, Option<i64>)> =
            query.order_by_asc(Column::ActivityId).limit(take).into_tuple().all(&self.db).await?;
        Ok(rows.into_iter().map(|(entry, picture)| (entry, picture.map(PictureId))).collect())
    }
}

impl Transaction<'_> {
    pub async fn keep_exhibit(
        &mut self,
        entry: i64,
        NewExhibit { text, thumbnail, picture }: NewExhibit,
    ) -> Result<()> {
        let text = storable(&text).chars().take(Exhibit::LONGEST_TEXT).collect();
        let row = Model {
            activity_id: entry,
            at: Timestamp::now().0,
            text,
            picture_id: picture.map(|id| id.0),
            thumbnail,
        };
        Entity::insert(ActiveModel::from(row))
            .on_conflict_do_nothing()
            .exec_without_returning(&self.db)
            .await?;
        Ok(())
    }

    pub async fn drop_exhibit(&mut self, entry: i64) -> Result<()> {
        Entity::delete_by_id(entry).exec(&self.db).await?;
        Ok(())
    }

    pub async fn blank_exhibits(&mut self, entries: Vec<i64>) -> Result<()> {
        let blank = ActiveModel { thumbnail: Set(None), ..Default::default() };
        Entity::update_many().set(blank).filter(Column::ActivityId.is_in(entries)).exec(&self.db).await?;
        Ok(())
    }
}

/// By their entries, and without their thumbnails' bytes.
pub(crate) async fn of_entries(
    db: &impl ConnectionTrait,
    entries: Vec<i64>,
) -> Result<HashMap<i64, Exhibit>> {
    let query = Entity::find().select_only().columns([Column::ActivityId, Column::Text, Column::PictureId]);
    let query = query.expr(Column::Thumbnail.is_not_null()).filter(Column::ActivityId.is_in(entries));
    let rows: Vec<(i64, String, Option<i64>, bool)> = query.into_tuple().all(db).await?;
    let read = |(entry, text, picture, has_thumbnail): (i64, String, Option<i64>, bool)| {
        (entry, Exhibit { text, has_thumbnail, picture: picture.map(PictureId) })
    };
    Ok(rows.into_iter().map(read).collect())
}
