//! A picture that is approved with its reworkings takes its whole campaign with it, and a mistake mends itself.

use ethos_domain::{PictureId, Reach};
use ethos_sandbox::{Draft, Kind, Media, drawing};
use image::{RgbImage, imageops};
use serde_json::{Value, json};

use crate::harness::{Ethos, Scene, base64, eventually};

/// Of the advert that the scene lists as picture 1, with BAN.
fn reworked(name: &str) -> RgbImage {
    drawing::with_label(&drawing::advert(1), name)
}

fn record(scene: &Scene, id: usize) -> Value {
    scene.pictures().swap_remove(id - 1)
}

/// Each is filed before the next is posted, so their ids follow in order.
async fn post_all<const N: usize>(scene: &Scene, names: [&str; N]) -> [(i64, i32); N] {
    let mut posts = [(0, 0); N];
    for (post, name) in posts.iter_mut().zip(names) {
        *post = scene.spam(&as_file(scene, &reworked(name)));
        scene.wait_for_rest().await;
    }
    posts
}

fn as_file(scene: &Scene, picture: &RgbImage) -> Media {
    scene.sandbox.upload_file(&drawing::jpeg(picture, 85), "image/jpeg")
}

fn would_delete(scene: &Scene, picture: &RgbImage) -> bool {
    scene.write("asked.jpg", &drawing::jpeg(picture, 80));
    let answer = scene.json("match --json asked.jpg").remove(0);
    assert_eq!(answer["verdict"], "variant");
    answer["delete"].as_bool().unwrap()
}

#[tokio::test(flavor = "multi_thread")]
async fn a_reworking_is_deleted_counted_and_filed_and_its_sender_stays() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (keeping, _) = scene.another_group(Kind::Supergroup, "variants=keep").await;
    let part = imageops::crop_imm(&drawing::advert(1), 0, 0, 800, 420).to_image();
    assert!(record(&scene, 1)["reworkings"] == "review" && !would_delete(&scene, &reworked("@first")));
    scene.change("picture edit --reworkings REMOVE 1").await;
    assert!(would_delete(&scene, &reworked("@first")) && !would_delete(&scene, &part));

    let photo = scene.upload(&reworked("@first"));
    let (spared, post) = scene.spam(&photo);
    scene.expect_deleted(post).await;
    scene.logged_of(spared, "Posted a reworking of picture 1").await;
    let left =
        [scene.spam(&scene.upload(&part)), (scene.owner, scene.post(Draft::media(scene.owner, &photo)))];
    let kept = scene.sandbox.post(keeping, Draft::media(scene.member_of(keeping), &photo)).unwrap();
    scene.settle().await;
    assert!(left.into_iter().all(|post| scene.is_untouched(post)) && scene.sandbox.has_post(keeping, kept));
    assert_eq!((scene.calls("channels.editBanned"), &record(&scene, 1)["times_seen"]), (0, &json!(2)));
    let filed: Vec<_> =
        scene.pictures().iter().skip(3).map(|new| json!([new["variant_of"], new["status"]])).collect();
    assert_eq!(filed, [json!([1, "pending"]), json!([1, "pending"])]);
    let operator = scene.log_in("operator").await;
    assert_eq!(operator.ask("frame", "").await["pending"], 1, "only the one that lacks a part");
    let queue = operator.ask("review_queue", "take=9").await;
    assert_eq!((&queue["total"], queue["waiting"].as_array().unwrap().len()), (&json!(1), 2));

    scene.change("group set default variants=act").await;
    scene.expect_banned(scene.spam(&photo)).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn past_twenty_a_reworking_is_removed_but_not_filed() {
    let scene = Scene::start(Kind::Supergroup).await;
    scene.change("picture edit --reworkings remove 1").await;
    let (store, spammer) = (scene.store().await, scene.member());
    let mut tx = store.begin().await.unwrap();
    for _ in 0..19 {
        let variant_of = Some((PictureId(1), ethos_domain::Finding::Differs.into()));
        let blank = ethos_store::NewPicture::blank(ethos_domain::Status::Pending, "test");
        tx.insert_picture(ethos_store::NewPicture { variant_of, ..blank }).await.unwrap();
    }
    tx.commit().await.unwrap();
    for name in ["@twentieth", "@one_more"] {
        scene.expect_deleted(scene.post(Draft::media(spammer, &as_file(&scene, &reworked(name))))).await;
    }
    assert_eq!(scene.pictures().len(), 3 + 20);
}

