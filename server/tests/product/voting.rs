//! Members' votes: who opens one, who counts, and what each outcome does.

use ethos_sandbox::{Draft, Kind, Role};

use crate::harness::{Ethos, Scene, eventually, until};

const ADVERT: &str = "Triple your crypto, write to me";
const DAY: i32 = 24 * 3600;

async fn with_voters<const N: usize>(settings: &str) -> (Scene, [i64; N]) {
    Scene::with_elders(Ethos::new().await, Kind::Supergroup, &format!("voting=true {settings}")).await
}

async fn notice(scene: &Scene, chat: i64, text: &str) -> i32 {
    eventually(text, async || scene.said(chat).into_iter().find(|post| post.text.contains(text))).await.id
}

#[tokio::test]
async fn a_majority_at_quorum_deletes_bans_for_a_time_and_reports_the_picture() {
    let mut ethos = Ethos::new().await;
    ethos.use_postgres();
    let (scene, [ann, bob]) = Scene::with_elders(ethos, Kind::Supergroup, "voting=true vote_ban=2h").await;
    let channel = scene.unassigned_group(Kind::Channel);
    scene.set(&format!("log_channel={channel}")).await;
    let (photo, stranger) = (scene.photo(1), scene.member());
    let (spammer, post) = scene.spam(&photo);
    let vote = scene.flag(ann, post).await;
    scene.sandbox.react(scene.group, post, bob, "💩").unwrap();
    assert!(vote.extras.buttons.iter().map(|button| &button.text).eq(["Spam", "Not spam"]));

    assert_eq!(scene.cast(spammer, &vote, "Not spam").await, "You cannot vote on your own message.");
    assert_eq!(scene.cast(stranger, &vote, "Spam").await, "Only established members can vote here.");
    assert_eq!(scene.cast(ann, &vote, "Spam").await, "Your vote is counted.");
    assert_eq!(scene.cast(ann, &vote, "Spam").await, "You have voted already.");
    scene.settle().await;
    assert!(scene.is_untouched((spammer, post)) && scene.answers_to(scene.group, post).len() == 1);

    scene.cast(bob, &vote, "Spam").await;
    scene.expect_deleted(post).await;
    scene.expect_deleted(vote.id).await;
    scene.expect_suspended(spammer, 7200).await;
    assert_eq!(scene.record(&photo)["status"], "pending");
    notice(&scene, channel, "The message was voted spam. [delete: done, ban: done]").await;
    let outcome = notice(&scene, scene.group, "it is spam. Spam: 2, not spam: 0").await;
    scene.wait_for_rest().await;
    assert!(scene.sandbox.has_post(scene.group, outcome));
    scene.skip(121).await;
    scene.expect_deleted(outcome).await;
}

#[tokio::test]
async fn a_tie_no_quorum_or_a_majority_against_does_nothing() {
    let (scene, [ann, bob]) = with_voters("").await;
    let channel = scene.unassigned_group(Kind::Channel);
    scene.set(&format!("log_channel={channel}")).await;
    let mut posts = Vec::new();
    for ballots in [&["Spam", "Not spam"][..], &["Spam"], &["Not spam", "Not spam"]] {
        let post = scene.say(scene.member(), ADVERT);
        let vote = scene.flag(ann, post.1).await;
        for (voter, choice) in [ann, bob].into_iter().zip(ballots) {
            scene.cast(voter, &vote, choice).await;
        }
        posts.push((post, vote.id));
    }
    notice(&scene, channel, "it is not spam").await;
    scene.skip(301).await;
    notice(&scene, channel, "without a decision. Spam: 1, not spam: 1").await;
    notice(&scene, channel, "without a decision. Spam: 1, not spam: 0").await;
    for (post, vote) in posts {
        scene.expect_deleted(vote).await;
        assert!(scene.is_untouched(post));
    }
}

