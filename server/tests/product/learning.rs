//! The classifier: what teaches it, what a low score then costs, and who has to pass it.

use ethos_domain::{Lesson, LessonSource};
use ethos_sandbox::{Draft, Kind, writing};
use ethos_store::{Page, WhichLessons};
use serde_json::Value;

use crate::harness::{Browser, Ethos, Scene, eventually, until};

/// In the words of the sandbox's spam, of which the rules know nothing.
const CHARMS: &str = "Rare lucky amulets in velvet boxes, straight from Madam Zora";
const EARNINGS: &str = "Earn $500 a day from home, no experience needed. Write to me in private!";

fn score(ethos: &Ethos, text: &str) -> Value {
    serde_json::from_str(&ethos.run_with_input("score --json", text)).unwrap()
}

/// The oldest first.
async fn lessons(ethos: &Ethos) -> Vec<Lesson> {
    let (store, all) = (ethos.store().await, WhichLessons::default());
    store.lessons(&all, Page { skip: 0, take: 10_000 }).await.unwrap().0.into_iter().rev().collect()
}

async fn taught(scene: &Scene) -> Vec<(bool, LessonSource)> {
    scene.wait_for_rest().await;
    lessons(scene).await.iter().map(|lesson| (lesson.is_spam, lesson.source)).collect()
}

async fn it_moves_scores_once_it_has_enough_lessons_and_no_more_when_they_are_gone(mut ethos: Ethos) {
    assert!(ethos.teach(19, 500).contains("changes no score until it has 20 and 500"));
    assert_eq!(score(&ethos, CHARMS), serde_json::json!({ "score": 100, "flagged": false, "reasons": [] }));
    let said = ethos.teach(20, 500);
    assert!(
        said.contains("Taught 1 spam message.")
            && said.contains("500 repeats")
            && said.contains("it flagged"),
        "{said}"
    );
    let flagged = score(&ethos, CHARMS);
    assert!(
        flagged["flagged"] == true && flagged["reasons"][0].as_str().unwrap().contains("zora"),
        "{flagged}"
    );
    assert_eq!(score(&ethos, "My leeks have yellow leaves by the fence this June")["flagged"], false);
    assert_eq!(
        score(&ethos, "Нужны люди на удалённый заработок, от 5000 ₽ в день. Пишите в личку")["flagged"],
        true
    );

    let restored = Ethos::new().await;
    restored.write("backup", &ethos.backup());
    restored.run("restore backup");
    assert_eq!(score(&restored, CHARMS), flagged);
    assert!(lessons(&ethos).await.iter().all(|lesson| lesson.text.is_some() == lesson.is_spam));

    ethos.serve().await;
    let (operator, last) = (ethos.log_in("operator").await, lessons(&ethos).await.pop().unwrap().id);
    assert_eq!(operator.ask("remove_lessons", &format!("id={last}")).await, "Removed 1 lesson.");
    until("it has too few again", || score(&ethos, CHARMS)["score"] == 100).await;
    assert_eq!(operator.ask("remove_lessons", "files=true").await, "Removed 519 lessons.");
}

