//! What a bot may show in a chat of a post or a record. No picture goes out that came from a group which is not
//! trusted, or that has a label which forbids it.

use ethos_domain::{Picture, PictureId, picture_file::Format};
use ethos_store::{Result, Store};

use crate::{Cache, context::Context};

/// A larger original is shown by its thumbnail.
const LARGEST_ORIGINAL: u64 = 2_000_000;

#[derive(Default)]
pub struct Illustration {
    pub quote: String,
    pub picture: Option<Vec<u8>>,
}

/// The post that an entry in the log is about.
pub async fn of_entry(Context { store, cache, .. }: &Context, entry: i64) -> Result<Illustration> {
    let Some(entry) = store.activity_entries(vec![entry]).await?.pop() else {
        return Ok(Illustration::default());
    };
    let (posted, exhibit) = (entry.picture_posted(), entry.exhibit.unwrap_or_default());
    let related: Vec<_> = entry
        .picture
        .into_iter()
        .chain(exhibit.picture)
        .chain(store.pictures_reported_with(entry.id).await?)
        .collect();
    let is_trusted = entry.group.is_some_and(|group| cache.settings(group.id).trusted);
    let picture = match posted {
        _ if !is_trusted || do_labels_forbid(store, &related).await? => None,
        _ if exhibit.has_thumbnail => store.exhibit_thumbnail(entry.id).await?,
        Some(listed) => store.thumbnail(listed).await?,
        None => None,
    };
    Ok(Illustration { quote: exhibit.text.trim().into(), picture })
}

/// For an operator who reviews it, and so has to read its small print.
pub async fn of_record(Context { store, cache, .. }: &Context, id: PictureId) -> Result<Illustration> {
    let picture = match store.picture(id).await? {
        Some(record) if may_show(store, cache, &record).await? => {
            let is_fit = record.file.is_some_and(|file| {
                matches!(file.format, Format::Jpeg | Format::Png) && file.bytes <= LARGEST_ORIGINAL
            });
            if is_fit { store.original(id).await? } else { store.thumbnail(id).await? }
        }
        _ => None,
    };
    Ok(Illustration { quote: String::new(), picture })
}

/// One that no group has reported is an operator's own.
pub async fn may_show(store: &Store, cache: &Cache, record: &Picture) -> Result<bool> {
    let reports = store.reports(&[record.id]).await?.remove(&record.id).unwrap_or_default();
    let is_trusted =
        reports.is_empty() || reports.iter().any(|report| cache.settings(report.group.id).trusted);
    Ok(record.file.is_some() && is_trusted && !do_labels_forbid(store, &[record.id]).await?)
}

/// Their originals' labels count too, and so do those that any report has given them.
async fn do_labels_forbid(store: &Store, ids: &[PictureId]) -> Result<bool> {
    let mut records = store.pictures_by_id(ids).await?;
    let originals: Vec<_> = records.iter().filter_map(Picture::original).collect();
    records.extend(store.pictures_by_id(&originals).await?);
    let reports = store.reports(ids).await?;
    let mut all = records
        .iter()
        .map(|record| &record.details)
        .chain(reports.values().flatten().map(|report| &report.details));
    Ok(records.iter().any(|record| record.is_forgotten) || all.any(|details| details.labels.forbid_sending()))
}
