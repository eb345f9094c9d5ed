//! Operators who have linked a Telegram account: the link, the reports that they get, and Review's buttons.

use ethos_sandbox::{Content, Kind, Media, Post};

use crate::harness::Scene;

/// Returns the operator's message about the report.
async fn report(scene: &Scene, operator: i64, photo: &Media, command: &str) -> Post {
    scene.report(photo, command).await;
    pass_the_quiet(scene).await;
    scene.shown(operator, &format!("has reported picture no. {}.", scene.record(photo)["id"])).await
}

/// A report waits a moment for others, and for the count of what it would remove.
async fn pass_the_quiet(scene: &Scene) {
    scene.wait_for_rest().await;
    scene.skip(3).await;
    scene.wait_for_rest().await;
}

#[tokio::test]
async fn a_link_works_once_and_only_in_time() {
    let scene = Scene::start(Kind::Supergroup).await;
    let browser = scene.log_in("operator").await;
    let invite = async || {
        let link = browser.ask("link_account", "").await["link"].as_str().unwrap().to_owned();
        format!("/start {}", link.strip_prefix("https://t.me/guard_bot?start=").unwrap())
    };
    let attempt =
        async |command: &str| scene.write_in_private(scene.sandbox.add_person("Olga"), command).await.text;
    let (replaced, late) = (invite().await, invite().await);
    assert!(attempt(&replaced).await.contains("has expired"));
    scene.skip(16 * 60).await;
    assert!(attempt(&late).await.contains("has expired"));
    assert!(browser.ask("linked_account", "").await.is_null());

    let good = invite().await;
    assert!(attempt(&good).await.contains("now linked to the operator operator"));
    let linked = browser.ask("linked_account", "").await;
    assert!(attempt(&good).await.contains("has been used"));
    assert_eq!(browser.ask("linked_account", "").await, linked);
    assert!(!scene.log().contains(&good["/start ".len()..]));
    scene.logged("Linked the Telegram account Olga").await;
}

#[tokio::test]
async fn a_report_comes_with_its_picture_and_its_reach_and_an_approval_has_reviews_wait() {
    let scene = Scene::start(Kind::Supergroup).await;
    let ((_, operator), photo) = (scene.linked("operator").await, scene.photo(7));
    let earlier = scene.spam(&photo);
    scene.expect_kept(1).await;
    let card = report(&scene, operator, &photo, "/md5add -d doubler -l scam -a ban").await;
    assert!(
        ["in Gardeners", "doubler", "Copies: 1. Groups: 1."].iter().all(|part| card.text.contains(part)),
        "{}",
        card.text
    );
    assert!(matches!(card.content, Content::Media(_)) && card.extras.is_spoiler);
    assert_eq!(Scene::labels(&card), ["Approve", "Reject", "Approve with reworkings"]);

    scene.tap(operator, &card, operator, "Approve").await;
    let approved = scene.shown(operator, "is approved. In 15 s").await;
    assert_eq!(
        (&scene.record(&photo)["status"], &scene.record(&photo)["reviewed_by"]),
        (&"live".into(), &"operator".into())
    );
    scene.tap(operator, &approved, operator, "Take the approval back").await;
    let taken_back = scene.shown(operator, "is taken back").await;
    scene.skip_cleanup_delay().await;
    scene.settle().await;
    assert!(scene.is_untouched(earlier) && scene.record(&photo)["status"] == "pending");

    scene.tap(operator, &taken_back, operator, "Review the next").await;
    scene
        .tap(operator, &scene.shown(operator, "has reported picture").await, operator, "with reworkings")
        .await;
    assert_eq!(scene.record(&photo)["reworkings"], "remove");
    scene.skip_cleanup_delay().await;
    scene.expect_deleted(earlier.1).await;
}

#[tokio::test]
async fn a_large_clean_up_waits_for_the_operators_confirmation() {
    let scene = Scene::start(Kind::Supergroup).await;
    let ((_, operator), photo) = (scene.linked("operator").await, scene.photo(7));
    let posts: Vec<_> = (0..51).map(|_| scene.spam(&photo)).collect();
    scene.expect_kept(posts.len()).await;
    scene.tap(operator, &report(&scene, operator, &photo, "/md5add").await, operator, "Approve").await;
    scene.skip_cleanup_delay().await;
    let question = scene.shown(operator, "would delete many earlier posts: 51").await;
    scene.settle().await;
    assert!(posts.iter().all(|post| scene.is_untouched(*post)));
    scene.tap(operator, &question, operator, "Delete them").await;
    scene.expect_all_deleted(&posts).await;
}

