//! The list. Originals and thumbnails have tables of their own, so listing never loads them.

use std::collections::BTreeMap;

use ethos_domain::{
    Details, Evidence, GroupId, Matching, Md5, Pdq, Picture, PictureId, Status, Timestamp,
    picture_file::FileFacts,
};
use sea_orm::{
    ActiveModelTrait, ColumnTrait, ConnectionTrait, EntityTrait, ExprTrait, Order, QueryFilter, QueryOrder,
    QuerySelect, QueryTrait, Select, Set,
    sea_query::{Expr, SimpleExpr},
};

use crate::{
    NewFingerprint, Result, Store, Transaction,
    entities::{original, picture, picture::Column, report, thumbnail},
    parse, parse_optional, storable,
};

pub struct NewPicture {
    pub md5: Option<Md5>,
    pub pdq: Option<Pdq>,
    pub details: Details,
    pub status: Status,
    pub created_by: String,
    pub file: Option<NewFile>,
    pub variant_of: Option<(PictureId, Evidence)>,
}

impl NewPicture {
    /// A record with no hash and no picture yet, for a caller to fill in.
    pub fn blank(status: Status, created_by: &str) -> Self {
        let (details, created_by) = (Details::default(), created_by.into());
        Self { md5: None, pdq: None, details, status, created_by, file: None, variant_of: None }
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

    /// Newest first.
    pub async fn pictures(&self, status: Option<Status>, page: Page) -> Result<Vec<Picture>> {
        let query =
            picture::Entity::find().apply_if(status, |query, status| query.filter(has_status(status)));
        self.read(query.order_by_desc(Column::Id).offset(page.skip).limit(page.take)).await
    }

    /// Oldest first, for walking the whole list.
    pub async fn pictures_after(&self, after: PictureId, take: u64) -> Result<Vec<Picture>> {
        self.read(picture::Entity::find().filter(Column::Id.gt(after.0)).order_by_asc(Column::Id).limit(take))
            .await
    }

    /// What trusted groups reported, then what operators added, then the rest; each oldest first.
    pub async fn review_queue(&self, trusted: &[GroupId], page: Page) -> Result<Vec<Picture>> {
        let reports = report::Entity::find().select_only().column(report::Column::PictureId);
        let from_trusted =
            reports.clone().filter(report::Column::GroupId.is_in(trusted.iter().map(|id| id.0)));
        let rank = Expr::case(Column::Id.in_subquery(from_trusted.into_query()), 0)
            .case(Column::Id.in_subquery(reports.into_query()), 2)
            .finally(1);
        let query = picture::Entity::find().filter(has_status(Status::Pending));
        let query = query.order_by(Expr::Case(Box::new(rank)), Order::Asc).order_by_asc(Column::Id);
        self.read(query.offset(page.skip).limit(page.take)).await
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

    pub async fn original(&self, id: PictureId) -> Result<Option<Vec<u8>>> {
        Ok(original::Entity::find_by_id(id.0).one(&self.db).await?.map(|row| row.bytes))
    }

    pub async fn thumbnail(&self, id: PictureId) -> Result<Option<Vec<u8>>> {
        Ok(thumbnail::Entity::find_by_id(id.0).one(&self.db).await?.map(|row| row.bytes))
    }

    pub(crate) async fn read(&self, query: Select<picture::Entity>) -> Result<Vec<Picture>> {
        query.all(&self.db).await?.into_iter().map(to_picture).collect()
    }
}

impl Transaction<'_> {
    pub async fn picture(&self, id: PictureId) -> Result<Option<Picture>> {
        find(&self.db, Column::Id.eq(id.0)).await
    }

    pub async fn picture_by_md5(&self, md5: Md5) -> Result<Option<Picture>> {
        find(&self.db, Column::Md5.eq(md5.to_string())).await
    }

    /// A picture that goes live at once counts as reviewed by whoever added it.
    pub async fn insert_picture(&mut self, new: NewPicture) -> Result<Picture> {
        let now = Timestamp::now().0;
        let reviewed = new.status != Status::Pending;
        let facts = new.file.as_ref().map(|file| file.facts);
        let row = picture::ActiveModel {
            md5: Set(new.md5.map(String::from)),
            pdq: Set(new.pdq.map(String::from)),
            matching: Set(Matching::Hashes.to_string()),
            variant_of: Set(new.variant_of.as_ref().map(|(original, _)| original.0)),
            evidence: Set(new
                .variant_of
                .map(|(_, evidence)| serde_json::to_string(&evidence))
                .transpose()?),
            status: Set(new.status.to_string()),
            format: Set(facts.map(|facts| facts.format.to_string())),
            width: Set(facts.map_or(0, |facts| facts.width.cast_signed())),
            height: Set(facts.map_or(0, |facts| facts.height.cast_signed())),
            byte_size: Set(facts.map_or(0, |facts| facts.bytes.cast_signed())),
            created_at: Set(now),
            created_by: Set(storable(&new.created_by)),
            reviewed_at: Set(reviewed.then_some(now)),
            reviewed_by: Set(reviewed.then_some(new.created_by)),
            reopened: Set(false),
            times_seen: Set(0),
            revision: Set(self.revise().await?),
            ..details_columns(&new.details)
        };
        let mut row = row.insert(&self.db).await?;
        if let Some(file) = new.file {
            let bytes = original::ActiveModel { picture_id: Set(row.id), bytes: Set(file.original) };
            original::Entity::insert(bytes).exec_without_returning(&self.db).await?;
            let bytes = thumbnail::ActiveModel { picture_id: Set(row.id), bytes: Set(file.thumbnail) };
            thumbnail::Entity::insert(bytes).exec_without_returning(&self.db).await?;
            row.matching = self.set_fingerprint(PictureId(row.id), file.fingerprint).await?.to_string();
        }
        to_picture(row)
    }

    pub async fn count_pending_variants(&self, of: PictureId) -> Result<u64> {
        let query =
            picture::Entity::find().filter(Column::VariantOf.eq(of.0)).filter(has_status(Status::Pending));
        Ok(sea_orm::PaginatorTrait::count(query, &self.db).await?)
    }

    pub async fn set_details(&mut self, id: PictureId, details: &Details) -> Result<()> {
        self.change_picture(Column::Id.eq(id.0), details_columns(details)).await.map(drop)
    }

    pub async fn set_status(&mut self, id: PictureId, status: Status, reviewer: &str) -> Result<()> {
        let change = picture::ActiveModel {
            status: Set(status.to_string()),
            reviewed_at: Set(Some(Timestamp::now().0)),
            reviewed_by: Set(Some(reviewer.into())),
            ..Default::default()
        };
        self.change_picture(Column::Id.eq(id.0), change).await.map(drop)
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

pub(crate) fn has_status(status: Status) -> SimpleExpr {
    Column::Status.eq(status.as_str())
}

async fn find(db: &impl ConnectionTrait, which: SimpleExpr) -> Result<Option<Picture>> {
    picture::Entity::find().filter(which).one(db).await?.map(to_picture).transpose()
}

fn details_columns(details: &Details) -> picture::ActiveModel {
    picture::ActiveModel {
        description: Set(details.description.clone()),
        labels: Set(details.labels.to_string()),
        action: Set(details.action.to_string()),
        ..Default::default()
    }
}

fn to_picture(row: picture::Model) -> Result<Picture> {
    let facts = |format| FileFacts {
        format,
        width: row.width.unsigned_abs(),
        height: row.height.unsigned_abs(),
        bytes: row.byte_size.unsigned_abs(),
    };
    Ok(Picture {
        id: PictureId(row.id),
        md5: parse_optional(row.md5.as_deref())?,
        pdq: parse_optional(row.pdq.as_deref())?,
        file: parse_optional(row.format.as_deref())?.map(facts),
        details: Details {
            description: row.description,
            labels: parse(&row.labels)?,
            action: parse(&row.action)?,
        },
        status: parse(&row.status)?,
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
    })
}
