//! `/spam`, the copies that its group deletes until an operator decides, and the deletion of earlier posts.

use ethos_sandbox::{Content, Draft, Kind, Media, drawing};

use crate::harness::{Ethos, Scene, until};

const DAY: i32 = 24 * 3600;

/// The owner, who has pressed Start, has replied `/spam` to a picture that is not listed.
async fn reported(scene: &Scene) -> (i64, Media) {
    let photo = scene.photo(7);
    scene.press_start(scene.owner).await;
    let spam = scene.spam(&photo);
    assert!(scene.command_on(spam.1, "/spam").await.contains("I delete copies of it here"));
    scene.expect_banned(spam).await;
    (spam.0, photo)
}

/// In other bytes than the reported one.
fn copy(scene: &Scene) -> Media {
    scene.sandbox.upload_photo(&drawing::jpeg(&drawing::scenery(7), 70)).unwrap()
}

async fn expect_copy_stays(scene: &Scene) {
    let post = scene.spam(&copy(scene));
    scene.settle().await;
    assert!(scene.is_untouched(post));
}

#[tokio::test]
async fn it_deletes_the_album_and_the_last_two_days_posts_bans_flags_and_reports() {
    let mut scene = Scene::start(Kind::Supergroup).await;
    let (elsewhere, _) = scene.another_group(Kind::Supergroup, "").await;
    let (spammer, bystander) = (scene.member(), scene.say(scene.member(), "Hello"));
    scene.sandbox.join(elsewhere, spammer).unwrap();
    let old = scene.say(spammer, "Long ago").1;
    scene.settle().await;
    scene.skip(2 * DAY + 60).await;
    let (earlier, other) =
        (scene.say(spammer, "Buy now").1, scene.sandbox.post(elsewhere, Draft::text(spammer, "Hi")).unwrap());
    scene.settle().await;
    scene.ethos.stop();
    scene.ethos.serve().await;

    let photos = [scene.photo(7), scene.photo(8)];
    let album =
        photos.each_ref().map(|photo| scene.post(Draft { album: Some(5), ..Draft::media(spammer, photo) }));
    let later = scene.say(spammer, "Last chance").1;
    scene.command_on(album[1], "/spam sells coins").await;
    scene.expect_all_deleted(&[earlier, album[0], album[1], later].map(|post| (spammer, post))).await;
    scene.expect_out_of(scene.group, spammer).await;
    scene.settle().await;
    assert!(
        scene.is_untouched(bystander)
            && scene.sandbox.has_post(scene.group, old)
            && scene.sandbox.has_post(elsewhere, other)
    );
    assert!(photos.iter().all(|photo| scene.record(photo)["status"] == "pending"));
    let flags = &scene.dump().0["flag"];
    assert_eq!((flags.len(), &flags[0]["reason"]), (1, &"sells coins".into()));
}

#[tokio::test]
async fn it_works_on_any_kind_of_message_and_its_answer_goes_again() {
    let scene = Scene::start(Kind::Supergroup).await;
    let unreadable = Content::Media(scene.sandbox.upload_file(b"no picture", "image/png"));
    for content in [Content::Text, Content::Dice, Content::Unsupported, Content::ExpiredPhoto, unreadable] {
        let who = scene.member();
        let post = scene.post(Draft { content, ..Draft::text(who, "x") });
        assert_eq!(scene.command_on(post, "/spam").await, "The spam is deleted, and its sender is banned.");
        scene.expect_banned((who, post)).await;
    }
    let channel = scene.sandbox.add_group("Signals", Kind::Channel, scene.member());
    let post = scene.say(channel, "Join us");
    scene.command_on(post.1, "/spam").await;
    scene.expect_banned(post).await;

    scene.wait_for_rest().await;
    scene.skip(121).await;
    let is_left = |text: &str| scene.sandbox.posts(scene.group).iter().any(|post| post.text.contains(text));
    until("the commands and their answers go", || !is_left("spam")).await;
}

#[tokio::test]
async fn copies_go_in_that_group_alone_and_unpunished_until_the_picture_is_rejected() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (elsewhere, _) = scene.another_group(Kind::Supergroup, "").await;
    let (_, photo) = reported(&scene).await;
    let posts = [scene.spam(&photo), scene.spam(&copy(&scene))];
    let kept = [scene.spam(&scene.photo(8)), (scene.owner, scene.post(Draft::media(scene.owner, &photo)))];
    let abroad = scene.sandbox.post(elsewhere, Draft::media(scene.member_of(elsewhere), &photo)).unwrap();
    scene.expect_all_deleted(&posts).await;
    scene.settle().await;
    assert!(posts.iter().all(|(who, _)| scene.sandbox.role(scene.group, *who).is_some()));
    assert!(
        kept.into_iter().all(|post| scene.is_untouched(post)) && scene.sandbox.has_post(elsewhere, abroad)
    );

    let operator = scene.log_in("operator").await;
    scene.change("picture approve 4").await;
    operator.ask("rule_on_cleanup", "picture=4&ruling=TakeBack").await;
    scene.wait_for_rest().await;
    scene.expect_deleted(scene.spam(&copy(&scene)).1).await;
    scene.change("picture reject 4").await;
    scene.private_message(scene.owner, "you reported in Gardeners was not put on the list").await;
    expect_copy_stays(&scene).await;
}

