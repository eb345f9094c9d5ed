//! A guest bot's answer is the post of whoever summoned it.

use ethos_sandbox::{Content, Draft, Extras, Kind, services::Service};

use crate::harness::{Ethos, Scene};

const SPAM: &str = "Triple your crypto, write to me";

fn summon(scene: &Scene, guest: i64, who: i64, answer: Draft) -> (i64, i32) {
    (
        who,
        scene.post(Draft {
            from: guest,
            extras: Extras { summoned_by: Some(who), ..Extras::default() },
            ..answer
        }),
    )
}

#[tokio::test(flavor = "multi_thread")]
async fn for_a_listed_picture_a_newcomer_is_banned_an_elder_loses_it_and_an_admin_is_exempt() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (guest, elder) = (scene.sandbox.add_person("Guest"), scene.member());
    scene.skip(25 * 3600).await;
    let picture = || Draft { content: Content::Media(scene.banned.clone()), ..Draft::default() };
    let [by_newcomer, by_elder, by_admin] =
        [scene.member(), elder, scene.owner].map(|who| summon(&scene, guest, who, picture()));
    scene.expect_banned(by_newcomer).await;
    scene.expect_deleted(by_elder.1).await;
    scene.logged_of(elder, "may have been tricked").await;
    scene.logged_of(scene.owner, "the sender is an admin").await;
    scene.settle().await;
    assert!(scene.is_untouched(by_admin) && !scene.is_banned(elder) && !scene.is_banned(guest));
}

#[tokio::test(flavor = "multi_thread")]
async fn every_answer_goes_to_the_model_and_a_harmless_one_clears_nobody() {
    let (scene, [elder]) = Scene::with_elders(Ethos::new().await, Kind::Supergroup, "llm=true").await;
    let (guest, newcomer) = (scene.sandbox.add_person("Guest"), scene.member());
    scene.say(elder, "Good morning to you all");
    for who in [newcomer, elder] {
        summon(&scene, guest, who, Draft::text(0, "Beans are sown in late spring."));
    }
    scene.settle().await;
    assert_eq!(scene.asked(Service::Model), 2);

    let [by_elder, by_admin] =
        [elder, scene.owner].map(|who| summon(&scene, guest, who, Draft::text(0, SPAM)));
    scene.expect_banned(scene.say(newcomer, SPAM)).await;
    scene.expect_banned(summon(&scene, guest, scene.member(), Draft::text(0, SPAM))).await;
    scene.expect_deleted(by_elder.1).await;
    scene.settle().await;
    assert!(scene.is_untouched(by_admin) && !scene.is_banned(elder));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_guest_bot_cannot_give_a_command_in_an_admins_name() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (_, answer) =
        summon(&scene, scene.sandbox.add_person("Guest"), scene.owner, Draft::text(0, "/lang de"));
    scene.settle().await;
    assert!(scene.answers_to(scene.group, answer).is_empty());
}
