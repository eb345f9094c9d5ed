//! Judging and undoing a removal: its line in the log channel, *Not spam*, and the same exhibit in Activity.

use ethos_domain::Verdict;
use ethos_sandbox::{Content, Draft, Kind, Post, Role, drawing};

use crate::harness::{Ethos, Scene, until};

fn has_picture(line: &Post) -> bool {
    matches!(line.content, Content::Media(_))
}

/// The owner replies `/spam` to a new member's post. Returns that member.
async fn removed(scene: &Scene, text: &str, seed: u64) -> i64 {
    let who = scene.member();
    let post = scene.post(Draft { text: text.into(), ..Draft::media(who, &scene.photo(seed)) });
    scene.command_on(post, "/spam").await;
    scene.expect_banned((who, post)).await;
    who
}

async fn line_about(scene: &Scene, channel: i64, who: i64) -> Post {
    scene.shown(channel, &format!("({who})")).await
}

#[tokio::test]
async fn a_line_shows_the_text_and_the_picture_behind_a_spoiler_and_so_does_activity() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (channel, viewer) = (scene.log_channel().await, scene.log_in("viewer").await);
    let text = format!("<b>Buy</b> at t.me/scam {}", "💰".repeat(490));
    let who = removed(&scene, &text, 7).await;
    let line = line_about(&scene, channel, who).await;
    assert!(
        line.text.contains("An admin marked the post as spam. [delete: done, ban: done"),
        "{}",
        line.text
    );
    assert!(
        line.extras.is_spoiler
            && line.extras.code.as_ref().is_some_and(|code| code.len() > 500 && text.starts_with(code))
    );
    assert_eq!(Scene::labels(&line), ["Not spam"]);
    let Content::Media(shown) = &line.content else { panic!("{line:?}") };
    scene.write("shown.jpg", shown.bytes());
    scene.change("picture approve 4").await;
    assert_ne!(scene.json("match --json shown.jpg")[0]["verdict"], Verdict::None.as_str());

    let entry = scene.logged_of(who, "Their post was marked as spam").await;
    let page = viewer.page("/activity").await;
    assert!(
        page.contains("&lt;b&gt;Buy&lt;/b&gt; at t.me/scam")
            && page.contains(&format!("/activity/{}/thumbnail", entry.id))
    );
    assert_eq!(
        viewer.get(&format!("/activity/{}/thumbnail", entry.id)).await.headers()["content-type"],
        "image/jpeg"
    );

    let spam = scene.spam(&scene.banned);
    assert!(has_picture(&line_about(&scene, channel, spam.0).await));
}

#[tokio::test]
async fn a_record_that_is_only_a_hash_is_shown_by_the_post_itself() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (channel, photo) = (scene.log_channel().await, scene.photo(7));
    scene.write("list.txt", ethos_matcher::md5(photo.bytes()).to_string().as_bytes());
    scene.change("import --live list.txt").await;
    assert!(has_picture(&line_about(&scene, channel, scene.spam(&photo).0).await));
}

#[tokio::test]
async fn a_line_goes_without_a_picture_that_is_labelled_untrusted_or_cannot_be_sent() {
    let scene = Scene::start(Kind::Supergroup).await;
    let channel = scene.log_channel().await;
    for label in ["porn", "terrorism", "pii", "fakeid", "passports", "bankacct"] {
        scene.change(&format!("picture edit --label {label} 1")).await;
        assert!(!has_picture(&line_about(&scene, channel, scene.spam(&scene.banned).0).await), "{label}");
    }
    let reworked = scene.spam(&scene.upload(&drawing::with_label(&drawing::advert(1), "@ask_bob")));
    scene.command_on(reworked.1, "/spam").await;
    assert!(!has_picture(&line_about(&scene, channel, reworked.0).await));
    scene.set("trusted=false").await;
    let line = line_about(&scene, channel, removed(&scene, "Buy", 7).await).await;
    assert_eq!((has_picture(&line), line.extras.code.as_deref()), (false, Some("Buy")));
    assert_eq!(scene.calls("upload.saveFilePart"), 0);

    scene.set("trusted=true").await;
    scene.sandbox.keep_failing("messages.sendMedia", 403, "CHAT_SEND_PHOTOS_FORBIDDEN");
    assert!(!has_picture(&line_about(&scene, channel, scene.spam(&scene.kicked).0).await));
    assert_eq!(scene.calls("messages.sendMedia"), 1);
}

