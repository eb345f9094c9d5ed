use std::time::Duration;

use ethos_domain::{
    CleanupState, Finding, MessageId, Party, Reach, Reworkings, SenderId, ShownAs, Timestamp,
};
use ethos_store::{NewRecentFile, PostState, Recent, RecentPost};

use super::*;

fn file(file: u8) -> Recent {
    Recent::File(NewRecentFile {
        key: file.to_string(),
        md5: Md5([file; 16]),
        sketch: vec![file; 100],
        grey: vec![file; 700],
    })
}

fn post_of(file: u8, group: GroupId, message: i32, hours_ago: u64) -> Recent {
    Recent::Post(RecentPost {
        file_key: file.to_string(),
        bot: BOT,
        group,
        message: MessageId(message),
        sender: Party { id: SenderId(3), name: "Sam".into() },
        shown_as: ShownAs::Itself,
        posted_at: Timestamp::now() - Duration::from_secs(3600 * hours_ago),
    })
}

async fn post(store: &Store, number: u8, group: GroupId, message: i32, hours_ago: u64) {
    commit!(store.keep_recent(&[file(number)]));
    commit!(store.keep_recent(&[post_of(number, group, message, hours_ago)]));
}

on_both_databases! {
    async fn an_approval_reaches_the_fresh_copies_that_are_not_spared(store) {
        let id = add_picture(&store, 1, Status::Pending).await;
        for (file, group, message, hours_ago) in [(1, BASIC, 1, 0), (1, BASIC, 1, 0), (1, BASIC, 2, 1), (1, SUPERGROUP, 1, 47), (1, BASIC, 3, 49), (2, BASIC, 4, 0)] {
            post(&store, file, group, message, hours_ago).await;
        }
        let (files, last) = (store.recent_files(0, 9).await.unwrap(), store.last_recent_file().await.unwrap());
        assert_eq!((files.len(), files[1].id, store.unswept_pictures(last, 9).await.unwrap().len()), (2, last, 1));
        assert!(store.reach(&[id]).await.unwrap().is_empty());

        commit!(store.note_earlier_copy(id, files[0].id, Finding::SameContent));
        commit!(store.mark_swept(&[id], last));
        assert_eq!(store.reach(&[id]).await.unwrap()[&id], Reach { posts: 3, groups: 2, ..Reach::default() });
        assert!(store.unswept_pictures(last, 9).await.unwrap().is_empty());

        let copies = store.unchecked_copies(BOT, 9).await.unwrap();
        commit!(store.set_post_state(copies[0].id, PostState::Gone));
        commit!(store.set_post_state(copies[2].id, PostState::Settled));
        assert_eq!(store.reach(&[id]).await.unwrap()[&id], Reach { posts: 1, groups: 1, gone: 1, ..Reach::default() });
        assert_eq!(store.unsettled_copies(id, Some(BOT), 9).await.unwrap(), copies[..2]);
        assert!(store.unsettled_copies(id, Some(BotId(8)), 9).await.unwrap().is_empty());
    }

    async fn reworkings_are_counted_apart_and_cleaned_up_only_where_the_record_and_the_group_allow(store) {
        let id = add_picture(&store, 1, Status::Live).await;
        for (file, group, message) in [(1, BASIC, 1), (2, BASIC, 2), (2, SUPERGROUP, 3)] {
            post(&store, file, group, message, 0).await;
        }
        let files = store.recent_files(0, 9).await.unwrap();
        commit!(store.note_earlier_copy(id, files[0].id, Finding::SameContent));
        commit!(store.note_earlier_copy(id, files[1].id, Finding::Embedded));
        commit!(store.mark_swept(&[id], files[1].id));
        let taken = async || {
            let posts = store.unsettled_copies(id, None, 9).await.unwrap();
            assert_eq!(store.cleanup_reach(&[id]).await.unwrap()[&id].affected(false), posts.len() as u64);
            posts.iter().map(|copy| copy.post.message.0).collect::<Vec<_>>()
        };
        let forecast = Reach { posts: 1, groups: 1, gone: 0, reworkings: 2, reworking_groups: 2 };
        assert_eq!((store.reach(&[id]).await.unwrap()[&id], taken().await), (forecast, vec![1]));

        commit!(store.set_reworkings(&[id], Reworkings::Remove));
        assert_eq!(taken().await, [1, 2, 3]);
        commit!(store.assign_setting(None, &"variants=keep".parse().unwrap()));
        commit!(store.assign_setting(Some(SUPERGROUP), &"variants=review".parse().unwrap()));
        assert_eq!(taken().await, [1, 3]);
        commit!(store.begin_cleanup_of_reworkings(id, Timestamp::now()));
        assert_eq!(taken().await, [3]);
    }

    async fn the_files_posted_longest_ago_go_first_and_take_their_pixels_along(store) {
        for (message, file) in [1, 2, 3, 1].into_iter().enumerate() {
            post(&store, file, BASIC, message as i32, 0).await;
            tokio::time::sleep(Duration::from_millis(3)).await;
        }
        let all = store.recent_files(0, 9).await.unwrap();
        commit!(store.prune_recent(Timestamp(0), 2200));
        assert_eq!(store.recent_files(0, 9).await.unwrap(), [all[0].clone(), all[2].clone()]);
        assert_eq!(store.recent_pixels(all[1].id).await.unwrap(), None);
        commit!(store.prune_recent(Timestamp::now(), u64::MAX));
        assert_eq!((store.last_recent_file().await.unwrap(), store.recent_pixels(all[0].id).await.unwrap()), (0, None));
    }

    async fn a_batch_gives_each_file_its_own_pixels_posts_and_size(store) {
        commit!(store.keep_recent(&[file(1)]));
        let posts = [(2, 1), (2, 2), (1, 3), (9, 4)].map(|(file, message)| post_of(file, BASIC, message, 0));
        let batch: Vec<_> = posts.into_iter().chain([3, 1, 2, 3].map(file)).collect();
        commit!(store.keep_recent(&batch));

        let (id, files) = (add_picture(&store, 1, Status::Pending).await, store.recent_files(0, 9).await.unwrap());
        for kept in &files {
            assert_eq!(store.recent_pixels(kept.id).await.unwrap(), Some(vec![kept.md5.0[0]; 700]));
            commit!(store.note_earlier_copy(id, kept.id, Finding::SameContent));
        }
        let copies = store.unchecked_copies(BOT, 9).await.unwrap();
        let copies: Vec<_> = copies.iter().map(|copy| (copy.post.file_key.as_str(), copy.post.message.0)).collect();
        assert_eq!(copies, [("2", 1), ("2", 2), ("1", 3)]);
        for (most_bytes, left) in [(3 * 800 + 3 * 200, 3), (3 * 800 + 3 * 200 - 1, 2)] {
            commit!(store.prune_recent(Timestamp(0), most_bytes));
            assert_eq!(store.recent_files(0, 9).await.unwrap().len(), left);
        }
    }

    async fn a_clean_up_moves_on_only_from_the_states_named(store) {
        let id = add_picture(&store, 1, Status::Live).await;
        commit!(store.begin_cleanup(id, true, Timestamp(5)));
        assert!(!commit!(store.advance_cleanup(id, &[CleanupState::Held], CleanupState::Running)));
        assert_eq!(store.open_cleanups().await.unwrap()[0].state, CleanupState::Waiting);
        assert!(commit!(store.advance_cleanup(id, CleanupState::OPEN, CleanupState::Cancelled)));
        assert!(store.open_cleanups().await.unwrap().is_empty());
    }
}
