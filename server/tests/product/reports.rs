//! What `/md5add` and `/md5report` store, and what they answer.

use ethos_domain::{Details, Group, GroupId, Md5, Party, Report, SenderId, Status, Timestamp};
use ethos_sandbox::{Draft, Kind};
use ethos_store::NewPicture;
use serde_json::json;

use crate::harness::{Ethos, Scene};

#[tokio::test(flavor = "multi_thread")]
async fn a_report_stores_the_largest_size_as_pending_and_says_what_it_stored() {
    let scene = Scene::prepare(Ethos::new().await, Kind::Basic, 1).open().await;
    let (spammer, photos) = (scene.member(), [scene.photo(1), scene.photo(2)]);
    let album =
        photos.each_ref().map(|photo| scene.post(Draft { album: Some(5), ..Draft::media(spammer, photo) }));
    let command =
        Draft::reply(scene.owner, "/md5add —a bna -l btc, forged papers -d <b>fake</b> *prize*", album[1]);
    let md5 = ethos_matcher::md5(photos[1].bytes());
    assert_eq!(
        scene.ask_in(scene.group, command).await.text,
        format!(
            "Saved as pending, for an operator to review.\nMD5: {md5}\nDescription: <b>fake</b> *prize*\n\
             Labels: CRYPTO, FAKEID\nAction: BAN"
        )
    );
    let record = scene.record(&photos[1]);
    assert_eq!(
        (&record["status"], &record["created_by"]),
        (&json!("pending"), &json!(format!("Owner ({})", scene.owner)))
    );
    assert!(scene.record(&photos[0]).is_null() && scene.is_untouched((spammer, album[1])));

    scene.report(&photos[0], "/md5report").await;
    let record = scene.record(&photos[0]);
    assert_eq!(
        [&record["description"], &record["labels"], &record["action"]],
        [&json!("REVIEW USER SUBMISSION"), &json!(["NEEDSLABEL"]), &json!("KICK")]
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn a_report_that_saves_nothing_says_why() {
    let scene = Scene::start(Kind::Supergroup).await;
    let photo = scene.photo(1);
    let text = scene.post(Draft::text(scene.owner, "words"));
    for (target, why) in [(text, "has no picture"), (9999, "cannot see that message")] {
        assert!(
            scene.ask_in(scene.group, Draft::reply(scene.owner, "/md5add", target)).await.text.contains(why)
        );
    }
    let cases: [(&[u8], _); 5] = [
        (b"%PDF-1.7", "not a picture"),
        (b"", "empty"),
        (&photo.bytes()[..2000], "cut short"),
        (b"\0\0\0\x18ftypheic\0\0\0\0", "HEIC"),
        (&vec![0; 21 << 20], "20 MB"),
    ];
    for (bytes, why) in cases {
        let answer = scene.report(&scene.sandbox.upload_file(bytes, "image/jpeg"), "/md5add").await;
        assert!(answer.starts_with("Nothing was saved.") && answer.contains(why), "{answer}");
    }
    assert_eq!(scene.pictures().len(), 3);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_known_picture_is_left_as_it_is_and_the_report_kept_beside_it() {
    let scene = Scene::prepare(Ethos::new().await, Kind::Supergroup, 1).open().await;
    let before = scene.pictures();
    assert!(
        scene.report(&scene.counted, "/md5add -a ban -d other").await.contains("already listed, as live")
    );
    assert_eq!(scene.pictures(), before);
    let id = ethos_domain::PictureId(3);
    assert_eq!(scene.store().await.reports(&[id]).await.unwrap()[&id][0].details.description, "other");
}

#[tokio::test(flavor = "multi_thread")]
async fn another_trusted_group_reopens_a_rejected_picture_once() {
    let scene = Scene::start(Kind::Supergroup).await;
    let [stranger, second, third] = [(); 3].map(|()| scene.unassigned_group(Kind::Supergroup));
    scene.run(&format!("group set {second} trusted=true"));
    scene.change(&format!("group set {third} trusted=true")).await;
    let photo = scene.photo(1);
    scene.report(&photo, "/md5add").await;
    for (group, status) in
        [(scene.group, "rejected"), (stranger, "rejected"), (second, "pending"), (third, "rejected")]
    {
        scene.run("picture reject 4");
        assert!(scene.report_in(group, &photo, "/md5add").await.contains("already listed"));
        assert_eq!(scene.record(&photo)["status"], status);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn delete_reported_deletes_the_post_and_punishes_nobody() {
    let scene = Scene::start(Kind::Supergroup).await;
    scene.change(&format!("group set {} delete_reported=true", scene.group)).await;
    let (member, post) = scene.spam(&scene.photo(1));
    scene.ask_in(scene.group, Draft::reply(scene.owner, "/md5report", post)).await;
    scene.expect_deleted(post).await;

    scene.change(&format!("group set {} log_only=true", scene.group)).await;
    let post = scene.post(Draft::media(member, &scene.photo(2)));
    scene.ask_in(scene.group, Draft::reply(scene.owner, "/md5add", post)).await;
    scene.wait_for_rest().await;
    assert!(scene.is_untouched((member, post)));
}

/// Stores pending reports as if a group had made them.
async fn fill(scene: &Scene, group: i64, reports: u16, bytes_each: u64) {
    let store = scene.store().await;
    let mut tx = store.begin().await.unwrap();
    let party = Party { id: SenderId(1), name: String::new() };
    let report = Report {
        group: Group::unknown(GroupId(group)),
        reporter: party.clone(),
        poster: party,
        caption: String::new(),
        command: Some("/md5add".into()),
        details: Details::default(),
        created_at: Timestamp::now(),
    };
    for _ in 0..reports {
        let new = NewPicture { md5: Some(Md5(rand::random())), ..NewPicture::blank(Status::Pending, "test") };
        let picture = tx.insert_picture(new).await.unwrap();
        tx.insert_report(picture.id, &report, bytes_each).await.unwrap();
    }
    tx.commit().await.unwrap();
}

#[tokio::test(flavor = "multi_thread")]
async fn past_a_limit_the_bot_says_so_until_review_makes_room() {
    let scene = Scene::start(Kind::Supergroup).await;
    let stranger = scene.unassigned_group(Kind::Supergroup);
    fill(&scene, -1, 1, 1_000_000_000).await;
    assert!(scene.report_in(stranger, &scene.photo(1), "/md5add").await.contains("shared limit"));

    fill(&scene, scene.group, 199, 0).await;
    assert!(scene.report(&scene.photo(2), "/md5add").await.starts_with("Saved"));
    assert!(scene.report(&scene.photo(3), "/md5add").await.contains("limit of 200"));

    scene.run("picture reject 4 5");
    assert!(scene.report(&scene.photo(3), "/md5add").await.starts_with("Saved"));
    assert!(scene.report_in(stranger, &scene.photo(1), "/md5add").await.starts_with("Saved"));
}
