use std::time::Duration;

use ethos_domain::{ActivityKind, BanState, Party, SenderId, Task, TaskState, Timestamp};
use ethos_store::{ActivityFilter, NewJob};

use super::*;

fn removal(who: i64, name: &str, group: GroupId) -> NewActivity {
    NewActivity {
        kind: ActivityKind::Removal,
        group: Some(group),
        subject: Some(Party { id: SenderId(who), name: name.into() }),
        picture: Some(PictureId(1)),
        ..NewActivity::change("Guard", "Posted picture 1.".into())
    }
}

async fn found(store: &Store, filter: &ActivityFilter) -> Vec<i64> {
    store.activity(filter, 9).await.unwrap().entries.iter().map(|entry| entry.id).collect()
}

/// Entry 1 has a standing ban, 2 a failed step, 3 a waiting one, and 4 is an operator's change.
async fn log(store: &Store) {
    add_bot(store, &[]).await;
    let change = NewActivity::change("ann", "Set VERBOSE to true.".into());
    commit!(store.log_all(vec![
        removal(7, "ЮЛЯ", SUPERGROUP),
        removal(8, "Bo 7", BASIC),
        removal(9, "Cy", BASIC),
        change
    ]));
    commit!(store.note_ban(ban(1, SUPERGROUP, 7)));
    for activity in [2, 3] {
        let (key, task) = (activity.to_string(), Task::Kick { who: SenderId(8) });
        commit!(store.enqueue(NewJob { key, bot: BOT, group: BASIC, activity: Some(activity), task }));
    }
    commit!(store.finish_job(1, TaskState::Failed, None));
}

on_both_databases! {
    async fn the_log_is_filtered_by_who_where_when_and_why(store) {
        log(&store).await;
        let (any, soon) = (ActivityFilter::default, Timestamp::now() + Duration::from_secs(60));
        let cases: [(_, &[i64]); 13] = [
            (ActivityFilter { kind: Some(ActivityKind::Change), ..any() }, &[4]),
            (ActivityFilter { actor: Some("Guard".into()), ..any() }, &[3, 2, 1]),
            (ActivityFilter { person: Some("7".into()), ..any() }, &[1]),
            (ActivityFilter { person: Some("юл".into()), ..any() }, &[1]),
            (ActivityFilter { group: Some(BASIC), ..any() }, &[3, 2]),
            (ActivityFilter { picture: Some(PictureId(1)), before: Some(3), ..any() }, &[2, 1]),
            (ActivityFilter { reason: Some("verbose".into()), ..any() }, &[4]),
            (ActivityFilter { only_failed: true, ..any() }, &[2]),
            (ActivityFilter { only_standing_bans: true, ..any() }, &[1]),
            (ActivityFilter { from: Some(Timestamp(0)), until: Some(soon), ..any() }, &[4, 3, 2, 1]),
            (ActivityFilter { from: Some(soon), ..any() }, &[]),
            (ActivityFilter { until: Some(Timestamp(5)), ..any() }, &[]),
            (ActivityFilter { group: Some(BASIC), person: Some("cy".into()), ..any() }, &[3]),
        ];
        for (filter, ids) in cases {
            assert_eq!(found(&store, &filter).await, ids, "{filter:?}");
        }
        assert_eq!(store.activity(&any(), 3).await.unwrap().older, Some(2));
        assert_eq!(store.activity(&any(), 4).await.unwrap().older, None);
        assert_eq!((store.actors().await.unwrap().len(), store.count_failed_steps(Timestamp(0)).await.unwrap()), (2, 1));
    }

    async fn a_search_of_a_long_log_goes_on_where_it_stopped(store) {
        commit!(store.log(removal(7, "Needle", BASIC)));
        commit!(store.log_all(vec![NewActivity::change("ann", String::new()); 50_001]));
        let mut filter = ActivityFilter { person: Some("needle".into()), ..Default::default() };
        let first = store.activity(&filter, 9).await.unwrap();
        assert!(first.entries.is_empty() && first.older.is_some());
        filter.before = first.older;
        assert_eq!(found(&store, &filter).await, [1]);
    }

    async fn old_entries_go_but_standing_bans_and_counts_stay(store) {
        let id = add_picture(&store, 1, Status::Live).await;
        log(&store).await;
        commit!(store.count_sighting(id, BASIC, SenderId(8), Day(3).start()));
        commit!(store.count_removal(BASIC, Day(3)));
        commit!(store.prune_history(Timestamp::now() - Duration::from_secs(60)));
        assert_eq!(found(&store, &Default::default()).await, [4, 3, 2, 1]);

        let soon = Timestamp::now() + Duration::from_secs(60);
        assert!(!commit!(store.prune_history(soon)));
        assert_eq!(found(&store, &Default::default()).await, [3, 1]);
        commit!(store.set_ban_state(SUPERGROUP, SenderId(7), BanState::Lifted));
        commit!(store.prune_history(soon));
        assert_eq!(found(&store, &Default::default()).await, [3]);

        assert_eq!(store.picture(id).await.unwrap().unwrap().times_seen, 1);
        assert_eq!(store.seen_in(&[id]).await.unwrap()[&id][0].times_seen, 1);
        assert_eq!(store.sightings_by_day(id).await.unwrap(), [(Day(3), 1)]);
        assert_eq!(store.removals_by_day(None, Day(0)).await.unwrap(), [(Day(3), 1)]);
    }

    async fn a_new_ban_shows_that_the_one_before_it_was_lifted(store) {
        commit!(store.log_all(vec![removal(7, "", SUPERGROUP); 2]));
        commit!(store.note_ban(ban(1, SUPERGROUP, 7)));
        commit!(store.note_ban(ban(2, SUPERGROUP, 7)));
        assert_eq!(commit!(store.standing_bans(PictureId(1), 9)), [ban(2, SUPERGROUP, 7)]);
    }
}
