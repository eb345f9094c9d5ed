//! An album arrives as separate messages with no end marker, so its parts are remembered.

use std::num::NonZeroUsize;

use ethos_domain::{Cause, GroupId, MessageId, PictureId, SenderId};
use lru::LruCache;
use parking_lot::Mutex;

use crate::chat::Message;

const REMEMBERED: NonZeroUsize = NonZeroUsize::new(2000).unwrap();

pub struct Albums(Mutex<LruCache<(GroupId, SenderId, i64), Album>>);

#[derive(Default)]
struct Album {
    parts: Vec<MessageId>,
    removed_on: Option<Grounds>,
}

/// Why an album was removed.
#[derive(Clone, Copy)]
pub struct Grounds {
    pub cause: Cause,
    pub picture: Option<PictureId>,
    /// The decision's entry in the log.
    pub entry: Option<i64>,
}

impl Default for Albums {
    fn default() -> Self {
        Self(Mutex::new(LruCache::new(REMEMBERED)))
    }
}

impl Albums {
    /// True for a new part of an album that has been removed.
    pub fn note(&self, message: &Message) -> bool {
        let noted = self.with_album(message, |album| {
            let is_new = !album.parts.contains(&message.id);
            if is_new {
                album.parts.push(message.id);
            }
            is_new && album.removed_on.is_some()
        });
        noted.unwrap_or(false)
    }

    /// Marks the message's album as removed, and lists its parts so far.
    pub fn remove(&self, message: &Message, grounds: Grounds) -> Vec<MessageId> {
        let parts = self.with_album(message, |album| {
            let entry = grounds.entry.or(album.removed_on.and_then(|earlier| earlier.entry));
            album.removed_on = Some(Grounds { entry, ..grounds });
            album.parts.clone()
        });
        parts.unwrap_or_default()
    }

    pub fn grounds(&self, message: &Message) -> Option<Grounds> {
        self.with_album(message, |album| album.removed_on)?
    }

    fn with_album<T>(&self, message: &Message, change: impl FnOnce(&mut Album) -> T) -> Option<T> {
        let key = (message.group.id, message.sender.id, message.album?);
        Some(change(self.0.lock().get_or_insert_mut(key, Album::default)))
    }
}
