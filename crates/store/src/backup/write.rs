//! Reads every table as of one moment, a page at a time, while others go on writing.

use std::io::{BufWriter, Write};

use ethos_domain::Timestamp;
use flate2::{Compression, write::GzEncoder};
use sea_orm::{
    AccessMode, ConnectionTrait, DatabaseTransaction, DbBackend, IsolationLevel, TransactionTrait,
};

use super::{FORMAT, Header, Line, Result, TABLES};
use crate::{
    Store,
    schema::{self, Kind},
};

const ROWS_A_PAGE: usize = 2000;
/// One original can have 20 MB.
const FILES_A_PAGE: usize = 8;

impl Store {
    /// Returns the number of rows.
    pub async fn back_up(&self, file: impl Write) -> Result<u64> {
        let snapshot = match self.is_shared() {
            true => {
                self.db
                    .pool
                    .begin_with_config(Some(IsolationLevel::RepeatableRead), Some(AccessMode::ReadOnly))
                    .await?
            }
            false => self.db.pool.begin().await?,
        };
        let (mut out, mut rows) = (BufWriter::new(GzEncoder::new(file, Compression::fast())), 0);
        let migrations = schema::applied_migrations(&snapshot).await?;
        write_line(
            &mut out,
            &Header { format: FORMAT.into(), migrations, taken_at: Timestamp::now().rfc3339() },
        )?;
        for table in TABLES {
            rows += write_table(&snapshot, table, &mut out).await?;
        }
        write_line(&mut out, &Line::End { rows })?;
        out.into_inner().map_err(|error| error.into_error())?.finish()?;
        Ok(snapshot.commit().await.map(|()| rows)?)
    }
}

async fn write_table(db: &DatabaseTransaction, table: &str, out: &mut impl Write) -> Result<u64> {
    let (columns, kinds): (Vec<_>, Vec<_>) = schema::columns(db, table).await?.into_iter().unzip();
    let names = format!("\"{}\"", columns.join("\", \""));
    write_line(out, &Line::Table { table: table.into(), columns })?;

    let take = if kinds.contains(&Kind::Bytes) { FILES_A_PAGE } else { ROWS_A_PAGE };
    let has_cursors = db.get_database_backend() == DbBackend::Postgres;
    if has_cursors {
        db.execute_unprepared(&format!(
            "DECLARE {table}_rows NO SCROLL CURSOR FOR SELECT {names} FROM \"{table}\""
        ))
        .await?;
    }
    let (mut count, mut last) = (0, i64::MIN);
    loop {
        let page = if has_cursors {
            schema::rows(db, &format!("FETCH {take} FROM {table}_rows"), []).await?
        } else {
            let sql = format!(
                "SELECT {names}, rowid FROM \"{table}\" WHERE rowid > $1 ORDER BY rowid LIMIT {take}"
            );
            schema::rows(db, &sql, [last.into()]).await?
        };
        for row in &page {
            let cells = kinds.iter().enumerate().map(|(index, kind)| Ok(kind.read(row, index)?));
            write_line(out, &Line::Row(cells.collect::<Result<_>>()?))?;
            last = if has_cursors { last } else { row.try_get_by_index(kinds.len())? };
            count += 1;
        }
        if page.len() < take {
            return Ok(count);
        }
    }
}

fn write_line(out: &mut impl Write, line: &impl serde::Serialize) -> std::io::Result<()> {
    serde_json::to_writer(&mut *out, line)?;
    out.write_all(b"\n")
}
