//! Adding, editing and reviewing pictures.

use ethos_domain::{
    Action, Cleanup,
    CleanupState::{self, Cancelled, Held, Running, Waiting},
    Details, Invalid, Picture, PictureId, Status, Timestamp, Verdict,
};
use ethos_store::{NewActivity, NewPicture, Store, Transaction};

use super::{Result, Upload};
use crate::Cache;

pub enum Added {
    /// With the record of which it is a copy, if it is one.
    New(Picture, Option<PictureId>),
    /// Its record was left as it is.
    AlreadyListed(Picture),
}

/// Whatever is `None` stays as it is, or for a new picture takes its default.
#[derive(Clone, Default)]
pub struct Edit {
    pub details: Option<Details>,
    pub status: Option<Status>,
    /// If this makes the picture live, whether the senders of its earlier copies get its action too.
    pub punish: bool,
}

pub async fn add(store: &Store, cache: &Cache, actor: &str, upload: Upload, edit: Edit) -> Result<Added> {
    let closest = cache.closest_record(upload.post.clone()).await?;
    let mut tx = store.begin().await?;
    if let Some(known) = tx.picture_by_md5(upload.md5).await? {
        return Ok(Added::AlreadyListed(known));
    }
    let (status, details) = (edit.status.unwrap_or(Status::Pending), edit.details.unwrap_or_default());
    let picture = tx.insert_picture(NewPicture { details, ..upload.into_record(status, actor) }).await?;
    log(&mut tx, actor, picture.id, format!("Added the picture as {status}.")).await?;
    if removes(status, picture.details.action) {
        tx.begin_cleanup(picture.id, edit.punish, Timestamp::now() + Cleanup::DELAY).await?;
    }
    tx.commit().await?;
    Ok(Added::New(
        picture,
        closest.filter(|found| found.verdict() == Verdict::Copy).map(|found| found.picture),
    ))
}

pub async fn edit(store: &Store, actor: &str, id: PictureId, edit: Edit) -> Result<()> {
    let mut tx = store.begin().await?;
    let picture =
        tx.picture(id).await?.ok_or_else(|| Invalid(format!("There is no picture with the id {id}.")))?;
    let (details, status) =
        (edit.details.unwrap_or(picture.details.clone()), edit.status.unwrap_or(picture.status));
    if details != picture.details {
        tx.set_details(id, &details).await?;
        log(&mut tx, actor, id, describe_edit(&picture.details, &details)).await?;
    }
    if status != picture.status {
        tx.set_status(id, status, actor).await?;
        log(&mut tx, actor, id, format!("Changed the picture from {} to {status}.", picture.status)).await?;
    }
    if !removes(status, details.action) {
        tx.advance_cleanup(id, CleanupState::OPEN, Cancelled).await?;
    } else if status != picture.status {
        tx.begin_cleanup(id, edit.punish, Timestamp::now() + Cleanup::DELAY).await?;
    }
    Ok(tx.commit().await?)
}

/// What an operator can say of a clean-up that has not started.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ruling {
    /// Go ahead, though it is large.
    Confirm,
    /// Leave the earlier posts, and keep the picture live.
    Skip,
    /// Leave them, and return the picture to pending.
    TakeBack,
}

pub async fn rule_on_cleanup(store: &Store, actor: &str, id: PictureId, ruling: Ruling) -> Result<()> {
    let mut tx = store.begin().await?;
    let (from, to, done): (&[_], _, _) = match ruling {
        Ruling::Confirm => (&[Held], Running, "Confirmed the deletion of the earlier copies."),
        Ruling::Skip => (&[Waiting, Held], Cancelled, "Chose to leave the earlier copies."),
        Ruling::TakeBack => (&[Waiting, Held], Cancelled, "Took the approval back."),
    };
    if !tx.advance_cleanup(id, from, to).await? {
        let state = tx.cleanup(id).await?.map_or("not planned", |cleanup| cleanup.state.as_str());
        return Err(
            Invalid(format!("That cannot be done now: the clean-up for picture {id} is {state}.")).into()
        );
    }
    if ruling == Ruling::TakeBack {
        tx.set_status(id, Status::Pending, actor).await?;
    }
    log(&mut tx, actor, id, done.into()).await?;
    Ok(tx.commit().await?)
}

fn removes(status: Status, action: Action) -> bool {
    status == Status::Live && action != Action::Nothing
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
