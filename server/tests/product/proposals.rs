//! Pictures that Ethos files by itself: for what they say, or for turning up in many groups.

use ethos_domain::{PictureId, Proposals};
use ethos_sandbox::{Draft, Kind, Media, drawing};
use image::{RgbImage, imageops};
use serde_json::json;

use crate::harness::{Ethos, Scene, eventually, until};

const OFFER: [&str; 3] = ["Earn $500 a day from home", "No experience needed", "Write to me in private"];
/// The rules find nothing in it.
const CHARMS: [&str; 2] = ["Madam Zora sells lucky amulets", "blessed under the full moon"];
/// The first record after the scene's three.
const PROPOSED: PictureId = PictureId(4);
const DAY: i32 = 24 * 3600;

fn notice(seed: u64, lines: &[&str]) -> RgbImage {
    drawing::with_panel(&drawing::scenery(seed), lines)
}

fn coded(seed: u64, address: &str) -> RgbImage {
    drawing::with_code(&drawing::scenery(seed), address)
}

async fn proposals(scene: &Scene) -> Proposals {
    scene.wait_for_rest().await;
    scene.store().await.count_proposals().await.unwrap()
}

/// The scene's group, which is trusted, and two that are not. All three propose.
async fn three_groups(ethos: Ethos) -> (Scene, [i64; 3]) {
    let (scene, []) = Scene::with_elders(ethos, Kind::Supergroup, "propose=true").await;
    let stranger = async |kind| scene.another_group(kind, "propose=true trusted=false").await.0;
    let groups = [stranger(Kind::Supergroup).await, stranger(Kind::Basic).await, scene.group];
    (scene, groups)
}

async fn post_in(scene: &Scene, group: i64, media: &Media) {
    scene.sandbox.post(group, Draft::media(scene.member_of(group), media)).unwrap();
    scene.wait_for_rest().await;
}

