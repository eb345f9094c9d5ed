//! `ethos subscription`.

use anyhow::{Result, bail};
use clap::{Args, Subcommand};
use ethos_domain::{
    Action, Labels, Name, Reworkings, Timestamp,
    feed::{Feed, FeedCounts, Terms},
    plural, thousands,
};
use ethos_moderation::manage::subscriptions::{self, Records};
use ethos_store::Store;
use serde_json::json;

use super::{ACTOR, ask, print, read_secret};

#[derive(Subcommand)]
pub enum Command {
    /// Follow another Ethos's list. Its master gives you a secret with the right mirror, which is read from standard input
    Add {
        name: Name,
        /// The address of the publisher's console
        url: String,
        #[command(flatten)]
        terms: TermsArgs,
    },
    /// Print every subscription, with its state and its last error
    List {
        /// One object a line
        #[arg(long)]
        json: bool,
    },
    /// Change what is given, for the records that have arrived too
    Edit {
        name: String,
        #[command(flatten)]
        terms: TermsArgs,
        /// Make its records wait for review again
        #[arg(long, conflicts_with = "live")]
        pending: bool,
        /// Read a new secret from standard input
        #[arg(long)]
        new_secret: bool,
    },
    /// Stop it, disable its records, and lift the bans that they caused
    Undo { name: String },
    /// Follow it as before, after it was held or undone
    Resume { name: String },
    /// Stop following it. At a terminal this asks whether to keep its records; in a script they are kept
    Remove {
        name: String,
        /// Keep its records as they are
        #[arg(long)]
        keep: bool,
        /// Disable its records
        #[arg(long, conflicts_with = "keep")]
        disable: bool,
    },
}

#[derive(Args)]
pub struct TermsArgs {
    /// Its records match as they arrive, without review
    #[arg(long)]
    live: bool,
    /// Take only records with one of these labels; may be repeated. '' takes every record
    #[arg(long)]
    label: Vec<Labels>,
    /// The most that its records may do: BAN, KICK, DELETE or NOTHING. It starts at DELETE
    #[arg(long)]
    action: Option<Action>,
    /// With remove, its records may delete their reworkings. It starts at review
    #[arg(long)]
    reworkings: Option<Reworkings>,
}

impl TermsArgs {
    fn over(&self, old: Terms) -> Terms {
        Terms {
            is_live: self.live || old.is_live,
            labels: if self.label.is_empty() {
                old.labels
            } else {
                self.label.iter().flat_map(Labels::iter).collect()
            },
            most_action: self.action.unwrap_or(old.most_action),
            most_reworkings: self.reworkings.unwrap_or(old.most_reworkings),
        }
    }
}

impl Command {
    pub async fn run(self, store: &Store) -> Result<()> {
        match self {
            Self::Add { name, url, terms } => {
                let (secret, terms) = (read_secret("secret")?, terms.over(Terms::default()));
                subscriptions::add(store, ACTOR, &name, &url, &secret, &terms).await?;
                eprintln!("Subscribed to {name}. {}", terms.summary());
                eprintln!("`ethos serve` fetches them, and `ethos subscription list` says how far it is.");
            }
            Self::List { json } => {
                let counts = store.feed_counts().await?;
                for feed in store.feeds().await? {
                    let counts = counts.get(&feed.id).copied().unwrap_or_default();
                    print(if json { json_line(&feed, counts) } else { plain_lines(&feed, counts) })?;
                }
            }
            Self::Edit { name, terms, pending, new_secret } => {
                let old = subscriptions::find(store, &name).await?.terms;
                if new_secret {
                    subscriptions::set_secret(store, ACTOR, &name, &read_secret("secret")?).await?;
                }
                let terms = terms.over(Terms { is_live: old.is_live && !pending, ..old.clone() });
                if terms != old {
                    subscriptions::set_terms(store, ACTOR, &name, &terms).await?;
                }
                eprintln!("{}", terms.summary());
            }
            Self::Undo { name } => {
                let undone = subscriptions::undo_all(store, ACTOR, &name).await?;
                eprintln!("Its records match nothing now. {}", undone.summary());
            }
            Self::Resume { name } => {
                subscriptions::resume(store, ACTOR, &name).await?;
                eprintln!("Resumed.");
            }
            Self::Remove { name, keep, disable } => {
                subscriptions::find(store, &name).await?;
                let records = match (keep, disable) {
                    (true, _) => Records::Kept,
                    (_, true) => Records::Disabled,
                    _ => ask_about_records()?,
                };
                eprintln!("{}", subscriptions::remove(store, ACTOR, &name, records).await?);
            }
        }
        Ok(())
    }
}

fn ask_about_records() -> Result<Records> {
    Ok(match ask("Keep its records? With no, they are disabled. Type yes or no:")?.as_deref() {
        None => {
            eprintln!("Its records are kept, since --disable was not given.");
            Records::Kept
        }
        Some("yes" | "y") => Records::Kept,
        Some("no" | "n") => Records::Disabled,
        Some(_) => bail!("Nothing was changed."),
    })
}

fn json_line(feed: &Feed, counts: FeedCounts) -> String {
    let (error_at, error) = feed.last_error.clone().unzip();
    let line = json!({
        "name": feed.name, "url": feed.url, "live": feed.terms.is_live, "labels": feed.terms.labels,
        "action": feed.terms.most_action, "reworkings": feed.terms.most_reworkings, "state": feed.condition(counts),
        "records": counts.here, "waiting": counts.waiting, "failed": counts.failed,
        "heard_at": feed.heard_at.map(Timestamp::rfc3339),
        "last_error": error, "last_error_at": error_at.map(Timestamp::rfc3339),
    });
    line.to_string()
}

fn plain_lines(feed: &Feed, counts: FeedCounts) -> String {
    let (here, waiting, failed) =
        (plural(counts.here, "record"), thousands(counts.waiting), thousands(counts.failed));
    let error = feed.last_error.as_ref().map(|(at, error)| format!("\n  Last error, at {at}: {error}"));
    format!(
        "{}  {}  {}\n  {here} here, {waiting} on the way, {failed} left for later.\n  {}{}",
        feed.name,
        feed.url,
        feed.condition(counts),
        feed.terms.summary(),
        error.unwrap_or_default()
    )
}
