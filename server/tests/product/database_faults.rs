//! For a minute the database is locked, full or away. Nothing is lost, and nothing is done that was not stored first.

use std::process::Command;

use ethos_sandbox::Kind;

use crate::harness::{Browser, Ethos, Scene, until};

const EVENTS_WAIT: &str = "Events are waiting for the database";

/// Waits until the server logs this once more.
async fn logs_again(scene: &Scene, text: &str) {
    let before = scene.log().matches(text).count();
    until(text, || scene.log().matches(text).count() > before).await;
}

/// Spam comes all through the minute, with files old and new. `struggle` waits until the server has met the fault.
async fn outlast(scene: &Scene, struggle: impl AsyncFn(), mend: impl AsyncFnOnce()) {
    let mut raid = Vec::new();
    for _ in 0..6 {
        raid.extend([scene.spam(&scene.banned), scene.spam(&scene.sandbox.upload_again(&scene.banned, 2))]);
        struggle().await;
        scene.skip_unconfirmed(10);
    }
    assert!(raid.iter().all(|spam| scene.is_untouched(*spam)));
    mend().await;
    scene.expect_all_banned(&raid).await;
    assert!(
        scene
            .store()
            .await
            .activity(&Default::default(), 1000)
            .await
            .unwrap()
            .entries
            .iter()
            .all(|entry| !entry.can_be_retried())
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn locked() {
    let scene = Scene::start(Kind::Supergroup).await;
    let mut other_program = scene.sqlite().await;
    sqlx::raw_sql("BEGIN IMMEDIATE").execute(&mut other_program).await.unwrap();
    // SQLite waits for a lock by its own clock, so each failure takes a while.
    let struggle = async || {
        while ![EVENTS_WAIT, "database is locked"].iter().all(|text| scene.log().contains(text)) {
            logs_again(&scene, "ERROR").await;
        }
    };
    outlast(&scene, struggle, async || sqlx::Connection::close(other_program).await.unwrap()).await;
    assert!(scene.log().contains("database is locked"));
}

#[tokio::test(flavor = "multi_thread")]
async fn full() {
    let scene = Scene::prepare(with_piped_log().await, Kind::Supergroup, 2).open().await;
    limit_files(&scene, "0");
    let struggle = async || logs_again(&scene, EVENTS_WAIT).await;
    outlast(&scene, struggle, async || limit_files(&scene, "unlimited")).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn full_with_the_log_on_the_same_disk() {
    let scene = Scene::start(Kind::Supergroup).await;
    scene.wait_for_rest().await;
    limit_files(&scene, "0");
    // The server logs the move of its clock, and only a moved clock ends this wait in time.
    scene.sandbox.fail_next("upload.getFile", 420, "FLOOD_WAIT_500");
    let spam = scene.spam(&scene.banned);
    until("it has asked for the file again", || {
        scene.skip_unconfirmed(5);
        scene.calls("upload.getFile") > 1
    })
    .await;
    assert!(scene.is_untouched(spam));
    limit_files(&scene, "unlimited");
    scene.expect_all_banned(&[spam]).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn away() {
    let mut ethos = Ethos::new().await;
    ethos.use_postgres();
    let relay = ethos.relay().await;
    ethos.env.push(("ETHOS_DATABASE_URL", relay.url.clone()));
    let scene = Scene::prepare(ethos, Kind::Supergroup, 2).open().await;
    let stranger = Browser::new(&scene.printed_after("The console is at ").unwrap());
    relay.cut();
    let struggle =
        async || until("the bot has lost its lease", || !scene.sandbox.is_online(scene.bot.id)).await;
    let mend = async || {
        assert!(stranger.get("/healthz").await.status() == 503 && !scene.sandbox.is_online(scene.bot.id));
        relay.open();
    };
    outlast(&scene, struggle, mend).await;
    assert_eq!(stranger.get("/healthz").await.status(), 200);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_right_answer_that_could_not_be_stored_in_time_is_not_punished() {
    let (scene, []) = Scene::with_elders(with_piped_log().await, Kind::Supergroup, "captcha=true").await;
    let (newcomer, challenge) = scene.challenged().await;
    limit_files(&scene, "0");
    let answer = scene.answer(newcomer, &challenge, true);
    let outage = async {
        logs_again(&scene, EVENTS_WAIT).await;
        scene.skip(200).await;
        // The first of these turns may have begun before the time ran out.
        for _ in 0..2 {
            logs_again(&scene, "Could not tend the challenges").await;
        }
        limit_files(&scene, "unlimited");
    };
    tokio::join!(answer, outage);
    scene.expect_free(newcomer).await;
}

async fn with_piped_log() -> Ethos {
    let mut ethos = Ethos::new().await;
    ethos.pipes_log = true;
    ethos
}

/// At 0 the server may write no byte to any file, its log included unless that is piped.
fn limit_files(scene: &Scene, bytes: &str) {
    let (process, size) = (scene.process_id().to_string(), format!("--fsize={bytes}:"));
    assert!(Command::new("prlimit").args(["--pid", &process, &size]).status().unwrap().success());
}
