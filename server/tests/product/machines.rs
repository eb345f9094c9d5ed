//! Several servers share one Postgres.

use ethos_sandbox::{Draft, Kind, Role};

use crate::harness::{Browser, Ethos, Scene, Twin, until};

/// Each bot has a group of its own. No server is running yet.
async fn fleet(count: usize) -> (Scene, Vec<(i64, i64)>) {
    let mut ethos = Ethos::new().await;
    ethos.use_postgres();
    let scene = Scene::prepare(ethos, Kind::Supergroup, 2);
    let another = |number| {
        let (bot, group) = (
            scene.sandbox.add_bot(&format!("guard{number}_bot")),
            scene.sandbox.add_group("More", Kind::Supergroup, scene.owner),
        );
        scene.sandbox.set_role(group, scene.owner, bot.id, Some(Role::FULL_ADMIN)).unwrap();
        scene.run_with_input(
            &format!("bot add --name G{number} --run-level 2 --group {group} --activate"),
            &bot.token,
        );
        (bot.id, group)
    };
    let bots = (1..count).map(another).chain([(scene.bot.id, scene.group)]).collect();
    (scene, bots)
}

async fn expect_shares(twins: &[&Twin], each: usize) {
    until("the bots are spread evenly", || twins.iter().all(|twin| twin.bots().len() == each)).await;
}

async fn expect_greetings(scene: &Scene, bots: &[(i64, i64)]) {
    until("every bot has greeted", || bots.iter().all(|(_, group)| !scene.said(*group).is_empty())).await;
}

fn raid(scene: &Scene, bots: &[(i64, i64)]) -> Vec<(i64, i64, i32)> {
    let spam = |&(_, group): &(i64, i64)| {
        let who = scene.member_of(group);
        (group, who, scene.sandbox.post(group, Draft::media(who, &scene.banned)).unwrap())
    };
    bots.iter().map(spam).collect()
}

async fn expect_repelled(scene: &Scene, raid: &[(i64, i64, i32)]) {
    let is_dealt_with = |&(group, who, post): &(i64, i64, i32)| {
        !scene.sandbox.has_post(group, post) && scene.is_banned_from(group, who)
    };
    until("every group is clean", || raid.iter().all(is_dealt_with)).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn three_servers_share_the_bots_and_take_over_from_one_that_dies_or_stops() {
    let (scene, bots) = fleet(6).await;
    let first = scene.twin(None).await;
    expect_greetings(&scene, &bots).await;
    let (second, third) = (scene.twin(None).await, scene.twin(None).await);
    let mut posts = raid(&scene, &bots);
    expect_shares(&[&first, &second, &third], 2).await;

    // A login, and a change, made on one server hold on all.
    scene.run_with_input("operator add operator --role operator", Browser::PASSWORD);
    let (operator, mut elsewhere) =
        (Browser::logged_in(&first.url, "operator").await, Browser::new(&third.url));
    elsewhere.cookie = operator.cookie.clone();
    elsewhere.page("/bots").await;

    posts.extend(raid(&scene, &bots));
    drop(first);
    posts.extend(raid(&scene, &bots));
    expect_shares(&[&second, &third], 3).await;
    expect_repelled(&scene, &posts).await;

    assert!(second.stop());
    posts.extend(raid(&scene, &bots));
    expect_shares(&[&third], 6).await;
    expect_repelled(&scene, &posts).await;
    scene.wait_for_rest_of(&third).await;
    assert_eq!(scene.record(&scene.banned)["times_seen"], posts.len());
    assert!(
        bots.iter()
            .all(|(bot, group)| !scene.sandbox.was_connected_twice(*bot) && scene.said(*group).len() == 1)
    );

    elsewhere.ask("order_bots", &format!("bots[0]={}&order=Deactivate", scene.bot.id)).await;
    expect_shares(&[&third], 5).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_server_that_is_cut_off_from_the_database_disconnects_before_another_connects() {
    let (scene, bots) = fleet(2).await;
    let relay = scene.relay().await;
    let (stranded, other) = (scene.twin(Some(&relay.url)).await, scene.twin(None).await);
    expect_shares(&[&stranded, &other], 1).await;
    expect_greetings(&scene, &bots).await;
    let mut posts = raid(&scene, &bots);
    relay.freeze();
    posts.extend(raid(&scene, &bots));
    expect_shares(&[&other], 2).await;
    expect_repelled(&scene, &posts).await;
    assert!(
        stranded.bots().is_empty() && bots.iter().all(|(bot, _)| !scene.sandbox.was_connected_twice(*bot))
    );
    assert_eq!(scene.record(&scene.banned)["times_seen"], posts.len());
}

/// It also shows that the sandbox notices two connections.
#[tokio::test(flavor = "multi_thread")]
async fn two_installations_do_connect_one_bot_twice() {
    let mut scene = Scene::start(Kind::Supergroup).await;
    scene.ethos.env.push(("ETHOS_DATA_DIR", "other".into()));
    scene.run_with_input("bot add --name Guard --activate", &scene.bot.token);
    let _other = scene.twin(None).await;
    until("it is noticed", || scene.sandbox.was_connected_twice(scene.bot.id)).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn on_sqlite_a_second_server_is_refused_whatever_its_data_folder() {
    let mut ethos = Ethos::served().await;
    assert!(ethos.fail("serve", "").contains("Another `ethos serve` is already using"));
    ethos.env.extend([
        ("ETHOS_DATA_DIR", "other".into()),
        ("ETHOS_DATABASE_URL", "sqlite://data/ethos.sqlite".into()),
    ]);
    assert!(ethos.fail("serve", "").contains("Another `ethos serve` is already using"));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_server_with_another_secret_key_is_refused_even_before_there_is_a_token() {
    let mut ethos = Ethos::new().await;
    ethos.use_postgres();
    ethos.serve().await;
    until("the first has been heard", || ethos.run("doctor").contains("1 running")).await;
    ethos.env.push(("ETHOS_SECRET_KEY", "ab".repeat(32)));
    assert!(ethos.fail("serve", "").contains("Give them all the same"));
}
