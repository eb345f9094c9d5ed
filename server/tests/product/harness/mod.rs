//! One installation of Ethos for each test, with a sandbox and services of its own. Every run of the
//! program is pointed at those, so none can dial Telegram or anything else outside.

mod admins;
mod browser;
mod client;
mod database;
mod gate;
mod people;
mod publisher;
mod scene;
mod twin;

use std::{
    fs::File,
    io::Write,
    path::PathBuf,
    process::{Child, Command, Stdio},
    sync::atomic::{AtomicU64, Ordering},
    time::{Duration, Instant},
};

pub use browser::Browser;
pub use client::{Client, base64};
pub use database::{Dump, gunzip, gzip};
use ethos_domain::Activity;
use ethos_sandbox::{
    API_HASH, API_ID, Sandbox,
    services::{Service, Services},
    writing,
};
use ethos_store::{Location, Store};
pub use publisher::{Gateway, Manner, Publisher};
pub use scene::Scene;
use serde_json::Value;
pub use twin::Twin;

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(30);
const SECRET_KEY: &str = "0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef";

pub struct Ethos {
    pub sandbox: Sandbox,
    pub services: Services,
    pub folder: tempfile::TempDir,
    /// Set on top of the usual ones.
    pub env: Vec<(&'static str, String)>,
    /// So that a server which may write to no file can still log.
    pub pipes_log: bool,
    server: Option<Child>,
}

pub struct Output {
    pub succeeded: bool,
    pub stdout: String,
    pub stderr: String,
}

/// Waits for something that a process does in its own time.
pub async fn eventually<T>(what: &str, look: impl AsyncFn() -> Option<T>) -> T {
    let began = Instant::now();
    loop {
        if let Some(found) = look().await {
            return found;
        }
        assert!(began.elapsed() < PATIENCE, "gave up waiting until {what}");
        tokio::time::sleep(Duration::from_millis(20)).await;
    }
}

pub async fn until(what: &str, holds: impl Fn() -> bool) {
    eventually(what, async || holds().then_some(())).await;
}

/// For much work that is done in any order. It gives up only when `left` has not fallen for a long time.
pub async fn count_down(what: &str, left: impl Fn() -> usize) {
    while let before @ 1.. = left() {
        until(what, || left() < before).await;
    }
}

/// Sends SIGTERM, and says whether the server then exited without an error.
fn terminate(server: &mut Child) -> bool {
    Command::new("sh").args(["-c", &format!("kill {}", server.id())]).status().unwrap();
    server.wait().unwrap().success()
}

impl Ethos {
    pub async fn new() -> Self {
        Self {
            sandbox: Sandbox::start().await.unwrap(),
            services: Services::start().await.unwrap(),
            folder: tempfile::tempdir().unwrap(),
            env: vec![],
            pipes_log: false,
            server: None,
        }
    }

    fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ethos"));
        command.args(args).current_dir(&self.folder).env_clear().envs([
            ("ETHOS_DATA_DIR", "data"),
            ("ETHOS_SECRET_KEY", SECRET_KEY),
            ("ETHOS_LISTEN", "127.0.0.1:0"),
            ("ETHOS_LOG", "trace"),
            ("ETHOS_TELEGRAM_API_ID", &API_ID.to_string()),
            ("ETHOS_TELEGRAM_API_HASH", API_HASH),
            ("ETHOS_CAS_URL", &self.services.url(Service::Cas)),
            ("ETHOS_LOLS_URL", &self.services.url(Service::Lols)),
            ("ETHOS_LLM_BASE_URL", &self.services.url(Service::Model)),
            ("ETHOS_TEST_CLOCK", "clock"),
            // It takes a second for each picture, so only the tests of it have it.
            ("ETHOS_TESSERACT", ""),
        ]);
        command.envs(self.env.clone()).env("ETHOS_TELEGRAM_TEST_DC", self.sandbox.address().to_string());
        command
    }

