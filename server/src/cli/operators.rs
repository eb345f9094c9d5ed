//! `ethos operator`.

use anyhow::{Context, Result};
use clap::Subcommand;
use ethos_domain::{Name, Operator, Role};
use ethos_moderation::manage::operators::{self, Change};
use ethos_store::Store;
use serde_json::json;

use super::{ACTOR, print, read_secret};

#[derive(Subcommand)]
pub enum Command {
    /// Add an operator. The password is read from standard input
    Add {
        name: Name,
        /// master, operator or viewer
        #[arg(long)]
        role: Role,
    },
    /// Print every operator
    List {
        /// One object a line
        #[arg(long)]
        json: bool,
    },
    /// Replace a forgotten password. The new one is read from standard input
    ResetPassword { name: Name },
    /// Change an operator's role
    SetRole {
        name: Name,
        /// master, operator or viewer
        role: Role,
    },
    /// Keep an operator from logging in
    Disable { name: Name },
    /// Let a disabled operator log in again
    Enable { name: Name },
}

impl Command {
    pub async fn run(self, store: &Store) -> Result<()> {
        let (operator, change) = match self {
            Self::Add { name, role } => {
                operators::add(store, ACTOR, &name, read_secret("password")?.parse()?, role).await?;
                eprintln!("Added {name} with the role {role}.");
                return Ok(());
            }
            Self::List { json } => {
                return store.operators().await?.iter().try_for_each(|operator| print(line(operator, json)));
            }
            Self::ResetPassword { name } => {
                (find(store, &name).await?, Change::Password(read_secret("new password")?.parse()?))
            }
            Self::SetRole { name, role } => (find(store, &name).await?, Change::Role(role)),
            Self::Disable { name } => (find(store, &name).await?, Change::Disable),
            Self::Enable { name } => (find(store, &name).await?, Change::Enable),
        };
        let changed = operators::change(store, ACTOR, operator.id, change).await?;
        let outcome =
            if changed == operator { "Nothing changed" } else { "Done, and their logins have ended" };
        eprintln!("{outcome}: {}", line(&changed, false));
        Ok(())
    }
}

async fn find(store: &Store, name: &Name) -> Result<Operator> {
    let known = store.credentials(name.as_str()).await?;
    Ok(known
        .with_context(|| format!("There is no operator named {name}. `ethos operator list` names them."))?
        .operator)
}

fn line(Operator { name, role, is_disabled, created_at, .. }: &Operator, as_json: bool) -> String {
    if as_json {
        return json!({ "name": name, "role": role, "disabled": is_disabled, "created_at": created_at.rfc3339() }).to_string();
    }
    format!("{name} ({role}{})", if *is_disabled { ", disabled" } else { "" })
}
