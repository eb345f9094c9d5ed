//! `ethos doctor`. It never connects to Telegram, since a second connection would end a running bot's login: it goes by
//! what the bots last saw.

use std::{net::ToSocketAddrs, time::Duration};

use anyhow::{Context, Result, bail};
use ethos_domain::{Bot, Connection, Membership, Presence, RunLevel, Timestamp, plural};
use ethos_matcher::Fingerprint;
use ethos_moderation::manage::{reading, videos};
use ethos_store::{Rebuilding, Store};

use super::print;
use crate::config::{self, ServiceUrls, Storage, Telegram};

/// Telegram takes a ban of under 30 s to be for ever, and signatures are good for 60.
const CLOCK_SLACK: Duration = Duration::from_secs(20);
const SET_THE_CLOCK: &str = "Turn on time synchronisation, as with `timedatectl set-ntp true`.";

#[derive(Default)]
struct Findings {
    lines: Vec<String>,
    problems: u64,
}

impl Findings {
    fn add(&mut self, mark: &str, topic: &str, text: &str) {
        // Groups' titles are written by strangers.
        self.lines.push(format!("{mark:7} {topic}: {text}").replace(char::is_control, " "));
    }

    fn ok(&mut self, topic: &str, text: impl AsRef<str>) {
        self.add("ok", topic, text.as_ref());
    }

    fn note(&mut self, topic: &str, text: impl AsRef<str>) {
        self.add("note", topic, text.as_ref());
    }

    fn problem(&mut self, topic: &str, text: impl AsRef<str>) {
        self.problems += 1;
        self.add("PROBLEM", topic, text.as_ref());
    }

    fn check<T>(&mut self, topic: &str, outcome: Result<T>) -> Option<T> {
        outcome.inspect_err(|error| self.problem(topic, format!("{error:#}"))).ok()
    }
}

pub async fn run() -> Result<()> {
    let mut findings = Findings::default();
    let (telegram, storage) = settings(&mut findings);
    ffmpeg(&mut findings).await;
    tesseract(&mut findings).await;
    match storage {
        Some(storage) if storage.is_new() => {
            findings.note(
                "Database",
                format!("There is none in {} yet. `ethos serve` creates it.", storage.data_dir.display()),
            );
        }
        Some(storage) => {
            let examined = installation(&mut findings, &storage, telegram.as_ref()).await;
            findings.check("Database", examined);
        }
        None => {}
    }
    findings.lines.iter().try_for_each(print)?;
    if findings.problems > 0 {
        bail!("Found {}.", plural(findings.problems, "problem"));
    }
    Ok(())
}

fn settings(findings: &mut Findings) -> (Option<Telegram>, Option<Storage>) {
    const TOPIC: &str = "Settings";
    let (telegram, storage) =
        (findings.check(TOPIC, Telegram::from_env()), findings.check(TOPIC, Storage::from_env()));
    if let Some(telegram) = &telegram {
        findings.check(TOPIC, ServiceUrls::from_env(telegram.network).and_then(config::services));
    }
    findings.check(TOPIC, config::recent_limit());
    findings.check(TOPIC, config::history());
    findings.check(TOPIC, config::life_of_evidence());
    findings.check(TOPIC, config::alert_url());
    let proxies = findings.check(TOPIC, config::trusted_proxies());
    let address = config::listen_address().and_then(|address| {
        let found = address.to_socket_addrs().ok().and_then(|mut found| found.next());
        found.context("ETHOS_LISTEN must be an address and a port, such as 127.0.0.1:3000.")
    });
    let address = findings.check(TOPIC, address);
    if findings.problems == 0 {
        findings.ok(TOPIC, "They are all valid.");
    }
    if address
        .zip(proxies)
        .is_some_and(|(address, proxies)| !address.ip().is_loopback() && proxies.is_empty())
    {
        findings.note(TOPIC, "The console is open to the network over plain HTTP. Put an HTTPS proxy in front, and name it in ETHOS_TRUSTED_PROXIES.");
    }
    if telegram.as_ref().is_some_and(|telegram| telegram.network.is_test()) {
        findings.note(TOPIC, "ETHOS_TELEGRAM_TEST_DC is set, so the bots use a stand-in and not Telegram.");
    }
    (telegram, storage)
}

