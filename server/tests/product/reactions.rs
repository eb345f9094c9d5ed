//! `reaction_limit`: the wiring from a reaction to the mute and its undo. The rule's table is beside the rule.

use ethos_sandbox::{Ban, Kind};

use crate::harness::{Ethos, Scene, eventually, until};

/// With an established member, and four posts of theirs.
async fn limited_to_three() -> (Scene, i64, [i32; 4]) {
    let (scene, [elder]) =
        Scene::with_elders(Ethos::new().await, Kind::Supergroup, "reaction_limit=3 established_after=1h")
            .await;
    scene.skip(3600).await;
    let posts = [(); 4].map(|()| scene.say(elder, "The beans are up").1);
    (scene, elder, posts)
}

fn react(scene: &Scene, who: i64, posts: &[i32]) {
    for post in posts {
        scene.sandbox.react(scene.group, *post, who, "🔥").unwrap();
    }
}

#[tokio::test]
async fn a_newcomer_past_the_limit_is_muted_for_an_hour_until_an_operator_undoes_it() {
    let (scene, elder, posts) = limited_to_three().await;
    let (channel, operator) = (scene.unassigned_group(Kind::Channel), scene.log_in("operator").await);
    scene.set(&format!("log_channel={channel}")).await;
    let [spammer, fan] = [(); 2].map(|()| scene.member());
    react(&scene, elder, &posts);
    react(&scene, fan, &[posts[0], posts[1], posts[2], posts[0]]);
    react(&scene, spammer, &posts);

    until("they are muted", || scene.is_muted(spammer)).await;
    let end = scene.sandbox.ban(scene.group, spammer).unwrap().until;
    assert!((3565..=3600).contains(&(end - scene.sandbox.now())));
    let line = eventually("the log channel is told", async || scene.said(channel).pop()).await;
    assert!(line.text.contains("Reacted to too many messages. [mute: done]"), "{}", line.text);
    scene.settle().await;
    assert!(!scene.is_muted(elder) && !scene.is_muted(fan));

    let entry = scene.logged_of(spammer, "Reacted to more than 3 different messages").await;
    assert!(operator.page("/activity").await.contains("Lift the mute"));
    assert!(operator.ask("undo", &format!("id={}", entry.id)).await.to_string().contains("Lifting 1 mute."));
    scene.expect_free(spammer).await;
    assert!(!scene.logged_of(spammer, "Reacted to more").await.can_be_undone());
    react(&scene, spammer, &posts);
    scene.settle().await;
    assert!(!scene.is_muted(spammer));
}

#[tokio::test]
async fn neither_the_mute_nor_its_undo_replaces_an_admins_restriction() {
    const SEND_MEDIA: u32 = 4;
    let (scene, _, posts) = limited_to_three().await;
    let [before, after] = [(); 2].map(|()| scene.member());
    let earlier = scene.restrict(before, SEND_MEDIA);
    react(&scene, before, &posts);
    react(&scene, after, &posts);
    until("they are muted", || scene.is_muted(after)).await;

    scene.skip(10).await;
    let later = scene.restrict(after, Ban::SEND_MESSAGES);
    let entry = scene.logged_of(after, "Reacted to more").await;
    scene.log_in("operator").await.ask("undo", &format!("id={}", entry.id)).await;
    scene.settle().await;
    assert_eq!([before, after].map(|who| scene.sandbox.ban(scene.group, who)), [earlier, later]);
}
