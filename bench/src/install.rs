//! A throwaway installation of Ethos that can reach only its own sandbox.

use std::{
    fs::File,
    net::{SocketAddr, TcpListener},
    path::{Path, PathBuf},
    process::Stdio,
    sync::LazyLock,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
use ethos_domain::Timestamp;
use ethos_sandbox::{API_HASH, API_ID, Kind, Role, Sandbox};
use ethos_store::{Location, SecretKey, Store};
use sqlx::{ConnectOptions, Connection, PgConnection, SqliteConnection, sqlite::SqliteConnectOptions};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
    process::{Child, Command},
};

pub const PATIENCE: Duration = Duration::from_secs(30);

/// One for all, so that a database can be copied from one to the next.
static KEY: LazyLock<SecretKey> = LazyLock::new(SecretKey::generate);

/// A group with a bot in it at run level 2.
pub struct Watched {
    pub bot: i64,
    pub owner: i64,
    pub group: i64,
}

pub struct Install {
    pub sandbox: Sandbox,
    pub folder: tempfile::TempDir,
    pub program: PathBuf,
    postgres: Option<String>,
}

pub struct Server {
    process: Child,
    pub address: SocketAddr,
}

impl Install {
    pub async fn new(program: &Path) -> Result<Self> {
        let (sandbox, folder) = (Sandbox::start().await?, tempfile::tempdir()?);
        Ok(Self { sandbox, folder, program: program.into(), postgres: None })
    }

    pub async fn add_a_watched_group(&self) -> Result<Watched> {
        let sandbox = &self.sandbox;
        let (bot, owner) = (sandbox.add_bot("bench_bot"), sandbox.add_person("Owner"));
        let group = sandbox.add_group("Bench", Kind::Supergroup, owner);
        sandbox.set_role(group, owner, bot.id, Some(Role::FULL_ADMIN))?;
        self.run(&format!("bot add --name Bench --run-level 2 --group {group} --activate"), &bot.token)
            .await?;
        Ok(Watched { bot: bot.id, owner, group })
    }

    /// Not for a baseline, whose database this would upgrade.
    pub async fn store(&self) -> Result<Store> {
        let location = self.postgres.clone().map_or(Location::SqliteFile(self.sqlite_file()), Location::Url);
        Ok(Store::open(&location, KEY.clone()).await?)
    }

    pub fn sqlite_file(&self) -> PathBuf {
        self.folder.path().join("ethos.sqlite")
    }

    pub async fn sqlite(&self) -> Result<SqliteConnection> {
        Ok(SqliteConnectOptions::new().filename(self.sqlite_file()).connect().await?)
    }

    /// From now on it uses a new, empty database.
    pub async fn use_postgres(&mut self) -> Result<()> {
        let server =
            std::env::var("ETHOS_TEST_POSTGRES").context("run this through scripts/with-postgres")?;
        let name = format!("bench_{}", Timestamp::now().0);
        let created = Command::new("createdb")
            .args(["--maintenance-db", &format!("{server}/postgres"), &name])
            .status()
            .await?;
        ensure!(created.success(), "no database could be created");
        self.postgres = Some(format!("{server}/{name}"));
        Ok(())
    }

    /// The answer to a query for one whole number.
    pub async fn count(&self, query: &'static str) -> Result<i64> {
        Ok(match &self.postgres {
            Some(url) => sqlx::query_scalar(query).fetch_one(&mut PgConnection::connect(url).await?).await?,
            None => sqlx::query_scalar(query).fetch_one(&mut self.sqlite().await?).await?,
        })
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(&self.program);
        command.args(line.split_whitespace()).current_dir(&self.folder).kill_on_drop(true).env_clear().envs(
            [
                ("ETHOS_DATA_DIR", "."),
                // A new list is read in the background, which would go on through the figures for an idle server.
                ("ETHOS_TESSERACT", ""),
                ("ETHOS_SECRET_KEY", &KEY.expose_hex()),
                ("ETHOS_TELEGRAM_API_ID", &API_ID.to_string()),
                ("ETHOS_TELEGRAM_API_HASH", API_HASH),
                ("ETHOS_TELEGRAM_TEST_DC", &self.sandbox.address().to_string()),
            ],
        );
        command.envs(self.postgres.iter().map(|url| ("ETHOS_DATABASE_URL", url)));
        command
    }

