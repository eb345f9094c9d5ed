use ethos_domain::{Action, SenderId, Timestamp};
use ethos_store::{PictureFilter, Sort};

use super::*;

/// 1 is live, seen twice long ago. 2 is live, seen once lately. 3 is pending and reported. 4 is a bare hash.
async fn list(store: &Store) {
    let records = [
        (Status::Live, "КАЗИНО 100% free", "scam,crypto", Action::Ban),
        (Status::Live, "казино 1000", "spam", Action::Kick),
        (Status::Pending, "REVIEW USER SUBMISSION", "scam", Action::Ban),
        (Status::Rejected, "back\\slash_", "", Action::Nothing),
    ];
    for (number, (status, description, labels, action)) in (1..).zip(records) {
        let details = Details::new(description, labels.parse().unwrap(), action).unwrap();
        let new = NewPicture { details, ..new_picture(number * 0x1a, status) };
        commit!(store.insert_picture(NewPicture { file: new.file.filter(|_| number < 4), ..new }));
    }
    for (picture, group, at) in [(1, SUPERGROUP, 10), (1, SUPERGROUP, 20), (2, BASIC, 30)] {
        commit!(store.count_sighting(PictureId(picture), group, SenderId(1), Timestamp(at)));
    }
    commit!(store.insert_report(PictureId(3), &pictures::report(BASIC), 0));
}

async fn found(store: &Store, filter: PictureFilter, sort: Sort) -> Vec<i64> {
    let pictures = store.pictures(&filter, sort, ALL).await.unwrap();
    assert_eq!(
        store.search_pictures(&filter, sort, ALL).await.unwrap(),
        (pictures.clone(), pictures.len() as u64)
    );
    pictures.iter().map(|picture| picture.id.0).collect()
}

on_both_databases! {
    async fn text_is_found_in_any_case_and_a_hash_by_its_start(store) {
        list(&store).await;
        let cases: [(&str, &[i64]); 8] = [
            ("Казино", &[1, 2]), ("100%", &[1]), ("_", &[4]), ("\\", &[4]), ("1A1a", &[1]), ("a1a1", &[]),
            (&"34".repeat(20), &[2]), ("'; --\0", &[]),
        ];
        for (text, ids) in cases {
            let filter = PictureFilter { text: Some(text.into()), ..Default::default() };
            assert_eq!(found(&store, filter, Sort::Oldest).await, ids, "{text}");
        }
    }

    async fn filters_narrow_the_list_together(store) {
        list(&store).await;
        let (any, scam) = (PictureFilter::default, || "scam".parse().ok());
        let cases: [(_, &[i64]); 8] = [
            (PictureFilter { statuses: vec![Status::Live], ..any() }, &[1, 2]),
            (PictureFilter { statuses: vec![Status::Pending, Status::Rejected], ..any() }, &[3, 4]),
            (PictureFilter { labels: scam(), ..any() }, &[1, 3]),
            (PictureFilter { labels: Some(Default::default()), ..any() }, &[4]),
            (PictureFilter { action: Some(Action::Kick), ..any() }, &[2]),
            (PictureFilter { group: Some(BASIC), ..any() }, &[2, 3]),
            (PictureFilter { only_incomplete: true, before: Some(PictureId(4)), ..any() }, &[3]),
            (PictureFilter { labels: scam(), statuses: vec![Status::Live], group: Some(SUPERGROUP), ..any() }, &[1]),
        ];
        for (filter, ids) in cases {
            assert_eq!(found(&store, filter.clone(), Sort::Oldest).await, ids, "{filter:?}");
        }
    }

    async fn what_was_never_seen_sorts_as_seen_longest_ago(store) {
        list(&store).await;
        let orders = [
            (Sort::Newest, [4, 3, 2, 1]), (Sort::LastSeen, [2, 1, 4, 3]), (Sort::LongestUnseen, [3, 4, 1, 2]),
            (Sort::MostSeen, [1, 2, 4, 3]), (Sort::LeastSeen, [3, 4, 2, 1]),
        ];
        for (sort, ids) in orders {
            assert_eq!(found(&store, Default::default(), sort).await, ids, "{sort:?}");
            let filter = PictureFilter { statuses: Status::ALL.into(), ..Default::default() };
            assert_eq!(found(&store, filter, sort).await, ids, "{sort:?}, filtered");
        }
        let second_page = store.picture_ids(&Default::default(), Sort::Newest, Page { skip: 3, take: 3 }).await;
        assert_eq!(second_page.unwrap(), [PictureId(1)]);
    }

    async fn a_family_is_reviewed_together_and_bare_hashes_last(store) {
        commit!(store.insert_hashes(vec![NewPicture { file: None, ..new_picture(1, Status::Pending) }]));
        for (number, family) in [(2, None), (3, None), (4, Some(PictureId(2)))] {
            commit!(store.insert_picture(NewPicture { family, ..new_picture(number, Status::Pending) }));
        }
        for (take, ids) in [(9, vec![2, 4, 3, 1]), (2, vec![2, 4])] {
            let queue = store.review_queue(|_| true, take).await.unwrap();
            assert_eq!(queue.iter().map(|picture| picture.id.0).collect::<Vec<_>>(), ids);
        }
    }

    async fn a_forgotten_picture_keeps_only_its_record(store) {
        let id = add_picture(&store, 1, Status::Live).await;
        commit!(store.forget_picture(id));
        commit!(store.set_fingerprint(id, NewFingerprint { version: 2, content: Some((vec![1], vec![2])) }));
        assert!(store.scrub().await.unwrap());
        let bytes = [store.original(id).await, store.thumbnail(id).await, store.reference(id).await];
        assert_eq!(bytes.map(Result::unwrap), [None, None, None]);
        let change = store.list_changes(Default::default(), 9).await.unwrap().remove(0);
        assert_eq!((change.is_forgotten, change.md5, change.fingerprint), (true, Some(Md5([1; 16])), None));
    }
}
