//! Settings from the environment, and the data folder with its database and secret key.

mod proxies;
mod services;
mod test_hooks;

use std::{
    env, fs,
    io::{self, Write},
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::{Context, Result, anyhow, bail};
use ethos_domain::ApiCredentials;
use ethos_store::{Location, SecretKey, Store};
use ethos_telegram::Network;

pub use self::{
    proxies::Proxies,
    services::{ServiceUrls, alert_url, services},
    test_hooks::follow_test_hooks,
};

const DATABASE_FILE: &str = "ethos.sqlite";
const KEY_FILE: &str = "secret.key";

/// Where the records are kept.
pub struct Storage {
    pub data_dir: PathBuf,
    database_url: Option<String>,
    secret_key: Option<SecretKey>,
}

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

impl Storage {
    pub fn from_env() -> Result<Self> {
        let data_dir =
            variable("ETHOS_DATA_DIR")?.map(PathBuf::from).or_else(|| Some(dirs::data_dir()?.join("ethos")));
        let database_url = variable("ETHOS_DATABASE_URL")?;
        let is_known = |url: &String| {
            ["postgres://", "postgresql://", "sqlite:"].iter().any(|start| url.starts_with(start))
        };
        if !database_url.iter().all(is_known) {
            bail!("ETHOS_DATABASE_URL must start with postgres:// or sqlite://.");
        }
        Ok(Self {
            data_dir: data_dir.context("This user has no data folder. Set ETHOS_DATA_DIR.")?,
            database_url,
            secret_key: variable("ETHOS_SECRET_KEY")?
                .map(|key| key.parse())
                .transpose()
                .context("ETHOS_SECRET_KEY")?,
        })
    }

    /// SQLite and a generated key in this folder, whatever the environment says.
    pub fn in_folder(folder: &Path) -> Self {
        Self { data_dir: folder.into(), database_url: None, secret_key: None }
    }

    /// Whether opening it would make a new SQLite file.
    pub fn is_new(&self) -> bool {
        self.database_url.is_none() && !self.data_dir.join(DATABASE_FILE).exists()
    }

    /// `None` if the environment gives the key.
    pub fn key_file(&self) -> Option<PathBuf> {
        self.secret_key.is_none().then(|| self.data_dir.join(KEY_FILE))
    }

    /// For work that touches no token.
    pub async fn open(&self) -> Result<Store> {
        create_private_folder(&self.data_dir).with_context(|| {
            format!(
                "Could not create the data folder {}. Set ETHOS_DATA_DIR to another",
                self.data_dir.display()
            )
        })?;
        let key = self.secret_key.clone().map_or_else(|| load_or_create_key(&self.data_dir), Ok)?;
        let file = self.data_dir.join(DATABASE_FILE);
        match &self.database_url {
            None => Store::open(&Location::SqliteFile(file.clone()), key)
                .await
                .with_context(|| format!("Could not open {}", file.display())),
            // The URL may hold a password.
            Some(url) => Store::open(&Location::Url(url.clone()), key).await.map_err(|error| {
                if let ethos_store::Error::Newer(_) = error {
                    return anyhow!("Could not open the database: {error}");
                }
                let cause = error.to_string().replace(url, "…");
                anyhow!("Could not open the database. Check ETHOS_DATABASE_URL, and that its server is running: {cause}")
            }),
        }
    }

    /// Also makes sure that the secret key is the one that encrypted what is stored.
    pub async fn open_with_secrets(&self) -> Result<Store> {
        let store = self.open().await?;
        self.check_key(&store).await.map(|()| store)
    }

    pub async fn check_key(&self, store: &Store) -> Result<()> {
        if !store.has_the_running_servers_key().await? {
            bail!(
                "Wrong secret key: a server that is running on this database has another. Give them all the same, as ETHOS_SECRET_KEY."
            );
        }
        match store.check_secret_key().await {
            Err(ethos_store::Error::WrongSecretKey) => bail!(
                "Wrong secret key: it is not the one that encrypted the stored tokens. Set ETHOS_SECRET_KEY to the \
                 right key, or unset it and put the right key in {}. If the key is lost, run `ethos forget-secrets` \
                 and enter the tokens again.",
                self.data_dir.join(KEY_FILE).display()
            ),
            checked => Ok(checked?),
        }
    }
}

fn create_private_folder(path: &Path) -> io::Result<()> {
    let mut builder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path)
}

fn load_or_create_key(folder: &Path) -> Result<SecretKey> {
    let path = folder.join(KEY_FILE);
    let read = || -> Result<SecretKey> {
        if !path.exists() {
            // A temporary file has mode 0600, and of two processes that race only one's is kept.
            let mut file = tempfile::NamedTempFile::new_in(folder)?;
            writeln!(file, "{}", SecretKey::generate().expose_hex())?;
            file.as_file().sync_all()?;
            if let Err(lost) = file.persist_noclobber(&path)
                && lost.error.kind() != io::ErrorKind::AlreadyExists
            {
                return Err(lost.error.into());
            }
        }
        Ok(fs::read_to_string(&path)?.parse()?)
    };
    read().with_context(|| format!("Could not use the secret key in {}", path.display()))
}
