//! Members' votes on messages, and their ballots.

use ethos_domain::{
    BotId, GroupId, MessageId, Party, SenderId, Timestamp,
    gate::{Ballot, Vote},
};
use sea_orm::{
    ColumnTrait, ConnectionTrait, EntityTrait, ExprTrait, NotSet, PaginatorTrait, QueryFilter,
    sea_query::Expr,
};

use crate::{
    Result, Store, Transaction,
    entities::{ballot, vote, vote::Column},
    storable,
};

impl Store {
    pub async fn open_votes(&self, bot: BotId) -> Result<Vec<Vote>> {
        open(&self.db, bot).await
    }

    pub async fn vote_asked_by(&self, prompt: i64) -> Result<Option<Vote>> {
        Ok(all(&self.db, Column::PromptId.eq(prompt)).await?.pop())
    }

    pub async fn ballots(&self, vote: i64) -> Result<Vec<Ballot>> {
        ballots(&self.db, vote).await
    }
}

impl Transaction<'_> {
    pub async fn open_votes(&self, bot: BotId) -> Result<Vec<Vote>> {
        open(&self.db, bot).await
    }

    pub async fn vote_asked_by(&self, prompt: i64) -> Result<Option<Vote>> {
        Ok(all(&self.db, Column::PromptId.eq(prompt)).await?.pop())
    }

    pub async fn vote_begun_by(&self, activity: i64) -> Result<Option<Vote>> {
        Ok(all(&self.db, Column::ActivityId.eq(activity)).await?.pop())
    }

    pub async fn ballots(&self, vote: i64) -> Result<Vec<Ballot>> {
        ballots(&self.db, vote).await
    }

    /// In any group.
    pub async fn count_votes_opened_by(&self, person: SenderId, since: Timestamp) -> Result<u64> {
        Ok(vote::Entity::find()
            .filter(Column::OpenerId.eq(person.0).and(Column::OpenedAt.gt(since.0)))
            .count(&self.db)
            .await?)
    }

    pub async fn insert_vote(&mut self, new: &Vote) -> Result<()> {
        let row = vote::Model {
            id: 0,
            bot_id: new.bot.0,
            group_id: new.group.0,
            message_id: new.message.0,
            topic_id: new.topic.map(|id| id.0),
            suspect_id: new.suspect.id.0,
            suspect_name: storable(&new.suspect.name),
            is_established: new.is_established,
            opener_id: new.opener.map(|id| id.0),
            quorum: new.quorum.cast_signed(),
            opened_at: new.opened_at.0,
            deadline: new.deadline.0,
            is_open: new.is_open,
            prompt_id: new.prompt,
            activity_id: new.activity,
        };
        self.insert_all([vote::ActiveModel { id: NotSet, ..row.into() }]).await
    }

    /// False if they have voted already.
    pub async fn cast(&mut self, vote: i64, Ballot { voter, is_spam, is_admin }: Ballot) -> Result<bool> {
        if ballot::Entity::find_by_id((vote, voter.0)).one(&self.db).await?.is_some() {
            return Ok(false);
        }
        let row = ballot::Model { vote_id: vote, voter_id: voter.0, is_spam, is_admin };
        self.insert_all([ballot::ActiveModel::from(row)]).await.map(|()| true)
    }

    /// False if it had ended already.
    pub async fn close_vote(&mut self, id: i64) -> Result<bool> {
        let update = vote::Entity::update_many().col_expr(Column::IsOpen, Expr::val(false));
        Ok(update.filter(Column::Id.eq(id).and(Column::IsOpen.eq(true))).exec(&self.db).await?.rows_affected
            > 0)
    }
}

async fn open(db: &impl ConnectionTrait, bot: BotId) -> Result<Vec<Vote>> {
    all(db, Column::IsOpen.eq(true).and(Column::BotId.eq(bot.0))).await
}

async fn all(db: &impl ConnectionTrait, which: Expr) -> Result<Vec<Vote>> {
    let to_vote = |row: vote::Model| Vote {
        id: row.id,
        bot: BotId(row.bot_id),
        group: GroupId(row.group_id),
        message: MessageId(row.message_id),
        topic: row.topic_id.map(MessageId),
        suspect: Party { id: SenderId(row.suspect_id), name: row.suspect_name },
        is_established: row.is_established,
        opener: row.opener_id.map(SenderId),
        quorum: row.quorum.unsigned_abs(),
        opened_at: Timestamp(row.opened_at),
        deadline: Timestamp(row.deadline),
        is_open: row.is_open,
        prompt: row.prompt_id,
        activity: row.activity_id,
    };
    Ok(vote::Entity::find().filter(which).all(db).await?.into_iter().map(to_vote).collect())
}

async fn ballots(db: &impl ConnectionTrait, vote: i64) -> Result<Vec<Ballot>> {
    let rows = ballot::Entity::find().filter(ballot::Column::VoteId.eq(vote)).all(db).await?;
    Ok(rows
        .iter()
        .map(|row| Ballot { voter: SenderId(row.voter_id), is_spam: row.is_spam, is_admin: row.is_admin })
        .collect())
}
