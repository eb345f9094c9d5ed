//! Writes records out, oldest first and a part at a time.

use std::collections::VecDeque;

use ethos_domain::{
    Picture, SeenIn, Status, Timestamp,
    exchange::{self, ExportFormat},
    plural,
};
use ethos_store::{Page, PictureFilter, Result, Sort, Store};
use serde_json::json;

use super::{bundle, formulas::guard};

const ROWS_A_PART: u64 = 1000;
/// Without it Excel reads the file in a legacy code page.
const BYTE_ORDER_MARK: &str = "\u{feff}";
const COLUMNS: [&str; 12] = [
    "md5",
    "pdq",
    "description",
    "labels",
    "action",
    "status",
    "id",
    "created_at",
    "last_seen_at",
    "times_seen",
    "needs",
    "reworkings",
];

pub struct Export {
    store: Store,
    format: ExportFormat,
    /// `None` once everything has been written.
    filter: Option<PictureFilter>,
    /// The records that a PDQ list could not hold, since they are videos or have no such hash, or that a bundle may
    /// not pass on.
    pub left_out: u64,
    /// How many records have been gone through.
    pub done: u64,
    /// With the records that are still to go into it.
    bundle: Option<(bundle::Writer, VecDeque<Picture>)>,
    bare: u64,
    bytes: u64,
}

impl Export {
    /// With no status, the live records.
    pub fn of(store: Store, format: ExportFormat, statuses: &[Status]) -> Self {
        let statuses = if statuses.is_empty() { vec![Status::Live] } else { statuses.into() };
        Self::matching(store, format, PictureFilter { statuses, ..PictureFilter::default() })
    }

    pub fn matching(store: Store, format: ExportFormat, filter: PictureFilter) -> Self {
        let bundle = (format == ExportFormat::Bundle).then(|| (bundle::Writer::new(), VecDeque::new()));
        Self { store, format, filter: Some(filter), left_out: 0, done: 0, bundle, bare: 0, bytes: 0 }
    }

    /// How many records are still to be read.
    pub async fn count(&self) -> Result<u64> {
        match &self.filter {
            Some(filter) => self.store.count_matching(filter).await,
            None => Ok(0),
        }
    }

    /// What whoever exports should know, once it has ended.
    pub fn remarks(&self) -> Vec<String> {
        let (is_a_bundle, records) = (self.format == ExportFormat::Bundle, plural(self.left_out, "record"));
        let remarks = [
            (self.left_out > 0 && !is_a_bundle).then(|| format!("Left out {records} without a PDQ hash of a still picture.")),
            (self.left_out > 0 && is_a_bundle)
                .then(|| format!("Left out {records} from subscriptions. Those are passed on once an operator here approves them.")),
            (self.bare > 0).then(|| format!("The bundle has no picture for {}.", plural(self.bare, "record"))),
            (self.bare > 0 || !is_a_bundle).then(|| exchange::BARE_HASHES.into()),
            (self.bytes > exchange::MAX_BUNDLE_BYTES)
                .then(|| "The bundle is over 10 GB. To import it, unpack it and give the folder.".into()),
        ];
        remarks.into_iter().flatten().collect()
    }

    async fn next_page(&mut self) -> Result<Option<Vec<Picture>>> {
        let Some(filter) = self.filter.take() else { return Ok(None) };
        let pictures =
            self.store.pictures(&filter, Sort::Oldest, Page { skip: 0, take: ROWS_A_PART }).await?;
        self.filter = pictures.last().map(|last| PictureFilter { after: Some(last.id), ..filter });
        Ok(Some(pictures))
    }

    /// One picture at a time, however large they are.
    async fn next_of_bundle(&mut self) -> Result<Option<Vec<u8>>> {
        let Some((mut writer, mut waiting)) = self.bundle.take() else { return Ok(None) };
        let mut part = Vec::new();
        while part.is_empty() {
            if waiting.is_empty() {
                waiting = self.next_page().await?.unwrap_or_default().into();
            }
            let Some(picture) = waiting.pop_front() else { return Ok(Some(writer.finish())) };
            self.done += 1;
            if !picture.custody.may_be_passed_on() {
                self.left_out += 1;
                continue;
            }
            let original = if picture.file.is_some() { self.store.original(picture.id).await? } else { None };
            self.bare += u64::from(original.is_none());
            part = writer.add(&picture, original.as_deref());
        }
        (self.bundle, self.bytes) = (Some((writer, waiting)), self.bytes + part.len() as u64);
        Ok(Some(part))
    }

