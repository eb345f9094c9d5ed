//! An approval deletes the copies that were posted before it.

use std::time::{Duration, Instant};

use ethos_domain::{ActivityKind, Cleanup, CleanupState, PictureId, Status, Timestamp};
use ethos_sandbox::{Content, Draft, Kind, drawing};
use image::imageops;

use crate::harness::{Browser, Ethos, Scene, eventually, until};

/// The first picture that a test adds to the scene's three.
const ADDED: PictureId = PictureId(4);

async fn expect_reach(scene: &Scene, picture: PictureId, posts: u64, groups: u64) {
    let store = scene.store().await;
    let is_counted = async || {
        store
            .reach(&[picture])
            .await
            .unwrap()
            .remove(&picture)
            .filter(|reach| (reach.posts, reach.groups, reach.gone) == (posts, groups, 0))
    };
    eventually("the earlier copies are counted", is_counted).await;
}

async fn expect_open(scene: &Scene, states: &[CleanupState]) {
    let store = scene.store().await;
    let open =
        async || store.open_cleanups().await.unwrap().iter().map(|cleanup| cleanup.state).collect::<Vec<_>>();
    eventually("the clean-ups move on", async || (open().await == states).then_some(())).await;
}

async fn earlier_copies_go_and_nobody_is_punished(ethos: Ethos) {
    let scene = Scene::prepare(ethos, Kind::Supergroup, 2).open().await;
    let (advert, basic, watching) =
        (drawing::scenery(9), scene.unassigned_group(Kind::Basic), scene.unassigned_group(Kind::Supergroup));
    scene.run(&format!("group set {watching} log_only=true"));
    let (photo, innocent) = (scene.upload(&advert), scene.photo(1));
    let (member, edited) = (scene.member(), scene.spam(&photo));
    let album =
        [&innocent, &photo].map(|media| scene.post(Draft { album: Some(3), ..Draft::media(member, media) }));
    let mirrored = scene.upload(&imageops::flip_horizontal(&advert));
    let [elsewhere, watched] = [basic, watching]
        .map(|group| scene.sandbox.post(group, Draft::media(scene.member_of(group), &mirrored)).unwrap());
    let by_admin = (scene.owner, scene.post(Draft::media(scene.owner, &photo)));
    let kept = [
        by_admin,
        edited,
        scene.spam(&innocent),
        scene.spam(&scene.upload(&drawing::with_label(&advert, "@other"))),
    ];
    scene.expect_kept(8).await;
    scene.sandbox.edit(scene.group, edited.1, Content::Media(innocent.clone())).unwrap();

    scene.list(&advert, "--action ban").await;
    expect_reach(&scene, ADDED, 3, 3).await;
    let approved = Instant::now();
    scene.run("picture approve 4");
    let most_of_it = Cleanup::DELAY - Duration::from_secs(2);
    scene.skip(most_of_it.as_secs() as i32).await;
    scene.wait_for_rest().await;
    let is_whole = album.iter().all(|part| scene.sandbox.has_post(scene.group, *part));
    assert!(is_whole || approved.elapsed() + most_of_it >= Cleanup::DELAY);
    scene.skip(2).await;
    for part in album {
        scene.expect_deleted(part).await;
    }
    until("the other group's copy goes", || !scene.sandbox.has_post(basic, elsewhere)).await;
    assert_eq!(scene.logged("Would delete.").await.kind, ActivityKind::LogOnly);
    expect_open(&scene, &[]).await;
    assert!(
        kept.into_iter().all(|post| scene.is_untouched(post)) && scene.sandbox.has_post(watching, watched)
    );
    assert_eq!(scene.calls("channels.editBanned") + scene.calls("messages.deleteChatUser"), 0);
}

