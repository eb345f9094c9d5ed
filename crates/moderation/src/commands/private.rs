//! Someone writes to the bot: `/start` is answered, and whatever was kept for them is sent.

use std::time::Duration;

use ethos_domain::{GroupId, JobKey, MessageId, Party, SenderId, Timestamp};
use ethos_store::Result;

use crate::{clock, context::Context, ledger::private_messages, throttle::Throttle};

const STALE: Duration = Duration::from_secs(3600);

pub struct PrivateChats {
    context: Context,
    starts: Throttle<SenderId>,
}

impl PrivateChats {
    pub fn new(context: Context) -> Self {
        Self { context, starts: Throttle::new(3, Duration::from_secs(60)) }
    }

    pub async fn answer(&self, from: &Party, message: MessageId, text: &str, at: Timestamp) -> Result<()> {
        let (Context { bot, store, .. }, word) =
            (&self.context, text.split([' ', '@', '\n']).next().unwrap_or_default());
        let is_start = ["/start", "/help"].iter().any(|command| word.eq_ignore_ascii_case(command))
            && Timestamp::now().since(at) < STALE
            && self.starts.attempt(from.id, clock::instant()).is_ok();
        if !is_start && store.undelivered(from.id).await?.is_empty() {
            return Ok(());
        }
        let mut tx = store.begin().await?;
        if is_start {
            let username = self.context.username();
            let link = format!(
                "https://t.me/{username}?startgroup=true&admin=delete_messages+restrict_members+invite_users"
            );
            let text =
                self.context.language(GroupId::private(from.id)).fill("start-text", &[("link", &link)]);
            private_messages::write(&mut tx, JobKey::Private(*bot, message, None), *bot, from, text, None)
                .await?;
        }
        for kept in tx.take_undelivered(from.id).await? {
            let key = JobKey::Private(*bot, message, Some((kept.id, kept.at)));
            private_messages::write(&mut tx, key, *bot, from, kept.text, None).await?;
        }
        tx.commit().await
    }
}
