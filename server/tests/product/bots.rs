//! Activating bots, their rights and errors, and several of them together.

use ethos_sandbox::{Bot, Draft, Kind, Role};
use serde_json::{Value, json};

use crate::harness::{Browser, Ethos, Scene, until};

const ACTIVATED: &str = "Ethos md5sum monitoring enabled..";

fn greetings(scene: &Scene, group: i64) -> usize {
    scene.said(group).iter().filter(|post| post.text == ACTIVATED).count()
}

fn group_of(bot: &Value, id: i64) -> &Value {
    bot["groups"].as_array().unwrap().iter().find(|group| group["id"] == id).unwrap_or(&Value::Null)
}

fn says(text: &Value, words: &str) -> bool {
    text.as_str().is_some_and(|text| text.contains(words))
}

async fn second_bot(scene: &Scene) -> Bot {
    let bot = scene.sandbox.add_bot("second_bot");
    scene.sandbox.set_role(scene.group, scene.owner, bot.id, Some(Role::FULL_ADMIN)).unwrap();
    scene.run_with_input(
        &format!("bot add --name Second --run-level 2 --group {} --activate", scene.group),
        &bot.token,
    );
    until("it greets too", || greetings(scene, scene.group) == 2).await;
    bot
}

#[tokio::test(flavor = "multi_thread")]
async fn the_activation_message_comes_once_for_each_activation() {
    let mut scene = Scene::start(Kind::Supergroup).await;
    let id = scene.bot.id;
    let unassigned = scene.unassigned_group(Kind::Basic);
    scene.bot_when(id, "it is posted", |bot| bot["groups"][0]["activation_message"] == "posted").await;
    scene.run(&format!("bot activate {id}"));
    assert!(scene.ethos.stop());
    scene.ethos.serve().await;
    scene.settle().await;
    assert_eq!((greetings(&scene, scene.group), scene.calls("auth.importBotAuthorization")), (1, 1));

    scene.run(&format!("bot deactivate {id}"));
    until("the bot hangs up", || !scene.sandbox.is_online(id)).await;
    let while_off = scene.spam(&scene.banned);
    scene.run(&format!("bot activate {id}"));
    until("it greets again", || greetings(&scene, scene.group) == 2).await;
    scene.settle().await;
    assert!(scene.is_untouched(while_off));
    assert_eq!(greetings(&scene, unassigned), 0);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_failed_activation_message_is_explained_and_can_be_tried_again() {
    let mut ethos = Ethos::new().await;
    let (bot, owner) = (ethos.sandbox.add_bot("guard_bot"), ethos.sandbox.add_person("Owner"));
    let [inside, outside] =
        [Kind::Basic, Kind::Supergroup].map(|kind| ethos.sandbox.add_group("Group", kind, owner));
    ethos.sandbox.set_role(inside, owner, bot.id, Some(Role::Member)).unwrap();
    ethos.serve().await;
    ethos.run_with_input(
        &format!("bot add --name Guard --group {inside} --group {outside} --activate"),
        &bot.token,
    );

    let outcome = |bot: &Value, group| group_of(bot, group)["activation_message"].clone();
    let row = ethos
        .bot_when(bot.id, "both are tried", |bot| {
            outcome(bot, inside) == "posted" && outcome(bot, outside) == "failed"
        })
        .await;
    assert!(says(&group_of(&row, outside)["activation_error"], "The bot is not in this group"));
    assert_eq!(group_of(&row, inside)["lacks"], json!(["Admin", "Delete messages", "Ban users"]));

    ethos.sandbox.set_role(outside, owner, bot.id, Some(Role::FULL_ADMIN)).unwrap();
    ethos.run(&format!("bot activate {}", bot.id));
    ethos.bot_when(bot.id, "the second is posted", |bot| outcome(bot, outside) == "posted").await;
    assert_eq!(ethos.sandbox.posts(inside).iter().filter(|post| post.text == ACTIVATED).count(), 1);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_group_appears_when_an_admin_adds_the_bot_and_goes_when_it_is_removed() {
    let scene = Scene::start(Kind::Supergroup).await;
    for kind in [Kind::Basic, Kind::Forum, Kind::Channel] {
        let group = scene.unassigned_group(kind);
        let bot = scene
            .bot_when(scene.bot.id, "it appears", |bot| group_of(bot, group)["presence"] == "admin")
            .await;
        assert_eq!(
            (&group_of(&bot, group)["title"], &group_of(&bot, group)["assigned"]),
            (&json!("Strangers"), &json!(false))
        );
        scene.sandbox.set_role(group, scene.owner, scene.bot.id, None).unwrap();
        scene.bot_when(scene.bot.id, "it goes", |bot| group_of(bot, group).is_null()).await;
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_missing_right_is_named_and_the_rest_is_still_done() {
    let scene = Scene::start(Kind::Supergroup).await;
    scene
        .sandbox
        .set_role(scene.group, scene.owner, scene.bot.id, Some(Role::Admin { delete: true, ban: false }))
        .unwrap();
    scene.expect_deleted(scene.spam(&scene.banned).1).await;
    let bot = scene
        .bot_when(scene.bot.id, "the ban fails", |bot| {
            says(&bot["last_error"], "The ban failed in Gardeners")
        })
        .await;
    assert!(says(&bot["last_error"], "Make it an admin of the group with Ban users"));
    assert_eq!(bot["groups"][0]["lacks"], json!(["Ban users"]));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_bad_or_revoked_token_is_named_stops_no_other_bot_and_can_be_replaced() {
    let scene = Scene::start(Kind::Supergroup).await;
    let mistyped = scene.sandbox.add_bot("mistyped_bot");
    scene.run_with_input(
        &format!("bot add --name Typo --run-level 2 --group {} --activate", scene.group),
        &format!("{}x", mistyped.token),
    );
    let is_refused =
        |bot: &Value| bot["connection"] == "failed" && says(&bot["last_error"], "wrong or has been revoked");
    scene.bot_when(mistyped.id, "the token is refused", is_refused).await;
    scene.expect_banned(scene.spam(&scene.banned)).await;

    let new_token = scene.sandbox.revoke_token(scene.bot.id).unwrap();
    scene.bot_when(scene.bot.id, "the revoked token is refused", is_refused).await;
    scene.run_with_input("operator add ann --role operator", Browser::PASSWORD);
    let ann = Browser::logged_in(&scene.printed_after("The console is at ").unwrap(), "ann").await;
    assert_eq!(
        ann.call("replace_token", &[("id", &scene.bot.id.to_string()), ("token", &new_token)]).await.status(),
        200
    );
    scene
        .bot_when(scene.bot.id, "it is back", |bot| {
            bot["connection"] == "online" && bot["last_error"].is_null()
        })
        .await;
    scene.expect_banned(scene.spam(&scene.banned)).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn missing_or_wrong_api_credentials_are_named() {
    for (id, hash, named) in
        [("", "", "API id and hash are not set"), ("1", "wrong", "rejected the API id and hash")]
    {
        let mut ethos = Ethos::new().await;
        ethos.env = vec![("ETHOS_TELEGRAM_API_ID", id.into()), ("ETHOS_TELEGRAM_API_HASH", hash.into())];
        let bot = ethos.sandbox.add_bot("guard_bot");
        ethos.run_with_input("bot add --name Guard --activate", &bot.token);
        ethos.serve().await;
        ethos
            .bot_when(bot.id, named, |bot| bot["connection"] == "failed" && says(&bot["last_error"], named))
            .await;
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_bot_that_serves_only_other_modules_is_not_run() {
    let scene = Scene::start(Kind::Supergroup).await;
    let other = scene.sandbox.add_bot("links_bot");
    scene.run_with_input("bot add --name Links --modules Ethos-Links,Ethos-Text", &other.token);
    scene.change(&format!("bot activate {}", other.id)).await;
    assert!(scene.sandbox.calls().iter().all(|call| call.bot != other.id));
}

#[tokio::test(flavor = "multi_thread")]
async fn of_two_bots_in_a_group_one_acts_and_the_other_takes_over() {
    for kind in [Kind::Supergroup, Kind::Basic] {
        let scene = Scene::start(kind).await;
        let second = second_bot(&scene).await;
        scene.expect_deleted(scene.spam(&scene.banned).1).await;
        let command = scene.post(Draft::text(scene.owner, "/md5add"));
        let addressed = scene.ask_in(scene.group, Draft::text(scene.owner, "/md5add@second_bot")).await;
        scene.settle().await;
        assert_eq!((scene.answers_to(scene.group, command).len(), addressed.from), (1, second.id));
        assert_eq!(scene.record(&scene.banned)["times_seen"], 1);
        assert_eq!(scene.calls("channels.editBanned") + scene.calls("messages.deleteChatUser"), 1);

        scene.change(&format!("bot deactivate {}", scene.bot.id)).await;
        scene.expect_deleted(scene.spam(&scene.banned).1).await;
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn the_bot_with_the_rights_is_the_one_chosen() {
    let scene = Scene::start(Kind::Supergroup).await;
    let second = second_bot(&scene).await;
    scene.settle().await;
    scene.sandbox.set_role(scene.group, scene.owner, scene.bot.id, Some(Role::Member)).unwrap();
    scene
        .bot_when(scene.bot.id, "the demotion is known", |bot| bot["groups"][0]["presence"] == "member")
        .await;
    assert_eq!(scene.ask_in(scene.group, Draft::text(scene.owner, "/md5add")).await.from, second.id);
    scene.expect_banned(scene.spam(&scene.banned)).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn no_secret_reaches_the_database_the_log_or_a_page() {
    let mut scene = Scene::start(Kind::Supergroup).await;
    scene.run_with_input("operator add ann --role master", Browser::PASSWORD);
    let ann = Browser::logged_in(&scene.printed_after("The console is at ").unwrap(), "ann").await;
    ann.call("set_api_credentials", &[("api_id", "1"), ("api_hash", ethos_sandbox::API_HASH)])
        .await
        .error_for_status()
        .unwrap();
    let mut seen = scene.run("bot list --json");
    for path in ["/", "/bots", &format!("/bots/{}", scene.bot.id), "/settings", "/operators", "/activity"] {
        seen += &ann.page(path).await;
    }
    assert!(!seen.contains("$argon2"));
    assert!(scene.ethos.stop());
    let database =
        String::from_utf8_lossy(&std::fs::read(scene.path("data/ethos.sqlite")).unwrap()).into_owned();
    assert!(database.contains("$argon2id$") && database.contains("Gardeners"));

    let everything = [seen, database, scene.log()].concat();
    let (_, token) = scene.bot.token.split_once(':').unwrap();
    let (_, cookie) = ann.cookie.split_once('=').unwrap();
    for secret in [token, cookie, ethos_sandbox::API_HASH, Browser::PASSWORD, "auth_key"] {
        assert!(!everything.contains(secret), "{secret}");
    }
}
