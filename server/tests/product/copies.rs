//! What a bot does about copies and variants, and what it downloads in order to find them.

use ethos_domain::{PictureId, Status};
use ethos_matcher::{Decoded, Fingerprint};
use ethos_sandbox::{Content, Draft, Kind, drawing};
use ethos_store::{NewFingerprint, NewPicture};
use image::{
    RgbImage,
    imageops::{self, FilterType},
};
use serde_json::{Value, json};

use crate::harness::{Scene, eventually};

/// The scene lists this one as BAN.
fn advert() -> RgbImage {
    drawing::advert(1)
}

fn large(picture: &RgbImage) -> RgbImage {
    imageops::resize(picture, 1280, 960, FilterType::Triangle)
}

fn variants(scene: &Scene) -> Vec<Value> {
    scene.pictures().into_iter().filter(|picture| picture["variant_of"] == 1).collect()
}

#[tokio::test(flavor = "multi_thread")]
async fn an_operators_upload_matches_the_photo_that_telegram_makes_of_it() {
    let scene = Scene::start(Kind::Supergroup).await;
    let photo = scene.upload(&drawing::scenery(9));
    let before = scene.spam(&photo);
    scene.settle().await;
    assert!(scene.is_untouched(before));

    // The same file again: its remembered verdict has to follow the list.
    scene.list(&drawing::scenery(9), "--live --action ban").await;
    scene.expect_banned(scene.spam(&photo)).await;
    let mirrored =
        scene.upload(&imageops::flip_horizontal(&drawing::with_grain(&drawing::scenery(9), 20, 1)));
    let spammer = scene.member();
    scene
        .expect_banned((
            spammer,
            scene.post(Draft { text: "Careful, a scam!".into(), ..Draft::media(spammer, &mirrored) }),
        ))
        .await;

    scene.change("picture disable 4").await;
    let after = scene.spam(&photo);
    scene.settle().await;
    assert!(scene.is_untouched(after));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_bar_a_preview_a_quote_or_a_thumbnail_costs_the_post_but_spares_the_sender() {
    let scene = Scene::start(Kind::Supergroup).await;
    let member = scene.member();
    for content in [
        Content::Media(scene.upload(&drawing::with_bar(&advert(), "Careful, a scam"))),
        Content::Preview(scene.banned.clone()),
        Content::LatePreview(scene.banned.clone()),
        Content::Quote(scene.banned.clone()),
        Content::Media(scene.sandbox.upload_video(&advert())),
    ] {
        scene.expect_deleted(scene.post(Draft { content, ..Draft::text(member, "look") })).await;
    }
    scene.wait_for_rest().await;
    assert_eq!(
        (scene.calls("channels.editBanned"), &scene.record(&scene.banned)["times_seen"]),
        (0, &json!(5))
    );

    let mut sticker = std::io::Cursor::new(Vec::new());
    imageops::thumbnail(&advert(), 512, 384).write_to(&mut sticker, image::ImageFormat::WebP).unwrap();
    scene.expect_banned(scene.spam(&scene.sandbox.upload_file(sticker.get_ref(), "image/webp"))).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_variant_is_queued_once_and_follows_the_groups_setting() {
    let scene = Scene::start(Kind::Supergroup).await;
    let variant = drawing::with_label(&advert(), "@other");
    let photos = [scene.upload(&variant), scene.upload(&drawing::with_grain(&variant, 5, 1))];
    let posts = [0, 1, 0].map(|index| scene.spam(&photos[index]));
    scene.logged("Posted a variant of picture 1").await;
    scene.expect_kept(3).await;
    assert!(posts.iter().all(|&post| scene.is_untouched(post)));
    let queued = variants(&scene);
    assert_eq!(
        (queued.len(), &queued[0]["status"], &queued[0]["action"]),
        (1, &json!("pending"), &json!("BAN"))
    );

    scene.change("group set default variants=delete").await;
    let (spared, post) = scene.spam(&photos[0]);
    scene.expect_deleted(post).await;
    scene.change("group set default variants=act").await;
    scene.expect_banned(scene.spam(&photos[0])).await;
    assert!(scene.sandbox.role(scene.group, spared).is_some() && scene.is_untouched(posts[0]));

    scene.change("picture reject 4").await;
    let cleared = photos.each_ref().map(|photo| scene.spam(photo));
    scene.settle().await;
    assert!(cleared.into_iter().all(|post| scene.is_untouched(post)));
    assert_eq!(variants(&scene).len(), 1);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_reported_copy_joins_its_record_and_a_reported_variant_gets_its_own() {
    let scene = Scene::start(Kind::Supergroup).await;
    scene.change(&format!("bot run-level 1 {}", scene.bot.id)).await;
    scene.run("picture disable 2");
    for (seed, status) in [(1, "live"), (2, "disabled")] {
        let copy = scene.upload(&drawing::with_grain(&drawing::advert(seed), 10, 1));
        assert!(scene.report(&copy, "/md5add").await.contains(&format!("already listed, as {status}")));
    }
    assert_eq!(scene.pictures().len(), 3);
    assert!(
        scene
            .report(&scene.upload(&drawing::with_label(&advert(), "@other")), "/md5add")
            .await
            .starts_with("Saved")
    );
    assert_eq!(variants(&scene).len(), 1);
    assert!(
        scene.report(&scene.sandbox.upload_video(&drawing::scenery(9)), "/md5add").await.starts_with("Saved")
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn the_smallest_size_that_settles_it_is_downloaded_once() {
    let scene = Scene::start(Kind::Supergroup).await;
    let [innocent, copy, variant] = [drawing::scenery(1), advert(), drawing::with_label(&advert(), "@other")]
        .map(|picture| scene.upload(&large(&picture)));
    let raid: Vec<_> = (0..20).map(|_| scene.spam(&copy)).collect();
    for media in [&innocent, &variant, &innocent, &variant] {
        scene.spam(media);
    }
    for post in raid {
        scene.expect_banned(post).await;
    }
    scene.logged("Posted a variant").await;
    scene.settle().await;
    assert_eq!(
        [&innocent, &copy, &variant].map(|media| scene.sandbox.downloads(media)),
        [vec!["x"], vec!["x"], vec!["x", "y"]]
    );

    let repeat = scene.upload(&large(&drawing::advert(77)));
    scene.write("repeat.jpg", repeat.bytes());
    scene.change("picture add --live --action ban repeat.jpg").await;
    scene.expect_banned(scene.spam(&repeat)).await;
    assert_eq!(scene.sandbox.downloads(&repeat)[0], "y", "its length says that its MD5 will do");

    // A plain picture can be recognised only by the MD5 of its largest size.
    let blank = |shade| scene.upload(&RgbImage::from_pixel(1280, 960, [shade; 3].into()));
    let plain = blank(200);
    scene.write("plain.jpg", plain.bytes());
    scene.change("picture add --live --action ban plain.jpg").await;
    let other_blank = scene.spam(&blank(201));
    scene.expect_banned(scene.spam(&plain)).await;
    scene.settle().await;
    assert!(scene.is_untouched(other_blank));
    assert_eq!(scene.sandbox.downloads(&plain), ["y", "m"], "the small one is for the exhibit");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_record_with_only_a_pdq_hash_gives_a_variant_at_most() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (photo, store) = (scene.photo(1), scene.store().await);
    let pdq = Some(Decoded::read(photo.bytes()).unwrap().pdq().hash);
    let mut tx = store.begin().await.unwrap();
    tx.insert_picture(NewPicture { pdq, ..NewPicture::blank(Status::Live, "test") }).await.unwrap();
    tx.commit().await.unwrap();
    scene.change("picture list").await;

    let post = scene.spam(&photo);
    scene.logged("Posted a variant of picture 4").await;
    assert!(scene.is_untouched(post));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_fingerprint_of_another_version_is_rebuilt_from_the_original() {
    // Unlike the adverts, it resembles nothing else on the list.
    let (mut scene, picture) = (Scene::start(Kind::Supergroup).await, drawing::scenery(9));
    scene.list(&picture, "--live --action ban").await;
    scene.ethos.kill();
    let store = scene.store().await;
    let mut tx = store.begin().await.unwrap();
    let old = NewFingerprint { version: Fingerprint::VERSION + 1, content: Some((vec![1; 50], vec![2; 50])) };
    tx.set_fingerprint(PictureId(4), old).await.unwrap();
    tx.commit().await.unwrap();
    scene.write("copy.jpg", &drawing::jpeg(&picture, 90));
    assert_eq!(scene.json("match --json copy.jpg")[0]["verdict"], "none");

    scene.ethos.serve().await;
    eventually("it is rebuilt", async || {
        (scene.json("match --json copy.jpg")[0]["verdict"] == "copy").then_some(())
    })
    .await;
    scene.wait_for_rest().await;
    scene.expect_banned(scene.spam(&scene.upload(&picture))).await;
}
