//! `/flaguser` and `/unflaguser`, and which flags count.

use ethos_domain::SenderId;
use ethos_sandbox::{Content, Draft, Extras, Kind, Role};

use crate::harness::{Scene, eventually, until};

async fn flags_on(scene: &Scene, who: i64) -> Vec<ethos_domain::people::Flag> {
    scene.store().await.flags(&[SenderId(who)]).await.unwrap().remove(&SenderId(who)).unwrap_or_default()
}

#[tokio::test]
async fn a_flag_is_by_reply_name_or_id_and_always_discreet() {
    for kind in [Kind::Supergroup, Kind::Basic] {
        let scene = Scene::prepare(crate::harness::Ethos::new().await, kind, 1).open().await;
        let ask = async |draft| scene.ask_discreetly(scene.group, draft).await;
        scene.press_start(scene.owner).await;
        let (who, post) = scene.say(scene.member(), "buy now");
        scene.sandbox.set_username(who, "Seller");

        let first = ask(Draft::reply(scene.owner, "/flaguser sells\nthings", post)).await;
        assert_eq!(
            first,
            format!("Gardeners\nYou have flagged Member ({who}).\nGroups whose flags count so far: 1 of 3.")
        );
        for command in ["!flaguser @seller again".into(), format!("/flaguser@guard_bot {who} and again")] {
            let answer = ask(Draft::text(scene.owner, &command)).await;
            assert!(
                answer.contains(&format!("had flagged Member ({who}) already")) && answer.contains("1 of 3"),
                "{answer}"
            );
        }
        assert_eq!(
            flags_on(&scene, who).await.iter().map(|flag| &flag.reason).collect::<Vec<_>>(),
            ["sells things", "again", "and again"]
        );
        assert!(scene.is_untouched((who, post)) && scene.said(scene.group).len() == 1);

        assert!(ask(Draft::text(scene.owner, "/unflaguser @seller")).await.contains("0 of 3"));
        assert!(ask(Draft::reply(scene.owner, "!unflaguser", post)).await.contains("has no flag"));
        scene.sandbox.set_role(scene.group, who, who, None).unwrap();
        assert!(ask(Draft::reply(scene.owner, "/flaguser posted and left", post)).await.contains("1 of 3"));
    }
}

#[tokio::test]
async fn only_an_admin_flags_and_only_a_member_who_is_no_admin() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (member, outsider, admin) = (scene.member(), scene.sandbox.add_person("Outsider"), scene.member());
    scene.sandbox.set_username(outsider, "outsider");
    scene.sandbox.set_role(scene.group, scene.owner, admin, Some(Role::FULL_ADMIN)).unwrap();
    let (by_admin, by_group) = (scene.say(admin, "hello").1, scene.say(scene.group, "hello").1);
    scene.press_start(scene.owner).await;
    for (command, reply_to, answer) in [
        ("/flaguser".into(), None, "Send /flaguser and a reason"),
        (format!("/flaguser {member}"), None, "Send /flaguser and a reason"),
        ("/flaguser +44 7700 900123 spam".into(), None, "Bots never see phone numbers"),
        ("/flaguser 447700900123 spam".into(), None, "Bots never see phone numbers"),
        (format!("/flaguser {outsider} spam"), None, "not the id of any member"),
        ("/flaguser @outsider spam".into(), Some(by_admin), "not in the group"),
        ("/flaguser @nobody spam".into(), None, "Nobody has that username"),
        ("/flaguser spam".into(), Some(by_admin), "An admin cannot be flagged"),
        (format!("/flaguser {admin} spam"), None, "An admin cannot be flagged"),
        ("/flaguser spam".into(), Some(by_group), "Only people can be flagged"),
    ] {
        let given =
            scene.ask_discreetly(scene.group, Draft { reply_to, ..Draft::text(scene.owner, &command) }).await;
        assert!(given.contains(answer), "{command}: {given}");
    }
    let neighbour = scene.member();
    scene
        .send_discreetly(scene.group, Draft::text(neighbour, &format!("/flaguser {member} I dislike them")))
        .await;
    scene.logged_of(neighbour, "not an admin").await;
    scene.post(Draft {
        is_forward: true,
        ..Draft::text(scene.owner, &format!("/flaguser {member} forwarded"))
    });
    scene.settle().await;
    for who in [member, outsider, admin] {
        assert!(flags_on(&scene, who).await.is_empty());
    }
    scene
        .send_discreetly(
            scene.group,
            Draft::text(scene.group, &format!("/flaguser {member} by an anonymous admin")),
        )
        .await;
    assert_eq!(flags_on(&scene, member).await.len(), 1);
}

