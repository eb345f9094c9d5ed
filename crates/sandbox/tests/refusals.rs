//! The sandbox as a plain grammers client sees it, with none of Ethos in between.
#![allow(clippy::unwrap_used)]

use std::{net::SocketAddr, sync::Arc};

use ethos_sandbox::{API_HASH, API_ID, Bot, Draft, Kind, Role, Sandbox, drawing};
use grammers_client::{
    Client, InvocationError, SenderPool,
    session::{
        SessionData,
        storages::MemorySession,
        types::{DcOption, PeerId, PeerRef},
    },
    tl::{enums::InputPeer, functions::messages::GetDialogs},
};
use sha2::{Digest, Sha256};

/// The session knows the sandbox's address and no other.
fn connect(sandbox: &Sandbox, bot: &Bot) -> Client {
    let SocketAddr::V4(ipv4) = sandbox.address() else { panic!("the sandbox listens on IPv4") };
    let auth_key = Sha256::digest(format!("ethos-test-dc:{}:2", bot.id)).repeat(8).try_into().ok();
    let home = DcOption { id: 2, ipv4, ipv6: "[::1]:1".parse().unwrap(), auth_key };
    let data = SessionData { home_dc: 2, dc_options: [(2, home)].into(), ..SessionData::default() };
    let pool = SenderPool::new(Arc::new(MemorySession::from(data)), API_ID);
    tokio::spawn(pool.runner.run());
    Client::new(pool.handle)
}

fn peer(id: i64) -> PeerRef {
    PeerId::from_bot_api_dialog_id(id).unwrap().to_ambient_ref()
}

fn refusal<T>(answer: Result<T, InvocationError>) -> String {
    match answer {
        Err(InvocationError::Rpc(error)) => error.name,
        _ => "no refusal".into(),
    }
}

#[tokio::test]
async fn a_bot_needs_its_token_and_may_not_do_what_people_do() {
    let sandbox = Sandbox::start().await.unwrap();
    let bot = sandbox.add_bot("a_bot");
    let client = connect(&sandbox, &bot);
    assert!(!client.is_authorized().await.unwrap());
    assert_eq!(refusal(client.bot_sign_in("1:wrong", API_HASH).await), "ACCESS_TOKEN_INVALID");
    assert_eq!(refusal(client.bot_sign_in(&bot.token, "wrong").await), "API_ID_INVALID");
    assert_eq!(client.bot_sign_in(&bot.token, API_HASH).await.unwrap().username(), Some("a_bot"));

    let dialogs = GetDialogs {
        exclude_pinned: false,
        folder_id: None,
        offset_date: 0,
        offset_id: 0,
        offset_peer: InputPeer::Empty,
        limit: 1,
        hash: 0,
    };
    assert_eq!(refusal(client.invoke(&dialogs).await), "BOT_METHOD_INVALID");
}

#[tokio::test]
async fn deleting_and_banning_take_the_rights_and_spare_admins_and_old_messages() {
    let sandbox = Sandbox::start().await.unwrap();
    let (bot, owner, member) =
        (sandbox.add_bot("a_bot"), sandbox.add_person("Owner"), sandbox.add_person("Member"));
    let group = sandbox.add_group("Group", Kind::Supergroup, owner);
    sandbox.join(group, member).unwrap();
    let fresh = sandbox.post(group, Draft::text(member, "new")).unwrap();
    let old = sandbox.post(group, Draft { seconds_ago: 49 * 3600, ..Draft::text(member, "old") }).unwrap();
    let client = connect(&sandbox, &bot);
    client.bot_sign_in(&bot.token, API_HASH).await.unwrap();
    let ban = async |who| client.set_banned_rights(peer(group), peer(who)).view_messages(false).await;

    assert_eq!(refusal(client.send_message(peer(group), "hello").await), "CHANNEL_PRIVATE");
    sandbox.set_role(group, owner, bot.id, Some(Role::Admin { delete: false, ban: false })).unwrap();
    assert_eq!(refusal(client.delete_messages(peer(group), &[fresh]).await), "MESSAGE_DELETE_FORBIDDEN");
    assert_eq!(refusal(ban(member).await), "CHAT_ADMIN_REQUIRED");

    sandbox.set_role(group, owner, bot.id, Some(Role::FULL_ADMIN)).unwrap();
    assert_eq!(refusal(client.delete_messages(peer(group), &[old]).await), "MESSAGE_DELETE_FORBIDDEN");
    assert_eq!(refusal(ban(owner).await), "USER_ADMIN_INVALID");
    assert_eq!(client.delete_messages(peer(group), &[fresh]).await.unwrap(), 1);
    ban(member).await.unwrap();
    assert!(sandbox.join(group, member).is_err());

    // Long enough for the client to gzip it.
    let long = "spam ".repeat(400);
    assert_eq!(client.send_message(peer(group), long.as_str()).await.unwrap().text(), long);
}

#[tokio::test]
async fn a_photo_is_re_encoded_and_a_file_is_not() {
    let sandbox = Sandbox::start().await.unwrap();
    let original = drawing::jpeg(&image::imageops::thumbnail(&drawing::advert(1), 1600, 1200), 95);
    let served = image::load_from_memory(sandbox.upload_photo(&original).unwrap().bytes()).unwrap();
    assert_eq!((served.width(), served.height()), (1280, 960));
    assert_eq!(sandbox.upload_file(&original, "image/jpeg").bytes(), original);
}
