//! One change to many pictures.

use ethos_domain::{Action, Details, Invalid, Label, PictureId, Reworkings, Status};
use ethos_store::{Page, PictureFilter, Sort, Store};

use super::{
    Result,
    changing::{self, Amendment, EarlierPosts},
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
    pub reworkings: Option<Reworkings>,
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
        change.apply(store, actor, pictures, EarlierPosts::Deleted { punish: false }, &mut changed).await?;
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
        change.apply(store, actor, &pictures, EarlierPosts::Left, &mut changed).await?;
        filter.after = Some(last);
    }
}

impl Change {
    async fn apply(
        &self,
        store: &Store,
        actor: &str,
        ids: &[PictureId],
        earlier_posts: EarlierPosts,
        changed: &mut Changed,
    ) -> Result<()> {
        let mut tx = store.begin().await?;
        let mut amendments = Vec::new();
        for old in tx.pictures_by_id(ids).await? {
            if old.revision > self.revision {
                changed.overtaken += 1;
                continue;
            }
            let (details, status) = (self.details(&old.details)?, self.status);
            amendments.push(Amendment { old, details, status, reworkings: self.reworkings });
        }
        changed.pictures += changing::write(&mut tx, actor, amendments, earlier_posts).await?;
        Ok(tx.commit().await?)
    }

    fn details(&self, old: &Details) -> std::result::Result<Details, Invalid> {
        let kept = old.labels.iter().filter(|label| Some(*label) != self.remove_label);
        let description = self.description.as_ref().unwrap_or(&old.description);
        Details::new(description, kept.chain(self.add_label).collect(), self.action.unwrap_or(old.action))
    }
}
