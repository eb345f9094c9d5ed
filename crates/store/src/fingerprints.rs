//! What the matcher needs of the list: each picture's fingerprint and reference, and word of changes.

use std::collections::HashMap;

use ethos_domain::{
    Action, LabelBits, Labels, Matching, Md5, Pdq, PictureId, Reworkings, Status, feed::Custody,
};
use sea_orm::{
    ColumnTrait, ConnectionTrait, EntityTrait, ExprTrait, QueryFilter, QueryOrder, QuerySelect, QueryTrait,
    Set,
    sea_query::{Expr, Query},
};

use crate::{
    Error, Result, Store, Transaction,
    entities::{fingerprint, picture, picture::Column, reference},
    parse, parse_optional,
};

pub struct NewFingerprint {
    pub version: i32,
    /// The fingerprint and the reference. A picture too plain to judge has neither.
    pub content: Option<(Vec<u8>, Vec<u8>)>,
}

/// How many pictures have a fingerprint of the present version, of all that have one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rebuilding {
    pub rebuilt: u64,
    pub total: u64,
}

impl Rebuilding {
    pub fn is_done(self) -> bool {
        self.rebuilt == self.total
    }
}

/// How far a cache has followed the list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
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
    pub labels: LabelBits,
    pub reworkings: Reworkings,
    /// An operator has rejected or disabled it, though a report may have reopened it since.
    pub is_turned_down: bool,
    pub fingerprint: Option<Vec<u8>>,
    /// Of the fingerprint; 0 for a record that has no picture.
    pub version: i32,
    pub is_forgotten: bool,
    /// It is as a feed has it, and no operator here has looked at it.
    pub follows_a_feed: bool,
    /// Of its file, in bytes; 0 if it has none.
    pub length: u64,
    pub cursor: ListCursor,
}

/// A page of changes as one text: rows joined by commas, and their fields by spaces. The driver
/// takes several microseconds for each row that it returns, which at the start, with the whole list to
/// read, is most of the wait.
const PAGE_AS_TEXT: &str = "string_agg(revision || ' ' || id || ' ' || coalesce(md5, '') || ' ' || coalesce(pdq, '') \
    || ' ' || status || ' ' || action || ' ' || coalesce(fingerprint_version, 0) \
    || ' ' || CASE WHEN forgotten THEN 'forgotten' ELSE '' END || ' ' || reworkings || ' ' || byte_size \
    || ' ' || CASE WHEN status <> 'live' AND reviewed_at IS NOT NULL THEN 'down' ELSE '' END || ' ' || custody \
    || ' ' || replace(labels, ', ', '+'), ',')";

impl Store {
    /// The pictures added or changed after `cursor`, in the order of their changes.
    pub async fn list_changes(&self, cursor: ListCursor, take: u64) -> Result<Vec<ListChange>> {
        let position = Expr::tuple([Column::Revision.into_expr(), Column::Id.into_expr()]);
        let page = picture::Entity::find()
            .select_only()
            .columns([Column::Revision, Column::Id, Column::Md5, Column::Pdq, Column::Status, Column::Action])
            .columns([Column::FingerprintVersion, Column::Forgotten, Column::Labels])
            .columns([Column::Reworkings, Column::ReviewedAt, Column::ByteSize, Column::Custody])
            .filter(position.gt(Expr::tuple([Expr::val(cursor.revision), Expr::val(cursor.id)])))
            .order_by_asc(Column::Revision)
            .order_by_asc(Column::Id)
            .limit(take);
        let query =
            Query::select().expr(Expr::cust(PAGE_AS_TEXT)).from_subquery(page.into_query(), "page").take();
        let text: Option<Option<String>> =
            self.db.query_one(&query).await?.map(|row| row.try_get_by_index(0)).transpose()?;
        let mut changes = text
            .flatten()
            .unwrap_or_default()
            .split_terminator(',')
            .map(to_change)
            .collect::<Result<Vec<_>>>()?;
        changes.sort_by_key(|change| change.cursor);

        // A fingerprint rebuilt just now may come with its old version, and is then read again.
        let with_picture = changes.iter().filter(|change| change.version != 0).map(|change| change.id.0);
        let stored = fingerprint::Entity::find().filter(fingerprint::Column::PictureId.is_in(with_picture));
        let mut stored: HashMap<_, _> =
            stored.all(&self.db).await?.into_iter().map(|row| (row.picture_id, row.bytes)).collect();
        changes.iter_mut().for_each(|change| change.fingerprint = stored.remove(&change.id.0));
        Ok(changes)
    }

    pub async fn reference(&self, id: PictureId) -> Result<Option<Vec<u8>>> {
        Ok(reference::Entity::find_by_id(id.0).one(&self.db).await?.map(|row| row.bytes))
    }

    pub async fn rebuilding(&self, version: i32) -> Result<Rebuilding> {
        let query = picture::Entity::find()
            .select_only()
            .column(Column::FingerprintVersion)
            .expr(Expr::cust("count(*)"));
        let query = query.filter(Column::FingerprintVersion.gt(0)).group_by(Column::FingerprintVersion);
        let counts: Vec<(i32, i64)> = query.into_tuple().all(&self.db).await?;
        let rebuilt =
            counts.iter().find(|(of, _)| *of == version).map_or(0, |(_, count)| count.unsigned_abs());
        Ok(Rebuilding { rebuilt, total: counts.iter().map(|(_, count)| count.unsigned_abs()).sum() })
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
    /// Does nothing if the picture has been forgotten meanwhile.
    pub async fn set_fingerprint(&mut self, id: PictureId, new: NewFingerprint) -> Result<()> {
        if self.picture(id).await?.is_none_or(|picture| picture.is_forgotten) {
            return Ok(());
        }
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
        self.change_picture(Column::Id.eq(id.0), change).await.map(drop)
    }
}

fn to_change(row: &str) -> Result<ListChange> {
    let corrupt = || Error::Corrupt(format!("the picture \"{row}\""));
    let fields: Vec<_> = row.split(' ').collect();
    let [
        revision,
        id,
        md5,
        pdq,
        status,
        action,
        version,
        forgotten,
        reworkings,
        length,
        turned_down,
        custody,
        labels,
    ] = fields[..]
    else {
        return Err(corrupt());
    };
    let (Ok(revision), Ok(id), Ok(version)) = (revision.parse(), id.parse(), version.parse()) else {
        return Err(corrupt());
    };
    Ok(ListChange {
        id: PictureId(id),
        md5: parse_optional(Some(md5).filter(|md5| !md5.is_empty()))?,
        pdq: parse_optional(Some(pdq).filter(|pdq| !pdq.is_empty() && version == 0))?,
        status: parse(status)?,
        action: parse(action)?,
        labels: labels.split('+').filter(|label| *label != Labels::NONE).map(parse).collect::<Result<_>>()?,
        reworkings: parse(reworkings)?,
        is_turned_down: !turned_down.is_empty(),
        fingerprint: None,
        is_forgotten: !forgotten.is_empty(),
        follows_a_feed: parse::<Custody>(custody)?.follows_feeds(),
        length: length.parse().map_err(|_| corrupt())?,
        version,
        cursor: ListCursor { revision, id },
    })
}
