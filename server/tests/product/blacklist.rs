//! Where the blacklist bans, where it does not, who is told, and what lifts its bans.

use ethos_domain::GroupId;
use ethos_sandbox::{Ban, Draft, Kind, Role};

use crate::harness::{Browser, Ethos, Scene, eventually, until};

async fn blacklist(operator: &Browser, who: i64) {
    operator.ask("blacklist", &format!("id={who}&reason=sells stolen cards")).await;
}

async fn expect_on_page(operator: &Browser, who: i64, text: &str) {
    eventually(text, async || operator.page(&format!("/people/{who}")).await.contains(text).then_some(()))
        .await;
}

#[tokio::test]
async fn three_groups_blacklist_and_everyone_concerned_is_told() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (viewer, who) = (scene.log_in("viewer").await, scene.member());
    let (first, second) = (scene.strike(who, "first", "").await, scene.strike(who, "second", "").await);
    scene.send_discreetly(second.0, Draft::text(second.1, &format!("/flaguser {who} a repeat"))).await;
    scene.press_start(first.1).await;
    scene.private_message(first.1, "1 of 3").await;
    assert!(!scene.is_blacklisted(who).await);

    let third = scene.strike(who, "third", "").await;
    for group in [scene.group, first.0, second.0, third.0] {
        scene.expect_out_of(group, who).await;
    }
    scene.private_message(first.1, "Your flag in Bakers has led to a ban").await;
    scene.private_message(first.1, "I have removed").await;

    expect_on_page(&viewer, scene.owner, "I have removed").await;
    assert!(
        scene.private_messages(scene.owner).is_empty()
            && viewer.page("/people?show=unreached").await.contains(&scene.owner.to_string())
    );
    scene.press_start(scene.owner).await;
    let reasons = scene.private_message(scene.owner, "from Gardeners").await;
    assert!(
        reasons.ends_with("\n• first\n• second\n• a repeat\n• third") && !reasons.contains("Bakers"),
        "{reasons}"
    );
    scene.sandbox.write_to_bot(scene.owner, scene.bot.id, "thanks").unwrap();
    scene.settle().await;
    assert_eq!(scene.private_messages(scene.owner).len(), 2);
    assert!(!viewer.page(&format!("/people/{}", scene.owner)).await.contains("Undelivered"));
}

#[tokio::test]
async fn elsewhere_they_are_banned_when_they_join_ask_or_post() {
    let scene = Scene::prepare(Ethos::new().await, Kind::Supergroup, 2);
    let lurker = scene.member();
    let scene = scene.open().await;
    let (operator, [joiner, asker]) =
        (scene.log_in("operator").await, ["Joiner", "Asker"].map(|name| scene.sandbox.add_person(name)));
    scene.press_start(scene.owner).await;
    for who in [lurker, joiner, asker] {
        blacklist(&operator, who).await;
    }
    scene.set("captcha=true").await;
    assert!(!scene.is_banned(lurker));

    scene.expect_banned(scene.say(lurker, "hello")).await;
    scene.sandbox.join(scene.group, joiner).unwrap();
    scene.sandbox.ask_to_join(scene.group, asker).unwrap();
    for who in [lurker, joiner, asker] {
        scene.expect_out_of(scene.group, who).await;
        assert!(
            scene.private_message(scene.owner, &format!("({who})")).await.ends_with("• sells stolen cards")
        );
    }
    until("the request is declined", || !scene.sandbox.has_asked_to_join(scene.group, asker)).await;
    assert!(scene.private_messages(asker).is_empty() && scene.said(scene.group).len() == 1);
    assert!(operator.page("/people?q=JOIN&show=blacklisted").await.contains(&joiner.to_string()));
}

