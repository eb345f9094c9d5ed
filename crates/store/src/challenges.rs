//! Join challenges, and a newcomer's traces: the messages that go if they do.

use ethos_domain::{
    BotId, GroupId, MessageId, Party, SenderId, Timestamp,
    gate::{Challenge, ChallengeState},
};
use sea_orm::{
    ActiveModelTrait, ColumnTrait, ConnectionTrait, EntityTrait, ExprTrait, Iterable, NotSet, QueryFilter,
    QueryOrder, QueryTrait,
    sea_query::{Expr, OnConflict},
};

use crate::{
    Result, Store, Transaction,
    entities::{challenge, challenge::Column, trace},
    parse, storable,
};

impl Store {
    pub async fn latest_challenge(&self, group: GroupId, who: SenderId) -> Result<Option<Challenge>> {
        latest(&self.db, group, who).await
    }

    /// Oldest first.
    pub async fn waiting_challenges(&self, bot: BotId) -> Result<Vec<Challenge>> {
        all(&self.db, is_waiting().and(Column::BotId.eq(bot.0))).await
    }
}

impl Transaction<'_> {
    pub async fn latest_challenge(&self, group: GroupId, who: SenderId) -> Result<Option<Challenge>> {
        latest(&self.db, group, who).await
    }

    pub async fn waiting_challenges(&self, bot: BotId) -> Result<Vec<Challenge>> {
        all(&self.db, is_waiting().and(Column::BotId.eq(bot.0))).await
    }

    pub async fn waiting_challenge(&self, id: i64) -> Result<Option<Challenge>> {
        Ok(only_waiting(all(&self.db, Column::Id.eq(id)).await?).pop())
    }

    pub async fn challenge_begun_by(&self, activity: i64) -> Result<Option<Challenge>> {
        Ok(only_waiting(all(&self.db, Column::ActivityId.eq(activity)).await?).pop())
    }

    pub async fn waiting_on(&self, prompt: i64) -> Result<Vec<Challenge>> {
        Ok(only_waiting(all(&self.db, Column::PromptId.eq(prompt)).await?))
    }

    pub async fn is_anyone_waiting_on(&self, prompt: i64) -> Result<bool> {
        let is_waiting = crate::conditions::unindexed(Column::State).eq(ChallengeState::Waiting.as_str());
        Ok(challenge::Entity::find()
            .filter(Column::PromptId.eq(prompt).and(is_waiting))
            .one(&self.db)
            .await?
            .is_some())
    }

    /// Returns it with its id.
    pub async fn insert_challenge(&mut self, new: Challenge) -> Result<Challenge> {
        to_challenge(challenge::ActiveModel { id: NotSet, ..to_row(&new) }.insert(&self.db).await?)
    }

    pub async fn save_challenge(&mut self, challenge: &Challenge) -> Result<()> {
        challenge::Entity::update_many()
            .set(to_row(challenge))
            .filter(Column::Id.eq(challenge.id))
            .exec(&self.db)
            .await?;
        Ok(())
    }

    pub async fn keep_trace(&mut self, group: GroupId, who: SenderId, message: MessageId) -> Result<()> {
        let row =
            trace::Model { group_id: group.0, user_id: who.0, message_id: message.0, at: Timestamp::now().0 };
        let insert = trace::Entity::insert(trace::ActiveModel::from(row));
        Ok(self
            .db
            .defer(
                &insert
                    .on_conflict(OnConflict::columns(trace::PrimaryKey::iter()).do_nothing().to_owned())
                    .into_query(),
            )
            .await?)
    }

    /// A person's traces, which are then forgotten.
    pub async fn take_traces(&mut self, group: GroupId, who: SenderId) -> Result<Vec<MessageId>> {
        let theirs = trace::Column::GroupId.eq(group.0).and(trace::Column::UserId.eq(who.0));
        let mut delete = trace::Entity::delete_many().filter(theirs).into_query();
        let rows = self.db.query_all(delete.returning_col(trace::Column::MessageId)).await?;
        let mut messages =
            rows.iter().map(|row| Ok(MessageId(row.try_get_by_index(0)?))).collect::<Result<Vec<_>>>()?;
        messages.sort();
        Ok(messages)
    }

    pub async fn prune_traces(&mut self, before: Timestamp) -> Result<()> {
        trace::Entity::delete_many().filter(trace::Column::At.lt(before.0)).exec(&self.db).await?;
        Ok(())
    }
}

fn is_waiting() -> Expr {
    Column::State.eq(ChallengeState::Waiting.as_str())
}

fn only_waiting(mut challenges: Vec<Challenge>) -> Vec<Challenge> {
    challenges.retain(|challenge| challenge.state == ChallengeState::Waiting);
    challenges
}

async fn all(db: &impl ConnectionTrait, which: Expr) -> Result<Vec<Challenge>> {
    challenge::Entity::find()
        .filter(which)
        .order_by_asc(Column::Id)
        .all(db)
        .await?
        .into_iter()
        .map(to_challenge)
        .collect()
}

async fn latest(db: &impl ConnectionTrait, group: GroupId, who: SenderId) -> Result<Option<Challenge>> {
    let theirs = challenge::Entity::find().filter(Column::GroupId.eq(group.0).and(Column::UserId.eq(who.0)));
    theirs.order_by_desc(Column::Id).one(db).await?.map(to_challenge).transpose()
}

fn to_row(challenge: &Challenge) -> challenge::ActiveModel {
    let row = challenge::Model {
        id: challenge.id,
        bot_id: challenge.bot.0,
        group_id: challenge.group.0,
        user_id: challenge.who.id.0,
        user_name: storable(&challenge.who.name),
        is_request: challenge.is_request,
        state: challenge.state.to_string(),
        activity_id: challenge.activity,
        prompt_id: challenge.prompt,
        joined_at: challenge.joined_at.0,
        deadline: challenge.deadline.map(|at| at.0),
        muted_until: challenge.muted_until.map(|at| at.0),
        was_muted_until: challenge.was_muted_until.map(|at| at.0),
        is_muted: challenge.is_muted,
        has_entered: challenge.has_entered,
    };
    challenge::ActiveModel::from(row).reset_all()
}

fn to_challenge(row: challenge::Model) -> Result<Challenge> {
    Ok(Challenge {
        id: row.id,
        bot: BotId(row.bot_id),
        group: GroupId(row.group_id),
        who: Party { id: SenderId(row.user_id), name: row.user_name },
        is_request: row.is_request,
        state: parse(&row.state)?,
        activity: row.activity_id,
        prompt: row.prompt_id,
        joined_at: Timestamp(row.joined_at),
        deadline: row.deadline.map(Timestamp),
        muted_until: row.muted_until.map(Timestamp),
        was_muted_until: row.was_muted_until.map(Timestamp),
        is_muted: row.is_muted,
        has_entered: row.has_entered,
    })
}
