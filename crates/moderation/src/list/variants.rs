//! What people have said that bears on a post which is no copy of a live picture: whose reworkings go, which variants
//! were turned down, and which pending pictures a group deletes already.

use std::{
    collections::{BTreeMap, HashSet},
    sync::Arc,
};

use ethos_domain::{Action, Md5, PictureId, Reworkings, Status, Verdict};
use ethos_matcher::{Index, Match, Pictures};
use ethos_store::ListChange;

use super::medium::Posted;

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
        post: &dyn Posted,
        pictures: &mut dyn Pictures,
    ) -> Vec<PictureId> {
        if self.held.is_empty() {
            return Vec::new();
        }
        let same_bytes = self.held.iter().filter(|(_, held)| **held == Some(md5)).map(|(id, _)| *id);
        let found = post.close_matches(not_live, &|id| self.held.contains_key(&id), pictures);
        found.into_iter().filter(is_a_copy).map(|found| found.picture).chain(same_bytes).collect()
    }

    /// A post may be a variant of several live pictures. One whose reworkings are removed counts before the closest.
    pub fn prefer_removal(
        &self,
        closest: Match,
        live: &Index,
        post: &dyn Posted,
        pictures: &mut dyn Pictures,
    ) -> Match {
        let is_removed =
            |found: &Match| found.evidence.finding.is_reworking() && self.removing.contains(&found.picture);
        if closest.verdict() != Verdict::Variant || is_removed(&closest) || self.removing.is_empty() {
            return closest;
        }
        let is_another = |id| id != closest.picture && self.removing.contains(&id);
        post.first_match(live, &is_another, &is_removed, pictures).unwrap_or(closest)
    }

    /// Whether the post is a picture that an operator has turned down, or a copy of one.
    pub fn spares(&self, md5: Md5, not_live: &Index, post: &dyn Posted, pictures: &mut dyn Pictures) -> bool {
        self.turned_down_md5s.contains(&md5)
            || (!self.turned_down.is_empty()
                && post
                    .first_match(not_live, &|id| self.turned_down.contains(&id), &is_a_copy, pictures)
                    .is_some())
    }
}

fn is_a_copy(found: &Match) -> bool {
    found.verdict() == Verdict::Copy
}

/// Says whether that changed anything.
fn set<T: Clone + Eq + std::hash::Hash>(items: &mut Arc<HashSet<T>>, item: T, is_in: bool) -> bool {
    items.contains(&item) != is_in
        && if is_in { Arc::make_mut(items).insert(item) } else { Arc::make_mut(items).remove(&item) }
}
