//! Takes away the message of a challenge or a vote.

use ethos_domain::{JobKey, Task, gate::PromptState};
use ethos_store::{NewJob, Result, Transaction};

/// A challenge's message stays for as long as anyone who shares it is waiting.
pub async fn close_if_unused(tx: &mut Transaction<'_>, prompt: i64) -> Result<()> {
    if tx.is_anyone_waiting_on(prompt).await? { Ok(()) } else { close(tx, prompt).await }
}

/// Takes the message away, or keeps it from being sent.
pub async fn close(tx: &mut Transaction<'_>, prompt: i64) -> Result<()> {
    let Some(prompt) = tx.prompt(prompt).await? else { return Ok(()) };
    tx.update_prompt(prompt.id, PromptState::Closed, prompt.message).await?;
    let Some(message) = prompt.message else { return Ok(()) };
    let (key, task) = (
        JobKey::TakeDownPrompt(prompt.id),
        Task::Tidy { messages: vec![message], private_to: prompt.private_to },
    );
    tx.enqueue(NewJob { key: key.to_string(), bot: prompt.bot, group: prompt.group, activity: None, task })
        .await
}
