//! Calls to Telegram for one bot. grammers has no time-outs, so every call here gets one.

use std::{io, sync::Arc, time::Duration};

use ethos_domain::{GroupId, SenderId};
use grammers_client::{
    Client, InvocationError,
    sender::{SenderPoolFatHandle, SenderPoolHandle},
    session::{Session, types::PeerInfo},
    tl::{self, RemoteCall, enums},
};
use tokio_util::sync::CancellationToken;

use crate::{errors, session::BotSession};

const TIMEOUT: Duration = Duration::from_secs(20);

pub type Answer<T> = Result<T, InvocationError>;

#[derive(Clone)]
pub struct Link {
    pub client: Client,
    pool: SenderPoolHandle,
    pub session: Arc<BotSession>,
    /// Fires when an answer shows that the login has ended.
    pub logged_out: CancellationToken,
}

pub async fn in_time<T>(call: impl Future<Output = Answer<T>>) -> Answer<T> {
    let silence = |_| InvocationError::Io(io::Error::new(io::ErrorKind::TimedOut, "no answer in 20 s"));
    tokio::time::timeout(TIMEOUT, call).await.map_err(silence)?
}

impl Link {
    pub fn new(pool: SenderPoolFatHandle, session: Arc<BotSession>) -> Self {
        Self {
            pool: pool.thin.clone(),
            client: Client::new(pool),
            session,
            logged_out: CancellationToken::new(),
        }
    }

    pub async fn call<R: RemoteCall>(&self, request: &R) -> Answer<R::Return> {
        let answer = in_time(self.client.invoke(request)).await;
        if answer.as_ref().is_err_and(errors::ends_login) {
            self.logged_out.cancel();
        }
        answer
    }

    /// A data centre other than home may forget the bot's key, which grammers would offer it for ever.
    pub async fn call_in<R: RemoteCall>(&self, data_centre: i32, request: &R) -> Answer<R::Return> {
        if self.session.home_dc_id().is_ok_and(|home| home == data_centre) {
            return self.call(request).await;
        }
        let used = self.session.dc_option(data_centre).ok().flatten();
        match (self.call_abroad(data_centre, request).await, used) {
            (Err(error), Some(used)) if errors::rejects_key(&error) && !self.logged_out.is_cancelled() => {
                self.session
                    .replace_key(&used)
                    .await
                    .map_err(|error| InvocationError::Session(error.into()))?;
                self.pool.disconnect_from_dc(data_centre);
                self.call_abroad(data_centre, request).await
            }
            (answer, _) => answer,
        }
    }

    /// Such a data centre has to be shown the login before its first answer.
    async fn call_abroad<R: RemoteCall>(&self, data_centre: i32, request: &R) -> Answer<R::Return> {
        match in_time(self.client.invoke_in_dc(data_centre, request)).await {
            Err(error) if error.is("AUTH_KEY_UNREGISTERED") => {
                let export = tl::functions::auth::ExportAuthorization { dc_id: data_centre };
                let enums::auth::ExportedAuthorization::Authorization(login) = self.call(&export).await?;
                let import = tl::functions::auth::ImportAuthorization { id: login.id, bytes: login.bytes };
                // Another download may have got in first, so the request itself is the test.
                let imported = in_time(self.client.invoke_in_dc(data_centre, &import)).await;
                in_time(self.client.invoke_in_dc(data_centre, request))
                    .await
                    .map_err(|e| imported.err().unwrap_or(e))
            }
            answer => answer,
        }
    }

    pub fn remember(&self, users: &[enums::User], chats: &[enums::Chat]) {
        self.session.remember(users.iter().map(PeerInfo::from).chain(chats.iter().map(PeerInfo::from)));
    }

    pub async fn channel(&self, group: GroupId) -> enums::InputChannel {
        tl::types::InputChannel {
            channel_id: group.bare(),
            access_hash: self.session.access_hash(group.0).await,
        }
        .into()
    }

    pub async fn user(&self, person: SenderId) -> enums::InputUser {
        tl::types::InputUser { user_id: person.0, access_hash: self.session.access_hash(person.0).await }
            .into()
    }

    pub async fn peer(&self, id: SenderId) -> enums::InputPeer {
        let access_hash = self.session.access_hash(id.0).await;
        match GroupId(id.0) {
            _ if id.is_person() => tl::types::InputPeerUser { user_id: id.0, access_hash }.into(),
            group if group.is_basic() => tl::types::InputPeerChat { chat_id: group.bare() }.into(),
            group => tl::types::InputPeerChannel { channel_id: group.bare(), access_hash }.into(),
        }
    }
}
