//! Private messages that could not be delivered, because a bot cannot write first.

use ethos_domain::{Party, SenderId, Timestamp, people::Undelivered};
use sea_orm::{ColumnTrait, ConnectionTrait, EntityTrait, QueryFilter, QueryOrder, Set};

use crate::{
    Result, Store, Transaction,
    entities::letter::{ActiveModel, Column, Entity},
    storable,
};

/// Past this the oldest go. Sending them all takes about as many seconds.
const MOST_FOR_ONE: usize = 100;

impl Store {
    /// Oldest first.
    pub async fn undelivered(&self, to: SenderId) -> Result<Vec<Undelivered>> {
        undelivered(&self.db, to).await
    }
}

impl Transaction<'_> {
    pub async fn keep_undelivered(&mut self, to: &Party, text: &str) -> Result<()> {
        self.note_people([to], None).await?;
        let row = ActiveModel {
            person_id: Set(to.id.0),
            text: Set(storable(text)),
            at: Set(Timestamp::now().0),
            ..Default::default()
        };
        self.insert_all([row]).await?;
        let surplus: Vec<_> =
            undelivered(&self.db, to.id).await?.iter().rev().skip(MOST_FOR_ONE).map(|kept| kept.id).collect();
        Entity::delete_many().filter(Column::Id.is_in(surplus)).exec(&self.db).await?;
        Ok(())
    }

    pub async fn take_undelivered(&mut self, to: SenderId) -> Result<Vec<Undelivered>> {
        let undelivered = undelivered(&self.db, to).await?;
        Entity::delete_many().filter(Column::PersonId.eq(to.0)).exec(&self.db).await?;
        Ok(undelivered)
    }
}

async fn undelivered(db: &impl ConnectionTrait, to: SenderId) -> Result<Vec<Undelivered>> {
    let rows = Entity::find().filter(Column::PersonId.eq(to.0)).order_by_asc(Column::Id).all(db).await?;
    Ok(rows
        .into_iter()
        .map(|row| Undelivered { id: row.id, text: row.text, at: Timestamp(row.at) })
        .collect())
}

/// The names under which these were released.
#[doc(hidden)]
impl Store {
    pub async fn letters(&self, to: SenderId) -> Result<Vec<Undelivered>> {
        self.undelivered(to).await
    }
}

#[doc(hidden)]
impl Transaction<'_> {
    pub async fn keep_letter(&mut self, to: &Party, text: &str) -> Result<()> {
        self.keep_undelivered(to, text).await
    }

    pub async fn take_letters(&mut self, to: SenderId) -> Result<Vec<Undelivered>> {
        self.take_undelivered(to).await
    }
}
