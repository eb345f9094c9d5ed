//! One change to many pictures.

use std::collections::HashMap;

use ethos_domain::{Action, Cleanup, Details, Invalid, Label, PictureId, Status, Timestamp};
use ethos_store::{Page, PictureFilter, Sort, Store};

use super::{
    Result,
    pictures::{changes, removes},
};

/// Few enough that the bots' own writes are not kept waiting.
const AT_A_TIME: u64 = 500;

/// Whatever is `None` stays as each picture has it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Change {
    pub status: Option<Status>,
    pub description: Option<String>,
    pub add_label: Option<Label>,
    pub remove_label: Option<Label>,
    pub action: Option<Action>,
}

/// For pictures that were picked one by one: those that become live clean up, as after an approval.
/// Returns how many were changed.
pub async fn change_these(
    store: &Store,
    actor: &str,
    pictures: &[PictureId],
    change: &Change,
) -> Result<u64> {
    let mut changed = 0;
    for pictures in pictures.chunks(AT_A_TIME as usize) {
        changed += change.apply(store, actor, pictures, true).await?;
    }
    Ok(changed)
}

/// Nobody has looked at each of these, so as with an import nothing is cleaned up.
pub async fn change_matching(
    store: &Store,
    actor: &str,
    filter: &PictureFilter,
    change: &Change,
) -> Result<u64> {
    let (mut filter, mut changed) = (filter.clone(), 0);
    loop {
        let pictures = store.picture_ids(&filter, Sort::Oldest, Page { skip: 0, take: AT_A_TIME }).await?;
        let Some(&last) = pictures.last() else { return Ok(changed) };
        changed += change.apply(store, actor, &pictures, false).await?;
        filter.after = Some(last);
    }
}

impl Change {
    async fn apply(&self, store: &Store, actor: &str, ids: &[PictureId], cleans_up: bool) -> Result<u64> {
        let mut tx = store.begin().await?;
        let (mut edited, mut decided) = (HashMap::<_, Vec<_>>::new(), Vec::new());
        let (mut harmless, mut entries, mut changed) = (Vec::new(), Vec::new(), 0);
        for picture in tx.pictures_by_id(ids).await? {
            let (details, status) = (self.details(&picture.details)?, self.status.unwrap_or(picture.status));
            entries.extend(changes(actor, &picture, &details, status));
            changed += u64::from(details != picture.details || status != picture.status);
            if !removes(status, details.action) {
                harmless.push(picture.id);
            } else if cleans_up && status != picture.status {
                tx.begin_cleanup(picture.id, false, Timestamp::now() + Cleanup::DELAY).await?;
            }
            if status != picture.status {
                decided.push(picture.id);
            }
            if details != picture.details {
                edited.entry(details).or_default().push(picture.id);
            }
        }
        for (details, ids) in edited {
            tx.set_details(&ids, &details).await?;
        }
        if let Some(status) = self.status {
            tx.set_status(&decided, status, actor).await?;
        }
        tx.cancel_cleanups(&harmless).await?;
        tx.log_all(entries).await?;
        tx.commit().await?;
        Ok(changed)
    }

    fn details(&self, old: &Details) -> std::result::Result<Details, Invalid> {
        let kept = old.labels.iter().filter(|label| Some(*label) != self.remove_label);
        let description = self.description.as_ref().unwrap_or(&old.description);
        Details::new(description, kept.chain(self.add_label).collect(), self.action.unwrap_or(old.action))
    }
}
