//! Videos in a group, on the command line and over HTTP. `crates/video/tests` has the verdict for each alteration.

use ethos_domain::{ActivityKind, PictureId};
use ethos_sandbox::{
    Kind, Media, drawing,
    filming::{self, Film, H264, VP9},
};
use serde_json::json;

use crate::harness::{Ethos, Scene, base64, eventually, until};

/// The first record that a test adds to the scene's three pictures.
const ADDED: PictureId = PictureId(4);

/// With an innocent thumbnail, since its sender chooses that.
fn upload(scene: &Scene, file: &[u8]) -> Media {
    scene.sandbox.upload_with_thumbnail(file, "video/mp4", &drawing::scenery(50))
}

fn smaller(film: &Film) -> Vec<u8> {
    film.encoded(&format!("-vf scale=400:300 {H264}"))
}

async fn list(scene: &Scene, film: &Film, options: &str) {
    scene.write("clip.mp4", &film.mp4());
    scene.change(&format!("picture add --live --action ban {options} clip.mp4")).await;
}

/// One download is of its opening bytes, and tells that it is no picture.
fn whole_downloads(scene: &Scene, video: &Media) -> usize {
    scene.sandbox.downloads(video).iter().filter(|size| size.is_empty()).count().saturating_sub(1)
}

async fn a_reported_clip_is_approved_and_its_copies_are_punished(ethos: Ethos) {
    let (scene, advert) = (Scene::prepare(ethos, Kind::Supergroup, 2).open().await, Film::advert(1));
    let reported = upload(&scene, &advert.mp4());
    assert!(scene.report(&reported, "/md5add -a ban").await.contains("Saved as pending"));
    assert_eq!(
        [&reported, &scene.banned].map(|file| scene.record(file)["media"].clone()),
        ["video", "picture"]
    );
    assert!(scene.report(&upload(&scene, &smaller(&advert)), "/md5add").await.contains("already listed"));
    scene.change("picture approve 4").await;

    let sticker = scene.sandbox.upload_file(&advert.encoded(VP9), "video/webm");
    for post in [&reported, &sticker, &sticker] {
        scene.expect_banned(scene.spam(post)).await;
    }
    assert_eq!(whole_downloads(&scene, &sticker), 1);
    let innocent = scene.spam(&upload(&scene, &Film::footage(2, 1.0).mp4()));
    scene.settle().await;
    assert!(scene.is_untouched(innocent));
    assert_eq!(scene.record(&reported)["times_seen"], 3);

    let restored = Ethos::new().await;
    restored.write("backup", &scene.backup());
    restored.write("copy.mp4", &smaller(&advert));
    restored.run("restore backup");
    assert_eq!(restored.pictures(), scene.pictures());
    assert_eq!(restored.json("match --json copy.mp4")[0]["verdict"], "copy");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_reported_clip_is_approved_and_its_copies_are_punished_on_sqlite() {
    a_reported_clip_is_approved_and_its_copies_are_punished(Ethos::new().await).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_reported_clip_is_approved_and_its_copies_are_punished_on_postgres() {
    let mut ethos = Ethos::new().await;
    ethos.use_postgres();
    a_reported_clip_is_approved_and_its_copies_are_punished(ethos).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_listed_picture_is_punished_behind_a_decoy_unless_videos_are_off() {
    let (scene, advert) = (Scene::start(Kind::Supergroup).await, drawing::advert(1));
    let hidden = Film::still(&drawing::scenery(50), 0.4).then(&Film::still(&advert, 2.0)).mp4();
    scene.expect_banned(scene.spam(&upload(&scene, &hidden))).await;
    // Its thumbnail costs the post at once, and its frames then cost the sender.
    scene
        .expect_banned(scene.spam(&scene.sandbox.upload_with_thumbnail(&hidden, "video/mp4", &advert)))
        .await;
    scene.settle().await;
    assert_eq!(scene.record(&scene.banned)["times_seen"], 2);

    scene.change("group set default videos=false").await;
    let video = upload(&scene, &hidden);
    let unchecked = scene.spam(&video);
    assert!(scene.report(&video, "/md5add").await.contains("Saved as pending"));
    scene.settle().await;
    assert!(scene.is_untouched(unchecked) && scene.sandbox.downloads(&video).contains(&"m"));
    assert_eq!(scene.pictures()[3]["media"], "picture");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_reworking_goes_and_what_lacks_a_part_of_the_clip_stays() {
    let (scene, advert) = (Scene::start(Kind::Supergroup).await, Film::advert(1));
    list(&scene, &advert, "--reworkings remove").await;
    let reworded = upload(&scene, &Film::footage(1, 3.0).with_words("earn-77.example", 1.0).mp4());
    let (spared, post) = scene.spam(&reworded);
    scene.expect_deleted(post).await;
    scene.logged_of(spared, "Posted a reworking of picture 4").await;
    assert_eq!(scene.record(&reworded)["variant_of"], 4);

    let news = Film::footage(2, 1.0).then(&advert.part(1.5..2.5)).then(&Film::footage(3, 1.0));
    for film in [news, Film::footage(1, 3.0)] {
        let post = scene.spam(&upload(&scene, &film.mp4()));
        scene.settle().await;
        assert!(scene.is_untouched(post));
    }
    scene.change("group set default variants=act").await;
    scene.expect_deleted(scene.spam(&upload(&scene, &Film::footage(1, 3.0).mp4())).1).await;
    scene.settle().await;
    assert_eq!(scene.calls("channels.editBanned"), 0);
}

#[tokio::test(flavor = "multi_thread")]
async fn an_animation_is_judged_by_its_first_frame_where_videos_are_off() {
    let (scene, advert) = (Scene::start(Kind::Supergroup).await, Film::still(&drawing::advert(1), 0.8));
    let gif = |film: Film| scene.sandbox.upload_file(&film.gif(), "image/gif");
    let (plain, hidden) = (gif(advert.clone()), gif(Film::still(&drawing::scenery(50), 0.1).then(&advert)));
    scene.expect_banned(scene.spam(&hidden)).await;
    scene.change("group set default videos=false").await;
    let unseen = scene.spam(&hidden);
    scene.expect_banned(scene.spam(&plain)).await;
    scene.settle().await;
    assert!(scene.is_untouched(unseen));
}

#[tokio::test(flavor = "multi_thread")]
async fn one_that_is_past_the_limits_or_damaged_is_judged_by_its_thumbnail_and_refused_by_name() {
    let (scene, whole) = (Scene::start(Kind::Supergroup).await, Film::still(&drawing::advert(1), 1.0).mp4());
    let files = [
        (
            filming::ffmpeg(&format!("-f lavfi -i color=size=16x16:rate=1:duration=190 {H264}"), &[]),
            "3 minutes",
        ),
        ([&whole[..], &vec![0; 21 << 20]].concat(), "20 MB"),
        (whole[..whole.len() * 2 / 3].to_vec(), "cut short"),
    ];
    for (file, cause) in &files {
        let (who, post) =
            scene.spam(&scene.sandbox.upload_with_thumbnail(file, "video/mp4", &drawing::advert(1)));
        let entry = scene.logged_of(who, cause).await;
        assert!(
            entry.kind == ActivityKind::Unjudged && entry.reason.contains("only its thumbnail was checked")
        );
        scene.expect_deleted(post).await;
        scene.write("bad.mp4", file);
        let refusal = scene.fail("picture add bad.mp4", "");
        assert!(refusal.contains("bad.mp4") && refusal.contains(cause), "{refusal}");
    }
    scene.settle().await;
    assert_eq!((scene.calls("channels.editBanned"), scene.pictures().len()), (0, 3));
}

#[tokio::test(flavor = "multi_thread")]
async fn without_ffmpeg_it_says_so_and_matches_what_it_can_until_there_is_one() {
    const WARNING: &str = "ffmpeg was not found";
    let mut ethos = Ethos::new().await;
    ethos.env.push(("ETHOS_FFMPEG", String::new()));
    let (mut scene, advert) = (Scene::prepare(ethos, Kind::Supergroup, 2).open().await, Film::advert(1));
    scene.write("clip.mp4", &advert.mp4());
    let added = scene.try_run(&["picture", "add", "--live", "--action", "ban", "clip.mp4"], "");
    assert!(added.succeeded && (added.stdout + &added.stderr).contains(WARNING));
    assert!(scene.try_run(&["doctor"], "").stdout.contains(WARNING));
    assert!(scene.log_in("viewer").await.page("/").await.contains(WARNING));
    scene.wait_for_rest().await;

    let animation = Film::still(&drawing::advert(1), 0.3).gif();
    scene.expect_banned(scene.spam(&scene.sandbox.upload_file(&animation, "image/gif"))).await;
    scene.expect_banned(scene.spam(&upload(&scene, &advert.mp4()))).await;
    let unread = scene.spam(&upload(&scene, &smaller(&advert)));
    scene.settle().await;
    assert!(scene.is_untouched(unread));

    scene.ethos.stop();
    scene.ethos.env.clear();
    scene.ethos.serve().await;
    scene.write("copy.mp4", &smaller(&advert));
    until("the clip has been read", || scene.json("match --json copy.mp4")[0]["verdict"] == "copy").await;
    assert!(scene.try_run(&["doctor"], "").stdout.contains("ffmpeg reads them"));
}

#[tokio::test(flavor = "multi_thread")]
async fn more_videos_than_are_decoded_at_a_time_are_added_in_one_command() {
    let (ethos, count) = (Ethos::new().await, 2 + std::thread::available_parallelism().unwrap().get());
    (0..count)
        .for_each(|seed| ethos.write(&format!("clips/{seed}.mp4"), &Film::footage(seed as u64, 0.6).mp4()));
    ethos.run("picture add clips");
    assert_eq!(ethos.pictures().len(), count);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_drawn_sticker_is_punished_by_its_md5_and_deleted_by_its_thumbnail() {
    let scene = Scene::start(Kind::Supergroup).await;
    let sticker = |name| {
        scene.sandbox.upload_with_thumbnail(
            &filming::tgs(name),
            "application/x-tgsticker",
            &drawing::advert(9),
        )
    };
    assert!(scene.report(&sticker("Prize"), "/md5add -a ban").await.contains("Saved as pending"));
    scene.change("picture approve 4").await;
    scene.expect_banned(scene.spam(&sticker("Prize"))).await;
    let (spared, post) = scene.spam(&sticker("Another prize"));
    scene.expect_deleted(post).await;
    // A spammer can give a sticker anyone's picture as its thumbnail.
    let photo = scene.spam(&scene.upload(&drawing::advert(9)));
    scene.settle().await;
    assert!(!scene.is_banned(spared) && scene.is_untouched(photo));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_clean_up_deletes_earlier_copies_but_not_what_only_shares_frames() {
    let (scene, advert) = (Scene::start(Kind::Supergroup).await, Film::advert(1));
    let files = [smaller(&advert), Film::still(&drawing::advert(9), 1.0).mp4(), advert.part(1.0..3.0).mp4()];
    let [copy, still, part] = files.map(|file| scene.spam(&upload(&scene, &file)));
    // Each is kept as its frames, and as its thumbnail.
    scene.expect_kept(6).await;
    list(&scene, &advert, "").await;
    scene.list(&drawing::advert(9), "--live --action ban").await;
    scene.skip_cleanup_delay().await;
    scene.expect_all_deleted(&[copy, still]).await;
    let store = scene.store().await;
    eventually("the clean-ups end", async || store.open_cleanups().await.unwrap().is_empty().then_some(()))
        .await;
    scene.settle().await;
    assert!(scene.is_untouched(part) && scene.calls("channels.editBanned") == 0);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_group_deletes_copies_of_a_clip_that_its_admin_has_called_spam() {
    let (scene, advert) = (Scene::start(Kind::Supergroup).await, Film::advert(1));
    let spam = scene.spam(&upload(&scene, &advert.mp4()));
    assert!(scene.command_on(spam.1, "/spam").await.contains("I delete copies of it here"));
    scene.expect_banned(spam).await;
    let (spared, copy) = scene.spam(&scene.sandbox.upload_file(&smaller(&advert), "video/mp4"));
    scene.expect_deleted(copy).await;
    scene.settle().await;
    assert!(!scene.is_banned(spared));
}

#[tokio::test(flavor = "multi_thread")]
async fn the_api_adds_one_the_console_serves_it_in_parts_and_forgetting_erases_its_frames() {
    let (scene, advert) = (Scene::start(Kind::Supergroup).await, Film::advert(1));
    let (master, store, file) = (scene.log_in("master").await, scene.store().await, advert.mp4());
    scene.spam(&scene.sandbox.upload_file(&smaller(&advert), "video/mp4"));
    eventually("its frames are kept", async || store.recent_pixels(1).await.unwrap()).await;
    let client = scene.client("Desk --rights query,write");
    let (status, added) = client.send("POST", "pictures", json!({ "data": base64(&file) })).await;
    assert_eq!((status, &added["media"], &added["has_thumbnail"]), (201, &json!("video"), &json!(true)));
    assert!(!scene.run("export --format pdq --status pending").contains("pdq "));

    let part = async |range: &str| {
        master.request("GET", "/pictures/4/original").header("range", range).send().await.unwrap()
    };
    let middle = part("bytes=100-199").await;
    assert_eq!(
        (middle.status().as_u16(), middle.headers()["content-type"].to_str().unwrap()),
        (206, "video/mp4")
    );
    assert_eq!(middle.headers()["content-range"], format!("bytes 100-199/{}", file.len()));
    assert_eq!(middle.bytes().await.unwrap(), file[100..200]);
    assert_eq!(part("bytes=-10").await.bytes().await.unwrap(), file[file.len() - 10..]);
    assert_eq!(part("bytes=99999999-").await.status(), 416);
    assert_eq!(part("pages=1").await.bytes().await.unwrap(), file);
    let frame = async |at: u32| master.get(&format!("/pictures/4/frame/{at}")).await.bytes().await.unwrap();
    assert_eq!(image::load_from_memory(&frame(2000).await).unwrap().width(), 480);
    assert_ne!(frame(0).await, frame(2000).await);

    master.ask("forget_picture", "id=4").await;
    assert_eq!([store.original(ADDED).await.unwrap(), store.reference(ADDED).await.unwrap()], [None, None]);
    assert_eq!(store.recent_pixels(1).await.unwrap(), Some(vec![]));
    assert_eq!(master.get("/pictures/4/frame/0").await.status(), 404);
}
