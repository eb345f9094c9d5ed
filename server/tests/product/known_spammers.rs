//! Looking newcomers up in CAS and lols.bot.

use std::time::Duration;

use ethos_domain::ActivityKind;
use ethos_sandbox::{
    Draft, Kind,
    services::{
        Manner,
        Service::{Cas, Lols},
    },
};

use crate::harness::{Ethos, Scene, until};

const REAL: &str = "When do you all sow your beans?";

#[tokio::test]
async fn someone_listed_is_banned_at_their_join_their_request_or_their_first_message() {
    let scene = Scene::guarded("known_spammers=true captcha=true").await;
    let (sandbox, group) = (&scene.sandbox, scene.group);
    sandbox.link(group, sandbox.add_group("News", Kind::Channel, scene.owner)).unwrap();
    let [joiner, applicant, commenter] = [Cas, Lols, Lols].map(|service| {
        let who = sandbox.add_person("Listed");
        scene.services.list(service, who);
        who
    });
    sandbox.join(group, joiner).unwrap();
    sandbox.ask_to_join(group, applicant).unwrap();
    scene.expect_banned(scene.say(commenter, REAL)).await;
    until("all are banned", || {
        scene.is_banned(joiner) && scene.is_banned(applicant) && !sandbox.has_asked_to_join(group, applicant)
    })
    .await;
    until("the join left no trace", || {
        sandbox.posts(group).iter().all(|post| post.from != joiner && post.extras.buttons.is_empty())
    })
    .await;
    assert!(sandbox.posts(applicant).is_empty());
    scene.logged_of(joiner, "listed as a spammer by CAS").await;
    scene.logged_of(commenter, "listed as a spammer by lols.bot").await;
}

#[tokio::test]
async fn an_answer_is_remembered_and_nobody_else_is_looked_up() {
    let (scene, [elder]) =
        Scene::with_elders(Ethos::new().await, Kind::Supergroup, "known_spammers=true").await;
    for who in [elder, scene.owner] {
        scene.services.list(Cas, who);
        scene.say(who, REAL);
    }
    let newcomer = scene.member();
    until("they are looked up", || scene.asked(Cas) + scene.asked(Lols) == 2).await;
    scene.settle().await;
    scene.say(newcomer, "hi");
    scene.say(newcomer, REAL);
    scene.logged_of(newcomer, "first message passed").await;
    scene.skip(2 * 3600).await;
    scene.say(newcomer, REAL);
    scene.settle().await;
    for service in [Cas, Lols] {
        assert!(
            scene.services.questions(service).iter().map(|question| &question.body).eq([newcomer].iter())
        );
    }
}

#[tokio::test]
async fn an_error_is_unknown_and_is_tried_again_at_their_next_message() {
    let scene = Scene::guarded("known_spammers=true").await;
    for (service, manner) in [
        (Cas, Manner::Says(200, r#"{"ok":false,"error_code":401,"description":"Invalid API key"}"#)),
        (Cas, Manner::Says(403, "<html>Forbidden</html>")),
        (Cas, Manner::Says(500, r#"{"ok":true,"result":{"offenses":1}}"#)),
        (Cas, Manner::Silent),
        (Lols, Manner::Says(200, r#"{"ok":false,"banned":true}"#)),
        (Lols, Manner::Slow(Duration::from_secs(60))),
    ] {
        let who = scene.sandbox.add_person("Listed");
        scene.services.list(service, who);
        scene.services.behave(service, manner);
        scene.sandbox.join(scene.group, who).unwrap();
        let (asked, first) = (scene.asked(service), scene.say(who, REAL));
        assert_eq!(scene.logged_of(who, "gave no verdict").await.kind, ActivityKind::Unjudged);
        until("the message is looked up too", || scene.asked(service) >= asked + 2).await;
        assert!(scene.is_untouched(first), "{manner:?}");

        scene.services.behave(service, Manner::Right);
        scene.say(who, REAL);
        until("they are banned", || scene.is_banned(who)).await;
    }
}

#[tokio::test]
async fn a_silent_service_does_not_delay_the_removal_of_a_picture() {
    let mut ethos = Ethos::new().await;
    ethos.env.push(("ETHOS_LLM_TIMEOUT", "600".into()));
    let (scene, []) = Scene::with_elders(ethos, Kind::Supergroup, "known_spammers=true llm=true").await;
    for service in [Cas, Lols, ethos_sandbox::services::Service::Model] {
        scene.services.behave(service, Manner::Silent);
    }
    let spammer = scene.member();
    scene.say(spammer, REAL);
    let post = scene.post(Draft { text: REAL.into(), ..Draft::media(spammer, &scene.banned) });
    scene.expect_banned((spammer, post)).await;
}

#[tokio::test]
async fn an_empty_address_turns_a_service_off_and_a_bad_one_is_named() {
    let mut ethos = Ethos::new().await;
    ethos.env.push(("ETHOS_CAS_URL", "api.example".into()));
    assert!(ethos.fail("serve", "").contains("ETHOS_CAS_URL must be an http"));
    ethos.env.push(("ETHOS_CAS_URL", String::new()));
    let (scene, []) = Scene::with_elders(ethos, Kind::Supergroup, "known_spammers=true").await;
    scene.logged_of(scene.say(scene.member(), REAL).0, "first message passed").await;
    assert!(scene.asked(Cas) == 0 && scene.asked(Lols) > 0);
}

#[tokio::test]
async fn log_only_touches_nobody_and_an_undone_ban_is_not_placed_again() {
    let scene = Scene::guarded("known_spammers=true log_only=true").await;
    let who = scene.sandbox.add_person("Listed");
    scene.services.list(Cas, who);
    scene.sandbox.join(scene.group, who).unwrap();
    scene.logged_of(who, "Would ban").await;
    scene.expect_free(who).await;

    scene.set("log_only=false").await;
    scene.expect_banned(scene.say(who, REAL)).await;
    let removal = scene.logged_of(who, "listed as a spammer").await;
    scene.log_in("operator").await.ask("undo", &format!("id={}", removal.id)).await;
    until("the ban is lifted", || !scene.is_banned(who)).await;
    scene.sandbox.join(scene.group, who).unwrap();
    let post = scene.say(who, REAL);
    scene.settle().await;
    assert!(scene.is_untouched(post));
}

#[tokio::test(flavor = "multi_thread")]
async fn every_service_is_told_who_is_asking() {
    use ethos_sandbox::services::Service;
    let scene = Scene::guarded("known_spammers=true llm=true").await;
    scene.logged_of(scene.say(scene.member(), "When do you all sow your beans?").0, "passed").await;
    for service in [Service::Cas, Service::Lols, Service::Model] {
        let user_agent = scene.services.questions(service).remove(0).user_agent;
        assert_eq!(user_agent.unwrap(), format!("Ethos-MD5SUM/{}", env!("CARGO_PKG_VERSION")));
    }
}
