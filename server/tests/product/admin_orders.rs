//! `/ban`, `/mute`, `/unban`, `/unmute`, `/allow` and `/disallow`. What each comes to is a table beside the rules.

use ethos_sandbox::{Ban, Draft, Kind, Role};

use crate::harness::{Scene, until};

#[tokio::test]
async fn a_person_is_named_by_reply_username_or_id_and_the_time_is_read_as_typed() {
    let scene = Scene::start(Kind::Supergroup).await;
    let [replied, named, numbered] = [(); 3].map(|()| scene.member());
    scene.sandbox.set_username(named, "eve");
    let post = scene.say(replied, "Hello");

    assert_eq!(
        scene.command_on(post.1, "/ban 2 hours rude").await,
        format!("Member ({replied}) is banned for 2 h.")
    );
    scene.expect_suspended(replied, 7200).await;
    assert!(scene.sandbox.has_post(scene.group, post.1));
    let entry = scene.logged_of(replied, ": rude").await;
    assert_eq!(entry.actor, format!("Owner ({})", scene.owner));

    assert!(scene.command("/mute @eve 30m").await.contains("is muted for 30 min"));
    until("they are muted", || scene.is_muted(named)).await;
    assert!(
        (1765..=1800).contains(&(scene.sandbox.ban(scene.group, named).unwrap().until - scene.sandbox.now()))
    );
    assert!(scene.command("/unmute @eve").await.contains("may write again"));
    scene.expect_free(named).await;

    assert!(scene.command(&format!("/ban {numbered}")).await.ends_with("is banned."));
    scene.expect_out_of(scene.group, numbered).await;
    scene.wait_for_rest().await;
    for who in [numbered, replied] {
        assert!(scene.command(&format!("/unban {who}")).await.contains("no longer banned"));
        until("the ban is lifted", || scene.sandbox.ban(scene.group, who).is_none()).await;
    }
}

#[tokio::test]
async fn a_command_that_leaves_doubt_touches_nobody() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (post, other) = (scene.say(scene.member(), "Hello"), scene.member());
    let answers = [
        (scene.command("/ban").await, "as a reply to their message"),
        (scene.command("/ban 2 hours").await, "as a reply to their message"),
        (scene.command("/ban @nobody").await, "Nobody has that username"),
        (scene.command_on(post.1, "/ban 2 horus").await, "did not understand the time"),
        (scene.command_on(post.1, &format!("/ban {other}")).await, "replied to one person and named another"),
        (scene.command_on(post.1, &format!("/ban 2h {other}")).await, "named another"),
        (scene.command_on(post.1, &format!("/ban {other} second account")).await, "named another"),
        (scene.command_on(post.1, &format!("/spam {other}")).await, "named another"),
        (scene.command_on(post.1, "/ban 2 lunar cycles").await, "did not understand the time"),
        (scene.command_on(post.1, "/unban").await, "is not banned here"),
    ];
    for (answer, expected) in answers {
        assert!(answer.contains(expected), "{answer}");
    }
    scene.settle().await;
    assert_eq!(scene.calls("channels.editBanned"), 0);
}

#[tokio::test]
async fn a_mute_never_replaces_a_ban_and_undoing_one_puts_back_what_it_overwrote() {
    const SEND_MEDIA: u32 = 4;
    let scene = Scene::start(Kind::Supergroup).await;
    let [banned, limited] = [(); 2].map(|()| scene.member());
    let (ban, limit) = (scene.restrict(banned, Ban::VIEW_MESSAGES), scene.restrict(limited, SEND_MEDIA));
    assert!(scene.command(&format!("/mute {banned} 1d")).await.contains("which stays"));
    assert!(scene.command(&format!("/unmute {banned}")).await.contains("is not muted"));
    scene.command(&format!("/mute {limited}")).await;
    until("they are muted", || scene.is_muted(limited)).await;
    assert_eq!(scene.sandbox.ban(scene.group, banned), ban);

    let entry = scene.logged_of(limited, "Was muted").await;
    scene.log_in("operator").await.ask("undo", &format!("id={}", entry.id)).await;
    let terms = |ban: Option<Ban>| ban.map(|ban| (ban.forbidden, ban.until));
    until("the earlier limit is back", || terms(scene.sandbox.ban(scene.group, limited)) == terms(limit))
        .await;
}

