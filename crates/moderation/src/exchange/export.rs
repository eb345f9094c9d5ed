//! Writes records out, oldest first and a part at a time.

use ethos_domain::{Pdq, Picture, SeenIn, Status, Timestamp, exchange::ExportFormat, picture_file::Media};
use ethos_store::{Page, PictureFilter, Result, Sort, Store};
use serde_json::json;

use super::formulas::guard;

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
    /// The records that a PDQ list could not hold, since they are videos or have no such hash.
    pub left_out: u64,
}

impl Export {
    /// With no status, the live records.
    pub fn of(store: Store, format: ExportFormat, statuses: &[Status]) -> Self {
        let statuses = if statuses.is_empty() { vec![Status::Live] } else { statuses.into() };
        Self::matching(store, format, PictureFilter { statuses, ..PictureFilter::default() })
    }

    pub fn matching(store: Store, format: ExportFormat, filter: PictureFilter) -> Self {
        Self { store, format, filter: Some(filter), left_out: 0 }
    }

    pub async fn next_part(&mut self) -> Result<Option<Vec<u8>>> {
        let Some(filter) = self.filter.take() else { return Ok(None) };
        let pictures =
            self.store.pictures(&filter, Sort::Oldest, Page { skip: 0, take: ROWS_A_PART }).await?;
        let is_first = filter.after.is_none();
        self.filter = pictures.last().map(|last| PictureFilter { after: Some(last.id), ..filter });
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
            ExportFormat::Pdq => {
                self.left_out += pictures.iter().filter(|picture| pdq(picture).is_none()).count() as u64;
                pictures.iter().filter_map(pdq).map(|hash| format!("pdq {hash}\n")).collect::<String>().into()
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

/// A video's hash is that of one frame, which may be an innocent one.
fn pdq(picture: &Picture) -> Option<Pdq> {
    picture.pdq.filter(|_| picture.media == Media::Picture)
}

fn csv_row(picture: &Picture) -> [String; COLUMNS.len()] {
    let details = &picture.details;
    let needs = [("description", details.lacks_description()), ("labels", details.labels.is_empty())];
    [
        guard(&picture.md5.map(String::from).unwrap_or_default()),
        guard(&pdq(picture).map(String::from).unwrap_or_default()),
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
        "pdq": pdq(picture),
        "description": picture.details.description,
        "labels": picture.details.labels.names(),
        "action": picture.details.action,
        "status": picture.status,
        "media": picture.media,
        "reworkings": picture.reworkings,
        "matching": picture.matching,
        "forgotten": picture.is_forgotten,
        "variant_of": picture.original(),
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
