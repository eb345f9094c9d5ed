//! The menu in which a group's admins change its settings, and the attempts to get round it.

use ethos_domain::GroupId;
use ethos_sandbox::{Draft, Kind, Post, Role};

use crate::harness::{Scene, until};

/// One admin's menu, which is one message.
struct Menu<'a> {
    scene: &'a Scene,
    admin: i64,
    message: i32,
}

impl<'a> Menu<'a> {
    async fn open(scene: &'a Scene, admin: i64) -> Self {
        let page = scene.write_in_private(admin, &format!("/start settings{}", scene.group)).await;
        Self { scene, admin, message: page.id }
    }

    fn page(&self) -> Post {
        self.scene.said(self.admin).into_iter().find(|post| post.id == self.message).unwrap()
    }

    /// Presses these buttons one after another, and returns what the last press was told.
    async fn follow(&self, labels: &[&str]) -> String {
        let mut told = String::new();
        for label in labels {
            told = self.scene.tap(self.admin, &self.page(), self.admin, label).await;
            self.scene.wait_for_rest().await;
        }
        told
    }

    /// Sends data that no button has.
    async fn forge(&self, data: &str) -> String {
        self.scene.press(self.admin, self.message, self.admin, format!("ethos/{data}").as_bytes()).await
    }
}

async fn own_values(scene: &Scene, group: i64) -> String {
    let values = scene.store().await.group(GroupId(group)).await.unwrap().unwrap().values;
    values.iter().map(|(key, value)| format!("{key}={value}")).collect::<Vec<_>>().join(" ")
}

#[tokio::test]
async fn an_admin_picks_a_group_and_a_section_and_switches_or_chooses() {
    let scene = Scene::start(Kind::Supergroup).await;
    scene.another_group(Kind::Supergroup, "").await;
    let link = format!("https://t.me/guard_bot?start=settings{}", scene.group);
    assert!(scene.command("/settings").await.ends_with(&link));
    scene.wait_for_rest().await;

    let groups = scene.write_in_private(scene.owner, "/settings").await;
    assert_eq!(Scene::labels(&groups), ["Gardeners"]);
    let menu = Menu { scene: &scene, admin: scene.owner, message: groups.id };
    assert_eq!(menu.follow(&["Gardeners", "Join challenge", "⬜ Join challenge"]).await, "Saved.");
    assert!(
        menu.page().text.contains("Join challenge: on\nPeople who join must press"),
        "{}",
        menu.page().text
    );
    menu.follow(&["Time to answer", "5 min"]).await;
    assert!(Scene::labels(&menu.page()).contains(&"Time to answer: 5 min"));
    assert_eq!(scene.logged("Set captcha_timeout to 5m").await.actor, format!("Owner ({})", scene.owner));
    scene.skip(2).await;
    scene.challenged().await;

    menu.follow(&["Back", "Language", "Deutsch"]).await;
    assert!(Scene::labels(&menu.page()).contains(&"Sprache"));
    assert_eq!(own_values(&scene, scene.group).await, "captcha=true captcha_timeout=5m language=de");
}

#[tokio::test]
async fn the_command_sends_the_menu_at_once_to_an_admin_who_has_pressed_start() {
    let scene = Scene::start(Kind::Supergroup).await;
    scene.press_start(scene.owner).await;
    scene.command("/settings").await;
    scene.shown(scene.owner, "These are the settings of Gardeners").await;
    let refusal = Menu::open(&scene, scene.member()).await.page();
    assert_eq!(
        (refusal.text.as_str(), refusal.extras.buttons.len()),
        ("Only the group's admins can do that.", 0)
    );
}

