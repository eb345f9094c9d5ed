//! Loads a backup in one transaction, so that a failure leaves the database as empty as it was.

use std::io::{self, BufRead, Read, Seek};

use ethos_domain::Connection;
use ethos_migrations::{Migrator, MigratorTrait};
use sea_orm::{
    ConnectionTrait, DatabaseTransaction, DbBackend, EntityTrait, Value,
    sea_query::{Alias, Expr, Query},
};

use super::{BackupError, LEFT_OUT, Line, Result, TABLES, damaged, read_header, unpack};
use crate::{
    Store,
    bulk::ROWS_A_QUERY,
    entities::{bot, revision},
    schema::{self, Kind},
};

const BYTES_A_QUERY: usize = 4_000_000;

impl Store {
    pub async fn is_empty(&self) -> crate::Result<bool> {
        Ok(first_with_data(&self.db).await?.is_none())
    }

    /// Returns the number of rows. An older release's backup is loaded into its own schema, and then migrated.
    pub async fn restore(&self, mut file: impl Read + Seek) -> Result<u64> {
        let mut magic = [0; 2];
        if file.read_exact(&mut magic).is_err() || magic != [0x1f, 0x8b] {
            return Err(BackupError::Foreign);
        }
        // The checksum comes last, and damage must not pass for some other error before it.
        file.rewind()?;
        io::copy(&mut unpack(&mut file), &mut io::sink()).map_err(damaged)?;
        file.rewind()?;
        let mut lines = unpack(file);
        let migrations = read_header(&mut lines)?.migrations;
        let is_older = schema::first_pending(&migrations)?.is_some();

        let tx = self.begin_migrating().await?;
        if self.is_shared() {
            tx.execute_unprepared("LOCK TABLE revision").await?;
        }
        if let Some(table) = first_with_data(&tx).await? {
            return Err(BackupError::NotEmpty(table.into()));
        }
        if is_older {
            for table in TABLES.iter().rev().chain(LEFT_OUT) {
                tx.execute_unprepared(&format!("DROP TABLE \"{table}\"")).await?;
            }
            Migrator::up(&tx, Some(migrations.len() as u32)).await?;
        }
        revision::Entity::delete_many().exec(&tx).await?;
        let rows = load(&tx, lines).await?;
        Migrator::up(&tx, None).await?;
        bot::Entity::update_many()
            .col_expr(bot::Column::Connection, Expr::val(Connection::Offline.as_str()))
            .exec(&tx)
            .await?;
        Ok(tx.commit().await.map(|()| rows)?)
    }
}

async fn first_with_data(db: &impl ConnectionTrait) -> crate::Result<Option<&'static str>> {
    for table in TABLES.iter().filter(|table| **table != "revision") {
        if !schema::rows(db, &format!("SELECT 1 FROM \"{table}\" LIMIT 1"), []).await?.is_empty() {
            return Ok(Some(table));
        }
    }
    Ok(None)
}

async fn load(db: &DatabaseTransaction, lines: impl BufRead) -> Result<u64> {
    let (mut filling, mut count) = (None::<Filling>, 0);
    for line in lines.lines() {
        let line = line.map_err(damaged)?;
        match (serde_json::from_str(&line).map_err(damaged)?, &mut filling) {
            (Line::Row(cells), Some(filling)) if cells.len() == filling.kinds.len() => {
                filling.rows.push(
                    filling
                        .kinds
                        .iter()
                        .zip(cells)
                        .map(|(kind, cell)| kind.value(cell))
                        .collect::<Result<_>>()?,
                );
                (filling.bytes, count) = (filling.bytes + line.len(), count + 1);
                if filling.rows.len() >= ROWS_A_QUERY || filling.bytes >= BYTES_A_QUERY {
                    filling.flush(db).await?;
                }
            }
            (Line::Table { table, columns }, _) => {
                if let Some(filled) = filling.replace(Filling::begin(db, table, columns).await?) {
                    filled.finish(db).await?;
                }
            }
            (Line::End { rows }, _) if rows == count => {
                return filling.ok_or_else(|| damaged("it has no tables"))?.finish(db).await.map(|()| count);
            }
            _ => break,
        }
    }
    Err(damaged("rows are missing"))
}

/// A table, and those of its rows that are not written yet.
struct Filling {
    table: String,
    columns: Vec<String>,
    kinds: Vec<Kind>,
    rows: Vec<Vec<Value>>,
    bytes: usize,
}

impl Filling {
    /// The names come from a file, so they must be the schema's own before they go into a statement.
    async fn begin(db: &DatabaseTransaction, table: String, columns: Vec<String>) -> Result<Self> {
        let (names, kinds): (Vec<_>, Vec<_>) = schema::columns(db, &table).await?.into_iter().unzip();
        if names.is_empty() || names != columns {
            return Err(damaged(format!("its table {table:?} does not fit the schema")));
        }
        Ok(Self { table, columns, kinds, rows: Vec::new(), bytes: 0 })
    }

    async fn flush(&mut self, db: &DatabaseTransaction) -> Result<()> {
        if !self.rows.is_empty() {
            let mut insert = Query::insert();
            insert.into_table(Alias::new(&self.table)).columns(self.columns.iter().map(Alias::new));
            for row in self.rows.drain(..) {
                insert.values(row.into_iter().map(Expr::from)).map_err(damaged)?;
            }
            // Statements are cached by their text, and a migration may have run this one with narrower types.
            let mut statement = db.get_database_backend().build(&insert);
            statement.sql += " /* restore */";
            db.execute_raw(statement).await?;
        }
        self.bytes = 0;
        Ok(())
    }

    /// Postgres does not move a table's counter past ids that it was given.
    async fn finish(mut self, db: &DatabaseTransaction) -> Result<()> {
        self.flush(db).await?;
        let is_numbered =
            self.columns.iter().zip(&self.kinds).any(|(name, kind)| name == "id" && *kind == Kind::Int64);
        if is_numbered && db.get_database_backend() == DbBackend::Postgres {
            let table = format!("\"{}\"", self.table);
            let sql = format!(
                "SELECT setval(pg_get_serial_sequence('{table}', 'id'), max(id)) FROM {table} WHERE id > 0"
            );
            db.execute_unprepared(&sql).await?;
        }
        Ok(())
    }
}
