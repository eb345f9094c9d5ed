//! People who ask to join are challenged in private.

use crate::harness::{Scene, until};

fn applicant(scene: &Scene) -> i64 {
    let who = scene.sandbox.add_person("Applicant");
    scene.sandbox.ask_to_join(scene.group, who).unwrap();
    who
}

#[tokio::test]
async fn whoever_passes_is_approved_and_not_challenged_again() {
    let scene = Scene::guarded("captcha=true").await;
    let who = applicant(&scene);
    let challenge = scene.challenge_of(who).await;
    assert!(challenge.text.contains("You asked to join Gardeners"), "{}", challenge.text);
    scene.answer(who, &challenge, true).await;
    until("they are in, and the challenge is gone", || {
        scene.sandbox.role(scene.group, who).is_some() && scene.sandbox.posts(who).is_empty()
    })
    .await;
    let post = scene.say(who, "Hello");
    scene.settle().await;
    assert!(scene.is_untouched(post) && scene.calls("channels.editBanned") == 0);

    scene.sandbox.set_role(scene.group, who, who, None).unwrap();
    scene.skip(60).await;
    scene.sandbox.join(scene.group, who).unwrap();
    until("a later join is challenged", || scene.is_muted(who)).await;
}

#[tokio::test]
async fn a_wrong_button_or_silence_declines_the_request() {
    let scene = Scene::guarded("captcha=true").await;
    let [wrong, silent] = [(); 2].map(|()| applicant(&scene));
    scene.answer(wrong, &scene.challenge_of(wrong).await, false).await;
    scene.challenge_of(silent).await;
    scene.skip(181).await;
    for who in [wrong, silent] {
        until("it is declined", || {
            !scene.sandbox.has_asked_to_join(scene.group, who) && scene.sandbox.posts(who).is_empty()
        })
        .await;
        assert_eq!(scene.sandbox.role(scene.group, who), None);
    }

    scene.sandbox.ask_to_join(scene.group, wrong).unwrap();
    scene.logged_of(wrong, "too soon").await;
    until("it is declined again", || !scene.sandbox.has_asked_to_join(scene.group, wrong)).await;
    scene.skip(600).await;
    scene.sandbox.ask_to_join(scene.group, wrong).unwrap();
    scene.challenge_of(wrong).await;
}

#[tokio::test]
async fn a_request_that_cannot_be_challenged_is_left_to_the_admins() {
    let scene = Scene::guarded("captcha=true").await;
    let unreachable = scene.sandbox.add_person("Unreachable");
    scene.sandbox.block_bots(unreachable);
    scene.sandbox.ask_to_join(scene.group, unreachable).unwrap();
    scene.logged_of(unreachable, "left to the admins").await;
    let known = applicant(&scene);
    scene.challenge_of(known).await;
    scene.sandbox.answer_request(scene.group, scene.owner, known, true).unwrap();
    until("the challenge is taken back", || scene.sandbox.posts(known).is_empty()).await;

    scene.skip(600).await;
    scene.settle().await;
    scene.sandbox.answer_request(scene.group, scene.owner, unreachable, true).unwrap();
    scene.settle().await;
    assert_eq!(scene.calls("channels.editBanned") + scene.calls("messages.hideChatJoinRequest"), 0);
}

#[tokio::test]
async fn passing_does_not_let_in_someone_whom_an_admin_has_banned_meanwhile() {
    let scene = Scene::guarded("captcha=true").await;
    let who = applicant(&scene);
    let challenge = scene.challenge_of(who).await;
    let ban = scene.restrict(who, ethos_sandbox::Ban::VIEW_MESSAGES);
    scene.answer(who, &challenge, true).await;
    scene.settle().await;
    assert_eq!((scene.sandbox.ban(scene.group, who), scene.sandbox.role(scene.group, who)), (ban, None));
}

#[tokio::test(flavor = "multi_thread")]
async fn the_right_to_invite_is_named_where_the_challenge_needs_it() {
    let scene = Scene::guarded("captcha=true").await;
    let asker = scene.sandbox.add_person("Asker");
    scene.sandbox.ask_to_join(scene.group, asker).unwrap();
    let challenge = scene.challenge_of(asker).await;
    scene.sandbox.set_may_invite(scene.group, scene.owner, scene.bot.id, false).unwrap();
    let lacks = async |rights: &[&str]| {
        scene
            .bot_when(scene.bot.id, "it lacks those", |bot| {
                bot["groups"][0]["lacks"] == serde_json::json!(rights)
            })
            .await
    };
    lacks(&["Invite users"]).await;
    scene.answer(asker, &challenge, true).await;
    let names_it = |bot: &serde_json::Value| bot["last_error"].to_string().contains("with Invite users");
    scene.bot_when(scene.bot.id, "its error names the right", names_it).await;

    let viewer = scene.log_in("viewer").await;
    scene.set("captcha=false").await;
    lacks(&[]).await;
    scene.set("captcha=inherit").await;
    scene.change("group set default captcha=true").await;
    assert!(viewer.page("/groups").await.contains("lacks Invite users"));
}