async fn ffmpeg(findings: &mut Findings) {
    const TOPIC: &str = "Videos";
    let Some(program) = videos::ffmpeg() else { return findings.note(TOPIC, videos::NO_FFMPEG) };
    match videos::try_ffmpeg().await {
        Ok(()) => findings.ok(TOPIC, format!("{} reads them.", program.display())),
        Err(cause) => findings.problem(
            TOPIC,
            format!(
                "{} does not work: {cause}. Install ffmpeg 5 or later, or set ETHOS_FFMPEG to another.",
                program.display()
            ),
        ),
    }
}

async fn tesseract(findings: &mut Findings) {
    const TOPIC: &str = "Words in pictures";
    match reading::tesseract().await {
        Ok(found) => {
            findings.ok(
                TOPIC,
                format!("{} reads them in {}.", found.program.display(), found.languages.join("+")),
            );
            if !found.lacking.is_empty() {
                findings.note(
                    TOPIC,
                    format!(
                        "It lacks {}. On Debian each is a package, such as tesseract-ocr-rus.",
                        found.lacking.join("+")
                    ),
                );
            }
        }
        Err(missing @ reading::Missing::NotFound) => findings.note(TOPIC, missing.to_string()),
        Err(missing) => findings.problem(TOPIC, missing.to_string()),
    }
}

async fn installation(findings: &mut Findings, storage: &Storage, telegram: Option<&Telegram>) -> Result<()> {
    let store = storage.open().await?;
    let is_served = database(findings, &store).await?;
    fingerprints(findings, &store, is_served).await?;
    let has_key = key(findings, storage, &store).await;
    let bots = store.bots().await?;
    clock(findings, &store, &bots).await?;
    if !store.has_master().await? {
        findings.note("Console", "It has no master. Open the link that `ethos serve` prints, or run `ethos operator add NAME --role master`.");
    }
    if has_key
        && telegram.is_some_and(|telegram| telegram.credentials.is_none())
        && store.api_credentials().await?.is_none()
    {
        findings.problem(
            "Telegram",
            "The API id and hash are not set. Get them from my.telegram.org, and enter them under Settings.",
        );
    }
    if bots.is_empty() {
        findings.note("Bots", "There are none. Add one in the console, or with `ethos bot add`.");
    }
    for each in &bots {
        bot(findings, each, &store.memberships(Some(each.id)).await?, is_served);
    }
    Ok(store.close().await?)
}

/// Says whether a server is running.
async fn database(findings: &mut Findings, store: &Store) -> Result<bool> {
    const TOPIC: &str = "Database";
    let name = store.sqlite_file().await?.map_or("Postgres".into(), |file| file.display().to_string());
    let servers = store.count_servers().await?;
    if let Some(damage) = store.damage().await? {
        findings
            .problem(TOPIC, format!("{name} is damaged ({damage}). Restore a backup into an empty folder."));
    } else if let Err(error) = store.try_writing().await {
        findings.problem(TOPIC, format!("{name} takes no writes ({error}). Check that its disk has room, and that nothing else has locked it."));
    } else {
        findings.ok(TOPIC, format!("{name} is up to date, and takes writes."));
    }
    match servers {
        0 => findings.note("Server", "None is running, so nothing is being removed. Start `ethos serve`."),
        _ => findings.ok("Server", format!("{servers} running.")),
    }
    Ok(servers > 0)
}

async fn fingerprints(findings: &mut Findings, store: &Store, is_served: bool) -> Result<()> {
    let progress @ Rebuilding { rebuilt, total } = store.rebuilding(Fingerprint::VERSION).await?;
    if !progress.is_done() {
        let next =
            if is_served { "The server is at work on the rest" } else { "`ethos serve` rebuilds the rest" };
        findings.note("Fingerprints", format!("Rebuilt {rebuilt} of {total}. {next}, which until then may not be found when turned or inverted."));
    }
    Ok(())
}