#[tokio::test]
async fn forged_data_reaches_no_closed_setting_no_other_value_and_no_other_group() {
    let scene = Scene::start(Kind::Supergroup).await;
    let ((other, _), group) = (scene.another_group(Kind::Supergroup, "").await, scene.group);
    let (menu, before) = (Menu::open(&scene, scene.owner).await, own_values(&scene, other).await);
    for closed in [
        "log_only/true",
        "llm/true",
        "known_spammers/true",
        "trusted/true",
        "variants/act",
        "locked/none",
        "discreet/true",
    ] {
        assert!(menu.forge(&format!("set/{group}/{closed}")).await.contains("locked"), "{closed}");
    }
    for odd in ["vote_min/0", "captcha/inherit", "captcha_ban/365d", "language/xx", "log_channel/5"] {
        assert_ne!(menu.forge(&format!("set/{group}/{odd}")).await, "Saved.", "{odd}");
    }
    for foreign in [format!("set/{other}/captcha/true"), format!("menu/{other}"), "menu/-1009999".into()] {
        assert_eq!(menu.forge(&foreign).await, "Only the group's admins can do that.");
    }
    let in_the_group = format!("ethos/set/{group}/captcha/true");
    assert_ne!(
        scene.press(group, scene.said(group)[0].id, scene.owner, in_the_group.as_bytes()).await,
        "Saved."
    );
    scene.settle().await;
    assert_eq!([own_values(&scene, group).await, own_values(&scene, other).await], [String::new(), before]);
    assert!(!menu.page().text.contains("Bakers"));
}

#[tokio::test]
async fn an_old_menu_is_of_no_use_once_its_admin_has_lost_the_right() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (demoted, limited) = (
        Menu::open(&scene, scene.admin(true, true)).await,
        Menu::open(&scene, scene.admin(true, true)).await,
    );
    demoted.follow(&["Voting"]).await;
    limited.follow(&["Voting"]).await;
    scene.sandbox.unannounced(|| {
        scene.sandbox.set_role(scene.group, scene.owner, demoted.admin, Some(Role::Member)).unwrap()
    });
    scene.sandbox.forbid_changing_info(scene.group, limited.admin).unwrap();
    assert!(demoted.follow(&["Members' votes"]).await.contains("Only the group's admins"));
    assert!(limited.follow(&["Members' votes"]).await.contains("Change group info"));
    assert_eq!(own_values(&scene, scene.group).await, "");
}

#[tokio::test]
async fn an_operator_locks_a_setting_for_one_group_or_for_all() {
    let scene = Scene::start(Kind::Supergroup).await;
    let menu = Menu::open(&scene, scene.owner).await;
    menu.follow(&["Spam"]).await;
    let form = format!("group={}&form[locks][purge]=true&form[locks][language]=true", scene.group);
    scene.log_in("operator").await.ask("save_settings", &form).await;
    scene.change("group set default locked=blacklist").await;
    for label in ["Delete earlier posts", "Shared blacklist"] {
        assert_eq!(menu.follow(&[label]).await, "An operator has locked this setting.");
    }
    assert_eq!(scene.command("/lang de").await, "An operator has locked this setting.");
    assert_eq!(menu.follow(&["Limit on reactions", "10"]).await, "Saved.");
    assert!(Scene::labels(&menu.page()).contains(&"🔒 ✅ Shared blacklist"));
    assert_eq!(own_values(&scene, scene.group).await, "locked=language,purge reaction_limit=10");
}

#[tokio::test]
async fn a_log_channel_must_be_the_admins_own_and_is_exempt_from_no_rule_of_admission() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (own, (foreign, _)) =
        (scene.unassigned_group(Kind::Supergroup), scene.another_group(Kind::Supergroup, "").await);
    scene.ask_in(own, Draft::text(scene.owner, "/status")).await;
    scene.sandbox.join(foreign, scene.owner).unwrap();
    let menu = Menu::open(&scene, scene.owner).await;
    assert!(
        menu.forge(&format!("set/{}/log_channel/{foreign}", scene.group))
            .await
            .contains("an admin of that chat too")
    );
    menu.follow(&["Notices and log", "Log channel"]).await;
    assert_eq!(Scene::labels(&menu.page()), ["Strangers", "✅ none", "‹ Back"]);
    menu.follow(&["Strangers"]).await;
    scene.expect_banned(scene.spam(&scene.banned)).await;
    scene.shown(own, "Posted listed picture").await;

    scene.change(&format!("group set {own} min_members=20")).await;
    scene.sandbox.set_role(own, scene.owner, scene.bot.id, None).unwrap();
    scene.settle().await;
    scene.skip(2).await;
    scene.sandbox.set_role(own, scene.owner, scene.bot.id, Some(Role::FULL_ADMIN)).unwrap();
    until("the bot leaves so small a chat", || scene.sandbox.role(own, scene.bot.id).is_none()).await;
}
