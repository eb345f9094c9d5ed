//! A challenge that meets a restart, an outage, a change of settings, an admin or an operator.

use ethos_sandbox::{Ban, Role};

use crate::harness::{Scene, until};

#[tokio::test]
async fn a_challenge_survives_a_restart_and_time_away_fails_nobody() {
    let mut scene = Scene::guarded("captcha=true").await;
    let ((patient, challenge), (silent, _)) = (scene.challenged().await, scene.challenged().await);
    scene.ethos.kill();
    scene.skip(400).await;
    let meanwhile = scene.member();
    scene.ethos.serve().await;
    scene.challenge_of(meanwhile).await;
    scene.skip(120).await;
    scene.settle().await;
    assert!([patient, silent, meanwhile].iter().all(|who| scene.is_muted(*who)));

    scene.answer(patient, &challenge, true).await;
    scene.expect_free(patient).await;
    scene.skip(61).await;
    scene.expect_suspended(silent, 600).await;
}

#[tokio::test]
async fn a_lost_connection_gives_the_time_again_too() {
    let scene = Scene::guarded("captcha=true").await;
    let (newcomer, challenge) = scene.challenged().await;
    scene.sandbox.set_down(true);
    scene.skip(200).await;
    scene.wait_for_rest().await;
    scene.sandbox.set_down(false);
    scene.settle().await;
    assert!(scene.is_muted(newcomer));
    scene.answer(newcomer, &challenge, true).await;
    scene.expect_free(newcomer).await;
}

#[tokio::test]
async fn the_time_runs_only_from_when_the_challenge_is_shown() {
    let scene = Scene::guarded("captcha=true").await;
    scene.sandbox.fail_next("messages.sendMessage", 420, "FLOOD_WAIT_3");
    let newcomer = scene.member();
    until("they are muted and the message is refused", || {
        scene.is_muted(newcomer) && scene.calls("messages.sendMessage") > 1
    })
    .await;
    scene.skip(200).await;
    let challenge = scene.challenge_of(newcomer).await;
    scene.wait_for_rest().await;
    assert_eq!(scene.answer(newcomer, &challenge, true).await, "That is right. Welcome!");
}

#[tokio::test]
async fn the_mute_ends_by_itself_while_ethos_is_away_and_is_not_placed_again() {
    let mut scene = Scene::guarded("captcha=true").await;
    let (newcomer, _) = scene.challenged().await;
    scene.ethos.kill();
    scene.skip(10 * 60).await;
    scene.expect_free(newcomer).await;

    let post = scene.say(newcomer, "Hello at last");
    scene.ethos.serve().await;
    scene.logged_of(newcomer, "until their mute had ended").await;
    scene.skip(181).await;
    scene.settle().await;
    assert!(scene.is_untouched(post));
}

#[tokio::test]
async fn turning_it_off_in_any_way_releases_those_who_wait() {
    let scene = Scene::guarded("captcha=true").await;
    let (group, bot) = (scene.group, scene.bot.id);
    for (off, on, why) in [
        (format!("group set {group} captcha=false"), format!("group set {group} captcha=true"), "turned off"),
        (format!("group set {group} log_only=true"), format!("group set {group} log_only=false"), "log_only"),
        (format!("bot run-level 1 {bot}"), format!("bot run-level 2 {bot}"), "run level"),
        (format!("bot deactivate {bot}"), String::new(), "deactivated"),
    ] {
        let (newcomer, challenge) = scene.challenged().await;
        scene.run(&off);
        scene.expect_free(newcomer).await;
        scene.expect_deleted(challenge.id).await;
        scene.logged_of(newcomer, why).await;
        if !on.is_empty() {
            scene.change(&on).await;
        }
    }
    until("the bot disconnects", || !scene.sandbox.is_online(bot)).await;
}

