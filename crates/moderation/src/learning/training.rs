//! Trains the classifier anew when its lessons have changed. Every server's cache then takes up the new model.

use std::time::{Duration, Instant};

use ethos_domain::{Timestamp, Training};
use ethos_score::{Lessons, Teacher};
use ethos_store::{Result, Store, WhichLessons};

use crate::{blocking, clock};

const LESSONS_A_QUERY: u64 = 1000;
/// If a server dies while it trains, another begins after this long.
const LONGEST_TRAINING: Duration = Duration::from_secs(600);
/// So a busy day's training, on two threads, takes no more than a tenth of a core.
const REST_TO_WORK: u32 = 19;

/// Says whether a training has been planned.
pub async fn train_if_due(store: &Store) -> Result<bool> {
    let (now, began, due_at) = (Timestamp::now(), Instant::now(), store.training_due_at().await?);
    if due_at.is_some_and(|due_at| due_at <= now) {
        train(store, now).await?;
        clock::nap(REST_TO_WORK * began.elapsed(), std::future::pending::<()>()).await;
    }
    Ok(due_at.is_some())
}

/// Returns when every change so far has been learnt, even if a server is at it too.
pub async fn train_now(store: &Store) -> Result<()> {
    train(store, Timestamp(i64::MAX)).await
}

async fn train(store: &Store, due_by: Timestamp) -> Result<()> {
    let mut tx = store.begin().await?;
    let Some(number) = tx.begin_training(due_by, LONGEST_TRAINING).await? else { return Ok(()) };
    tx.commit().await?;

    let lessons = load(store).await?;
    let fit = move || {
        let (model, trial) = lessons.train()?;
        let (spam, innocent, at) = (lessons.count(true), lessons.count(false), Timestamp::now());
        let training = Training {
            spam,
            innocent,
            spam_flagged: trial.spam_flagged,
            innocent_flagged: trial.innocent_flagged,
            at,
        };
        Some((training, model.to_bytes()))
    };
    let model = blocking(|| ethos_confined::in_the_background(fit)).await;
    let mut tx = store.begin().await?;
    tx.end_training(number, model).await?;
    tx.commit().await
}

/// None, if they are too few to be worth reading.
async fn load(store: &Store) -> Result<Lessons> {
    let (mut lessons, mut after) = (Lessons::default(), 0);
    let count = async |is_spam| {
        store.count_lessons(&WhichLessons { is_spam: Some(is_spam), ..WhichLessons::default() }).await
    };
    if !Lessons::are_enough(count(true).await?, count(false).await?) {
        return Ok(lessons);
    }
    while let page @ [.., last] = &store.lessons_after(after, LESSONS_A_QUERY).await?[..] {
        after = last.id;
        for lesson in page {
            let teacher = match lesson.group {
                Some(group) if lesson.is_talk => Teacher::Talk(group.0),
                Some(group) => Teacher::Verdict(group.0),
                None => Teacher::Operator,
            };
            lessons.add(&lesson.features, lesson.is_spam, lesson.points, teacher);
        }
    }
    Ok(lessons)
}