async fn key(findings: &mut Findings, storage: &Storage, store: &Store) -> bool {
    const TOPIC: &str = "Secret key";
    let is_right = findings.check(TOPIC, storage.check_key(store).await).is_some();
    if is_right {
        findings.ok(TOPIC, "It opens all that is stored.");
    }
    let Some(file) = storage.key_file() else { return is_right };
    #[cfg(unix)]
    if file.metadata().is_ok_and(|found| std::os::unix::fs::MetadataExt::mode(&found) & 0o077 != 0) {
        findings.problem(TOPIC, format!("Other users may read it. Run `chmod 600 {}`.", file.display()));
    }
    if store.is_shared() {
        findings.note(
            TOPIC,
            format!(
                "It is in {}. Every server of this database needs the same, as ETHOS_SECRET_KEY.",
                file.display()
            ),
        );
    }
    is_right
}

async fn clock(findings: &mut Findings, store: &Store, bots: &[Bot]) -> Result<()> {
    let ahead_of_postgres =
        store.remote_time().await?.map(|theirs| Timestamp::now().seconds() - theirs.seconds());
    let ahead_of_telegram = bots
        .iter()
        .filter(|bot| bot.runs_here())
        .filter_map(|bot| bot.clock_ahead)
        .max_by_key(|ahead| ahead.unsigned_abs());
    for (other, ahead) in
        [("Postgres's", ahead_of_postgres), ("Telegram's, when a bot last looked", ahead_of_telegram)]
    {
        match ahead {
            Some(ahead) if ahead.unsigned_abs() > CLOCK_SLACK.as_secs() => {
                let side = if ahead > 0 { "ahead of" } else { "behind" };
                findings.problem(
                    "Clock",
                    format!("It is {} s {side} {other}. {SET_THE_CLOCK}", ahead.unsigned_abs()),
                );
            }
            Some(_) => findings.ok("Clock", format!("It agrees with {other}.")),
            None => {}
        }
    }
    if ahead_of_telegram.is_none() {
        findings.note("Clock", "It is compared with Telegram's once a bot has connected.");
    }
    Ok(())
}

fn bot(findings: &mut Findings, bot: &Bot, memberships: &[Membership], is_served: bool) {
    let topic = &format!("Bot {} ({})", bot.name, bot.id);
    let why = bot.last_error.as_ref().map_or("", |(_, why)| why);
    match bot.connection {
        _ if !bot.has_token => {
            return findings
                .problem(topic, "Its token was lost with the secret key. Enter it again on the bot's page.");
        }
        _ if !bot.runs_here() => return findings.note(topic, "It is not active for Ethos-MD5SUM."),
        Connection::Failed | Connection::Retrying => {
            findings.problem(topic, format!("It is not connected. {why}"))
        }
        Connection::Online if is_served => {
            findings.ok(topic, format!("It is online at run level {}.", bot.run_level))
        }
        _ => findings.note(topic, "It is not connected, so its rights are as it last saw them."),
    }
    if bot.run_level == RunLevel::Commands {
        findings.note(
            topic,
            format!("At run level 1 it removes nothing. `ethos bot run-level 2 {}` changes that.", bot.id),
        );
    }
    let mut in_order = 0;
    for membership @ Membership { group, rights, .. } in
        memberships.iter().filter(|membership| membership.is_current())
    {
        let (place, lacking) =
            (format!("{:?} ({})", group.name(), group.id), membership.lacking().join(", "));
        match rights.presence {
            Presence::Absent => findings.problem(
                topic,
                format!("It is not in {place}. Check that id, and add the bot there as an admin."),
            ),
            _ if !rights.is_present() => findings.note(topic, format!("It has not looked at {place} yet.")),
            _ if lacking.is_empty() => in_order += 1,
            _ => findings.problem(
                topic,
                format!("In {place} it lacks {lacking}. The group's owner gives that under Administrators."),
            ),
        }
    }
    if in_order > 0 {
        findings.ok(topic, format!("It has the rights that it needs in {}.", plural(in_order, "group")));
    }
}
