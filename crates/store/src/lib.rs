//! Every database query. Reads are methods of [`Store`]; writes are methods of a [`Transaction`],
//! so that a caller can make a decision, its log entry and its tasks stand or fall together.

mod activity;
mod activity_search;
mod alerts;
mod backup;
mod bans;
mod bots;
mod bulk;
mod campaigns;
mod challenges;
mod classifier;
mod cleanups;
mod clients;
mod command_menus;
mod conditions;
mod connect;
mod db;
mod discovery;
mod earlier_posts;
mod entities;
mod exemptions;
mod exhibits;
mod feeds;
mod fingerprints;
mod flags;
mod forgetting;
mod groups;
mod health;
mod lane;
mod leases;
mod left_groups;
mod lessons;
mod list_events;
mod logins;
mod memberships;
mod newcomers;
mod operator_chats;
mod operators;
mod outbox;
mod people;
mod phrases;
mod picture_search;
mod pictures;
mod prompts;
mod proposals;
mod pulse;
mod readings;
mod recent;
mod recent_keeping;
mod reports;
mod retention;
mod review;
mod schema;
mod secrets;
mod sent_messages;
mod sessions;
mod sightings;
mod signals;
mod source;
mod spam_reports;
mod supergroups;
mod tallies;
mod transaction;
mod undelivered;
mod votes;
mod waiting_commands;
mod whereabouts;

use std::{str::FromStr, sync::Arc};

pub use activity::{Claim, NewActivity};
pub use activity_search::{ActivityFilter, ActivityPage};
pub use alerts::{Alert, AlertDelivery};
pub use backup::{BackupError, is_a_backup};
pub use bans::Ban;
pub use bulk::{ListedHashes, PictureHashes};
pub use cleanups::Unswept;
pub use connect::Location;
pub use db::{Scope, round_trips};
pub use discovery::{KnownPeer, NewEvent, NewPeer};
pub use earlier_posts::EarlierCopy;
pub use exhibits::NewExhibit;
pub use feeds::{DueEntry, FeedPosition, Subscription};
pub use fingerprints::{ListChange, ListCursor, NewFingerprint, Rebuilding};
pub use groups::GroupState;
pub use health::lock_for_serving;
pub use lane::Lane;
pub use leases::{LeaseLine, Shares};
pub use lessons::{LessonCount, NewLesson, StoredLesson, WhichLessons};
pub use operators::Credentials;
pub use outbox::{Job, NewJob};
pub use people::{Among, PeopleFilter};
pub use phrases::Phrase;
pub use picture_search::{PictureFilter, Sort};
pub use pictures::{NewFile, NewPicture, Page};
pub use proposals::Proposal;
pub use recent::{PostState, RecentFile, RecentPost};
pub use recent_keeping::{NewRecentFile, Recent};
pub use reports::PendingLoad;
use sea_orm::DbErr;
pub use secrets::SecretKey;
pub use sent_messages::{Poster, SentMessage};
pub use sessions::SavedSession;
pub use sightings::{Sighting, SightingFilter};
pub use spam_reports::{Hold, ReportEffect, SpamReport};
pub use transaction::Transaction;

/// A handle on the database. Clones share their connections.
#[derive(Clone)]
pub struct Store {
    db: db::Db,
    /// On SQLite a single connection, so that writers queue here and do not poll for its lock.
    writer: db::Db,
    locks: Arc<db::Locks>,
    key: SecretKey,
    location: Location,
    signals: Arc<signals::Signals>,
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("database error: {0}")]
    Database(DbErr),
    #[error("the database holds a value that this version cannot read: {0}")]
    Corrupt(String),
    #[error("the secret key is not the one that encrypted the stored tokens")]
    WrongSecretKey,
    #[error(
        "it is from a newer release of Ethos (it has the migration {0}), and was left untouched. Run that release or a later one"
    )]
    Newer(String),
    #[error("the copy that is taken before an upgrade could not be written to {0}: {1}")]
    NoCopy(String, String),
    #[error("it needs upgrading, but an older release's server is using it. Stop that first")]
    InUse,
    #[error("{0} is not a group id")]
    NoGroup(i64),
    #[error("could not lock {0}: {1}")]
    NoLock(String, std::io::Error),
}

pub type Result<T> = std::result::Result<T, Error>;

impl From<DbErr> for Error {
    fn from(error: DbErr) -> Self {
        Self::Database(error)
    }
}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        Self::Corrupt(error.to_string())
    }
}

/// Reads a text column back into the type that wrote it.
fn parse<T: FromStr<Err = ethos_domain::Invalid>>(text: &str) -> Result<T> {
    text.parse().map_err(|ethos_domain::Invalid(sentence)| Error::Corrupt(sentence))
}

fn parse_optional<T: FromStr<Err = ethos_domain::Invalid>>(text: Option<&str>) -> Result<Option<T>> {
    text.map(parse).transpose()
}

/// Postgres refuses text with a NUL in it, and strangers write some of ours.
fn storable(text: &str) -> String {
    text.replace('\0', "")
}

/// For searching in any letter case, which SQLite by itself manages only for ASCII.
fn fold(text: &str) -> String {
    storable(text).trim().to_lowercase()
}
