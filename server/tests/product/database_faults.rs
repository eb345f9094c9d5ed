//! For a minute the database is locked, full or away. Nothing is lost, and nothing is done that was not stored first.

use std::{process::Command, time::Duration};

use ethos_sandbox::Kind;

use crate::harness::{Browser, Ethos, Scene};

/// Spam comes all through the minute, with files old and new.
async fn outlast(scene: &Scene, mend: impl AsyncFnOnce()) {
    let mut raid = Vec::new();
    for _ in 0..6 {
        raid.extend([scene.spam(&scene.banned), scene.spam(&scene.sandbox.upload_again(&scene.banned, 2))]);
        tokio::time::sleep(Duration::from_secs(10)).await;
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
    outlast(&scene, async || sqlx::Connection::close(other_program).await.unwrap()).await;
    assert!(scene.log().contains("database is locked"));
}

#[tokio::test(flavor = "multi_thread")]
async fn full() {
    let scene = Scene::start(Kind::Supergroup).await;
    limit_files(&scene, "0");
    outlast(&scene, async || limit_files(&scene, "unlimited")).await;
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
    let mend = async || {
        assert!(stranger.get("/healthz").await.status() == 503 && !scene.sandbox.is_online(scene.bot.id));
        relay.open();
    };
    outlast(&scene, mend).await;
    assert_eq!(stranger.get("/healthz").await.status(), 200);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_right_answer_that_could_not_be_stored_in_time_is_not_punished() {
    let scene = Scene::guarded("captcha=true").await;
    let (newcomer, challenge) = scene.challenged().await;
    limit_files(&scene, "0");
    let answer = scene.answer(newcomer, &challenge, true);
    let outage = async {
        tokio::time::sleep(Duration::from_secs(3)).await;
        // The server cannot log that its clock has moved.
        scene.write("clock", scene.sandbox.skip(200).to_string().as_bytes());
        tokio::time::sleep(Duration::from_secs(1)).await;
        limit_files(&scene, "unlimited");
    };
    tokio::join!(answer, outage);
    scene.expect_free(newcomer).await;
}

/// At 0 the server may write no byte to any file, its log included.
fn limit_files(scene: &Scene, bytes: &str) {
    let (process, size) = (scene.process_id().to_string(), format!("--fsize={bytes}:"));
    assert!(Command::new("prlimit").args(["--pid", &process, &size]).status().unwrap().success());
}
