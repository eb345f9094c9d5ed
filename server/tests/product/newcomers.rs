//! Whose messages are checked, and the tricks that must not get round that.

use ethos_sandbox::{
    Draft, Kind, Role,
    services::{Manner, Service::Model},
};

use crate::harness::{Ethos, Scene, until};

const SPAM: &str = "Triple your crypto, write to me";
const REAL: &str = "When do you all sow your beans?";

#[tokio::test]
async fn whoever_passes_is_not_checked_again_in_that_group() {
    let mut scene = Scene::guarded("llm=true trusted=true").await;
    let (who, _) = scene.say(scene.member(), REAL);
    scene.logged_of(who, "first message passed").await;
    scene.ethos.kill();
    scene.skip(5).await;
    scene.sandbox.set_role(scene.group, who, who, None).unwrap();
    scene.sandbox.join(scene.group, who).unwrap();
    scene.ethos.serve().await;
    let later = scene.say(who, SPAM);
    scene.settle().await;
    assert!(scene.is_untouched(later) && scene.asked(Model) == 1);

    let other = scene.unassigned_group(Kind::Supergroup);
    scene.change(&format!("group set {other} llm=true")).await;
    scene.sandbox.join(other, who).unwrap();
    let post = scene.sandbox.post(other, Draft::text(who, SPAM)).unwrap();
    until("it is deleted there", || !scene.sandbox.has_post(other, post)).await;
}

#[tokio::test]
async fn a_greeting_or_a_sticker_establishes_nobody() {
    let scene = Scene::guarded("llm=true").await;
    let (who, _) = scene.say(scene.member(), "hi");
    scene.post(Draft::media(who, &scene.sandbox.upload_file(b"sticker", "application/x-tgsticker")));
    scene.settle().await;
    scene.skip(25 * 3600).await;
    scene.expect_banned(scene.say(who, SPAM)).await;
}

#[tokio::test]
async fn an_edit_of_a_message_that_passed_is_checked_again() {
    let scene = Scene::guarded("llm=true").await;
    for (wait, is_the_greeting) in [(10, false), (25 * 3600, false), (10, true)] {
        let (who, greeting) = scene.say(scene.member(), "hi");
        let (_, first) = scene.say(who, REAL);
        scene.logged_of(who, "first message passed").await;
        scene.skip(wait).await;
        let edited = if is_the_greeting { greeting } else { first };
        scene.sandbox.edit_text(scene.group, edited, SPAM).unwrap();
        scene.expect_banned((who, edited)).await;
    }
}

#[tokio::test]
async fn members_from_before_admins_and_the_linked_channel_are_never_checked() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (elder, channel) = (scene.member(), scene.sandbox.add_group("News", Kind::Channel, scene.owner));
    scene.sandbox.link(scene.group, channel).unwrap();
    scene.skip(5).await;
    scene.set("llm=true").await;
    let admin = scene.sandbox.add_person("Admin");
    scene.sandbox.set_role(scene.group, scene.owner, admin, Some(Role::FULL_ADMIN)).unwrap();
    let posts = [elder, admin, scene.group, channel].map(|who| scene.say(who, SPAM));
    scene.settle().await;
    assert!(posts.iter().all(|post| scene.is_untouched(*post)) && scene.asked(Model) == 0);
}

#[tokio::test]
async fn commenters_and_channels_that_never_joined_are_checked() {
    let scene = Scene::guarded("llm=true").await;
    let [linked, mask] =
        ["News", "Mask"].map(|name| scene.sandbox.add_group(name, Kind::Channel, scene.owner));
    scene.sandbox.link(scene.group, linked).unwrap();
    for who in [scene.sandbox.add_person("Commenter"), mask] {
        scene.expect_banned(scene.say(who, SPAM)).await;
    }
}

#[tokio::test]
async fn a_burst_costs_one_call_and_all_of_it_goes() {
    let scene = Scene::guarded("llm=true").await;
    scene.services.behave(Model, Manner::Silent);
    let spammer = scene.member();
    let posts = [SPAM; 3].map(|text| scene.say(spammer, text));
    until("it is asked", || scene.asked(Model) > 0).await;
    scene.services.behave(Model, Manner::Right);
    for post in posts {
        scene.expect_banned(post).await;
    }
    assert_eq!(scene.asked(Model), 1);
}

#[tokio::test]
async fn in_a_basic_group_a_spammer_is_removed_and_an_elder_is_not_checked() {
    let (scene, [elder]) = Scene::with_elders(Ethos::new().await, Kind::Basic, "llm=true").await;
    let (old, (spammer, post)) = (scene.say(elder, SPAM), scene.say(scene.member(), SPAM));
    scene.expect_deleted(post).await;
    scene.expect_removed(spammer).await;
    scene.settle().await;
    assert!(scene.is_untouched(old));
}

#[tokio::test]
async fn spam_cannot_hide_behind_a_real_message_that_comes_with_it() {
    let mut scene = Scene::guarded("llm=true").await;
    scene.ethos.kill();
    let spammers = [(); 8].map(|()| scene.member());
    let posts = spammers.map(|who| [SPAM, REAL].map(|text| scene.say(who, text))[0]);
    scene.ethos.serve().await;
    for post in posts {
        scene.expect_banned(post).await;
    }
}

#[tokio::test]
async fn small_talk_cannot_use_up_the_days_calls() {
    let scene = Scene::guarded("llm=true").await;
    let who = scene.member();
    for _ in 0..12 {
        scene.say(who, "hi");
    }
    scene.expect_banned(scene.say(who, "casino.example")).await;
    assert_eq!(scene.asked(Model), 6);
}