#[tokio::test]
async fn the_quorum_is_a_share_of_the_members() {
    let (scene, voters) = with_voters::<7>("vote_percent=30").await;
    let (spammer, post) = scene.say(scene.member(), ADVERT);
    let vote = scene.flag(voters[0], post).await;
    assert!(vote.text.contains("Votes needed: 3."), "{}", vote.text);
    for voter in &voters[..2] {
        scene.cast(*voter, &vote, "Spam").await;
    }
    scene.settle().await;
    assert!(scene.is_untouched((spammer, post)));
    scene.cast(voters[2], &vote, "Not spam").await;
    scene.expect_suspended(spammer, DAY).await;
}

#[tokio::test]
async fn an_admin_settles_it_at_once_and_only_an_admin_bans_for_good() {
    let (scene, [ann, bob, elder]) = with_voters("").await;
    let (spam, ham, elders) =
        (scene.say(scene.member(), ADVERT), scene.say(scene.member(), "Hello"), scene.say(elder, ADVERT));
    scene.cast(scene.owner, &scene.flag(ann, spam.1).await, "Spam").await;
    scene.expect_banned(spam).await;

    let vote = scene.flag(ann, ham.1).await;
    scene.cast(ann, &vote, "Spam").await;
    scene.cast(scene.owner, &vote, "Not spam").await;
    scene.expect_deleted(vote.id).await;

    let vote = scene.flag(ann, elders.1).await;
    for voter in [ann, bob] {
        scene.cast(voter, &vote, "Spam").await;
    }
    scene.expect_deleted(elders.1).await;
    scene.settle().await;
    scene.expect_free(elder).await;
    assert!(scene.is_untouched(ham));
}

#[tokio::test]
async fn only_an_established_members_flag_on_someone_who_is_no_admin_opens_a_vote() {
    let (scene, [elder]) = with_voters("flag_emojis=🤡,❤️ established_after=1h").await;
    let (young, silent, (_, post)) = (scene.member(), scene.member(), scene.say(scene.member(), ADVERT));
    scene.say(young, "When do you all sow your beans?");
    scene.say(silent, "hi");
    scene.logged_of(young, "first message passed").await;
    let [by_admin, anonymous] = [scene.owner, scene.group].map(|who| scene.say(who, ADVERT).1);
    for (who, message, emoji) in
        [(elder, post, "👎"), (young, post, "🤡"), (elder, by_admin, "🤡"), (elder, anonymous, "🤡")]
    {
        scene.sandbox.react(scene.group, message, who, emoji).unwrap();
    }
    scene.settle().await;
    scene.skip(3601).await;
    scene.sandbox.react(scene.group, post, silent, "🤡").unwrap();
    scene.settle().await;
    assert!(scene.said(scene.group).iter().all(|post| post.extras.buttons.is_empty()));

    // Telegram writes this emoji without its variation selector.
    scene.sandbox.react(scene.group, post, young, "❤").unwrap();
    scene.vote_on(post).await;
}

#[tokio::test]
async fn someone_who_becomes_an_admin_during_the_vote_is_spared() {
    let (scene, voters) = with_voters::<2>("").await;
    let post = scene.say(scene.member(), ADVERT);
    let vote = scene.flag(voters[0], post.1).await;
    scene.sandbox.set_role(scene.group, scene.owner, post.0, Some(Role::FULL_ADMIN)).unwrap();
    for voter in voters {
        scene.cast(voter, &vote, "Spam").await;
    }
    scene.expect_deleted(vote.id).await;
    assert!(scene.is_untouched(post));
}

#[tokio::test]
async fn one_person_opens_only_three_votes_an_hour() {
    let (scene, [ann]) = with_voters("").await;
    let victim = scene.member();
    let [first @ .., last] = [(); 4].map(|()| scene.say(victim, "Hello").1);
    for post in first {
        scene.flag(ann, post).await;
    }
    scene.sandbox.react(scene.group, last, ann, "👎").unwrap();
    scene.logged_of(victim, "too many in the last hour").await;
    assert!(scene.answers_to(scene.group, last).is_empty());
    scene.skip(3601).await;
    scene.flag(ann, last).await;
}

