//! Settings from the environment.

mod proxies;
mod services;
mod storage;
mod test_hooks;

use std::{env, time::Duration};

use anyhow::{Context, Result, bail};
use ethos_domain::ApiCredentials;
use ethos_telegram::Network;

pub use self::{
    proxies::Proxies,
    services::{ServiceUrls, alert_url, services},
    storage::Storage,
    test_hooks::follow_test_hooks,
};

/// How the bots reach Telegram.
pub struct Telegram {
    pub network: Network,
    pub credentials: Option<ApiCredentials>,
}

/// Reads `.env` in the working folder. Variables that are already set win.
pub fn load_dotenv() -> Result<()> {
    match dotenvy::from_path(".env") {
        Err(error) if error.not_found() => Ok(()),
        // The line itself may hold a secret.
        Err(dotenvy::Error::LineParse(..)) => {
            bail!("A line of .env is not NAME=value. Put a value with spaces in quotes.")
        }
        other => other.context("Could not read .env"),
    }
}

/// An empty variable counts as unset.
pub fn variable(name: &str) -> Result<Option<String>> {
    match env::var(name) {
        Ok(value) => Ok(Some(value).filter(|value| !value.trim().is_empty())),
        Err(env::VarError::NotPresent) => Ok(None),
        Err(env::VarError::NotUnicode(_)) => bail!("{name} is not valid UTF-8."),
    }
}

pub fn load_language() -> Result<()> {
    let Some(code) = variable("ETHOS_LANG")? else { return Ok(()) };
    ethos_domain::settings::set_default_language(&code).context("ETHOS_LANG")
}

pub fn find_programs() -> Result<()> {
    use ethos_moderation::manage::{reading, videos};

    // Unlike the others, these variables mean something when they are empty: there is to be no such program.
    let program = |name, usual: &str| match env::var_os(name) {
        Some(_) => variable(name).map(Option::unwrap_or_default),
        None => Ok(usual.into()),
    };
    videos::use_ffmpeg(&program("ETHOS_FFMPEG", "ffmpeg")?);
    let languages = variable("ETHOS_OCR_LANGUAGES")?.unwrap_or_else(|| "eng+rus".into());
    reading::use_tesseract(&program("ETHOS_TESSERACT", "tesseract")?, &languages);
    Ok(())
}

pub fn listen_address() -> Result<String> {
    Ok(variable("ETHOS_LISTEN")?.unwrap_or_else(|| "127.0.0.1:3000".into()))
}

pub fn trusted_proxies() -> Result<Proxies> {
    variable("ETHOS_TRUSTED_PROXIES")?.unwrap_or_default().parse().context("ETHOS_TRUSTED_PROXIES")
}

/// The most bytes of recent pictures to keep for clean-ups.
pub fn recent_limit() -> Result<u64> {
    let megabytes =
        variable("ETHOS_RECENT_MB")?.map_or(Ok(1000), |megabytes| megabytes.trim().parse::<u32>());
    Ok(u64::from(
        megabytes
            .ok()
            .context("ETHOS_RECENT_MB must be a whole number of megabytes, or 0 to keep nothing.")?,
    ) * 1_000_000)
}

/// How long the activity log is kept; `None` is for good.
pub fn history() -> Result<Option<Duration>> {
    match variable("ETHOS_ACTIVITY_DAYS")?.map_or(Ok(90), |days| days.trim().parse::<u16>()) {
        Ok(0) => Ok(None),
        // What was dealt with must be remembered for as long as Telegram can send it again.
        Ok(days @ 3..) => Ok(Some(Duration::from_secs(u64::from(days) * 24 * 3600))),
        _ => {
            bail!("ETHOS_ACTIVITY_DAYS must be a whole number of days, at least 3, or 0 to keep everything.")
        }
    }
}

/// How long what was removed is kept for judging an appeal.
pub fn life_of_evidence() -> Result<Duration> {
    let days = variable("ETHOS_EVIDENCE_DAYS")?.map_or(Ok(30), |days| days.trim().parse::<u16>());
    let days = days.ok().context("ETHOS_EVIDENCE_DAYS must be a whole number of days, or 0 to keep none.")?;
    Ok(Duration::from_secs(u64::from(days) * 24 * 3600))
}

impl Telegram {
    pub fn from_env() -> Result<Self> {
        let stand_in = variable("ETHOS_TELEGRAM_TEST_DC")?.map(|address| address.parse());
        let credentials = match (variable("ETHOS_TELEGRAM_API_ID")?, variable("ETHOS_TELEGRAM_API_HASH")?) {
            (Some(id), Some(hash)) => {
                Some(ApiCredentials::new(&id, &hash).context("ETHOS_TELEGRAM_API_ID or _HASH")?)
            }
            (None, None) => None,
            _ => bail!("Set both ETHOS_TELEGRAM_API_ID and ETHOS_TELEGRAM_API_HASH, or neither."),
        };
        Ok(Self {
            network: stand_in.unwrap_or(Ok(Network::TELEGRAM)).context("ETHOS_TELEGRAM_TEST_DC")?,
            credentials,
        })
    }
}