#[tokio::test]
async fn the_labels_of_a_record_that_is_only_a_hash_keep_its_picture_out_too() {
    let scene = Scene::start(Kind::Supergroup).await;
    let channel = scene.log_channel().await;
    scene.write("list.txt", ethos_matcher::md5(scene.photo(7).bytes()).to_string().as_bytes());
    scene.run("import list.txt");
    scene.change("picture edit --label porn 4").await;
    assert!(!has_picture(&line_about(&scene, channel, removed(&scene, "Buy", 7).await).await));
}

#[tokio::test]
async fn not_spam_frees_the_person_in_that_group_alone_tells_the_operators_and_leaves_the_list() {
    let scene = Scene::guarded("llm=true").await;
    let (channel, (console, operator)) = (scene.log_channel().await, scene.linked("operator").await);
    let (elsewhere, stranger) = scene.another_group(Kind::Supergroup, "").await;
    let who = scene.member();
    scene.sandbox.join(elsewhere, who).unwrap();
    scene.sandbox.post(elsewhere, Draft::media(who, &scene.banned)).unwrap();
    scene.post(Draft::media(who, &scene.banned));
    let line = line_about(&scene, channel, who).await;
    scene.expect_out_of(elsewhere, who).await;

    for (presser, refusal) in [
        (who, "Only the group's admins"),
        (stranger, "Only the group's admins"),
        (scene.admin(true, false), "Ban users"),
    ] {
        assert!(scene.tap(channel, &line, presser, "Not spam").await.contains(refusal));
    }
    let (foreign, data) = (scene.said(elsewhere)[0].id, &line.extras.buttons[0].data);
    assert!(scene.press(elsewhere, foreign, stranger, data).await.contains("too late"));
    scene.settle().await;
    assert!(scene.is_banned(who));

    assert!(scene.tap(channel, &line, scene.admin(false, true), "Not spam").await.contains("being lifted"));
    until("the ban is lifted", || !scene.is_banned(who)).await;
    scene.private_message(operator, "in Gardeners has said that a removal was not spam").await;
    scene.shown(channel, "has said that this was not spam").await;
    assert!(scene.tap(channel, &line, scene.owner, "Not spam").await.contains("dealt with already"));
    scene.sandbox.join(scene.group, who).unwrap();
    let first_words = scene.say(who, "I only asked about crypto");
    scene.settle().await;
    assert!(scene.is_untouched(first_words) && scene.is_banned_from(elsewhere, who));
    assert_eq!(scene.record(&scene.banned)["status"], "live");
    assert!(console.page("/").await.contains("1 removal said to be no spam"));
}

#[tokio::test]
async fn a_press_reaches_the_groups_own_bot_when_another_writes_the_log() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (scribe, channel) =
        (scene.sandbox.add_bot("scribe_bot"), scene.sandbox.add_group("Log", Kind::Channel, scene.owner));
    scene.sandbox.set_role(channel, scene.owner, scribe.id, Some(Role::FULL_ADMIN)).unwrap();
    scene.run_with_input(&format!("bot add --name Scribe --group {channel} --activate"), &scribe.token);
    scene.shown(channel, "monitoring enabled").await;
    scene.set(&format!("log_channel={channel}")).await;
    let (who, _) = scene.spam(&scene.banned);
    let line = line_about(&scene, channel, who).await;
    scene.tap(channel, &line, who, "Not spam").await;
    scene.settle().await;
    assert!(scene.is_banned(who));
    assert!(scene.tap(channel, &line, scene.owner, "Not spam").await.contains("passed that on"));
    until("the ban is lifted", || !scene.is_banned(who)).await;
}

