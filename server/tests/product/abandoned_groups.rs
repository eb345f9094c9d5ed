//! Nothing that strangers can add to grows without bound.

use ethos_sandbox::{Draft, Kind, Role};

use crate::harness::{Scene, count_down, until};

#[tokio::test(flavor = "multi_thread")]
async fn only_the_latest_of_the_groups_that_the_bot_has_left_are_remembered() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (sandbox, stranger) = (&scene.sandbox, scene.sandbox.add_person("Stranger"));
    let add_bot = || {
        let group = sandbox.add_group("Too small", Kind::Supergroup, stranger);
        sandbox.set_role(group, stranger, scene.bot.id, Some(Role::FULL_ADMIN)).unwrap();
        group
    };
    let (first, configured) = (add_bot(), add_bot());
    scene.run(&format!("group set {configured} verbose=true"));
    scene.settle().await;
    let groups: Vec<_> = (0..210).map(|_| add_bot()).collect();
    count_down("it leaves another", || {
        groups.iter().filter(|group| sandbox.role(**group, scene.bot.id).is_some()).count()
    })
    .await;

    until("the earliest are forgotten", || scene.dump().0["chat_group"].len() == 202).await;
    scene.settle().await;
    let dump = scene.dump();
    let is_known = |group: i64| dump.0["chat_group"].iter().any(|row| row["id"] == group);
    assert!(!is_known(first) && is_known(configured) && is_known(scene.group));
    assert_eq!((dump.0["membership"].len(), scene.metric("ethos_groups").await), (202, 202));
    let positions = || {
        let saved = scene.dump().0["bot_session"][0]["update_state"].as_str().unwrap().to_owned();
        serde_json::from_str::<serde_json::Value>(&saved).unwrap()["channels"].as_object().unwrap().len()
    };
    until("only its own group has a position", || positions() == 1).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn only_some_of_a_forums_topics_are_remembered() {
    let scene = Scene::start(Kind::Forum).await;
    let member = scene.member();
    for _ in 0..80 {
        let topic = Some(scene.sandbox.create_topic(scene.group, member).unwrap());
        scene.post(Draft { topic, ..Draft::text(member, "Hello") });
    }
    scene.settle().await;
    assert_eq!(scene.dump().0["topic"].len(), 50);
}
