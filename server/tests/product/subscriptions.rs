//! One real server follows another's list.

use ethos_domain::PictureId;
use ethos_sandbox::{Kind, drawing, filming::Film};
use serde_json::{Value, json};

use crate::harness::{Client, Ethos, Publisher, Scene, eventually};

async fn changes(client: &Client) -> Vec<Value> {
    client.get("changes").await["items"].as_array().unwrap().clone()
}

#[tokio::test]
async fn a_feeds_picture_deletes_its_copies_and_does_more_only_once_the_master_allows_it() {
    let (scene, publisher) = (Scene::start(Kind::Supergroup).await, Publisher::start().await);
    let copy = scene.upload(&drawing::advert(11));
    let earlier = scene.spam(&copy);
    scene.expect_kept(1).await;
    let md5 = publisher.add_advert(11, "--action ban --label scam --description Theirs --reworkings remove");
    scene.subscribe(&publisher.client, "Friends --live");
    scene.feed_with("Friends", "state", "up to date").await;
    assert!(scene.record_of(&md5).is_null());

    publisher.run("picture approve --reworkings remove 1");
    let record = scene.record_with(&md5, "status", "live").await;
    let shown =
        ["description", "labels", "action", "reworkings", "matching", "feed"].map(|name| &record[name]);
    assert_eq!(json!(shown), json!(["Theirs", ["SCAM"], "DELETE", "review", "content", "Friends"]));
    scene.skip_cleanup_delay().await;
    scene.wait_for_rest().await;
    let (spared, post) = scene.spam(&copy);
    scene.expect_deleted(post).await;
    scene.settle().await;
    assert!(scene.is_untouched(earlier) && !scene.is_banned(spared));

    scene.change("subscription edit Friends --action ban --reworkings remove").await;
    assert_eq!(scene.record_of(&md5)["reworkings"], "remove");
    scene.expect_banned(scene.spam(&copy)).await;
    let secret = &publisher.client.secret;
    let backup = String::from_utf8(crate::harness::gunzip(&scene.backup())).unwrap();
    assert!(
        !backup.contains(secret)
            && !scene.log().contains(secret)
            && !scene.run("subscription list --json").contains(secret)
    );
}

#[tokio::test]
async fn edits_removals_and_forgetting_follow() {
    let (mut ethos, publisher) = (Ethos::new().await, Publisher::start().await);
    ethos.use_postgres();
    ethos.serve().await;
    let [edited, dropped, forgotten] =
        [1, 2, 3].map(|seed| publisher.add_advert(seed, "--live --label scam"));
    let unwanted = publisher.add_advert(4, "--live --label drugs");
    let late = ethos_matcher::md5(&drawing::png(&drawing::advert(5))).to_string();
    publisher.run_with_input("import --live -", &format!("md5,labels\n{late},scam"));
    publisher.write("clip.mp4", &Film::advert(6).mp4());
    publisher.run("picture add --live --label scam clip.mp4");
    ethos.subscribe(&publisher.client, "Friends --label scam");
    ethos.catch_up_with(&publisher, "Friends").await;
    assert!(
        ethos.pictures().iter().all(|record| record["status"] == "pending")
            && ethos.record_of(&unwanted).is_null()
    );
    assert_eq!(ethos.pictures().iter().filter(|record| record["media"] == "video").count(), 1);

    ethos.run("subscription edit Friends --live --label scam,drugs");
    assert_eq!(ethos.record_of(&edited)["status"], "live");
    ethos.record_with(&unwanted, "status", "live").await;
    publisher.run(&format!("picture edit --description Mended --action nothing {edited}"));
    publisher.run(&format!("picture disable {dropped} {forgotten}"));
    publisher.add_advert(5, "");
    assert_eq!(ethos.record_with(&edited, "description", "Mended").await["action"], "NOTHING");
    ethos.record_with(&dropped, "status", "disabled").await;
    ethos.record_with(&late, "matching", "content").await;

    publisher.log_in("master").await.ask("forget_picture", "id=3").await;
    let id = PictureId(ethos.record_with(&forgotten, "forgotten", true).await["id"].as_i64().unwrap());
    assert_eq!(ethos.store().await.original(id).await.unwrap(), None);
    publisher.run(&format!("picture approve {dropped}"));
    ethos.record_with(&dropped, "status", "live").await;
}

#[tokio::test]
async fn a_local_decision_always_wins() {
    let (ethos, publisher) = (Ethos::served().await, Publisher::start().await);
    let [added, rejected] = [1, 2].map(|seed| ethos.add_advert(seed, "--description Ours"));
    ethos.run(&format!("picture reject {rejected}"));
    let [_, _, edited, disabled, added_too] =
        [1, 2, 3, 4, 5].map(|seed| publisher.add_advert(seed, "--live"));
    let copy = drawing::jpeg(&drawing::advert(2), 80);
    publisher.write("copy.jpg", &copy);
    publisher.run("picture add --live copy.jpg");
    ethos.subscribe(&publisher.client, "Friends --live");
    ethos.catch_up_with(&publisher, "Friends").await;
    assert_eq!(ethos.record_of(&ethos_matcher::md5(&copy).to_string())["status"], "pending");
    ethos.logged("It is a copy of picture 2, which is rejected here.").await;

    ethos.run(&format!("picture edit --description Ours {edited}"));
    ethos.run(&format!("picture disable {disabled}"));
    ethos.add_advert(5, "--live --action ban");
    let local = || [&added, &rejected, &edited, &disabled, &added_too].map(|md5| ethos.record_of(md5));
    let before = local();
    assert_eq!(
        json!(before.each_ref().map(|record| &record["status"])),
        json!(["pending", "rejected", "live", "disabled", "live"])
    );
    assert_eq!(before[4]["action"], "BAN");

    publisher.run("picture edit --description Theirs 1 2 3 4 5");
    ethos.catch_up_with(&publisher, "Friends").await;
    assert_eq!(local(), before);
    publisher.run("picture disable 1 2 3 4 5");
    publisher.log_in("master").await.ask("forget_picture", "id=3").await;
    ethos.catch_up_with(&publisher, "Friends").await;
    assert_eq!(local(), before);
    ethos.logged("The publisher has forgotten this picture. It is still stored here").await;
}

