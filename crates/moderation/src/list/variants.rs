//! What people have said that bears on a post which is no copy of a live picture: whose reworkings go, which variants
//! were turned down, and which pending pictures a group deletes already.

use std::{
    collections::{BTreeMap, HashSet},
    sync::Arc,
};

use ethos_domain::{Action, Md5, PictureId, Reworkings, Status, Verdict};
use ethos_matcher::{Index, Match, Pictures, Post};
use ethos_store::ListChange;

/// Fetches a listed picture's pixels.
pub type References<'a> = &'a mut dyn FnMut(PictureId) -> Option<Vec<u8>>;

/// Cheap to clone, so that it can go off the async threads with a post.
#[derive(Clone, Default)]
pub struct Instructions {
    removing: Arc<HashSet<PictureId>>,
    turned_down: Arc<HashSet<PictureId>>,
    turned_down_md5s: Arc<HashSet<Md5>>,
    held: Arc<BTreeMap<PictureId, Option<Md5>>>,
}

impl Instructions {
    /// Says whether a verdict may have changed.
    pub fn take_in(&mut self, change: &ListChange) -> bool {
        let (id, has_content) = (change.id, change.fingerprint.is_some());
        let removes = change.status == Status::Live
            && change.reworkings == Reworkings::Remove
            && change.action != Action::Nothing;
        set(&mut self.removing, id, removes && has_content)
            | set(&mut self.turned_down, id, change.is_turned_down && has_content)
            | change.md5.is_some_and(|md5| set(&mut self.turned_down_md5s, md5, change.is_turned_down))
    }

    /// Says whether that changed anything.
    pub fn hold(&mut self, held: BTreeMap<PictureId, Option<Md5>>) -> bool {
        std::mem::replace(&mut self.held, Arc::new(held)) != self.held
    }

    /// Those of the held pictures of which the post is a copy.
    pub fn held_copies(
        &self,
        md5: Md5,
        not_live: &Index,
        post: &Post,
        pictures: &mut dyn Pictures,
    ) -> Vec<PictureId> {
        let same_bytes: Vec<_> =
            self.held.iter().filter(|(_, held)| **held == Some(md5)).map(|(id, _)| *id).collect();
        let is_held_copy =
            |found: &Match| found.verdict() == Verdict::Copy && self.held.contains_key(&found.picture);
        let only_held = |id| self.held.contains_key(&id).then(|| pictures.reference(id))?;
        if self.held.is_empty() || !not_live.matches(post, only_held).any(|found| is_held_copy(&found)) {
            return same_bytes;
        }
        not_live
            .close_matches(post, pictures)
            .filter(is_held_copy)
            .map(|found| found.picture)
            .chain(same_bytes)
            .collect()
    }

    /// A post may be a variant of several live pictures. One whose reworkings are removed counts before the closest.
    pub fn prefer_removal(
        &self,
        closest: Match,
        live: &Index,
        post: &Post,
        references: References<'_>,
    ) -> Match {
        let is_removed =
            |found: &Match| found.evidence.finding.is_reworking() && self.removing.contains(&found.picture);
        if closest.verdict() != Verdict::Variant || is_removed(&closest) || self.removing.is_empty() {
            return closest;
        }
        let others = |id| (id != closest.picture && self.removing.contains(&id)).then(|| references(id))?;
        let removed = live.matches(post, others).find(is_removed);
        removed.unwrap_or(closest)
    }

    /// Whether the post is a picture that an operator has turned down, or a copy of one.
    pub fn spares(&self, md5: Md5, not_live: &Index, post: &Post, references: References<'_>) -> bool {
        let turned_down = |id| self.turned_down.contains(&id).then(|| references(id))?;
        self.turned_down_md5s.contains(&md5)
            || (!self.turned_down.is_empty()
                && not_live.matches(post, turned_down).any(|found| found.verdict() == Verdict::Copy))
    }
}

/// Says whether that changed anything.
fn set<T: Clone + Eq + std::hash::Hash>(items: &mut Arc<HashSet<T>>, item: T, is_in: bool) -> bool {
    items.contains(&item) != is_in
        && if is_in { Arc::make_mut(items).insert(item) } else { Arc::make_mut(items).remove(&item) }
}
