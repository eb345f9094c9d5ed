//! Writes down a vote's opening and its outcome, with their messages.

use ethos_domain::{ActivityKind, Button, MessageId, Question, SenderId, Task, Timestamp, gate::Vote};
use ethos_rules::{Case, VoteCount, chat::Choice, vote};
use ethos_store::Result;

use super::{Ledger, log_channel};
use crate::texts::Language;

/// Ends a vote without a verdict. `why` completes "because".
pub async fn call_off(ledger: &mut Ledger<'_, '_>, vote: &Vote, why: &'static str) -> Result<()> {
    let now = Timestamp::now();
    ledger.write(&Case::of_vote(vote, now), vote::call_off(vote, why, &ledger.settings, now)).await
}

pub(super) async fn open(
    ledger: &mut Ledger<'_, '_>,
    case: &Case,
    message: MessageId,
    opener: Option<SenderId>,
    quorum: u32,
    is_established: bool,
) -> Result<()> {
    let (bot, group, topic, now) = (ledger.bot, case.group, case.topic, Timestamp::now());
    let (prompt, time) = (ledger.tx.insert_prompt(bot, group, None, 0).await?, ledger.settings.vote_timeout);
    let vote = Vote {
        id: 0,
        bot,
        group,
        message,
        topic,
        suspect: case.subject.clone(),
        is_established,
        opener,
        quorum,
        opened_at: now,
        deadline: now + time,
        is_open: true,
        prompt,
        activity: ledger.last_entry(),
    };
    ledger.tx.insert_vote(&vote).await?;
    let language = ledger.language();
    let text = language.fill("vote-question", &[("quorum", &quorum), ("time", &language.time(time))]);
    let button =
        |(key, place)| Button { text: language.say(key), data: Choice { prompt, place }.to_string() };
    let buttons = vec![[("vote-spam", 0), ("vote-not-spam", 1)].map(button).into()];
    let question = Question { prompt, text, buttons, reply_to: Some(message), topic, ..Question::default() };
    ledger.add_step(group, Task::Ask(question)).await
}

pub(super) async fn tell_outcome(
    ledger: &mut Ledger<'_, '_>,
    case: &Case,
    count: VoteCount,
    in_group: bool,
    in_log_channel: bool,
) -> Result<()> {
    let entry = ledger.log(ActivityKind::Vote, case, Language::ENGLISH.vote_outcome(count)).await?;
    if in_group {
        let (text, lifetime) =
            (ledger.language().vote_outcome(count), Some(ledger.settings.notice_timeout.as_secs()));
        ledger.add_step(case.group, Task::Say { text, reply_to: None, topic: case.topic, lifetime }).await?;
    }
    if in_log_channel && let Some(entry) = ledger.tx.activity_entry(entry).await? {
        log_channel::tell(ledger.tx, ledger.bot, &entry, |language| language.vote_outcome(count)).await?;
    }
    Ok(())
}
