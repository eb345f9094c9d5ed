//! The list. Originals and thumbnails have tables of their own, so listing never loads them.

use std::collections::{BTreeMap, HashMap};

use ethos_domain::{
    Details, Evidence, Matching, Md5, Pdq, Picture, PictureId, Reworkings, Status, Timestamp,
    feed::Custody,
    picture_file::{FileFacts, Format, Media},
};
use sea_orm::{
    ActiveModelTrait, ColumnTrait, ConnectionTrait, DbBackend, EntityTrait, ExprTrait, Iterable, QueryFilter,
    QueryOrder, QuerySelect, Select, Set,
    sea_query::{Expr, SimpleExpr},
};

use crate::{
    NewFingerprint, Result, Store, Transaction,
    conditions::{has_status, unindexed},
    entities::{original, picture, picture::Column, thumbnail},
    fold, parse, parse_optional,
    source::Source,
    storable,
};

pub struct NewPicture {
    pub md5: Option<Md5>,
    pub pdq: Option<Pdq>,
    pub details: Details,
    pub status: Status,
    pub reworkings: Reworkings,
    pub created_by: String,
    pub file: Option<NewFile>,
    pub variant_of: Option<(PictureId, Evidence)>,
    /// That of the record nearest to it in content.
    pub family: Option<PictureId>,
    pub is_forgotten: bool,
    pub custody: Custody,
    pub feed: Option<String>,
    /// It came among many, so it is reviewed after what people have reported or added.
    pub is_imported: bool,
}

impl NewPicture {
    /// A record with no hash and no picture yet, for a caller to fill in.
    pub fn blank(status: Status, created_by: &str) -> Self {
        let (details, created_by) = (Details::default(), created_by.into());
        Self {
            md5: None,
            pdq: None,
            details,
            status,
            reworkings: Reworkings::default(),
            created_by,
            file: None,
            variant_of: None,
            family: None,
            is_forgotten: false,
            custody: Custody::Own,
            feed: None,
            is_imported: false,
        }
    }
}

pub struct NewFile {
    pub facts: FileFacts,
    pub original: Vec<u8>,
    pub thumbnail: Vec<u8>,
    pub fingerprint: NewFingerprint,
}

#[derive(Clone, Copy, Debug)]
pub struct Page {
    pub skip: u64,
    pub take: u64,
}

impl Store {
    pub async fn picture(&self, id: PictureId) -> Result<Option<Picture>> {
        find(&self.db, Column::Id.eq(id.0)).await
    }

    pub async fn picture_by_md5(&self, md5: Md5) -> Result<Option<Picture>> {
        find(&self.db, Column::Md5.eq(md5.to_string())).await
    }

    /// In the order asked for. One that does not exist is left out.
    pub async fn pictures_by_id(&self, ids: &[PictureId]) -> Result<Vec<Picture>> {
        by_id(&self.db, ids).await
    }

    /// The other records that are near-identical to a picture, the latest first.
    pub async fn relatives(&self, of: &Picture, take: u64) -> Result<Vec<Picture>> {
        let is_related = is_of_family(of.family).or(Column::VariantOf.eq(of.id.0));
        let is_related =
            of.pdq.into_iter().fold(is_related, |related, pdq| related.or(Column::Pdq.eq(pdq.to_string())));
        let query = picture::Entity::find().filter(is_related).filter(Column::Id.ne(of.id.0));
        self.read(query.order_by_desc(Column::Id).limit(take)).await
    }

    pub async fn count_pending_variants(&self, of: PictureId) -> Result<u64> {
        count_pending_variants(&self.db, of).await
    }

    pub async fn count_pictures(&self, status: Status) -> Result<u64> {
        Ok(sea_orm::PaginatorTrait::count(picture::Entity::find().filter(has_status(status)), &self.db)
            .await?)
    }

    pub async fn picture_counts(&self) -> Result<BTreeMap<Status, u64>> {
        let query = picture::Entity::find().select_only().column(Column::Status).expr(Column::Id.count());
        let rows: Vec<(String, i64)> = query.group_by(Column::Status).into_tuple().all(&self.db).await?;
        rows.into_iter().map(|(status, count)| Ok((parse(&status)?, count.unsigned_abs()))).collect()
    }

