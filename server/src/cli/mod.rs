//! The command line. Results go to standard output, and messages to standard error.

mod access;
mod backup;
mod bots;
mod clients;
mod demo;
mod doctor;
mod exchange;
mod files;
mod hashing;
mod learn;
mod operators;
mod pictures;
mod read;
mod score;
mod subscriptions;

use std::{
    io::{self, IsTerminal, Write},
    path::PathBuf,
    str::FromStr,
};

use anyhow::{Context, Result, bail};
use clap::{CommandFactory, Parser, Subcommand};
use ethos_domain::{
    GroupId, Invalid,
    settings::{self, Assignment},
};
use ethos_moderation::manage;
use ethos_store::Store;

use self::access::{Access, with_store};
use crate::serve;

/// Who the log says made a change from here.
const ACTOR: &str = "command line";

/// Removes listed spam pictures from Telegram groups.
///
/// Settings come from the environment and from a .env file: see docs/settings.md.
#[derive(Parser)]
#[command(name = "ethos", version)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run the console and the bots
    Serve,
    /// Try Ethos without Telegram: throwaway data, a stand-in for Telegram, and a bot
    Demo {
        /// Add no bot, and print what is needed to set one up by hand
        #[arg(long)]
        bare: bool,
        /// Begin with several groups, a list, reports to review and a made-up month of counts
        #[arg(long, conflicts_with = "bare")]
        busy: bool,
    },
    /// Print each file's MD5, as md5sum does
    Hash {
        /// One object a line, with the PDQ hash too
        #[arg(long)]
        json: bool,
        /// Files, or folders of them
        #[arg(required = true)]
        paths: Vec<PathBuf>,
    },
    /// Judge files against the live pictures, and record nothing
    Match {
        /// One object a line
        #[arg(long)]
        json: bool,
        /// Files, or folders of them
        #[arg(required = true)]
        paths: Vec<PathBuf>,
    },
    /// Read the words and QR codes in pictures, and say whether they are suspect
    Read(read::Args),
    /// Add, list and review pictures
    #[command(subcommand)]
    Picture(pictures::Command),
    /// Add, list and switch bots
    #[command(subcommand)]
    Bot(bots::Command),
    /// Change a group's settings
    #[command(subcommand)]
    Group(GroupCommand),
    /// Add and change the people who may log in to the console
    #[command(subcommand)]
    Operator(operators::Command),
    /// Add and revoke the programs that may use the API
    #[command(subcommand)]
    Client(clients::Command),
    /// Follow other installations' lists
    #[command(subcommand)]
    Subscription(subscriptions::Command),
    /// Add a bundle, a zip or a folder of pictures, or a list of hashes, as pending unless --live is given
    Import(exchange::ImportArgs),
    /// Write records to standard output
    Export(exchange::ExportArgs),
    /// Give the trust score of each line on standard input
    Score(score::Args),
    /// Teach the classifier that moves the trust score
    Learn(learn::Args),
    /// Write a copy of the whole database to a file, without the secret key. The server may be running
    Backup { file: PathBuf },
    /// Load a backup into an empty database, SQLite or Postgres
    Restore { file: PathBuf },
    /// Check the settings, the database, the key, the clock and each bot's rights
    Doctor,
    /// Print the script that completes these commands in a shell
    Completions { shell: clap_complete::Shell },
    /// After losing the secret key: drop the tokens, Telegram logins, API hash, and clients' and subscriptions' secrets, and keep the rest
    ForgetSecrets,
}

#[derive(Subcommand)]
enum GroupCommand {
    /// Set values for one group, or the defaults that groups inherit
    #[command(after_help = settings_help())]
    Set {
        /// A group's id, or `default`
        #[arg(allow_hyphen_values = true, value_name = "ID|default")]
        group: Scope,
        /// KEY=inherit takes a value away again
        #[arg(required = true, value_name = "KEY=VALUE")]
        assignments: Vec<Assignment>,
    },
}

#[derive(Clone, Copy)]
struct Scope(Option<GroupId>);

impl FromStr for Scope {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        Ok(Self(if text.eq_ignore_ascii_case("default") { None } else { Some(text.parse()?) }))
    }
}

impl Command {
    /// Such a command creates no database.
    fn only_reads(&self) -> bool {
        match self {
            Self::Import(import) => import.dry_run,
            Self::Match { .. } | Self::Export(_) | Self::Score(_) | Self::Read(_) => true,
            Self::Picture(pictures::Command::List { .. })
            | Self::Bot(bots::Command::List { .. })
            | Self::Client(clients::Command::List { .. })
            | Self::Operator(operators::Command::List { .. })
            | Self::Subscription(subscriptions::Command::List { .. }) => true,
            _ => false,
        }
    }
}