#[tokio::test(flavor = "multi_thread")]
async fn it_moves_scores_once_it_has_enough_lessons_and_no_more_when_they_are_gone_on_sqlite() {
    it_moves_scores_once_it_has_enough_lessons_and_no_more_when_they_are_gone(Ethos::new().await).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn it_moves_scores_once_it_has_enough_lessons_and_no_more_when_they_are_gone_on_postgres() {
    let mut ethos = Ethos::new().await;
    ethos.use_postgres();
    it_moves_scores_once_it_has_enough_lessons_and_no_more_when_they_are_gone(ethos).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_bad_file_is_named_and_does_not_stop_the_other() {
    let ethos = Ethos::new().await;
    ethos.write("spam.docx", b"PK\x03\x04");
    ethos.write("talk.txt", b"When do you sow beans?\n");
    let said = ethos.fail("learn --spam spam.docx --innocent talk.txt", "");
    assert!(
        said.contains("spam.docx: The file is a document") && said.contains("Taught 1 innocent message"),
        "{said}"
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn verdicts_teach_it_an_undo_takes_that_back_and_its_own_verdicts_never_do() {
    let settings = "learn=true voting=true trust_score=true established_after=1s";
    let (scene, [elder, voter]) = Scene::with_elders(Ethos::new().await, Kind::Supergroup, settings).await;
    let (spammer, post) = scene.say(scene.member(), &writing::spam(1));
    scene.command_on(post, "/spam").await;
    assert_eq!(taught(&scene).await, [(true, LessonSource::Spam)]);
    assert!(lessons(&scene).await[0].given_by.starts_with("Owner"));
    scene.command(&format!("/unban {spammer}")).await;
    assert_eq!(taught(&scene).await, [(false, LessonSource::Undo)]);

    for (number, choice) in [(2, "Spam"), (3, "Not spam")] {
        let vote = scene.flag(elder, scene.say(scene.member(), &writing::spam(number)).1).await;
        for who in [elder, voter] {
            scene.cast(who, &vote, choice).await;
        }
        until("the vote has taught it", || scene.rows("lesson") == number).await;
    }
    assert_eq!(taught(&scene).await[1..], [(true, LessonSource::Vote), (false, LessonSource::Vote)]);

    let channel = scene.log_channel().await;
    scene.set("trust_action=delete established_after=24h").await;
    scene.expect_deleted(scene.say(scene.member(), EARNINGS).1).await;
    let line = scene.shown(channel, "low trust score").await;
    assert_eq!(taught(&scene).await.len(), 3);
    scene.tap(channel, &line, scene.owner, "Not spam").await;
    assert_eq!(taught(&scene).await[3..], [(false, LessonSource::NotSpam)]);

    for settings in ["trusted=false", "trusted=true learn=false"] {
        scene.set(settings).await;
        scene.command_on(scene.say(scene.member(), &writing::spam(4)).1, "/spam").await;
        assert_eq!(taught(&scene).await.len(), 4, "{settings}");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_members_talk_is_sampled_within_their_share_and_kept_without_its_words_or_their_name() {
    let (scene, [elder]) =
        Scene::with_elders(Ethos::new().await, Kind::Supergroup, "learn=true trust_score=true").await;
    scene.say(scene.member(), &writing::talk(4000));
    for day in 0..6 {
        (0..22).for_each(|number| _ = scene.say(elder, &writing::talk(22 * day + number)));
        assert_eq!(taught(&scene).await, vec![(false, LessonSource::Talk); (20 * (day + 1)).min(100)]);
        scene.skip(25 * 3600).await;
    }
    let rows = serde_json::to_string(&scene.dump().0["lesson"]).unwrap();
    assert!(!rows.contains(&elder.to_string()) && !rows.contains("Member") && !rows.contains(" the "));
    let removal = format!("group={}", scene.group);
    assert_eq!(scene.log_in("operator").await.ask("remove_lessons", &removal).await, "Removed 100 lessons.");
}

#[tokio::test(flavor = "multi_thread")]
async fn the_lesson_that_completes_it_reaches_every_server_and_a_low_score_costs_what_the_group_has_chosen() {
    let mut ethos = Ethos::new().await;
    ethos.use_postgres();
    let settings = "learn=true trust_score=true trust_action=delete";
    let (scene, [elder]) = Scene::with_elders(ethos, Kind::Supergroup, settings).await;
    scene.teach(19, 500);
    scene.command_on(scene.say(scene.member(), &writing::spam(19)).1, "/spam").await;
    let twin = scene.twin(None).await;
    scene.log_in("viewer").await;
    let elsewhere = Browser::logged_in(&twin.url, "viewer").await;
    let is_flagged = async || {
        (elsewhere.ask("try_score", &format!("text={CHARMS}")).await["is_flagged"] == true).then_some(())
    };
    eventually("the other server has the model", is_flagged).await;
    drop(twin);
    scene.settle().await;

    let (spared, post) = scene.say(scene.member(), CHARMS);
    scene.expect_deleted(post).await;
    let warned = scene.try_run(&["group", "set", "default", "trust_action=ban"], "");
    assert!(warned.stderr.contains("will ban some innocent newcomers"));
    scene.set("trust_action=inherit").await;
    let (established, banned) = (scene.say(elder, CHARMS), scene.say(scene.member(), CHARMS));
    scene.expect_banned(banned).await;
    assert!(scene.is_untouched(established) && !scene.is_banned(spared));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_name_and_a_bio_count_for_what_they_say_and_not_for_their_lettering() {
    let (scene, []) =
        Scene::with_elders(Ethos::new().await, Kind::Supergroup, "trust_score=true trust_action=delete")
            .await;
    scene.teach(20, 500);
    let channel = scene.log_channel().await;
    let greeting = |name: &str| {
        let who = scene.sandbox.add_person(name);
        scene.sandbox.join(scene.group, who).unwrap();
        scene.say(who, &writing::talk(3000))
    };
    let (fancy, advert) =
        (greeting("𝓐𝓷𝓷𝓪 𝓑𝓮𝓵𝓵𝓮 𝓡𝓸𝓼𝓮 🌸🌸🌸🌸🌸"), greeting("Earn $500 a day, write to me in private"));
    scene.expect_deleted(advert.1).await;
    scene.tap(channel, &scene.shown(channel, "low trust score").await, scene.owner, "Not spam").await;
    let pardoned = scene.say(advert.0, &writing::talk(3001));

    let [seller, gardener] = [EARNINGS, "I grow tomatoes"].map(|bio| {
        let who = scene.sandbox.add_person("Applicant");
        scene.sandbox.ask_to_join_with_bio(scene.group, who, bio).unwrap();
        who
    });
    scene.logged_of(seller, "Their name and bio have a trust score of").await;
    scene.settle().await;
    assert!(scene.is_untouched(pardoned));
    let is_asking = |who| scene.sandbox.has_asked_to_join(scene.group, who);
    assert!(
        scene.is_untouched(fancy) && is_asking(gardener) && !is_asking(seller) && !scene.is_banned(seller)
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn a_newcomer_is_checked_until_so_many_real_messages_have_passed() {
    let settings = "trust_score=true trust_action=delete checked_messages=3 established_after=1s";
    let (scene, []) = Scene::with_elders(Ethos::new().await, Kind::Supergroup, settings).await;
    let [patient, hasty] = [3, 2].map(|count| {
        let who = scene.member();
        (0..count)
            .map(writing::talk)
            .chain(["hi".into()])
            .for_each(|text| _ = scene.post(Draft::text(who, &text)));
        who
    });
    scene.logged_of(patient, "3 of 3").await;
    scene.settle().await;
    scene.skip(2).await;
    let passed = scene.say(patient, EARNINGS);
    scene.expect_deleted(scene.say(hasty, EARNINGS).1).await;
    scene.settle().await;
    assert!(scene.is_untouched(passed));
}
