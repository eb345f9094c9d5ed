//! One of several servers on the same Postgres.

use std::{collections::BTreeSet, fs::File, path::PathBuf, process::Child};

use serde_json::Value;

use super::{Ethos, eventually, terminate, until};

pub struct Twin {
    process: Child,
    log: PathBuf,
    pub url: String,
}

impl Ethos {
    /// `database` is another way to the same database.
    pub async fn twin(&self, database: Option<&str>) -> Twin {
        let (log, mut command) =
            (self.path(&format!("log-{}", rand::random::<u32>())), self.command(&["serve"]));
        command.env("ETHOS_LOG_FORMAT", "json").envs(database.map(|url| ("ETHOS_DATABASE_URL", url)));
        let mut twin = Twin {
            process: command.stderr(File::create(&log).unwrap()).spawn().unwrap(),
            log,
            url: String::new(),
        };
        let url = async || Some(twin.log().split_once("The console is at ")?.1.split_once('\n')?.0.into());
        twin.url = eventually("the server listens", url).await;
        twin
    }

    pub async fn wait_for_rest_of(&self, twin: &Twin) {
        let answer = self.ask_for_rest();
        until("the server is at rest", || twin.log().contains(&answer)).await;
    }
}

impl Twin {
    pub fn log(&self) -> String {
        std::fs::read_to_string(&self.log).unwrap()
    }

    /// Those that it has connected, by its own log.
    pub fn bots(&self) -> BTreeSet<i64> {
        let mut online = BTreeSet::new();
        for line in self.log().lines().filter_map(|line| serde_json::from_str::<Value>(line).ok()) {
            let (bot, message) =
                (line["bot"].as_str().and_then(|id| id.parse().ok()), line["message"].as_str().unwrap());
            if message == "online" {
                online.extend(bot);
            } else if message == "offline" || message.starts_with("Disconnecting") {
                online.retain(|id| Some(*id) != bot);
            }
        }
        online
    }

    pub fn stop(mut self) -> bool {
        terminate(&mut self.process)
    }
}

impl Drop for Twin {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
        if std::thread::panicking() {
            eprintln!("A server's log:\n{}", self.log());
        }
    }
}
