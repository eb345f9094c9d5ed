//! Writes down what a group teaches the classifier. No one member, admin or group gives more than a share.

use std::{sync::LazyLock, time::Duration};

use ethos_domain::{GroupId, LessonSource, SenderId};
use ethos_store::{NewLesson, Result, Transaction, WhichLessons};

use crate::{learning, scoring::Scoring};

/// A member's talk is counted for this long, and then they may give as much again.
pub const TALK_COUNTED_FOR: Duration = Duration::from_secs(90 * 24 * 3600);
const TALK_OF_A_MEMBER: i32 = 100;
/// Of these the latest are kept. The last two are of each kind.
const TALK_OF_A_GROUP: u64 = 20_000;
const VERDICTS_OF_A_GROUP: u64 = 2000;
const VERDICTS_OF_AN_ADMIN: u64 = 500;

/// An operator's undo has no cache at hand.
static RULES: LazyLock<Scoring> = LazyLock::new(Scoring::default);

/// A message of this member's. Its lesson names neither them nor more of its time than the day.
pub async fn teach_talk(tx: &mut Transaction<'_>, group: GroupId, who: SenderId, text: &str) -> Result<()> {
    let Some(lesson) = prepare(tx, group, text, false, "").await? else { return Ok(()) };
    if tx.taught(vec![lesson.digest]).await?.is_empty() && tx.count_talk(group, who, TALK_OF_A_MEMBER).await?
    {
        learning::store(
            tx,
            vec![NewLesson { source: LessonSource::Talk, at: lesson.at.day().start(), ..lesson }],
        )
        .await?;
        let talk = WhichLessons {
            group: Some(group),
            is_spam: Some(false),
            is_talk: Some(true),
            ..WhichLessons::default()
        };
        tx.delete_lessons(&talk, TALK_OF_A_GROUP).await?;
    }
    Ok(())
}

/// Somebody's word on a post.
pub struct Verdict<'a> {
    pub group: GroupId,
    pub is_spam: bool,
    pub source: LessonSource,
    pub given_by: &'a str,
    /// The decision that it goes with.
    pub entry: Option<i64>,
}

pub async fn teach(tx: &mut Transaction<'_>, verdict: Verdict<'_>, text: &str) -> Result<()> {
    let Verdict { group, is_spam, source, given_by, entry } = verdict;
    let Some(lesson) = prepare(tx, group, text, is_spam, given_by).await? else { return Ok(()) };
    learning::store(tx, vec![NewLesson { source, entry: entry.filter(|_| is_spam), ..lesson }]).await?;
    let verdicts = WhichLessons {
        group: Some(group),
        is_spam: Some(is_spam),
        is_talk: Some(false),
        ..WhichLessons::default()
    };
    tx.delete_lessons(&verdicts, VERDICTS_OF_A_GROUP).await?;
    tx.delete_lessons(&WhichLessons { given_by: Some(given_by.into()), ..verdicts }, VERDICTS_OF_AN_ADMIN)
        .await
        .map(drop)
}

/// The post of this entry was innocent. Whatever it taught as spam is taken back, also where the group teaches no more.
pub async fn acquit(
    tx: &mut Transaction<'_>,
    entry: i64,
    source: LessonSource,
    given_by: &str,
) -> Result<()> {
    let Some(decision) = tx.activity_entry(entry).await? else { return Ok(()) };
    let taught = tx.spam_taught_by(entry).await?;
    if tx.delete_lessons(&WhichLessons { entry: Some(entry), ..WhichLessons::default() }, 0).await? > 0 {
        tx.ask_for_training(Duration::ZERO).await?;
    }
    match (decision.group, taught.or(decision.exhibit.map(|exhibit| exhibit.text))) {
        (Some(group), Some(text)) if tx.settings(group.id).await?.teaches() => {
            teach(tx, Verdict { group: group.id, is_spam: false, source, given_by, entry: None }, &text).await
        }
        _ => Ok(()),
    }
}

async fn prepare(
    tx: &Transaction<'_>,
    group: GroupId,
    text: &str,
    is_spam: bool,
    given_by: &str,
) -> Result<Option<NewLesson>> {
    RULES.follow(tx.phrases().await?);
    Ok(learning::lesson(text, is_spam, given_by, &RULES.scorer())
        .map(|lesson| NewLesson { group: Some(group), ..lesson }))
}
