//! A discreet bot says nothing in the group.

use ethos_sandbox::{Draft, Kind, Role};

use crate::harness::{Ethos, Scene, until};

async fn discreet(settings: &str) -> (Scene, i64) {
    let mut scene = Scene::prepare(Ethos::new().await, Kind::Supergroup, 2);
    let elder = scene.member();
    scene.run(&format!("group set {} discreet=true {settings}", scene.group));
    scene.ethos.serve().await;
    until("the bot is online", || {
        scene.sandbox.is_online(scene.bot.id) && scene.calls("channels.getParticipant") > 0
    })
    .await;
    scene.wait_for_rest().await;
    scene.skip(2).await;
    scene.press_start(scene.owner).await;
    (scene, elder)
}

async fn expect_silence(scene: &Scene) {
    scene.wait_for_rest().await;
    assert!(scene.sandbox.history(scene.group).iter().all(|post| post.from != scene.bot.id));
}

#[tokio::test]
async fn commands_are_deleted_and_answered_in_private_and_nothing_is_announced() {
    let (scene, member) = discreet("verbose=true").await;
    let post = scene.post(Draft::media(member, &scene.photo(4)));
    let answer = scene.ask_discreetly(scene.group, Draft::reply(scene.owner, "/md5add -l scam", post)).await;
    assert!(answer.starts_with("Gardeners\nSaved as pending"), "{answer}");
    assert!(
        scene
            .ask_discreetly(scene.group, Draft::text(scene.owner, "/md5report"))
            .await
            .contains("Nothing was saved")
    );
    scene.send_discreetly(scene.group, Draft::text(member, "/lang de")).await;
    scene.expect_banned(scene.spam(&scene.banned)).await;

    scene.sandbox.set_role(scene.group, scene.owner, scene.bot.id, Some(Role::Member)).unwrap();
    scene.say(scene.owner, "/md5add");
    scene.private_message(scene.owner, "I MUST BE AN ADMIN").await;
    expect_silence(&scene).await;
    assert!(scene.log_in("viewer").await.page(&format!("/bots/{}", scene.bot.id)).await.contains("withheld"));
}

#[tokio::test]
async fn no_vote_is_opened_and_only_requests_are_challenged() {
    let (scene, elder) = discreet("captcha=true voting=true trust_score=true").await;
    let spam =
        scene.say(scene.member(), "Earn $500 a day from home, no experience needed. Write to me in private!");
    scene.sandbox.react(scene.group, spam.1, elder, "👎").unwrap();
    scene.logged_of(spam.0, "trust score").await;

    let asker = scene.sandbox.add_person("Asker");
    scene.sandbox.ask_to_join(scene.group, asker).unwrap();
    scene.answer(asker, &scene.challenge_of(asker).await, true).await;
    until("they are let in", || scene.sandbox.role(scene.group, asker).is_some()).await;
    expect_silence(&scene).await;
    assert!(scene.is_untouched(spam));
    let form = scene.log_in("viewer").await.page(&format!("/groups/{}", scene.group)).await;
    assert!(form.contains("the challenge works only for join requests"));
}

#[tokio::test]
async fn turning_discreet_releases_whoever_is_being_challenged() {
    let scene = Scene::guarded("captcha=true").await;
    let (who, challenge) = scene.challenged().await;
    scene.run(&format!("group set {} discreet=true", scene.group));
    scene.expect_free(who).await;
    scene.expect_deleted(challenge.id).await;
}
