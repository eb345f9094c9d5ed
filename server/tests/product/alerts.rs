//! Operators hear of a trouble once, and again when it is over: from a bot, and at `ETHOS_ALERT_URL`.

use ethos_sandbox::{
    Kind, Role,
    services::{Manner, Service},
};

use crate::harness::{Ethos, Scene, eventually, until};

/// With a linked operator.
async fn watched() -> (Scene, i64) {
    let mut ethos = Ethos::new().await;
    ethos.env.push(("ETHOS_ALERT_URL", format!("{}?key=secret", ethos.services.url(Service::Alerts))));
    let scene = Scene::prepare(ethos, Kind::Supergroup, 2).open().await;
    let (_, operator) = scene.linked("operator").await;
    (scene, operator)
}

fn posted(scene: &Scene) -> Vec<String> {
    scene
        .services
        .questions(Service::Alerts)
        .iter()
        .map(|alert| alert.body["text"].as_str().unwrap().into())
        .collect()
}

/// Lets the watch look twice more, and waits until all that it has found is sent.
async fn look_again(scene: &Scene) {
    for _ in 0..2 {
        scene.skip(4).await;
        scene.wait_for_rest().await;
    }
}

#[tokio::test]
async fn a_bot_that_is_down_for_two_minutes_is_told_of_once_even_across_a_restart() {
    const DOWN: &str = "The bot Guard has been down for two minutes.";
    let (mut scene, operator) = watched().await;
    scene.sandbox.set_down(true);
    let store = scene.store().await;
    eventually("it is noted", async || store.alerts().await.unwrap().pop()).await;
    scene.skip(60).await;
    look_again(&scene).await;
    assert!(posted(&scene).is_empty());
    scene.skip(60).await;
    until("the alert is posted", || posted(&scene) == [DOWN]).await;
    scene.wait_for_rest().await;

    scene.ethos.stop();
    scene.ethos.serve().await;
    look_again(&scene).await;
    scene.sandbox.set_down(false);
    scene.skip(60).await;
    let over = format!("This is over now: {DOWN}");
    scene.private_message(operator, &over).await;
    look_again(&scene).await;
    assert_eq!(posted(&scene), [DOWN, &over]);
}

#[tokio::test]
async fn a_right_that_is_lost_in_a_trusted_group_is_told_of_and_a_failing_address_is_tried_again() {
    const LOST: &str = "The bot Guard has lost an admin right in Gardeners: Ban users.";
    let (scene, operator) = watched().await;
    let strangers = scene.unassigned_group(Kind::Supergroup);
    scene.settle().await;
    scene.services.behave(Service::Alerts, Manner::Says(503, "busy"));
    let give = |group, ban| {
        scene
            .sandbox
            .set_role(group, scene.owner, scene.bot.id, Some(Role::Admin { delete: true, ban }))
            .unwrap()
    };
    give(strangers, false);
    give(scene.group, false);
    scene.private_message(operator, LOST).await;
    until("the address is tried", || scene.log().contains("did not take an alert: it answered HTTP 503"))
        .await;

    scene.services.behave(Service::Alerts, Manner::Right);
    give(scene.group, true);
    let over = format!("This is over now: {LOST}");
    scene.private_message(operator, &over).await;
    scene.skip(16).await;
    until("both get through, in order", || posted(&scene).ends_with(&[LOST.into(), over.clone()])).await;
    look_again(&scene).await;
    assert_eq!(scene.private_messages(operator)[1..], [LOST, &over]);
    assert!(!scene.log().contains("key=secret"));
}

#[tokio::test]
async fn failing_jobs_are_told_of_once_until_one_succeeds() {
    let (scene, operator) = watched().await;
    scene.sandbox.keep_failing("channels.editBanned", 400, "USER_ADMIN_INVALID_OR_WORSE");
    for _ in 0..3 {
        scene.expect_deleted(scene.spam(&scene.banned).1).await;
        look_again(&scene).await;
    }
    let failing = scene.private_message(operator, "The actions of the bot Guard are failing.").await;
    scene.sandbox.mend("channels.editBanned");
    scene.expect_banned(scene.spam(&scene.banned)).await;
    look_again(&scene).await;
    let both = [failing.clone(), format!("This is over now: {failing}")];
    assert_eq!((&scene.private_messages(operator)[1..], &posted(&scene)[..]), (&both[..], &both[..]));
}

#[tokio::test]
async fn a_bad_value_of_either_variable_is_refused_by_name() {
    for (name, value) in [("ETHOS_ALERT_URL", "mailto:me"), ("ETHOS_EVIDENCE_DAYS", "-1")] {
        let mut ethos = Ethos::new().await;
        ethos.env.push((name, value.into()));
        assert!(ethos.fail("serve", "").contains(&format!("{name} must be")));
    }
}
