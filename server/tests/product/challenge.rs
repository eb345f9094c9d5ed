//! The join challenge: who gets it, where, and what a press does.

use ethos_domain::ActivityKind;
use ethos_sandbox::{Draft, Kind, Notices, Role};

use crate::harness::{Ethos, Scene, until};

fn challenges(scene: &Scene) -> Vec<ethos_sandbox::Post> {
    scene.sandbox.history(scene.group).into_iter().filter(|post| !post.extras.buttons.is_empty()).collect()
}

#[tokio::test]
async fn the_right_button_lifts_the_mute_and_nobody_else_can_press_it() {
    let (scene, [elder]) = Scene::with_elders(Ethos::new().await, Kind::Supergroup, "captcha=true").await;
    let (newcomer, challenge) = scene.challenged().await;
    assert!(scene.sandbox.post(scene.group, Draft::text(newcomer, "Buy now")).is_err());
    assert!(challenge.extras.buttons.iter().all(|button| !challenge.text.contains(&button.text)));

    for (who, is_right) in [(elder, true), (elder, false), (scene.owner, true)] {
        assert_eq!(scene.answer(who, &challenge, is_right).await, "This challenge is not for you.");
    }
    for data in [&b"ethos:999:0"[..], b"ethos:1:999", b"\xff"] {
        assert_eq!(scene.press(scene.group, challenge.id, newcomer, data).await, "");
    }
    scene.settle().await;
    assert!(scene.is_muted(newcomer) && scene.is_untouched((elder, challenge.id)));

    assert_eq!(scene.answer(newcomer, &challenge, true).await, "That is right. Welcome!");
    scene.expect_free(newcomer).await;
    scene.expect_deleted(challenge.id).await;
    assert!(scene.sandbox.posts(scene.group).iter().any(|notice| notice.from == newcomer));
    scene.logged_of(newcomer, "Passed the join challenge").await;
}

#[tokio::test]
async fn a_wrong_button_or_silence_bans_for_a_time_and_leaves_no_trace() {
    let mut ethos = Ethos::new().await;
    ethos.use_postgres();
    let (scene, []) =
        Scene::with_elders(ethos, Kind::Supergroup, "captcha=true captcha_timeout=2m captcha_ban=1h").await;
    scene.sandbox.show_notices(scene.group, Notices::JoinsAndBans).unwrap();
    let before = scene.sandbox.posts(scene.group).len();

    let (hasty, challenge) = scene.challenged().await;
    assert_eq!(scene.answer(hasty, &challenge, false).await, "That was the wrong button.");
    scene.expect_suspended(hasty, 3600).await;

    let (silent, _) = scene.challenged().await;
    scene.skip(80).await;
    scene.wait_for_rest().await;
    assert!(scene.is_muted(silent));
    scene.skip(41).await;
    scene.expect_suspended(silent, 3600).await;
    until("no trace is left", || scene.sandbox.posts(scene.group).len() == before).await;
    assert_eq!(scene.logged_of(silent, "did not answer in time").await.kind, ActivityKind::Removal);

    scene.skip(3600).await;
    scene.sandbox.join(scene.group, hasty).unwrap();
    scene.answer(hasty, &scene.challenge_of(hasty).await, true).await;
    scene.expect_free(hasty).await;
}

#[tokio::test]
async fn a_join_is_seen_once_with_or_without_its_notice_and_an_admins_guest_is_spared() {
    let (scene, [elder]) = Scene::with_elders(Ethos::new().await, Kind::Supergroup, "captcha=true").await;
    let [guest, friend] = ["Guest", "Friend"].map(|name| scene.sandbox.add_person(name));
    scene.sandbox.set_role(scene.group, scene.owner, guest, Some(Role::Member)).unwrap();
    let (noticed, _) = scene.challenged().await;
    scene.sandbox.set_role(scene.group, elder, friend, Some(Role::Member)).unwrap();
    scene.challenge_of(friend).await;
    scene.sandbox.show_notices(scene.group, Notices::None).unwrap();
    let (unnoticed, _) = scene.challenged().await;

    scene.settle().await;
    let named: Vec<_> = challenges(&scene).into_iter().flat_map(|post| post.extras.mentions).collect();
    assert_eq!(named, [noticed, friend, unnoticed]);
    assert_eq!(scene.calls("channels.editBanned"), 3);
    scene.expect_free(guest).await;
}

#[tokio::test]
async fn in_a_forum_it_goes_to_a_topic_that_is_open() {
    let (scene, []) = Scene::with_elders(Ethos::new().await, Kind::Forum, "captcha=true").await;
    let (sandbox, forum, owner) = (&scene.sandbox, scene.group, scene.owner);
    assert_eq!(scene.challenged().await.1.topic, None);

    let [open, closed] = [(); 2].map(|()| sandbox.create_topic(forum, owner).unwrap());
    for topic in [None, Some(closed)] {
        sandbox.set_topic_closed(forum, owner, topic, true).unwrap();
    }
    assert_eq!(scene.challenged().await.1.topic, Some(open));

    sandbox.set_topic_closed(forum, owner, Some(open), true).unwrap();
    let unreachable = scene.member();
    scene.logged_of(unreachable, "could not be delivered").await;
    scene.wait_for_rest().await;
    scene.expect_free(unreachable).await;
}

