//! Linking an operator's Telegram account, and what they hear there.

use std::time::Duration;

use ethos_domain::{BotId, Connection, Invalid, News, Operator, Party, Timestamp};
use ethos_store::{NewActivity, Store, Transaction};
use sha2::{Digest, Sha256};

use super::Result;

const INVITATION_LASTS: Duration = Duration::from_secs(15 * 60);
/// What follows `/start` begins so.
pub(crate) const PREFIX: &str = "link-";

/// Whoever uses it first becomes the operator in Telegram, so only its secret's digest is stored.
pub struct Invitation {
    /// Its username.
    bot: String,
    secret: String,
}

impl Invitation {
    pub fn link(&self) -> String {
        format!("https://t.me/{}?start={PREFIX}{}", self.bot, self.secret)
    }

    /// What opening the link sends.
    pub fn command(&self) -> String {
        format!("/start {PREFIX}{}", self.secret)
    }
}

/// It takes the place of any earlier one of theirs.
pub async fn invite(store: &Store, operator: &Operator) -> Result<Invitation> {
    let mut tx = store.begin().await?;
    let bots = tx.bots().await?.into_iter().filter(|bot| bot.runs_here() && bot.username.is_some());
    let bot =
        bots.min_by_key(|bot| (bot.connection != Connection::Online, bot.id)).and_then(|bot| bot.username);
    let bot = bot.ok_or_else(|| {
        Invalid::new("No bot is active yet, so none could write to you. Add and activate one first.")
    })?;
    let secret = hex::encode(rand::random::<[u8; 20]>());
    tx.invite_operator(operator.id, digest(&secret), Timestamp::now() + INVITATION_LASTS).await?;
    tx.commit().await?;
    Ok(Invitation { bot, secret })
}

/// Returns the operator whom the account now stands for, if the secret is good.
pub(crate) async fn accept(
    tx: &mut Transaction<'_>,
    secret: &str,
    account: &Party,
    bot: BotId,
) -> ethos_store::Result<Option<Operator>> {
    let Some(operator) = tx.take_invitation(&digest(secret)).await?.filter(|operator| !operator.is_disabled)
    else {
        return Ok(None);
    };
    tx.link_operator(operator.id, account, bot).await?;
    tx.log(NewActivity::change(&operator.name, format!("Linked the Telegram account {account}."))).await?;
    Ok(Some(operator))
}

pub async fn unlink(store: &Store, operator: &Operator) -> Result<()> {
    let mut tx = store.begin().await?;
    if tx.unlink_operator(operator.id).await? {
        tx.log(NewActivity::change(&operator.name, "Unlinked their Telegram account.".into())).await?;
    }
    Ok(tx.commit().await?)
}

pub async fn choose_news(store: &Store, operator: &Operator, hears: &[News]) -> Result<()> {
    let mut tx = store.begin().await?;
    if !tx.set_hearing(operator.id, hears).await? {
        return Err(Invalid::new("Link your Telegram account first.").into());
    }
    Ok(tx.commit().await?)
}

fn digest(secret: &str) -> String {
    hex::encode(Sha256::digest(secret))
}
