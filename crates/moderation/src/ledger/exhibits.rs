//! Keeps what a post showed, beside the entry that was made of it.

use ethos_domain::PictureId;
use ethos_rules::facts::Thumbnail;
use ethos_store::{NewExhibit, Result, Transaction};

/// `matched` is the record that the entry names. Nothing is kept that shows a forgotten picture.
pub async fn keep(
    tx: &mut Transaction<'_>,
    entry: i64,
    matched: Option<PictureId>,
    text: String,
    mut thumbnail: Option<Thumbnail>,
) -> Result<()> {
    let picture = thumbnail.as_ref().and_then(|thumbnail| thumbnail.like);
    let related: Vec<_> = matched.into_iter().chain(picture).filter(|_| thumbnail.is_some()).collect();
    if !related.is_empty() && tx.pictures_by_id(&related).await?.iter().any(|record| record.is_forgotten) {
        thumbnail = None;
    }
    tx.keep_exhibit(
        entry,
        NewExhibit { text, thumbnail: thumbnail.map(|thumbnail| thumbnail.jpeg.to_vec()), picture },
    )
    .await
}
