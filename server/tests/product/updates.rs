//! A bot finds and fills the gaps in its updates, and no trouble with them stops it or costs anyone their challenge.

use ethos_domain::{ActivityKind, GroupId, SenderId};
use ethos_sandbox::{Draft, Kind, Role};

use crate::harness::{Ethos, Scene, eventually, until};

const CHANNEL_DIFFERENCE: &str = "updates.getChannelDifference";
const DIFFERENCE: &str = "updates.getDifference";

/// A listed picture of which the bot is not told, and then a post that shows the gap.
fn spam_in_a_gap(scene: &Scene, group: i64, spammer: i64) -> i32 {
    let lost = scene
        .sandbox
        .unannounced(|| scene.sandbox.post(group, Draft::media(spammer, &scene.banned)).unwrap());
    scene.sandbox.post(group, Draft::text(scene.owner, "Hello")).unwrap();
    lost
}

async fn expect_deleted_in(scene: &Scene, group: i64, post: i32) {
    until("the post is deleted", || !scene.sandbox.has_post(group, post)).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_gap_is_filled_though_another_has_just_closed_by_itself() {
    let scene = Scene::start(Kind::Supergroup).await;
    let other = scene.unassigned_group(Kind::Supergroup);
    let spammers = [scene.member(), scene.member_of(other)];
    scene.settle().await;
    let overtaken = spam_in_a_gap(&scene, scene.group, spammers[0]);
    scene.sandbox.announce_again(scene.group, overtaken).unwrap();
    scene.expect_deleted(overtaken).await;
    expect_deleted_in(&scene, other, spam_in_a_gap(&scene, other, spammers[1])).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_bot_in_a_hundred_quiet_groups_asks_about_each_once() {
    let mut scene = Scene::start(Kind::Supergroup).await;
    scene.change("group set default min_members=0").await;
    for _ in 1..100 {
        let group = scene.sandbox.add_group("Quiet", Kind::Supergroup, scene.owner);
        scene.sandbox.set_role(group, scene.owner, scene.bot.id, Some(Role::FULL_ADMIN)).unwrap();
    }
    scene.settle().await;
    assert!(scene.ethos.stop());
    scene.sandbox.skip(1);
    let before = scene.calls(CHANNEL_DIFFERENCE);
    scene.ethos.serve().await;
    until("it has caught up", || scene.calls(CHANNEL_DIFFERENCE) >= before + 100).await;
    // By the time that it has sat these out, each difference's time-out has passed twice.
    (0..2).for_each(|_| scene.sandbox.fail_next("upload.getFile", 420, "FLOOD_WAIT_1"));
    scene.expect_banned(scene.spam(&scene.banned)).await;
    assert_eq!(scene.calls(CHANNEL_DIFFERENCE) - before, 100);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_bot_whose_pts_is_zero_goes_online_and_catches_up_from_there() {
    let scene = Scene::prepare(Ethos::new().await, Kind::Supergroup, 2);
    scene.sandbox.restart_pts(scene.bot.id, 0).unwrap();
    scene.sandbox.restart_qts(scene.bot.id, 0).unwrap();
    let mut scene = scene.open().await;
    scene.settle().await;
    assert!(scene.ethos.stop());
    scene.sandbox.write_to_bot(scene.owner, scene.bot.id, "/start").unwrap();
    scene.ethos.serve().await;
    scene.private_message(scene.owner, "startgroup").await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_position_that_telegram_will_not_go_on_from_is_given_up_and_the_gap_is_shown() {
    let mut scene = Scene::start(Kind::Basic).await;
    scene.settle().await;
    assert!(scene.ethos.stop());
    let missed = scene.spam(&scene.banned);
    scene.sandbox.keep_failing(DIFFERENCE, 400, "PERSISTENT_TIMESTAMP_INVALID");
    scene.ethos.serve().await;
    let gap = scene.logged("would not say what the bot had missed").await;
    assert_eq!((gap.kind, gap.group), (ActivityKind::Fault, None));
    scene.expect_deleted(scene.spam(&scene.banned).1).await;
    assert!(scene.is_untouched(missed));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_qts_that_starts_afresh_is_followed() {
    let scene = Scene::guarded("captcha=true").await;
    scene.hide_notices();
    for qts in [2_000_000, 500, 1] {
        scene.sandbox.restart_qts(scene.bot.id, qts).unwrap();
        let (who, challenge) = scene.challenged().await;
        scene.answer(who, &challenge, true).await;
        scene.expect_free(who).await;
        scene.settle().await;
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_difference_of_several_megabytes_is_fetched_in_pages_that_fit() {
    let mut scene = Scene::start(Kind::Supergroup).await;
    scene.settle().await;
    assert!(scene.ethos.stop());
    // Even a hundred of these are more than grammers can read at once.
    let longest = "語".repeat(4096);
    (0..200).for_each(|_| _ = scene.say(scene.owner, &longest));
    let spam = scene.spam(&scene.banned);
    scene.ethos.serve().await;
    scene.expect_banned(spam).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn telegrams_faults_in_one_group_are_borne_for_minutes_while_new_posts_are_checked() {
    let scene = Scene::start(Kind::Supergroup).await;
    let other = scene.unassigned_group(Kind::Supergroup);
    let spammers = [scene.member(), scene.member_of(other)];
    scene.settle().await;
    let before = scene.calls(CHANNEL_DIFFERENCE);
    scene.sandbox.fail_differences_of(scene.group, Some((500, "PERSISTENT_TIMESTAMP_OUTDATED")));
    let missed = spam_in_a_gap(&scene, scene.group, spammers[0]);
    until("it has failed four times", || scene.calls(CHANNEL_DIFFERENCE) >= before + 4).await;
    scene.expect_banned(scene.spam(&scene.banned)).await;
    expect_deleted_in(&scene, other, spam_in_a_gap(&scene, other, spammers[1])).await;
    scene.skip(5 * 60).await;
    scene.sandbox.fail_differences_of(scene.group, None);
    scene.expect_banned((spammers[0], missed)).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_groups_difference_that_is_never_answered_holds_up_nothing() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (other, spammer) = (scene.unassigned_group(Kind::Supergroup), scene.member());
    scene.settle().await;
    let before = scene.calls(CHANNEL_DIFFERENCE);
    scene.sandbox.ignore_next(CHANNEL_DIFFERENCE);
    let missed = spam_in_a_gap(&scene, scene.group, spammer);
    until("it asks", || scene.calls(CHANNEL_DIFFERENCE) > before).await;
    let elsewhere = scene.sandbox.post(other, Draft::media(scene.member_of(other), &scene.banned)).unwrap();
    expect_deleted_in(&scene, other, elsewhere).await;
    assert!(scene.sandbox.has_post(scene.group, missed));
    scene.sandbox.answer_late();
    scene.expect_deleted(missed).await;
}

/// The reader waits for a difference, while somebody presses the right button in time.
async fn answer_while_the_bot_is_behind(posts_meanwhile: usize) -> (Scene, i64, ethos_sandbox::Post) {
    let scene = Scene::guarded("captcha=true").await;
    let (basic, mut markers) = (scene.unassigned_group(Kind::Basic), Vec::new());
    for _ in 0..2 {
        let (group, _) = scene.another_group(Kind::Supergroup, "captcha=true captcha_timeout=1h").await;
        let who = scene.member_of(group);
        until("they are muted", || scene.sandbox.ban(group, who).is_some()).await;
        markers.push((group, who));
    }
    let (who, challenge) = scene.challenged().await;
    scene.settle().await;

    let before = scene.calls(DIFFERENCE);
    scene.sandbox.ignore_next(DIFFERENCE);
    scene.sandbox.unannounced(|| scene.sandbox.post(basic, Draft::text(scene.owner, "Hello")).unwrap());
    scene.sandbox.post(basic, Draft::text(scene.owner, "Hello")).unwrap();
    until("it waits for a difference", || scene.calls(DIFFERENCE) > before).await;
    (0..posts_meanwhile).for_each(|_| _ = scene.say(scene.owner, "Hello"));
    scene.sandbox.press(scene.group, challenge.id, who, &Scene::button(&challenge, true)).unwrap();
    scene.skip(200).await;
    // Each of these takes another look at all the challenges.
    for (group, marker) in markers {
        scene.run(&format!("group set {group} captcha=false"));
        until("the marker is let off", || scene.sandbox.ban(group, marker).is_none()).await;
    }
    scene.sandbox.answer_late();
    (scene, who, challenge)
}

#[tokio::test(flavor = "multi_thread")]
async fn no_challenge_runs_out_while_its_answer_waits_to_be_read() {
    let (scene, who, _) = answer_while_the_bot_is_behind(0).await;
    scene.logged_of(who, "Passed the join challenge").await;
    scene.expect_free(who).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn an_answer_that_did_not_fit_the_queue_can_be_given_again() {
    let (scene, who, challenge) = answer_while_the_bot_is_behind(10_100).await;
    let (store, now) = (scene.store().await, i64::from(scene.sandbox.now()));
    let deadline =
        async || store.latest_challenge(GroupId(scene.group), SenderId(who)).await.unwrap()?.deadline;
    eventually("their time starts again", async || deadline().await.filter(|at| at.seconds() > now + 60))
        .await;
    assert_eq!(scene.answer(who, &challenge, true).await, "That is right. Welcome!");
}
