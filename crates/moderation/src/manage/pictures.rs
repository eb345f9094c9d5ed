//! Adding, editing and reviewing pictures.

use ethos_domain::{
    Action, Cleanup,
    CleanupState::{Cancelled, Held, Running, Waiting},
    Details, Invalid, Md5, Pdq, Picture, PictureId, Status, Timestamp, Verdict,
};
use ethos_store::{NewActivity, NewPicture, Store, Transaction};

use super::{Error, Result, Upload};
use crate::Cache;

pub enum Added {
    /// With the record of which it is a copy, if it is one.
    New(Picture, Option<PictureId>),
    /// Its record had only a hash, and now has the picture.
    Completed(Picture),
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
    /// The revision that the operator was looking at. If it has changed since, the edit is refused.
    pub revision: Option<i64>,
}

pub async fn add(store: &Store, cache: &Cache, actor: &str, mut upload: Upload, edit: Edit) -> Result<Added> {
    let closest = cache.list.prepare_to_file(&mut upload).await?;
    let mut tx = store.begin().await?;
    let known = match tx.picture_by_md5(upload.md5).await? {
        None if upload.file.is_some() => tx.picture_by_pdq_alone(upload.pdq).await?,
        exact => exact,
    };
    if let Some(known) = known {
        let Some(completed) = upload.complete(&mut tx, &known).await? else {
            return Ok(Added::AlreadyListed(known));
        };
        log(&mut tx, actor, known.id, "Added the picture to a record that had only a hash.".into()).await?;
        let completed = apply(&mut tx, actor, completed, filling_in(&known, edit)).await?;
        tx.commit().await?;
        return Ok(Added::Completed(completed));
    }
    let (status, details) = (edit.status.unwrap_or(Status::Pending), edit.details.unwrap_or_default());
    let record = NewPicture { details, ..NewPicture::blank(status, actor) };
    let picture = upload.insert(&mut tx, closest.as_ref().map(|found| found.picture), record).await?;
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

/// For a record that is to have no picture. It needs at least one of the two hashes.
pub async fn add_hashes(
    store: &Store,
    actor: &str,
    md5: Option<Md5>,
    pdq: Option<Pdq>,
    edit: Edit,
) -> Result<Added> {
    let mut tx = store.begin().await?;
    if let Some(known) = crate::list::reports::record_with(&tx, md5, pdq).await? {
        return Ok(Added::AlreadyListed(known));
    }
    let (status, details) = (edit.status.unwrap_or(Status::Pending), edit.details.unwrap_or_default());
    let picture =
        tx.insert_picture(NewPicture { md5, pdq, details, ..NewPicture::blank(status, actor) }).await?;
    log(&mut tx, actor, picture.id, format!("Added its hash as {status}.")).await?;
    tx.commit().await?;
    Ok(Added::New(picture, None))
}

/// What comes with a picture fills its record's gaps. Only a pending record takes an action or a status.
fn filling_in(record: &Picture, given: Edit) -> Edit {
    let (mut details, offered) = (record.details.clone(), given.details.unwrap_or_default());
    let is_pending = record.status == Status::Pending;
    if details.lacks_description() && !offered.lacks_description() {
        details.description = offered.description;
    }
    if details.labels.is_empty() {
        details.labels = offered.labels;
    }
    if is_pending && offered.action != Action::default() {
        details.action = offered.action;
    }
    Edit {
        details: Some(details),
        status: given.status.filter(|_| is_pending),
        punish: given.punish,
        revision: None,
    }
}

/// Returns the record as it then is.
pub async fn edit(store: &Store, actor: &str, id: PictureId, edit: Edit) -> Result<Picture> {
    let mut tx = store.begin().await?;
    let picture = find(&tx, id).await?;
    if edit.revision.is_some_and(|seen| seen != picture.revision) {
        return Err(overtaken(&picture));
    }
    let picture = apply(&mut tx, actor, picture, edit).await?;
    tx.commit().await?;
    Ok(picture)
}

pub(super) async fn apply(
    tx: &mut Transaction<'_>,
    actor: &str,
    picture: Picture,
    edit: Edit,
) -> Result<Picture> {
    let (id, status) = (picture.id, edit.status.unwrap_or(picture.status));
    let details = edit.details.unwrap_or(picture.details.clone());
    if details != picture.details {
        tx.set_details(&[id], &details).await?;
    }
    if status != picture.status {
        tx.set_status(&[id], status, actor).await?;
    }
    tx.log_all(changes(actor, &picture, &details, status)).await?;
    if !removes(status, details.action) {
        tx.cancel_cleanups(&[id]).await?;
    } else if status != picture.status {
        tx.begin_cleanup(id, edit.punish, Timestamp::now() + Cleanup::DELAY).await?;
    }
    find(tx, id).await
}

fn overtaken(Picture { id, status, reviewed_by, .. }: &Picture) -> Error {
    let by = reviewed_by.as_ref().map(|reviewer| format!(", by {reviewer}'s decision")).unwrap_or_default();
    Error::Overtaken(format!(
        "Picture {id} was changed after you opened it, and is now {status}{by}. Yours was not applied: \
         open it again to see how it stands."
    ))
}

pub(super) async fn find(tx: &Transaction<'_>, id: PictureId) -> Result<Picture> {
    Ok(tx.picture(id).await?.ok_or_else(|| Invalid(format!("There is no picture with the id {id}.")))?)
}

/// The log's entries for giving a picture these details and this status.
pub(super) fn changes(actor: &str, old: &Picture, details: &Details, status: Status) -> Vec<NewActivity> {
    let edited = (*details != old.details).then(|| describe_edit(&old.details, details));
    let decided =
        (status != old.status).then(|| format!("Changed the picture from {} to {status}.", old.status));
    edited.into_iter().chain(decided).map(|reason| entry(actor, old.id, reason)).collect()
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
        tx.set_status(&[id], Status::Pending, actor).await?;
    }
    log(&mut tx, actor, id, done.into()).await?;
    Ok(tx.commit().await?)
}

pub(super) fn removes(status: Status, action: Action) -> bool {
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

fn entry(actor: &str, picture: PictureId, reason: String) -> NewActivity {
    NewActivity { picture: Some(picture), ..NewActivity::change(actor, reason) }
}

pub(super) async fn log(
    tx: &mut Transaction<'_>,
    actor: &str,
    picture: PictureId,
    reason: String,
) -> Result<()> {
    Ok(tx.log(entry(actor, picture, reason)).await.map(drop)?)
}
