//! Adding, editing and reviewing pictures.

use ethos_domain::{Details, Invalid, Md5, Picture, PictureId, Status, picture_file::Unreadable};
use ethos_matcher::Decoded;
use ethos_store::{NewActivity, NewFile, NewPicture, Store, Transaction};
use tokio::sync::Semaphore;

use super::Result;
use crate::blocking;

/// A picture of 50 megapixels takes hundreds of megabytes while it is decoded.
static DECODERS: Semaphore = Semaphore::const_new(2);

/// A file that has been read as a picture, and hashed here: no caller's hash is trusted.
pub struct Upload {
    pub md5: Md5,
    pub(crate) file: NewFile,
}

impl Upload {
    pub async fn read(bytes: Vec<u8>) -> std::result::Result<Self, Unreadable> {
        let turn = DECODERS.acquire().await;
        blocking(move || {
            let _turn = turn;
            let decoded = Decoded::read(&bytes)?;
            let (md5, pdq, thumbnail) =
                (ethos_matcher::md5(&bytes), decoded.pdq().hash, decoded.thumbnail()?);
            Ok(Self { md5, file: NewFile { facts: decoded.facts, pdq, original: bytes, thumbnail } })
        })
        .await
    }
}

pub enum Added {
    New(Picture),
    /// Its record was left as it is.
    AlreadyListed(Picture),
}

pub async fn add(store: &Store, actor: &str, upload: Upload, details: Details, live: bool) -> Result<Added> {
    let mut tx = store.begin().await?;
    if let Some(known) = tx.picture_by_md5(upload.md5).await? {
        return Ok(Added::AlreadyListed(known));
    }
    let status = if live { Status::Live } else { Status::Pending };
    let new =
        NewPicture { md5: upload.md5, details, status, created_by: actor.into(), file: Some(upload.file) };
    let picture = tx.insert_picture(new).await?;
    log(&mut tx, actor, picture.id, format!("Added the picture as {status}.")).await?;
    tx.commit().await?;
    Ok(Added::New(picture))
}

/// Whatever is `None` stays as it is.
#[derive(Default)]
pub struct Edit {
    pub details: Option<Details>,
    pub status: Option<Status>,
}

pub async fn edit(store: &Store, actor: &str, id: PictureId, edit: Edit) -> Result<()> {
    let mut tx = store.begin().await?;
    let picture =
        tx.picture(id).await?.ok_or_else(|| Invalid(format!("There is no picture with the id {id}.")))?;
    if let Some(details) = edit.details.filter(|details| *details != picture.details) {
        tx.set_details(id, &details).await?;
        log(&mut tx, actor, id, describe_edit(&picture.details, &details)).await?;
    }
    if let Some(status) = edit.status.filter(|status| *status != picture.status) {
        tx.set_status(id, status, actor).await?;
        log(&mut tx, actor, id, format!("Changed the picture from {} to {status}.", picture.status)).await?;
    }
    Ok(tx.commit().await?)
}

fn describe_edit(old: &Details, new: &Details) -> String {
    let fields = [
        ("description", format!("\"{}\"", old.description), format!("\"{}\"", new.description)),
        ("labels", old.labels.to_string(), new.labels.to_string()),
        ("action", old.action.to_string(), new.action.to_string()),
    ];
    let changed = fields.into_iter().filter(|(_, old, new)| old != new);
    let changes: Vec<_> =
        changed.map(|(field, old, new)| format!("the {field} from {old} to {new}")).collect();
    format!("Changed {}.", changes.join("; "))
}

async fn log(tx: &mut Transaction<'_>, actor: &str, picture: PictureId, reason: String) -> Result<()> {
    tx.log(NewActivity { picture: Some(picture), ..NewActivity::change(actor, reason) }).await?;
    Ok(())
}
