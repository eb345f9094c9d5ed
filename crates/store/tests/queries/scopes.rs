//! Which of two servers' transactions wait for each other on Postgres.

use std::time::Duration;

use ethos_domain::{SenderId, Task, Timestamp};
use ethos_store::{Claim, NewJob, Scope, Transaction};

use super::*;

const OTHER: GroupId = GroupId(-1_001_000_000_056);

/// What a removal writes. It is left open, and is `None` if the post has been dealt with.
async fn removal(store: &Store, group: GroupId, picture: PictureId) -> Option<Transaction<'_>> {
    let (mut tx, key) = (store.begin_in(Scope::Group(group)).await.unwrap(), format!("post in {group}"));
    if !tx.claim(&Claim { key: key.clone(), twin: None, bot: BOT }).await.unwrap() {
        return None;
    }
    tx.count_sighting(picture, group, SenderId(3), Timestamp::now()).await.unwrap();
    let activity = Some(tx.log(NewActivity::change("Guard", "Posted it.".into())).await.unwrap());
    tx.enqueue(NewJob { key, bot: BOT, group, activity, task: Task::Kick { who: SenderId(3) } })
        .await
        .unwrap();
    Some(tx)
}

async fn two_servers() -> (Location, [Store; 2], PictureId) {
    let location = new_postgres().await;
    let stores = [open(&location).await, open(&location).await];
    add_bot(&stores[0], &[SUPERGROUP, OTHER]).await;
    let picture = add_picture(&stores[0], 1, Status::Live).await;
    (location, stores, picture)
}

async fn times_seen(store: &Store, picture: PictureId) -> u64 {
    let before = store.picture(picture).await.unwrap().unwrap();
    store.total_sightings().await.unwrap();
    let after = store.picture(picture).await.unwrap().unwrap();
    assert_eq!((before.times_seen, before.last_seen_at), (after.times_seen, after.last_seen_at));
    after.times_seen
}

#[tokio::test(flavor = "multi_thread")]
async fn two_groups_removals_of_one_picture_do_not_wait_for_each_other_and_both_are_counted_once() {
    let (_, [here, there], picture) = two_servers().await;
    let _actioners = [&here, &there].map(|store| store.watch_outbox(BOT));
    let unfinished = removal(&here, SUPERGROUP, picture).await.unwrap();
    removal(&there, OTHER, picture).await.unwrap().commit().await.unwrap();
    assert_eq!(times_seen(&there, picture).await, 1);
    // Had those waited, Postgres would have ended this one for being idle.
    unfinished.commit().await.unwrap();
    assert_eq!(tokio::join!(times_seen(&here, picture), times_seen(&there, picture)), (2, 2));
}

#[tokio::test(flavor = "multi_thread")]
async fn one_groups_removals_take_turns_so_that_a_post_is_dealt_with_once() {
    let (Location::Url(url), [here, there], picture) = two_servers().await else { unreachable!() };
    let (first, watcher) =
        (removal(&here, SUPERGROUP, picture).await.unwrap(), Database::connect(url).await.unwrap());
    let commit_once_the_second_waits = async {
        let waiters =
            "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'";
        for _ in 0..500 {
            if watcher.execute_unprepared(waiters).await.unwrap().rows_affected() > 0 {
                return first.commit().await.unwrap();
            }
            tokio::time::sleep(Duration::from_millis(10)).await;
        }
        panic!("the second did not wait");
    };
    let (second, ()) = tokio::join!(removal(&there, SUPERGROUP, picture), commit_once_the_second_waits);
    assert!(second.is_none());
    assert_eq!(times_seen(&here, picture).await, 1);
}
