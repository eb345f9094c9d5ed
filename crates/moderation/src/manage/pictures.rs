//! Adding, editing and reviewing pictures.

use ethos_domain::{
    Action, Cleanup,
    CleanupState::{Cancelled, Held, Running, Waiting},
    Details, Invalid, Md5, Pdq, Picture, PictureId, Reworkings, Status, Timestamp, Verdict,
    feed::Custody,
};
use ethos_store::{NewActivity, NewPicture, Store, Transaction};

use super::{
    Error, Result, Upload,
    changing::{self, Amendment, EarlierPosts, removes},
};
use crate::{Cache, ledger::spam_reports};

const COMPLETED: &str = "Added the picture to a record that had only a hash.";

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
    /// A variant that is approved without it inherits its original's.
    pub reworkings: Option<Reworkings>,
    /// If this makes the picture live, whether the senders of its earlier copies get its action too.
    pub punish: bool,
    /// The revision that the operator was looking at. If it has changed since, the edit is refused.
    pub revision: Option<i64>,
}

impl Edit {
    fn new_record(self, actor: &str) -> NewPicture {
        let (details, reworkings) = (self.details.unwrap_or_default(), self.reworkings.unwrap_or_default());
        NewPicture { details, reworkings, ..NewPicture::blank(self.status.unwrap_or(Status::Pending), actor) }
    }
}

fn added(what: &str, picture: &Picture) -> String {
    let with = if picture.reworkings == Reworkings::Remove { ", with its reworkings" } else { "" };
    format!("Added {what} as {}{with}.", picture.status)
}

pub async fn add(store: &Store, cache: &Cache, actor: &str, mut upload: Upload, edit: Edit) -> Result<Added> {
    let closest = cache.list.prepare_to_file(&mut upload).await?;
    let mut tx = store.begin().await?;
    let upload = upload.hashed();
    if let Some(known) = upload.known(&tx).await? {
        let Some(completed) = upload.complete(&mut tx, &known).await? else {
            return take_over(tx, actor, known, edit).await.map(Added::AlreadyListed);
        };
        log(&mut tx, actor, known.id, COMPLETED.into()).await?;
        if completed.custody.follows_feeds() {
            return take_over(tx, actor, completed, edit).await.map(Added::Completed);
        }
        let completed = apply(&mut tx, actor, completed, filling_in(&known, edit)).await?;
        tx.commit().await?;
        return Ok(Added::Completed(completed));
    }
    let (punish, mut record) = (edit.punish, edit.new_record(actor));
    // It waits beside its original, as a reported one would.
    let original = closest
        .as_ref()
        .filter(|found| record.status == Status::Pending && found.verdict() == Verdict::Variant);
    record.variant_of = original.map(|found| (found.picture, found.evidence.clone()));
    let picture = upload.insert(&mut tx, closest.as_ref().map(|found| found.picture), record).await?;
    log(&mut tx, actor, picture.id, added("the picture", &picture)).await?;
    if removes(picture.status, picture.details.action) {
        tx.begin_cleanup(picture.id, punish, Timestamp::now() + Cleanup::DELAY).await?;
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
        return take_over(tx, actor, known, edit).await.map(Added::AlreadyListed);
    }
    let picture = tx.insert_picture(NewPicture { md5, pdq, ..edit.new_record(actor) }).await?;
    log(&mut tx, actor, picture.id, added("its hash", &picture)).await?;
    tx.commit().await?;
    Ok(Added::New(picture, None))
}

/// A feed's record that an operator adds too is theirs from then on, with what they gave. Any other is left as it is.
async fn take_over(mut tx: Transaction<'_>, actor: &str, known: Picture, given: Edit) -> Result<Picture> {
    if !known.custody.follows_feeds() {
        return Ok(known);
    }
    let (old, mut details) = (&known.details, given.details.unwrap_or_default());
    if details.lacks_description() {
        details.description = old.description.clone();
    }
    if details.labels.is_empty() {
        details.labels = old.labels.clone();
    }
    let status = given.status.or((known.status == Status::Disabled).then_some(Status::Pending));
    tx.set_custody(&[known.id], Custody::Kept).await?;
    log(&mut tx, actor, known.id, "Added it here too, so no feed changes it any more.".into()).await?;
    let edit = Edit { details: Some(details), status, ..given };
    let picture = apply(&mut tx, actor, Picture { custody: Custody::Kept, ..known }, edit).await?;
    tx.commit().await?;
    Ok(picture)
}

/// For an imported picture that has completed its record. As with any import, nothing is cleaned up.
pub(crate) async fn fill_in_imported(
    tx: &mut Transaction<'_>,
    actor: &str,
    old: Picture,
    given: Edit,
) -> ethos_store::Result<()> {
    tx.log(NewActivity::about_picture(actor, old.id, COMPLETED.into())).await?;
    let Edit { details, status, reworkings, .. } = filling_in(&old, given);
    let amendment =
        Amendment { details: details.unwrap_or_else(|| old.details.clone()), old, status, reworkings };
    changing::write(tx, actor, vec![amendment], EarlierPosts::Left).await.map(drop)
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
        // A hash alone has no reworkings, so nothing has been decided about them yet.
        reworkings: given.reworkings.max(Some(record.reworkings)),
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

/// What a plain approval gives it: `review`, whatever it was added with. A variant is left to inherit.
pub async fn reworkings_on_approval(store: &Store, id: PictureId) -> Result<Option<Reworkings>> {
    let is_plain = |picture: Picture| picture.status == Status::Pending && picture.variant_of.is_none();
    Ok(store.picture(id).await?.is_some_and(is_plain).then_some(Reworkings::Review))
}

pub(super) async fn apply(
    tx: &mut Transaction<'_>,
    actor: &str,
    picture: Picture,
    edit: Edit,
) -> Result<Picture> {
    let (id, status) = (picture.id, edit.status);
    let details = edit.details.unwrap_or(picture.details.clone());
    let amendment = Amendment { old: picture, details, status, reworkings: edit.reworkings };
    changing::write(tx, actor, vec![amendment], EarlierPosts::Deleted { punish: edit.punish }).await?;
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

/// What an operator can say of a clean-up that has not started.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ruling {
    /// Go ahead, though it is large.
    Confirm,
    /// Leave the earlier posts, and keep the picture live.
    Skip,
    /// Leave them, and return its reworkings to review. The picture returns to pending, unless it was live before.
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
        if tx.cleanup(id).await?.is_none_or(|cleanup| !cleanup.only_reworkings) {
            tx.set_status(&[id], Status::Pending, actor).await?;
            spam_reports::follow_decision(&mut tx, &[id], Status::Pending).await?;
        }
        tx.set_reworkings(&[id], Reworkings::Review).await?;
    }
    log(&mut tx, actor, id, done.into()).await?;
    Ok(tx.commit().await?)
}

pub(super) async fn log(
    tx: &mut Transaction<'_>,
    actor: &str,
    picture: PictureId,
    reason: String,
) -> Result<()> {
    Ok(tx.log(NewActivity::about_picture(actor, picture, reason)).await.map(drop)?)
}
