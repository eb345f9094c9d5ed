//! The Telegram accounts that operators have linked, and the one-time links by which they do it.

use ethos_domain::{BotId, News, Operator, OperatorChat, OperatorId, Party, SenderId, Timestamp};
use sea_orm::{ColumnTrait, ConnectionTrait, EntityTrait, ExprTrait, QueryFilter, QuerySelect, Set};

use crate::{
    Result, Store, Transaction,
    entities::{
        operator, operator_chat,
        operator_chat::{ActiveModel, Column, Entity},
        operator_invitation, report,
    },
    operators::to_operator,
    parse, storable,
};

impl Store {
    pub async fn operator_chats(&self) -> Result<Vec<OperatorChat>> {
        chats(&self.db).await
    }
}

impl Transaction<'_> {
    pub async fn operator_chats(&self) -> Result<Vec<OperatorChat>> {
        chats(&self.db).await
    }

    /// It takes the place of any earlier one of theirs.
    pub async fn invite_operator(
        &mut self,
        id: OperatorId,
        digest: String,
        ends_at: Timestamp,
    ) -> Result<()> {
        operator_invitation::Entity::delete_by_id(id.0).exec(&self.db).await?;
        let row = operator_invitation::Model { operator_id: id.0, digest, ends_at: ends_at.0 };
        self.insert_all([operator_invitation::ActiveModel::from(row)]).await
    }

    /// Whose invitation it is, the first time only, and only in time.
    pub async fn take_invitation(&mut self, digest: &str) -> Result<Option<Operator>> {
        let query =
            operator_invitation::Entity::find().filter(operator_invitation::Column::Digest.eq(digest));
        let Some(row) = query.one(&self.db).await? else { return Ok(None) };
        operator_invitation::Entity::delete_by_id(row.operator_id).exec(&self.db).await?;
        let invited = operator::Entity::find_by_id(row.operator_id).one(&self.db).await?;
        invited.filter(|_| Timestamp::now().0 < row.ends_at).as_ref().map(to_operator).transpose()
    }

    /// An account is one operator's. They hear of everything from now on.
    pub async fn link_operator(&mut self, id: OperatorId, account: &Party, bot: BotId) -> Result<()> {
        self.revise().await?;
        let earlier = Column::OperatorId.eq(id.0).or(Column::PersonId.eq(account.id.0));
        Entity::delete_many().filter(earlier).exec(&self.db).await?;
        let row = operator_chat::Model {
            operator_id: id.0,
            person_id: account.id.0,
            person_name: storable(&account.name),
            bot_id: bot.0,
            hears: listed(News::ALL),
            told_up_to: self.last_report().await?,
        };
        self.insert_all([ActiveModel::from(row)]).await
    }

    /// Their invitation ends too. Says whether they were linked.
    pub async fn unlink_operator(&mut self, id: OperatorId) -> Result<bool> {
        self.revise().await?;
        operator_invitation::Entity::delete_by_id(id.0).exec(&self.db).await?;
        Ok(Entity::delete_by_id(id.0).exec(&self.db).await?.rows_affected > 0)
    }

    /// Says whether they are linked.
    pub async fn set_hearing(&mut self, id: OperatorId, hears: &[News]) -> Result<bool> {
        self.change_chat(id, ActiveModel { hears: Set(listed(hears)), ..Default::default() }).await
    }

    pub async fn set_told_up_to(&mut self, id: OperatorId, report: i64) -> Result<()> {
        self.change_chat(id, ActiveModel { told_up_to: Set(report), ..Default::default() }).await.map(drop)
    }

    async fn change_chat(&self, id: OperatorId, change: ActiveModel) -> Result<bool> {
        let update = Entity::update_many().set(change).filter(Column::OperatorId.eq(id.0));
        Ok(update.exec(&self.db).await?.rows_affected > 0)
    }

    async fn last_report(&self) -> Result<i64> {
        let query = report::Entity::find().select_only().expr(report::Column::Id.max());
        Ok(query.into_tuple::<Option<i64>>().one(&self.db).await?.flatten().unwrap_or(0))
    }
}

fn listed(news: &[News]) -> String {
    news.iter().map(|news| news.as_str()).collect::<Vec<_>>().join(",")
}

async fn chats(db: &impl ConnectionTrait) -> Result<Vec<OperatorChat>> {
    let rows = Entity::find().all(db).await?;
    if rows.is_empty() {
        return Ok(Vec::new());
    }
    let operators = operator::Entity::find().all(db).await?;
    let with_operator =
        |row: operator_chat::Model| Some((operators.iter().find(|known| known.id == row.operator_id)?, row));
    let read = |(operator, row): (_, operator_chat::Model)| {
        Ok(OperatorChat {
            operator: to_operator(operator)?,
            account: Party { id: SenderId(row.person_id), name: row.person_name },
            bot: BotId(row.bot_id),
            hears: row.hears.split_terminator(',').map(parse).collect::<Result<_>>()?,
            told_up_to: row.told_up_to,
        })
    };
    rows.into_iter().filter_map(with_operator).map(read).collect()
}
