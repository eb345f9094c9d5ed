//! Opens a bot's connection, and logs it in if its saved login will not do.

use std::{num::NonZeroUsize, sync::Arc};

use ethos_domain::{ApiCredentials, BotToken};
use ethos_moderation::chat::ChatError;
use grammers_client::{
    InvocationError, SenderPool,
    sender::{ConnectionParams, NoRetries},
    session::{
        Session,
        types::{UpdateState, UpdatesState},
    },
    tl::{enums, functions::updates::GetState},
};

use super::{Runner, Trouble};
use crate::{
    errors,
    link::{Link, in_time},
    session::BotSession,
};

/// grammers drops updates when its queue is full, and its default of 100 fills in a raid.
const UPDATE_QUEUE: NonZeroUsize = NonZeroUsize::new(10_000).unwrap();

const NO_CREDENTIALS: &str = "The Telegram API id and hash are not set. Get them from my.telegram.org, and enter \
    them under Settings, or as ETHOS_TELEGRAM_API_ID and ETHOS_TELEGRAM_API_HASH.";
const NO_SUCH_BOT: &str = "The stand-in for Telegram knows no bot with this id, so the token is wrong.";
const NO_TOKEN: &str = "The token is not stored any more. Enter it again on the bot's page.";

impl Runner {
    pub(super) async fn secrets(&self) -> Result<(ApiCredentials, BotToken), Trouble> {
        let credentials = match self.fleet.credentials.clone() {
            Some(credentials) => Some(credentials),
            None => self.fleet.store.api_credentials().await?,
        };
        let token = self.fleet.store.bot_token(self.bot).await?;
        let missing = |what: &str| Trouble::Lasting(what.into());
        Ok((credentials.ok_or_else(|| missing(NO_CREDENTIALS))?, token.ok_or_else(|| missing(NO_TOKEN))?))
    }

    /// Written out in full, since the default runs other programs to name the operating system.
    pub(super) fn pool(&self, session: Arc<BotSession>, api_id: i32) -> SenderPool {
        let params = ConnectionParams {
            device_model: "Ethos-MD5SUM".into(),
            system_version: std::env::consts::OS.into(),
            app_version: env!("CARGO_PKG_VERSION").into(),
            system_lang_code: "en".into(),
            lang_code: "en".into(),
            use_ipv6: self.fleet.network.uses_ipv6(),
            // Its own retries would sleep inside a call, and could send a message twice.
            retry_policy: Box::new(NoRetries),
            updates_channel_capacity: UPDATE_QUEUE,
            __non_exhaustive: (),
        };
        SenderPool::with_configuration(session, api_id, params)
    }

    /// Logs in only when it must, since frequent logins earn long waits.
    pub(super) async fn log_in(
        &self,
        link: &Link,
        api_hash: &str,
        token: &BotToken,
    ) -> Result<UpdatesState, Trouble> {
        let was_signed_in = link.session.is_signed_in();
        match in_time(link.client.invoke(&GetState {})).await {
            Ok(enums::updates::State::State(now)) if was_signed_in => {
                self.compare_clocks(now.date).await;
                let now = UpdatesState {
                    pts: now.pts,
                    qts: now.qts,
                    date: now.date,
                    seq: now.seq,
                    channels: Vec::new(),
                };
                link.session.set_update_state(UpdateState::All(now)).await?;
            }
            // An auth key that Telegram does not know gets an answer too short to read.
            Err(error)
                if was_signed_in
                    && (errors::ends_login(&error) || matches!(error, InvocationError::Deserialize(_))) =>
            {
                link.session.discard_login().await?;
                return Err(error.into());
            }
            Err(InvocationError::Deserialize(_)) if self.fleet.network.is_test() => {
                return Err(Trouble::Lasting(NO_SUCH_BOT.into()));
            }
            Err(error) if !errors::ends_login(&error) => return Err(refusal_is_lasting(error)),
            _ => {
                // A position that was kept has an old date.
                let is_new = link.session.start().is_none();
                let me = in_time(link.client.bot_sign_in(token.expose(), api_hash))
                    .await
                    .map_err(refusal_is_lasting)?;
                let mut tx = self.fleet.store.begin().await?;
                tx.set_username(self.bot, me.username()).await?;
                link.session.save_hashes(&mut tx).await?;
                tx.commit().await?;
                link.session.mark_signed_in().await?;
                if let Some(start) = link.session.start().filter(|_| is_new) {
                    self.compare_clocks(start.date).await;
                }
            }
        }
        link.session
            .start()
            .ok_or_else(|| Trouble::passing("Telegram did not say where the bot's updates stand."))
    }
}

fn refusal_is_lasting(error: InvocationError) -> Trouble {
    match errors::explain(error) {
        ChatError::Refused(why) => Trouble::Lasting(why),
        error => error.into(),
    }
}
