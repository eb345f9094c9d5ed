use ethos_domain::{Action, Group, Party, Report, SenderId, Timestamp};
use ethos_store::{ListCursor, PendingLoad};

use super::*;

pub fn report(group: GroupId) -> Report {
    let party = |id| Party { id: SenderId(id), name: "Bobby'); DROP TABLE report;--".into() };
    Report {
        group: Group::unknown(group),
        reporter: party(1),
        poster: party(2),
        caption: "🎰".into(),
        command: Some("/md5add".into()),
        details: Details::default(),
        created_at: Timestamp(5),
    }
}

on_both_databases! {
    async fn a_picture_comes_back_as_it_was_stored(store) {
        let details = Details::new("Казино 100%", "scam,pii".parse().unwrap(), Action::Ban).unwrap();
        let stored = commit!(store.insert_picture(NewPicture { details: details.clone(), ..new_picture(1, Status::Pending) }));
        assert_eq!((&stored.details, stored.reviewed_at, stored.times_seen), (&details, None, 0));
        assert_eq!(store.picture_by_md5(Md5([1; 16])).await.unwrap(), Some(stored.clone()));
        assert_eq!(store.original(stored.id).await.unwrap(), Some(vec![1, 0]));
        assert_eq!(store.thumbnail(stored.id).await.unwrap(), Some(vec![1]));

        commit!(store.set_status(&[stored.id], Status::Live, "bea"));
        let reviewed = store.picture(stored.id).await.unwrap().unwrap();
        assert_eq!((reviewed.status, reviewed.reviewed_by.as_deref()), (Status::Live, Some("bea")));
    }

    async fn one_md5_makes_one_record(store) {
        add_picture(&store, 1, Status::Live).await;
        assert!(store.begin().await.unwrap().insert_picture(new_picture(1, Status::Live)).await.is_err());
        assert_eq!(store.count_pictures(Status::Live).await.unwrap(), 1);
    }

    async fn a_transaction_that_is_dropped_leaves_nothing(store) {
        store.begin().await.unwrap().insert_picture(new_picture(1, Status::Live)).await.unwrap();
        add_picture(&store, 2, Status::Pending).await;
        assert_eq!(store.picture_counts().await.unwrap(), [(Status::Pending, 1)].into());
    }

    async fn a_cache_can_follow_the_changes(store) {
        let (first, second) = (add_picture(&store, 1, Status::Live).await, add_picture(&store, 2, Status::Live).await);
        let page = store.list_changes(ListCursor::default(), 1).await.unwrap();
        let rest = store.list_changes(page[0].cursor, 9).await.unwrap();
        assert_eq!((page[0].id, rest.len(), rest[0].id), (first, 1, second));

        let revision = store.revision().await.unwrap();
        commit!(store.count_sighting(first, BASIC, SenderId(1), Timestamp::now()));
        assert_eq!(store.revision().await.unwrap(), revision);
        commit!(store.set_status(&[first], Status::Disabled, "ann"));
        let changes = store.list_changes(rest[0].cursor, 9).await.unwrap();
        assert_eq!((changes.len(), changes[0].id, changes[0].status), (1, first, Status::Disabled));
    }

    async fn sightings_at_the_same_moment_are_all_counted(store) {
        let id = add_picture(&store, 1, Status::Live).await;
        let sight = |group| {
            let store = store.clone();
            tokio::spawn(async move { commit!(store.count_sighting(id, group, SenderId(1), Timestamp::now())) })
        };
        futures::future::try_join_all([BASIC, SUPERGROUP, BASIC, BASIC].map(sight)).await.unwrap();
        assert_eq!(store.picture(id).await.unwrap().unwrap().times_seen, 4);
        let seen = store.seen_in(&[id]).await.unwrap().remove(&id).unwrap();
        let times = |group| seen.iter().find(|seen| seen.group.id == group).unwrap().times_seen;
        assert_eq!((times(BASIC), times(SUPERGROUP)), (3, 1));
    }

    async fn a_fingerprint_is_replaced_with_its_version(store) {
        let (id, pdq) = (add_picture(&store, 1, Status::Live).await, Some(Pdq([9; 32])));
        commit!(store.insert_picture(NewPicture { pdq, ..NewPicture::blank(Status::Live, "import") }));
        let changes = store.list_changes(ListCursor::default(), 9).await.unwrap();
        assert_eq!((&changes[0].fingerprint, changes[0].pdq, changes[1].pdq), (&Some(vec![1, 1]), None, pdq));
        assert_eq!((store.reference(id).await.unwrap(), store.stale_fingerprints(2).await.unwrap()), (Some(vec![1, 2]), vec![id]));

        commit!(store.set_fingerprint(id, NewFingerprint { version: 2, content: None }));
        assert_eq!(store.picture(id).await.unwrap().unwrap().matching, ethos_domain::Matching::Plain);
        assert_eq!((store.reference(id).await.unwrap(), store.stale_fingerprints(2).await.unwrap()), (None, vec![]));
        assert_eq!(store.list_changes(changes[1].cursor, 9).await.unwrap()[0].fingerprint, None);
    }

    async fn a_rejected_picture_reopens_once(store) {
        let id = add_picture(&store, 1, Status::Rejected).await;
        assert!(commit!(store.reopen_once(id)));
        commit!(store.set_status(&[id], Status::Rejected, "ann"));
        assert!(!commit!(store.reopen_once(id)));
    }

    async fn review_starts_with_trusted_groups_and_counts_what_waits(store) {
        add_bot(&store, &[SUPERGROUP]).await;
        let mut ids = Vec::new();
        for (number, group) in [(1, Some(BASIC)), (2, None), (3, Some(SUPERGROUP)), (4, Some(BASIC))] {
            let id = add_picture(&store, number, if number == 4 { Status::Live } else { Status::Pending }).await;
            if let Some(group) = group {
                commit!(store.insert_report(id, &report(group), 3_000_000_000));
            }
            ids.push(id);
        }
        let mut load = store.pending_load().await.unwrap();
        load.sort_by_key(|load| load.group);
        let expected = |group, trusted| PendingLoad { group, trusted, reports: 1, variants: 0, bytes: 3_000_000_000 };
        assert_eq!(load, [expected(SUPERGROUP, true), expected(BASIC, false)]);
        for (trusted, order) in [(vec![SUPERGROUP], [2, 1, 0]), (vec![], [1, 0, 2])] {
            let queue = store.review_queue(|group| trusted.contains(&group), 9).await.unwrap();
            assert_eq!(queue.iter().map(|picture| picture.id).collect::<Vec<_>>(), order.map(|index| ids[index]));
        }
        assert_eq!(store.reports(&ids).await.unwrap()[&ids[0]], [report(BASIC)]);
    }
}
