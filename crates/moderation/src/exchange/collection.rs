//! Pictures to be imported: a bundle, or a zip or a folder of plain files.

use std::{collections::HashMap, fs::File, path::PathBuf, sync::Arc};

use ethos_domain::{
    Invalid, exchange,
    picture_file::{self, is_litter},
};

use super::{
    bundle::{self, Record},
    fields::shortened,
    members::Members,
    text::WORKBOOK,
};
use crate::blocking;

/// Office programs' files are zips that have one of these.
const OF_A_WORKBOOK: [&str; 2] = ["[Content_Types].xml", "mimetype"];

pub struct Collection {
    pub(super) members: Arc<Members>,
    pub(super) items: Vec<Item>,
    litter: u64,
}

pub(super) struct Item {
    /// For telling which one is meant.
    pub name: String,
    pub content: Result<Content, Invalid>,
}

#[derive(Clone)]
pub(super) struct Content {
    /// Its place among the members. A bundle's record may have only hashes.
    pub file: Option<usize>,
    /// A plain file has none.
    pub record: Option<Box<Record>>,
}

impl Collection {
    pub fn is_a_zip(start: &[u8]) -> bool {
        Members::is_a_zip(start)
    }

    pub async fn of_zip(file: File) -> Result<Self, Invalid> {
        blocking(|| Self::of(Members::of_zip(file)?, "zip")).await
    }

    /// Takes each file with its name inside the folder.
    pub async fn of_folder(files: Vec<(String, PathBuf)>) -> Result<Self, Invalid> {
        blocking(|| Self::of(Members::of_folder(files), "folder")).await
    }

    fn of(members: Members, what: &str) -> Result<Self, Invalid> {
        let files = members.names.iter().enumerate().filter(|(_, name)| !name.ends_with(['/', '\\']));
        let (litter, files): (Vec<_>, Vec<_>) = files.partition(|(_, name)| is_litter(name));
        if files.iter().any(|(_, name)| OF_A_WORKBOOK.contains(&name.as_str())) {
            return Err(Invalid::new(WORKBOOK));
        }
        // A bundle that was unpacked and packed again has a folder around it.
        let folder_of = |name: &str| name.strip_suffix(bundle::RECORDS).map(String::from);
        let bundles: Vec<_> =
            files.iter().filter_map(|(place, name)| Some((*place, folder_of(name)?))).collect();
        let mut items = Vec::new();
        for (records, folder) in &bundles {
            items.extend(bundled(&members, *records, folder)?);
        }
        if bundles.is_empty() {
            let plain = |&(place, name): &(usize, &String)| Item {
                name: shortened(name),
                content: Ok(Content { file: Some(place), record: None }),
            };
            items.extend(files.iter().map(plain));
            if !files
                .iter()
                .any(|(place, name)| is_named_as_a_picture(name) || begins_as_a_picture(&members, *place))
            {
                return Err(Invalid(format!(
                    "The {what} holds no picture or video. To import a list of hashes, give that file itself."
                )));
            }
        }
        Ok(Self { litter: litter.len() as u64, items, members: Arc::new(members) })
    }

    /// What was passed over, in one sentence.
    pub fn caveat(&self) -> Option<String> {
        picture_file::passed_over(self.litter)
    }

    /// The name of the item with this number, counted from 1.
    pub fn name_of(&self, number: u64) -> &str {
        self.items.get((number as usize).wrapping_sub(1)).map_or("", |item| &item.name)
    }
}

fn bundled(members: &Members, records: usize, folder: &str) -> Result<Vec<Item>, Invalid> {
    let bytes = members.read(records, exchange::MAX_BYTES);
    let bytes = bytes.map_err(|Invalid(why)| Invalid(format!("{}: {why}", bundle::RECORDS)))?;
    exchange::check_size(bytes.len() as u64)?;
    let inside = members
        .names
        .iter()
        .enumerate()
        .filter_map(|(place, name)| Some((name.strip_prefix(folder)?, place)));
    let places: HashMap<_, _> = inside.map(|(name, place)| (name.replace('\\', "/"), place)).collect();
    let content = |record: Record| {
        let find = |name: &String| {
            places.get(name).copied().ok_or_else(|| Invalid::new("The bundle does not hold this file."))
        };
        let file = record.1.file.as_ref().map(find).transpose()?;
        if file.is_some() && record.0.md5.is_none() {
            return Err(Invalid::new("Its record states no MD5."));
        }
        Ok(Content { file, record: Some(Box::new(record)) })
    };
    let item = |(line, record): (u64, Result<Record, Invalid>)| {
        let name =
            record.as_ref().ok().and_then(|(_, particulars)| particulars.file.as_deref()).map(shortened);
        Item {
            name: name.unwrap_or_else(|| format!("{}, line {line}", bundle::RECORDS)),
            content: record.and_then(content),
        }
    };
    Ok(bundle::read_records(&String::from_utf8_lossy(&bytes))?.map(item).collect())
}

/// Such a file that turns out to be none is a fault, where a note beside the pictures is not.
pub(super) fn is_named_as_a_picture(name: &str) -> bool {
    const EXTENSIONS: [&str; 11] =
        ["jpg", "jpeg", "png", "gif", "webp", "bmp", "mp4", "mov", "webm", "tgs", "heic"];
    name.rsplit_once('.')
        .is_some_and(|(_, extension)| EXTENSIONS.contains(&extension.to_lowercase().as_str()))
}

fn begins_as_a_picture(members: &Members, place: usize) -> bool {
    members.read(place, 1024).is_ok_and(|start| picture_file::Format::sniff_any(&start).is_ok())
}
