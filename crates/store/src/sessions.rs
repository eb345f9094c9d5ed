//! What a bot remembers of Telegram between runs. The `telegram` crate chooses the formats.

use ethos_domain::{BotId, Timestamp};
use sea_orm::{
    ColumnTrait, EntityTrait, QueryFilter, QueryTrait, Set,
    sea_query::{Expr, OnConflict},
};

use crate::{
    Result, Store, Transaction,
    entities::{bot_peer, bot_session, bot_session::Column},
    secrets::Purpose,
};

pub struct SavedSession {
    /// Holds the auth keys, and so is encrypted. `None` once it has been discarded.
    pub login: Option<String>,
    /// How far the bot has dealt with its updates.
    pub update_state: Option<String>,
}

impl Store {
    pub async fn session(&self, bot: BotId) -> Result<Option<SavedSession>> {
        let Some(row) = bot_session::Entity::find_by_id(bot.0).one(&self.db).await? else { return Ok(None) };
        let sealed = Some(row.sealed_login).filter(|sealed| !sealed.is_empty());
        let login = sealed.map(|sealed| self.key.open(Purpose::Login(bot), &sealed)).transpose()?;
        Ok(Some(SavedSession { login, update_state: row.update_state }))
    }

    pub async fn access_hash(&self, bot: BotId, peer: i64) -> Result<Option<i64>> {
        Ok(bot_peer::Entity::find_by_id((bot.0, peer)).one(&self.db).await?.map(|row| row.access_hash))
    }
}

impl Transaction<'_> {
    pub async fn save_login(&mut self, bot: BotId, login: &str) -> Result<()> {
        let sealed = self.store.key.seal(Purpose::Login(bot), login)?;
        let row =
            bot_session::ActiveModel { bot_id: Set(bot.0), sealed_login: Set(sealed), ..Default::default() };
        let replace = OnConflict::column(Column::BotId).update_column(Column::SealedLogin).to_owned();
        bot_session::Entity::insert(row).on_conflict(replace).exec_without_returning(&self.db).await?;
        Ok(())
    }

    /// With `None`, the bot's next connection starts from the present instead of catching up.
    pub async fn save_update_state(&mut self, bot: BotId, state: Option<String>) -> Result<()> {
        let update = bot_session::Entity::update_many().col_expr(Column::UpdateState, Expr::val(state));
        Ok(self.db.defer(&update.filter(Column::BotId.eq(bot.0)).into_query()).await?)
    }

    /// Takes pairs of a peer's id and its access hash.
    pub async fn save_access_hashes(&mut self, bot: BotId, peers: &[(i64, i64)]) -> Result<()> {
        for peers in peers.chunks(1000) {
            let rows = peers.iter().map(|&(peer_id, access_hash)| {
                bot_peer::ActiveModel::from(bot_peer::Model {
                    bot_id: bot.0,
                    peer_id,
                    access_hash,
                    saved_at: Timestamp::now().0,
                })
            });
            let replace = OnConflict::columns([bot_peer::Column::BotId, bot_peer::Column::PeerId])
                .update_columns([bot_peer::Column::AccessHash, bot_peer::Column::SavedAt])
                .to_owned();
            bot_peer::Entity::insert_many(rows).on_conflict(replace).exec_without_returning(&self.db).await?;
        }
        Ok(())
    }

    /// Of one bot, or of all. Positions belong to the account and stay, so that the next login catches up.
    pub(crate) async fn discard_logins(&mut self, bot: Option<BotId>) -> Result<()> {
        let update =
            bot_session::Entity::update_many().col_expr(Column::SealedLogin, Expr::val(Vec::<u8>::new()));
        update.apply_if(bot, |update, bot| update.filter(Column::BotId.eq(bot.0))).exec(&self.db).await?;
        Ok(())
    }

    pub async fn forget_session(&mut self, bot: BotId) -> Result<()> {
        bot_session::Entity::delete_by_id(bot.0).exec(&self.db).await?;
        bot_peer::Entity::delete_many().filter(bot_peer::Column::BotId.eq(bot.0)).exec(&self.db).await?;
        Ok(())
    }
}