    /// Those that were added while there was no ffmpeg.
    pub async fn unread_videos(&self) -> Result<Vec<PictureId>> {
        let query =
            picture::Entity::find().select_only().column(Column::Id).filter(Column::Milliseconds.eq(0));
        let ids: Vec<i64> =
            query.filter(Column::Format.ne(Format::Tgs.as_str())).into_tuple().all(&self.db).await?;
        Ok(ids.into_iter().map(PictureId).collect())
    }

    pub async fn original(&self, id: PictureId) -> Result<Option<Vec<u8>>> {
        Ok(original::Entity::find_by_id(id.0).one(&self.db).await?.map(|row| row.bytes))
    }

    pub async fn thumbnail(&self, id: PictureId) -> Result<Option<Vec<u8>>> {
        Ok(thumbnail::Entity::find_by_id(id.0).one(&self.db).await?.map(|row| row.bytes))
    }

    pub(crate) async fn read(&self, query: Select<picture::Entity>) -> Result<Vec<Picture>> {
        with_all_sightings(&self.db, query).all(&self.db).await?.into_iter().map(to_picture).collect()
    }
}

impl Transaction<'_> {
    pub async fn picture(&self, id: PictureId) -> Result<Option<Picture>> {
        find(&self.db, Column::Id.eq(id.0)).await
    }

    pub async fn picture_by_md5(&self, md5: Md5) -> Result<Option<Picture>> {
        find(&self.db, Column::Md5.eq(md5.to_string())).await
    }

    pub async fn pictures_by_id(&self, ids: &[PictureId]) -> Result<Vec<Picture>> {
        by_id(&self.db, ids).await
    }

    pub async fn picture_by_pdq(&self, pdq: Pdq) -> Result<Option<Picture>> {
        find(&self.db, Column::Pdq.eq(pdq.to_string())).await
    }

    /// A record that has this PDQ hash and nothing else.
    pub async fn picture_by_pdq_alone(&self, pdq: Pdq) -> Result<Option<Picture>> {
        find(&self.db, Column::Pdq.eq(pdq.to_string()).and(unindexed(Column::Md5).is_null())).await
    }

    pub async fn insert_picture(&mut self, mut new: NewPicture) -> Result<Picture> {
        let (file, revision) = (new.file.take(), self.revise().await?);
        let source = if new.is_imported { Source::Import } else { Source::Operator };
        let row = to_row(new, revision)?.insert(&self.db).await?;
        match file {
            Some(file) => self.attach_file(PictureId(row.id), file, source).await,
            None => to_picture(row),
        }
    }

    /// Gives a record that had only a hash its picture, and both of that picture's hashes.
    pub async fn complete_picture(
        &mut self,
        id: PictureId,
        md5: Md5,
        pdq: impl Into<Option<Pdq>>,
        file: NewFile,
    ) -> Result<Picture> {
        let hashes = picture::ActiveModel {
            md5: Set(Some(md5.into())),
            pdq: Set(pdq.into().map(String::from)),
            ..Default::default()
        };
        self.change_picture(Column::Id.eq(id.0), hashes).await?;
        self.attach_file(id, file, Source::Operator).await
    }

    async fn attach_file(&mut self, id: PictureId, file: NewFile, source: Source) -> Result<Picture> {
        self.insert_all([original::ActiveModel { picture_id: Set(id.0), bytes: Set(file.original) }]).await?;
        self.insert_all([thumbnail::ActiveModel { picture_id: Set(id.0), bytes: Set(file.thumbnail) }])
            .await?;
        self.set_fingerprint(id, file.fingerprint).await?;
        let facts = picture::ActiveModel {
            id: Set(id.0),
            source: Set(source.as_str().into()),
            ..facts_columns(file.facts)
        };
        to_picture(facts.update(&self.db).await?)
    }

    /// For a video that has been read anew. Does nothing if it has been forgotten meanwhile.
    pub async fn set_video_facts(
        &mut self,
        id: PictureId,
        facts: FileFacts,
        thumbnail: Vec<u8>,
    ) -> Result<()> {
        self.change_picture(Column::Id.eq(id.0).and(Column::Forgotten.eq(false)), facts_columns(facts))
            .await?;
        let change = thumbnail::ActiveModel { bytes: Set(thumbnail), ..Default::default() };
        thumbnail::Entity::update_many()
            .set(change)
            .filter(thumbnail::Column::PictureId.eq(id.0))
            .exec(&self.db)
            .await?;
        Ok(())
    }

    pub async fn count_pending_variants(&self, of: PictureId) -> Result<u64> {
        count_pending_variants(&self.db, of).await
    }

    pub async fn set_details(&mut self, ids: &[PictureId], details: &Details) -> Result<()> {
        self.change_picture(is_among(ids), details_columns(details)).await.map(drop)
    }

    /// A picture that returns to pending has not been reviewed.
    pub async fn set_status(&mut self, ids: &[PictureId], status: Status, reviewer: &str) -> Result<()> {
        self.change_picture(is_among(ids), with_status(Default::default(), status, reviewer)).await.map(drop)
    }

    /// Returns a rejected picture to pending, unless that has been done before.
    pub async fn reopen_once(&mut self, id: PictureId) -> Result<bool> {
        let which = Column::Id.eq(id.0).and(has_status(Status::Rejected)).and(Column::Reopened.eq(false));
        let change = picture::ActiveModel {
            status: Set(Status::Pending.to_string()),
            reopened: Set(true),
            ..Default::default()
        };
        self.change_picture(which, change).await
    }

    pub(crate) async fn change_picture(
        &mut self,
        which: SimpleExpr,
        mut change: picture::ActiveModel,
    ) -> Result<bool> {
        change.revision = Set(self.revise().await?);
        Ok(picture::Entity::update_many().set(change).filter(which).exec(&self.db).await?.rows_affected > 0)
    }
}

