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
    /// The revision of the list that the operator was looking at. What is newer is left as it is.
    pub revision: i64,
    pub status: Option<Status>,
    pub description: Option<String>,
    pub add_label: Option<Label>,
    pub remove_label: Option<Label>,
    pub action: Option<Action>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Changed {
    pub pictures: u64,
    /// Those that somebody added or changed after the operator had loaded the list.
    pub overtaken: u64,
}

/// For pictures that were picked one by one: those that become live clean up, as after an approval.
pub async fn change_these(
    store: &Store,
    actor: &str,
    pictures: &[PictureId],
    change: &Change,
) -> Result<Changed> {
    let mut changed = Changed::default();
    for pictures in pictures.chunks(AT_A_TIME as usize) {
        change.apply(store, actor, pictures, true, &mut changed).await?;
    }
    Ok(changed)
}

/// Nobody has looked at each of these, so as with an import nothing is cleaned up.
pub async fn change_matching(
    store: &Store,
    actor: &str,
    filter: &PictureFilter,
    change: &Change,
) -> Result<Changed> {
    let (mut filter, mut changed) = (filter.clone(), Changed::default());
    loop {
        let pictures = store.picture_ids(&filter, Sort::Oldest, Page { skip: 0, take: AT_A_TIME }).await?;
        let Some(&last) = pictures.last() else { return Ok(changed) };
        change.apply(store, actor, &pictures, false, &mut changed).await?;
        filter.after = Some(last);
    }
}

impl Change {
    async fn apply(
        &self,
        store: &Store,
        actor: &str,
        ids: &[PictureId],
        cleans_up: bool,
        changed: &mut Changed,
    ) -> Result<()> {
        let mut tx = store.begin().await?;
        let (mut edited, mut decided) = (HashMap::<_, Vec<_>>::new(), Vec::new());
        let (mut harmless, mut entries) = (Vec::new(), Vec::new());
        for picture in tx.pictures_by_id(ids).await? {
            if picture.revision > self.revision {
                changed.overtaken += 1;
                continue;
            }
            let (details, status) = (self.details(&picture.details)?, self.status.unwrap_or(picture.status));
            entries.extend(changes(actor, &picture, &details, status));
            changed.pictures += u64::from(details != picture.details || status != picture.status);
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
        Ok(tx.commit().await?)
    }

    fn details(&self, old: &Details) -> std::result::Result<Details, Invalid> {
        let kept = old.labels.iter().filter(|label| Some(*label) != self.remove_label);
        let description = self.description.as_ref().unwrap_or(&old.description);
        Details::new(description, kept.chain(self.add_label).collect(), self.action.unwrap_or(old.action))
    }
}
