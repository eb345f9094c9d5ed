use std::time::Duration;

use ethos_domain::{SenderId, Task, TaskState, Timestamp};
use ethos_store::{Claim, NewJob};

use super::*;

fn job(key: &str, group: GroupId, task: Task) -> NewJob {
    NewJob { key: key.into(), bot: BOT, group, activity: None, task }
}

on_both_databases! {
    async fn an_event_is_claimed_once_whichever_bot_sees_it(store) {
        let claim = |key: &str, bot| Claim { key: key.into(), twin: Some("same second".into()), bot: BotId(bot) };
        assert!(commit!(store.claim(&claim("a", 1))));
        assert!(!commit!(store.claim(&claim("a", 1))));
        assert!(commit!(store.claim(&claim("a second post", 1))));
        assert!(!commit!(store.claim(&claim("the first, by its other id", 2))));
    }

    async fn a_job_with_a_known_key_is_dropped(store) {
        add_bot(&store, &[]).await;
        let activity = commit!(store.log(NewActivity::change("ann", "why".into())));
        for _ in 0..2 {
            commit!(store.enqueue(NewJob { activity: Some(activity), ..job("ban", BASIC, Task::Ban { who: SenderId(3) }) }));
        }
        let lane = store.due_lanes(BOT, 0).await.unwrap().remove(0).0;
        let first = store.next_job(BOT, &lane).await.unwrap().unwrap();
        assert!(commit!(store.finish_job(first.id, TaskState::Failed, Some("no right".into()))));
        assert_eq!(store.next_job(BOT, &lane).await.unwrap(), None);

        let steps = store.activity(&Default::default(), 9).await.unwrap().entries.remove(0).steps;
        assert_eq!((steps.len(), steps[0].state, steps[0].note.as_deref()), (1, TaskState::Failed, Some("no right")));
    }

    async fn a_postponed_job_holds_up_no_other_lane(store) {
        add_bot(&store, &[]).await;
        commit!(store.enqueue(job("1", BASIC, Task::Greet)));
        let lane = store.due_lanes(BOT, 0).await.unwrap().remove(0).0;
        let waiting = store.next_job(BOT, &lane).await.unwrap().unwrap();
        commit!(store.postpone_job(&waiting, Timestamp::now() + Duration::from_secs(600), None));
        commit!(store.enqueue(job("2", BASIC, Task::Kick { who: SenderId(3) })));
        commit!(store.enqueue(job("3", SUPERGROUP, Task::Greet)));
        let due = store.due_lanes(BOT, 0).await.unwrap();
        assert!(due.len() == 2 && due.iter().all(|(other, _)| *other != lane));
let older = due.iter().map(|(_, newest)| *newest).min().unwrap();
assert_eq!(store.due_lanes(BOT, older).await.unwrap().len(), 1);

        commit!(store.forget_greetings(BOT));
        assert_eq!(store.due_lanes(BOT, 0).await.unwrap().len(), 1);
    }
}
