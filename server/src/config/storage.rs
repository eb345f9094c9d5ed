//! The data folder, with its database and its secret key.

use std::{
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, anyhow, bail};
use ethos_store::{Location, SecretKey, Store};

use super::variable;

const DATABASE_FILE: &str = "ethos.sqlite";
const KEY_FILE: &str = "secret.key";

/// Where the records are kept.
pub struct Storage {
    pub data_dir: PathBuf,
    database_url: Option<String>,
    secret_key: Option<SecretKey>,
    is_throwaway: bool,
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
            is_throwaway: false,
            secret_key: variable("ETHOS_SECRET_KEY")?
                .map(|key| key.parse())
                .transpose()
                .context("ETHOS_SECRET_KEY")?,
        })
    }

    /// SQLite and a generated key in this folder, whatever the environment says.
    pub fn in_folder(folder: &Path) -> Self {
        Self { data_dir: folder.into(), database_url: None, secret_key: None, is_throwaway: true }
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
        let is_new = self.is_new();
        create_private_folder(&self.data_dir).with_context(|| {
            format!(
                "Could not create the data folder {}. Set ETHOS_DATA_DIR to another",
                self.data_dir.display()
            )
        })?;
        let key = self.secret_key.clone().map_or_else(|| load_or_create_key(&self.data_dir), Ok)?;
        let store = Store::open(&self.location(), key).await.map_err(|error| self.explain(error))?;
        if is_new && !self.is_throwaway {
            eprintln!("Made a new, empty database in {}.", self.data_dir.display());
        }
        Ok(store)
    }

    /// Creates nothing. `None` if there is no database.
    pub async fn open_to_read(&self) -> Result<Option<Store>> {
        if !self.location().exists().await.map_err(|error| self.explain(error))? {
            return Ok(None);
        }
        let key = match &self.secret_key {
            Some(key) => key.clone(),
            None if self.data_dir.join(KEY_FILE).exists() => load_or_create_key(&self.data_dir)?,
            None => SecretKey::generate(),
        };
        Store::open(&self.location(), key).await.map(Some).map_err(|error| self.explain(error))
    }

    /// Where a database was looked for, without the URL, which may hold a password.
    pub fn place(&self) -> String {
        match self.database_url {
            Some(_) => "at ETHOS_DATABASE_URL".into(),
            None => format!("in {}", self.data_dir.display()),
        }
    }

    fn location(&self) -> Location {
        self.database_url
            .clone()
            .map_or_else(|| Location::SqliteFile(self.data_dir.join(DATABASE_FILE)), Location::Url)
    }

    fn explain(&self, error: ethos_store::Error) -> anyhow::Error {
        match (&self.database_url, error) {
            (None, error) => anyhow!(error)
                .context(format!("Could not open {}", self.data_dir.join(DATABASE_FILE).display())),
            (_, error @ ethos_store::Error::Newer(_)) => anyhow!("Could not open the database: {error}"),
            (Some(url), error) => {
                let cause = error.to_string().replace(url, "…");
                anyhow!(
                    "Could not open the database. Check ETHOS_DATABASE_URL, and that its server is running: {cause}"
                )
            }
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