    /// Returns standard output.
    pub async fn run(&self, line: &str, input: &str) -> Result<String> {
        let mut child =
            self.command(line).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        child.stdin.take().context("no standard input")?.write_all(input.as_bytes()).await?;
        let output = child.wait_with_output().await?;
        ensure!(output.status.success(), "ethos {line}: {}", String::from_utf8_lossy(&output.stderr));
        Ok(String::from_utf8(output.stdout)?)
    }

    /// Runs a command with its standard output in a file. Returns its seconds, and its peak memory in megabytes.
    pub async fn watch(&self, line: &str, output: &Path) -> Result<(f64, f64)> {
        let (began, mut peak) = (Instant::now(), 0.0);
        let errors = output.with_extension("errors");
        let mut child =
            self.command(line).stdout(File::create(output)?).stderr(File::create(&errors)?).spawn()?;
        let id = child.id().context("it did not start")?;
        loop {
            peak = megabytes(id, "VmHWM:").unwrap_or(peak);
            if let Ok(status) = tokio::time::timeout(Duration::from_millis(10), child.wait()).await {
                ensure!(status?.success(), "ethos {line}: {}", std::fs::read_to_string(errors)?);
                return Ok((began.elapsed().as_secs_f64(), peak));
            }
        }
    }

    /// Returns once `/healthz` answers 200.
    pub async fn serve(&self) -> Result<Server> {
        let address = TcpListener::bind("127.0.0.1:0")?.local_addr()?;
        let process =
            self.command("serve").env("ETHOS_LISTEN", address.to_string()).stderr(Stdio::null()).spawn()?;
        let ready = async {
            while !is_healthy(address).await.unwrap_or(false) {
                tokio::time::sleep(Duration::from_millis(2)).await;
            }
        };
        tokio::time::timeout(PATIENCE, ready).await.context("the server never became ready")?;
        Ok(Server { process, address })
    }
}

impl Server {
    /// Resident memory in megabytes, as Linux reports it.
    pub fn memory(&self) -> Result<f64> {
        megabytes(self.id()?, "VmRSS:")
    }

    pub fn peak_memory(&self) -> Result<f64> {
        megabytes(self.id()?, "VmHWM:")
    }

    /// Seconds of all its threads together. Linux counts them in hundredths.
    pub fn processor_time(&self) -> Result<f64> {
        let stat = self.read("stat")?;
        stat.split(' ').skip(13).take(2).map(|ticks| Ok(ticks.parse::<f64>()? / 100.0)).sum()
    }

    /// Waits for what it does after starting, such as reading a new list, to end.
    pub async fn settle(&self) -> Result<()> {
        let (began, pause) = (Instant::now(), Duration::from_secs(2));
        loop {
            let before = self.processor_time()?;
            tokio::time::sleep(pause).await;
            if self.processor_time()? - before < 0.15 * pause.as_secs_f64() {
                return Ok(());
            }
            ensure!(began.elapsed() < 20 * PATIENCE, "the server never came to rest");
        }
    }

    fn read(&self, file: &str) -> Result<String> {
        Ok(std::fs::read_to_string(format!("/proc/{}/{file}", self.id()?))?)
    }

    fn id(&self) -> Result<u32> {
        self.process.id().context("the server has exited")
    }

    pub async fn terminate(mut self) -> Result<()> {
        Command::new("sh").args(["-c", &format!("kill {}", self.id()?)]).status().await?;
        ensure!(self.process.wait().await?.success(), "the server did not stop cleanly");
        Ok(())
    }

    pub async fn kill(mut self) -> Result<()> {
        Ok(self.process.kill().await?)
    }
}

fn megabytes(process: u32, field: &str) -> Result<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status"))?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix(field)?.trim().strip_suffix(" kB"));
    Ok(kilobytes.with_context(|| format!("no {field}"))?.parse::<f64>()? * 1024.0 / 1e6)
}

async fn is_healthy(address: SocketAddr) -> Result<bool> {
    let (mut connection, mut answer) = (TcpStream::connect(address).await?, String::new());
    connection.write_all(b"GET /healthz HTTP/1.0\r\n\r\n").await?;
    connection.read_to_string(&mut answer).await?;
    Ok(answer.split(' ').nth(1) == Some("200"))
}
