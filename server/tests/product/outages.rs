//! A decision is neither lost nor doubled by a crash, a wait or a dropped connection.

use ethos_domain::ActivityKind;
use ethos_sandbox::{Content, Draft, Kind};

use crate::harness::{Scene, until};

#[tokio::test(flavor = "multi_thread")]
async fn a_stored_decision_is_carried_out_after_a_crash() {
    let mut scene = Scene::start(Kind::Supergroup).await;
    scene.hide_notices();
    scene.sandbox.fail_next("channels.deleteMessages", 420, "FLOOD_WAIT_3");
    scene.sandbox.fail_next("channels.editBanned", 420, "FLOOD_WAIT_3");
    let spam = scene.spam(&scene.banned);
    until("both are tried", || {
        scene.calls("channels.editBanned") + scene.calls("channels.deleteMessages") == 2
    })
    .await;
    scene.ethos.kill();
    assert!(scene.is_untouched(spam));

    scene.ethos.serve().await;
    scene.expect_banned(spam).await;
    scene.settle().await;
    assert_eq!(
        (scene.record(&scene.banned)["times_seen"].as_i64(), scene.calls("channels.editBanned")),
        (Some(1), 2)
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn a_kick_cut_in_half_by_a_crash_is_still_lifted() {
    let mut scene = Scene::start(Kind::Supergroup).await;
    let (kicked, _) = scene.spam(&scene.kicked);
    scene.expect_removed(kicked).await;
    scene.ethos.kill();
    scene.ethos.serve().await;
    until("they may rejoin", || scene.sandbox.ban(scene.group, kicked).is_none()).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn posts_made_while_the_server_was_down_are_caught_up_on() {
    for kind in [Kind::Supergroup, Kind::Basic] {
        let mut scene = Scene::start(kind).await;
        scene.spam(&scene.counted);
        scene.logged("Only counted").await;
        assert!(scene.ethos.stop());
        let (_, missed) = scene.spam(&scene.banned);
        scene.ethos.serve().await;
        scene.expect_deleted(missed).await;
        assert_eq!(scene.record(&scene.counted)["times_seen"], 1);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_dropped_connection_loses_no_post_and_no_edit() {
    let scene = Scene::start(Kind::Supergroup).await;
    let edited = scene.spam(&scene.photo(1));
    scene.settle().await;
    scene.sandbox.set_down(true);
    scene.bot_when(scene.bot.id, "it notices", |bot| bot["connection"] == "retrying").await;
    let posted = scene.spam(&scene.banned);
    scene.sandbox.edit(scene.group, edited.1, Content::Media(scene.banned.clone())).unwrap();
    scene.sandbox.set_down(false);
    scene.expect_banned(posted).await;
    scene.expect_banned(edited).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_channel_that_cannot_be_caught_up_on_holds_up_no_other() {
    let mut scene = Scene::start(Kind::Supergroup).await;
    assert!(scene.ethos.stop());
    scene.sandbox.fail_next("updates.getChannelDifference", 400, "CHANNEL_INVALID");
    scene.ethos.serve().await;
    until("it has asked", || scene.calls("updates.getChannelDifference") > 0).await;
    scene.group = scene.unassigned_group(Kind::Basic);
    scene.expect_deleted(scene.spam(&scene.banned).1).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_wait_on_messages_holds_up_no_deletion_and_faults_are_retried() {
    let scene = Scene::start(Kind::Supergroup).await;
    scene.change("group set default verbose=true").await;
    scene.sandbox.fail_next("messages.sendMessage", 420, "FLOOD_WAIT_3600");
    scene.expect_banned(scene.spam(&scene.banned)).await;
    for method in
        ["upload.getFile", "channels.getParticipant", "channels.deleteMessages", "channels.editBanned"]
    {
        scene.sandbox.fail_next(method, 500, "RPC_CALL_FAIL");
    }
    scene.expect_banned(scene.spam(&scene.sandbox.upload_again(&scene.banned, 2))).await;
    assert_eq!(scene.said(scene.group).len(), 1);
}

#[tokio::test(flavor = "multi_thread")]
async fn an_expired_file_is_fetched_again_and_a_lost_one_punishes_nobody() {
    let scene = Scene::start(Kind::Supergroup).await;
    scene.sandbox.fail_next("upload.getFile", 420, "FLOOD_WAIT_1");
    let spam = scene.spam(&scene.banned);
    scene.sandbox.expire_file_references();
    scene.expect_banned(spam).await;
    assert_eq!(scene.calls("channels.getMessages"), 1);

    scene.sandbox.fail_next("upload.getFile", 400, "LOCATION_INVALID");
    let unseen = scene.spam(&scene.kicked);
    assert_eq!(scene.logged("could not be downloaded").await.kind, ActivityKind::Unjudged);
    assert!(scene.is_untouched(unseen));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_refused_catch_up_is_tried_again_and_in_the_end_given_up() {
    for (refusals, is_caught_up) in [(2, true), (4, false)] {
        let mut scene = Scene::start(Kind::Supergroup).await;
        assert!(scene.ethos.stop());
        let (missed, before) = (scene.spam(&scene.banned), scene.calls("updates.getChannelDifference"));
        (0..refusals).for_each(|_| {
            scene.sandbox.fail_next("updates.getChannelDifference", 400, "PERSISTENT_TIMESTAMP_INVALID")
        });
        scene.ethos.serve().await;
        until("it has asked again", || {
            scene.calls("updates.getChannelDifference") - before >= refusals + usize::from(is_caught_up)
        })
        .await;
        scene.expect_banned(scene.spam(&scene.banned)).await;
        scene.wait_for_rest().await;
        assert_eq!(scene.is_banned(missed.0), is_caught_up);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_long_outage_loses_no_join_and_no_request_to_join() {
    let scene = Scene::guarded("captcha=true").await;
    scene.hide_notices();
    scene.sandbox.set_down(true);
    scene.bot_when(scene.bot.id, "it notices", |bot| bot["connection"] == "retrying").await;
    let (joiner, asker) = (scene.member(), scene.sandbox.add_person("Asker"));
    scene.sandbox.ask_to_join(scene.group, asker).unwrap();
    let spam = scene.spam(&scene.banned);
    scene.skip(120).await;
    scene.sandbox.set_down(false);
    until("the joiner is challenged", || scene.is_muted(joiner)).await;
    scene.challenge_of(asker).await;
    scene.expect_all_banned(&[spam]).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_gap_that_is_too_long_shows_in_the_console_and_the_bot_goes_on() {
    for kind in [Kind::Supergroup, Kind::Basic] {
        let mut scene = Scene::start(kind).await;
        assert!(scene.ethos.stop());
        scene.sandbox.limit_differences(8);
        let missed: Vec<_> = (0..10).map(|_| scene.spam(&scene.banned).1).collect();
        scene.ethos.serve().await;
        let gap = scene.logged("away too long").await;
        assert_eq!((gap.kind, gap.group.is_some()), (ActivityKind::Fault, kind == Kind::Supergroup));
        assert!(scene.log_in("viewer").await.page("/").await.contains("1 gap in what was checked"));
        scene.expect_deleted(scene.spam(&scene.banned).1).await;
        if kind == Kind::Supergroup {
            scene.expect_deleted(missed[9]).await;
        }
        assert!(scene.sandbox.has_post(scene.group, missed[0]));
    }
}

/// The bot reads nothing while it waits to write down the closed topic. No later post shows the quiet group's gap.
#[tokio::test(flavor = "multi_thread")]
async fn posts_that_did_not_fit_the_queue_of_updates_are_fetched_again() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (forum, spammer) = (scene.unassigned_group(Kind::Forum), scene.member());
    scene.settle().await;

    // An answer comes behind all earlier updates, so asking again shows that the bot has received those.
    (0..6).for_each(|_| scene.sandbox.fail_next("upload.getFile", 420, "FLOOD_WAIT_1"));
    scene.spam(&scene.counted);
    until("it asks for the file", || scene.calls("upload.getFile") > 0).await;

    let mut other_program = scene.sqlite().await;
    sqlx::raw_sql("BEGIN IMMEDIATE").execute(&mut other_program).await.unwrap();
    scene.sandbox.set_topic_closed(forum, scene.owner, None, true).unwrap();
    for _ in 0..10_100 {
        scene.sandbox.post(forum, Draft::text(scene.owner, "Hello")).unwrap();
    }
    let spam = (spammer, scene.post(Draft::media(spammer, &scene.banned)));
    until("it has sat out the waits", || scene.calls("upload.getFile") > 6).await;
    drop(other_program);
    scene.expect_all_banned(&[spam]).await;
    assert!(scene.log().contains("faster than it could read them"));
}

/// grammers-session's default features would bring libsql, and cargo would not complain of the clash.
#[test]
fn only_one_sqlite_is_linked() {
    let lock: toml::Table = include_str!("../../../Cargo.lock").parse().unwrap();
    let names = lock["package"].as_array().unwrap().iter().map(|package| package["name"].as_str().unwrap());
    assert_eq!(names.filter(|name| name.starts_with("libsql")).collect::<Vec<_>>(), ["libsqlite3-sys"]);
}
