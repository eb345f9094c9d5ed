//! An album arrives as separate messages with no end marker, so its parts are remembered.

use std::num::NonZeroUsize;

use ethos_domain::{GroupId, MessageId, SenderId};
use lru::LruCache;
use parking_lot::Mutex;

use crate::chat::Message;

const REMEMBERED: NonZeroUsize = NonZeroUsize::new(2000).unwrap();

pub struct Albums(Mutex<LruCache<(GroupId, SenderId, i64), Album>>);

#[derive(Default)]
struct Album {
    parts: Vec<MessageId>,
    is_removed: bool,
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
            is_new && album.is_removed
        });
        noted.unwrap_or(false)
    }

    /// Marks the message's album as removed, and lists its parts so far.
    pub fn remove(&self, message: &Message) -> Vec<MessageId> {
        let parts = self.with_album(message, |album| {
            album.is_removed = true;
            album.parts.clone()
        });
        parts.unwrap_or_default()
    }

    fn with_album<T>(&self, message: &Message, change: impl FnOnce(&mut Album) -> T) -> Option<T> {
        let key = (message.group.id, message.sender.id, message.album?);
        Some(change(self.0.lock().get_or_insert_mut(key, Album::default)))
    }
}