#[tokio::test]
async fn strangers_flags_wait_until_an_operator_accepts_them_or_trusts_their_group() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (operator, who) = (scene.log_in("operator").await, scene.member());
    let mut groups = Vec::new();
    for _ in 0..3 {
        groups.push(scene.strike(who, "<b>a grudge</b>", "trusted=inherit").await);
    }
    scene.press_start(groups[2].1).await;
    assert!(scene.private_message(groups[2].1, "once an operator accepts it").await.contains("0 of 3"));
    assert!(!scene.is_blacklisted(who).await);
    let page = operator.page("/people?show=waiting").await;
    assert!(
        page.contains("&lt;b&gt;a grudge")
            && !page.contains("<b>a grudge")
            && operator.page("/").await.contains("3 flags to accept")
    );

    let flags = flags_on(&scene, who).await;
    operator.ask("rule_on_flag", &format!("person={who}&flag={}&ruling=Accept", flags[0].id)).await;
    operator.ask("rule_on_flag", &format!("person={who}&flag={}&ruling=TrustGroup", flags[1].id)).await;
    assert!(!scene.is_blacklisted(who).await);
    scene.run(&format!("group set {} trusted=true", groups[2].0));
    scene.expect_out_of(scene.group, who).await;

    scene.run(&format!("group set {} trusted=false", groups[1].0));
    until("the ban is lifted", || !scene.is_banned(who)).await;
}

#[tokio::test]
async fn a_discounted_flag_cannot_simply_be_raised_again() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (operator, who) = (scene.log_in("operator").await, scene.member());
    let [(group, owner), ..] = scene.three_strikes(who).await;
    let discount = format!("person={who}&flag={}&ruling=Discount", flags_on(&scene, who).await[0].id);
    assert!(operator.ask("rule_on_flag", &discount).await.as_str().unwrap().contains("off the blacklist"));
    assert_eq!(operator.send("rule_on_flag", &discount).await.0, 409);
    until("the ban is lifted", || !scene.is_banned_from(group, who)).await;

    scene.sandbox.join(group, who).unwrap();
    for command in [format!("/unflaguser {who}"), format!("/flaguser {who} once more")] {
        scene.send_discreetly(group, Draft::text(owner, &command)).await;
    }
    assert!(flags_on(&scene, who).await[3].is_waiting() && !scene.is_blacklisted(who).await);
}

#[tokio::test]
async fn a_group_that_becomes_a_supergroup_still_counts_once() {
    let scene = Scene::start(Kind::Basic).await;
    let who = scene.member();
    scene.press_start(scene.owner).await;
    let command = Draft::text(scene.owner, &format!("/flaguser {who} spam"));
    scene.ask_discreetly(scene.group, command.clone()).await;
    let grown = scene.sandbox.migrate(scene.group, scene.owner).unwrap();
    eventually("the flag moves", async || {
        (flags_on(&scene, who).await[0].group()?.id.0 == grown).then_some(())
    })
    .await;
    assert!(scene.ask_discreetly(grown, command).await.contains("1 of 3"));
}

#[tokio::test]
async fn a_reply_that_names_someone_else_flags_nobody_and_a_late_command_is_only_deleted() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (named, (complainer, complaint)) = (scene.member(), scene.say(scene.member(), "John is spamming"));
    scene.sandbox.set_username(named, "john");
    scene.press_start(scene.owner).await;
    let picked = Draft {
        extras: Extras { picked: Some((named, "John Doe".into())), ..Extras::default() },
        ..Draft::text(scene.owner, "/flaguser John Doe spams")
    };
    for command in [
        Draft::reply(scene.owner, "/flaguser @john spams", complaint),
        Draft { reply_to: Some(complaint), ..picked.clone() },
    ] {
        assert!(scene.ask_discreetly(scene.group, command).await.contains("Send /flaguser and a reason"));
    }
    assert!(
        scene
            .ask_discreetly(scene.group, Draft { seconds_ago: 600, ..picked.clone() })
            .await
            .contains("Try again")
    );
    assert!(flags_on(&scene, named).await.is_empty() && flags_on(&scene, complainer).await.is_empty());
    scene.ask_discreetly(scene.group, Draft { content: Content::Media(scene.photo(1)), ..picked }).await;
    assert_eq!(flags_on(&scene, named).await[0].reason, "spams");
}

#[tokio::test(flavor = "multi_thread")]
async fn someone_who_has_been_banned_or_has_left_can_still_be_flagged_by_name() {
    for (kind, run_level) in [(Kind::Supergroup, 2), (Kind::Basic, 2), (Kind::Supergroup, 1)] {
        let scene = Scene::prepare(crate::harness::Ethos::new().await, kind, run_level).open().await;
        scene.press_start(scene.owner).await;
        let (who, _) = scene.spam(&scene.banned);
        if run_level == 1 {
            scene.sandbox.set_role(scene.group, who, who, None).unwrap();
        }
        scene.expect_removed(who).await;
        scene.sandbox.set_username(who, "spammer");
        let answer =
            scene.ask_discreetly(scene.group, Draft::text(scene.owner, "/flaguser @spammer adverts")).await;
        assert!(answer.contains("You have flagged"), "{answer}");
    }
}