#[tokio::test]
async fn unban_lifts_every_ban_and_takes_back_a_spam_that_placed_none() {
    let scene = Scene::start(Kind::Supergroup).await;
    let who = scene.member();
    let posts = [scene.say(who, "One").1, scene.say(who, "Two").1];
    scene.command_on(posts[0], "/ban 1d").await;
    scene.wait_for_rest().await;
    let answer = scene.ask_in(scene.group, Draft::reply(scene.owner, "/ban", posts[0])).await;
    scene.wait_for_rest().await;
    scene.command_on(posts[1], "/spam").await;
    scene.wait_for_rest().await;
    assert!(scene.command_on(answer.id, &format!("/unban {who}")).await.contains("no longer banned"));
    scene.settle().await;
    assert_eq!(
        (scene.sandbox.ban(scene.group, who), &scene.dump().0["flag"][0]["state"]),
        (None, &"withdrawn".into())
    );
}

#[tokio::test]
async fn no_setting_gives_an_admin_a_right_that_they_lack() {
    let scene = Scene::guarded("voting=true delete_reported=true").await;
    let (admin, post) = (scene.admin(false, false), scene.spam(&scene.photo(7)));
    scene.ask_in(scene.group, Draft::reply(admin, "/md5report", post.1)).await;
    scene.cast(admin, &scene.flag(admin, post.1).await, "Spam").await;
    scene.settle().await;
    assert!(scene.is_untouched(post) && scene.rows("ballot") == 1);
}

#[tokio::test]
async fn the_bot_lends_nobody_a_right_and_members_get_no_answer() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (post, member) = (scene.say(scene.member(), "Hello"), scene.member());
    let (deleter, banner) = (scene.admin(true, false), scene.admin(false, true));
    scene.sandbox.forbid_changing_info(scene.group, banner).unwrap();
    let needing_bans = ["/ban", "/mute", "/unban", "/unmute", "/allow", "/disallow", "/spam"];
    let tries = needing_bans.map(|command| (deleter, command, "Ban users")).into_iter();
    for (who, command, right) in
        tries.chain([(banner, "/spam", "Delete messages"), (banner, "/settings", "Change group info")])
    {
        let answer = scene.ask_in(scene.group, Draft::reply(who, command, post.1)).await.text;
        assert_eq!(answer, format!("That needs an admin right which you do not have in the group: {right}"));
    }
    let (_, stranger) = scene.another_group(Kind::Supergroup, "").await;
    scene.sandbox.join(scene.group, stranger).unwrap();
    for (who, command) in [(member, "/ban"), (member, "/help"), (member, "/status"), (stranger, "/spam")] {
        scene.expect_silence(Draft::reply(who, command, post.1)).await;
    }
    assert!(scene.is_untouched(post));
}

#[tokio::test]
async fn no_command_works_on_an_admin_the_linked_channel_or_the_bot() {
    let scene = Scene::start(Kind::Supergroup).await;
    let channel = scene.sandbox.add_group("News", Kind::Channel, scene.owner);
    scene.sandbox.link(scene.group, channel).unwrap();
    let of_the_bot = (scene.bot.id, scene.said(scene.group)[0].id);
    let posts = [
        scene.say(scene.admin(false, false), "Hi"),
        scene.say(scene.group, "Hi"),
        scene.say(channel, "Hi"),
        of_the_bot,
    ];
    for (post, command) in
        posts.iter().flat_map(|post| ["/spam", "/ban", "/mute 1h"].map(|command| (post, command)))
    {
        assert!(
            scene.command_on(post.1, command).await.starts_with("That cannot be used on an admin"),
            "{command} {post:?}"
        );
    }
    scene.settle().await;
    assert!(posts.into_iter().all(|post| scene.is_untouched(post)));
}

#[tokio::test]
async fn an_anonymous_admin_confirms_with_a_button_and_is_held_to_their_own_rights() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (group, post) = (scene.group, scene.say(scene.member(), "Hello"));
    let (weak, strong) = (scene.admin(true, false), scene.admin(true, true));
    let question = scene.ask_in(group, Draft::reply(group, "/ban", post.1)).await;
    assert!(scene.tap(group, &question, post.0, "It was me").await.contains("Only the group's admins"));
    assert!(scene.tap(group, &question, weak, "It was me").await.contains("Ban users"));
    scene.settle().await;
    assert!(scene.is_untouched(post));

    assert!(scene.tap(group, &question, strong, "It was me").await.contains("is banned"));
    scene.expect_out_of(group, post.0).await;
    scene.expect_deleted(question.id).await;
    assert_eq!(scene.logged_of(post.0, "Was banned").await.actor, format!("Admin ({strong})"));
    scene.settle().await;
    assert!(scene.said(group).iter().all(|said| !said.text.contains(&strong.to_string())));

    let post = scene.say(scene.member(), "Hello");
    let late = scene.ask_in(group, Draft::reply(group, "/ban", post.1)).await;
    let (data, greeting) = (&late.extras.buttons[0].data, scene.said(group)[0].id);
    scene.skip(601).await;
    assert!(scene.press(group, greeting, strong, data).await.contains("too late"));
    scene.settle().await;
    assert!(scene.is_untouched(post));
}

