//! Run level 2: what happens when a live picture is posted.

use ethos_domain::ActivityKind;
use ethos_sandbox::{Ban, Content, Draft, Kind, Role};
use serde_json::json;

use crate::harness::{Ethos, Scene, eventually, until};

async fn report_approve_remove(ethos: Ethos) {
    let scene = Scene::prepare(ethos, Kind::Supergroup, 2).open().await;
    let photo = scene.photo(1);
    let first = scene.spam(&photo);
    scene.ask_in(scene.group, Draft::reply(scene.owner, "/md5add -a ban", first.1)).await;
    let while_pending = scene.spam(&photo);
    scene.settle().await;
    assert!(scene.is_untouched(first) && scene.is_untouched(while_pending));

    scene.change(&format!("picture approve {}", scene.record(&photo)["md5"].as_str().unwrap())).await;
    scene.expect_banned(scene.spam(&photo)).await;
    let record = scene.record(&photo);
    assert_eq!((&record["times_seen"], &record["seen_in"]), (&json!(1), &json!([scene.group])));
    assert!(record["last_seen_at"].is_string());

    scene.change(&format!("picture disable {}", record["id"])).await;
    let while_disabled = scene.spam(&photo);
    scene.settle().await;
    assert!(scene.is_untouched(while_disabled));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_picture_is_removed_only_while_it_is_live_on_sqlite() {
    report_approve_remove(Ethos::new().await).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_picture_is_removed_only_while_it_is_live_on_postgres() {
    let mut ethos = Ethos::new().await;
    ethos.use_postgres();
    report_approve_remove(ethos).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_kick_lets_them_rejoin_and_nothing_only_counts() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (counted, (kicked, post)) = (scene.spam(&scene.counted), scene.spam(&scene.kicked));
    scene.expect_deleted(post).await;
    scene.expect_removed(kicked).await;
    until("the kick is lifted", || scene.sandbox.join(scene.group, kicked).is_ok()).await;
    assert!(scene.is_untouched(counted));
    assert_eq!(scene.record(&scene.counted)["times_seen"], 1);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_kick_weakens_no_ban_or_mute_of_an_admins() {
    let scene = Scene::start(Kind::Supergroup).await;
    let restrict = |who, forbidden, until| {
        let ban = Ban { forbidden, until, by: scene.owner };
        scene.sandbox.restrict(scene.group, who, Some(ban)).map(|()| ban).unwrap()
    };
    let current = |who| scene.sandbox.ban(scene.group, who).map(|ban| (ban.forbidden, ban.until));
    let in_a_week = ethos_domain::Timestamp::now().seconds() as i32 + 7 * 86_400;

    // The bot is kept waiting while the admin gets in first.
    scene.sandbox.fail_next("upload.getFile", 420, "FLOOD_WAIT_1");
    let (banned_first, post) = scene.spam(&scene.kicked);
    let ban = restrict(banned_first, Ban::VIEW_MESSAGES, 0);
    scene.expect_deleted(post).await;

    let muted = scene.member();
    restrict(muted, 1 << 8, in_a_week);
    scene.post(Draft::media(muted, &scene.kicked));
    let (banned_meanwhile, _) = scene.spam(&scene.kicked);
    scene.expect_removed(banned_meanwhile).await;
    restrict(banned_meanwhile, Ban::VIEW_MESSAGES, 0);

    scene.expect_removed(muted).await;
    until("the mute is back", || current(muted) == Some((1 << 8, in_a_week))).await;
    scene.settle().await;
    assert_eq!(scene.sandbox.ban(scene.group, banned_first), Some(ban));
    assert_eq!(scene.sandbox.ban(scene.group, banned_meanwhile), Some(ban));
}

#[tokio::test(flavor = "multi_thread")]
async fn run_level_one_downloads_nothing_until_it_is_raised() {
    let scene = Scene::prepare(Ethos::new().await, Kind::Supergroup, 1).open().await;
    let ignored = scene.spam(&scene.banned);
    scene.settle().await;
    assert!(scene.is_untouched(ignored));
    assert_eq!((scene.calls("upload.getFile"), &scene.record(&scene.banned)["times_seen"]), (0, &json!(0)));

    scene.change(&format!("bot run-level 2 {}", scene.bot.id)).await;
    scene.expect_banned(scene.spam(&scene.banned)).await;
    assert_eq!(scene.calls("auth.importBotAuthorization"), 1);
}

/// The promise is one of time. Other tests ask the server to come to rest, which makes it look for changes.
#[tokio::test(flavor = "multi_thread")]
async fn a_change_on_the_command_line_holds_within_two_seconds() {
    let scene = Scene::start(Kind::Supergroup).await;
    scene.wait_for_rest().await;
    scene.run(&format!("group set {} log_only=true", scene.group));
    tokio::time::sleep(std::time::Duration::from_secs(2)).await;
    let spam = scene.spam(&scene.banned);
    scene.logged("Would delete and ban.").await;
    scene.wait_for_rest().await;
    assert!(scene.is_untouched(spam));
}

#[tokio::test(flavor = "multi_thread")]
async fn plain_text_and_unknown_kinds_of_message_cost_no_call_and_stop_nothing() {
    let scene = Scene::start(Kind::Supergroup).await;
    let member = scene.member();
    scene.wait_for_rest().await;
    let before = scene.sandbox.calls();
    for content in [Content::Text, Content::Dice, Content::ExpiredPhoto] {
        scene.post(Draft { content, ..Draft::text(member, "hello") });
    }
    scene.wait_for_rest().await;
    assert_eq!(scene.sandbox.calls(), before);
    scene.expect_banned(scene.spam(&scene.banned)).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn files_are_judged_by_their_bytes_and_forwards_and_edits_are_checked() {
    let scene = Scene::start(Kind::Supergroup).await;
    scene
        .expect_banned(scene.spam(&scene.sandbox.upload_file(scene.banned.bytes(), "application/pdf")))
        .await;
    scene.expect_banned(scene.spam(&scene.sandbox.upload_again(&scene.banned, 4))).await;

    let forwarder = scene.member();
    let forward = scene.post(Draft {
        is_forward: true,
        text: "/md5add".into(),
        ..Draft::media(forwarder, &scene.banned)
    });
    scene.expect_banned((forwarder, forward)).await;

    let editor = scene.spam(&scene.photo(1));
    scene.settle().await;
    scene.sandbox.edit(scene.group, editor.1, Content::Media(scene.banned.clone())).unwrap();
    scene.expect_banned(editor).await;

    let downloads = scene.calls("upload.getFile");
    let video = scene.spam(&scene.sandbox.upload_file(&vec![0; 3 << 20], "image/jpeg"));
    let huge = scene.spam(&scene.sandbox.upload_file(&vec![0; 21 << 20], "image/jpeg"));
    scene.settle().await;
    assert!(scene.is_untouched(video) && scene.is_untouched(huge));
    assert_eq!(scene.calls("upload.getFile"), downloads + 1, "one look at the first file's start");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_file_of_several_chunks_is_downloaded_whole() {
    let scene = Scene::start(Kind::Supergroup).await;
    let mut bytes = scene.photo(1).bytes().to_vec();
    bytes.resize(1 << 20, 1);
    scene.write("long.jpg", &bytes);
    scene.change("picture add --live --action ban long.jpg").await;
    scene.expect_banned(scene.spam(&scene.sandbox.upload_file(&bytes, "image/jpeg"))).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn an_edit_does_not_count_a_sighting_again() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (_, post) = scene.spam(&scene.counted);
    scene.sandbox.edit(scene.group, post, Content::Media(scene.counted.clone())).unwrap();
    scene.settle().await;
    assert_eq!(scene.record(&scene.counted)["times_seen"], 1);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_whole_album_goes_late_parts_included_and_its_sender_is_punished_once() {
    let scene = Scene::start(Kind::Supergroup).await;
    scene.run(&format!("group set {} verbose=true", scene.group));
    scene.change("picture add --live listed.jpg").await;
    let (spammer, innocent) = (scene.member(), scene.photo(1));
    let part = |media| scene.post(Draft { album: Some(77), ..Draft::media(spammer, media) });
    let neighbour = scene.spam(&innocent);

    // The ban waits, or Telegram would not let the late part through.
    scene.sandbox.fail_next("channels.editBanned", 420, "FLOOD_WAIT_2");
    for early in [part(&innocent), part(&scene.banned), part(&scene.banned)] {
        scene.expect_deleted(early).await;
    }
    scene.expect_banned((spammer, part(&innocent))).await;
    scene.wait_for_rest().await;
    assert!(scene.is_untouched(neighbour));
    assert_eq!(scene.calls("channels.editBanned"), 2, "the one that had to wait, and its repeat");
    assert_eq!(scene.said(scene.group).len(), 2, "the activation message and one notice");
    assert_eq!(scene.record(&scene.banned)["times_seen"], 2);
}

#[tokio::test(flavor = "multi_thread")]
async fn an_edit_after_a_restart_still_takes_the_whole_album() {
    let mut scene = Scene::start(Kind::Supergroup).await;
    let (spammer, innocent) = (scene.member(), scene.photo(1));
    let parts = [(); 3].map(|()| scene.post(Draft { album: Some(77), ..Draft::media(spammer, &innocent) }));
    scene.settle().await;
    assert!(scene.ethos.stop());
    scene.ethos.serve().await;
    scene.settle().await;
    scene.sandbox.edit(scene.group, parts[1], Content::Media(scene.banned.clone())).unwrap();
    for part in parts {
        scene.expect_deleted(part).await;
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn admins_and_the_linked_channel_are_counted_and_left_but_other_channels_are_banned() {
    let scene = Scene::start(Kind::Supergroup).await;
    let [linked, other, kicked] =
        ["Ours", "Theirs", "Third"].map(|title| scene.sandbox.add_group(title, Kind::Channel, scene.owner));
    scene.sandbox.link(scene.group, linked).unwrap();
    let admin = scene.member();
    scene
        .sandbox
        .set_role(scene.group, scene.owner, admin, Some(Role::Admin { delete: false, ban: false }))
        .unwrap();
    let post =
        |from, is_forward| (from, scene.post(Draft { is_forward, ..Draft::media(from, &scene.banned) }));

    let spared = [
        post(scene.owner, false),
        post(admin, false),
        post(scene.group, false),
        post(linked, true),
        post(linked, false),
    ];
    scene.expect_banned(post(other, false)).await;
    scene.expect_banned((kicked, scene.post(Draft::media(kicked, &scene.kicked)))).await;
    scene.settle().await;
    assert!(spared.into_iter().all(|post| scene.is_untouched(post)));
    assert_eq!(scene.record(&scene.banned)["times_seen"], 6);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_post_in_a_channel_is_counted_and_left() {
    let scene = Scene::start(Kind::Channel).await;
    let post = scene.post(Draft::media(scene.owner, &scene.banned));
    assert_eq!(scene.logged("left alone, because the sender is an admin").await.kind, ActivityKind::Sighting);
    assert!(scene.sandbox.has_post(scene.group, post));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_sender_who_cannot_be_checked_is_left_alone() {
    let scene = Scene::start(Kind::Supergroup).await;
    scene.wait_for_rest().await;
    scene.sandbox.fail_next("channels.getParticipant", 400, "PARTICIPANT_ID_INVALID");
    let unchecked = scene.spam(&scene.banned);
    scene.logged("the sender may be an admin").await;
    assert!(scene.is_untouched(unchecked));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_basic_group_removes_a_banned_person_each_time_until_an_admin_adds_them() {
    let scene = Scene::start(Kind::Basic).await;
    let ((banned, post), (kicked, _)) = (scene.spam(&scene.banned), scene.spam(&scene.kicked));
    scene.expect_deleted(post).await;
    scene.expect_removed(kicked).await;
    scene.sandbox.join(scene.group, kicked).unwrap();
    for _ in 0..2 {
        scene.expect_removed(banned).await;
        scene.sandbox.join(scene.group, banned).unwrap();
    }
    scene.expect_removed(banned).await;
    scene.sandbox.set_role(scene.group, kicked, banned, Some(Role::Member)).unwrap();
    scene.expect_removed(banned).await;
    scene.wait_for_rest().await;
    assert_eq!(scene.calls("messages.deleteChatUser"), 5);

    scene.change(&format!("bot run-level 1 {}", scene.bot.id)).await;
    scene.sandbox.set_role(scene.group, scene.owner, banned, Some(Role::Member)).unwrap();
    scene.logged("The ban is lifted").await;
    scene.change(&format!("bot run-level 2 {}", scene.bot.id)).await;
    scene.post(Draft::text(banned, "thanks"));
    scene.settle().await;
    assert!([banned, kicked].iter().all(|&who| scene.sandbox.role(scene.group, who).is_some()));
}

#[tokio::test(flavor = "multi_thread")]
async fn log_only_records_what_would_have_happened_and_touches_nobody() {
    let scene = Scene::start(Kind::Supergroup).await;
    scene.change("group set default log_only=true verbose=true").await;
    let spam = scene.spam(&scene.banned);
    assert_eq!(scene.logged("Would delete and ban.").await.kind, ActivityKind::LogOnly);
    scene.wait_for_rest().await;
    assert!(scene.is_untouched(spam));
    assert_eq!((scene.said(scene.group).len(), &scene.record(&scene.banned)["times_seen"]), (1, &json!(1)));
}

#[tokio::test(flavor = "multi_thread")]
async fn verbose_posts_a_notice_in_the_topic_of_the_removal() {
    let scene = Scene::start(Kind::Forum).await;
    scene.expect_banned(scene.spam(&scene.banned)).await;
    scene.change(&format!("group set {} verbose=true", scene.group)).await;
    assert_eq!(scene.said(scene.group).len(), 1);

    let (topic, spammer) = (scene.sandbox.create_topic(scene.group, scene.owner).ok(), scene.member());
    scene.expect_banned((spammer, scene.post(Draft { topic, ..Draft::media(spammer, &scene.banned) }))).await;
    let notice = eventually("the notice", async || scene.said(scene.group).get(1).cloned()).await;
    assert_eq!((notice.text.as_str(), notice.topic), ("Removed a listed spam picture (no. 1).", topic));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_group_that_becomes_a_supergroup_keeps_its_settings_bans_and_history() {
    let mut scene = Scene::start(Kind::Basic).await;
    scene.change(&format!("group set {} delete_reported=true", scene.group)).await;
    let (banned, _) = scene.spam(&scene.banned);
    scene.expect_removed(banned).await;

    scene.group = scene.sandbox.migrate(scene.group, scene.owner).unwrap();
    let (_, reported) = scene.spam(&scene.photo(1));
    scene.post(Draft::reply(scene.owner, "/md5add", reported));
    scene.expect_deleted(reported).await;
    assert_eq!(scene.record(&scene.banned)["seen_in"], json!([scene.group]));
    let groups = scene.json("bot list --json").remove(0)["groups"].take();
    assert_eq!(
        (groups.as_array().unwrap().len(), &groups[0]["id"], &groups[0]["assigned"]),
        (1, &json!(scene.group), &json!(true))
    );

    scene.sandbox.join(scene.group, banned).unwrap();
    until("the ban is placed for good", || scene.is_banned(banned)).await;
}