#[tokio::test(flavor = "multi_thread")]
async fn read_catches_up_on_the_list_and_gives_each_reason() {
    let mut ethos = Ethos::new().await;
    ethos.write(
        "listed.png",
        &drawing::png(&drawing::with_code(&notice(1, &CHARMS), "https://zora.example/shop?ref=1")),
    );
    ethos.run("picture add --live listed.png");
    let files = [
        (notice(2, &OFFER), "trust score of"),
        (notice(3, &CHARMS), "repeat those of picture 1"),
        (coded(4, "http://www.zora.example/shop/?ref=2"), "leads where that of picture 1 does"),
        (drawing::with_code(&notice(5, &["The plant sale is on Sunday"]), "https://zora.example/about"), ""),
    ];
    for (number, (picture, _)) in files.iter().enumerate() {
        ethos.write(&format!("in/{number}.jpg"), &drawing::jpeg(picture, 85));
    }
    let without = ethos.try_run(&["read", "--json", "in"], "");
    assert!(
        without.stderr.contains("tesseract was not found")
            && without.stdout.matches("\"suspect\":true").count() == 1
    );
    assert!(ethos.try_run(&["doctor"], "").stdout.contains("tesseract was not found"));

    ethos.use_tesseract();
    let read = ethos.json("read --json in");
    for (line, (_, reason)) in read.iter().zip(&files) {
        assert!(
            line["suspect"] == !reason.is_empty() && line["reasons"].to_string().contains(reason),
            "{line}"
        );
    }
    assert_eq!((read.len(), &read[3]["codes"]), (4, &json!(["https://zora.example/about"])));
    assert!(read[3]["text"].as_str().unwrap().contains("The plant sale is on Sunday"));
    ethos.write("notes.txt", b"no picture");
    assert!(ethos.fail("read notes.txt", "").contains("notes.txt: The file is not a picture"));
    ethos.env.push(("ETHOS_OCR_LANGUAGES", "klingon".into()));
    assert!(ethos.try_run(&["doctor"], "").stdout.contains("none of the languages klingon"));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_listed_pictures_words_are_searched_and_stand_in_for_its_description_until_it_is_forgotten() {
    let mut ethos = Ethos::new().await;
    ethos.use_postgres();
    ethos.use_tesseract();
    ethos.serve().await;
    ethos.write("listed.png", &drawing::png(&notice(1, &CHARMS)));
    ethos.run("picture add listed.png");
    let (master, client) = (ethos.log_in("master").await, ethos.client("Desk --rights query"));
    let search = async || {
        client.get("pictures?q=LUCKY+amulets+blessed").await["items"].as_array().unwrap().first().cloned()
    };
    let found = eventually("it has been read", search).await;
    assert!(
        found["description"] == "NEEDSDESCRIPTION" && found["words"].as_str().unwrap().contains(CHARMS[0])
    );
    for page in ["/pictures?status=pending", "/review", "/pictures/1"] {
        assert!(master.page(page).await.contains(CHARMS[0]), "{page}");
    }
    master.ask("forget_picture", "id=1").await;
    assert!(ethos.dump().0["reading"].is_empty());
}

#[tokio::test(flavor = "multi_thread")]
async fn a_newcomers_suspect_picture_is_proposed_once_and_voted_on_and_a_rejected_one_never_returns() {
    let mut ethos = Ethos::new().await;
    ethos.use_tesseract();
    let (scene, [elder]) =
        Scene::with_elders(ethos, Kind::Supergroup, "read_pictures=true voting=true").await;
    let (_, operator) = scene.linked("operator").await;
    let (offer, copy) = (notice(2, &OFFER), |quality| {
        scene.sandbox.upload_file(&drawing::jpeg(&notice(2, &OFFER), quality), "image/jpeg")
    });
    scene.post(Draft::media(elder, &scene.upload(&offer)));
    scene.spam(&scene.upload(&notice(5, &["The plant sale is on Sunday"])));
    assert_eq!(proposals(&scene).await, Proposals::default());

    let posts = [scene.spam(&scene.upload(&offer)), scene.spam(&copy(70))];
    for (_, post) in posts {
        scene.vote_on(post).await;
    }
    assert_eq!(proposals(&scene).await, Proposals { waiting: 1, ..Proposals::default() });
    scene.skip(11).await;
    assert!(scene.private_message(operator, "Ethos proposes picture no. 4").await.contains("trust score of"));
    assert!(posts.into_iter().all(|post| scene.is_untouched(post)));

    scene.change("picture reject 4").await;
    let again = scene.spam(&copy(60));
    assert_eq!(proposals(&scene).await, Proposals { rejected: 1, ..Proposals::default() });
    assert!(scene.answers_to(scene.group, again.1).is_empty());
}

#[tokio::test(flavor = "multi_thread")]
async fn a_flood_of_pictures_to_read_is_dropped_and_counted_and_holds_up_no_removal() {
    let mut ethos = Ethos::new().await;
    // It reads nothing until the gate is opened.
    let script = format!(
        "#!/bin/sh\n[ $1 = --list-langs ] && echo eng && exit\nwhile [ ! -e {} ]; do sleep 0.1; done\n",
        ethos.path("gate").display()
    );
    ethos.write("tesseract", script.as_bytes());
    std::fs::set_permissions(ethos.path("tesseract"), std::os::unix::fs::PermissionsExt::from_mode(0o755))
        .unwrap();
    ethos.env.push(("ETHOS_TESSERACT", "./tesseract".into()));
    let scene = Scene::prepare(ethos, Kind::Supergroup, 2);
    scene.run("group set default read_pictures=true");
    let (scene, small) =
        (scene.open().await, drawing::png(&imageops::thumbnail(&drawing::scenery(1), 80, 60)));
    (0..14).for_each(|_| _ = scene.spam(&scene.sandbox.upload_photo(&small).unwrap()));
    eventually("some are dropped", async || {
        (scene.metric("ethos_readings_dropped_total").await >= 3).then_some(())
    })
    .await;
    scene.expect_banned(scene.spam(&scene.banned)).await;
    scene.write("gate", b"");
}

async fn copies_in_three_groups_are_proposed_and_deleted_if_nobody_decides(ethos: Ethos) {
    let ((scene, groups), advert) = (three_groups(ethos).await, notice(9, &CHARMS));
    let copies = [
        imageops::flip_horizontal(&advert),
        imageops::thumbnail(&advert, 600, 450),
        drawing::with_grain(&advert, 8, 1),
    ];
    for (group, copy) in groups.into_iter().zip(&copies) {
        assert_eq!(scene.pictures().len(), 3);
        post_in(&scene, group, &scene.upload(copy)).await;
    }
    post_in(&scene, groups[0], &scene.upload(&advert)).await;
    assert_eq!(proposals(&scene).await, Proposals { waiting: 1, ..Proposals::default() });
    let (store, viewer) = (scene.store().await, scene.log_in("viewer").await);
    let review = viewer.ask("review_queue", "take=9").await["waiting"][0].clone();
    assert_eq!(review["shown"]["suspicion"], "Newcomers posted it in 3 groups within an hour.");
    assert_eq!((&review["report_count"], &review["reach"]["posts"]), (&json!(3), &json!(4)));

    scene.skip(7 * DAY - 60).await;
    assert_eq!(proposals(&scene).await.waiting, 1);
    scene.skip(120).await;
    assert_eq!(proposals(&scene).await, Proposals { expired: 1, ..Proposals::default() });
    assert!(
        scene.pictures().len() == 3
            && store.original(PROPOSED).await.unwrap().is_none()
            && scene.rows("report") == 0
    );

    // The caches have forgotten it too, or its copies would be filed beside a record that is gone.
    let again = scene.upload(&advert);
    for group in groups {
        post_in(&scene, group, &again).await;
    }
    scene.change("picture approve 5").await;
    assert!(viewer.page("/").await.contains("1 of 2 proposals approved"));
    scene.skip(8 * DAY).await;
    assert_eq!(proposals(&scene).await, Proposals { approved: 1, expired: 1, ..Proposals::default() });
}

#[tokio::test(flavor = "multi_thread")]
async fn copies_in_three_groups_are_proposed_and_deleted_if_nobody_decides_on_sqlite() {
    copies_in_three_groups_are_proposed_and_deleted_if_nobody_decides(Ethos::new().await).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn copies_in_three_groups_are_proposed_and_deleted_if_nobody_decides_on_postgres() {
    let mut ethos = Ethos::new().await;
    ethos.use_postgres();
    copies_in_three_groups_are_proposed_and_deleted_if_nobody_decides(ethos).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn no_sticker_look_alike_slow_spread_or_trusted_members_picture_is_proposed() {
    let (scene, groups) = three_groups(Ethos::new().await).await;
    let (sticker, favourite, slow) = (
        scene.sandbox.upload_sticker(&drawing::png(&drawing::scenery(10))),
        scene.photo(11),
        scene.photo(12),
    );
    let (trusted, its_owner) = scene.another_group(Kind::Supergroup, "").await;
    scene
        .sandbox
        .post(
            trusted,
            Draft::media(its_owner, &scene.upload(&drawing::with_grain(&drawing::scenery(11), 5, 1))),
        )
        .unwrap();
    for (group, name) in groups.into_iter().zip(["@ask_ann", "@win_bob", "@tip_eve"]) {
        for media in
            [&sticker, &favourite, &slow, &scene.upload(&drawing::with_label(&drawing::scenery(13), name))]
        {
            if group == scene.group && std::ptr::eq(media, &slow) {
                continue;
            }
            post_in(&scene, group, media).await;
        }
    }
    scene.skip(3601).await;
    post_in(&scene, scene.group, &slow).await;
    assert_eq!(proposals(&scene).await, Proposals::default());

    for group in &groups[..2] {
        post_in(&scene, *group, &slow).await;
    }
    until("the same picture within an hour is proposed", || scene.pictures().len() == 4).await;
}