#[tokio::test]
async fn a_report_that_nobody_has_decided_goes_live_with_the_feed_and_back_to_review_without_it() {
    let (scene, publisher) = (Scene::start(Kind::Supergroup).await, Publisher::start().await);
    let photo = scene.photo(1);
    scene.report(&photo, "/md5add").await;
    publisher.write("theirs.jpg", photo.bytes());
    publisher.run("picture add --live theirs.jpg");
    scene.subscribe(&publisher.client, "Friends --live");
    let md5 = ethos_matcher::md5(photo.bytes()).to_string();
    scene.record_with(&md5, "status", "live").await;
    publisher.run("picture disable 1");
    scene.record_with(&md5, "status", "pending").await;
}

#[tokio::test]
async fn a_picture_that_two_feeds_list_stays_until_both_drop_it_and_removing_one_keeps_or_disables_the_rest()
{
    let (ethos, first, second) = (Ethos::served().await, Publisher::start().await, Publisher::start().await);
    let [dropped, shared] =
        [1, 2].map(|seed| [&first, &second].map(|publisher| publisher.add_advert(seed, "--live"))[0].clone());
    let (firsts, seconds) = (first.add_advert(3, "--live"), second.add_advert(4, "--live"));
    for (publisher, name) in [(&first, "First"), (&second, "Second")] {
        ethos.subscribe(&publisher.client, &format!("{name} --live"));
        ethos.catch_up_with(publisher, name).await;
    }
    first.run("picture disable 1");
    assert_eq!(ethos.record_with(&dropped, "feed", "Second").await["status"], "live");
    second.run("picture disable 1");
    ethos.record_with(&dropped, "status", "disabled").await;

    ethos.run("subscription remove First --disable");
    assert_eq!([&shared, &firsts].map(|md5| ethos.record_of(md5)["status"].clone()), ["live", "disabled"]);
    assert!(ethos.said_by("subscription remove second").contains("kept 3 records"));
    assert_eq!(
        [&shared, &seconds, &dropped].map(|md5| ethos.record_of(md5)["status"].clone()),
        ["live", "live", "disabled"]
    );
    assert!(ethos.json("subscription list --json").is_empty());
}

#[tokio::test]
async fn two_that_follow_each_other_pass_on_only_what_their_own_operators_have_approved() {
    let (north, south) = (Publisher::start().await, Publisher::start().await);
    let [kept, edited, approved] = [1, 2, 3].map(|seed| north.add_advert(seed, "--live"));
    north.subscribe(&south.client, "South --live");
    south.subscribe(&north.client, "North --live");
    for md5 in [&kept, &edited, &approved] {
        south.record_with(md5, "status", "live").await;
    }
    south.run(&format!("picture edit --description Ours {edited}"));
    assert!(changes(&south.client).await.is_empty());
    let original = async |md5: &str| {
        south.client.request("GET", &format!("pictures/{md5}/original")).send().await.unwrap().status()
    };
    assert_eq!(original(&kept).await, 404);
    assert!(south.said_by("export --format bundle").contains("Left out 3 records from subscriptions"));

    south.run(&format!("picture approve {approved}"));
    assert_eq!(original(&approved).await, 200);
    north.run(&format!("picture disable {kept} {approved}"));
    south.record_with(&kept, "status", "disabled").await;
    north.catch_up_with(&south, "South").await;
    south.catch_up_with(&north, "North").await;
    assert_eq!(
        [&north, &south].map(|ethos| ethos.record_of(&approved)["status"].clone()),
        ["disabled", "live"]
    );
    // Each has also added the hash that the other waited for.
    assert_eq!((changes(&north.client).await.len(), changes(&south.client).await.len()), (6, 2));
}

#[tokio::test]
async fn only_the_right_mirror_gives_originals_and_it_gives_nothing_else() {
    let publisher = Publisher::start().await;
    let [live, pending] = [(1, "--live"), (2, "")].map(|(seed, options)| publisher.add_advert(seed, options));
    let other = publisher.ethos.client("Other --rights query,report,write,trusted");
    let ask = async |client: &Client, path: &str| client.request("GET", path).send().await.unwrap();
    let original = ask(&publisher.client, &format!("pictures/{live}/original")).await;
    assert_eq!(original.bytes().await.unwrap(), drawing::png(&drawing::advert(1)));
    for (client, path, status) in [
        (&other, format!("pictures/{live}/original"), 403),
        (&publisher.client, format!("pictures/{pending}/original"), 404),
        (&publisher.client, "pictures".into(), 403),
        (&publisher.client, "sightings".into(), 403),
    ] {
        assert_eq!(ask(client, &path).await.status(), status, "{path}");
    }

    let ethos = Ethos::served().await;
    assert!(ethos.fail("subscription add Plain http://ethos.invalid", "secret").contains("https://"));
    ethos.subscribe(&other, "Friends --live");
    ethos.feed_with("Friends", "last_error", "mirror").await;
    assert!(ethos.fail(&format!("subscription add friends {}", other.url), "secret").contains("already"));
    let client = ethos.client("Watcher --rights query");
    eventually("it is failing", async || {
        (client.get("subscriptions").await["items"][0]["state"] == "failing").then_some(())
    })
    .await;
    assert!(ethos.pictures().is_empty());
}
