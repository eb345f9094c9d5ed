//! `/report`, by which a member tells the admins about a post.

use ethos_sandbox::{Draft, Kind};

use crate::harness::Scene;

async fn report(scene: &Scene, who: i64, post: i32) -> String {
    scene.ask_in(scene.group, Draft::reply(who, "/report", post)).await.text
}

#[tokio::test]
async fn the_log_channel_is_asked_once_and_only_an_admins_press_punishes() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (channel, post, member) =
        (scene.log_channel().await, scene.say(scene.member(), "Buy coins"), scene.member());
    scene.expect_silence(Draft::reply(member, "/report", post.1)).await;
    scene.set("member_reports=true").await;
    for who in [member, scene.member(), scene.member()] {
        assert_eq!(report(&scene, who, post.1).await, "Thank you. The admins have been told.");
    }
    scene.settle().await;
    let [question] = &scene.said(channel)[..] else { panic!("{:?}", scene.said(channel)) };
    assert_eq!(
        (Scene::labels(question), question.extras.code.as_deref()),
        (vec!["Spam", "Not spam"], Some("Buy coins"))
    );

    let (_, stranger) = scene.another_group(Kind::Supergroup, "").await;
    for (who, refusal) in [
        (member, "Only the group's admins"),
        (stranger, "Only the group's admins"),
        (scene.admin(false, true), "Delete messages"),
    ] {
        assert!(scene.tap(channel, question, who, "Spam").await.contains(refusal));
    }
    scene.settle().await;
    assert!(scene.is_untouched(post));
    assert!(scene.tap(channel, question, scene.owner, "Spam").await.contains("its sender is banned"));
    scene.expect_banned(post).await;
    assert!(scene.shown(channel, "has decided that it is spam").await.extras.buttons.is_empty());
}

#[tokio::test]
async fn without_a_log_channel_the_admins_who_have_pressed_start_are_asked_and_the_first_answer_counts() {
    let scene = Scene::guarded("member_reports=true").await;
    let (other, absent) = (scene.admin(true, true), scene.admin(true, true));
    let (post, member) = (scene.say(scene.member(), "My own tomatoes"), scene.member());
    for who in [scene.owner, other, member] {
        scene.press_start(who).await;
    }
    report(&scene, member, post.1).await;
    let (first, second) =
        (scene.shown(scene.owner, "Is it spam?").await, scene.shown(other, "Is it spam?").await);
    scene.tap(scene.owner, &first, scene.owner, "Not spam").await;
    assert!(scene.tap(other, &second, other, "Spam").await.contains("dealt with already"));
    scene.settle().await;
    assert!(scene.is_untouched(post));
    assert_eq!([absent, member].map(|who| scene.private_messages(who).len()), [0, 1]);
    assert_eq!(scene.rows("exhibit"), 0);
    assert!(scene.dump().0["outbox"].iter().all(|job| job["state"] != "failed"));
}

#[tokio::test]
async fn a_member_may_report_three_posts_in_ten_minutes_and_no_admins() {
    let scene = Scene::guarded("member_reports=true").await;
    let (channel, member, talker) = (scene.log_channel().await, scene.member(), scene.member());
    assert!(
        report(&scene, member, scene.say(scene.owner, "Rules").1)
            .await
            .contains("cannot be used on an admin")
    );
    for _ in 0..2 {
        report(&scene, member, scene.say(talker, "Hello").1).await;
    }
    let last = scene.say(talker, "Hello").1;
    scene.expect_silence(Draft::reply(member, "/report", last)).await;
    assert_eq!(scene.said(channel).len(), 2);
    scene.skip(601).await;
    assert!(report(&scene, member, last).await.starts_with("Thank you"));
}

#[tokio::test]
async fn a_press_from_under_another_message_changes_no_message_and_a_deleted_post_still_has_its_sender() {
    let scene = Scene::guarded("member_reports=true").await;
    let (channel, (elsewhere, _)) =
        (scene.log_channel().await, scene.another_group(Kind::Supergroup, "").await);
    let (post, foreign) = (scene.say(scene.member(), "Buy coins"), scene.said(elsewhere).remove(0));
    report(&scene, scene.member(), post.1).await;
    let question = scene.shown(channel, "Is it spam?").await;
    scene.sandbox.delete(scene.group, post.1).unwrap();
    scene.press(elsewhere, foreign.id, scene.owner, &question.extras.buttons[0].data).await;
    scene.expect_out_of(scene.group, post.0).await;
    scene.settle().await;
    assert_eq!(scene.said(elsewhere)[0].text, foreign.text);
}
