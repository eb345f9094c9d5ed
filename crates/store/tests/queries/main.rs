//! Every test here runs twice: on SQLite, and on the Postgres that `scripts/with-postgres` starts.
#![allow(clippy::unwrap_used)]

/// Turns `async fn name(store: Store)` into one test for each database.
macro_rules! on_both_databases {
    ($(async fn $name:ident($store:ident) $body:block)+) => {$(
        mod $name {
            #[allow(unused_imports, reason = "some tests need nothing but the store")]
            use super::*;

            async fn check($store: ethos_store::Store) $body

            #[tokio::test(flavor = "multi_thread")]
            async fn sqlite() {
                let folder = tempfile::tempdir().unwrap();
                check(crate::open(&ethos_store::Location::SqliteFile(folder.path().join("a ?%.db"))).await).await;
            }

            #[tokio::test(flavor = "multi_thread")]
            async fn postgres() {
                check(crate::open(&crate::new_postgres().await).await).await;
            }
        }
    )+};
}

/// Runs one write in a transaction of its own.
macro_rules! commit {
    ($store:ident.$($call:tt)+) => {{
        #[allow(unused_mut, reason = "some calls only read")]
        let mut tx = $store.begin().await.unwrap();
        let result = tx.$($call)+.await.unwrap();
        tx.commit().await.unwrap();
        result
    }};
}

mod accounts;
mod decisions;
mod gatekeeper;
mod groups;
mod history;
mod migrations;
mod people;
mod pictures;
mod recent;
mod scopes;
mod search;

use ethos_domain::{
    BotId, Day, Details, GroupId, Md5, Modules, NewBot, Pdq, PictureId, PlacedBan, RunLevel, Status,
    picture_file::{FileFacts, Format},
};
use ethos_store::{Ban, Location, NewActivity, NewFile, NewFingerprint, NewPicture, Page, SecretKey, Store};
use sea_orm::{ConnectionTrait, Database};

const BOT: BotId = BotId(7);
const BASIC: GroupId = GroupId(-55);
const SUPERGROUP: GroupId = GroupId(-1_001_000_000_055);
const ALL: Page = Page { skip: 0, take: 100 };

async fn open(location: &Location) -> Store {
    Store::open(location, "ab".repeat(32).parse::<SecretKey>().unwrap()).await.unwrap()
}

async fn new_postgres() -> Location {
    let server =
        std::env::var("ETHOS_TEST_POSTGRES").expect("run this through `make test` or scripts/with-postgres");
    let name = format!("test_{}", rand::random::<u64>());
    let admin = Database::connect(format!("{server}/postgres")).await.unwrap();
    admin.execute_unprepared(&format!("CREATE DATABASE {name}")).await.unwrap();
    Location::Url(format!("{server}/{name}"))
}

fn new_picture(number: u8, status: Status) -> NewPicture {
    let facts = FileFacts { format: Format::Png, width: 4, height: 3, bytes: 2, milliseconds: None };
    let fingerprint = NewFingerprint { version: 1, content: Some((vec![number, 1], vec![number, 2])) };
    let file = NewFile { facts, original: vec![number, 0], thumbnail: vec![number], fingerprint };
    NewPicture {
        md5: Some(Md5([number; 16])),
        pdq: Some(Pdq([number; 32])),
        file: Some(file),
        ..NewPicture::blank(status, "ann")
    }
}

async fn add_picture(store: &Store, number: u8, status: Status) -> PictureId {
    commit!(store.insert_picture(new_picture(number, status))).id
}

fn ban(activity: i64, group: GroupId, who: i64) -> Ban {
    Ban {
        activity,
        group,
        bot: BOT,
        placed: PlacedBan { who: ethos_domain::SenderId(who), restore: None, until: None },
    }
}

async fn add_bot(store: &Store, groups: &[GroupId]) {
    let (token, name) = ("7:s3cret".parse().unwrap(), "Guard".parse().unwrap());
    let bot = NewBot {
        token,
        name,
        run_level: RunLevel::default(),
        modules: Modules::default(),
        groups: groups.into(),
    };
    commit!(store.insert_bot(&bot));
}

#[tokio::test(flavor = "multi_thread")]
async fn processes_that_start_together_migrate_once() {
    let folder = tempfile::tempdir().unwrap();
    for location in [Location::SqliteFile(folder.path().join("db")), new_postgres().await] {
        let stores = futures::future::join_all((0..4).map(|_| open(&location))).await;
        let id = add_picture(&stores[0], 1, Status::Live).await;
        assert!(stores[3].picture(id).await.unwrap().is_some());
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_wrong_secret_key_is_noticed_once_there_is_a_secret() {
    let folder = tempfile::tempdir().unwrap();
    for location in [Location::SqliteFile(folder.path().join("db")), new_postgres().await] {
        let (right, wrong) =
            (open(&location).await, Store::open(&location, SecretKey::generate()).await.unwrap());
        wrong.check_secret_key().await.unwrap();
        add_bot(&right, &[]).await;
        right.check_secret_key().await.unwrap();
        assert!(matches!(wrong.check_secret_key().await, Err(ethos_store::Error::WrongSecretKey)));

        commit!(wrong.forget_secrets());
        wrong.check_secret_key().await.unwrap();
        assert_eq!(wrong.bot_token(BOT).await.unwrap(), None);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn on_postgres_a_change_wakes_other_processes_without_their_asking() {
    let location = new_postgres().await;
    let (here, there) = (open(&location).await, open(&location).await);
    let (mut revision, mut writes, other_outbox) =
        (there.watch_revision(), there.watch_wide_writes(), there.watch_outbox(BotId(8)));
    add_bot(&here, &[SUPERGROUP]).await;
    // Whatever is committed before the listening has begun is missed.
    let keep_changing = async {
        for _ in 0..600 {
            commit!(here.enqueue_greeting(BOT, SUPERGROUP));
            tokio::time::sleep(std::time::Duration::from_millis(50)).await;
        }
    };
    tokio::select! {
        () = there.listen() => unreachable!(),
        () = keep_changing => panic!("no notification came"),
        _ = async { tokio::join!(revision.changed(), writes.changed()) } => {}
    }
    assert!(!other_outbox.has_changed().unwrap());
}
