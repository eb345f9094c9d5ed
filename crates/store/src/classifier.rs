//! The classifier's model, and when it is next to be trained. Each model is known by the number of changes to the
//! lessons that it has learnt.

use std::time::Duration;

use ethos_domain::{Timestamp, Training};
use sea_orm::{ConnectionTrait, EntityTrait, QuerySelect, Set};

use crate::{
    Result, Store, Transaction,
    entities::{classifier, classifier::Column, learning},
};

impl Store {
    /// `None` until it has had enough lessons.
    pub async fn model_number(&self) -> Result<Option<i64>> {
        model_number(&self.db).await
    }

    pub async fn model(&self) -> Result<Option<(i64, Vec<u8>)>> {
        Ok(classifier::Entity::find().one(&self.db).await?.map(|row| (row.changes_learnt, row.model)))
    }

    pub async fn training(&self) -> Result<Option<Training>> {
        let stored: Option<String> = classifier::Entity::find()
            .select_only()
            .column(Column::Training)
            .into_tuple()
            .one(&self.db)
            .await?;
        Ok(stored.as_deref().map(serde_json::from_str).transpose()?)
    }

    /// `None` if it has learnt every change.
    pub async fn training_due_at(&self) -> Result<Option<Timestamp>> {
        Ok(learning(&self.db).await?.due_at.map(Timestamp))
    }
}

impl Transaction<'_> {
    pub async fn has_model(&self) -> Result<bool> {
        Ok(model_number(&self.db).await?.is_some())
    }

    /// The lessons have changed, and that is to be learnt within this time.
    pub async fn ask_for_training(&mut self, within: Duration) -> Result<()> {
        let (known, latest) = (learning(&self.db).await?, (Timestamp::now() + within).0);
        let due_at = Some(known.due_at.map_or(latest, |due_at| due_at.min(latest)));
        self.save_learning(learning::Model { changes: known.changes + 1, due_at, ..known }).await
    }

    /// Returns the new model's number, and keeps other servers from it for the `time`. `None` unless one is due by then.
    pub async fn begin_training(&mut self, due_by: Timestamp, time: Duration) -> Result<Option<i64>> {
        let known = learning(&self.db).await?;
        if known.due_at.is_none_or(|due_at| due_at > due_by.0) {
            return Ok(None);
        }
        self.save_learning(learning::Model { due_at: Some((Timestamp::now() + time).0), ..known }).await?;
        Ok(Some(known.changes))
    }

    /// With no model, the lessons were too few. It does nothing if a later training has ended first.
    pub async fn end_training(&mut self, number: i64, model: Option<(Training, Vec<u8>)>) -> Result<()> {
        let known = learning(&self.db).await?;
        if number <= known.changes_learnt {
            return Ok(());
        }
        let due_at = known.due_at.filter(|_| known.changes > number);
        self.save_learning(learning::Model { changes_learnt: number, due_at, ..known }).await?;
        if classifier::Entity::delete_many().exec(&self.db).await?.rows_affected > 0 || model.is_some() {
            self.revise().await?;
        }
        let Some((training, model)) = model else { return Ok(()) };
        let training = Set(serde_json::to_string(&training)?);
        self.insert_all([classifier::ActiveModel {
            changes_learnt: Set(number),
            training,
            model: Set(model),
        }])
        .await
    }

    async fn save_learning(&mut self, row: learning::Model) -> Result<()> {
        learning::Entity::delete_many().exec(&self.db).await?;
        self.insert_all([learning::ActiveModel::from(row)]).await
    }
}

async fn model_number(db: &impl ConnectionTrait) -> Result<Option<i64>> {
    Ok(classifier::Entity::find().select_only().column(Column::ChangesLearnt).into_tuple().one(db).await?)
}

async fn learning(db: &impl ConnectionTrait) -> Result<learning::Model> {
    let untaught = learning::Model { id: 1, changes: 0, changes_learnt: 0, due_at: None };
    Ok(learning::Entity::find().one(db).await?.unwrap_or(untaught))
}
