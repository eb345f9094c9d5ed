//! The words and codes that have been read in the listed pictures. Storing them is no change to a record.

use std::collections::HashMap;

use ethos_domain::{PictureId, Reading, Status};
use sea_orm::{
    ColumnTrait, EntityTrait, ExprTrait, QueryFilter, QueryOrder, QuerySelect, QueryTrait, Select, Set,
    sea_query::Expr,
};

use crate::{
    Result, Store, Transaction,
    conditions::unindexed,
    entities::{
        picture,
        reading::{ActiveModel, Column, Entity, Model},
        thumbnail,
    },
    fold, storable,
};

impl Store {
    /// The live and pending pictures that have not been read, the latest first. With `words`, also those of which only
    /// the codes have been.
    pub async fn unread_pictures(&self, words: bool) -> Result<Vec<PictureId>> {
        let read = Entity::find()
            .select_only()
            .column(Column::PictureId)
            .apply_if(words.then_some(true), |query, has_words| query.filter(Column::HasWords.eq(has_words)));
        let id = thumbnail::Column::PictureId;
        let query =
            thumbnail::Entity::find().select_only().column(id).filter(id.not_in_subquery(read.into_query()));
        let query = query
            .filter(has_status(Expr::col((thumbnail::Entity, id)), &[Status::Live, Status::Pending]))
            .order_by_desc(id);
        Ok(query.into_tuple().all(&self.db).await?.into_iter().map(PictureId).collect())
    }

    pub async fn readings(&self, pictures: &[PictureId]) -> Result<HashMap<PictureId, Reading>> {
        let rows = Entity::find()
            .filter(Column::PictureId.is_in(pictures.iter().map(|id| id.0)))
            .all(&self.db)
            .await?;
        rows.into_iter().map(to_reading).collect()
    }

    /// The oldest first.
    pub async fn live_readings(&self) -> Result<Vec<(PictureId, Reading)>> {
        live().order_by_asc(Column::PictureId).all(&self.db).await?.into_iter().map(to_reading).collect()
    }

    /// Which pictures [`Self::live_readings`] would give, and whether each has its words.
    pub async fn live_pictures_read(&self) -> Result<Vec<(i64, bool)>> {
        let query = live().select_only().columns([Column::PictureId, Column::HasWords]);
        Ok(query.order_by_asc(Column::PictureId).into_tuple().all(&self.db).await?)
    }
}

impl Transaction<'_> {
    /// Does nothing if the picture has been forgotten or deleted meanwhile.
    pub async fn save_reading(
        &mut self,
        picture: PictureId,
        reading: &Reading,
        has_words: bool,
    ) -> Result<()> {
        if self.picture(picture).await?.is_none_or(|record| record.file.is_none()) {
            return Ok(());
        }
        let parts = reading.text.split_whitespace().chain(reading.codes.iter().map(String::as_str));
        let row = ActiveModel {
            picture_id: Set(picture.0),
            has_words: Set(has_words),
            text: Set(storable(&reading.text)),
            folded_text: Set(fold(&parts.collect::<Vec<_>>().join(" "))),
            codes: Set(serde_json::to_string(&reading.codes)?),
        };
        Entity::delete_by_id(picture.0).exec(&self.db).await?;
        self.insert_all([row]).await
    }
}

fn live() -> Select<Entity> {
    Entity::find().filter(has_status(Expr::col((Entity, Column::PictureId)), &[Status::Live]))
}

/// Asked of each picture by its id, since most of a long list are bare hashes.
fn has_status(picture: Expr, statuses: &[Status]) -> Expr {
    let is_it = Expr::col((picture::Entity, picture::Column::Id)).eq(picture);
    let has_it = unindexed(picture::Column::Status).is_in(statuses.iter().map(|status| status.as_str()));
    Expr::exists(
        picture::Entity::find()
            .select_only()
            .column(picture::Column::Id)
            .filter(is_it.and(has_it))
            .into_query(),
    )
}

fn to_reading(row: Model) -> Result<(PictureId, Reading)> {
    Ok((PictureId(row.picture_id), Reading { text: row.text, codes: serde_json::from_str(&row.codes)? }))
}
