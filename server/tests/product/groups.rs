//! What the console does with a group: its settings, its log channel, and leaving it.

use ethos_sandbox::{Draft, Kind, Role};

use crate::harness::{Scene, eventually, until};

#[tokio::test]
async fn the_log_channel_gets_one_line_for_each_removal_with_what_happened() {
    let scene = Scene::start(Kind::Supergroup).await;
    let channel = scene.unassigned_group(Kind::Channel);
    scene.change(&format!("group set {} log_channel={channel}", scene.group)).await;
    let spammer = scene.sandbox.add_person("Two\nlines <b>");
    scene.sandbox.join(scene.group, spammer).unwrap();
    scene.post(Draft::media(spammer, &scene.banned));
    scene.spam(&scene.counted);
    until("a line is posted", || scene.said(channel).len() == 1).await;
    scene.sandbox.fail_next("channels.editBanned", 400, "CHAT_ADMIN_REQUIRED");
    scene.spam(&scene.kicked);
    until("a second is", || scene.said(channel).len() == 2).await;
    scene.settle().await;

    let lines: Vec<_> = scene.said(channel).into_iter().map(|post| post.text).collect();
    let place = format!("in Gardeners ({})", scene.group);
    let first =
        format!("Two lines <b> ({spammer}) {place}: Posted listed picture no. 1. [delete: done, ban: done]");
    assert!(
        lines.len() == 2 && lines[0] == first && lines[1].ends_with("[delete: done, kick: failed]"),
        "{lines:?}"
    );
    let dashboard = scene.log_in("viewer").await.ask("dashboard", "").await;
    assert_eq!((&dashboard["busiest"][0][1], &dashboard["steps"]), (&2.into(), &serde_json::json!([])));
}

#[tokio::test]
async fn a_bot_is_made_to_leave_each_kind_of_group() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (operator, basic) = (scene.log_in("operator").await, scene.unassigned_group(Kind::Basic));
    let members = async || {
        operator.ask("groups", "").await["rows"]
            .as_array()
            .unwrap()
            .iter()
            .map(|row| row["summary"]["members"].clone())
            .collect::<Vec<_>>()
    };
    eventually("both are counted", async || (members().await == [2, 2]).then_some(())).await;
    for group in [scene.group, basic] {
        eventually("it is told", async || {
            (operator.send("leave_group", &format!("group={group}&bot={}", scene.bot.id)).await.0 == 200)
                .then_some(())
        })
        .await;
        until("it has left", || scene.sandbox.role(group, scene.bot.id).is_none()).await;
    }
    scene.bot_when(scene.bot.id, "it has no group", |bot| bot["groups"] == serde_json::json!([])).await;
    assert!(
        operator
            .send("leave_group", &format!("group={basic}&bot={}", scene.bot.id))
            .await
            .1
            .contains("not in that group")
    );
}

#[tokio::test]
async fn the_dashboard_names_a_missing_right_and_a_bot_that_is_down() {
    let scene = Scene::start(Kind::Supergroup).await;
    let viewer = scene.log_in("viewer").await;
    let shows = async |text: &str| {
        eventually(text, async || viewer.page("/").await.contains(text).then_some(())).await
    };
    scene
        .sandbox
        .set_role(scene.group, scene.owner, scene.bot.id, Some(Role::Admin { delete: true, ban: false }))
        .unwrap();
    shows("1 group with missing rights").await;
    assert!(viewer.page("/groups?show=trouble").await.contains("lacks Ban users"));
    scene.sandbox.revoke_token(scene.bot.id).unwrap();
    shows("Guard is down").await;
}

#[tokio::test]
async fn a_settings_form_stores_only_what_was_changed_in_it() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (operator, group) = (scene.log_in("operator").await, scene.group);
    scene.run(&format!("group set {group} verbose=true"));
    let form =
        format!("group={group}&form[values][verbose]=&form[shown][verbose]=&form[values][log_only]=true");
    assert!(
        operator
            .send("save_settings", &format!("{form}&form[values][vote_ban]=soon"))
            .await
            .1
            .contains("vote_ban takes")
    );
    operator.ask("save_settings", &form).await;
    let state = scene.store().await.group(ethos_domain::GroupId(group)).await.unwrap().unwrap();
    assert_eq!(state.values, [("log_only".into(), "true".into()), ("verbose".into(), "true".into())].into());
}
