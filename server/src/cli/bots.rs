//! `ethos bot`.

use anyhow::Result;
use clap::{Args, Subcommand};
use ethos_domain::{Bot, BotId, Greeting, GroupId, Membership, Modules, Name, NewBot, RunLevel};
use ethos_moderation::manage::bots::{self, Order};
use ethos_store::Store;
use serde_json::json;

use super::{ACTOR, print, read_secret};

#[derive(Subcommand)]
pub enum Command {
    /// Add a bot. Its token is read from standard input
    Add(Add),
    /// Print every bot, with its connection and its groups
    List {
        /// One object a line
        #[arg(long)]
        json: bool,
    },
    /// Log bots in, and have them say so in their assigned groups
    Activate(Which),
    /// Disconnect bots
    Deactivate(Which),
    /// Change bots' run level
    RunLevel {
        /// 1 or 2
        level: RunLevel,
        #[command(flatten)]
        which: Which,
    },
}

#[derive(Args)]
pub struct Add {
    /// What the console calls it
    #[arg(long)]
    name: Name,
    /// 1 obeys admins' commands; 2 also checks every picture
    #[arg(long, default_value_t)]
    run_level: RunLevel,
    /// A group to assign it to; may be repeated
    #[arg(long, allow_hyphen_values = true, value_delimiter = ',', value_name = "ID")]
    group: Vec<GroupId>,
    /// The Ethos modules that it serves, separated by commas
    #[arg(long, default_value_t)]
    modules: Modules,
    /// Activate it at once
    #[arg(long)]
    activate: bool,
}

#[derive(Args)]
pub struct Which {
    #[arg(required = true, value_name = "ID")]
    bots: Vec<i64>,
}

impl Command {
    pub async fn run(self, store: &Store) -> Result<()> {
        let (which, order) = match self {
            Self::Add(add) => return add.run(store).await,
            Self::List { json } => return list(store, json).await,
            Self::Activate(which) => (which, Order::Activate),
            Self::Deactivate(which) => (which, Order::Deactivate),
            Self::RunLevel { level, which } => (which, Order::SetRunLevel(level)),
        };
        Ok(bots::order(store, ACTOR, &which.bots.into_iter().map(BotId).collect::<Vec<_>>(), order).await?)
    }
}

impl Add {
    async fn run(self, store: &Store) -> Result<()> {
        let Self { name, run_level, group: groups, modules, activate } = self;
        let new = NewBot { token: read_secret("token")?.parse()?, name, run_level, modules, groups };
        let id = bots::add(store, ACTOR, &new).await?;
        if activate {
            bots::order(store, ACTOR, &[id], Order::Activate).await?;
            eprintln!(
                "Added and activated bot {id}. `ethos serve` logs it in, and `ethos bot list` shows how that went."
            );
        } else {
            eprintln!("Added bot {id}, disabled. `ethos bot activate {id}` starts it.");
        }
        Ok(())
    }
}

async fn list(store: &Store, as_json: bool) -> Result<()> {
    for bot in store.bots().await? {
        let groups = store.memberships(Some(bot.id)).await?;
        print(if as_json { json_line(&bot, &groups) } else { plain_lines(&bot, &groups) })?;
    }
    Ok(())
}

fn json_line(bot: &Bot, groups: &[Membership]) -> String {
    let group = |membership: &Membership| {
        json!({
            "id": membership.group.id,
            "title": membership.group.title,
            "assigned": membership.assigned,
            "presence": membership.rights.presence,
            "lacks": membership.lacking(),
            "activation_message": membership.greeting.as_ref().map(Greeting::state),
            "activation_error": membership.greeting.as_ref().and_then(Greeting::error),
        })
    };
    json!({
        "id": bot.id,
        "name": bot.name,
        "username": bot.username,
        "status": bot.status,
        "run_level": bot.run_level.number(),
        "modules": bot.modules,
        "connection": bot.connection,
        "last_error": bot.last_error.as_ref().map(|(_, why)| why),
        "groups": groups.iter().map(group).collect::<Vec<_>>(),
    })
    .to_string()
}

fn plain_lines(bot: &Bot, groups: &[Membership]) -> String {
    let mut lines = vec![format!(
        "{}  {}  {}, {}, run level {}",
        bot.id, bot.name, bot.status, bot.connection, bot.run_level
    )];
    lines.extend(
        bot.last_error
            .iter()
            .map(|(at, why)| format!("  Last error, {at}: {}", why.replace(char::is_control, " "))),
    );
    for membership @ Membership { group, rights, .. } in groups {
        let lacking = membership.lacking().join(", ");
        let lacking = if lacking.is_empty() { lacking } else { format!(", lacks {lacking}") };
        lines.push(format!("  {}  {:?}  {}{lacking}", group.id, group.name(), rights.presence));
    }
    lines.join("\n")
}
