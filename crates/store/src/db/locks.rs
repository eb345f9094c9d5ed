//! Which transactions wait for each other on Postgres. SQLite has one writer at a time, whatever their scopes.

use std::{
    collections::HashMap,
    sync::{Arc, Weak},
};

use ethos_domain::{BotId, GroupId};
use sea_orm::{DbBackend, Statement};
use tokio::sync::{Mutex, OwnedMutexGuard, OwnedRwLockReadGuard, OwnedRwLockWriteGuard, RwLock};

/// A process that dies or freezes with a lock must not keep it for longer than its bots' leases last.
const TIME_OUT: &str = "set_config('idle_in_transaction_session_timeout', '9s', true)";
/// Any two numbers, so long as every process uses the same.
const INSTALLATION: &str = "17748, 1";

/// What a transaction may check and then rely on. It waits for those of the same scope, and for [`Scope::Everything`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    Everything,
    /// Its claims, log entries, jobs, bans, newcomers, challenges and votes.
    Group(GroupId),
    /// Its place in Telegram's updates, and its peers.
    Bot(BotId),
    /// The pictures and posts that are kept for clean-ups.
    Recent,
    SentMessages,
    /// Only what [`lock_common`](crate::Transaction::lock_common) guards.
    Common,
}

impl Scope {
    pub(super) fn statement(self) -> Statement {
        let key = match self {
            Self::Everything => {
                let sql = format!(
                    "SELECT {TIME_OUT}, pg_advisory_xact_lock({INSTALLATION}) FROM revision FOR UPDATE"
                );
                return Statement::from_string(DbBackend::Postgres, sql);
            }
            Self::Group(group) => group.0.wrapping_mul(4),
            Self::Bot(bot) => bot.0.wrapping_mul(4) + 1,
            Self::Recent => 2,
            Self::SentMessages => 6,
            Self::Common => 10,
        };
        let sql = format!(
            "SELECT {TIME_OUT}, pg_advisory_xact_lock_shared({INSTALLATION}), pg_advisory_xact_lock($1)"
        );
        Statement::from_sql_and_values(DbBackend::Postgres, sql, [key.into()])
    }
}

/// The same locks within the process. Otherwise its waiters would take up connections, and if it froze, Postgres
/// would hand the lock to each of them in turn.
#[derive(Default)]
pub struct Locks {
    everything: Arc<RwLock<()>>,
    scopes: parking_lot::Mutex<HashMap<Scope, Weak<Mutex<()>>>>,
}

#[derive(Default)]
pub(super) struct Held {
    _everything: Option<OwnedRwLockWriteGuard<()>>,
    _part: Option<(OwnedMutexGuard<()>, OwnedRwLockReadGuard<()>)>,
}

impl Locks {
    pub(super) async fn take(&self, scope: Scope) -> Held {
        let everything = Arc::clone(&self.everything);
        if scope == Scope::Everything {
            return Held { _everything: Some(everything.write_owned().await), _part: None };
        }
        let own = {
            let mut scopes = self.scopes.lock();
            scopes.get(&scope).and_then(Weak::upgrade).unwrap_or_else(|| {
                let own = Arc::default();
                scopes.retain(|_, lock| lock.strong_count() > 0);
                scopes.insert(scope, Arc::downgrade(&own));
                own
            })
        };
        Held { _everything: None, _part: Some((own.lock_owned().await, everything.read_owned().await)) }
    }
}