pub(crate) fn is_among(ids: &[PictureId]) -> SimpleExpr {
    Column::Id.is_in(ids.iter().map(|id| id.0))
}

/// `family` is the id of its first picture.
pub(crate) fn is_of_family(family: PictureId) -> SimpleExpr {
    Column::Family.eq(family.0).or(Column::Id.eq(family.0))
}

async fn count_pending_variants(db: &impl ConnectionTrait, of: PictureId) -> Result<u64> {
    let query = picture::Entity::find()
        .filter(Column::VariantOf.eq(of.0))
        .filter(unindexed(Column::Status).eq(Status::Pending.as_str()));
    Ok(sea_orm::PaginatorTrait::count(query, db).await?)
}

async fn by_id(db: &impl ConnectionTrait, ids: &[PictureId]) -> Result<Vec<Picture>> {
    let rows = with_all_sightings(db, picture::Entity::find().filter(is_among(ids))).all(db).await?;
    let mut rows: HashMap<_, _> = rows.into_iter().map(|row| (row.id, row)).collect();
    ids.iter().filter_map(|id| rows.remove(&id.0)).map(to_picture).collect()
}

/// A record without its file. One that goes live at once counts as reviewed by whoever added it.
pub(crate) fn to_row(new: NewPicture, revision: i64) -> Result<picture::ActiveModel> {
    let row = picture::ActiveModel {
        md5: Set(new.md5.map(String::from)),
        pdq: Set(new.pdq.map(String::from)),
        matching: Set(Matching::Hashes.to_string()),
        reworkings: Set(new.reworkings.to_string()),
        is_reworking: Set(new
            .variant_of
            .as_ref()
            .is_some_and(|(_, evidence)| evidence.finding.is_reworking())),
        was_wrongly_removed: Set(false),
        variant_of: Set(new.variant_of.as_ref().map(|(original, _)| original.0)),
        evidence: Set(new.variant_of.map(|(_, evidence)| serde_json::to_string(&evidence)).transpose()?),
        family: Set(new.family.map(|first| first.0)),
        forgotten: Set(new.is_forgotten),
        width: Set(0),
        height: Set(0),
        byte_size: Set(0),
        created_at: Set(Timestamp::now().0),
        created_by: Set(storable(&new.created_by)),
        source: Set(Source::Import.as_str().into()),
        reopened: Set(false),
        times_seen: Set(0),
        revision: Set(revision),
        custody: Set(new.custody.to_string()),
        feed: Set(new.feed),
        ..details_columns(&new.details)
    };
    Ok(with_status(row, new.status, &new.created_by))
}

