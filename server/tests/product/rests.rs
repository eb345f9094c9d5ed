//! Every check that nothing happened relies on this: whatever was to happen has happened when the server is at rest.

use ethos_sandbox::Kind;

use crate::harness::Scene;

#[tokio::test(flavor = "multi_thread")]
async fn a_rest_comes_after_every_update_event_and_job() {
    let scene = Scene::start(Kind::Supergroup).await;
    let spam = || scene.spam(&scene.sandbox.upload_again(&scene.banned, 2));
    let expect_gone_at_rest = async |(who, post)| {
        scene.wait_for_rest().await;
        assert!(scene.is_banned(who) && !scene.sandbox.has_post(scene.group, post));
    };
    for _ in 0..5 {
        expect_gone_at_rest(scene.spam(&scene.banned)).await;
    }
    // An event that makes no call for a while.
    scene.sandbox.fail_next("upload.getFile", 420, "FLOOD_WAIT_1");
    expect_gone_at_rest(spam()).await;
    // An update that has to be fetched, once a later one has shown the gap.
    let missed = scene.sandbox.unannounced(spam);
    scene.say(scene.owner, "Hello");
    expect_gone_at_rest(missed).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_rest_comes_after_the_chores_whose_time_has_come() {
    let scene = Scene::guarded("captcha=true").await;
    let newcomer = scene.member();
    scene.wait_for_rest().await;
    assert!(scene.is_muted(newcomer));
    scene.skip(200).await;
    scene.wait_for_rest().await;
    assert!(scene.sandbox.ban(scene.group, newcomer).is_some_and(|ban| ban.keeps_out()));
}
