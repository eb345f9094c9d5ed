//! Who has passed a group's checks of first messages, and how many of those the model has made.

use ethos_domain::{GroupId, SenderId, Timestamp, gate::Newcomer};
use sea_orm::{ConnectionTrait, EntityTrait, QueryTrait, sea_query::OnConflict};

use crate::{
    Result, Store, Transaction,
    entities::{model_day, newcomer, newcomer::Column},
};

impl Store {
    /// Empty for someone of whom nothing is known.
    pub async fn newcomer(&self, group: GroupId, who: SenderId) -> Result<Newcomer> {
        find(&self.db, group, who).await
    }
}

impl Transaction<'_> {
    pub async fn newcomer(&self, group: GroupId, who: SenderId) -> Result<Newcomer> {
        find(&self.db, group, who).await
    }

    pub async fn save_newcomer(&mut self, group: GroupId, who: SenderId, state: Newcomer) -> Result<()> {
        let [joined_at, passed_at, caught_at] =
            [state.joined_at, state.passed_at, state.caught_at].map(|at| at.map(|at| at.0));
        let row = newcomer::Model {
            group_id: group.0,
            user_id: who.0,
            joined_at,
            passed_at,
            caught_at,
            messages_passed: state.messages_passed.cast_signed(),
        };
        let mut renew = OnConflict::columns([Column::GroupId, Column::UserId]);
        renew.update_columns([Column::JoinedAt, Column::PassedAt, Column::CaughtAt, Column::MessagesPassed]);
        let insert = newcomer::Entity::insert(newcomer::ActiveModel::from(row));
        Ok(self.db.defer(&insert.on_conflict(renew).into_query()).await?)
    }

    /// Someone who has passed already keeps their date.
    pub async fn pass_newcomer(&mut self, group: GroupId, who: SenderId) -> Result<()> {
        let known = self.newcomer(group, who).await?;
        let passed_at = known.passed_at.or(Some(Timestamp::now()));
        self.save_newcomer(group, who, Newcomer { passed_at, caught_at: None, ..known }).await
    }

    /// Counts a call to the model, unless today's are used up. `strangers` is the most that groups which
    /// are not trusted may make, if this is one of theirs.
    pub async fn spend_model_call(&mut self, most: u64, strangers: Option<u64>) -> Result<bool> {
        let day = Timestamp::now().day().0;
        let known = model_day::Entity::find_by_id(day).one(&self.db).await?;
        let (calls, by_strangers) = known.map_or((0, 0), |row| (row.calls, row.by_strangers));
        if calls.unsigned_abs() >= most || strangers.is_some_and(|most| by_strangers.unsigned_abs() >= most) {
            return Ok(false);
        }
        model_day::Entity::delete_many().exec(&self.db).await?;
        let row = model_day::Model {
            day,
            calls: calls + 1,
            by_strangers: by_strangers + i64::from(strangers.is_some()),
        };
        self.insert_all([model_day::ActiveModel::from(row)]).await.map(|()| true)
    }
}

async fn find(db: &impl ConnectionTrait, group: GroupId, who: SenderId) -> Result<Newcomer> {
    let row = newcomer::Entity::find_by_id((group.0, who.0)).one(db).await?;
    Ok(row.map_or_else(Newcomer::default, |row| Newcomer {
        joined_at: row.joined_at.map(Timestamp),
        passed_at: row.passed_at.map(Timestamp),
        caught_at: row.caught_at.map(Timestamp),
        messages_passed: row.messages_passed.unsigned_abs(),
    }))
}