pub(crate) fn with_status(row: picture::ActiveModel, status: Status, reviewer: &str) -> picture::ActiveModel {
    let is_reviewed = status != Status::Pending;
    picture::ActiveModel {
        status: Set(status.to_string()),
        reviewed_at: Set(is_reviewed.then(|| Timestamp::now().0)),
        reviewed_by: Set(is_reviewed.then(|| storable(reviewer))),
        is_withdrawn: Set(false),
        ..row
    }
}

async fn find(db: &impl ConnectionTrait, which: SimpleExpr) -> Result<Option<Picture>> {
    with_all_sightings(db, picture::Entity::find().filter(which)).one(db).await?.map(to_picture).transpose()
}

/// On Postgres a sighting reaches its picture's row a moment after it is written, and must count meanwhile.
fn with_all_sightings(db: &impl ConnectionTrait, query: Select<picture::Entity>) -> Select<picture::Entity> {
    if db.get_database_backend() != DbBackend::Postgres {
        return query;
    }
    let uncounted = "FROM sighting WHERE sighting.is_uncounted AND sighting.picture_id = picture.id";
    let times = format!("picture.times_seen + (SELECT count(*) {uncounted})");
    let last = format!("GREATEST(picture.last_seen_at, (SELECT max(sighting.seen_at) {uncounted}))");
    let others = Column::iter().filter(|column| !matches!(column, Column::TimesSeen | Column::LastSeenAt));
    let query = query.select_only().columns(others);
    query.expr_as(Expr::cust(times), "times_seen").expr_as(Expr::cust(last), "last_seen_at")
}

pub(crate) fn details_columns(details: &Details) -> picture::ActiveModel {
    picture::ActiveModel {
        description: Set(details.description.clone()),
        folded_description: Set(fold(&details.description)),
        incomplete: Set(details.is_incomplete()),
        labels: Set(details.labels.to_string()),
        action: Set(details.action.to_string()),
        ..Default::default()
    }
}

fn facts_columns(facts: FileFacts) -> picture::ActiveModel {
    picture::ActiveModel {
        format: Set(Some(facts.format.to_string())),
        width: Set(facts.width.cast_signed()),
        height: Set(facts.height.cast_signed()),
        byte_size: Set(facts.bytes.cast_signed()),
        milliseconds: Set(facts.milliseconds.map(u32::cast_signed)),
        ..Default::default()
    }
}

fn to_picture(row: picture::Model) -> Result<Picture> {
    let facts = |format| FileFacts {
        format,
        width: row.width.unsigned_abs(),
        height: row.height.unsigned_abs(),
        bytes: row.byte_size.unsigned_abs(),
        milliseconds: row.milliseconds.map(i32::unsigned_abs),
    };
    Ok(Picture {
        id: PictureId(row.id),
        md5: parse_optional(row.md5.as_deref())?,
        pdq: parse_optional(row.pdq.as_deref())?,
        media: if row.milliseconds.is_some() { Media::Video } else { Media::Picture },
        file: parse_optional(row.format.as_deref())?.map(facts),
        details: Details {
            description: row.description,
            labels: parse(&row.labels)?,
            action: parse(&row.action)?,
        },
        status: parse(&row.status)?,
        reworkings: parse(&row.reworkings)?,
        matching: parse(&row.matching)?,
        variant_of: row
            .variant_of
            .map(PictureId)
            .zip(row.evidence.as_deref().map(serde_json::from_str).transpose()?),
        created_at: Timestamp(row.created_at),
        created_by: row.created_by,
        reviewed_at: row.reviewed_at.map(Timestamp),
        reviewed_by: row.reviewed_by,
        last_seen_at: row.last_seen_at.map(Timestamp),
        times_seen: row.times_seen.unsigned_abs(),
        is_forgotten: row.forgotten,
        family: PictureId(row.family.unwrap_or(row.id)),
        revision: row.revision,
        custody: parse(&row.custody)?,
        feed: row.feed,
    })
}
