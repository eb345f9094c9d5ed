//! grammers' `Session` over our database: data centres with their auth keys, and access hashes.

use std::{
    collections::{BTreeMap, HashMap},
    net::{SocketAddrV4, SocketAddrV6},
    num::NonZeroUsize,
};

use ethos_domain::BotId;
use ethos_store::{Error, Result, Store, Transaction};
use grammers_client::session::{
    BoxFuture, Session,
    types::{DcOption, PeerAuth, PeerId, PeerInfo, PeerKind, UpdateState, UpdatesState},
};
use lru::LruCache;
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};

use crate::{Network, saved_position};

const HASHES_IN_MEMORY: NonZeroUsize = NonZeroUsize::new(20_000).unwrap();

pub struct BotSession {
    bot: BotId,
    store: Store,
    network: Network,
    login: Mutex<Login>,
    hashes: Mutex<Hashes>,
    /// Where the update loop starts. From then on [`crate::progress`] keeps the state.
    start: Mutex<Option<UpdatesState>>,
}

/// Stored as encrypted JSON.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Login {
    is_test: bool,
    signed_in: bool,
    home: i32,
    data_centres: BTreeMap<i32, DataCentre>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct DataCentre {
    ipv4: SocketAddrV4,
    ipv6: SocketAddrV6,
    auth_key: Option<String>,
}

struct Hashes {
    recent: LruCache<i64, i64>,
    /// Written with the next checkpoint, so that no post waits for the database.
    unsaved: HashMap<i64, i64>,
}

impl BotSession {
    /// A login made on the other network is discarded, and a test login never supplies an address.
    pub async fn load(bot: BotId, store: Store, network: Network) -> Result<Self> {
        let mut login = Login::new(bot, network);
        let mut start = None;
        if let Some(saved) = store.session(bot).await? {
            let known =
                saved.login.map_or_else(|| Ok(login.clone()), |json| serde_json::from_str::<Login>(&json))?;
            if known.is_test == network.is_test() {
                let data_centres = if network.is_test() { login.data_centres } else { known.data_centres };
                login = Login { data_centres, ..known };
                start = saved.update_state.as_deref().map(saved_position::decode).transpose()?;
            } else {
                let mut tx = store.begin().await?;
                tx.forget_session(bot).await?;
                tx.commit().await?;
            }
        }
        let hashes = Mutex::new(Hashes { recent: LruCache::new(HASHES_IN_MEMORY), unsaved: HashMap::new() });
        Ok(Self { bot, store, network, login: Mutex::new(login), hashes, start: Mutex::new(start) })
    }

    pub fn is_signed_in(&self) -> bool {
        self.login.lock().signed_in
    }

    pub async fn mark_signed_in(&self) -> Result<()> {
        self.change_login(|login| login.signed_in = true).await
    }

    /// For when Telegram no longer accepts the keys.
    pub async fn discard_login(&self) -> Result<()> {
        self.change_login(|login| *login = Login::new(self.bot, self.network)).await
    }

    /// `None` until a position has been saved, or Telegram has named one. A pts of 0 is a position too.
    pub fn start(&self) -> Option<UpdatesState> {
        self.start.lock().clone()
    }

    /// Drops a key that another data centre has forgotten, so that the next connection to it makes a new one.
    /// Does nothing if that has happened since `forgotten` was used.
    pub async fn replace_key(&self, forgotten: &DcOption) -> Result<()> {
        let (id, old) = (forgotten.id, DataCentre::from(forgotten).auth_key);
        let new = Login::new(self.bot, self.network).data_centres.remove(&id).and_then(|new| new.auth_key);
        self.change_login(|login| {
            if let Some(known) = login.data_centres.get_mut(&id).filter(|known| known.auth_key == old) {
                known.auth_key = new;
            }
        })
        .await
    }

    pub fn has_unsaved_hashes(&self) -> bool {
        !self.hashes.lock().unsaved.is_empty()
    }

    pub fn remember(&self, peers: impl IntoIterator<Item = PeerInfo>) {
        let mut hashes = self.hashes.lock();
        for peer in peers {
            let (id, auth) = match peer {
                PeerInfo::User { id, auth, .. } => (PeerId::user(id), auth),
                PeerInfo::Channel { id, auth, .. } => (PeerId::channel(id), auth),
                PeerInfo::Chat { .. } => continue,
            };
            if let Some((id, hash)) = id.and_then(PeerId::bot_api_dialog_id).zip(auth.map(PeerAuth::hash))
                && hashes.recent.put(id, hash) != Some(hash)
            {
                hashes.unsaved.insert(id, hash);
            }
        }
    }

