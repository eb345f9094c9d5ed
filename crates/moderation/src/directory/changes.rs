//! Which groups have changed lately, so that whoever follows them need not look at all.

use std::{
    collections::{BTreeSet, VecDeque},
    sync::Arc,
};

use ethos_domain::{GroupId, settings::GroupSettings};
use ethos_store::GroupState;

/// Whoever is further behind looks at every group.
const REMEMBERED: usize = 4096;

#[derive(Default)]
pub struct Changes {
    latest: VecDeque<GroupId>,
    count: u64,
}

/// How far a follower has got. A new one has seen nothing.
#[derive(Default)]
pub struct Seen(Option<u64>);

pub struct Changed {
    pub is_everything: bool,
    pub groups: Vec<(Arc<GroupState>, GroupSettings)>,
}

impl Changes {
    pub fn note(&mut self, group: GroupId) {
        if self.latest.len() == REMEMBERED {
            self.latest.pop_front();
        }
        self.latest.push_back(group);
        self.count += 1;
    }

    pub fn note_all(&mut self) {
        self.latest.clear();
        self.count += 1;
    }

    /// `None` stands for every group.
    pub fn since(&self, Seen(seen): &mut Seen) -> Option<BTreeSet<GroupId>> {
        let unseen = usize::try_from(self.count - seen.replace(self.count)?).ok()?;
        Some(self.latest.range(self.latest.len().checked_sub(unseen)?..).copied().collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_follower_gets_only_what_has_changed_unless_it_is_new_or_far_behind_or_all_has() {
        let (mut changes, mut seen) = (Changes::default(), Seen::default());
        changes.note(GroupId(-1));
        assert_eq!(changes.since(&mut seen), None);
        [-2, -3, -2].into_iter().for_each(|id| changes.note(GroupId(id)));
        assert_eq!(changes.since(&mut seen), Some([GroupId(-2), GroupId(-3)].into()));
        assert_eq!(changes.since(&mut seen), Some([].into()));
        changes.note_all();
        changes.note(GroupId(-2));
        assert_eq!(changes.since(&mut seen), None);
        (0..=REMEMBERED).for_each(|_| changes.note(GroupId(-4)));
        assert_eq!(changes.since(&mut seen), None);
    }
}