async fn rejections_spare_and_two_of_them_end_the_removal(ethos: Ethos) {
    let scene = Scene::prepare(ethos, Kind::Supergroup, 2).open().await;
    let operator = scene.log_in("operator").await;
    let is_told = async || operator.page("/").await.contains("Picture 1 no longer removes its reworkings");
    scene.change("picture edit --reworkings remove 1").await;
    let removed = post_all(&scene, ["@receipt", "@other", "APPROVED"]).await;
    scene.expect_all_deleted(&removed).await;
    scene.change("picture approve 6").await;

    scene.change("picture reject 4").await;
    let own_copy = drawing::with_grain(&reworked("@receipt"), 5, 1);
    assert!(!would_delete(&scene, &own_copy) && would_delete(&scene, &reworked("@third")));
    assert!(scene.report(&scene.upload(&own_copy), "/md5add").await.contains("returns it to pending"));
    let spared = [scene.spam(&scene.upload(&own_copy)), post_all(&scene, ["@receipt"]).await[0]];
    scene.settle().await;
    assert!(spared.into_iter().all(|post| scene.is_untouched(post)) && !is_told().await);

    scene.change("picture reject 5").await;
    scene.logged("went back to review, because two").await;
    assert!([1, 6].iter().all(|&id| record(&scene, id)["reworkings"] == "review") && is_told().await);
    let [next] = post_all(&scene, ["@third"]).await;
    assert!(scene.is_untouched(next));

    operator.ask("edit_picture", "id=5&action=BAN&status=pending").await;
    assert!([1, 6].iter().all(|&id| record(&scene, id)["reworkings"] == "remove") && !is_told().await);
    scene.change("picture reject 5").await;
    scene.change("picture edit --reworkings remove 1").await;
    scene.change("picture reject 7").await;
    assert_eq!(record(&scene, 1)["reworkings"], "remove", "the count began afresh");
}

