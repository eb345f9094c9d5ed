//! Which groups a bot stays in.

use ethos_sandbox::{Draft, Kind, Notices, Role};

use crate::harness::{Scene, until};

/// With the bot it has this many members.
fn group_of(scene: &Scene, kind: Kind, members: usize) -> i64 {
    let group = scene.sandbox.add_group("Book club", kind, scene.owner);
    (2..members).for_each(|_| _ = scene.member_of(group));
    group
}

fn add(scene: &Scene, group: i64, by: i64, role: Role) {
    scene.sandbox.set_role(group, by, scene.bot.id, Some(role)).unwrap();
}

async fn expect_gone(scene: &Scene, group: i64) -> Vec<String> {
    until("the bot leaves", || scene.sandbox.role(group, scene.bot.id).is_none()).await;
    scene.said(group).into_iter().map(|post| post.text).collect()
}

async fn expect_to_stay(scene: &Scene, groups: &[i64]) {
    scene.settle().await;
    for &group in groups {
        assert!(scene.sandbox.role(group, scene.bot.id).is_some() && scene.said(group).is_empty(), "{group}");
    }
}

async fn at_run_level_1() -> Scene {
    Scene::prepare(crate::harness::Ethos::new().await, Kind::Supergroup, 1).open().await
}

#[tokio::test]
async fn start_explains_and_offers_the_link_even_after_an_outage() {
    let mut scene = Scene::start(Kind::Supergroup).await;
    let visitor = scene.sandbox.add_person("Visitor");
    scene.press_start(scene.owner).await;
    let answer = &scene.private_messages(scene.owner)[0];
    assert!(
        answer.contains("cannot follow an invite link")
            && answer.contains("https://t.me/guard_bot?startgroup=")
    );

    assert!(scene.ethos.stop());
    for text in ["hello", "/start", "/start", "/start", "/start", "/start"] {
        scene.sandbox.write_to_bot(visitor, scene.bot.id, text).unwrap();
    }
    scene.ethos.serve().await;
    scene.private_message(visitor, "startgroup").await;
    scene.settle().await;
    assert_eq!((scene.private_messages(visitor).len(), scene.private_messages(scene.owner).len()), (3, 1));
}

#[tokio::test]
async fn it_stays_only_if_the_owner_added_it_to_a_group_that_is_large_enough() {
    let scene = at_run_level_1().await;
    for kind in [Kind::Supergroup, Kind::Basic] {
        let [fit, as_member, small, by_admin] =
            [20, 20, 19, 25].map(|members| group_of(&scene, kind, members));
        let admin = scene.sandbox.add_person("Admin");
        scene.sandbox.set_role(by_admin, scene.owner, admin, Some(Role::FULL_ADMIN)).unwrap();
        scene.sandbox.show_notices(small, Notices::None).unwrap();
        add(&scene, fit, scene.owner, Role::FULL_ADMIN);
        add(&scene, as_member, scene.owner, Role::Member);
        add(&scene, small, scene.owner, Role::FULL_ADMIN);
        add(&scene, by_admin, admin, Role::FULL_ADMIN);
        assert_eq!(
            expect_gone(&scene, small).await,
            ["I am leaving Book club. The group is too small. Members needed: 20"]
        );
        assert_eq!(
            expect_gone(&scene, by_admin).await,
            ["I am leaving Book club. Only the group's owner may add me."]
        );
        expect_to_stay(&scene, &[fit, as_member]).await;

        // Trying again at once is judged again, and so is the owner's own try.
        add(&scene, by_admin, scene.member_of(by_admin), Role::Member);
        assert_eq!(expect_gone(&scene, by_admin).await.len(), 2);
        add(&scene, by_admin, scene.owner, Role::FULL_ADMIN);
        scene.settle().await;
        assert!(scene.sandbox.role(by_admin, scene.bot.id).is_some());
    }
}

#[tokio::test]
async fn it_says_why_in_private_if_it_can_and_never_in_a_discreet_group() {
    let scene = Scene::start(Kind::Supergroup).await;
    let [discreet, anonymous, told] = [2, 30, 2].map(|members| group_of(&scene, Kind::Supergroup, members));
    scene.run(&format!("group set {discreet} discreet=true"));
    add(&scene, discreet, scene.owner, Role::FULL_ADMIN);
    assert!(expect_gone(&scene, discreet).await.is_empty());
    add(&scene, anonymous, 1_087_968_824, Role::FULL_ADMIN);
    assert!(expect_gone(&scene, anonymous).await[0].contains("not anonymously"));

    scene.press_start(scene.owner).await;
    add(&scene, told, scene.owner, Role::FULL_ADMIN);
    assert!(expect_gone(&scene, told).await.is_empty());
    scene.private_message(scene.owner, "I am leaving Book club. The group is too small.").await;
}

#[tokio::test]
async fn assigned_groups_log_channels_and_earlier_groups_are_exempt_even_with_assigned_only() {
    let scene = Scene::prepare(crate::harness::Ethos::new().await, Kind::Supergroup, 2);
    let [earlier, assigned, channel, large] =
        [(Kind::Basic, 2), (Kind::Basic, 2), (Kind::Channel, 2), (Kind::Supergroup, 30)]
            .map(|(kind, members)| group_of(&scene, kind, members));
    add(&scene, earlier, scene.owner, Role::Member);
    scene.run(&format!("group set default assigned_only=true log_channel={channel}"));
    let scene = scene.open().await;
    let operator = scene.log_in("operator").await;
    operator.ask("assign_groups", &format!("id={}&groups={assigned}", scene.bot.id)).await;
    scene.wait_for_rest().await;
    for group in [earlier, assigned, channel, large] {
        add(&scene, group, scene.owner, Role::FULL_ADMIN);
    }
    assert!(expect_gone(&scene, large).await[0].contains("only in groups that my operators have chosen"));
    expect_to_stay(&scene, &[earlier, assigned, channel]).await;
    let grown = scene.sandbox.migrate(earlier, scene.owner).unwrap();
    expect_to_stay(&scene, &[grown]).await;
}

#[tokio::test]
async fn the_console_lists_what_it_left_and_allowing_does_not_trust() {
    let scene = at_run_level_1().await;
    let (operator, small) = (scene.log_in("operator").await, group_of(&scene, Kind::Supergroup, 3));
    add(&scene, small, scene.owner, Role::FULL_ADMIN);
    expect_gone(&scene, small).await;
    let page = operator.page("/groups?show=left").await;
    assert!(page.contains("Book club") && page.contains("3 of the 20 members") && page.contains(">Allow<"));

    operator.ask("allow_group", &format!("group={small}&is_allowed=true")).await;
    add(&scene, small, scene.owner, Role::FULL_ADMIN);
    scene.ask_in(small, Draft::text(scene.owner, "/md5add")).await;
    scene.settle().await;
    assert!(scene.sandbox.role(small, scene.bot.id).is_some());
    assert!(!operator.page("/groups?show=left").await.contains("3 of the 20"));
    assert!(operator.page("/groups?show=untrusted").await.contains("Book club"));
}
