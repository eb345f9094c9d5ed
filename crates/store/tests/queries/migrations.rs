//! A database with the first schema opens whole in the current one.

use ethos_domain::BanState;
use ethos_migrations::{Migrator, MigratorTrait};
use ethos_store::{ActivityFilter, PictureFilter};

use super::*;

const FIRST_SCHEMA: &str = r#"
    INSERT INTO operator VALUES (1, 'Ann', 'ann', 'master', 'hash', 0);
    INSERT INTO bot VALUES (7, 'Guard', NULL, NULL, '2', 'active', 'Ethos-MD5SUM', 'online', NULL, NULL, 0, 0);
    INSERT INTO picture (id, description, labels, action, status, format, width, height, byte_size, matching,
                         created_at, created_by, reopened, times_seen, revision)
    VALUES (1, 'КАЗИНО', 'SCAM', 'BAN', 'live', 'PNG', 1, 1, 1, 'plain', 0, 'Ann', FALSE, 2, 1),
           (2, 'Other', 'NEEDSLABEL', 'KICK', 'pending', 'PNG', 1, 1, 1, 'plain', 0, 'Ann', FALSE, 0, 1);
    INSERT INTO sighting VALUES (1, 1, -1001000000055, 5, 86400001), (2, 1, -1001000000055, 6, 86400002);
    INSERT INTO activity VALUES (1, 86400001, 'removal', 'Guard', -1001000000055, 5, 'ЮЛЯ', 1, 'why'),
                                (2, 86400002, 'removal', 'Guard', -1001000000055, 6, 'Bo', 1, 'why');
    INSERT INTO outbox
    VALUES (1, 'a', 7, -1001000000055, 1, 'members', '{"do":"ban","who":5}', 0, 'done', NULL, 0, 0, 0),
           (2, 'b', 7, -1001000000055, 2, 'members', '{"do":"ban","who":6}', 0, 'failed', NULL, 0, 0, 0);
"#;

#[tokio::test(flavor = "multi_thread")]
async fn the_first_schema_gains_its_searches_counts_and_bans() {
    let folder = tempfile::tempdir().unwrap();
    let sqlite = Location::Url(format!("sqlite://{}?mode=rwc", folder.path().join("db").display()));
    for location in [sqlite, new_postgres().await] {
        let Location::Url(url) = &location else { unreachable!() };
        let old = Database::connect(url).await.unwrap();
        Migrator::up(&old, Some(1)).await.unwrap();
        old.execute_unprepared(FIRST_SCHEMA).await.unwrap();
        old.close().await.unwrap();

        let store = open(&location).await;
        for (filter, id) in [
            (PictureFilter { text: Some("казино".into()), ..Default::default() }, 1),
            (PictureFilter { only_incomplete: true, ..Default::default() }, 2),
        ] {
            assert_eq!(store.picture_ids(&filter, Default::default(), ALL).await.unwrap(), [PictureId(id)]);
        }
        assert_eq!(store.review_queue(|_| true, 9).await.unwrap()[0].id, PictureId(2));
        assert_eq!(store.sightings_by_day(PictureId(1)).await.unwrap(), [(Day(1), 2)]);
        assert_eq!(store.removals_by_day(None, Day(0)).await.unwrap(), [(Day(1), 1)]);
        let named = ActivityFilter { person: Some("юля".into()), ..Default::default() };
        assert_eq!(store.activity(&named, 9).await.unwrap().entries[0].ban, Some(BanState::Standing));
        assert_eq!(store.count_standing_bans(PictureId(1)).await.unwrap(), 1);
        assert_eq!(
            store.list_events(0, 9).await.unwrap().iter().map(|event| event.picture).collect::<Vec<_>>(),
            [PictureId(1)]
        );
        assert!(!store.operators().await.unwrap()[0].is_disabled);
    }
}
