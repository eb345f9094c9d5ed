//! Words and pictures are found wherever a message holds them, and count only against whoever put them there.

use ethos_domain::ActivityKind;
use ethos_sandbox::{Content, Draft, Extras, Kind, Media, Notice, drawing, services::Service};

use crate::harness::Scene;

const SPAM: &str = "Easy money! Earn $500 a day from home, write to me in private";

fn article(paragraphs: &[&str], photos: &[&Media], is_long: bool) -> Content {
    let (paragraphs, photos) =
        (paragraphs.iter().map(|text| (*text).into()).collect(), photos.iter().copied().cloned().collect());
    Content::Article { paragraphs, photos, is_long }
}

fn post_as_newcomer(scene: &Scene, draft: Draft) -> (i64, i32) {
    let from = scene.member();
    (from, scene.post(Draft { from, ..draft }))
}

fn hidden_adverts() -> Vec<Draft> {
    let contents = [
        article(&["Good morning", SPAM], &[], false),
        article(&["Good morning", SPAM], &[], true),
        Content::Card(SPAM.into()),
        Content::Poll(vec![SPAM.into(), "Yes".into(), "No".into()]),
        Content::Poll(vec!["Beans or peas?".into(), "Beans".into(), SPAM.into()]),
    ];
    let added = Draft { content: Content::Notice(Notice::AnswerAdded), ..Draft::text(0, SPAM) };
    contents.into_iter().map(|content| Draft { content, ..Draft::default() }).chain([added]).collect()
}

#[tokio::test(flavor = "multi_thread")]
async fn a_picture_in_an_article_is_removed_and_can_be_reported() {
    let scene = Scene::start(Kind::Supergroup).await;
    for is_long in [false, true] {
        let content = article(&["News"], &[&scene.photo(1), &scene.banned], is_long);
        scene.expect_banned(post_as_newcomer(&scene, Draft { content, ..Draft::default() })).await;
    }
    let (_, post) = post_as_newcomer(
        &scene,
        Draft { content: article(&["News"], &[&scene.photo(2)], true), ..Draft::default() },
    );
    let answer = scene.ask_in(scene.group, Draft::reply(scene.owner, "/md5add", post)).await;
    assert!(answer.text.starts_with("Saved as pending"), "{}", answer.text);
}

#[tokio::test(flavor = "multi_thread")]
async fn the_model_reads_articles_contacts_and_polls() {
    let scene = Scene::guarded("llm=true").await;
    for draft in hidden_adverts() {
        scene.expect_banned(post_as_newcomer(&scene, draft)).await;
    }
    // Bots may not be allowed the rest of a long article.
    scene.sandbox.keep_failing("messages.getRichMessage", 400, "BOT_METHOD_INVALID");
    scene
        .expect_banned(post_as_newcomer(
            &scene,
            Draft { content: article(&[SPAM, "More"], &[], true), ..Draft::default() },
        ))
        .await;
}

#[tokio::test(flavor = "multi_thread")]
async fn so_does_the_score() {
    let scene = Scene::guarded("trust_score=true").await;
    for draft in hidden_adverts() {
        scene.logged_of(post_as_newcomer(&scene, draft).0, "easy earnings").await;
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_quote_of_another_member_is_not_held_against_the_one_who_replies() {
    let (scene, []) = Scene::with_elders(crate::harness::Ethos::new().await, Kind::Forum, "llm=true").await;
    let [here, there] = [(); 2].map(|()| Some(scene.sandbox.create_topic(scene.group, scene.owner).unwrap()));
    let warning = scene.post(Draft {
        topic: there,
        text: format!("This is a scam: {SPAM}"),
        ..Draft::media(scene.owner, &scene.banned)
    });
    let removed = post_as_newcomer(&scene, Draft { topic: here, ..Draft::text(0, SPAM) });
    scene.expect_banned(removed).await;

    for (target, quote) in [(warning, None), (removed.1, Some(SPAM.into()))] {
        let reply = Draft {
            topic: here,
            extras: Extras { quote, ..Extras::default() },
            ..Draft::reply(0, "Admins, is this for real?", target)
        };
        let asker = post_as_newcomer(&scene, reply);
        scene.logged_of(asker.0, "Their first message passed").await;
        scene.settle().await;
        assert!(scene.is_untouched(asker));
    }
    assert_eq!(scene.asked(Service::Model), 3);
}

#[tokio::test(flavor = "multi_thread")]
async fn of_a_picture_that_cannot_be_read_the_thumbnail_is_checked_and_the_rest_is_logged() {
    let scene = Scene::start(Kind::Supergroup).await;
    let mut too_large = drawing::png(&drawing::scenery(1));
    too_large.resize(21 << 20, 0);
    // Its header names 7000 by 7000 pixels.
    let too_costly =
        b"GIF89a\x58\x1b\x58\x1b\x80\0\0\0\0\0\xff\xff\xff,\0\0\0\0\x01\0\x01\0\0\x02\x02D\x01\0;".to_vec();
    let files = [
        (b"\0\0\0\x18ftypheic\0\0\0\0mif1heic".to_vec(), "application/octet-stream", "HEIC"),
        (b"\x89PNG\r\n\x1a\nnothing more".to_vec(), "image/png", "cut short"),
        (too_large, "image/png", "the limit is 20 MB"),
        (too_costly, "image/gif", "would take over 256 MB"),
    ];
    for (bytes, claimed_type, cause) in &files {
        let (who, post) =
            scene.spam(&scene.sandbox.upload_with_thumbnail(bytes, claimed_type, &drawing::advert(1)));
        assert_eq!(scene.logged_of(who, cause).await.kind, ActivityKind::Unjudged);
        scene.expect_deleted(post).await;
        scene.logged_of(who, "it was only a thumbnail").await;
    }
    let document = scene.spam(&scene.sandbox.upload_file(b"%PDF-1.7", "application/pdf"));
    scene.settle().await;
    assert!(scene.is_untouched(document));
    assert_eq!(scene.metric("ethos_pictures_unjudged_total").await, files.len());
}
