//! How challenges and votes end, whoever ends them: a bot's moderator, its actioner, or an operator.

use ethos_domain::{
    ActivityKind, BotId, Task, Timestamp,
    gate::{Challenge, ChallengeState, PromptState, Vote},
};
use ethos_store::{NewActivity, NewJob, Result, Transaction};

pub async fn enqueue(tx: &mut Transaction<'_>, challenge: &Challenge, key: String, task: Task) -> Result<()> {
    tx.enqueue(NewJob {
        key,
        bot: challenge.bot,
        group: challenge.group,
        activity: Some(challenge.activity),
        task,
    })
    .await
}

/// Also for moving the end of a mute that is there.
pub async fn mute(tx: &mut Transaction<'_>, challenge: &Challenge) -> Result<()> {
    let key = format!("mute:{}:{}", challenge.id, Timestamp::now().0);
    enqueue(tx, challenge, key, Task::Mute { who: challenge.who.id }).await
}

/// Lifts our mute or answers the request, as the outcome calls for. A ban is for the caller to decide.
pub async fn end(tx: &mut Transaction<'_>, mut challenge: Challenge, state: ChallengeState) -> Result<()> {
    let (id, who) = (challenge.id, challenge.who.id);
    (challenge.state, challenge.deadline) = (state, Some(Timestamp::now()));
    tx.save_challenge(&challenge).await?;
    match (challenge.is_request, state) {
        (false, ChallengeState::Failed) | (true, ChallengeState::Released) => {}
        (false, _) => enqueue(tx, &challenge, format!("unmute:{id}"), Task::Unmute { who }).await?,
        (true, _) => {
            let task = Task::Admit { who, is_approved: state == ChallengeState::Passed };
            enqueue(tx, &challenge, format!("admit:{id}"), task).await?;
        }
    }
    close_if_unused(tx, challenge.prompt).await
}

/// Ends a challenge without a verdict. `why` completes "because".
pub async fn release(tx: &mut Transaction<'_>, actor: &str, challenge: Challenge, why: &str) -> Result<()> {
    let outcome = if challenge.is_request {
        "Their request is left to the admins"
    } else {
        "Was let off the join challenge"
    };
    let (group, subject) = (Some(challenge.group), Some(challenge.who.clone()));
    let entry = NewActivity::change(actor, format!("{outcome}, because {why}."));
    tx.log(NewActivity { kind: ActivityKind::Challenge, group, subject, ..entry }).await?;
    end(tx, challenge, ChallengeState::Released).await
}

/// Ends a vote without a verdict.
pub async fn cancel(tx: &mut Transaction<'_>, actor: &str, vote: Vote, why: &str) -> Result<()> {
    if tx.close_vote(vote.id).await? {
        let entry =
            NewActivity::change(actor, format!("The vote on their message was called off, because {why}."));
        tx.log(NewActivity {
            kind: ActivityKind::Vote,
            group: Some(vote.group),
            subject: Some(vote.suspect),
            ..entry
        })
        .await?;
        close(tx, vote.prompt).await?;
    }
    Ok(())
}

/// For a bot that is being deactivated.
pub async fn let_everyone_go(tx: &mut Transaction<'_>, actor: &str, bot: BotId) -> Result<()> {
    const WHY: &str = "the bot was deactivated";
    for challenge in tx.waiting_challenges(bot).await? {
        release(tx, actor, challenge, WHY).await?;
    }
    for vote in tx.open_votes(bot).await? {
        cancel(tx, actor, vote, WHY).await?;
    }
    Ok(())
}

/// A challenge's message stays for as long as anyone who shares it is waiting.
pub async fn close_if_unused(tx: &mut Transaction<'_>, prompt: Option<i64>) -> Result<()> {
    match prompt {
        Some(prompt) if !tx.is_anyone_waiting_on(prompt).await? => close(tx, prompt).await,
        _ => Ok(()),
    }
}

/// Takes the message away, or keeps it from being sent.
pub async fn close(tx: &mut Transaction<'_>, prompt: i64) -> Result<()> {
    let Some(prompt) = tx.prompt(prompt).await? else { return Ok(()) };
    tx.update_prompt(prompt.id, PromptState::Closed, prompt.message).await?;
    let Some(message) = prompt.message else { return Ok(()) };
    let (key, task) = (
        format!("prompt:{}", prompt.id),
        Task::Tidy { messages: vec![message], private_to: prompt.private_to },
    );
    tx.enqueue(NewJob { key, bot: prompt.bot, group: prompt.group, activity: None, task }).await
}
