//! With no pool there is nothing that could dial. The one test that has a pool has it on the sandbox.

use ethos_domain::{Modules, NewBot, RunLevel};
use ethos_store::{Location, SecretKey};

use super::*;

const BOT: BotId = BotId(42);

async fn store_with_bot(folder: &tempfile::TempDir) -> Store {
    store_with("42:secret", folder).await
}

async fn store_with(token: &str, folder: &tempfile::TempDir) -> Store {
    let store =
        Store::open(&Location::SqliteFile(folder.path().join("db")), SecretKey::generate()).await.unwrap();
    let bot = NewBot {
        token: token.parse().unwrap(),
        name: "bot".parse().unwrap(),
        run_level: RunLevel::Watch,
        modules: Modules::default(),
        groups: Vec::new(),
    };
    let mut tx = store.begin().await.unwrap();
    tx.insert_bot(&bot).await.unwrap();
    tx.commit().await.unwrap();
    store
}

fn elsewhere(id: i32) -> DcOption {
    let (ipv4, ipv6) = ("192.0.2.1:443".parse().unwrap(), "[2001:db8::1]:443".parse().unwrap());
    DcOption { id, ipv4, ipv6, auth_key: Some([7; 256]) }
}

fn assert_only_loopback(session: &BotSession, port: u16) {
    let options: Vec<_> = (-10..300).filter_map(|id| session.dc_option(id).unwrap()).collect();
    assert_eq!(options.len(), 5);
    assert!(
        options
            .iter()
            .all(|dc| dc.ipv4.ip().is_loopback() && dc.ipv6.ip().is_loopback() && dc.ipv4.port() == port)
    );
}

#[tokio::test]
async fn a_stand_in_cannot_send_the_bot_elsewhere() {
    let folder = tempfile::tempdir().unwrap();
    let store = store_with_bot(&folder).await;
    let session = BotSession::load(BOT, store.clone(), "127.0.0.1:1".parse().unwrap()).await.unwrap();
    session.set_dc_option(&elsewhere(2)).await.unwrap();
    session.set_dc_option(&elsewhere(203)).await.unwrap();
    session.mark_signed_in().await.unwrap();
    assert_only_loopback(&session, 1);

    let moved = BotSession::load(BOT, store, "127.0.0.1:2".parse().unwrap()).await.unwrap();
    assert!(moved.is_signed_in());
    assert_only_loopback(&moved, 2);
}

#[tokio::test]
async fn a_real_login_is_kept_but_never_used_with_a_stand_in() {
    let folder = tempfile::tempdir().unwrap();
    let store = store_with_bot(&folder).await;
    let real = BotSession::load(BOT, store.clone(), Network::TELEGRAM).await.unwrap();
    real.set_dc_option(&elsewhere(2)).await.unwrap();
    real.mark_signed_in().await.unwrap();
    let again = BotSession::load(BOT, store.clone(), Network::TELEGRAM).await.unwrap();
    assert_eq!(again.dc_option(2).unwrap(), Some(elsewhere(2)));

    let test = BotSession::load(BOT, store, "127.0.0.1:1".parse().unwrap()).await.unwrap();
    assert!(!test.is_signed_in());
    assert_only_loopback(&test, 1);
}

#[tokio::test]
async fn the_bot_finds_itself_after_a_restart() {
    let folder = tempfile::tempdir().unwrap();
    let (store, network) = (store_with_bot(&folder).await, "127.0.0.1:1".parse().unwrap());
    let me =
        PeerInfo::User { id: 42, auth: Some(PeerAuth::from_hash(9)), bot: Some(true), is_self: Some(true) };
    let session = BotSession::load(BOT, store.clone(), network).await.unwrap();
    session.cache_peer(me.clone()).await.unwrap();
    let mut tx = store.begin().await.unwrap();
    session.save_hashes(&mut tx).await.unwrap();
    tx.commit().await.unwrap();

    let restarted = BotSession::load(BOT, store, network).await.unwrap();
    assert_eq!(restarted.peer(PeerId::self_user()).await.unwrap(), Some(me));
    assert_eq!(restarted.access_hash(77).await, 0);
}

#[tokio::test]
async fn a_forgotten_key_is_dropped_once_and_no_other_is() {
    let folder = tempfile::tempdir().unwrap();
    let session = BotSession::load(BOT, store_with_bot(&folder).await, Network::TELEGRAM).await.unwrap();
    let (key, newer) = (
        |id| session.dc_option(id).unwrap().unwrap().auth_key,
        DcOption { auth_key: Some([8; 256]), ..elsewhere(4) },
    );
    for id in [2, 4] {
        session.set_dc_option(&elsewhere(id)).await.unwrap();
    }
    session.replace_key(&elsewhere(4)).await.unwrap();
    assert_eq!((key(2), key(4)), (Some([7; 256]), None));
    session.set_dc_option(&newer).await.unwrap();
    session.replace_key(&elsewhere(4)).await.unwrap();
    assert_eq!(key(4), newer.auth_key);
}

#[tokio::test]
async fn a_call_to_a_data_centre_that_has_forgotten_the_key_is_made_with_a_new_one() {
    use grammers_client::{SenderPool, tl::functions::help::GetConfig};

    let (sandbox, folder) = (ethos_sandbox::Sandbox::start().await.unwrap(), tempfile::tempdir().unwrap());
    let bot = sandbox.add_bot("test_bot");
    let (store, network) =
        (store_with(&bot.token, &folder).await, sandbox.address().to_string().parse().unwrap());
    let session = std::sync::Arc::new(BotSession::load(BotId(bot.id), store, network).await.unwrap());
    session.login.lock().data_centres.get_mut(&4).unwrap().auth_key = Some(hex::encode([7; 256]));
    let pool = SenderPool::new(session.clone(), ethos_sandbox::API_ID);
    let _connections = tokio_util::task::AbortOnDropHandle::new(tokio::spawn(pool.runner.run()));
    crate::link::Link::new(pool.handle, session).call_in(4, &GetConfig {}).await.unwrap();
}