    /// A bot sends 0 for a peer whose hash it does not have.
    pub async fn access_hash(&self, peer: i64) -> i64 {
        self.known_hash(peer).await.ok().flatten().unwrap_or(0)
    }

    pub async fn save_hashes(&self, tx: &mut Transaction<'_>) -> Result<()> {
        let unsaved: Vec<_> = self.hashes.lock().unsaved.drain().collect();
        tx.save_access_hashes(self.bot, &unsaved).await
    }

    async fn known_hash(&self, peer: i64) -> Result<Option<i64>> {
        let recent = self.hashes.lock().recent.get(&peer).copied();
        if recent.is_some() { Ok(recent) } else { self.store.access_hash(self.bot, peer).await }
    }

    async fn change_login(&self, change: impl FnOnce(&mut Login)) -> Result<()> {
        let json = {
            let mut login = self.login.lock();
            let before = login.clone();
            change(&mut login);
            if *login == before {
                return Ok(());
            }
            serde_json::to_string(&*login)?
        };
        let mut tx = self.store.begin().await?;
        tx.save_login(self.bot, &json).await?;
        tx.commit().await
    }
}

impl Login {
    fn new(bot: BotId, network: Network) -> Self {
        let (home, options) = network.data_centres(bot);
        let data_centres = options.iter().map(|option| (option.id, option.into())).collect();
        Self { is_test: network.is_test(), signed_in: false, home, data_centres }
    }
}

impl From<&DcOption> for DataCentre {
    fn from(option: &DcOption) -> Self {
        Self { ipv4: option.ipv4, ipv6: option.ipv6, auth_key: option.auth_key.map(hex::encode) }
    }
}

impl Session for BotSession {
    type Error = Error;

    fn home_dc_id(&self) -> Result<i32> {
        Ok(self.login.lock().home)
    }

    fn set_home_dc_id(&self, dc_id: i32) -> BoxFuture<'_, Result<()>> {
        Box::pin(self.change_login(move |login| login.home = dc_id))
    }

    fn dc_option(&self, id: i32) -> Result<Option<DcOption>> {
        Ok(self.login.lock().data_centres.get(&id).map(|known| {
            let auth_key = known.auth_key.as_ref().and_then(|key| hex::decode(key).ok()?.try_into().ok());
            DcOption { id, ipv4: known.ipv4, ipv6: known.ipv6, auth_key }
        }))
    }

    /// A server's configuration lists addresses. A stand-in's must not send the bot anywhere.
    fn set_dc_option(&self, option: &DcOption) -> BoxFuture<'_, Result<()>> {
        let change = (!self.network.is_test()).then(|| (option.id, option.into()));
        Box::pin(self.change_login(move |login| login.data_centres.extend(change)))
    }

    fn peer(&self, peer: PeerId) -> BoxFuture<'_, Result<Option<PeerInfo>>> {
        Box::pin(async move {
            let key = peer.bot_api_dialog_id().unwrap_or(self.bot.0);
            let (id, is_self) = (peer.bare_id().unwrap_or(self.bot.0), key == self.bot.0);
            let auth = self.known_hash(key).await?.map(PeerAuth::from_hash);
            Ok(match peer.kind() {
                PeerKind::Chat => Some(PeerInfo::Chat { id }),
                _ if auth.is_none() => None,
                PeerKind::User => {
                    Some(PeerInfo::User { id, auth, bot: is_self.then_some(true), is_self: Some(is_self) })
                }
                PeerKind::Channel => Some(PeerInfo::Channel { id, auth, kind: None }),
            })
        })
    }

    fn cache_peer(&self, peer: PeerInfo) -> BoxFuture<'_, Result<()>> {
        self.remember([peer]);
        Box::pin(async { Ok(()) })
    }

    fn updates_state(&self) -> BoxFuture<'_, Result<UpdatesState>> {
        Box::pin(async { Ok(self.start().unwrap_or_default()) })
    }

    /// Logging in reports the present state. An earlier one is kept, so that the bot catches up.
    fn set_update_state(&self, update: UpdateState) -> BoxFuture<'_, Result<()>> {
        if let UpdateState::All(state) = update {
            self.start.lock().get_or_insert(state);
        }
        Box::pin(async { Ok(()) })
    }
}

#[cfg(test)]
mod tests;