#[tokio::test(flavor = "multi_thread")]
async fn rejections_spare_and_two_of_them_end_the_removal_on_sqlite() {
    rejections_spare_and_two_of_them_end_the_removal(Ethos::new().await).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn rejections_spare_and_two_of_them_end_the_removal_on_postgres() {
    let mut ethos = Ethos::new().await;
    ethos.use_postgres();
    rejections_spare_and_two_of_them_end_the_removal(ethos).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn approved_variants_inherit_and_lead_to_a_suggestion() {
    let scene = Scene::start(Kind::Supergroup).await;
    let operator = scene.log_in("operator").await;
    let is_suggested = async || operator.page("/").await.contains("Remove the reworkings of picture 1?");
    post_all(&scene, ["@first", "@SECOND 22", "third.example"]).await;
    scene.report(&scene.upload(&reworked("@reported")), "/md5add -d typed by an admin").await;
    scene.run("picture edit --description doubler --label scam 1");

    scene.run("picture approve 4 5");
    assert!(!is_suggested().await);
    scene.run("picture approve 6");
    assert!(is_suggested().await);
    scene.run("picture edit --reworkings remove 1 4 5 6");
    assert!(!is_suggested().await);
    operator.ask("change_pictures", "pictures[a]=7&revision=999999&status=live").await;
    let fields =
        |id| ["description", "labels", "action", "reworkings"].map(|field| record(&scene, id)[field].clone());
    assert_eq!(json!(fields(4)), json!(["doubler", ["SCAM"], "BAN", "remove"]));
    assert_eq!(json!(fields(7)), json!(["typed by an admin", ["SCAM"], "KICK", "remove"]));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_clean_up_takes_the_reworkings_but_punishes_only_for_copies() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (keeping, _) = scene.another_group(Kind::Supergroup, "variants=keep").await;
    let advert = drawing::scenery(9);
    let [photo, innocent] =
        ["@other", "@innocent"].map(|name| scene.upload(&drawing::with_label(&advert, name)));
    let (copy, reworking, spared) =
        (scene.spam(&scene.upload(&advert)), scene.spam(&photo), scene.spam(&innocent));
    let kept = scene.sandbox.post(keeping, Draft::media(scene.member_of(keeping), &photo)).unwrap();
    scene.expect_kept(4).await;
    let store = scene.store().await;
    let expect_count = async |reworkings| {
        let wanted = Reach { posts: 1, groups: 1, gone: 0, reworkings, reworking_groups: 1 };
        let is_counted =
            async || store.reach(&[PictureId(4)]).await.unwrap().into_values().find(|reach| *reach == wanted);
        eventually("the two kinds are counted", is_counted).await;
    };
    scene.list(&advert, "--action ban").await;
    expect_count(2).await;
    scene.list(&drawing::with_label(&advert, "@innocent"), "").await;
    scene.change("picture reject 5").await;
    expect_count(1).await;

    scene.change("picture approve --punish --reworkings remove 4").await;
    scene.skip_cleanup_delay().await;
    scene.expect_banned(copy).await;
    scene.expect_deleted(reworking.1).await;
    scene.settle().await;
    assert!(scene.sandbox.role(scene.group, reworking.0).is_some());
    assert!(scene.is_untouched(spared) && scene.sandbox.has_post(keeping, kept));
    assert_eq!(scene.record(&photo)["variant_of"], 4, "it can still be rejected");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_live_picture_that_begins_to_remove_cleans_up_its_reworkings_unless_that_is_taken_back() {
    let scene = Scene::start(Kind::Supergroup).await;
    scene.skip_cleanup_delay().await;
    let [earlier] = post_all(&scene, ["@first"]).await;
    let operator = scene.log_in("operator").await;
    let choose_removal = async || operator.ask("edit_picture", "id=1&action=BAN&reworkings=remove").await;
    choose_removal().await;
    operator.ask("rule_on_cleanup", "picture=1&ruling=TakeBack").await;
    scene.skip_cleanup_delay().await;
    scene.settle().await;
    let taken_back = record(&scene, 1);
    assert!(
        scene.is_untouched(earlier) && taken_back["status"] == "live" && taken_back["reworkings"] == "review"
    );

    choose_removal().await;
    scene.skip_cleanup_delay().await;
    scene.expect_deleted(earlier.1).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_deletion_that_failed_is_not_retried_once_the_reworking_has_been_rejected() {
    let scene = Scene::start(Kind::Supergroup).await;
    scene.change("picture edit --reworkings remove 1").await;
    scene.sandbox.fail_next("channels.deleteMessages", 403, "MESSAGE_DELETE_FORBIDDEN");
    let [post] = post_all(&scene, ["@receipt"]).await;
    let entry = scene.logged_of(post.0, "Posted a reworking").await.id;
    scene.change("picture reject 4").await;
    let (_, answer) = scene.log_in("operator").await.send("retry", &format!("id={entry}")).await;
    scene.settle().await;
    assert!(answer.contains("may no longer be one to remove") && scene.is_untouched(post), "{answer}");
}

#[tokio::test(flavor = "multi_thread")]
async fn the_action_delete_takes_the_post_and_leaves_its_sender() {
    let scene = Scene::start(Kind::Supergroup).await;
    let photo = scene.photo(9);
    let earlier = scene.spam(&photo);
    let answer =
        scene.ask_in(scene.group, Draft::reply(scene.owner, "/md5add -a delete", earlier.1)).await.text;
    assert!(answer.ends_with("Action: DELETE"), "{answer}");
    scene.change("picture approve --punish 4").await;
    scene.skip_cleanup_delay().await;
    let posts = [earlier, scene.spam(&photo)];
    scene.expect_all_deleted(&posts).await;
    scene.settle().await;
    assert!(scene.calls("channels.editBanned") == 0 && record(&scene, 4)["times_seen"] == 1);

    let answer = scene.report(&scene.photo(8), "/md5add -l scam, qwzx -a banana").await;
    assert!(
        answer.contains("as a label: qwzx") && answer.contains("\"banana\" as an action, so I took KICK"),
        "{answer}"
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn the_api_sets_reworkings_and_says_what_a_bot_would_delete() {
    let mut ethos = Ethos::new().await;
    ethos.serve().await;
    let client = ethos.client("Peer --rights query,write");
    let data = |picture: &RgbImage| json!({ "data": base64(&drawing::jpeg(picture, 85)) });
    let mut new = data(&drawing::advert(1));
    (new["status"], new["action"]) = (json!("live"), json!("delete"));
    assert_eq!(client.send("POST", "pictures", new).await.1["reworkings"], "review");
    let deletes = async || {
        let analysis =
            client.ask("ANALYZE", json!({ "attachments": { "a.jpg": data(&reworked("@first")) } })).await;
        let judgement = client.send("POST", "match", data(&reworked("@first"))).await.1;
        json!([
            analysis["action"],
            analysis["delete"],
            analysis["attachments"]["a.jpg"]["delete"],
            judgement["delete"]
        ])
    };
    assert_eq!(deletes().await, json!(["NOTHING", false, false, false]));

    client.send("PATCH", "pictures/1", json!({ "reworkings": "remove" })).await;
    assert_eq!(
        client.send("PATCH", "pictures/1", json!({ "description": "doubler" })).await.1["reworkings"],
        "remove"
    );
    assert_eq!(deletes().await, json!(["DELETE", true, true, true]));
    let changes = client.get("changes").await;
    let feed: Vec<_> =
        changes["items"].as_array().unwrap().iter().map(|change| &change["reworkings"]).collect();
    assert_eq!(feed, ["review", "remove", "remove"]);
    ethos.run("group set default variants=keep");
    assert_eq!(deletes().await, json!(["NOTHING", false, false, false]));

    assert!(ethos.fail("picture edit --reworkings all 1", "").contains("review, remove"));
    assert!(ethos.fail("picture edit 1", "").contains("--reworkings"));
    assert!(ethos.fail("picture edit --action ban 7", "").contains("no picture with the id 7"));
}
