//! Turns messages into the classifier's lessons, and lessons into its model.

pub mod files;
pub mod training;

use std::{collections::HashSet, time::Duration};

use ethos_domain::{Exhibit, Lesson, LessonSource, Timestamp};
use ethos_score::{Countries, Scorer, Text};
use ethos_store::{NewLesson, Result, Transaction, WhichLessons};

/// Talk comes all day, and one more line of it changes little.
const TALK_WAITS: Duration = Duration::from_secs(3600);

/// One of an operator's, for the caller to change. `None` for a message with nothing in it.
pub fn lesson(text: &str, is_spam: bool, given_by: &str, rules: &Scorer) -> Option<NewLesson> {
    // Cut as an exhibit is, so that a message is the same one whichever way it comes.
    let text: String = text.trim().chars().take(Exhibit::LONGEST_TEXT).collect();
    let read = Text::from(text.as_str());
    let features = Some(read.features()).filter(|features| !features.is_empty())?;
    let digest = ethos_matcher::md5(text.split_whitespace().collect::<Vec<_>>().join(" ").as_bytes());
    Some(NewLesson {
        is_spam,
        source: LessonSource::File,
        group: None,
        given_by: given_by.into(),
        entry: None,
        at: Timestamp::now(),
        digest: u128::from_le_bytes(digest.0) as i64,
        points: 100 - rules.score(&read, &Countries::new("none", "none")).value,
        features: features.to_bytes(),
        text: is_spam.then_some(text),
    })
}

/// Stores those that are new, or that overrule what was taught of their message. Returns how many.
pub async fn store(tx: &mut Transaction<'_>, mut lessons: Vec<NewLesson>) -> Result<u64> {
    // An operator's word stands above a group's verdict, and that above mere talk.
    let weight = |source| match source {
        LessonSource::File => 2,
        LessonSource::Talk => 0,
        _ => 1,
    };
    let (taught, mut met) =
        (tx.taught(lessons.iter().map(|lesson| lesson.digest).collect()).await?, HashSet::new());
    lessons.retain(|lesson| {
        let overrules = |&(is_spam, source): &_| {
            (weight(lesson.source), is_spam != lesson.is_spam) > (weight(source), false)
        };
        met.insert(lesson.digest) && taught.get(&lesson.digest).is_none_or(overrules)
    });
    let (count, is_talk) =
        (lessons.len() as u64, lessons.iter().all(|lesson| lesson.source == LessonSource::Talk));
    if count > 0 {
        tx.insert_lessons(lessons).await?;
        keep_within_bounds(tx).await?;
        let can_wait = is_talk && tx.has_model().await?;
        tx.ask_for_training(if can_wait { TALK_WAITS } else { Duration::ZERO }).await?;
    }
    Ok(count)
}

/// The oldest go: of talk or of the rest, whichever there is more of, so that neither crowds the other out.
async fn keep_within_bounds(tx: &mut Transaction<'_>) -> Result<()> {
    for is_spam in [false, true] {
        let of_kind = WhichLessons { is_spam: Some(is_spam), ..WhichLessons::default() };
        let count = tx.count_lessons(&of_kind).await?;
        if count > Lesson::MOST {
            let talk = tx.count_lessons(&WhichLessons { is_talk: Some(true), ..of_kind.clone() }).await?;
            let larger = WhichLessons { is_talk: Some(2 * talk > count), ..of_kind };
            tx.delete_lessons(&larger, Lesson::MOST.saturating_sub(talk.min(count - talk))).await?;
        }
    }
    Ok(())
}