#[tokio::test]
async fn without_short_commands_the_new_ones_need_the_bots_name() {
    let scene = Scene::guarded("short_commands=false").await;
    let post = scene.say(scene.member(), "Hello");
    for command in ["/ban", "/spam", "/help", "/ban@other_bot"] {
        scene.expect_silence(Draft::reply(scene.owner, command, post.1)).await;
    }
    assert!(scene.is_untouched(post));
    let help = scene.command("/help@guard_bot").await;
    assert!(help.contains("/ban@guard_bot – ") && help.contains("/md5add – "), "{help}");
    scene.command_on(post.1, "/ban@Guard_Bot").await;
    scene.expect_out_of(scene.group, post.0).await;
}

#[tokio::test]
async fn an_allowed_member_is_spared_by_every_protection_in_that_group_alone() {
    let scene = Scene::guarded("captcha=true llm=true voting=true").await;
    let (elsewhere, _) = scene.another_group(Kind::Supergroup, "").await;
    let (who, _) = scene.challenged().await;
    assert!(scene.command(&format!("/allow {who}")).await.contains("now exempt"));
    scene.expect_free(who).await;

    let posts = [scene.say(who, "Free money"), (who, scene.post(Draft::media(who, &scene.banned)))];
    scene.sandbox.react(scene.group, posts[0].1, scene.owner, "👎").unwrap();
    scene.sandbox.join(elsewhere, who).unwrap();
    scene.sandbox.post(elsewhere, Draft::media(who, &scene.banned)).unwrap();
    scene.expect_out_of(elsewhere, who).await;
    let operator = scene.log_in("operator").await;
    operator.ask("blacklist", &format!("id={who}&reason=adverts")).await;
    scene.settle().await;
    assert!(posts.into_iter().all(|post| scene.is_untouched(post)));
    assert!(scene.answers_to(scene.group, posts[0].1).is_empty());
    assert!(operator.page(&format!("/groups/{}", scene.group)).await.contains("Exempted members"));
    let groups = scene.client("Partner --rights query").get("groups").await;
    assert!(
        groups["items"].as_array().unwrap().iter().any(|group| group["exempt"] == serde_json::json!([who]))
    );

    assert!(scene.command(&format!("/disallow {who}")).await.contains("like everyone else"));
    scene.expect_out_of(scene.group, who).await;
}

#[tokio::test]
async fn an_operator_ends_an_exemption_from_the_log_or_the_groups_page() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (operator, [first, second]) = (scene.log_in("operator").await, [(); 2].map(|()| scene.member()));
    for who in [first, second] {
        scene.command(&format!("/allow {who}")).await;
    }
    operator.ask("undo", &format!("id={}", scene.logged_of(first, "Was exempted").await.id)).await;
    operator.ask("end_exemption", &format!("group={}&person={second}", scene.group)).await;
    scene.wait_for_rest().await;
    for who in [first, second] {
        assert_eq!(scene.logged_of(who, "exemption was ended").await.actor, "operator");
        scene.expect_banned((who, scene.post(Draft::media(who, &scene.banned)))).await;
    }
}

#[tokio::test]
async fn the_answer_says_what_a_basic_group_a_missing_right_or_log_only_rules_out() {
    let scene = Scene::start(Kind::Basic).await;
    let post = scene.say(scene.member(), "Hello");
    assert!(scene.command_on(post.1, "/mute").await.contains("Only a supergroup"));
    scene.set("log_only=true").await;
    for command in ["/ban", "/spam"] {
        assert!(scene.command_on(post.1, command).await.contains("touched nobody"));
    }
    scene.settle().await;
    assert!(scene.is_untouched(post) && scene.rows("flag") == 0);
    scene.set("log_only=false").await;
    scene.command_on(post.1, "/ban").await;
    scene.expect_removed(post.0).await;

    let (group, owner) = scene.another_group(Kind::Supergroup, "").await;
    scene
        .sandbox
        .set_role(group, owner, scene.bot.id, Some(Role::Admin { delete: true, ban: false }))
        .unwrap();
    let answer = scene.ask_in(group, Draft::text(owner, &format!("/ban {}", scene.member_of(group)))).await;
    assert!(answer.text.ends_with("I lack this admin right: Ban users"), "{}", answer.text);
}