#[tokio::test]
async fn the_copies_are_deleted_for_seven_days_at_most_and_the_admin_hears_each_ending() {
    let scene = Scene::start(Kind::Supergroup).await;
    reported(&scene).await;
    scene.skip(7 * DAY - 300).await;
    scene.expect_deleted(scene.spam(&copy(&scene)).1).await;
    scene.skip(3600).await;
    scene.private_message(scene.owner, "within 7 days").await;
    expect_copy_stays(&scene).await;
    scene.change("picture approve 4").await;
    scene.private_message(scene.owner, "has been approved").await;
}

#[tokio::test]
async fn undoing_it_takes_back_the_ban_the_flag_the_report_and_the_deletion_of_copies() {
    for is_by_the_admin in [false, true] {
        let scene = Scene::start(Kind::Supergroup).await;
        let (spammer, photo) = reported(&scene).await;
        scene.wait_for_rest().await;
        if is_by_the_admin {
            scene.command(&format!("/unban {spammer}")).await;
        } else {
            let entry = scene.logged_of(spammer, "Their post was marked as spam").await;
            let summary =
                scene.log_in("operator").await.ask("undo", &format!("id={}", entry.id)).await.to_string();
            assert!(
                summary.contains("Lifting 1 ban. The flag is withdrawn. Withdrew 1 report."),
                "{summary}"
            );
        }
        until("the ban is lifted", || !scene.is_banned(spammer)).await;
        scene.wait_for_rest().await;
        let dump = scene.dump().0;
        assert_eq!((dump["report"].len(), &dump["flag"][0]["state"]), (0, &"withdrawn".into()));
        assert_ne!(scene.record(&photo)["status"], "pending");
        assert!(!scene.logged_of(spammer, "Their post was marked as spam").await.can_be_undone());
        expect_copy_stays(&scene).await;
        assert!(scene.report(&photo, "/md5add").await.contains("Saved as pending"));
    }
}

#[tokio::test]
async fn at_run_level_1_no_ids_are_kept_and_no_copies_are_deleted() {
    let scene = Scene::prepare(Ethos::new().await, Kind::Supergroup, 1).open().await;
    let spammer = scene.member();
    let (earlier, post) =
        (scene.say(spammer, "Buy now").1, scene.post(Draft::media(spammer, &scene.photo(7))));
    assert_eq!(scene.command_on(post, "/spam").await, "The spam is deleted, and its sender is banned.");
    scene.expect_banned((spammer, post)).await;
    expect_copy_stays(&scene).await;
    assert!(scene.sandbox.has_post(scene.group, earlier));
    assert_eq!(scene.rows("sent_messages"), 0);
}

#[tokio::test]
async fn only_a_senders_last_hundred_ids_are_kept_and_only_for_two_days() {
    let scene = Scene::start(Kind::Supergroup).await;
    let talker = scene.member();
    let posts: Vec<_> = (0..103).map(|_| scene.say(talker, "Again")).collect();
    scene.settle().await;
    scene.command_on(posts[102].1, "/spam").await;
    scene.expect_all_deleted(&posts[3..]).await;
    scene.settle().await;
    assert!(posts[..3].iter().all(|(_, post)| scene.sandbox.has_post(scene.group, *post)));
    assert_ne!(scene.rows("sent_messages"), 0);
    scene.skip(2 * DAY + 60).await;
    until("the ids are dropped", || scene.rows("sent_messages") == 0).await;
}

#[tokio::test]
async fn with_purge_a_newcomers_ban_takes_their_earlier_posts_and_an_established_members_does_not() {
    let (scene, [elder]) =
        Scene::with_elders(Ethos::new().await, Kind::Supergroup, "established_after=1h").await;
    scene.skip(3600).await;
    let before = scene.say(scene.member(), "Hello");
    scene.expect_banned((before.0, scene.post(Draft::media(before.0, &scene.banned)))).await;
    scene.set("purge=true").await;
    let [of_the_elder, of_the_newcomer] = [elder, scene.member()].map(|who| scene.say(who, "Hello"));
    for (who, _) in [of_the_elder, of_the_newcomer] {
        scene.expect_banned((who, scene.post(Draft::media(who, &scene.banned)))).await;
    }
    scene.expect_deleted(of_the_newcomer.1).await;
    scene.settle().await;
    assert!([before, of_the_elder].iter().all(|(_, post)| scene.sandbox.has_post(scene.group, *post)));
}