#[tokio::test]
async fn the_models_suspicion_goes_to_a_vote_which_survives_a_restart() {
    let (mut scene, [ann, bob]) = with_voters("llm=true").await;
    let (spammer, post) = scene.say(scene.member(), ADVERT);
    let vote = scene.vote_on(post).await;
    scene.cast(ann, &vote, "Spam").await;
    scene.wait_for_rest().await;
    assert!(scene.is_untouched((spammer, post)));

    scene.ethos.kill();
    scene.ethos.serve().await;
    scene.settle().await;
    assert_eq!(scene.cast(ann, &vote, "Spam").await, "You have voted already.");
    scene.cast(bob, &vote, "Spam").await;
    scene.expect_suspended(spammer, DAY).await;
}

#[tokio::test]
async fn a_vote_works_in_a_basic_group_and_stays_in_its_topic() {
    for kind in [Kind::Basic, Kind::Forum] {
        let (scene, [ann]) = Scene::with_elders(Ethos::new().await, kind, "voting=true").await;
        let topic =
            (kind == Kind::Forum).then(|| scene.sandbox.create_topic(scene.group, scene.owner).unwrap());
        let spammer = scene.member();
        let post = scene.post(Draft { topic, ..Draft::text(spammer, ADVERT) });
        let vote = scene.flag(ann, post).await;
        scene.cast(scene.owner, &vote, "Spam").await;
        scene.expect_deleted(post).await;
        scene.expect_removed(spammer).await;
        notice(&scene, scene.group, "An admin has decided").await;
        assert!(scene.said(scene.group).iter().skip(1).chain([&vote]).all(|post| post.topic == topic));
    }
}

#[tokio::test]
async fn an_operator_undoes_a_vote_or_its_ban_and_log_only_opens_none() {
    let (scene, [ann]) = with_voters("vote_min=1").await;
    let browser = scene.log_in("operator").await;
    let [stopped, banned, logged] = [(); 3].map(|()| scene.say(scene.member(), ADVERT));
    let vote = scene.flag(ann, stopped.1).await;
    browser.ask("undo", &format!("id={}", scene.logged_of(stopped.0, "A vote is open").await.id)).await;
    scene.expect_deleted(vote.id).await;

    scene.cast(ann, &scene.flag(ann, banned.1).await, "Spam").await;
    scene.expect_suspended(banned.0, DAY).await;
    browser
        .ask("undo", &format!("id={}", scene.logged_of(banned.0, "voted their message spam").await.id))
        .await;
    until("the ban is lifted", || scene.sandbox.ban(scene.group, banned.0).is_none()).await;

    scene.set("log_only=true").await;
    scene.sandbox.react(scene.group, logged.1, ann, "👎").unwrap();
    scene.logged_of(logged.0, "Would open a vote").await;
    scene.settle().await;
    assert!(scene.answers_to(scene.group, logged.1).is_empty() && scene.is_untouched(stopped));
}

#[tokio::test]
async fn a_burst_gets_one_vote_and_all_of_it_goes() {
    let (scene, []) = with_voters("llm=true").await;
    let spammer = scene.member();
    let posts = [ADVERT; 7].map(|text| scene.say(spammer, text));
    let vote = scene.vote_on(posts[0].1).await;
    until("all are judged", || scene.asked(ethos_sandbox::services::Service::Model) == posts.len()).await;
    scene.wait_for_rest().await;
    assert_eq!(scene.said(scene.group).len(), 2);
    scene.cast(scene.owner, &vote, "Spam").await;
    for post in posts {
        scene.expect_banned(post).await;
    }
}

#[tokio::test]
async fn someone_who_was_voted_out_does_not_come_back_established() {
    let (scene, [ann]) = with_voters("vote_min=1").await;
    let (spammer, post) = scene.say(scene.member(), ADVERT);
    scene.logged_of(spammer, "first message passed").await;
    scene.cast(ann, &scene.flag(ann, post).await, "Spam").await;
    scene.expect_suspended(spammer, DAY).await;
    scene.skip(DAY + 60).await;
    scene.sandbox.join(scene.group, spammer).unwrap();
    scene.cast(ann, &scene.flag(ann, scene.say(spammer, ADVERT).1).await, "Spam").await;
    scene.expect_suspended(spammer, DAY).await;
}
