//! Messages to the operators who have linked a Telegram account.

use ethos_domain::{
    Bot, Card, Connection, GroupId, JobKey, News, OperatorChat,
    settings::{GroupSettings, Values},
};
use ethos_store::{Result, Transaction};

use super::cards;
use crate::texts::Language;

/// Operators are spoken to in the language that groups inherit.
pub async fn language(tx: &Transaction<'_>) -> Result<Language> {
    Ok(Language::of(GroupSettings::resolve(&Values::new(), &tx.default_settings().await?, false).language))
}

/// To all who have chosen to hear of such things. `about` names this piece of news.
pub async fn tell_all(tx: &mut Transaction<'_>, news: News, about: &str, text: &str) -> Result<()> {
    for chat in tx.operator_chats().await?.iter().filter(|chat| chat.wants(news)) {
        send(tx, chat, about, Card::new(text.into(), Vec::new()), news == News::Alerts).await?;
    }
    Ok(())
}

pub async fn tell(tx: &mut Transaction<'_>, chat: &OperatorChat, about: &str, card: Card) -> Result<()> {
    send(tx, chat, about, card, false).await
}

/// Another bot can write only if they have pressed Start there too. So it is tried only if their own is no longer
/// active, or is down and this cannot wait.
async fn send(
    tx: &mut Transaction<'_>,
    chat: &OperatorChat,
    about: &str,
    card: Card,
    is_urgent: bool,
) -> Result<()> {
    let will_do = |bot: &&Bot| bot.runs_here() && (!is_urgent || bot.connection == Connection::Online);
    let bots = tx.bots().await?;
    let bot = bots.iter().filter(will_do).map(|bot| bot.id).min_by_key(|id| (*id != chat.bot, *id));
    let key = JobKey::ToOperator(chat.operator.id, about.into());
    cards::show(tx, key, bot.unwrap_or(chat.bot), GroupId::private(chat.account.id), card).await
}
