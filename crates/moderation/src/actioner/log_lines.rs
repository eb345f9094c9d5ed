//! Sends a log channel its lines: one by one with their posts, and in a raid many to a message.

use std::time::Duration;

use ethos_domain::{Button, Card, GroupId, LogLine, Task, TaskState, Timestamp};
use ethos_store::{Job, Lane};

use super::{
    cards,
    progress::{Failure, Progress},
};
use crate::{chat::Chat, clock, context::Context, throttle::Throttle};

/// Telegram allows 20 messages a minute in one chat. These two come to 18.
const SINGLE_A_MINUTE: usize = 10;
const BETWEEN_MERGED: Duration = Duration::from_secs(8);
/// With more than this waiting, it is a raid.
const LONGEST_QUEUE: usize = 5;
const MOST_MERGED: u64 = 40;
/// In UTF-16 units, with room for the lines' numbers under Telegram's 4,096.
const LONGEST_MESSAGE: usize = 3800;
const BUTTONS_A_ROW: usize = 3;

pub struct LogLines {
    single: Throttle<GroupId>,
    merged: Throttle<GroupId>,
}

impl Default for LogLines {
    fn default() -> Self {
        Self {
            single: Throttle::new(SINGLE_A_MINUTE, Duration::from_secs(60)),
            merged: Throttle::new(1, BETWEEN_MERGED),
        }
    }
}

impl LogLines {
    pub async fn send(
        &self,
        context: &Context,
        chat: &dyn Chat,
        job: &mut Job,
        mut lines: Vec<LogLine>,
    ) -> Result<Progress, Failure> {
        let waiting = context.store.next_jobs(job.bot, &Lane::of(job), MOST_MERGED).await?;
        let is_calm = lines.len() == 1 && waiting.len() <= LONGEST_QUEUE;
        if !(is_calm && self.single.attempt(job.group, clock::instant()).is_ok()) {
            if let Err(pause) = self.merged.attempt(job.group, clock::instant()) {
                return Ok(Progress::Rest(pause));
            }
            // A merged message may have got through already, so it takes no more.
            if lines.len() == 1 {
                lines = take_in(context, job, lines, waiting).await?;
            }
        }
        match &lines[..] {
            [LogLine { text, exhibit, button }] => {
                let card = Card {
                    exhibit: *exhibit,
                    ..Card::new(text.clone(), button.iter().map(|button| vec![button.clone()]).collect())
                };
                cards::show(context, chat, job.group, job.nonce, &card).await
            }
            // Its first line may have gone out alone, under the job's own nonce.
            many => cards::show(context, chat, job.group, !job.nonce, &merge(many)).await,
        }
    }
}

/// Moves as many of the waiting lines into this job as fit one message, and returns all that it then has.
async fn take_in(
    context: &Context,
    job: &mut Job,
    mut lines: Vec<LogLine>,
    waiting: Vec<Job>,
) -> Result<Vec<LogLine>, Failure> {
    let (mut tx, length) = (context.store.begin().await?, |line: &LogLine| line.text.encode_utf16().count());
    for other in waiting.into_iter().filter(|other| other.id != job.id) {
        let Task::LogLines { lines: more } = other.task else { continue };
        let fits = more.len() == 1 && lines.iter().chain(&more).map(length).sum::<usize>() <= LONGEST_MESSAGE;
        if fits
            && tx
                .finish_job(other.id, TaskState::Done, Some("It shares a message with other lines.".into()))
                .await?
        {
            lines.extend(more);
        }
    }
    job.task = Task::LogLines { lines: lines.clone() };
    tx.postpone_job(job, Timestamp::now(), None).await?;
    Ok(tx.commit().await.map(|()| lines)?)
}

/// Each line keeps its button, under its number.
fn merge(lines: &[LogLine]) -> Card {
    let texts: Vec<_> = (1..).zip(lines).map(|(number, line)| format!("{number}. {}", line.text)).collect();
    let numbered = |(number, line): (usize, &LogLine)| {
        line.button.clone().map(|button| Button { text: format!("{number}. {}", button.text), ..button })
    };
    let buttons: Vec<_> = (1..).zip(lines).filter_map(numbered).collect();
    Card::new(texts.join("\n"), buttons.chunks(BUTTONS_A_ROW).map(<[_]>::to_vec).collect())
}