#[tokio::test]
async fn the_console_says_where_it_was_not_enforced_and_why() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (operator, who) = (scene.log_in("operator").await, scene.member());
    scene.sandbox.set_role(scene.group, scene.owner, who, Some(Role::FULL_ADMIN)).unwrap();
    let mut groups = Vec::new();
    for settings in ["blacklist=false", "log_only=true", ""] {
        let (group, owner) = scene.another_group(Kind::Supergroup, settings).await;
        scene
            .sandbox
            .set_role(
                group,
                owner,
                scene.bot.id,
                Some(Role::Admin { delete: true, ban: !settings.is_empty() }),
            )
            .unwrap();
        scene.sandbox.join(group, who).unwrap();
        groups.push(group);
    }
    let store = scene.store().await;
    let has_lost_the_right =
        async || store.group(GroupId(groups[2])).await.unwrap().filter(|state| !state.bots[0].rights.ban);
    eventually("the bot knows that it cannot ban there", has_lost_the_right).await;
    blacklist(&operator, who).await;
    for why in ["They are an admin there", "has blacklist off", "is log_only", "lacks the right Ban users"] {
        expect_on_page(&operator, who, why).await;
    }
    let post = scene.say(who, "hello");
    scene.settle().await;
    assert!(scene.is_untouched(post) && groups.iter().all(|group| scene.sandbox.role(*group, who).is_some()));

    scene.run(&format!("group set {} blacklist=true", groups[0]));
    scene.expect_out_of(groups[0], who).await;
    scene.sandbox.set_role(scene.group, scene.owner, who, Some(Role::Member)).unwrap();
    scene.expect_banned(scene.say(who, "no longer an admin")).await;
}

#[tokio::test]
async fn a_bot_at_run_level_1_takes_flags_but_bans_nobody() {
    let scene = Scene::prepare(Ethos::new().await, Kind::Supergroup, 1).open().await;
    let (operator, who) = (scene.log_in("operator").await, scene.member());
    let mut groups = Vec::new();
    for reason in ["a", "b", "c"] {
        groups.push(scene.strike(who, reason, "").await.0);
    }
    expect_on_page(&operator, who, "No active bot at run level 2").await;
    let post = scene.say(who, "hello");
    scene.settle().await;
    assert!(scene.is_untouched(post) && !scene.is_banned_from(groups[2], who));
    operator.ask("order_bots", &format!("bots[0]={}&order=Level2", scene.bot.id)).await;
    scene.expect_out_of(groups[2], who).await;
}

#[tokio::test]
async fn an_admins_unbanning_and_an_operators_undo_hold() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (operator, [forgiven, undone]) = (scene.log_in("operator").await, [(); 2].map(|()| scene.member()));
    for who in [forgiven, undone] {
        blacklist(&operator, who).await;
        scene.expect_out_of(scene.group, who).await;
        expect_on_page(&operator, who, "The ban stands").await;
    }
    scene.sandbox.restrict(scene.group, forgiven, None).unwrap();
    operator.ask("undo", &format!("id={}", scene.logged_of(undone, "Is on the blacklist.").await.id)).await;
    until("the ban is lifted", || !scene.is_banned(undone)).await;
    for who in [forgiven, undone] {
        scene.sandbox.join(scene.group, who).unwrap();
        let post = scene.say(who, "I am back");
        expect_on_page(&operator, who, "has unbanned them there").await;
        operator.ask("pardon", &format!("id={who}")).await;
        blacklist(&operator, who).await;
        let later = scene.say(who, "and I stay");
        scene.settle().await;
        assert!(scene.is_untouched(post) && scene.is_untouched(later));
    }
}

#[tokio::test]
async fn in_a_basic_group_they_are_removed_each_time_until_an_admin_adds_them() {
    let scene = Scene::start(Kind::Basic).await;
    let (operator, who) = (scene.log_in("operator").await, scene.member());
    blacklist(&operator, who).await;
    scene.expect_removed(who).await;
    scene.skip(5).await;
    scene.sandbox.join(scene.group, who).unwrap();
    scene.expect_removed(who).await;
    scene.skip(5).await;
    scene.sandbox.set_role(scene.group, scene.owner, who, Some(Role::Member)).unwrap();
    let post = scene.say(who, "thank you");
    scene.settle().await;
    assert!(scene.is_untouched(post));
}