#[tokio::test(flavor = "multi_thread")]
async fn earlier_copies_go_and_nobody_is_punished_on_sqlite() {
    earlier_copies_go_and_nobody_is_punished(Ethos::new().await).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn earlier_copies_go_and_nobody_is_punished_on_postgres() {
    let mut ethos = Ethos::new().await;
    ethos.use_postgres();
    earlier_copies_go_and_nobody_is_punished(ethos).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn senders_are_punished_if_asked_and_an_approval_taken_back_deletes_nothing() {
    let mut scene = Scene::start(Kind::Supergroup).await;
    let [taken_back, skipped, counted, punished] =
        [9, 10, 11, 12].map(|seed| scene.spam(&scene.upload(&drawing::scenery(seed))));
    let warning = scene.spam(&scene.upload(&drawing::with_bar(&drawing::scenery(12), "Careful, a scam")));
    scene.expect_kept(5).await;
    for (seed, action, then) in
        [(9, "ban", "disable 4"), (10, "ban", "skip-cleanup 5"), (11, "nothing", "list"), (12, "ban", "list")]
    {
        scene.write("upload.png", &drawing::png(&drawing::scenery(seed)));
        scene.run(&format!("picture add --live --punish --action {action} upload.png"));
        scene.run(&format!("picture {then}"));
    }
    // What is kept is on disk, and so is the clean-up.
    scene.ethos.kill();
    scene.ethos.serve().await;
    // A reaction reaches the bot as an edit, and does not make an earlier copy a new post.
    scene.settle().await;
    let reacted_to = scene.sandbox.posts(scene.group).into_iter().find(|post| post.id == skipped.1).unwrap();
    scene.sandbox.edit(scene.group, reacted_to.id, reacted_to.content).unwrap();
    scene.skip_cleanup_delay().await;
    scene.expect_banned(punished).await;
    scene.expect_deleted(warning.1).await;
    expect_open(&scene, &[]).await;
    assert!(
        [taken_back, skipped, counted].into_iter().all(|post| scene.is_untouched(post))
            && !scene.is_banned(warning.0)
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn a_first_post_that_is_judged_before_an_approval_and_written_down_after_it_goes_too() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (advert, member) = (drawing::scenery(9), scene.member());
    let photo = scene.upload(&advert);
    scene.list(&advert, "--action ban").await;
    scene.settle().await;

    let client = scene.client("Prometheus --rights query");
    let metrics = async || {
        let request = Browser::new(&client.url).request("GET", "/metrics").bearer_auth(&client.secret);
        request.send().await.unwrap().text().await.unwrap()
    };

    // While the approval holds the database, the bot can judge but not write.
    let store = scene.store().await;
    let mut approval = store.begin().await.unwrap();
    let post = scene.post(Draft::media(member, &photo));
    let is_judged = async || metrics().await.contains("ethos_pictures_judged_total 1\n").then_some(());
    eventually("the photo is judged", is_judged).await;
    approval.set_status(&[ADDED], Status::Live, "Olive").await.unwrap();
    approval.begin_cleanup(ADDED, false, Timestamp::now() + Cleanup::DELAY).await.unwrap();
    approval.commit().await.unwrap();
    scene.skip_cleanup_delay().await;
    scene.expect_deleted(post).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn past_fifty_posts_it_waits_for_a_confirmation() {
    let scene = Scene::start(Kind::Supergroup).await;
    let member = scene.member();
    let [fifty, more] = [(9, 50), (10, 51)].map(|(seed, count)| {
        let photo = scene.upload(&drawing::scenery(seed));
        (0..count).map(|_| scene.post(Draft::media(member, &photo))).collect::<Vec<_>>()
    });
    scene.expect_kept(101).await;
    scene.list(&drawing::scenery(9), "--live").await;
    scene.list(&drawing::scenery(10), "--live").await;
    assert!(scene.fail("picture confirm-cleanup 5", "").contains("is waiting"));
    let left =
        |posts: &[i32]| posts.iter().filter(|&&post| scene.sandbox.has_post(scene.group, post)).count();
    scene.skip_cleanup_delay().await;
    until("the fifty go", || left(&fifty) == 0).await;
    expect_open(&scene, &[CleanupState::Held]).await;
    assert_eq!(left(&more), 51);
    scene.run("picture confirm-cleanup 5");
    until("the rest go", || left(&more) == 0).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn nothing_is_kept_at_run_level_one_or_with_no_room() {
    for (run_level, megabytes) in [(1, "1000"), (2, "0")] {
        let mut ethos = Ethos::new().await;
        ethos.env.push(("ETHOS_RECENT_MB", megabytes.into()));
        let scene = Scene::prepare(ethos, Kind::Supergroup, run_level).open().await;
        scene.spam(&scene.photo(1));
        scene.settle().await;
        assert_eq!(scene.store().await.last_recent_file().await.unwrap(), 0);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_plain_photos_forwards_are_counted_though_another_size_was_kept() {
    let scene = Scene::start(Kind::Supergroup).await;
    let plain = scene.upload(&image::RgbImage::new(1280, 960));
    let [(_, reported), _] = [(); 2].map(|()| scene.spam(&plain));
    scene.expect_kept(2).await;
    scene.ask_in(scene.group, Draft::reply(scene.owner, "/md5add", reported)).await;
    expect_reach(&scene, ADDED, 2, 1).await;
}
