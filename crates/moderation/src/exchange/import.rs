//! Puts a file's rows on the list. Existing records are left as they are, and nothing is cleaned up.

use std::time::Duration;

use ethos_domain::{
    Invalid, Status,
    exchange::{Entry, Tally},
};
use ethos_store::{ListedHashes, NewActivity, NewPicture, Result, Store};

use super::{fields::Row, list::List};

const ROWS_A_TRANSACTION: usize = 5000;
/// SQLite's writers in other processes poll for their turn, and need a gap to find it in.
const PAUSE: Duration = Duration::from_millis(20);

pub struct Import<'a> {
    pub actor: &'a str,
    /// The file's name, for the log.
    pub name: &'a str,
    pub live: bool,
    /// Only says what would happen.
    pub is_preview: bool,
}

/// What became of one row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fate {
    Added(Entry, Status),
    Known,
    Skipped(String),
    Bad(String),
    /// Its record had only a hash, and now has its picture.
    Completed,
}

impl Fate {
    pub(super) fn count_in(&self, tally: &mut Tally) {
        *match self {
            Self::Added(_, Status::Live) => &mut tally.live,
            Self::Added(_, Status::Pending) => &mut tally.pending,
            Self::Added(_, Status::Rejected | Status::Disabled) => &mut tally.turned_down,
            Self::Known => &mut tally.known,
            Self::Completed => &mut tally.completed,
            Self::Skipped(_) => &mut tally.skipped,
            Self::Bad(_) => &mut tally.bad,
        } += 1;
    }
}

impl Import<'_> {
    /// `observe` gets the tally so far and the latest rows, each with its line. If it is cut short,
    /// what was added stays, and importing the file again adds the rest.
    pub async fn run(
        &self,
        store: &Store,
        list: &List,
        mut observe: impl FnMut(&Tally, &[(u64, Fate)]),
    ) -> Result<Tally> {
        let (mut rows, mut tally, mut listed) = (list.rows(), Tally::default(), ListedHashes::default());
        loop {
            let batch: Vec<_> = rows.by_ref().take(ROWS_A_TRANSACTION).collect();
            let is_last = batch.len() < ROWS_A_TRANSACTION;
            let mut tx = if self.is_preview { None } else { Some(store.begin().await?) };
            let entries = || {
                batch
                    .iter()
                    .filter_map(|(_, row)| if let Ok(Row::Entry(entry)) = row { Some(entry) } else { None })
            };
            let md5s = entries().filter_map(|entry| entry.md5).collect();
            let pdqs = entries().filter(|entry| entry.md5.is_none()).filter_map(|entry| entry.pdq).collect();
            match &tx {
                Some(tx) => listed = tx.listed_among(md5s, pdqs).await?,
                // The earlier rows of a preview are not in the database, so they are remembered.
                None => listed.extend(store.listed_among(md5s, pdqs).await?),
            }
            let fates: Vec<_> =
                batch.into_iter().map(|(line, row)| (line, self.fate(row, &mut listed))).collect();
            fates.iter().for_each(|(_, fate)| fate.count_in(&mut tally));
            if let Some(mut tx) = tx.take() {
                let record = |(_, fate): &(u64, Fate)| match fate {
                    Fate::Added(entry, status) => Some(self.record(entry, *status)),
                    _ => None,
                };
                tx.insert_hashes(fates.iter().filter_map(record).collect()).await?;
                if is_last {
                    tx.log(self.log_entry(&tally)).await?;
                }
                tx.commit().await?;
            }
            (tally.percent, tally.bare, tally.ignored) =
                (rows.percent_read(), tally.added(), rows.ignored.0.clone());
            observe(&tally, &fates);
            if is_last {
                return Ok(tally);
            }
            if !self.is_preview {
                tokio::time::sleep(PAUSE).await;
            }
        }
    }

    fn fate(&self, row: std::result::Result<Row, Invalid>, listed: &mut ListedHashes) -> Fate {
        match row {
            Err(Invalid(cause)) => Fate::Bad(cause),
            Ok(Row::Skipped(why)) => Fate::Skipped(why),
            Ok(Row::Entry(entry)) if !is_new(&entry, listed) => Fate::Known,
            Ok(Row::Entry(entry)) if self.live && entry.may_be_live => Fate::Added(entry, Status::Live),
            Ok(Row::Entry(entry)) => Fate::Added(entry, Status::Pending),
        }
    }

    pub(super) fn record(
        &self,
        Entry { md5, pdq, details, reworkings, .. }: &Entry,
        status: Status,
    ) -> NewPicture {
        NewPicture {
            md5: *md5,
            pdq: *pdq,
            details: details.clone(),
            reworkings: *reworkings,
            ..NewPicture::blank(status, self.actor)
        }
    }

    pub(super) fn log_entry(&self, tally: &Tally) -> NewActivity {
        NewActivity::change(self.actor, format!("Imported {}: {}.", self.name, tally.summary()))
    }
}

/// Different files can share a PDQ hash, so that decides only for a row without an MD5.
fn is_new(entry: &Entry, listed: &mut ListedHashes) -> bool {
    let has_new_md5 = entry.md5.map(|md5| listed.md5s.insert(md5));
    let has_new_pdq = has_new_md5 != Some(false) && entry.pdq.is_some_and(|pdq| listed.pdqs.insert(pdq));
    has_new_md5.unwrap_or(has_new_pdq)
}
