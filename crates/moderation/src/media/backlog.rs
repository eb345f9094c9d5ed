//! The unknown pictures that wait to be judged: whose turn it is, and whether there are too many.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use ethos_domain::GroupId;
use tokio::sync::OwnedSemaphorePermit;

use crate::turns::Turns;

/// Enough to keep a group's downloads and two cores busy. Another group's photo waits for no more of its than these.
const PHOTOS_A_GROUP: usize = 6;
/// About a second's work for two cores.
const OVERLOAD: usize = 500;

/// Of all bots together.
static WAITING: AtomicUsize = AtomicUsize::new(0);

/// What is optional is then left undone.
pub fn is_overloaded() -> bool {
    WAITING.load(Relaxed) > OVERLOAD
}

pub struct Backlog(Turns<GroupId>);

/// A photo counts as waiting until this is dropped.
pub struct Place(Option<OwnedSemaphorePermit>);

impl Default for Backlog {
    fn default() -> Self {
        Self(Turns::new(PHOTOS_A_GROUP))
    }
}

impl Backlog {
    /// Taken before the download, so that one group's flood does not fill the room for everyone's photos.
    pub async fn turn(&self, group: GroupId) -> Place {
        WAITING.fetch_add(1, Relaxed);
        let mut place = Place(None);
        place.0 = self.0.take(group).await;
        place
    }
}

impl Drop for Place {
    fn drop(&mut self) {
        WAITING.fetch_sub(1, Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use futures::FutureExt;

    use super::*;

    #[test]
    fn a_flood_in_one_group_keeps_no_other_waiting_and_is_an_overload_only_while_it_lasts() {
        let backlog = Backlog::default();
        let mut flood: Vec<_> = (0..=OVERLOAD).map(|_| backlog.turn(GroupId(-1)).boxed()).collect();
        let served: Vec<_> = flood.iter_mut().filter_map(FutureExt::now_or_never).collect();
        assert_eq!(served.len(), PHOTOS_A_GROUP);
        assert!(is_overloaded() && backlog.turn(GroupId(-2)).now_or_never().is_some());
        drop(flood);
        assert!(!is_overloaded());
    }
}