impl Cli {
    pub async fn run(self) -> Result<()> {
        let access = Access { only_reads: self.command.only_reads(), needs_secrets: false };
        let secrets = Access { needs_secrets: true, ..access };
        match self.command {
            Command::Serve => serve::from_env().await,
            Command::Demo { bare, busy } => demo::run(bare, busy).await,
            Command::Hash { json, paths } => hashing::hash(&paths, json).await,
            Command::Match { json, paths } => {
                access.with(async |store| hashing::judge(store, &paths, json).await).await
            }
            Command::Picture(command) => access.with(async |store| command.run(store).await).await,
            Command::Bot(command) => secrets.with(async |store| command.run(store).await).await,
            Command::Client(command) => secrets.with(async |store| command.run(store).await).await,
            Command::Subscription(command) => secrets.with(async |store| command.run(store).await).await,
            Command::Group(GroupCommand::Set { group, assignments }) => {
                access.with(async |store| set_group(store, group, &assignments).await).await
            }
            Command::Operator(command) => access.with(async |store| command.run(store).await).await,
            Command::Import(import) => access.with(async |store| import.run(store).await).await,
            Command::Export(export) => access.with(async |store| export.run(store).await).await,
            Command::Score(score) => access.with(async |store| score.run(store).await).await,
            Command::Learn(learn) => access.with(async |store| learn.run(store).await).await,
            Command::Read(read) => access.with(async |store| read.run(store).await).await,
            Command::Backup { file } => backup::back_up(&file).await,
            Command::Restore { file } => backup::restore(&file).await,
            Command::Doctor => doctor::run().await,
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Self::command(), "ethos", &mut script);
                Ok(io::stdout().write_all(&script)?)
            }
            Command::ForgetSecrets => with_store(forget_secrets).await,
        }
    }
}

async fn set_group(store: &Store, Scope(group): Scope, assignments: &[Assignment]) -> Result<()> {
    assignments.iter().filter_map(Assignment::warning).try_for_each(confirm)?;
    manage::groups::set(store, ACTOR, group, assignments).await?;
    for Assignment { setting, value } in assignments {
        eprintln!("{}={}", setting.key, value.as_deref().unwrap_or("inherit"));
    }
    Ok(())
}

fn settings_help() -> String {
    let line = |setting: &settings::Setting| {
        format!("  {:16} {} [default: {}]\n", setting.key, setting.help, setting.default)
    };
    format!("Settings:\n{}", settings::ALL.iter().map(line).collect::<String>())
}

async fn forget_secrets(store: &Store) -> Result<()> {
    if store.check_secret_key().await.is_ok() {
        bail!("The secret key opens everything that is stored, so nothing was forgotten.");
    }
    manage::bots::forget_secrets(store, ACTOR).await?;
    eprintln!(
        "Forgot the tokens, Telegram logins, API hash, and clients' and subscriptions' secrets. Start the console and enter them again."
    );
    Ok(())
}

/// At a terminal it asks. A script has nobody to ask, so it only warns.
fn confirm(warning: &str) -> Result<()> {
    eprintln!("{warning}");
    if ask("Type yes to go on:")?.is_some_and(|answer| answer != "yes") {
        bail!("Nothing was changed.");
    }
    Ok(())
}

/// The answer in lower case, or `None` if nobody is at a terminal.
fn ask(question: &str) -> Result<Option<String>> {
    if !io::stdin().is_terminal() {
        return Ok(None);
    }
    eprint!("{question} ");
    Ok(Some(io::stdin().lines().next().transpose()?.unwrap_or_default().trim().to_lowercase()))
}

/// How many files to work on at once: enough to keep every core busy.
fn files_at_a_time() -> usize {
    1 + std::thread::available_parallelism().map_or(1, usize::from)
}

/// One line from standard input; at a terminal it is asked for and not echoed.
fn read_secret(what: &str) -> Result<String> {
    let line = if io::stdin().is_terminal() {
        rpassword::prompt_password(format!("Enter the {what}: "))?
    } else {
        io::stdin()
            .lines()
            .next()
            .transpose()
            .with_context(|| format!("Could not read the {what}"))?
            .unwrap_or_default()
    };
    if line.is_empty() {
        bail!("No {what} was given. It is read from standard input.");
    }
    // Windows editors start a file with a byte-order mark.
    Ok(line.trim_start_matches('\u{feff}').into())
}

/// Unlike `println!`, this does not panic when the reader has gone.
fn print(line: impl std::fmt::Display) -> Result<()> {
    Ok(writeln!(io::stdout(), "{line}")?)
}

/// Counts what failed while the rest went on.
#[derive(Default)]
struct Failures(usize);

impl Failures {
    fn note(&mut self, what: impl std::fmt::Display, cause: impl std::fmt::Display) {
        eprintln!("ethos: {what}: {cause:#}");
        self.0 += 1;
    }

    fn into_result(self) -> Result<()> {
        if self.0 == 0 { Ok(()) } else { bail!("{} failed; see above.", self.0) }
    }
}
