//! The troubles that operators are told of, and the alerts that have yet to reach `ETHOS_ALERT_URL`.

use ethos_domain::{BotId, GroupId, TaskState, Timestamp};
use sea_orm::{
    ColumnTrait, ConnectionTrait, EntityTrait, ExprTrait, QueryFilter, QueryOrder, QuerySelect, Set,
};

use crate::{
    Result, Store, Transaction,
    entities::{alert, alert_delivery, outbox},
    outbox::kind_of_lane,
};

/// A job that has had so many attempts has been failing for half a minute.
const ATTEMPTS_OF_A_FAILING_JOB: i32 = 6;
const FAILURES_LOOKED_AT: u64 = 200;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alert {
    /// Names what is wrong.
    pub trouble: String,
    pub since: Timestamp,
    /// What the operators were told, once they have been.
    pub told: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AlertDelivery {
    pub id: i64,
    pub text: String,
    pub at: Timestamp,
}

impl Store {
    pub async fn alerts(&self) -> Result<Vec<Alert>> {
        alerts(&self.db).await
    }

    /// Where a job has failed since then or keeps failing, and no later one of its kind has been done.
    pub async fn failing_places(&self, since: Timestamp) -> Result<Vec<(BotId, GroupId)>> {
        use outbox::Column::{Attempts, BotId as Bot, GroupId as Group, Id, Lane, NotBefore, State};
        let in_state = |state: TaskState| State.eq(state.as_str());
        let (failed, retried) = (
            in_state(TaskState::Failed).and(NotBefore.gte(since.0)),
            in_state(TaskState::Waiting).and(Attempts.gte(ATTEMPTS_OF_A_FAILING_JOB)),
        );
        let (mut seen, mut places) = (Vec::new(), Vec::new());
        for which in [failed, retried] {
            let query = outbox::Entity::find().select_only().columns([Bot, Group, Lane]).expr(Id.max());
            let query =
                query.filter(which).group_by(Bot).group_by(Group).group_by(Lane).limit(FAILURES_LOOKED_AT);
            seen.extend(query.into_tuple::<(i64, i64, String, i64)>().all(&self.db).await?);
        }
        for (bot, group, lane, last) in seen {
            // By the key alone, which leaves SQLite only the few jobs that came after it.
            let same_place = Bot.into_expr().add(0).eq(bot).and(Group.into_expr().add(0).eq(group));
            let is_done = crate::conditions::unindexed(State).eq(TaskState::Done.as_str());
            let later = outbox::Entity::find().filter(Id.gt(last)).filter(same_place).filter(is_done);
            if later.filter(Lane.starts_with(kind_of_lane(&lane))).one(&self.db).await?.is_none() {
                places.push((BotId(bot), GroupId(group)));
            }
        }
        Ok(places)
    }

    pub async fn has_alerts_to_deliver(&self) -> Result<bool> {
        Ok(alert_delivery::Entity::find().one(&self.db).await?.is_some())
    }

    /// The oldest, if its time has come. They go in order, so that an end never overtakes its beginning.
    pub async fn next_alert_delivery(&self) -> Result<Option<AlertDelivery>> {
        let oldest =
            alert_delivery::Entity::find().order_by_asc(alert_delivery::Column::Id).one(&self.db).await?;
        let due = oldest.filter(|row| row.not_before <= Timestamp::now().0);
        Ok(due.map(|row| AlertDelivery { id: row.id, text: row.text, at: Timestamp(row.at) }))
    }
}

impl Transaction<'_> {
    pub async fn alerts(&self) -> Result<Vec<Alert>> {
        alerts(&self.db).await
    }

    /// One that is known already keeps its date.
    pub async fn note_trouble(&mut self, trouble: String) -> Result<()> {
        let row = alert::ActiveModel::from(alert::Model { trouble, since: Timestamp::now().0, told: None });
        alert::Entity::insert(row).on_conflict_do_nothing().exec_without_returning(&self.db).await?;
        Ok(())
    }

    pub async fn mark_trouble_told(&mut self, trouble: &str, text: &str) -> Result<()> {
        let change = alert::ActiveModel { told: Set(Some(crate::storable(text))), ..Default::default() };
        alert::Entity::update_many()
            .set(change)
            .filter(alert::Column::Trouble.eq(trouble))
            .exec(&self.db)
            .await?;
        Ok(())
    }

    pub async fn end_trouble(&mut self, trouble: &str) -> Result<()> {
        alert::Entity::delete_by_id(trouble).exec(&self.db).await?;
        Ok(())
    }

    pub async fn queue_alert_delivery(&mut self, text: &str) -> Result<()> {
        let now = Set(Timestamp::now().0);
        let text = Set(crate::storable(text));
        self.insert_all([alert_delivery::ActiveModel {
            text,
            at: now.clone(),
            not_before: now,
            ..Default::default()
        }])
        .await
    }

    /// False if another server has taken it. It is due again then, unless it is dropped first.
    pub async fn take_alert_delivery(&mut self, id: i64, until: Timestamp) -> Result<bool> {
        use alert_delivery::Column::{Id, NotBefore};
        let change = alert_delivery::ActiveModel { not_before: Set(until.0), ..Default::default() };
        let update = alert_delivery::Entity::update_many().set(change).filter(Id.eq(id));
        Ok(update.filter(NotBefore.lte(Timestamp::now().0)).exec(&self.db).await?.rows_affected > 0)
    }

    pub async fn drop_alert_delivery(&mut self, id: i64) -> Result<()> {
        alert_delivery::Entity::delete_by_id(id).exec(&self.db).await?;
        Ok(())
    }
}

async fn alerts(db: &impl ConnectionTrait) -> Result<Vec<Alert>> {
    let rows = alert::Entity::find().order_by_asc(alert::Column::Trouble).all(db).await?;
    Ok(rows
        .into_iter()
        .map(|row| Alert { trouble: row.trouble, since: Timestamp(row.since), told: row.told })
        .collect())
}
