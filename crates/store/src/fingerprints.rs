//! What the matcher needs of the list: each picture's fingerprint and reference, and word of changes.

use ethos_domain::{Action, Matching, Md5, Pdq, PictureId, Status};
use sea_orm::{
    ColumnTrait, EntityTrait, ExprTrait, JoinType, QueryFilter, QueryOrder, QuerySelect, Set, sea_query::Expr,
};

use crate::{
    Result, Store, Transaction,
    entities::{fingerprint, picture, picture::Column, reference},
    parse, parse_optional,
};

pub struct NewFingerprint {
    pub version: i32,
    /// The fingerprint and the reference. A picture too plain to judge has neither.
    pub content: Option<(Vec<u8>, Vec<u8>)>,
}

/// How far a cache has followed the list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ListCursor {
    revision: i64,
    id: i64,
}

/// A picture as a cache needs it, after some change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ListChange {
    pub id: PictureId,
    pub md5: Option<Md5>,
    /// Only for a record that has no picture.
    pub pdq: Option<Pdq>,
    pub status: Status,
    pub action: Action,
    /// With its version.
    pub fingerprint: Option<(i32, Vec<u8>)>,
    pub cursor: ListCursor,
}

type Row = (i64, i64, Option<String>, Option<String>, String, String, Option<i32>, Option<Vec<u8>>);

impl Store {
    /// The pictures added or changed after `cursor`, in the order of their changes.
    pub async fn list_changes(&self, cursor: ListCursor, take: u64) -> Result<Vec<ListChange>> {
        let position = Expr::tuple([Column::Revision.into_expr(), Column::Id.into_expr()]);
        let stored = picture::Entity::belongs_to(fingerprint::Entity)
            .from(Column::Id)
            .to(fingerprint::Column::PictureId);
        let rows: Vec<Row> = picture::Entity::find()
            .select_only()
            .columns([Column::Revision, Column::Id, Column::Md5, Column::Pdq, Column::Status, Column::Action])
            .column(Column::FingerprintVersion)
            .column(fingerprint::Column::Bytes)
            .join(JoinType::LeftJoin, stored.into())
            .filter(position.gt(Expr::tuple([Expr::val(cursor.revision), Expr::val(cursor.id)])))
            .order_by_asc(Column::Revision)
            .order_by_asc(Column::Id)
            .limit(take)
            .into_tuple()
            .all(&self.db)
            .await?;
        let change = |(revision, id, md5, pdq, status, action, version, fingerprint): Row| {
            Ok(ListChange {
                id: PictureId(id),
                md5: parse_optional(md5.as_deref())?,
                pdq: parse_optional(pdq.as_deref().filter(|_| version.is_none()))?,
                status: parse(&status)?,
                action: parse(&action)?,
                fingerprint: version.zip(fingerprint),
                cursor: ListCursor { revision, id },
            })
        };
        rows.into_iter().map(change).collect()
    }

    pub async fn reference(&self, id: PictureId) -> Result<Option<Vec<u8>>> {
        Ok(reference::Entity::find_by_id(id.0).one(&self.db).await?.map(|row| row.bytes))
    }

    /// The pictures whose fingerprint is of another version, live ones first.
    pub async fn stale_fingerprints(&self, version: i32) -> Result<Vec<PictureId>> {
        let is_stale = Column::FingerprintVersion.lt(version).or(Column::FingerprintVersion.gt(version));
        let query =
            picture::Entity::find().select_only().columns([Column::Status, Column::Id]).filter(is_stale);
        let mut rows: Vec<(String, i64)> = query.into_tuple().all(&self.db).await?;
        rows.sort_by_key(|(status, id)| (status != Status::Live.as_str(), *id));
        Ok(rows.into_iter().map(|(_, id)| PictureId(id)).collect())
    }
}

impl Transaction<'_> {
    /// Returns by what the picture can now match.
    pub async fn set_fingerprint(&mut self, id: PictureId, new: NewFingerprint) -> Result<Matching> {
        fingerprint::Entity::delete_by_id(id.0).exec(&self.db).await?;
        reference::Entity::delete_by_id(id.0).exec(&self.db).await?;
        let matching = if new.content.is_some() { Matching::Content } else { Matching::Plain };
        if let Some((points, pixels)) = new.content {
            let row = fingerprint::ActiveModel { picture_id: Set(id.0), bytes: Set(points) };
            fingerprint::Entity::insert(row).exec_without_returning(&self.db).await?;
            let row = reference::ActiveModel { picture_id: Set(id.0), bytes: Set(pixels) };
            reference::Entity::insert(row).exec_without_returning(&self.db).await?;
        }
        let change = picture::ActiveModel {
            matching: Set(matching.to_string()),
            fingerprint_version: Set(Some(new.version)),
            swept_to: Set(None),
            ..Default::default()
        };
        self.change_picture(Column::Id.eq(id.0), change).await.map(|_| matching)
    }
}
