//! The trust score in a group, on the command line and in the console.

use ethos_domain::{ActivityKind, SenderId, Timestamp, people::Tally};
use ethos_sandbox::{Content, Draft, Extras, Kind, Role};

use crate::harness::{Ethos, Scene};

const SPAM: &str = "Earn $500 a day from home, no experience needed. Write to me in private!";

async fn automatic_flags(scene: &Scene, who: i64) -> usize {
    let flags = scene.store().await.flags(&[SenderId(who)]).await.unwrap().remove(&SenderId(who));
    Tally::of(&flags.unwrap_or_default(), None, Timestamp::from_seconds(scene.sandbox.now())).automatic
}

/// Posts spam that differs from the last, and waits until it is logged.
async fn spam(scene: &Scene, who: i64, number: usize) {
    scene.say(who, &format!("{SPAM} {number}"));
    scene.settle().await;
}

#[tokio::test]
async fn a_low_score_is_logged_punishes_nobody_and_spares_admins_and_the_established() {
    let (scene, [elder]) = Scene::with_elders(Ethos::new().await, Kind::Supergroup, "trust_score=true").await;
    let (newcomer, admin, chatty) = (scene.member(), scene.member(), scene.member());
    scene.sandbox.set_role(scene.group, scene.owner, admin, Some(Role::FULL_ADMIN)).unwrap();
    let posts = [elder, admin, newcomer].map(|who| scene.say(who, SPAM));
    scene.say(chatty, "Bitcoin fell again today, and my wallet app is slow.");
    let entry = scene.logged_of(newcomer, "trust score of").await;
    assert!(entry.kind == ActivityKind::Flag && entry.reason.contains("easy earnings (-"), "{entry:?}");
    scene.settle().await;
    assert!(posts.into_iter().all(|post| scene.is_untouched(post)));
    for (who, flags) in [(elder, 0), (admin, 0), (chatty, 0), (newcomer, 1)] {
        assert_eq!(automatic_flags(&scene, who).await, flags);
    }

    // A flagged message establishes nobody, and a harmless one does so only after a day.
    scene.skip(3600).await;
    spam(&scene, chatty, 1).await;
    scene.skip(24 * 3600).await;
    for (who, flags) in [(newcomer, 2), (chatty, 1)] {
        spam(&scene, who, 2).await;
        assert_eq!(automatic_flags(&scene, who).await, flags);
    }
}

#[tokio::test]
async fn it_reads_captions_links_buttons_quotes_contacts_previews_and_edits() {
    let scene =
        Scene::guarded("trust_score=true trust_threshold=90 home_countries=44 country_weights=234:3").await;
    let (_, target) = scene.say(scene.owner, "hello");
    let with = |extras| Draft { extras, reply_to: Some(target), ..Draft::text(0, "look") };
    let page = Content::Page { url: "https://t.me/+AbCdEfGhIjKl".into(), title: "VIP crypto signals".into() };
    for (draft, signal) in [
        (Draft { text: SPAM.into(), ..Draft::media(0, &scene.photo(1)) }, "easy earnings"),
        (
            Draft::text(0, "Лёгкий заработок от 5000 рублей в день, пишите в личку"),
            "call to write in private",
        ),
        (
            with(Extras { hidden_link: Some("https://bit.ly/abc".into()), ..Extras::default() }),
            "shortened or odd link",
        ),
        (
            with(Extras {
                link_button: Some((SPAM.into(), "https://example.org".into())),
                ..Extras::default()
            }),
            "easy earnings",
        ),
        (with(Extras { quote: Some(SPAM.into()), ..Extras::default() }), "easy earnings"),
        (
            Draft { content: Content::Contact("2348012345678".into()), ..Draft::default() },
            "foreign phone number (-60)",
        ),
        (Draft { content: page, ..Draft::text(0, "look") }, "crypto talk"),
    ] {
        let from = scene.member();
        scene.post(Draft { from, ..draft });
        scene.logged_of(from, signal).await;
    }
    let (editor, post) = scene.say(scene.member(), "Call me on +44 7700 900123 about the seedlings");
    scene.logged_of(editor, "passed").await;
    scene.sandbox.edit_text(scene.group, post, SPAM).unwrap();
    scene.logged_of(editor, "easy earnings").await;
}

