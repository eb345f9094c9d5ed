//! Someone writes to the bot: `/start` is answered, and whatever was kept for them is sent.

use std::time::{Duration, Instant};

use ethos_domain::{GroupId, MessageId, Party, Timestamp};
use ethos_store::Result;

use super::Moderator;
use crate::letters;

const STALE: Duration = Duration::from_secs(3600);

impl Moderator {
    pub(super) async fn on_private(
        &self,
        from: &Party,
        message: MessageId,
        text: &str,
        at: Timestamp,
    ) -> Result<()> {
        let word = text.split([' ', '@', '\n']).next().unwrap_or_default();
        let is_start = ["/start", "/help"].iter().any(|command| word.eq_ignore_ascii_case(command))
            && Timestamp::now().since(at) < STALE
            && self.starts.attempt(from.id, Instant::now()).is_ok();
        if !is_start && self.store.letters(from.id).await?.is_empty() {
            return Ok(());
        }
        let (key, mut tx) = (format!("private:{}/{message}", self.bot), self.store.begin().await?);
        if is_start {
            let username = self.cache.bot(self.bot).and_then(|bot| bot.username).unwrap_or_default();
            let link = format!(
                "https://t.me/{username}?startgroup=true&admin=delete_messages+restrict_members+invite_users"
            );
            let text = self.language(GroupId::private(from.id)).fill("start-text", &[("link", &link)]);
            letters::write(&mut tx, key.clone(), self.bot, from, text, None).await?;
        }
        for letter in tx.take_letters(from.id).await? {
            letters::write(
                &mut tx,
                format!("{key}/{}/{}", letter.id, letter.at.0),
                self.bot,
                from,
                letter.text,
                None,
            )
            .await?;
        }
        tx.commit().await
    }
}
