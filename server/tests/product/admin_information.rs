//! What the bot tells people of itself: `/help`, `/status`, Telegram's menu of commands, and why someone is banned.

use ethos_sandbox::{Draft, Kind, Role};

use crate::harness::{Scene, until};

#[tokio::test]
async fn help_lists_what_the_asker_may_use_and_answers_anyone_in_private() {
    let scene = Scene::start(Kind::Supergroup).await;
    let all = scene.command("/help").await;
    assert!(
        ["/spam – ", "/ban – ", "/settings – ", "/md5add – "].iter().all(|line| all.contains(line)),
        "{all}"
    );
    assert!(!all.contains("/report"));
    let some = scene.ask_in(scene.group, Draft::text(scene.admin(true, false), "/help")).await.text;
    assert!(some.contains("/status – ") && !some.contains("/ban") && !some.contains("/spam"), "{some}");

    let private = scene.write_in_private(scene.sandbox.add_person("Stranger"), "/help").await.text;
    assert!(["startgroup", "/spam – ", "/report – "].iter().all(|part| private.contains(part)), "{private}");
}

#[tokio::test]
async fn status_says_what_is_on_which_right_is_lacking_and_the_weeks_removals() {
    let scene = Scene::guarded("voting=true blacklist=false").await;
    scene.expect_banned(scene.spam(&scene.banned)).await;
    scene.wait_for_rest().await;
    let expected = "I watch this group, and remove listed spam pictures.\nTurned on: Members' votes\n\
        I have every right that I need.\nRemovals in the last 7 days: 1";
    assert_eq!(scene.command("/status").await, expected);

    scene
        .sandbox
        .set_role(scene.group, scene.owner, scene.bot.id, Some(Role::Admin { delete: true, ban: false }))
        .unwrap();
    scene.skip(8 * 24 * 3600).await;
    assert!(
        scene
            .command("/status")
            .await
            .ends_with("I lack these admin rights: Ban users\nRemovals in the last 7 days: 0")
    );
    scene.sandbox.set_role(scene.group, scene.owner, scene.bot.id, Some(Role::Member)).unwrap();
    assert!(scene.command("/status").await.contains("Admin, Delete messages, Ban users"));
}

#[tokio::test]
async fn telegrams_menu_offers_each_command_to_those_who_may_use_it_in_the_groups_language() {
    let mut scene = Scene::start(Kind::Supergroup).await;
    let (group, member) = (scene.group, scene.member());
    let menu = |chat, who| scene.sandbox.command_menu(scene.bot.id, chat, who);
    let names = |chat, who| menu(chat, who).into_iter().map(|(name, _)| name).collect::<Vec<_>>().join(" ");
    until("the menus are set", || names(member, member) == "settings help").await;
    let for_admins = "spam ban mute unban unmute allow disallow status settings help md5add md5report lang flaguser unflaguser";
    assert_eq!([names(group, scene.owner), names(group, member)], [for_admins, ""]);

    let english = menu(group, scene.owner);
    scene.set("member_reports=true language=de").await;
    until("members are offered theirs", || names(group, member) == "report").await;
    assert_ne!(menu(group, scene.owner)[0], english[0]);
    scene.set("member_reports=false language=en").await;
    until("the group's own menus go", || {
        menu(group, member).is_empty() && menu(group, scene.owner) == english
    })
    .await;

    scene.settle().await;
    let calls = scene.calls("bots.setBotCommands");
    scene.ethos.stop();
    scene.ethos.serve().await;
    scene.settle().await;
    assert_eq!(scene.calls("bots.setBotCommands"), calls);
}

#[tokio::test]
async fn someone_who_is_banned_and_writes_to_the_bot_is_told_where_and_why_unless_the_group_is_discreet() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (quiet, _) = scene.another_group(Kind::Supergroup, "discreet=true").await;
    let (spam, rude) = (scene.spam(&scene.banned), scene.member());
    scene.sandbox.join(quiet, spam.0).unwrap();
    scene.sandbox.post(quiet, Draft::media(spam.0, &scene.banned)).unwrap();
    scene.command(&format!("/ban {rude} 1d insults")).await;
    scene.expect_banned(spam).await;
    scene.expect_out_of(quiet, spam.0).await;
    scene.wait_for_rest().await;

    let told = scene.write_in_private(spam.0, "Why?").await.text;
    assert!(
        told.starts_with("You are banned in Gardeners. The record says: Posted listed picture no. 1."),
        "{told}"
    );
    assert!(!told.contains("Bakers"));
    let told = scene.write_in_private(rude, "Why?").await.text;
    assert!(told.contains("(insults) The ban ends at ") && !told.contains("Owner"), "{told}");

    scene.command(&format!("/unban {rude}")).await;
    scene.wait_for_rest().await;
    scene.write_in_private(rude, "/start").await;
    scene.wait_for_rest().await;
    assert_eq!(scene.private_messages(rude).len(), 2);
}
