//! Which process may run which bot, and follow which feed, on Postgres. All times are the database's, so machines' clocks need not agree.
//!
//! Each change is one statement and outside the writers' queue: a busy database or a frozen process holds up no lease.

use std::time::Duration;

use ethos_domain::{BotId, FeedId};
use sea_orm::{ConnectionTrait, DatabaseConnection};

use crate::{
    Result, Store,
    connect::connect,
    schema::{first_column, rows},
    secrets::Purpose,
};

pub(crate) const NOW: &str = "(extract(epoch FROM clock_timestamp()) * 1000)::bigint";
/// A process that has been silent this long gets no share of the bots.
const SILENCE_MS: i64 = 3000;

/// A connection that serves nothing else.
pub struct LeaseLine {
    db: DatabaseConnection,
    key_proof: Vec<u8>,
}

/// How the bots are to be divided.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shares {
    pub processes: usize,
    /// This process's place among them, oldest first.
    pub place: usize,
}

impl Shares {
    /// The shares differ by one at most, and add up to all the bots.
    pub fn of(self, bots: usize) -> usize {
        bots / self.processes + usize::from(self.place < bots % self.processes)
    }
}

impl Store {
    pub async fn lease_line(&self) -> Result<LeaseLine> {
        Ok(LeaseLine { db: connect(&self.location, 1).await?, key_proof: self.key.seal(Purpose::Proof, "")? })
    }

    /// Takes or renews it, for [`LeaseLine::TERM`]. A feed's writes are safe to repeat, so this only saves work.
    pub async fn lease_feed(&self, feed: FeedId, token: i64) -> Result<bool> {
        let sql = format!(
            "INSERT INTO feed_lease VALUES ($1, $2, {}) ON CONFLICT (feed_id) \
             DO UPDATE SET token = excluded.token, until = excluded.until \
             WHERE feed_lease.token = excluded.token OR feed_lease.until < {NOW} RETURNING token",
            end_of_term()
        );
        Ok(!rows(&self.db.pool, &sql, [feed.0.into(), token.into()]).await?.is_empty())
    }

    /// A server with another key would take its share of the bots, and be unable to read their tokens.
    pub async fn has_the_running_servers_key(&self) -> Result<bool> {
        if !self.is_shared() {
            return Ok(true);
        }
        let proofs: Vec<Vec<u8>> = first_column(
            &self.db,
            &format!("SELECT key_proof FROM process WHERE heard_at > {NOW} - {SILENCE_MS}"),
        )
        .await?;
        Ok(proofs.iter().all(|proof| self.key.open(Purpose::Proof, proof).is_ok()))
    }
}

impl LeaseLine {
    /// How long a lease lasts from when it was last taken or renewed.
    pub const TERM: Duration = Duration::from_secs(10);

    /// Says that the process is alive.
    pub async fn report(&self, process: i64) -> Result<Shares> {
        let sql = format!(
            "WITH gone AS (DELETE FROM process WHERE id <> $1 AND heard_at < {NOW} - 3600000) \
             INSERT INTO process VALUES ($1, {NOW}, {NOW}, $2) ON CONFLICT (id) DO UPDATE SET heard_at = excluded.heard_at"
        );
        rows(&self.db, &sql, [process.into(), self.key_proof.clone().into()]).await?;
        let living = living(&self.db).await?;
        let place = living.iter().position(|id| *id == process).unwrap_or(living.len());
        Ok(Shares { processes: living.len().max(place + 1), place })
    }

    pub async fn leave(&self, process: i64) -> Result<()> {
        rows(&self.db, "DELETE FROM process WHERE id = $1", [process.into()]).await.map(drop)
    }

    /// The bots whose leases have not run out.
    pub async fn taken(&self) -> Result<Vec<BotId>> {
        Ok(first_column(&self.db, &format!("SELECT bot_id FROM lease WHERE until >= {NOW}"))
            .await?
            .into_iter()
            .map(BotId)
            .collect())
    }

    /// Each taking has a token of its own, so that a statement which arrives late cannot touch a later lease.
    pub async fn take(&self, bot: BotId, token: i64) -> Result<bool> {
        let sql = format!(
            "INSERT INTO lease VALUES ($1, $2, {}) ON CONFLICT (bot_id) \
             DO UPDATE SET token = excluded.token, until = excluded.until WHERE lease.until < {NOW} RETURNING token",
            end_of_term()
        );
        Ok(!rows(&self.db, &sql, [bot.0.into(), token.into()]).await?.is_empty())
    }

    /// Returns those of the tokens that still hold.
    pub async fn renew(&self, tokens: &[i64]) -> Result<Vec<i64>> {
        let sql = format!(
            "UPDATE lease SET until = {} WHERE token = ANY($1::text::bigint[]) RETURNING token",
            end_of_term()
        );
        rows(&self.db, &sql, [array(tokens)]).await?.iter().map(|row| Ok(row.try_get_by_index(0)?)).collect()
    }

    pub async fn give_back(&self, tokens: &[i64]) -> Result<()> {
        rows(&self.db, "DELETE FROM lease WHERE token = ANY($1::text::bigint[])", [array(tokens)])
            .await
            .map(drop)
    }
}

/// Oldest first.
pub(crate) async fn living(db: &impl ConnectionTrait) -> Result<Vec<i64>> {
    first_column(
        db,
        &format!("SELECT id FROM process WHERE heard_at > {NOW} - {SILENCE_MS} ORDER BY started_at, id"),
    )
    .await
}

fn end_of_term() -> String {
    format!("{NOW} + {}", LeaseLine::TERM.as_millis())
}

fn array(numbers: &[i64]) -> sea_orm::Value {
    format!("{{{}}}", numbers.iter().map(i64::to_string).collect::<Vec<_>>().join(",")).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_are_even_and_leave_no_bot_out() {
        let shares = |bots| (0..3).map(|place| Shares { processes: 3, place }.of(bots)).collect::<Vec<_>>();
        assert_eq!(
            [shares(0), shares(1), shares(6), shares(8)],
            [[0, 0, 0], [1, 0, 0], [2, 2, 2], [3, 3, 2]]
        );
    }
}
