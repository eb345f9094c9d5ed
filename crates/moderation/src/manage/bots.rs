//! Adding bots, changing them, and turning them on and off. Running processes follow by themselves.

use ethos_domain::{
    ApiCredentials, Bot, BotId, BotStatus, BotToken, Connection, Greeting, GroupId, Invalid, Modules, Name,
    NewBot, RunLevel,
};
use ethos_store::{NewActivity, Store, Transaction};

use super::Result;

/// What can be done to several bots at once.
#[derive(Clone, Copy, Debug)]
pub enum Order {
    Activate,
    Deactivate,
    SetRunLevel(RunLevel),
}

pub enum Edit {
    Describe(Name, Modules),
    ReplaceToken(BotToken),
    Assign(Vec<GroupId>),
    Unassign(GroupId),
}

pub async fn add(store: &Store, actor: &str, new: &NewBot) -> Result<BotId> {
    let id = new.token.bot();
    let mut tx = store.begin().await?;
    if let Some(known) = tx.bot(id).await? {
        return Err(Invalid(format!("Bot {id} has already been added, as {}.", known.name)).into());
    }
    new.groups.iter().try_for_each(|group| group.checked().map(drop))?;
    tx.insert_bot(new).await?;
    let reason = format!("Added the bot {} ({id}) at run level {}.", new.name, new.run_level);
    tx.log(NewActivity::change(actor, reason)).await?;
    tx.commit().await?;
    Ok(id)
}

pub async fn order(store: &Store, actor: &str, bots: &[BotId], order: Order) -> Result<()> {
    let mut tx = store.begin().await?;
    for &id in bots {
        let bot = find(&tx, id).await?;
        let done = match order {
            Order::Activate => activate(&mut tx, &bot).await?.then(|| "activated".into()),
            Order::Deactivate => {
                super::undo::let_everyone_go(&mut tx, actor, id).await?;
                deactivate(&mut tx, &bot).await?.then(|| "deactivated".into())
            }
            Order::SetRunLevel(level) => {
                tx.set_run_level(id, level).await?;
                (level != bot.run_level).then(|| format!("set to run level {level}"))
            }
        };
        if let Some(done) = done {
            log(&mut tx, actor, &bot, done).await?;
        }
    }
    Ok(tx.commit().await?)
}

pub async fn edit(store: &Store, actor: &str, id: BotId, edit: Edit) -> Result<()> {
    let mut tx = store.begin().await?;
    let bot = find(&tx, id).await?;
    let done = match edit {
        Edit::Describe(name, modules) => {
            tx.describe_bot(id, &name, &modules).await?;
            format!("named {name}, serving {modules}")
        }
        Edit::ReplaceToken(token) => {
            token.must_belong_to(id)?;
            tx.replace_token(&token).await?;
            tx.restart_bot(id).await?;
            "given a new token".into()
        }
        Edit::Assign(groups) => {
            for &group in &groups {
                tx.set_assigned(id, group.checked()?, true).await?;
            }
            format!("assigned to {}", groups.iter().map(GroupId::to_string).collect::<Vec<_>>().join(", "))
        }
        Edit::Unassign(group) => {
            if tx.group(group.checked()?).await?.is_none() {
                return Err(Invalid(format!("There is no group with the id {group}.")).into());
            }
            tx.set_assigned(id, group, false).await?;
            format!("no longer assigned to {group}")
        }
    };
    if !find(&tx, id).await?.runs_here() {
        super::undo::let_everyone_go(&mut tx, actor, id).await?;
    }
    greet(&mut tx, id, false).await?;
    log(&mut tx, actor, &bot, done).await?;
    Ok(tx.commit().await?)
}

/// Bots that could not log in try again with the new pair.
pub async fn set_api_credentials(store: &Store, actor: &str, credentials: &ApiCredentials) -> Result<()> {
    let mut tx = store.begin().await?;
    tx.set_api_credentials(credentials).await?;
    for bot in tx.bots().await?.iter().filter(|bot| bot.connection != Connection::Online) {
        tx.restart_bot(bot.id).await?;
    }
    tx.log(NewActivity::change(actor, format!("Set the Telegram API id to {}.", credentials.id))).await?;
    Ok(tx.commit().await?)
}

/// For when the secret key is lost.
pub async fn forget_secrets(store: &Store, actor: &str) -> Result<()> {
    let mut tx = store.begin().await?;
    tx.forget_secrets().await?;
    tx.log(NewActivity::change(
        actor,
        "Forgot the tokens, Telegram logins, API hash and clients' secrets.".into(),
    ))
    .await?;
    Ok(tx.commit().await?)
}

/// For a bot that is active already, this only tries again whatever had failed.
async fn activate(tx: &mut Transaction<'_>, bot: &Bot) -> Result<bool> {
    let was_off = bot.status == BotStatus::Disabled;
    if was_off {
        tx.set_bot_status(bot.id, BotStatus::Active).await?;
        // What was posted while it was switched off is not its business.
        tx.save_update_state(bot.id, None).await?;
    }
    if was_off || matches!(bot.connection, Connection::Failed | Connection::Retrying) {
        tx.restart_bot(bot.id).await?;
    }
    greet(tx, bot.id, true).await?;
    Ok(was_off)
}

async fn deactivate(tx: &mut Transaction<'_>, bot: &Bot) -> Result<bool> {
    tx.set_bot_status(bot.id, BotStatus::Disabled).await?;
    tx.restart_bot(bot.id).await?;
    tx.forget_greetings(bot.id).await?;
    Ok(bot.status == BotStatus::Active)
}

/// Queues the activation message for each assigned group that has not had it in this activation.
async fn greet(tx: &mut Transaction<'_>, id: BotId, retry_failed: bool) -> Result<()> {
    if !find(tx, id).await?.runs_here() {
        return Ok(());
    }
    for membership in tx.memberships(id).await?.into_iter().filter(|membership| membership.assigned) {
        if membership.greeting.is_none_or(|greeting| retry_failed && matches!(greeting, Greeting::Failed(_)))
        {
            tx.enqueue_greeting(id, membership.group.id).await?;
        }
    }
    Ok(())
}

pub(super) async fn find(tx: &Transaction<'_>, id: BotId) -> Result<Bot> {
    Ok(tx.bot(id).await?.ok_or_else(|| Invalid(format!("There is no bot with the id {id}.")))?)
}

async fn log(tx: &mut Transaction<'_>, actor: &str, bot: &Bot, done: String) -> Result<()> {
    tx.log(NewActivity::change(actor, format!("The bot {} ({}) was {done}.", bot.name, bot.id))).await?;
    Ok(())
}
