//! Erasing a picture's pixels, from its tables and from the database's own files.

use ethos_domain::{Matching, PictureId};
use sea_orm::{ColumnTrait, ConnectionTrait, DbBackend, EntityTrait, QueryFilter, Set, Statement};

use crate::{
    Result, Store, Transaction,
    entities::{fingerprint, original, picture, reading, recent_picture, reference, thumbnail},
};

impl Store {
    /// Clears deleted bytes out of the files. False if a reader kept SQLite from finishing that.
    pub async fn scrub(&self) -> Result<bool> {
        if self.writer.get_database_backend() == DbBackend::Postgres {
            self.writer
                .execute_unprepared(
                    "VACUUM FULL original, thumbnail, fingerprint, reference, recent_picture, exhibit, reading",
                )
                .await?;
            return Ok(true);
        }
        // Deleting has zeroed the pages, but their earlier versions are still in the write-ahead log.
        let checkpoint = Statement::from_string(DbBackend::Sqlite, "PRAGMA wal_checkpoint(TRUNCATE)");
        let was_busy = self.writer.query_one_raw(checkpoint).await?.map(|row| row.try_get_by_index::<i32>(0));
        Ok(was_busy.transpose()? == Some(0))
    }
}

impl Transaction<'_> {
    /// Leaves the record with its hashes, its details and its counts.
    pub async fn forget_picture(&mut self, id: PictureId) -> Result<()> {
        original::Entity::delete_by_id(id.0).exec(&self.db).await?;
        thumbnail::Entity::delete_by_id(id.0).exec(&self.db).await?;
        fingerprint::Entity::delete_by_id(id.0).exec(&self.db).await?;
        reference::Entity::delete_by_id(id.0).exec(&self.db).await?;
        reading::Entity::delete_by_id(id.0).exec(&self.db).await?;
        let change = picture::ActiveModel {
            forgotten: Set(true),
            format: Set(None),
            matching: Set(Matching::Hashes.to_string()),
            fingerprint_version: Set(None),
            ..Default::default()
        };
        self.change_picture(picture::Column::Id.eq(id.0), change).await.map(drop)
    }

    /// Their posts stay known, so that a clean-up can still delete them.
    pub async fn blank_recent_files(&mut self, files: Vec<i64>) -> Result<()> {
        self.blank_recent_files_but_for(files, Vec::new()).await
    }

    /// Likewise, leaving this in place of each sketch.
    pub async fn blank_recent_files_but_for(&mut self, files: Vec<i64>, mark: Vec<u8>) -> Result<()> {
        let blank =
            recent_picture::ActiveModel { sketch: Set(mark), grey: Set(Vec::new()), ..Default::default() };
        let update = recent_picture::Entity::update_many().set(blank);
        update.filter(recent_picture::Column::FileId.is_in(files)).exec(&self.db).await?;
        Ok(())
    }
}
