//! `ethos backup` and `ethos restore`.

use std::sync::atomic::{AtomicBool, Ordering};

use ethos_sandbox::Kind;

use crate::harness::{Dump, Ethos, Scene, gunzip, gzip};

const EVERY_TABLE: &[u8] = include_bytes!("../fixtures/0.1.0.backup");

#[tokio::test(flavor = "multi_thread")]
async fn every_table_goes_from_sqlite_to_postgres_and_back_unchanged() {
    let (mut postgres, sqlite) = (Ethos::new().await, Ethos::new().await);
    postgres.use_postgres();
    postgres.write("a", EVERY_TABLE);
    postgres.run("restore a");
    sqlite.write("b", &postgres.backup());
    sqlite.run("restore b");
    sqlite.dump().assert_holds(&Dump::read(EVERY_TABLE));
    assert_eq!(sqlite.pictures(), postgres.pictures());
}

#[tokio::test(flavor = "multi_thread")]
async fn a_backup_from_the_middle_of_a_raid_is_consistent_and_the_bot_goes_on_from_it_on_the_other_engine() {
    for is_from_postgres in [false, true] {
        let mut ethos = Ethos::new().await;
        if is_from_postgres {
            ethos.use_postgres();
        }
        let mut scene = Scene::prepare(ethos, Kind::Supergroup, 2).open().await;
        scene.expect_banned(scene.spam(&scene.banned)).await;
        let (is_over, mut raid) = (AtomicBool::new(false), Vec::new());
        let backups = std::thread::scope(|scope| {
            scope.spawn(|| {
                // Bounded, or a slow machine would get a larger raid to catch up on.
                for _ in (0..100).take_while(|_| !is_over.load(Ordering::Relaxed)) {
                    raid.push(scene.spam(&scene.banned));
                    std::thread::sleep(std::time::Duration::from_millis(15));
                }
            });
            let backups =
                std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| [(); 3].map(|()| scene.backup())));
            is_over.store(true, Ordering::Relaxed);
            backups.unwrap()
        });
        for Dump(tables) in backups.iter().map(|backup| Dump::read(backup)) {
            let totals = tables["picture"].iter().map(|row| row["times_seen"].as_u64().unwrap()).sum::<u64>();
            let counted =
                totals as usize + tables["sighting"].iter().filter(|row| row["is_uncounted"] == true).count();
            let removals = tables["activity"].iter().filter(|row| row["kind"] == "removal").count();
            assert_eq!((tables["sighting"].len(), removals), (counted, counted));
        }

        scene.ethos.kill();
        scene.ethos.env = vec![("ETHOS_DATA_DIR", "moved".into())];
        if !is_from_postgres {
            scene.ethos.use_postgres();
        }
        scene.run("restore latest.backup");
        scene.ethos.serve().await;
        scene.expect_all_deleted(&raid).await;
        scene.expect_banned(scene.spam(&scene.banned)).await;
        let times_seen =
            || scene.pictures().iter().map(|row| row["times_seen"].as_u64().unwrap()).sum::<u64>();
        crate::harness::until("each post is counted once", || times_seen() == raid.len() as u64 + 2).await;
        assert_eq!(scene.calls("auth.importBotAuthorization"), 1);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn damage_and_a_database_with_data_are_refused_and_nothing_changes() {
    let ethos = Ethos::served().await;
    let flipped = |at: usize| [&EVERY_TABLE[..at], &[!EVERY_TABLE[at]], &EVERY_TABLE[at + 1..]].concat();
    let text = String::from_utf8(gunzip(EVERY_TABLE)).unwrap();
    let edited = |from: &str, to: &str| gzip(text.replacen(from, to, 1).as_bytes());
    let (length, empty) = (EVERY_TABLE.len(), ethos.dump());
    for (bytes, cause) in [
        (Vec::new(), "not a backup"),
        (b"md5,description\n".to_vec(), "not a backup"),
        (EVERY_TABLE[..length - 1].to_vec(), "damaged"),
        (EVERY_TABLE[..length / 2].to_vec(), "damaged"),
        (flipped(length / 2), "damaged"),
        (flipped(length - 6), "damaged"),
        ([EVERY_TABLE, b"more"].concat(), "damaged"),
        (edited("{\"rows\":", "{\"rows\":1"), "rows are missing"),
        (edited("\"table\":\"phrase\"", "\"table\":\"x\\\"; DROP TABLE bot\""), "does not fit"),
        (edited("m0006_production\"", "m0006_production\",\"m9999_later\""), "newer release"),
    ] {
        ethos.write("bad", &bytes);
        let refusal = ethos.fail("restore bad", "");
        assert!(refusal.contains(cause), "{cause}: {refusal}");
    }
    std::fs::remove_file(ethos.path("latest.backup")).unwrap();
    assert_eq!(ethos.dump(), empty);

    let mut used = Ethos::new().await;
    used.use_postgres();
    used.run("group set default verbose=true");
    used.write("good", EVERY_TABLE);
    let before = used.dump();
    assert!(used.fail("restore good", "").contains("already has data") && used.dump() == before);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_backup_replaces_nothing_but_a_backup_and_never_with_an_empty_one() {
    let mut ethos = Ethos::new().await;
    ethos.run("group set default verbose=true");
    let backup = ethos.backup();
    assert_eq!(
        std::os::unix::fs::MetadataExt::mode(&ethos.path("latest.backup").metadata().unwrap()) & 0o077,
        0
    );
    for (path, cause) in
        [("data/ethos.sqlite", "not a backup"), ("data", "not a backup"), ("no/such/folder", "No such file")]
    {
        assert!(ethos.fail(&format!("backup {path}"), "").contains(cause), "{path}");
    }
    ethos.env.push(("ETHOS_DATA_DIR", "mistyped".into()));
    assert!(ethos.fail("backup latest.backup", "").contains("There is no database"));
    ethos.serve().await;
    assert!(ethos.fail("backup latest.backup", "").contains("the database is empty"));
    assert_eq!(std::fs::read(ethos.path("latest.backup")).unwrap(), backup);
}

#[tokio::test(flavor = "multi_thread")]
async fn without_the_key_all_but_the_secrets_comes_back_and_the_console_asks_for_those() {
    let mut scene = Scene::start(Kind::Supergroup).await;
    let (client, pictures) = (scene.client("Partner"), scene.pictures());
    let text = std::io::read_to_string(flate2::read::GzDecoder::new(&*scene.backup())).unwrap();
    assert!(
        [&client.secret, &scene.bot.token, "0123456789abcdef"].iter().all(|secret| !text.contains(secret))
    );
    scene.ethos.kill();

    // The server is running already, on its empty database.
    scene.ethos.env.extend([("ETHOS_DATA_DIR", "new".into()), ("ETHOS_SECRET_KEY", String::new())]);
    scene.ethos.serve().await;
    assert!(scene.try_run(&["restore", "latest.backup"], "").stderr.contains("another secret key"));
    assert_eq!(scene.pictures(), pictures);
    let master = scene.log_in("master").await;
    let page = master.page("/").await;
    assert!(page.contains("Guard needs its token again") && page.contains("Partner needs a new secret"));

    let missed = scene.spam(&scene.banned);
    master.ask("replace_token", &format!("id={}&token={}", scene.bot.id, scene.bot.token)).await;
    scene.expect_all_banned(&[missed]).await;
}
