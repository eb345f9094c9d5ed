//! An edit counts for what it brings. A reaction, which Telegram sends as an edit, brings nothing.

use ethos_sandbox::{Content, Draft, Extras, Kind, Media, drawing, services::Service};

use crate::harness::{Ethos, Scene};

const MONTH: i32 = 30 * 24 * 3600;

/// Of a month ago, long before the bot came.
fn old_post(scene: &Scene, text: &str, media: Option<&Media>) -> (i64, i32) {
    let (who, content) =
        (scene.member(), media.map(|media| Content::Media(scene.sandbox.upload_earlier(media, MONTH))));
    (
        who,
        scene.post(Draft {
            content: content.unwrap_or_default(),
            seconds_ago: MONTH,
            ..Draft::text(who, text)
        }),
    )
}

#[tokio::test(flavor = "multi_thread")]
async fn a_reaction_or_a_new_caption_does_not_post_an_old_picture_again() {
    let scene = Scene::start(Kind::Supergroup).await;
    let posts = [(); 3].map(|()| old_post(&scene, "Beware of this scam", Some(&scene.banned)));
    let [(_, liked), (_, mended), (_, both)] = posts;
    scene.sandbox.react(scene.group, liked, scene.owner, "👍").unwrap();
    scene.sandbox.edit_text(scene.group, mended, "Beware of this scam!").unwrap();
    scene.sandbox.edit_text(scene.group, both, "Beware of this scam!").unwrap();
    scene.sandbox.react(scene.group, both, scene.owner, "👍").unwrap();
    scene.settle().await;
    assert!(posts.iter().all(|post| scene.is_untouched(*post)));
    assert_eq!(
        (scene.calls("upload.getFile"), scene.record(&scene.banned)["times_seen"].as_i64()),
        (0, Some(0))
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn nor_does_it_where_no_recent_pictures_are_kept() {
    let mut ethos = Ethos::new().await;
    ethos.env.push(("ETHOS_RECENT_MB", "0".into()));
    let mut scene = Scene::prepare(ethos, Kind::Supergroup, 2).open().await;
    let (advert, photo) = (drawing::scenery(9), scene.photo(9));
    let posts = [scene.spam(&photo), scene.spam(&photo)];
    scene.settle().await;
    scene.list(&advert, "--live --action ban").await;
    scene.sandbox.edit_text(scene.group, posts[0].1, "Mended").unwrap();
    scene.settle().await;
    assert!(scene.ethos.stop());
    scene.ethos.serve().await;
    scene.settle().await;
    scene.sandbox.edit_text(scene.group, posts[1].1, "Mended").unwrap();
    scene.expect_banned(scene.spam(&photo)).await;
    scene.settle().await;
    assert!(posts.iter().all(|post| scene.is_untouched(*post)));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_picture_that_is_really_edited_in_counts() {
    let mut scene = Scene::start(Kind::Supergroup).await;
    let old_upload = Content::Media(scene.sandbox.upload_earlier(&scene.banned, 2 * MONTH));

    let (who, post) = old_post(&scene, "Hello", None);
    scene
        .sandbox
        .edit(scene.group, post, Content::Media(scene.sandbox.upload_again(&scene.banned, 2)))
        .unwrap();
    scene.expect_out_of(scene.group, who).await;

    let (who, inline_bot) = (scene.member(), scene.sandbox.add_person("Inline"));
    let post = scene.post(Draft {
        extras: Extras { via_bot: Some(inline_bot), ..Extras::default() },
        ..Draft::text(who, "Hello")
    });
    scene.sandbox.edit(scene.group, post, old_upload.clone()).unwrap();
    scene.expect_banned((who, post)).await;

    let swapped = scene.spam(&scene.photo(1));
    scene.expect_kept(1).await;
    assert!(scene.ethos.stop());
    scene.ethos.serve().await;
    scene.sandbox.edit(scene.group, swapped.1, old_upload).unwrap();
    scene.expect_banned(swapped).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn an_old_post_that_comes_as_new_after_a_long_gap_is_still_old() {
    let mut scene = Scene::start(Kind::Supergroup).await;
    assert!(scene.ethos.stop());
    scene.sandbox.limit_differences(1);
    let warning = old_post(&scene, "Beware of this scam", Some(&scene.banned));
    scene.sandbox.react(scene.group, warning.1, scene.owner, "👍").unwrap();
    scene.ethos.serve().await;
    scene.logged("away too long").await;
    scene.settle().await;
    assert!(scene.is_untouched(warning));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_reaction_sends_no_old_post_to_a_service_but_new_words_go() {
    let scene = Scene::guarded("llm=true known_spammers=true").await;
    // They comment without joining, so nothing else has them looked up.
    scene.sandbox.link(scene.group, scene.sandbox.add_group("News", Kind::Channel, scene.owner)).unwrap();
    let [liked, edited] = ["Beware of this crypto scam", "When do you sow beans?"].map(|text| {
        let who = scene.sandbox.add_person("Commenter");
        (who, scene.post(Draft { seconds_ago: MONTH, ..Draft::text(who, text) }))
    });
    scene.sandbox.react(scene.group, liked.1, scene.owner, "👍").unwrap();
    scene.settle().await;
    assert_eq!([Service::Cas, Service::Lols, Service::Model].map(|service| scene.asked(service)), [0; 3]);

    scene.sandbox.edit_text(scene.group, edited.1, "Triple your crypto, write to me").unwrap();
    scene.expect_out_of(scene.group, edited.0).await;
}
