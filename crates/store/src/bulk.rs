//! Looking up and adding many records in few queries.

use std::collections::HashSet;

use ethos_domain::{Md5, Pdq, PictureId};
use sea_orm::{
    ActiveModelTrait, ColumnTrait, ConnectionTrait, EntityTrait, ExprTrait, QueryFilter, QuerySelect,
};

use crate::{
    NewPicture, Result, Store, Transaction,
    entities::{picture, picture::Column},
    parse, parse_optional,
    pictures::to_row,
};

/// With the widest table this is under both databases' limits on bound values.
pub(crate) const ROWS_A_QUERY: usize = 500;

/// Those of some hashes that are on the list, whatever their records' status.
#[derive(Debug, Default)]
pub struct ListedHashes {
    pub md5s: HashSet<Md5>,
    pub pdqs: HashSet<Pdq>,
}

impl ListedHashes {
    pub fn extend(&mut self, more: Self) {
        self.md5s.extend(more.md5s);
        self.pdqs.extend(more.pdqs);
    }
}

/// The little of a record that tells what else is like it.
pub struct PictureHashes {
    pub id: PictureId,
    pub family: PictureId,
    pub md5: Option<Md5>,
    pub pdq: Option<Pdq>,
    pub is_forgotten: bool,
}

impl Store {
    /// Of the records that have a picture, or have forgotten theirs.
    pub async fn picture_hashes(&self) -> Result<Vec<PictureHashes>> {
        type Row = (i64, Option<i64>, Option<String>, Option<String>, bool);
        let query = picture::Entity::find()
            .select_only()
            .columns([Column::Id, Column::Family, Column::Md5, Column::Pdq, Column::Forgotten])
            .filter(Column::Format.is_not_null().or(Column::Forgotten.eq(true)));
        let hashes = |(id, family, md5, pdq, is_forgotten): Row| {
            let (md5, pdq) = (parse_optional(md5.as_deref())?, parse_optional(pdq.as_deref())?);
            Ok(PictureHashes {
                id: PictureId(id),
                family: PictureId(family.unwrap_or(id)),
                md5,
                pdq,
                is_forgotten,
            })
        };
        query.into_tuple().all(&self.db).await?.into_iter().map(hashes).collect()
    }

    pub async fn listed_among(&self, md5s: Vec<Md5>, pdqs: Vec<Pdq>) -> Result<ListedHashes> {
        listed_among(&self.db, md5s, pdqs).await
    }
}

impl Transaction<'_> {
    pub async fn listed_among(&self, md5s: Vec<Md5>, pdqs: Vec<Pdq>) -> Result<ListedHashes> {
        listed_among(&self.db, md5s, pdqs).await
    }

    /// For records that have no file.
    pub async fn insert_hashes(&mut self, records: Vec<NewPicture>) -> Result<()> {
        if records.is_empty() {
            return Ok(());
        }
        let revision = self.revise().await?;
        self.insert_all(records.into_iter().map(|new| to_row(new, revision)).collect::<Result<Vec<_>>>()?)
            .await
    }

    pub(crate) async fn insert_all<A: ActiveModelTrait>(
        &self,
        rows: impl IntoIterator<Item = A>,
    ) -> Result<()>
    where
        <A::Entity as EntityTrait>::Model: sea_orm::IntoActiveModel<A>,
    {
        let mut rows: Vec<_> = rows.into_iter().collect();
        while !rows.is_empty() {
            let rest = rows.split_off(rows.len().min(ROWS_A_QUERY));
            A::Entity::insert_many(std::mem::replace(&mut rows, rest))
                .exec_without_returning(&self.db)
                .await?;
        }
        Ok(())
    }
}

async fn listed_among(db: &impl ConnectionTrait, md5s: Vec<Md5>, pdqs: Vec<Pdq>) -> Result<ListedHashes> {
    let listed = |column: Column, wanted: Vec<String>| {
        picture::Entity::find()
            .select_only()
            .column(column)
            .filter(column.is_in(wanted))
            .into_tuple::<String>()
    };
    let md5s = listed(Column::Md5, md5s.into_iter().map(Into::into).collect()).all(db).await?;
    let pdqs = listed(Column::Pdq, pdqs.into_iter().map(Into::into).collect()).all(db).await?;
    Ok(ListedHashes {
        md5s: md5s.iter().map(|md5| parse(md5)).collect::<Result<_>>()?,
        pdqs: pdqs.iter().map(|pdq| parse(pdq)).collect::<Result<_>>()?,
    })
}
