//! A feed that lists what regular members post is held, and all that it did can be undone.

use ethos_sandbox::{Draft, Kind, Media, drawing};

use crate::harness::{Ethos, Publisher, Scene, until};

async fn removes(scene: &Scene, who: i64, photo: &Media) {
    scene.expect_deleted(scene.post(Draft::media(who, photo))).await;
}

#[tokio::test]
async fn removing_the_posts_of_ten_established_members_in_an_hour_holds_it() {
    let (scene, elders) =
        Scene::with_elders::<11>(Ethos::new().await, Kind::Supergroup, "established_after=2h").await;
    scene.skip(2 * 3600).await;
    let (publisher, (_, operator)) = (Publisher::start().await, scene.linked("operator").await);
    let [meme, other_meme, advert] = [11, 12, 13].map(|seed| publisher.add_advert(seed, "--live"));
    scene.subscribe(&publisher.client, "Friends --live");
    scene.catch_up_with(&publisher, "Friends").await;
    scene.wait_for_rest().await;
    let photos = [11, 12, 13].map(|seed| scene.upload(&drawing::advert(seed)));

    // Neither what is over an hour old counts, nor a repeat, a newcomer or this installation's own picture.
    removes(&scene, elders[10], &photos[0]).await;
    scene.skip(3601).await;
    for (place, elder) in elders[..9].iter().chain(&elders[..1]).enumerate() {
        removes(&scene, *elder, &photos[place % 2]).await;
    }
    removes(&scene, scene.member(), &photos[2]).await;
    removes(&scene, elders[10], &scene.banned).await;
    assert_eq!(scene.json("subscription list --json")[0]["state"], "up to date");

    removes(&scene, elders[9], &photos[0]).await;
    let status = |md5: &String| scene.record_of(md5)["status"].clone();
    assert_eq!([&meme, &other_meme, &advert].map(status), ["pending", "pending", "live"]);
    scene.private_message(operator, "Pictures from the subscription Friends").await;
    let post = scene.post(Draft::media(elders[0], &photos[0]));
    scene.settle().await;
    assert!(scene.is_untouched((elders[0], post)));

    publisher.run("picture edit --description Again 1");
    let new = publisher.add_advert(14, "--live");
    scene.record_with(&new, "status", "pending").await;
    scene.record_with(&meme, "description", "Again").await;
    scene.run("subscription resume Friends");
    assert_eq!([&meme, &new].map(status), ["pending", "live"]);
}

#[tokio::test]
async fn undo_all_lifts_its_bans_and_disables_its_records_until_it_is_resumed() {
    let (scene, publisher) = (Scene::start(Kind::Supergroup).await, Publisher::start().await);
    let [theirs, approved] = [11, 12].map(|seed| publisher.add_advert(seed, "--live --action ban"));
    scene.subscribe(&publisher.client, "Friends --live --action ban");
    scene.catch_up_with(&publisher, "Friends").await;
    scene.change(&format!("picture approve {approved}")).await;
    let spam = [11, 12].map(|seed| scene.spam(&scene.upload(&drawing::advert(seed))));
    for spam in spam {
        scene.expect_banned(spam).await;
    }
    scene.wait_for_rest().await;

    let said = scene.log_in("master").await.ask("order_subscription", "name=Friends&order=UndoAll").await;
    assert!(said.as_str().unwrap().contains("Lifting 1 ban."), "{said}");
    until("the ban is lifted", || !scene.is_banned(spam[0].0)).await;
    scene.settle().await;
    assert!(scene.is_banned(spam[1].0));
    assert_eq!([&theirs, &approved].map(|md5| scene.record_of(md5)["status"].clone()), ["disabled", "live"]);

    let new = publisher.add_advert(13, "--live");
    scene.run("subscription resume Friends");
    assert_eq!(scene.record_of(&theirs)["status"], "live");
    scene.record_with(&new, "status", "live").await;
}