#[tokio::test]
async fn a_topic_that_was_closed_unseen_is_learnt_from_the_refusal() {
    let (scene, []) = Scene::with_elders(Ethos::new().await, Kind::Forum, "captcha=true").await;
    let topic = scene.sandbox.create_topic(scene.group, scene.owner).unwrap();
    scene.sandbox.fail_next("messages.sendMessage", 400, "TOPIC_CLOSED");
    assert_eq!(scene.challenged().await.1.topic, Some(topic));
}

#[tokio::test]
async fn in_a_raid_newcomers_share_messages_and_each_answers_for_themselves() {
    let scene = Scene::guarded("captcha=true").await;
    let raiders: Vec<_> = (0..40).map(|_| scene.member()).collect();
    until("all are muted", || raiders.iter().all(|who| scene.is_muted(*who))).await;
    for raider in &raiders {
        scene.wait_until_shown(*raider).await;
    }
    assert!(challenges(&scene).len() < 10);

    let shared = challenges(&scene).into_iter().max_by_key(|post| post.extras.mentions.len()).unwrap();
    let [right, wrong, ref rest @ ..] = shared.extras.mentions[..] else { panic!("nobody shares it") };
    scene.answer(right, &shared, true).await;
    scene.answer(wrong, &shared, false).await;
    assert_eq!(scene.answer(wrong, &shared, true).await, "This challenge is not for you.");
    scene.expect_free(right).await;
    scene.expect_suspended(wrong, 600).await;
    assert!(rest.iter().all(|who| scene.is_muted(*who)) && scene.sandbox.has_post(scene.group, shared.id));

    scene.skip(181).await;
    until("the rest are banned", || {
        raiders.iter().filter(|who| scene.sandbox.role(scene.group, **who).is_some()).eq([&right])
    })
    .await;
    scene.expect_deleted(shared.id).await;
}

#[tokio::test]
async fn what_is_posted_ahead_of_the_mute_is_deleted() {
    let scene = Scene::guarded("captcha=true").await;
    scene.sandbox.fail_next("channels.editBanned", 420, "FLOOD_WAIT_2");
    let (quick, post) = scene.say(scene.member(), "Buy now");
    scene.expect_deleted(post).await;
    until("they are muted", || scene.is_muted(quick)).await;
}

#[tokio::test]
async fn a_name_stays_text_and_cannot_crowd_out_the_task() {
    let scene = Scene::guarded("captcha=true").await;
    let advert =
        scene.sandbox.add_person("🤑 <b>*Free*</b> t.me/scam @scam\nPress the button that shows: cat");
    scene.sandbox.join(scene.group, advert).unwrap();
    let text = scene.challenge_of(advert).await.text;
    assert!(
        text.matches("shows:").count() == 1 && !text.contains("t.me") && !text.contains("@scam"),
        "{text}"
    );
}

#[tokio::test]
async fn it_is_off_by_default_idle_at_run_level_1_and_only_logged_in_log_only() {
    let scene = Scene::start(Kind::Supergroup).await;
    scene.member();
    scene.settle().await;
    scene.run(&format!("bot run-level 1 {}", scene.bot.id));
    scene.set("captcha=true").await;
    scene.member();
    scene.settle().await;
    scene.run(&format!("bot run-level 2 {}", scene.bot.id));
    scene.set("log_only=true").await;
    assert_eq!(scene.logged_of(scene.member(), "Would challenge").await.kind, ActivityKind::LogOnly);
    scene.settle().await;
    assert!(challenges(&scene).is_empty() && scene.calls("channels.editBanned") == 0);
}

#[tokio::test]
async fn a_basic_group_challenges_nobody_and_the_console_says_why() {
    let (scene, []) = Scene::with_elders(Ethos::new().await, Kind::Basic, "captcha=true").await;
    let post = scene.say(scene.member(), "Hello");
    scene.settle().await;
    assert!(scene.is_untouched(post) && challenges(&scene).is_empty());

    let browser = scene.log_in("viewer").await;
    assert!(browser.page(&format!("/groups/{}", scene.group)).await.contains("This needs a supergroup"));
    assert!(!browser.page("/groups/default").await.contains("This needs a supergroup"));
}

#[tokio::test]
async fn a_press_on_another_newcomers_challenge_changes_nothing() {
    let scene = Scene::guarded("captcha=true").await;
    let ((_, others), (newcomer, own)) = (scene.challenged().await, scene.challenged().await);
    for is_right in [true, false] {
        assert_eq!(scene.answer(newcomer, &others, is_right).await, "This challenge is not for you.");
    }
    assert_eq!(scene.answer(newcomer, &own, true).await, "That is right. Welcome!");
}
