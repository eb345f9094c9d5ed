//! What Telegram refuses or leaves unanswered is tried again, and what fails for good waits for an operator's retry.

use ethos_domain::{Activity, ActivityKind, Timestamp};
use ethos_sandbox::{Draft, Kind, Role};
use ethos_store::ActivityFilter;

use crate::harness::{Scene, eventually, until};

async fn failures(scene: &Scene, count: usize) -> Vec<Activity> {
    let (store, failed) = (scene.store().await, ActivityFilter { only_failed: true, ..Default::default() });
    let entries = async || {
        Some(store.activity(&failed, 100).await.unwrap().entries).filter(|found| found.len() == count)
    };
    eventually("it has failed", entries).await
}

fn give(scene: &Scene, role: Option<Role>) {
    scene.sandbox.set_role(scene.group, scene.owner, scene.bot.id, role).unwrap();
}

#[tokio::test(flavor = "multi_thread")]
async fn waits_in_a_row_are_sat_out_and_hold_up_no_other_group() {
    let scene = Scene::start(Kind::Supergroup).await;
    scene.hide_notices();
    for method in
        ["upload.getFile", "channels.getParticipant", "channels.deleteMessages", "channels.editBanned"]
    {
        (0..3).for_each(|_| scene.sandbox.fail_next(method, 420, "FLOOD_WAIT_1"));
    }
    scene.expect_all_banned(&[scene.spam(&scene.banned)]).await;

    let (other, _) = scene.another_group(Kind::Supergroup, "").await;
    let before = scene.calls("channels.editBanned");
    for method in ["channels.deleteMessages", "channels.editBanned"] {
        scene.sandbox.fail_next(method, 420, "FLOOD_WAIT_3600");
    }
    let (deletions, held_up) = (scene.calls("channels.deleteMessages"), scene.spam(&scene.banned));
    until("both wait", || {
        scene.calls("channels.editBanned") > before && scene.calls("channels.deleteMessages") > deletions
    })
    .await;
    let spammer = scene.member_of(other);
    let post = scene.sandbox.post(other, Draft::media(spammer, &scene.banned)).unwrap();
    until("the other group is served", || {
        !scene.sandbox.has_post(other, post) && scene.is_banned_from(other, spammer)
    })
    .await;
    assert!(scene.is_untouched(held_up));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_call_that_is_never_answered_is_made_again() {
    let (scene, mut raid) = (Scene::start(Kind::Supergroup).await, Vec::new());
    scene.hide_notices();
    scene.wait_for_rest().await;
    for method in ["upload.getFile", "channels.getParticipant", "channels.deleteMessages"] {
        let before = scene.calls(method);
        scene.sandbox.ignore_next(method);
        raid.push(scene.spam(&scene.sandbox.upload_again(&scene.banned, 2)));
        until("the call is made", || scene.calls(method) > before).await;
    }
    scene.expect_all_banned(&raid).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_download_that_is_sent_round_in_circles_ends_and_is_tried_later() {
    let scene = Scene::start(Kind::Supergroup).await;
    (0..4).for_each(|_| scene.sandbox.fail_next("upload.getFile", 303, "FILE_MIGRATE_2"));
    let first = scene.spam(&scene.banned);
    scene.expect_banned(first).await;
    // The login is shown to the other data centre once for each attempt, and an attempt that fails is followed by a pause.
    (0..4).for_each(|_| scene.sandbox.fail_next("upload.getFile", 401, "AUTH_KEY_UNREGISTERED"));
    let second = scene.spam(&scene.sandbox.upload_again(&scene.banned, 4));
    scene.expect_all_banned(&[first, second]).await;
    assert_eq!((scene.calls("upload.getFile"), scene.calls("auth.importAuthorization")), (10, 2));
}

#[tokio::test(flavor = "multi_thread")]
async fn an_error_in_the_middle_of_a_file_is_not_taken_for_its_end() {
    let scene = Scene::start(Kind::Supergroup).await;
    let bytes = ethos_sandbox::drawing::bmp(&ethos_sandbox::drawing::advert(7));
    scene.write("large.bmp", &bytes);
    scene.change("picture add --live --action ban large.bmp").await;
    // The opening bytes and the first chunk come, and the second does not.
    scene.sandbox.fail_after(2, "upload.getFile", 500, "RPC_CALL_FAIL");
    scene.expect_banned(scene.spam(&scene.sandbox.upload_file(&bytes, "image/bmp"))).await;
    assert!(scene.logged("Posted picture").await.reason.contains("exact"));
    assert_eq!(scene.calls("upload.getFile"), 3 + bytes.len().div_ceil(512 * 1024));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_post_that_could_not_be_judged_is_checked_again_and_counted_once() {
    let scene = Scene::start(Kind::Supergroup).await;
    let operator = scene.log_in("operator").await;
    scene.wait_for_rest().await;
    scene.sandbox.fail_next("channels.getParticipant", 400, "PARTICIPANT_ID_INVALID");
    let unknown = scene.spam(&scene.banned);
    assert_eq!(scene.logged("may be an admin").await.kind, ActivityKind::Unjudged);
    (0..2).for_each(|_| scene.sandbox.fail_next("upload.getFile", 400, "LOCATION_INVALID"));
    let unseen = scene.spam(&scene.sandbox.upload_again(&scene.banned, 2));
    scene.logged("could not be downloaded").await;

    scene.skip(31).await;
    scene.expect_banned(unknown).await;
    let failed = failures(&scene, 1).await.remove(0);
    assert!(
        scene.is_untouched(unseen)
            && operator.page("/activity?show=failed").await.contains("LOCATION_INVALID")
    );
    operator.ask("retry", &format!("id={}", failed.id)).await;
    scene.expect_all_banned(&[unknown, unseen]).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn once_a_right_is_back_a_retry_does_what_failed_unless_its_grounds_have_gone() {
    let scene = Scene::start(Kind::Supergroup).await;
    let operator = scene.log_in("operator").await;
    give(&scene, Some(Role::Admin { delete: true, ban: false }));
    let raid = [scene.spam(&scene.banned), scene.spam(&scene.banned)];
    let (spared, _) = scene.spam(&scene.kicked);
    let (pardoned, _) = scene.spam(&scene.banned);
    let failed = failures(&scene, 4).await;
    let [entry, mistake] = [spared, pardoned]
        .map(|who| failed.iter().find(|entry| entry.subject.as_ref().unwrap().id.0 == who).unwrap());
    operator.ask("undo", &format!("id={}", mistake.id)).await;
    assert!(
        operator.page("/").await.contains("3 actions failed")
            && operator.page("/activity").await.contains("Retry")
    );

    give(&scene, Some(Role::FULL_ADMIN));
    scene.run("picture disable 2");
    let (status, refusal) = operator.send("retry", &format!("id={}", entry.id)).await;
    assert!(status == 400 && refusal.contains("no longer live"), "{refusal}");
    assert_eq!(operator.ask("retry", "").await, "Trying 2 steps again.");
    for spam in raid {
        scene.expect_banned(spam).await;
    }
    scene.settle().await;
    assert!([spared, pardoned].iter().all(|who| scene.sandbox.role(scene.group, *who).is_some()));
    let removals = scene.store().await.removals_by_day(None, Timestamp::now().day().plus(-1)).await.unwrap();
    assert_eq!(removals.iter().map(|(_, count)| count).sum::<u64>(), 4);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_bot_that_is_removed_with_work_in_hand_says_so_and_can_finish_when_it_is_back() {
    let scene = Scene::start(Kind::Supergroup).await;
    let operator = scene.log_in("operator").await;
    scene.hide_notices();
    scene.sandbox.fail_next("channels.deleteMessages", 420, "FLOOD_WAIT_2");
    let spam = scene.spam(&scene.banned);
    until("they are banned", || scene.is_banned(spam.0) && scene.calls("channels.deleteMessages") == 1).await;
    give(&scene, None);
    failures(&scene, 1).await;
    assert!(operator.page("/activity?show=failed").await.contains("The bot is not in this group"));
    give(&scene, Some(Role::FULL_ADMIN));
    operator.ask("retry", "").await;
    scene.expect_all_banned(&[spam]).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_second_check_does_not_ban_someone_whose_ban_has_just_been_undone() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (operator, who) = (scene.log_in("operator").await, scene.member());
    scene.sandbox.fail_next("upload.getFile", 400, "LOCATION_INVALID");
    scene.post(Draft::media(who, &scene.sandbox.upload_again(&scene.banned, 2)));
    let unjudged = scene.logged("could not be downloaded").await;
    scene.expect_banned((who, scene.post(Draft::media(who, &scene.banned)))).await;
    scene.wait_for_rest().await;
    operator.ask("undo", &format!("id={}", scene.logged("Posted picture").await.id)).await;
    scene.skip(31).await;
    let step = async || scene.logged(&unjudged.reason).await.steps.remove(0).note;
    assert!(eventually("the check has ended", step).await.contains("undone"));
    until("they are not banned", || !scene.is_banned(who)).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn what_is_posted_while_the_token_is_revoked_is_caught_up_on_once_it_is_replaced() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (operator, token) =
        (scene.log_in("operator").await, scene.sandbox.revoke_token(scene.bot.id).unwrap());
    scene.sandbox.set_down(true);
    let missed = scene.spam(&scene.banned);
    scene.sandbox.set_down(false);
    scene.bot_when(scene.bot.id, "it has failed", |bot| bot["connection"] == "failed").await;
    assert!(operator.page("/").await.contains("Telegram rejected the token"));
    operator.ask("replace_token", &format!("id={}&token={token}", scene.bot.id)).await;
    scene.expect_all_banned(&[missed]).await;
}
