//! Bots. A token leaves the database only through [`Store::bot_token`].

use ethos_domain::{Bot, BotId, BotStatus, BotToken, Connection, Modules, Name, NewBot, RunLevel, Timestamp};
use sea_orm::{
    ActiveModelTrait, ColumnTrait, ConnectionTrait, EntityTrait, ExprTrait, QueryFilter, QueryOrder, Set,
    sea_query::Expr,
};

use crate::{
    Result, Store, Transaction,
    entities::bot::{self, ActiveModel, Column, Entity},
    parse,
    secrets::Purpose,
    storable,
};

impl Store {
    pub async fn bots(&self) -> Result<Vec<Bot>> {
        all(&self.db).await
    }

    pub async fn bot(&self, id: BotId) -> Result<Option<Bot>> {
        find(&self.db, id).await
    }

    /// `None` once the secrets have been forgotten, until the token is entered again.
    pub async fn bot_token(&self, id: BotId) -> Result<Option<BotToken>> {
        let sealed = Entity::find_by_id(id.0).one(&self.db).await?.and_then(|row| row.sealed_token);
        sealed.map(|sealed| parse(&self.key.open(Purpose::Token(id), &sealed)?)).transpose()
    }
}

impl Transaction<'_> {
    pub async fn bots(&self) -> Result<Vec<Bot>> {
        all(&self.db).await
    }

    pub async fn bot(&self, id: BotId) -> Result<Option<Bot>> {
        find(&self.db, id).await
    }

    pub async fn insert_bot(&mut self, new: &NewBot) -> Result<()> {
        self.revise().await?;
        let row = ActiveModel {
            id: Set(new.token.bot().0),
            name: Set(new.name.to_string()),
            sealed_token: Set(Some(self.seal_token(&new.token)?)),
            run_level: Set(new.run_level.to_string()),
            status: Set(BotStatus::Disabled.to_string()),
            modules: Set(new.modules.to_string()),
            connection: Set(Connection::Offline.to_string()),
            epoch: Set(0),
            created_at: Set(Timestamp::now().0),
            ..Default::default()
        };
        row.insert(&self.db).await?;
        for group in &new.groups {
            self.set_assigned(new.token.bot(), *group, true).await?;
        }
        Ok(())
    }

    pub async fn describe_bot(&mut self, id: BotId, name: &Name, modules: &Modules) -> Result<()> {
        let change = ActiveModel {
            name: Set(name.to_string()),
            modules: Set(modules.to_string()),
            ..Default::default()
        };
        self.change_bot(id, change).await
    }

    /// Also discards the login, which Telegram ends when it revokes a token.
    pub async fn replace_token(&mut self, token: &BotToken) -> Result<()> {
        let change = ActiveModel { sealed_token: Set(Some(self.seal_token(token)?)), ..Default::default() };
        self.change_bot(token.bot(), change).await?;
        self.discard_logins(Some(token.bot())).await
    }

    pub async fn set_run_level(&mut self, id: BotId, level: RunLevel) -> Result<()> {
        self.change_bot(id, ActiveModel { run_level: Set(level.to_string()), ..Default::default() }).await
    }

    pub async fn set_bot_status(&mut self, id: BotId, status: BotStatus) -> Result<()> {
        self.change_bot(id, ActiveModel { status: Set(status.to_string()), ..Default::default() }).await
    }

    pub async fn set_username(&mut self, id: BotId, username: Option<&str>) -> Result<()> {
        self.change_bot(id, ActiveModel { username: Set(username.map(storable)), ..Default::default() }).await
    }

    pub async fn set_connection(&mut self, id: BotId, connection: Connection) -> Result<()> {
        self.change_bot(id, ActiveModel { connection: Set(connection.to_string()), ..Default::default() })
            .await
    }

    pub async fn set_last_error(&mut self, id: BotId, error: Option<&str>) -> Result<()> {
        let change = ActiveModel {
            last_error: Set(error.map(storable)),
            last_error_at: Set(error.map(|_| Timestamp::now().0)),
            ..Default::default()
        };
        self.change_bot(id, change).await
    }

    pub async fn set_clock_ahead(&mut self, id: BotId, seconds: i64) -> Result<()> {
        self.change_bot(id, ActiveModel { clock_ahead: Set(Some(seconds)), ..Default::default() }).await
    }

    /// Makes whichever process runs this bot connect afresh.
    pub async fn restart_bot(&mut self, id: BotId) -> Result<()> {
        let next = Entity::update_many().col_expr(Column::Epoch, Expr::col(Column::Epoch).add(1));
        next.filter(Column::Id.eq(id.0)).exec(&self.db).await?;
        self.set_connection(id, Connection::Offline).await?;
        self.set_last_error(id, None).await
    }

    async fn change_bot(&mut self, id: BotId, change: ActiveModel) -> Result<()> {
        self.revise().await?;
        Entity::update_many().set(change).filter(Column::Id.eq(id.0)).exec(&self.db).await?;
        Ok(())
    }

    fn seal_token(&self, token: &BotToken) -> Result<Vec<u8>> {
        self.store.key.seal(Purpose::Token(token.bot()), token.expose())
    }
}

async fn all(db: &impl ConnectionTrait) -> Result<Vec<Bot>> {
    let query = Entity::find().order_by_asc(Column::CreatedAt).order_by_asc(Column::Id);
    query.all(db).await?.into_iter().map(to_bot).collect()
}

async fn find(db: &impl ConnectionTrait, id: BotId) -> Result<Option<Bot>> {
    Entity::find_by_id(id.0).one(db).await?.map(to_bot).transpose()
}

fn to_bot(row: bot::Model) -> Result<Bot> {
    Ok(Bot {
        id: BotId(row.id),
        name: row.name,
        username: row.username,
        run_level: parse(&row.run_level)?,
        status: parse(&row.status)?,
        modules: parse(&row.modules)?,
        connection: parse(&row.connection)?,
        last_error: row.last_error_at.map(Timestamp).zip(row.last_error),
        epoch: row.epoch,
        has_token: row.sealed_token.is_some(),
        clock_ahead: row.clock_ahead,
    })
}
