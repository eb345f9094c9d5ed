//! The bundle's format: a zip of originals, and one file that lists the records. docs/import.md describes it.

use std::{
    io::{self, Cursor, Seek, SeekFrom, Write},
    sync::Arc,
};

use ethos_domain::{
    Invalid, Picture, Status,
    exchange::Entry,
    picture_file::{Format, Media},
};
use parking_lot::Mutex;
use serde::Deserialize;
use serde_json::{Map, Value, json};
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

use super::{
    columns::Ignored,
    fields::{Row, shortened},
    json,
};

pub const RECORDS: &str = "ethos-bundle.jsonl";
const FORMAT: &str = "ethos-bundle-1";
const IN_MEMORY: &str = "it is written to memory";

/// What a bundle says of a record beyond what a list of hashes can.
#[derive(Clone, Default, Deserialize)]
#[serde(default)]
pub struct Particulars {
    /// A name to look up in the zip, and never a path.
    pub file: Option<String>,
    pub status: Option<Status>,
    pub media: Option<Media>,
    pub forgotten: bool,
    /// Near-identical pictures share it. It means nothing outside its bundle.
    pub family: Option<i64>,
}

pub type Record = (Entry, Particulars);

/// Each record with its line.
pub fn read_records(text: &str) -> Result<impl Iterator<Item = (u64, Result<Record, Invalid>)>, Invalid> {
    let mut lines =
        (1..).zip(text.trim_start_matches('\u{feff}').lines()).filter(|(_, line)| !line.trim().is_empty());
    let header: Value =
        lines.next().and_then(|(_, line)| serde_json::from_str(line).ok()).unwrap_or_default();
    match header["format"].as_str() {
        Some(FORMAT) => Ok(lines.map(|(number, line)| (number, read_record(line)))),
        Some(_) => {
            Err(Invalid::new("The bundle is from a later release of Ethos. Upgrade this one to import it."))
        }
        None => Err(Invalid(format!("The bundle is damaged: {RECORDS} does not begin with its format."))),
    }
}

fn read_record(line: &str) -> Result<Record, Invalid> {
    let wrong =
        |error: serde_json::Error| Invalid(format!("It is not a record: {}.", shortened(&error.to_string())));
    let object: Map<String, Value> = serde_json::from_str(line).map_err(wrong)?;
    match json::read_object(&object, &mut Ignored::default())? {
        Row::Entry(entry) => Ok((entry, serde_json::from_value(object.into()).map_err(wrong)?)),
        Row::Skipped(why) => Err(Invalid(why)),
    }
}

/// Writes a bundle a picture at a time. The records come last, so that they name only files that are there.
pub struct Writer {
    zip: ZipWriter<Spool>,
    spool: Spool,
    records: String,
}

impl Writer {
    pub fn new() -> Self {
        let spool = Spool::default();
        Self {
            zip: ZipWriter::new(spool.clone()),
            spool,
            records: format!("{}\n", json!({ "format": FORMAT })),
        }
    }

    /// Returns the bytes that are ready to be sent.
    pub fn add(&mut self, picture: &Picture, original: Option<&[u8]>) -> Vec<u8> {
        let file = picture.md5.zip(picture.file).zip(original);
        let file =
            file.map(|((md5, facts), bytes)| (format!("pictures/{md5}.{}", extension(facts.format)), bytes));
        let record = json!({
            "file": file.as_ref().map(|(name, _)| name),
            "md5": picture.md5,
            "pdq": picture.shareable_pdq(),
            "description": picture.details.description,
            "labels": picture.details.labels,
            "action": picture.details.action,
            "reworkings": picture.reworkings,
            "status": picture.status,
            "media": picture.media,
            // It may have been forgotten since its record was read.
            "forgotten": picture.is_forgotten || (picture.file.is_some() && original.is_none()),
            "family": picture.family,
        });
        self.records += &format!("{record}\n");
        file.map(|(name, bytes)| self.put(&name, bytes, CompressionMethod::Stored)).unwrap_or_default()
    }

    pub fn finish(mut self) -> Vec<u8> {
        let records = std::mem::take(&mut self.records);
        let mut rest = self.put(RECORDS, records.as_bytes(), CompressionMethod::Deflated);
        self.zip.finish().expect(IN_MEMORY);
        rest.extend(self.spool.take(self.spool.len()));
        rest
    }

    /// Beginning a file completes the one before it, which can then be sent.
    fn put(&mut self, name: &str, bytes: &[u8], method: CompressionMethod) -> Vec<u8> {
        let complete = self.spool.len();
        self.zip.start_file(name, SimpleFileOptions::default().compression_method(method)).expect(IN_MEMORY);
        let ready = self.spool.take(complete);
        self.zip.write_all(bytes).expect(IN_MEMORY);
        ready
    }
}

fn extension(format: Format) -> String {
    if format == Format::Jpeg { "jpg".into() } else { format.as_str().to_lowercase() }
}

/// The end of the zip, which is still in memory. The writer goes back into it to fill in a file's length and checksum,
/// as some programs that open zips need.
#[derive(Clone, Default)]
struct Spool(Arc<Mutex<(u64, Cursor<Vec<u8>>)>>);

impl Spool {
    fn len(&self) -> usize {
        self.0.lock().1.get_ref().len()
    }

    fn take(&self, count: usize) -> Vec<u8> {
        let (sent, unsent) = &mut *self.0.lock();
        let rest = unsent.get_mut().split_off(count);
        *sent += count as u64;
        unsent.set_position(unsent.position().saturating_sub(count as u64));
        std::mem::replace(unsent.get_mut(), rest)
    }
}

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().1.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Spool {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let (sent, unsent) = &mut *self.0.lock();
        let to = match to {
            SeekFrom::Start(place) => {
                SeekFrom::Start(place.checked_sub(*sent).ok_or(io::ErrorKind::InvalidInput)?)
            }
            relative => relative,
        };
        Ok(*sent + unsent.seek(to)?)
    }
}
