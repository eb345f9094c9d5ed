//! The lines that a group's log channel gets.

use ethos_domain::{
    Activity, ActivityKind, BotId, GroupId, JobKey, LogLine, Rights, Task, buttons::ButtonData,
};
use ethos_store::{NewJob, Result, Transaction};

use super::able_bots::able_bot;
use crate::texts::Language;

pub struct LogChannel {
    pub chat: GroupId,
    /// The one that writes there.
    pub bot: BotId,
    language: Language,
}

/// `bot` writes there if it is in that chat, and otherwise any that is.
pub async fn find(tx: &Transaction<'_>, bot: BotId, group: GroupId) -> Result<Option<LogChannel>> {
    let settings = tx.settings(group).await?;
    let Some(chat) = settings.log_channel.filter(|chat| !(settings.discreet && *chat == group)) else {
        return Ok(None);
    };
    let chat = tx.group(chat).await?.and_then(|state| state.migrated_to).unwrap_or(chat);
    let bot = able_bot(tx, chat, bot, Rights::is_present).await?.unwrap_or(bot);
    Ok(Some(LogChannel { chat, bot, language: Language::of(settings.language) }))
}

/// A removal's line shows the post, and has the button that takes it back.
pub async fn tell(
    tx: &mut Transaction<'_>,
    bot: BotId,
    entry: &Activity,
    what: impl FnOnce(Language) -> String,
) -> Result<()> {
    let (Some(group), Some(who)) = (&entry.group, &entry.subject) else { return Ok(()) };
    let Some(LogChannel { chat, bot, language }) = find(tx, bot, group.id).await? else { return Ok(()) };
    let is_a_removal = entry.kind == ActivityKind::Removal;
    let line = LogLine {
        text: language.log_line(who, group, &what(language)),
        // A group that is its own log channel must not be shown its spam again.
        exhibit: (is_a_removal && chat != group.id).then_some(entry.id),
        button: is_a_removal.then(|| ButtonData::NotSpam(entry.id).labelled(language.say("vote-not-spam"))),
    };
    let (key, task) = (JobKey::LogLine(entry.id).to_string(), Task::LogLines { lines: vec![line] });
    tx.enqueue(NewJob { key, bot, group: chat, activity: Some(entry.id), task }).await
}
