//! Who may use a command, and who gets an answer.

use ethos_domain::ActivityKind;
use ethos_sandbox::{Draft, Kind, Role};

use crate::harness::{Scene, until};

const MUST_BE_ADMIN: &str = "ERROR:  I MUST BE AN ADMIN TO EXECUTE THAT COMMAND";

#[tokio::test(flavor = "multi_thread")]
async fn only_admins_are_obeyed_and_a_denial_is_logged() {
    for kind in [Kind::Supergroup, Kind::Basic] {
        let scene = Scene::start(kind).await;
        let (member, post) = scene.spam(&scene.photo(1));
        let denied = scene.post(Draft::reply(member, "/md5add", post));
        let entry = scene.logged("/md5add was denied: its sender is not an admin").await;
        assert_eq!((entry.kind, entry.subject.unwrap().id.0), (ActivityKind::Denied, member));

        scene.sandbox.set_role(scene.group, scene.owner, member, Some(Role::FULL_ADMIN)).unwrap();
        scene.ask_in(scene.group, Draft::text(member, "/md5add")).await;
        scene.sandbox.set_role(scene.group, scene.owner, member, Some(Role::Member)).unwrap();
        let demoted = scene.post(Draft::reply(member, "/md5report", post));
        scene.logged("/md5report was denied").await;
        scene.settle().await;
        assert!([denied, demoted].iter().all(|&command| scene.answers_to(scene.group, command).is_empty()));
        assert_eq!(scene.pictures().len(), 3);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn an_anonymous_admin_is_obeyed_but_a_channel_is_not() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (_, post) = scene.spam(&scene.photo(1));
    let channel = scene.sandbox.add_group("Linked", Kind::Channel, scene.owner);
    scene.sandbox.link(scene.group, channel).unwrap();
    scene.post(Draft::reply(channel, "/md5add", post));
    scene.logged("was denied").await;
    assert!(
        scene.ask_in(scene.group, Draft::reply(scene.group, "/md5add", post)).await.text.starts_with("Saved")
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn what_is_not_a_fresh_command_for_this_bot_gets_no_answer() {
    let scene = Scene::start(Kind::Supergroup).await;
    let text = |text| Draft::text(scene.owner, text);
    let forwarded = Draft { is_forward: true, ..text("/md5add") };
    let stale = Draft { seconds_ago: 600, ..text("/md5add") };
    for draft in [text("/start"), text("/md5adder"), text("/md5add@another_bot"), forwarded, stale] {
        scene.post(draft);
    }
    scene.ask_in(scene.group, text("/MD5ADD@Guard_Bot")).await;
    scene.wait_for_rest().await;
    assert_eq!(scene.said(scene.group).len(), 2);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_bot_that_is_no_admin_says_so_a_few_times_a_minute() {
    for kind in [Kind::Supergroup, Kind::Basic] {
        let scene = Scene::start(kind).await;
        scene.sandbox.set_role(scene.group, scene.owner, scene.bot.id, Some(Role::Member)).unwrap();
        let member = scene.member();
        scene.post(Draft::text(member, "/unknown"));
        assert_eq!(scene.ask_in(scene.group, Draft::text(member, "/md5report")).await.text, MUST_BE_ADMIN);
        for _ in 0..10 {
            scene.post(Draft::text(scene.owner, "/md5add"));
        }
        scene.logged("/md5add was denied: the bot is not an admin").await;
        let complaints = || scene.said(scene.group).iter().filter(|post| post.text == MUST_BE_ADMIN).count();
        until("it has complained again", || complaints() >= 3).await;
        scene.wait_for_rest().await;
        assert_eq!(complaints(), 3);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn in_a_forum_only_a_real_reply_counts_and_the_answer_stays_in_the_topic() {
    let scene = Scene::start(Kind::Forum).await;
    let topic = scene.sandbox.create_topic(scene.group, scene.owner).ok();
    let post = scene.post(Draft { topic, ..Draft::media(scene.member(), &scene.photo(1)) });

    let bare = scene.ask_in(scene.group, Draft { topic, ..Draft::text(scene.owner, "/md5add") }).await;
    assert_eq!(
        (bare.text.as_str(), bare.topic),
        ("Nothing was saved. Send /md5add as a reply to the picture.", topic)
    );
    let real = scene.ask_in(scene.group, Draft { topic, ..Draft::reply(scene.owner, "/md5add", post) }).await;
    assert!(real.text.starts_with("Saved") && real.topic == topic);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_member_who_keeps_trying_costs_no_more_calls() {
    let scene = Scene::start(Kind::Supergroup).await;
    let member = scene.member();
    for _ in 0..5 {
        scene.post(Draft::text(member, "/md5add"));
    }
    scene.settle().await;
    let before = scene.sandbox.calls();
    scene.post(Draft::text(member, "/md5add"));
    scene.logged("was denied a moment ago").await;
    assert_eq!(scene.sandbox.calls(), before);
}