#[tokio::test]
async fn in_a_raid_lines_are_merged_and_each_keeps_its_button() {
    let scene = Scene::start(Kind::Supergroup).await;
    let channel = scene.log_channel().await;
    let raid: Vec<_> = (0..60).map(|_| scene.spam(&scene.banned)).collect();
    scene.expect_all_banned(&raid).await;
    let buttons = || scene.said(channel).iter().map(|line| line.extras.buttons.len()).sum::<usize>();
    for _ in 0..5 {
        scene.skip(9).await;
        scene.wait_for_rest().await;
    }
    until("every removal has its line", || buttons() == raid.len()).await;
    let lines = scene.said(channel);
    assert!(lines.len() <= 20, "{} messages", lines.len());

    let merged = lines.iter().find(|line| line.extras.buttons.len() > 1).unwrap();
    let second = merged.text.lines().nth(1).unwrap();
    let (who, _) = raid.iter().find(|(who, _)| second.contains(&who.to_string())).unwrap();
    scene.tap(channel, merged, scene.owner, "2. Not spam").await;
    until("that ban is lifted", || !scene.is_banned(*who)).await;
    assert_eq!(raid.iter().filter(|(who, _)| scene.is_banned(*who)).count(), raid.len() - 1);
}

#[tokio::test]
async fn only_what_was_removed_flagged_or_voted_on_is_kept_and_only_for_its_days() {
    let mut ethos = Ethos::new().await;
    ethos.env.push(("ETHOS_EVIDENCE_DAYS", "2".into()));
    let (scene, [elder]) =
        Scene::with_elders(ethos, Kind::Supergroup, "voting=true established_after=1s").await;
    scene.say(elder, "An innocent word");
    scene.flag(elder, scene.say(scene.member(), "Voted on").1).await;
    scene.command_on(scene.say(scene.member(), &"é".repeat(1500)).1, "/spam").await;
    scene.set("voting=false trust_score=true").await;
    let flagged = "Earn $500 a day, write to me in private! Guaranteed profit, t.me/rich";
    scene.say(scene.member(), flagged);
    scene.settle().await;
    let kept = || {
        scene.dump().0["exhibit"]
            .iter()
            .map(|row| row["text"].as_str().unwrap().to_owned())
            .collect::<Vec<_>>()
    };
    assert_eq!(kept(), ["Voted on", &"é".repeat(1000), flagged]);

    scene.skip(24 * 3600).await;
    scene.wait_for_rest().await;
    assert_eq!(kept().len(), 3);
    scene.skip(24 * 3600 + 60).await;
    until("they are dropped", || kept().is_empty()).await;
}

#[tokio::test]
async fn with_no_days_nothing_of_a_post_is_stored() {
    let mut ethos = Ethos::new().await;
    ethos.env.push(("ETHOS_EVIDENCE_DAYS", "0".into()));
    let scene = Scene::prepare(ethos, Kind::Supergroup, 2).open().await;
    let (channel, post) = (scene.log_channel().await, scene.say(scene.member(), "Secret words"));
    scene.command_on(post.1, "/spam").await;
    assert_eq!(Scene::labels(&line_about(&scene, channel, post.0).await), ["Not spam"]);
    assert!(!format!("{:?}", scene.dump()).contains("Secret words"));
}

#[tokio::test]
async fn forgetting_a_picture_erases_it_from_the_exhibits_too() {
    let scene = Scene::start(Kind::Supergroup).await;
    let master = scene.log_in("master").await;
    let [forgotten, other] = [removed(&scene, "", 7).await, removed(&scene, "", 8).await];
    master.ask("forget_picture", "id=4").await;
    for (who, status) in [(forgotten, 404), (other, 200)] {
        let entry = scene.logged_of(who, "Their post was marked as spam").await;
        assert_eq!(master.get(&format!("/activity/{}/thumbnail", entry.id)).await.status(), status);
    }
}
