//! What operators have added to the trust score's lists.

use sea_orm::{ConnectionTrait, EntityTrait, QueryOrder, Set};

use crate::{
    Result, Store, Transaction,
    entities::phrase::{ActiveModel, Column, Entity},
    storable,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Phrase {
    pub id: i64,
    pub list: String,
    pub text: String,
}

impl Store {
    pub async fn phrases(&self) -> Result<Vec<Phrase>> {
        phrases(&self.db).await
    }
}

impl Transaction<'_> {
    pub async fn phrases(&self) -> Result<Vec<Phrase>> {
        phrases(&self.db).await
    }

    pub async fn insert_phrase(&mut self, list: &str, text: &str) -> Result<()> {
        self.revise().await?;
        self.insert_all([ActiveModel {
            list: Set(list.into()),
            text: Set(storable(text)),
            ..Default::default()
        }])
        .await
    }

    pub async fn delete_phrase(&mut self, id: i64) -> Result<()> {
        self.revise().await?;
        Entity::delete_by_id(id).exec(&self.db).await?;
        Ok(())
    }
}

async fn phrases(db: &impl ConnectionTrait) -> Result<Vec<Phrase>> {
    let rows = Entity::find().order_by_asc(Column::Id).all(db).await?;
    Ok(rows.into_iter().map(|row| Phrase { id: row.id, list: row.list, text: row.text }).collect())
}
