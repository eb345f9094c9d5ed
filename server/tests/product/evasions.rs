//! A spammer who fights back, a member whose notice was forged, and the rebuilding of fingerprints that came with them.

use ethos_matcher::{Fingerprint, Index, Record, Sketch};
use ethos_sandbox::{Kind, drawing};
use image::{
    Rgb, RgbImage,
    imageops::{self, FilterType},
};
use sqlx::Connection;

use crate::harness::{Ethos, Scene, gunzip, until};

/// Its adverts 1 to 3 are live, with fingerprints of version 1. So is a small advert 5, which is also kept as a recent
/// picture.
const FIRST_RELEASE: &[u8] = include_bytes!("../fixtures/0.1.0.sqlite.gz");

fn notice(address: &str) -> RgbImage {
    let mut notice = imageops::resize(&drawing::scenery(9), 1280, 960, FilterType::Triangle);
    drawing::write(&mut notice, address, (900.0, 900.0), 11.0, drawing::WHITE);
    notice
}

/// The inks that the tests use have the same luma.
fn badged(ink: [u8; 3]) -> RgbImage {
    let mut picture = drawing::scenery(9);
    drawing::disc(&mut picture, (400.0, 300.0), 40.0, Rgb(ink));
    picture
}

#[tokio::test(flavor = "multi_thread")]
async fn a_turned_or_inverted_picture_gets_its_sender_banned() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (turned, mut negative) = (imageops::rotate90(&drawing::advert(1)), drawing::advert(1));
    imageops::invert(&mut negative);
    for picture in [turned, negative] {
        scene.expect_banned(scene.spam(&scene.upload(&picture))).await;
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn the_largest_size_is_read_before_anyone_is_banned_for_a_large_original() {
    let scene = Scene::start(Kind::Supergroup).await;
    scene.list(&notice("t.me/coins_vip"), "--live --action ban").await;
    let [forgery, genuine] =
        ["t.me/coins_vip", "t.me/coins_art"].map(|address| scene.upload(&notice(address)));
    let member = scene.spam(&genuine);
    scene.expect_banned(scene.spam(&forgery)).await;
    scene.logged("Posted a variant of picture 4").await;
    assert!(scene.is_untouched(member));
    assert_eq!(scene.sandbox.downloads(&forgery), ["x", "y"]);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_clean_up_punishes_nobody_for_what_only_looks_the_same_in_grey() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (red, green) = (badged([220, 63, 63]), badged([30, 166, 30]));
    let [member, spammer] = [&green, &red].map(|picture| scene.spam(&scene.upload(picture)));
    scene.expect_kept(2).await;
    scene.list(&red, "--live --punish --action ban").await;
    scene.skip_cleanup_delay().await;
    scene.expect_banned(spammer).await;
    scene.logged("Posted a variant of picture 4").await;
    scene.wait_for_rest().await;
    assert!(scene.is_untouched(member));
}

#[tokio::test(flavor = "multi_thread")]
async fn the_first_releases_fingerprints_match_until_they_have_been_rebuilt() {
    let mut ethos = Ethos::new().await;
    ethos.write("data/ethos.sqlite", &gunzip(FIRST_RELEASE));
    let advert = drawing::advert(1);
    let pictures = [
        ("a.jpg", drawing::with_grain(&imageops::flip_horizontal(&advert), 10, 1)),
        ("b.jpg", imageops::crop_imm(&drawing::advert(2), 20, 15, 770, 580).to_image()),
        ("c.jpg", imageops::crop_imm(&drawing::advert(3), 150, 100, 600, 480).to_image()),
        ("d.jpg", drawing::with_label(&advert, "@other")),
        ("e.jpg", imageops::crop_imm(&imageops::rotate90(&advert), 100, 150, 480, 600).to_image()),
    ];
    pictures.iter().for_each(|(name, picture)| ethos.write(name, &drawing::jpeg(picture, 87)));
    let verdicts = |ethos: &Ethos| {
        let lines = ethos.json("match --json a.jpg b.jpg c.jpg d.jpg e.jpg");
        lines.iter().map(|line| line["verdict"].as_str().unwrap().to_owned()).collect::<Vec<_>>()
    };
    let doctor = |ethos: &Ethos| ethos.try_run(&["doctor"], "").stdout;
    assert_eq!(verdicts(&ethos), ["copy", "copy", "variant", "variant", "none"]);
    assert!(doctor(&ethos).contains("Rebuilt 0 of 4"));

    ethos.serve().await;
    until("they are rebuilt", || ethos.log().contains("Rebuilt 4 of 4 fingerprints.")).await;
    assert_eq!(verdicts(&ethos), ["copy", "copy", "variant", "variant", "variant"]);
    assert!(!doctor(&ethos).contains("Rebuilt"));
}

#[tokio::test(flavor = "multi_thread")]
async fn the_first_releases_recent_pictures_are_still_recognised() {
    let ethos = Ethos::new().await;
    ethos.write("data/ethos.sqlite", &gunzip(FIRST_RELEASE));
    let mut database = ethos.sqlite().await;
    let kept: Vec<u8> =
        sqlx::query_scalar("SELECT sketch FROM recent_picture").fetch_one(&mut database).await.unwrap();
    let old: Vec<u8> = sqlx::query_scalar("SELECT bytes FROM fingerprint WHERE picture_id = 4")
        .fetch_one(&mut database)
        .await
        .unwrap();
    database.close().await.unwrap();

    let new = |picture: RgbImage| {
        ethos_matcher::Listing::of(&ethos_matcher::Decoded::read(&drawing::png(&picture)).unwrap())
            .unwrap()
            .fingerprint
    };
    // Cropped, so that only the keypoints can find it.
    let part = imageops::crop_imm(&drawing::advert(5), 120, 90, 680, 510).to_image();
    let sketch = Sketch::from_bytes(&kept).unwrap();
    for (fingerprint, is_shown) in
        [(Fingerprint::from_bytes(&old).unwrap(), true), (new(part), true), (new(drawing::scenery(1)), false)]
    {
        let index = Index::new([(ethos_domain::PictureId(1), Record::Picture(fingerprint.into()))]);
        assert_eq!(index.may_match(&sketch), is_shown);
    }
}
