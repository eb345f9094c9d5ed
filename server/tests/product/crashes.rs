//! The process is killed or stopped in the middle of its work, or a handler of its panics.

use std::time::Duration;

use ethos_domain::ActivityKind;
use ethos_sandbox::{Draft, Kind};
use rand::{RngExt, SeedableRng, rngs::StdRng};

use crate::harness::{Scene, until};

#[tokio::test(flavor = "multi_thread")]
async fn kill_9_at_any_moment_of_a_raid_loses_nothing_and_doubles_nothing() {
    let (mut scene, mut raid) = (Scene::start(Kind::Supergroup).await, Vec::new());
    let mut dice = StdRng::seed_from_u64(8);
    for _ in 0..12 {
        // Each round has a file that must be downloaded, and the kill comes after some number of the bot's calls.
        let (photo, moment) = (
            scene.sandbox.upload_again(&scene.banned, 2),
            scene.sandbox.calls().len() + dice.random_range(0..30),
        );
        raid.extend((0..10).map(|_| scene.spam(&photo)));
        scene.sandbox.wait_until(Duration::from_secs(10), || scene.sandbox.calls().len() >= moment).await;
        scene.ethos.kill();
        raid.push(scene.spam(&scene.banned));
        scene.ethos.serve().await;
    }
    scene.expect_all_banned(&raid).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn sigterm_does_not_wait_for_telegram_and_keeps_the_work_in_hand() {
    let mut scene = Scene::start(Kind::Supergroup).await;
    scene.hide_notices();
    scene.sandbox.ignore_next("channels.deleteMessages");
    let mut raid: Vec<_> = (0..5).map(|_| scene.spam(&scene.banned)).collect();
    until("a deletion hangs", || scene.calls("channels.deleteMessages") == 1).await;
    scene.sandbox.fail_next("upload.getFile", 420, "FLOOD_WAIT_500");
    raid.push(scene.spam(&scene.sandbox.upload_again(&scene.banned, 2)));
    until("a download waits", || scene.calls("upload.getFile") == 2).await;
    assert!(scene.ethos.stop());
    assert!(raid.iter().all(|(_, post)| scene.sandbox.has_post(scene.group, *post)));

    scene.ethos.serve().await;
    scene.expect_all_banned(&raid).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_command_from_a_long_downtime_is_not_obeyed_though_its_spam_is_removed() {
    let mut scene = Scene::start(Kind::Supergroup).await;
    scene.ethos.kill();
    let (spam, (_, photo)) = (scene.spam(&scene.banned), scene.spam(&scene.photo(1)));
    let command = scene.post(Draft::reply(scene.owner, "/md5add", photo));
    scene.skip(3600).await;
    scene.ethos.serve().await;
    scene.expect_all_banned(&[spam]).await;
    assert!(scene.answers_to(scene.group, command).is_empty() && scene.pictures().len() == 3);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_panic_costs_no_other_event_and_its_own_post_is_checked_again() {
    let mut scene = Scene::prepare(crate::harness::Ethos::new().await, Kind::Supergroup, 2);
    scene.ethos.env.push(("ETHOS_TEST_PANIC_ON", "a private word".into()));
    let (scene, text) = (scene.open().await, "a private word".to_owned());
    let (unlucky, viewer) = (scene.member(), scene.log_in("viewer").await);
    let unlucky = (unlucky, scene.post(Draft { text, ..Draft::media(unlucky, &scene.banned) }));
    let other = scene.spam(&scene.banned);
    scene.expect_banned(other).await;
    assert_eq!(scene.logged("a bug in Ethos").await.kind, ActivityKind::Fault);
    assert!(viewer.page("/").await.contains("1 gap in what was checked"));
    assert!(scene.log().contains("Panicked") && !scene.log().contains("a private word"));

    scene.skip(31).await;
    scene.expect_all_banned(&[unlucky, other]).await;
}
