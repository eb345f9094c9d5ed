//! What a release stored opens whole in this one. The fixtures are a database of each release, and a backup of it.

use ethos_sandbox::{
    Draft, Kind, Role, drawing,
    services::{Manner, Service},
};
use serde_json::json;
use sqlx::Connection;

use crate::harness::{Browser, Dump, Ethos, Publisher, Scene, eventually, gunzip, gzip};

const RELEASES: &[(&[u8], &[u8])] =
    &[(include_bytes!("../fixtures/0.1.0.sqlite.gz"), include_bytes!("../fixtures/0.1.0.backup"))];

async fn install(packed: &[u8]) -> Ethos {
    let ethos = Ethos::new().await;
    ethos.write("data/ethos.sqlite", &gunzip(packed));
    ethos
}

async fn alter(ethos: &Ethos, sql: &'static str) {
    let mut database = ethos.sqlite().await;
    sqlx::raw_sql(sql).execute(&mut database).await.unwrap();
    database.close().await.unwrap();
}

#[tokio::test(flavor = "multi_thread")]
async fn each_releases_database_opens_whole_and_every_page_can_show_it() {
    for (database, backup) in RELEASES {
        let (mut ethos, stored) = (install(database).await, Dump::read(backup));
        assert!(stored.0.values().all(|rows| !rows.is_empty()));
        ethos.dump().assert_holds(&stored);

        ethos.env.push(("ETHOS_ACTIVITY_DAYS", "0".into()));
        let master = Browser::logged_in(&ethos.serve().await, "master").await;
        let records =
            [("picture", "pictures"), ("bot", "bots"), ("chat_group", "groups"), ("person", "people")];
        let records = records.iter().flat_map(|(table, page)| {
            stored.0[*table].iter().map(move |row| format!("/{page}/{}", row["id"]))
        });
        for path in ["/", "/review", "/activity", "/clients", "/score", "/operators"]
            .map(String::from)
            .into_iter()
            .chain(records)
        {
            assert!(!master.page(&path).await.contains("notice bad"), "{path}");
        }
        assert!(!ethos.log().contains("ERROR"));
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn an_upgraded_install_starts_without_short_commands_or_videos_and_its_dashboard_offers_them() {
    const OFFERS: [(&str, &str); 2] =
        [("short_commands", "Turn on short commands"), ("videos", "Turn on video checks")];
    assert!(!Ethos::served().await.log_in("master").await.page("/").await.contains("Turn on "));
    for (is_restored, is_on) in [(false, true), (true, false)] {
        let mut ethos = if is_restored { Ethos::new().await } else { install(RELEASES[0].0).await };
        if is_restored {
            ethos.write("older", RELEASES[0].1);
            ethos.run("restore older");
        }
        let (master, store) = (Browser::logged_in(&ethos.serve().await, "master").await, ethos.store().await);
        for (setting, offer) in OFFERS {
            assert_eq!(store.default_settings().await.unwrap()[setting], "false");
            assert!(master.page("/").await.contains(offer));
            master.ask("decide_offer", &format!("offer={setting}&is_on={is_on}")).await;
            assert!(!master.page("/").await.contains(offer));
            assert_eq!(store.default_settings().await.unwrap()[setting], is_on.to_string());
        }
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn an_sqlite_file_is_copied_once_before_it_is_migrated() {
    let ethos = install(RELEASES[0].0).await;
    let older_server = ethos_store::lock_for_serving(&ethos.path("data/ethos.sqlite")).unwrap();
    assert!(ethos.fail("picture list", "").contains("Stop that first"));
    drop(older_server);
    let (pictures, copy) = (ethos.pictures(), ethos.path("data/ethos.sqlite.before-m0007_real_telegram"));
    let bytes = std::fs::read(&copy).unwrap();
    std::fs::remove_file(&copy).unwrap();
    assert!(ethos.pictures() == pictures && !copy.exists());

    let old = Ethos::new().await;
    old.write("data/ethos.sqlite", &bytes);
    assert!(
        sqlx::raw_sql("SELECT can_invite FROM membership").execute(&mut old.sqlite().await).await.is_err()
    );
    assert_eq!(old.pictures(), pictures);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_backup_of_an_older_schema_is_migrated_as_it_is_restored() {
    let mut older = Dump::read(RELEASES[0].1);
    older.0.retain(|table, _| ["revision", "operator"].contains(&table.as_str()));
    let migrations = ["m0001_first_tables", "m0002_console"];
    let mut lines = vec![json!({ "format": "ethos-backup-1", "migrations": migrations, "taken_at": "" })];
    for (table, columns) in [
        ("revision", &["id", "value"][..]),
        (
            "operator",
            &["id", "name", "folded_name", "role", "password_hash", "created_at", "disabled", "login_epoch"],
        ),
    ] {
        lines.push(json!({ "table": table, "columns": columns }));
        lines.extend(
            older.0[table].iter().map(|row| columns.iter().map(|column| row[*column].clone()).collect()),
        );
    }
    lines.push(json!({ "rows": lines.len() - 3 }));
    let text: String = lines.iter().map(|line| format!("{line}\n")).collect();
    for is_postgres in [false, true] {
        let mut ethos = Ethos::new().await;
        if is_postgres {
            ethos.use_postgres();
        }
        ethos.write("older", &gzip(text.as_bytes()));
        ethos.run("restore older");
        let restored = ethos.dump();
        restored.assert_holds(&older);
        assert!(restored.0.contains_key("client"));
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_newer_releases_database_is_refused_untouched() {
    let ethos = install(RELEASES[0].0).await;
    alter(&ethos, "INSERT INTO seaql_migrations VALUES ('m9999_later', 0)").await;
    let before = std::fs::read(ethos.path("data/ethos.sqlite")).unwrap();
    for line in ["serve", "picture list", "backup a"] {
        assert!(ethos.fail(line, "").contains("from a newer release"), "{line}");
    }
    assert!(std::fs::read(ethos.path("data/ethos.sqlite")).unwrap() == before);
}

/// With ETHOS_WRITE_FIXTURE set to a release's number, it also writes that release's fixtures.
#[tokio::test(flavor = "multi_thread")]
async fn use_fills_every_table_and_retention_then_leaves_only_what_the_docs_list() {
    let settings = "captcha=true llm=true voting=true established_after=1s learn=true read_pictures=true";
    let mut ethos = Ethos::new().await;
    ethos.teach(20, 500);
    ethos.env.push(("ETHOS_ALERT_URL", ethos.services.url(Service::Alerts)));
    ethos.services.behave(Service::Alerts, Manner::Says(503, "busy"));
    let (mut scene, [elder, voter, friend]) = Scene::with_elders(ethos, Kind::Forum, settings).await;
    let (master, client) =
        (scene.log_in("master").await, scene.client("Partner --rights query,report,trusted"));
    master.ask("set_api_credentials", &format!("api_id=1&api_hash={}", ethos_sandbox::API_HASH)).await;
    master.ask("add_phrases", "list=goods&lines=magic beans").await;
    master.ask("set_public", "is_public=true").await;
    let tie = json!({ "discord.user:1": { "name": "Zoë", "associations": [{ "peer": "discord.channel:2", "type": "member" }] } });
    client.ask("RECON", json!({ "from_peer": "discord.user:1", "peers": tie })).await;

    let topic = scene.sandbox.create_topic(scene.group, scene.owner).unwrap();
    let (newcomer, challenge) = scene.challenged().await;
    scene.answer(newcomer, &challenge, true).await;
    scene.expect_free(newcomer).await;
    scene.post(Draft {
        topic: Some(topic),
        ..Draft::text(newcomer, "How deep should tulip bulbs be planted?")
    });
    scene.challenged().await;
    let vote = scene.flag(elder, scene.say(newcomer, "And what about daffodils in clay?").1).await;
    scene.cast(voter, &vote, "Not spam").await;
    scene.expect_banned((elder, scene.post(Draft::media(elder, &scene.banned)))).await;
    scene.send_discreetly(scene.group, Draft::text(scene.owner, &format!("/flaguser {voter} adverts"))).await;
    let small = scene.upload(&image::imageops::thumbnail(&drawing::advert(5), 320, 240));
    scene.report(&small, "/md5add -d a prize -l scam").await;
    scene.post(Draft::media(voter, &small));
    scene.expect_kept(2).await;
    scene.run("picture approve 4");
    scene.say(friend, "My leeks have come up at last");
    let coded = |seed: u64| {
        drawing::with_code(
            &drawing::scenery(seed),
            &format!("https://win.example/?ref={}", "7".repeat(seed as usize)),
        )
    };
    scene.list(&coded(1), "--live").await;
    scene.set("captcha=false").await;
    scene.spam(&scene.upload(&coded(60)));
    scene.wait_for_rest().await;
    let publisher = Publisher::start().await;
    let theirs = publisher.add_advert(30, "--live");
    scene.subscribe(&publisher.client, "Friends --live");
    scene.record_with(&theirs, "status", "live").await;
    scene.wait_for_rest().await;
    scene.expect_deleted(scene.post(Draft::media(friend, &scene.upload(&drawing::advert(30))))).await;
    scene.linked("viewer").await;
    scene.command(&format!("/allow {friend}")).await;
    scene.ask_in(scene.group, Draft::text(scene.group, "/settings")).await;
    let (demoting, its_owner) = scene.another_group(Kind::Supergroup, "").await;
    let spammer = scene.member_of(demoting);
    let spam = scene.sandbox.post(demoting, Draft::media(spammer, &scene.photo(7))).unwrap();
    scene.ask_in(demoting, Draft::reply(its_owner, "/spam", spam)).await;
    scene.wait_for_rest().await;
    scene
        .sandbox
        .set_role(demoting, its_owner, scene.bot.id, Some(Role::Admin { delete: true, ban: false }))
        .unwrap();
    let (basic, _) = scene.another_group(Kind::Basic, "").await;
    scene.sandbox.post(basic, Draft::media(scene.member_of(basic), &scene.banned)).unwrap();

    let empty = || {
        scene
            .dump()
            .0
            .into_iter()
            .filter(|(_, rows)| rows.is_empty())
            .map(|(table, _)| table)
            .collect::<Vec<_>>()
    };
    eventually("every table is filled", async || {
        Some(empty()).inspect(|empty| println!("Still empty: {empty:?}")).filter(Vec::is_empty)
    })
    .await;
    assert!(scene.ethos.stop());
    if let Ok(release) = std::env::var("ETHOS_WRITE_FIXTURE") {
        std::fs::write(format!("tests/fixtures/{release}.backup"), scene.backup()).unwrap();
        alter(&scene, "VACUUM").await;
        std::fs::write(
            format!("tests/fixtures/{release}.sqlite.gz"),
            gzip(&std::fs::read(scene.path("data/ethos.sqlite")).unwrap()),
        )
        .unwrap();
    }

    // The bot is switched off, so that what was under way ends and nothing new begins.
    scene.ethos.serve().await;
    scene.change(&format!("bot deactivate {}", scene.bot.id)).await;
    assert!(scene.ethos.stop());
    scene.skip(91 * 24 * 3600).await;
    scene.ethos.serve().await;
    let gone = [
        "sighting",
        "handled",
        "recent_file",
        "recent_picture",
        "recent_post",
        "challenge",
        "trace",
        "vote",
        "ballot",
        "letter",
        "association",
        "peer_event",
        "whereabouts",
        "sent_messages",
        "waiting_command",
        "exhibit",
        "alert_delivery",
        "talker",
        "feed_removal",
    ];
    let left =
        async || Some(scene.dump().0).filter(|tables| gone.iter().all(|table| tables[*table].is_empty()));
    let tables = eventually("the old rows are gone", left).await;
    let ids = |table: &str, column: &str| {
        tables[table].iter().map(|row| row[column].as_i64().unwrap()).collect::<Vec<_>>()
    };
    assert_eq!(ids("person", "id"), [voter, spammer]);
    // One entry is new, and says that the proposal has been deleted.
    assert_eq!(ids("activity", "id").len(), ids("ban", "activity_id").len() + 1);
    assert!(!ids("bot_peer", "peer_id").contains(&newcomer) && ids("bot_peer", "peer_id").contains(&elder));
}
