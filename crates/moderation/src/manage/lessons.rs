//! An operator teaches the classifier from files, and takes lessons away.

use std::time::Duration;

use ethos_domain::{GroupId, Invalid, Lesson, LessonSource, plural};
use ethos_score::Lessons;
use ethos_store::{NewActivity, Store, WhichLessons};

use super::Result;
use crate::{
    blocking,
    learning::{self, files, training},
    scoring::Scoring,
};

/// Bots wait for no more than the writing of this many.
const AT_A_TIME: usize = 500;

/// A file's messages, all of one kind.
pub struct Messages {
    is_spam: bool,
    texts: Vec<String>,
}

#[derive(Clone, Copy)]
pub enum Which {
    One(i64),
    OfGroup(GroupId),
    FromFiles,
}

impl Messages {
    pub async fn read(bytes: Vec<u8>, is_spam: bool) -> std::result::Result<Self, Invalid> {
        Ok(Self { is_spam, texts: blocking(move || files::messages(&bytes)).await? })
    }
}

/// Returns sentences that say what was taught. A server then trains the classifier in the background.
pub async fn teach(store: &Store, actor: &str, files: Vec<Messages>) -> Result<String> {
    let (rules, mut said) = (Scoring::default(), Vec::new());
    rules.follow(store.phrases().await?);
    for Messages { is_spam, mut texts } in files {
        let (skipped, mut added) =
            (texts.drain(..texts.len().saturating_sub(Lesson::MOST as usize)).count() as u64, 0);
        for batch in texts.chunks(AT_A_TIME) {
            let (batch, scorer, actor) = (batch.to_vec(), rules.scorer(), actor.to_owned());
            let lessons = blocking(move || {
                batch.iter().filter_map(|text| learning::lesson(text, is_spam, &actor, &scorer)).collect()
            })
            .await;
            let mut tx = store.begin().await?;
            added += learning::store(&mut tx, lessons).await?;
            tx.commit().await?;
        }
        said.push(format!(
            "Taught {}.",
            plural(added, if is_spam { "spam message" } else { "innocent message" })
        ));
        let repeats = texts.len() as u64 - added;
        said.extend(
            (repeats > 0).then(|| format!("Passed over {} of what it knew.", plural(repeats, "repeat"))),
        );
        said.extend((skipped > 0).then(|| {
            format!("Left out the first {}, for which there is no room.", plural(skipped, "message"))
        }));
    }
    let (mut tx, said) = (store.begin().await?, said.join(" "));
    tx.log(NewActivity::change(actor, format!("Gave the classifier files. {said}"))).await?;
    tx.commit().await?;
    Ok(said)
}

/// Returns when the classifier has learnt every lesson.
pub async fn train(store: &Store) -> Result<()> {
    Ok(training::train_now(store).await?)
}

/// How far along the classifier is, in sentences.
pub async fn progress(store: &Store) -> Result<String> {
    let counts = store.lesson_counts().await?;
    let (spam, innocent) =
        counts.iter().fold((0, 0), |(spam, innocent), count| (spam + count.spam, innocent + count.innocent));
    let has = format!(
        "The classifier has {} and {}.",
        plural(spam, "spam lesson"),
        plural(innocent, "innocent one")
    );
    let state = match store.training().await? {
        _ if !Lessons::are_enough(spam, innocent) => {
            format!(
                "It changes no score until it has {} and {}.",
                Lessons::FEWEST_SPAM,
                Lessons::FEWEST_INNOCENT
            )
        }
        Some(training) => training.summary(),
        None => "It is learning them now.".into(),
    };
    Ok(format!("{has} {state}"))
}

/// Returns how many went.
pub async fn remove(store: &Store, actor: &str, which: Which) -> Result<u64> {
    let (mut tx, any) = (store.begin().await?, WhichLessons::default());
    let (lessons, whose) = match which {
        Which::One(id) => (WhichLessons { id: Some(id), ..any }, ""),
        Which::OfGroup(group) => (WhichLessons { group: Some(group), ..any }, ", which this group had given"),
        Which::FromFiles => {
            (WhichLessons { source: Some(LessonSource::File), ..any }, ", which had come from files")
        }
    };
    let removed = tx.delete_lessons(&lessons, 0).await?;
    if removed > 0 {
        tx.ask_for_training(Duration::ZERO).await?;
        let change = NewActivity::change(
            actor,
            format!("Took {} from the classifier{whose}.", plural(removed, "lesson")),
        );
        tx.log(NewActivity { group: lessons.group, ..change }).await?;
    }
    tx.commit().await?;
    Ok(removed)
}