#[tokio::test]
async fn leaving_and_rejoining_escapes_nothing() {
    let scene = Scene::guarded("captcha=true").await;
    let ((returning, _), (gone, _)) = (scene.challenged().await, scene.challenged().await);
    for who in [returning, gone] {
        scene.sandbox.set_role(scene.group, who, who, None).unwrap();
    }
    scene.skip(100).await;
    scene.sandbox.join(scene.group, returning).unwrap();
    scene.settle().await;
    assert!(scene.is_muted(returning));
    scene.skip(81).await;
    scene.expect_suspended(returning, 600).await;
    scene.expect_suspended(gone, 600).await;
}

#[tokio::test]
async fn an_admins_ban_or_mute_stays_as_it_is_whatever_the_outcome() {
    let scene = Scene::guarded("captcha=true").await;
    let mut theirs = Vec::new();
    for (is_before, forbidden, answer) in [
        (true, Ban::SEND_MESSAGES, Some(true)),
        (true, Ban::SEND_MESSAGES, Some(false)),
        (false, Ban::SEND_MESSAGES, Some(true)),
        (false, Ban::SEND_MESSAGES, Some(false)),
        (false, Ban::SEND_MESSAGES, None),
        (false, Ban::VIEW_MESSAGES, Some(true)),
        (false, Ban::VIEW_MESSAGES, None),
    ] {
        let who = scene.sandbox.add_person("Pest");
        let before = is_before.then(|| scene.restrict(who, forbidden));
        scene.skip(6).await;
        scene.sandbox.join(scene.group, who).unwrap();
        let challenge = scene.challenge_of(who).await;
        until("they are muted", || scene.is_muted(who)).await;
        theirs.push((who, before.unwrap_or_else(|| scene.restrict(who, forbidden))));
        if let Some(is_right) = answer {
            scene.answer(who, &challenge, is_right).await;
        }
    }
    scene.skip(181).await;
    scene.logged_of(theirs[6].0, "did not answer").await;
    scene.settle().await;
    for (who, ban) in theirs {
        assert_eq!(scene.sandbox.ban(scene.group, who), ban);
    }
}

#[tokio::test]
async fn whoever_an_admin_unmutes_or_promotes_is_let_be() {
    let scene = Scene::guarded("captcha=true").await;
    let ((unmuted, _), (promoted, _)) = (scene.challenged().await, scene.challenged().await);
    scene.wait_for_rest().await;
    scene.sandbox.restrict(scene.group, unmuted, None).unwrap();
    scene.sandbox.restrict(scene.group, promoted, None).unwrap();
    scene.sandbox.set_role(scene.group, scene.owner, promoted, Some(Role::FULL_ADMIN)).unwrap();
    let post = scene.say(unmuted, "Thank you");
    scene.skip(181).await;
    scene.logged_of(promoted, "an admin let them in").await;
    scene.settle().await;
    assert!(scene.is_untouched(post));
    scene.expect_free(promoted).await;
}

#[tokio::test]
async fn a_bot_that_cannot_mute_lets_them_be() {
    let scene = Scene::guarded("captcha=true").await;
    scene.sandbox.fail_next("channels.editBanned", 400, "CHAT_ADMIN_REQUIRED");
    let newcomer = scene.member();
    scene.logged_of(newcomer, "could not mute").await;
    scene.skip(181).await;
    scene.settle().await;
    scene.expect_free(newcomer).await;
}

#[tokio::test]
async fn an_operator_undoes_a_challenge_or_the_ban_for_failing_it() {
    let scene = Scene::guarded("captcha=true").await;
    let browser = scene.log_in("operator").await;
    let (waiting, challenge) = scene.challenged().await;
    browser.ask("undo", &format!("id={}", scene.logged_of(waiting, "was challenged").await.id)).await;
    scene.expect_free(waiting).await;
    scene.expect_deleted(challenge.id).await;

    let (failed, challenge) = scene.challenged().await;
    scene.answer(failed, &challenge, false).await;
    scene.expect_suspended(failed, 600).await;
    browser.ask("undo", &format!("id={}", scene.logged_of(failed, "wrong button").await.id)).await;
    until("the ban is lifted", || scene.sandbox.ban(scene.group, failed).is_none()).await;
}
