//! What operators have said that bears on a variant: whose reworkings go, and which variants were turned down.

use std::{collections::HashSet, sync::Arc};

use ethos_domain::{Action, Md5, PictureId, Reworkings, Status, Verdict};
use ethos_matcher::{Index, Match, Post};
use ethos_store::ListChange;

/// Fetches a listed picture's pixels.
pub type References<'a> = &'a mut dyn FnMut(PictureId) -> Option<Vec<u8>>;

/// Cheap to clone, so that it can go off the async threads with a post.
#[derive(Clone, Default)]
pub struct Instructions {
    removing: Arc<HashSet<PictureId>>,
    turned_down: Arc<HashSet<PictureId>>,
    turned_down_md5s: Arc<HashSet<Md5>>,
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