#[tokio::test]
async fn withdrawing_a_flag_lifts_the_blacklists_bans_and_no_others() {
    let mut ethos = Ethos::new().await;
    ethos.use_postgres();
    let scene = Scene::prepare(ethos, Kind::Supergroup, 2).open().await;
    let who = scene.member();
    let mute = scene.restrict(who, Ban::SEND_MESSAGES);
    let (for_a_picture, _) = scene.another_group(Kind::Supergroup, "").await;
    scene.sandbox.join(for_a_picture, who).unwrap();
    scene.sandbox.post(for_a_picture, Draft::media(who, &scene.banned)).unwrap();
    scene.expect_out_of(for_a_picture, who).await;
    let strikes = scene.three_strikes(who).await;
    scene.expect_out_of(scene.group, who).await;
    scene.wait_for_rest().await;

    scene.send_discreetly(strikes[1].0, Draft::text(strikes[1].1, &format!("/unflaguser {who}"))).await;
    until("the bans are lifted", || {
        strikes.iter().all(|(group, _)| scene.sandbox.ban(*group, who).is_none()) && !scene.is_banned(who)
    })
    .await;
    let terms = |ban: Option<Ban>| ban.map(|ban| (ban.forbidden, ban.until));
    assert_eq!(terms(scene.sandbox.ban(scene.group, who)), terms(mute));
    assert!(scene.is_banned_from(for_a_picture, who) && !scene.is_blacklisted(who).await);
}

#[tokio::test]
async fn a_pardon_discounts_the_flags_and_a_listing_by_hand_outlasts_them() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (operator, who) = (scene.log_in("operator").await, scene.member());
    let [(group, owner), ..] = scene.three_strikes(who).await;
    blacklist(&operator, who).await;
    scene.send_discreetly(group, Draft::text(owner, &format!("/unflaguser {who}"))).await;
    assert!(scene.is_blacklisted(who).await);

    operator.ask("pardon", &format!("id={who}")).await;
    until("the bans are lifted", || !scene.is_banned(who) && !scene.is_banned_from(group, who)).await;
    scene.strike(who, "a fourth", "").await;
    assert!(!scene.is_blacklisted(who).await);
    for (form, cause) in [
        (format!("id={who}"), "Give a reason"),
        ("id=-5&reason=a".into(), "not a person"),
        (format!("id={}&reason=a", scene.bot.id), "your own bots"),
    ] {
        assert!(operator.send("blacklist", &form).await.1.contains(cause), "{form}");
    }
}

#[tokio::test]
async fn an_unbanning_is_remembered_even_if_they_stay_away() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (operator, who) = (scene.log_in("operator").await, scene.member());
    blacklist(&operator, who).await;
    expect_on_page(&operator, who, "The ban stands").await;
    scene.sandbox.restrict(scene.group, who, None).unwrap();
    expect_on_page(&operator, who, "has unbanned them there").await;
    operator.ask("pardon", &format!("id={who}")).await;
    blacklist(&operator, who).await;
    scene.settle().await;
    assert!(!scene.is_banned(who));
}

#[tokio::test]
async fn a_pardon_lifts_a_basic_groups_ban_whose_first_try_failed() {
    let scene = Scene::start(Kind::Basic).await;
    let (operator, who) = (scene.log_in("operator").await, scene.member());
    scene.sandbox.fail_next("messages.deleteChatUser", 400, "CHAT_ADMIN_REQUIRED");
    blacklist(&operator, who).await;
    expect_on_page(&operator, who, "The ban failed").await;
    scene.say(who, "still here");
    scene.expect_removed(who).await;
    operator.ask("pardon", &format!("id={who}")).await;
    scene.skip(5).await;
    scene.sandbox.join(scene.group, who).unwrap();
    let post = scene.say(who, "thank you");
    scene.settle().await;
    assert!(scene.is_untouched(post));
}

#[tokio::test]
async fn a_pardon_leaves_the_rest_of_a_ban_for_failing_the_challenge() {
    let scene = Scene::guarded("captcha=true captcha_ban=2h").await;
    let (operator, (who, challenge)) = (scene.log_in("operator").await, scene.challenged().await);
    scene.answer(who, &challenge, false).await;
    scene.expect_suspended(who, 7200).await;
    blacklist(&operator, who).await;
    expect_on_page(&operator, who, "The ban stands").await;
    scene.expect_out_of(scene.group, who).await;
    operator.ask("pardon", &format!("id={who}")).await;
    until("the blacklist's ban is lifted", || !scene.is_banned(who)).await;
    scene.expect_suspended(who, 7200).await;
}
