//! The list in memory: live MD5s, and two indexes of content, for live records and for the rest.

use std::{
    collections::{BTreeMap, HashMap, HashSet},
    sync::Arc,
};

use ethos_domain::{Action, LabelBits, Md5, PictureId, Reworkings, Status};
use ethos_matcher::{Fingerprint, Index, Record};
use ethos_store::ListChange;
use parking_lot::RwLock;

use super::{forgotten::Forgotten, variants::Instructions};
use crate::blocking;

#[derive(Default)]
pub struct Records {
    pub live_by_md5: HashMap<Md5, (PictureId, Action, Reworkings, LabelBits)>,
    /// The records that can match by more than their MD5, whatever their status.
    pub entries: BTreeMap<PictureId, Entry>,
    pub live: Part,
    pub others: Part,
    pub forgotten: Forgotten,
    pub instructions: Instructions,
    pub from_feeds: HashSet<PictureId>,
    /// Whether some live record can be recognised only in the very bytes that were listed.
    pub needs_exact_bytes: bool,
    /// Of the live records' files, in bytes.
    pub live_lengths: HashSet<u64>,
    /// Rises when a post's verdict may have changed.
    pub generation: u64,
    changes_verdicts: bool,
}

pub struct Entry {
    pub md5: Option<Md5>,
    pub status: Status,
    pub action: Action,
    pub reworkings: Reworkings,
    pub labels: LabelBits,
    pub record: Record,
    length: u64,
}

pub struct Part {
    pub index: Arc<Index>,
    is_stale: bool,
}

impl Default for Part {
    fn default() -> Self {
        Self { index: Arc::new(Index::new([])), is_stale: false }
    }
}

impl Records {
    pub fn apply(&mut self, changes: Vec<ListChange>) {
        for change in changes {
            self.changes_verdicts |= self.instructions.take_in(&change);
            match change.follows_a_feed {
                true => self.from_feeds.insert(change.id),
                false => self.from_feeds.remove(&change.id),
            };
            let ListChange { id, md5, pdq, status, action, reworkings, labels, .. } = change;
            let ListChange { fingerprint, version, is_forgotten, length, .. } = change;
            if is_forgotten {
                self.forgotten.add(id, md5, pdq);
            }
            let was_live = match md5 {
                Some(md5) if status == Status::Live => {
                    self.live_by_md5.insert(md5, (id, action, reworkings, labels)).is_some()
                }
                Some(md5) => self.live_by_md5.remove(&md5).is_some(),
                None => false,
            };
            // An earlier version's goes on matching until it has been rebuilt.
            let readable = fingerprint.filter(|_| version <= Fingerprint::VERSION);
            let content = readable.and_then(|bytes| Record::from_fingerprint(&bytes));
            let record = content.or(pdq.map(Record::HashOnly));
            let before = self.entries.remove(&id);
            // Queuing a variant must not make the bots forget the verdict that led to it.
            self.changes_verdicts |= was_live
                || status != Status::Pending
                || before.as_ref().is_some_and(|entry| entry.status != Status::Pending);

            let placed = |status, record| (status == Status::Live, record);
            let (old, new) = (
                before.map(|entry| placed(entry.status, entry.record)),
                record.clone().map(|record| placed(status, record)),
            );
            if old != new {
                for (is_live, _) in old.iter().chain(&new) {
                    if *is_live { &mut self.live } else { &mut self.others }.is_stale = true;
                }
            }
            let entry = |record| Entry { md5, status, action, reworkings, labels, record, length };
            self.entries.extend(record.map(|record| (id, entry(record))));
        }
    }

    pub fn drop_pending(&mut self, id: PictureId) {
        self.others.is_stale |= self.entries.remove(&id).is_some();
    }

    /// Builds what is stale off the async threads, while posts go on using the old indexes.
    pub async fn reindex(list: &RwLock<Self>) {
        for is_live in [true, false] {
            let Some(records) = list.read().stale_records(is_live) else { continue };
            let part = Part { index: Arc::new(blocking(|| Index::new(records)).await), is_stale: false };
            if is_live { list.write().live = part } else { list.write().others = part }
        }
        let mut list = list.write();
        if std::mem::take(&mut list.changes_verdicts) {
            let by_content = |entry: &&Entry| entry.status == Status::Live && entry.record.has_content();
            list.needs_exact_bytes =
                list.live_by_md5.len() > list.entries.values().filter(by_content).count();
            list.live_lengths = list.entries.values().filter(by_content).map(|entry| entry.length).collect();
            list.generation += 1;
        }
    }

    fn stale_records(&self, is_live: bool) -> Option<Vec<(PictureId, Record)>> {
        let entries = self.entries.iter().filter(|(_, entry)| (entry.status == Status::Live) == is_live);
        let part = if is_live { &self.live } else { &self.others };
        part.is_stale.then(|| entries.map(|(id, entry)| (*id, entry.record.clone())).collect())
    }
}
