//! A copy of the whole database in a form that either engine can load: gzipped lines of JSON.
//!
//! The first line is a [`Header`]. Each table follows as a [`Line::Table`] and its rows, and [`Line::End`] comes last.

mod restore;
mod write;

use std::io::{self, BufRead, BufReader, Read};

use base64::{Engine, prelude::BASE64_STANDARD};
use flate2::read::MultiGzDecoder;
use sea_orm::{DbErr, QueryResult, Value};
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use crate::schema::Kind;

const FORMAT: &str = "ethos-backup-1";

/// Each comes after those that it refers to.
const TABLES: &[&str] = &[
    "revision",
    "api_credentials",
    "operator",
    "picture",
    "original",
    "thumbnail",
    "fingerprint",
    "reference",
    "seen_in",
    "sighting",
    "report",
    "bot",
    "bot_session",
    "bot_peer",
    "chat_group",
    "group_setting",
    "membership",
    "handled",
    "activity",
    "outbox",
    "standing_ban",
    "recent_file",
    "recent_picture",
    "recent_post",
    "recent_match",
    "cleanup",
    "ban",
    "picture_day",
    "group_day",
    "prompt",
    "challenge",
    "trace",
    "topic",
    "newcomer",
    "vote",
    "ballot",
    "model_day",
    "person",
    "flag",
    "whereabouts",
    "letter",
    "phrase",
    "client",
    "client_day",
    "switch",
    "association",
    "peer_event",
    "list_event",
    "exemption",
    "sent_messages",
    "waiting_command",
    "spam_report",
    "exhibit",
    "operator_chat",
    "alert",
    "alert_delivery",
    "lesson",
    "talker",
    "learning",
    "classifier",
    "reading",
    "proposal",
    "feed",
    "feed_entry",
    "feed_removal",
];
/// These mean nothing to another installation, or to this one later.
const LEFT_OUT: &[&str] =
    &["login", "operator_invitation", "command_menu", "process", "lease", "feed_lease", "seaql_migrations"];

#[derive(Serialize, Deserialize)]
struct Header {
    format: String,
    /// They say which schema the rows fit.
    migrations: Vec<String>,
    taken_at: String,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Line {
    Row(Vec<Json>),
    Table { table: String, columns: Vec<String> },
    End { rows: u64 },
}

#[derive(Debug, thiserror::Error)]
pub enum BackupError {
    #[error("it is not a backup of Ethos")]
    Foreign,
    #[error("the backup is damaged ({0})")]
    Damaged(String),
    #[error(
        "the database already has data (in the table {0}). Point ETHOS_DATA_DIR or ETHOS_DATABASE_URL at an empty one"
    )]
    NotEmpty(String),
    #[error(transparent)]
    File(#[from] io::Error),
    #[error(transparent)]
    Store(#[from] crate::Error),
}

type Result<T> = std::result::Result<T, BackupError>;

impl From<DbErr> for BackupError {
    fn from(error: DbErr) -> Self {
        Self::Store(error.into())
    }
}

/// By its start alone.
pub fn is_a_backup(file: impl Read) -> bool {
    read_header(&mut unpack(file)).is_ok()
}

fn unpack(file: impl Read) -> impl BufRead {
    BufReader::new(MultiGzDecoder::new(file))
}

fn read_header(lines: &mut impl BufRead) -> Result<Header> {
    let mut line = String::new();
    lines.take(1 << 20).read_line(&mut line).map_err(damaged)?;
    serde_json::from_str(&line)
        .ok()
        .filter(|header: &Header| header.format == FORMAT)
        .ok_or(BackupError::Foreign)
}

fn damaged(cause: impl ToString) -> BackupError {
    BackupError::Damaged(cause.to_string())
}

impl Kind {
    fn read(self, row: &QueryResult, index: usize) -> std::result::Result<Json, DbErr> {
        Ok(match self {
            Self::Int32 => row.try_get_by_index::<Option<i32>>(index)?.into(),
            Self::Int64 => row.try_get_by_index::<Option<i64>>(index)?.into(),
            Self::Boolean => row.try_get_by_index::<Option<bool>>(index)?.into(),
            Self::Text => row.try_get_by_index::<Option<String>>(index)?.into(),
            Self::Bytes => row
                .try_get_by_index::<Option<Vec<u8>>>(index)?
                .map(|bytes| BASE64_STANDARD.encode(bytes))
                .into(),
        })
    }

    fn value(self, cell: Json) -> Result<Value> {
        fn typed<T: serde::de::DeserializeOwned>(cell: Json) -> Result<Option<T>> {
            serde_json::from_value(cell).map_err(|_| damaged("a value does not fit its column"))
        }
        Ok(match self {
            Self::Int32 => typed::<i32>(cell)?.into(),
            Self::Int64 => typed::<i64>(cell)?.into(),
            Self::Boolean => typed::<bool>(cell)?.into(),
            // Postgres refuses a NUL, which SQLite may have been given.
            Self::Text => typed::<String>(cell)?.map(|text| crate::storable(&text)).into(),
            Self::Bytes => typed::<String>(cell)?
                .map(|text| BASE64_STANDARD.decode(text))
                .transpose()
                .map_err(damaged)?
                .into(),
        })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::{Location, SecretKey, Store, schema::first_column};

    #[tokio::test]
    async fn no_table_is_forgotten() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::open(&Location::SqliteFile(folder.path().join("db")), SecretKey::generate())
            .await
            .unwrap();
        let sql = "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%'";
        let found: BTreeSet<String> = first_column(&store.db, sql).await.unwrap().into_iter().collect();
        assert_eq!(found, [TABLES, LEFT_OUT].concat().into_iter().map(String::from).collect());
    }
}
