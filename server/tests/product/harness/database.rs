//! Getting at the database from outside: its rows, its file and the way to it.

use std::{
    collections::BTreeMap,
    io::{BufRead, Read, Write},
};

use serde_json::{Map, Value};
use sqlx::{ConnectOptions, SqliteConnection, sqlite::SqliteConnectOptions};
use tokio::{
    net::{TcpListener, TcpStream},
    sync::watch,
    task::JoinSet,
};
use tokio_util::task::AbortOnDropHandle;

use super::Ethos;

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    packed.write_all(bytes).unwrap();
    packed.finish().unwrap()
}

pub fn gunzip(packed: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    flate2::read::GzDecoder::new(packed).read_to_end(&mut bytes).unwrap();
    bytes
}

/// The rows of a backup, by table.
#[derive(Debug, PartialEq)]
pub struct Dump(pub BTreeMap<String, Vec<Map<String, Value>>>);

impl Dump {
    pub fn read(backup: &[u8]) -> Self {
        let (mut tables, mut table, mut columns) =
            (BTreeMap::<_, Vec<_>>::new(), String::new(), Vec::<String>::new());
        for line in gunzip(backup).lines() {
            match serde_json::from_str(&line.unwrap()).unwrap() {
                Value::Array(cells) => {
                    tables.get_mut(&table).unwrap().push(columns.iter().cloned().zip(cells).collect())
                }
                heading if heading["table"].is_string() => {
                    (table, columns) =
                        serde_json::from_value([heading["table"].clone(), heading["columns"].clone()].into())
                            .unwrap();
                    tables.insert(table.clone(), Vec::new());
                }
                _ => {}
            }
        }
        Self(tables)
    }

    /// Every row and value of `earlier` is here, and no row besides but the defaults that keep an upgrade's
    /// behaviour. Later columns and tables may have been added.
    pub fn assert_holds(&self, earlier: &Self) {
        for (table, rows) in &earlier.0 {
            let is_by_upgrade =
                |row: &&Map<_, _>| row.get("set_by").is_some_and(|by| by == "upgrade") && !rows.contains(row);
            assert_eq!(
                self.0[table].len() - self.0[table].iter().filter(is_by_upgrade).count(),
                rows.len(),
                "{table}"
            );
            for row in rows {
                let is_it =
                    |later: &Map<_, _>| row.iter().all(|(column, value)| later.get(column) == Some(value));
                assert!(self.0[table].iter().any(is_it), "{table} lacks {row:?}");
            }
        }
    }
}

impl Ethos {
    pub fn backup(&self) -> Vec<u8> {
        self.run("backup latest.backup");
        std::fs::read(self.path("latest.backup")).unwrap()
    }

    pub fn dump(&self) -> Dump {
        Dump::read(&self.backup())
    }

    pub async fn sqlite(&self) -> SqliteConnection {
        SqliteConnectOptions::new().filename(self.path("data/ethos.sqlite")).connect().await.unwrap()
    }

    /// After `use_postgres`.
    pub fn postgres_url(&self) -> &str {
        &self.env.iter().find(|(name, _)| *name == "ETHOS_DATABASE_URL").unwrap().1
    }

    /// What a query gives there, as text.
    pub fn psql(&self, query: &str) -> String {
        let output =
            std::process::Command::new("psql").args([self.postgres_url(), "-Atc", query]).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    pub async fn relay(&self) -> Relay {
        let url = self.postgres_url();
        let postgres = url.split(['@', '/']).nth(3).unwrap().to_owned();
        let (listener, flow) =
            (TcpListener::bind("127.0.0.1:0").await.unwrap(), watch::Sender::new(Flow::Open));
        let url = url.replace(&postgres, &listener.local_addr().unwrap().to_string());
        Relay {
            url,
            _task: AbortOnDropHandle::new(tokio::spawn(relay(listener, postgres, flow.subscribe()))),
            flow,
        }
    }
}

/// A way to Postgres that a test can break.
pub struct Relay {
    pub url: String,
    flow: watch::Sender<Flow>,
    _task: AbortOnDropHandle<()>,
}

#[derive(Clone, Copy, PartialEq)]
enum Flow {
    Open,
    Cut,
    Frozen,
}

impl Relay {
    pub fn open(&self) {
        self.flow.send_replace(Flow::Open);
    }

    /// Ends every connection, as a restart of Postgres does.
    pub fn cut(&self) {
        self.flow.send_replace(Flow::Cut);
    }

    /// Passes nothing on and tells neither side, as a broken network does. It cannot be opened again.
    pub fn freeze(&self) {
        self.flow.send_replace(Flow::Frozen);
    }
}

async fn relay(listener: TcpListener, postgres: String, flow: watch::Receiver<Flow>) {
    let mut connections = JoinSet::new();
    while let Ok((mut near, _)) = listener.accept().await {
        let (mut far, mut flow) = (TcpStream::connect(&postgres).await.unwrap(), flow.clone());
        [&near, &far].into_iter().for_each(|socket| socket.set_nodelay(true).unwrap());
        connections.spawn(async move {
            let is_frozen = tokio::select! {
                biased;
                broken = flow.wait_for(|flow| *flow != Flow::Open) => broken.is_ok_and(|flow| *flow == Flow::Frozen),
                _ = tokio::io::copy_bidirectional(&mut near, &mut far) => false,
            };
            if is_frozen {
                std::future::pending::<()>().await;
            }
        });
    }
}