#[tokio::test]
async fn a_press_is_held_to_the_pressers_present_role_and_to_the_record_that_they_saw() {
    let scene = Scene::start(Kind::Supergroup).await;
    let ((_, operator), (_, viewer), photo) =
        (scene.linked("operator").await, scene.linked("viewer").await, scene.photo(7));
    let card = report(&scene, operator, &photo, "/md5add").await;
    let (approval, seen) = (&card.extras.buttons[0].data, scene.shown(viewer, "has reported").await);
    assert!(seen.extras.buttons.is_empty());
    let own = scene.write_in_private(scene.owner, "/start").await;
    for (who, message) in [(viewer, seen.id), (scene.owner, own.id)] {
        assert!(scene.press(who, message, who, approval).await.starts_with("Only a linked operator"));
    }
    for (change, back) in
        [("disable operator", "enable operator"), ("set-role operator viewer", "set-role operator operator")]
    {
        scene.run(&format!("operator {change}"));
        assert!(scene.tap(operator, &card, operator, "Approve").await.starts_with("Only a linked operator"));
        scene.run(&format!("operator {back}"));
    }
    scene.run("picture edit --action ban 4");
    assert!(scene.tap(operator, &card, operator, "Approve").await.contains("was not applied"));
    assert_eq!(scene.record(&photo)["status"], "pending");

    let again = scene.shown(operator, "Action: BAN").await;
    scene.run_with_input("operator reset-password operator", "another password");
    assert!(scene.tap(operator, &again, operator, "Reject").await.starts_with("Only a linked operator"));
}

#[tokio::test]
async fn a_burst_becomes_one_summary_and_each_operator_hears_only_what_they_chose() {
    let scene = Scene::start(Kind::Supergroup).await;
    let ((_, operator), (choosy, master), (_, disabled)) =
        (scene.linked("operator").await, scene.linked("master").await, scene.linked("viewer").await);
    choosy.ask("choose_news", "hears[0]=alerts").await;
    scene.run("operator disable viewer");
    let strangers = scene.unassigned_group(Kind::Supergroup);
    scene.report_in(strangers, &scene.photo(6), "/md5add").await;
    let album: Vec<_> = (7..12)
        .map(|seed| ethos_sandbox::Draft {
            album: Some(5),
            ..ethos_sandbox::Draft::media(scene.owner, &scene.photo(seed))
        })
        .collect();
    let posts: Vec<_> = album.into_iter().map(|part| scene.post(part)).collect();
    scene.command_on(posts[0], "/md5add --album").await;
    pass_the_quiet(&scene).await;

    let summary = scene.shown(operator, "New reports: 5. Pictures that wait for review: 6.").await;
    scene.settle().await;
    assert_eq!([operator, master, disabled].map(|who| scene.private_messages(who).len()), [2, 1, 1]);
    scene.tap(operator, &summary, operator, "Review the next").await;
    scene.tap(operator, &scene.shown(operator, "picture no. 5.").await, operator, "Reject").await;
    assert_eq!(scene.pictures().iter().filter(|picture| picture["status"] == "rejected").count(), 1);
}

#[tokio::test]
async fn a_picture_that_is_labelled_or_from_strangers_is_not_sent_to_an_operator() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (_, operator) = scene.linked("operator").await;
    scene.report_in(scene.unassigned_group(Kind::Supergroup), &scene.photo(6), "/md5add").await;
    let card = report(&scene, operator, &scene.photo(7), "/md5add -l passports").await;
    assert!(card.text.contains("Look at it in the console"));
    scene.tap(operator, &card, operator, "Reject").await;
    scene.tap(operator, &scene.shown(operator, "is rejected").await, operator, "Review the next").await;
    assert!(scene.shown(operator, "in Strangers").await.text.contains("Look at it in the console"));
    assert_eq!(scene.calls("upload.saveFilePart"), 0);
}