    pub fn try_run(&self, args: &[&str], input: &str) -> Output {
        let mut child = self
            .command(args)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        // A command that fails early does not read its input.
        let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Output {
            succeeded: output.status.success(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    /// For output that is not text. Returns it, and standard error.
    pub fn run_for_bytes(&self, line: &str) -> (Vec<u8>, String) {
        let output = self.command(&line.split_whitespace().collect::<Vec<_>>()).output().unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "ethos {line}: {said}");
        (output.stdout, said)
    }

    /// Returns standard error.
    pub fn said_by(&self, line: &str) -> String {
        self.run_for_bytes(line).1
    }

    /// Takes arguments separated by spaces, and returns standard output.
    pub fn run_with_input(&self, line: &str, input: &str) -> String {
        let output = self.try_run(&line.split_whitespace().collect::<Vec<_>>(), input);
        assert!(output.succeeded, "ethos {line}: {}", output.stderr);
        output.stdout
    }

    pub fn run(&self, line: &str) -> String {
        self.run_with_input(line, "")
    }

    /// Returns standard error.
    pub fn fail(&self, line: &str, input: &str) -> String {
        let output = self.try_run(&line.split_whitespace().collect::<Vec<_>>(), input);
        assert!(!output.succeeded, "ethos {line} succeeded");
        output.stderr
    }

    pub fn json(&self, line: &str) -> Vec<Value> {
        self.run(line).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    pub fn pictures(&self) -> Vec<Value> {
        self.json("picture list --json")
    }

    /// These fields of each record.
    pub fn fields(&self, names: &[&str]) -> Value {
        let of = |picture: &Value| names.iter().map(|name| picture[name].clone()).collect::<Value>();
        self.pictures().iter().map(of).collect()
    }

    /// Waits until `ethos bot list` says something of a bot, and returns its whole line.
    pub async fn bot_when(&self, id: i64, what: &str, holds: impl Fn(&Value) -> bool) -> Value {
        let look =
            async || self.json("bot list --json").into_iter().find(|bot| bot["id"] == id && holds(bot));
        eventually(what, look).await
    }

    pub fn write(&self, name: &str, bytes: &[u8]) {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Starts `ethos serve`, and returns the console's URL.
    pub async fn serve(&mut self) -> String {
        let mut log = File::create(self.path("log")).unwrap();
        let stderr = if self.pipes_log { Stdio::piped() } else { log.try_clone().unwrap().into() };
        let server = self.server.insert(self.command(&["serve"]).stderr(stderr).spawn().unwrap());
        if let Some(mut pipe) = server.stderr.take() {
            std::thread::spawn(move || std::io::copy(&mut pipe, &mut log));
        }
        eventually("the server listens", async || self.printed_after("The console is at ")).await
    }

    /// Adds an operator with this role, under its name, and logs them in to the running server.
    pub async fn log_in(&self, role: &str) -> Browser {
        self.run_with_input(&format!("operator add {role} --role {role}"), Browser::PASSWORD);
        Browser::logged_in(&self.printed_after("The console is at ").unwrap(), role).await
    }

    /// Puts the sandbox's clock and the server's forward together.
    pub async fn skip(&self, seconds: i32) {
        let ahead = self.skip_unconfirmed(seconds);
        until("the clock has moved", || {
            self.server.is_none() || self.log().contains(&format!(" {ahead} s ahead"))
        })
        .await;
    }

    /// For a server that cannot log. Returns how far ahead the clocks are.
    pub fn skip_unconfirmed(&self, seconds: i32) -> i32 {
        let ahead = self.sandbox.skip(seconds);
        self.write("clock", ahead.to_string().as_bytes());
        ahead
    }

    /// Waits until the server has taken in every change and update so far, has done each chore once more, and has
    /// no event or due job in hand. A bot that cannot reach Telegram is not waited for.
    pub async fn wait_for_rest(&self) {
        if self.server.is_some() {
            let answer = self.ask_for_rest();
            until("the server is at rest", || self.log().contains(&answer)).await;
        }
    }

    /// Returns what each running server will log.
    fn ask_for_rest(&self) -> String {
        static RESTS: AtomicU64 = AtomicU64::new(0);
        let number = RESTS.fetch_add(1, Ordering::Relaxed);
        let clock = std::fs::read_to_string(self.path("clock")).unwrap_or_default();
        let ahead = clock.split_whitespace().next().unwrap_or("0");
        self.write("clock", format!("{ahead} {number}").as_bytes());
        format!("At rest ({number}).")
    }

    pub fn kill(&mut self) {
        if let Some(mut server) = self.server.take() {
            server.kill().unwrap();
            server.wait().unwrap();
        }
    }

    pub fn stop(&mut self) -> bool {
        terminate(&mut self.server.take().unwrap())
    }

    pub fn process_id(&self) -> u32 {
        self.server.as_ref().unwrap().id()
    }

    pub fn log(&self) -> String {
        std::fs::read_to_string(self.path("log")).unwrap_or_default()
    }

    pub fn printed_after(&self, start: &str) -> Option<String> {
        Some(self.log().split_once(start)?.1.split_once('\n')?.0.into())
    }

    pub async fn store(&self) -> Store {
        let url = self
            .env
            .iter()
            .find(|(name, _)| *name == "ETHOS_DATABASE_URL")
            .map(|(_, url)| Location::Url(url.clone()));
        let location = url.unwrap_or_else(|| Location::SqliteFile(self.path("data/ethos.sqlite")));
        Store::open(&location, SECRET_KEY.parse().unwrap()).await.unwrap()
    }

    /// Waits for an entry in the log whose reason holds `text`.
    pub async fn logged(&self, text: &str) -> Activity {
        let store = self.store().await;
        let entries = async || store.activity(&Default::default(), 1000).await.unwrap().entries;
        eventually(text, async || entries().await.into_iter().find(|entry| entry.reason.contains(text))).await
    }

    pub fn use_tesseract(&mut self) {
        self.env.push(("ETHOS_TESSERACT", "tesseract".into()));
    }

    /// Teaches the classifier so many of the sandbox's messages of each kind. Returns what the command said.
    pub fn teach(&self, spam: usize, innocent: usize) -> String {
        for (name, write, count) in
            [("spam.txt", writing::spam as fn(_) -> _, spam), ("talk.txt", writing::talk, innocent)]
        {
            self.write(name, (0..count).map(|number| write(number) + "\n").collect::<String>().as_bytes());
        }
        let taught = self.try_run(&["learn", "--spam", "spam.txt", "--innocent", "talk.txt"], "");
        assert!(taught.succeeded, "{}", taught.stderr);
        taught.stderr
    }

    pub fn use_postgres(&mut self) {
        let server = std::env::var("ETHOS_TEST_POSTGRES")
            .expect("run this through `make test` or scripts/with-postgres");
        let name = format!("test_{}", rand::random::<u64>());
        assert!(
            Command::new("createdb")
                .args(["--maintenance-db", &format!("{server}/postgres"), &name])
                .status()
                .unwrap()
                .success()
        );
        self.env.push(("ETHOS_DATABASE_URL", format!("{server}/{name}")));
    }
}

impl Drop for Ethos {
    fn drop(&mut self) {
        self.kill();
        if std::thread::panicking() {
            eprintln!("The server's log:\n{}", self.log());
        }
    }
}