#[tokio::test]
async fn three_automatic_flags_a_minute_apart_and_an_admins_blacklist_within_a_week() {
    let scene = Scene::guarded("trust_score=true").await;
    let (hasty, stale, steady) = (scene.member(), scene.member(), scene.member());
    let flag = async |who| {
        scene.send_discreetly(scene.group, Draft::text(scene.owner, &format!("/flaguser {who} spam"))).await
    };
    spam(&scene, stale, 0).await;
    scene.skip(7 * 24 * 3600).await;
    for number in 0..3 {
        spam(&scene, hasty, number).await;
    }
    for number in 0..4 {
        scene.skip(61).await;
        spam(&scene, if number < 2 { stale } else { scene.owner }, number).await;
        spam(&scene, steady, number).await;
    }
    assert_eq!(
        [
            automatic_flags(&scene, hasty).await,
            automatic_flags(&scene, stale).await,
            automatic_flags(&scene, steady).await
        ],
        [1, 2, 4]
    );
    assert!(!scene.is_blacklisted(steady).await);
    for who in [hasty, stale, steady] {
        flag(who).await;
    }
    scene.expect_out_of(scene.group, steady).await;
    assert!(!scene.is_blacklisted(hasty).await && !scene.is_blacklisted(stale).await);
}

#[tokio::test]
async fn it_goes_to_a_vote_and_members_can_overrule_it() {
    let scene = Scene::guarded("trust_score=true voting=true").await;
    let (who, post) = scene.say(scene.member(), SPAM);
    let vote = scene.vote_on(post).await;
    scene.logged_of(who, "easy earnings").await;
    assert_eq!(automatic_flags(&scene, who).await, 1);
    scene.cast(scene.owner, &vote, "Not spam").await;
    scene.logged_of(who, "it is not spam").await;
    assert_eq!(automatic_flags(&scene, who).await, 0);

    scene.set("log_only=true").await;
    let (who, _) = scene.say(scene.member(), SPAM);
    scene.logged_of(who, "Would flag them").await;
    scene.set("log_only=false trusted=false").await;
    let (stranger, _) = scene.say(scene.member(), SPAM);
    scene.logged_of(stranger, "easy earnings").await;
    assert_eq!(automatic_flags(&scene, who).await + automatic_flags(&scene, stranger).await, 0);
}

#[tokio::test]
async fn the_command_line_and_the_console_score_alike_with_operators_phrases() {
    let mut ethos = Ethos::new().await;
    let ours = "Fresh zorblats for sale, write to me in private";
    let score = |ethos: &Ethos, options: &str| -> Vec<serde_json::Value> {
        let output = ethos.run_with_input(
            &format!("score --json {options}"),
            &format!("\u{feff}{SPAM}\r\n\nGood morning\n{ours}"),
        );
        output.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    };
    let before = score(&ethos, "");
    assert_eq!(
        before.iter().map(|line| line["flagged"].as_bool().unwrap()).collect::<Vec<_>>(),
        [true, false, false, false]
    );
    assert_eq!(before[1], serde_json::json!({ "score": 100, "flagged": false, "reasons": [] }));
    ethos.run("group set -7 trust_threshold=0");
    assert_eq!(score(&ethos, "--group -7")[0]["flagged"], false);
    assert!(ethos.fail("score --group -8", "").contains("No group has the id -8"));

    ethos.serve().await;
    let operator = ethos.log_in("operator").await;
    assert!(
        operator.send("add_phrases", "list=goods&lines=zorblat*\na").await.1.contains("nothing was added")
    );
    assert_eq!(
        operator.ask("add_phrases", "list=goods&lines=Zorblat*\r\n\r\nzorblat*").await,
        "Added 1 phrase."
    );
    let (after, shown) = (score(&ethos, ""), operator.ask("try_score", &format!("text={ours}")).await);
    assert_eq!((&after[3]["flagged"], &after[3]["score"]), (&true.into(), &shown["value"]));
    operator.ask("remove_phrase", "id=1").await;
    assert_eq!(score(&ethos, ""), before);
}

#[tokio::test]
async fn a_message_is_one_flag_however_often_it_is_edited_and_quoting_it_is_none() {
    let scene = Scene::guarded("trust_score=true").await;
    let ((spammer, post), asker) = (scene.say(scene.member(), SPAM), scene.member());
    scene.post(Draft {
        extras: Extras { quote: Some(SPAM.into()), ..Extras::default() },
        ..Draft::reply(asker, "Admins, is this a scam?", post)
    });
    scene.logged_of(asker, "passed").await;
    scene.skip(120).await;
    scene.sandbox.edit_text(scene.group, post, &format!("{SPAM}!")).unwrap();
    scene.logged_of(spammer, "It adds no flag").await;
    assert_eq!((automatic_flags(&scene, spammer).await, automatic_flags(&scene, asker).await), (1, 0));
}
