//! An album arrives as separate messages with no end marker, so its parts are remembered.

use std::num::NonZeroUsize;

use ethos_domain::{GroupId, MessageId, SenderId};
use ethos_rules::{Case, chat::Message, facts::Grounds};
use lru::LruCache;
use parking_lot::Mutex;

const REMEMBERED: NonZeroUsize = NonZeroUsize::new(2000).unwrap();

pub struct Albums(Mutex<LruCache<(GroupId, SenderId, i64), Album>>);

#[derive(Default)]
struct Album {
    parts: Vec<MessageId>,
    removed_on: Option<Grounds>,
}

impl Default for Albums {
    fn default() -> Self {
        Self(Mutex::new(LruCache::new(REMEMBERED)))
    }
}

impl Albums {
    /// True for a new part of an album that has been removed.
    pub fn note(&self, message: &Message) -> bool {
        let Some(album) = message.album else { return false };
        let mut albums = self.0.lock();
        let album = albums.get_or_insert_mut((message.group.id, message.sender.id, album), Album::default);
        let is_new = !album.parts.contains(&message.id);
        album.parts.extend(is_new.then_some(message.id));
        is_new && album.removed_on.is_some()
    }

    /// Marks an album of the case's subject as removed, and lists its parts so far.
    pub(super) fn remove(&self, case: &Case, album: i64, grounds: Grounds) -> Vec<MessageId> {
        let mut albums = self.0.lock();
        let album = albums.get_or_insert_mut((case.group, case.subject.id, album), Album::default);
        let entry = grounds.entry.or(album.removed_on.and_then(|earlier| earlier.entry));
        album.removed_on = Some(Grounds { entry, ..grounds });
        album.parts.clone()
    }

    pub fn grounds(&self, case: &Case) -> Option<Grounds> {
        self.0.lock().get(&(case.group, case.subject.id, case.album?))?.removed_on
    }
}
