//! `ethos client`.

use anyhow::Result;
use clap::{Subcommand, builder::BoolishValueParser};
use ethos_domain::{Client, Grant, Name, Right, Timestamp};
use ethos_moderation::manage::clients::{self, Issued};
use ethos_store::Store;
use serde_json::json;

use super::{ACTOR, print};

#[derive(Subcommand)]
pub enum Command {
    /// Add a client, and print its client_id and its secret. The secret is not shown again
    Add {
        name: Name,
        /// Of query, report, write, trusted and mirror
        #[arg(long, value_delimiter = ',', default_value = "query,report")]
        rights: Vec<Right>,
        /// Requests a minute
        #[arg(long, default_value_t = Grant::USUAL_RATE)]
        rate_limit: u32,
        /// As one object
        #[arg(long)]
        json: bool,
    },
    /// Print every client
    List {
        /// One object a line
        #[arg(long)]
        json: bool,
    },
    /// Give a client a new secret in place of its old one
    Renew {
        #[arg(value_name = "NAME|CLIENT_ID")]
        client: String,
        /// As one object
        #[arg(long)]
        json: bool,
    },
    /// Shut a client out, at once and for good
    Revoke {
        #[arg(value_name = "NAME|CLIENT_ID")]
        client: String,
    },
    /// Say whether unsigned documents may RECON and ANALYZE
    Public {
        #[arg(value_name = "on|off", action = clap::ArgAction::Set, value_parser = BoolishValueParser::new())]
        is_on: bool,
    },
}

impl Command {
    pub async fn run(self, store: &Store) -> Result<()> {
        match self {
            Self::Add { name, rights, rate_limit, json } => {
                show(clients::add(store, ACTOR, &name, &Grant::new(rights, rate_limit)?).await?, json)?
            }
            Self::Renew { client, json } => show(clients::renew(store, ACTOR, &client).await?, json)?,
            Self::List { json } => {
                store.clients().await?.iter().try_for_each(|client| print(line(client, json)))?
            }
            Self::Revoke { client } => {
                eprintln!("Revoked {}.", clients::revoke(store, ACTOR, &client).await?.name)
            }
            Self::Public { is_on } => {
                clients::set_public(store, ACTOR, is_on).await?;
                eprintln!("Public access is {}.", if is_on { "on" } else { "off" });
            }
        }
        Ok(())
    }
}

fn show(Issued { client, secret }: Issued, as_json: bool) -> Result<()> {
    eprintln!("Keep the secret now: it is not shown again.");
    match as_json {
        true => print(json!({ "client_id": client.uuid, "secret": secret })),
        false => print(format!("client_id: {}\nsecret: {secret}", client.uuid)),
    }
}

fn line(
    Client { uuid, name, grant, created_at, last_used_at, revoked_at, .. }: &Client,
    as_json: bool,
) -> String {
    if !as_json {
        let state = if revoked_at.is_some() {
            "revoked".into()
        } else {
            format!("{}; {} a minute", grant.right_names().join(", "), grant.rate_limit)
        };
        return format!("{uuid}  {name} ({state})");
    }
    let [last_used_at, revoked_at] = [last_used_at, revoked_at].map(|at| at.map(Timestamp::rfc3339));
    let line = json!({
        "client_id": uuid, "name": name, "rights": grant.rights, "rate_limit": grant.rate_limit,
        "created_at": created_at.rfc3339(), "last_used_at": last_used_at, "revoked_at": revoked_at,
    });
    line.to_string()
}