    pub async fn next_part(&mut self) -> Result<Option<Vec<u8>>> {
        if self.format == ExportFormat::Bundle {
            return self.next_of_bundle().await;
        }
        let Some(pictures) = self.next_page().await? else { return Ok(None) };
        let is_first = self.done == 0;
        self.done += pictures.len() as u64;
        Ok(Some(match self.format {
            ExportFormat::Csv => csv(&pictures, is_first),
            ExportFormat::JsonLines => {
                let seen_in = self
                    .store
                    .seen_in(&pictures.iter().map(|picture| picture.id).collect::<Vec<_>>())
                    .await?;
                let line = |picture: &Picture| {
                    json_line(picture, seen_in.get(&picture.id).map_or(&[], Vec::as_slice))
                };
                pictures.iter().map(line).collect::<String>().into()
            }
            ExportFormat::Pdq | ExportFormat::Bundle => {
                self.left_out +=
                    pictures.iter().filter(|picture| picture.shareable_pdq().is_none()).count() as u64;
                pictures
                    .iter()
                    .filter_map(Picture::shareable_pdq)
                    .map(|hash| format!("pdq {hash}\n"))
                    .collect::<String>()
                    .into()
            }
        }))
    }
}

pub(super) fn csv(pictures: &[Picture], with_header: bool) -> Vec<u8> {
    let start = if with_header { BYTE_ORDER_MARK.into() } else { Vec::new() };
    let mut writer = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(start);
    let header = with_header.then(|| COLUMNS.map(String::from));
    for row in header.into_iter().chain(pictures.iter().map(csv_row)) {
        writer.write_record(row).expect("rows of one length are written to memory");
    }
    writer.into_inner().expect("it is written to memory")
}

fn csv_row(picture: &Picture) -> [String; COLUMNS.len()] {
    let details = &picture.details;
    let needs = [("description", details.lacks_description()), ("labels", details.labels.is_empty())];
    [
        guard(&picture.md5.map(String::from).unwrap_or_default()),
        guard(&picture.shareable_pdq().map(String::from).unwrap_or_default()),
        guard(&details.description),
        details.labels.to_string(),
        details.action.to_string(),
        picture.status.to_string(),
        picture.id.to_string(),
        picture.created_at.rfc3339(),
        picture.last_seen_at.map(Timestamp::rfc3339).unwrap_or_default(),
        picture.times_seen.to_string(),
        needs.iter().filter(|(_, lacks)| *lacks).map(|(what, _)| *what).collect::<Vec<_>>().join(" and "),
        picture.reworkings.to_string(),
    ]
}

pub(super) fn json_line(picture: &Picture, seen_in: &[SeenIn]) -> String {
    let object = json!({
        "id": picture.id,
        "md5": picture.md5,
        "pdq": picture.shareable_pdq(),
        "description": picture.details.description,
        "labels": picture.details.labels.names(),
        "action": picture.details.action,
        "status": picture.status,
        "media": picture.media,
        "reworkings": picture.reworkings,
        "matching": picture.matching,
        "forgotten": picture.is_forgotten,
        "variant_of": picture.original(),
        "feed": picture.feed,
        "created_at": picture.created_at.rfc3339(),
        "created_by": picture.created_by,
        "reviewed_at": picture.reviewed_at.map(Timestamp::rfc3339),
        "reviewed_by": picture.reviewed_by,
        "last_seen_at": picture.last_seen_at.map(Timestamp::rfc3339),
        "times_seen": picture.times_seen,
        "seen_in": seen_in.iter().map(|seen| seen.group.id).collect::<Vec<_>>(),
    });
    format!("{object}\n")
}
