//! Tells what an edit has brought. Telegram also sends a reaction as an edit, dated now, and a post must not
//! answer for a picture that was listed long after it was posted.

use std::{
    hash::{DefaultHasher, Hash, Hasher},
    time::Duration,
};

use ethos_domain::{Cleanup, Timestamp};

use crate::chat::{Attachment, Message};

/// A file is dated by another of Telegram's servers than its message.
const SAME_MOMENT: Duration = Duration::from_secs(2);

/// Enough of a post to tell later whether it has changed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Version {
    pub as_of: Timestamp,
    words: u64,
    files: Box<[i64]>,
}

/// What is known of a post as it was before an edit.
pub enum Earlier {
    Seen(Version),
    /// Only the keys of those of its files that were kept for clean-ups, if any were.
    Kept(Vec<String>),
}

impl Version {
    pub fn of(message: &Message) -> Self {
        let Message { text, media_text, links, quote, buttons, preview, contact, .. } = message;
        let mut words = DefaultHasher::new();
        (text, media_text, links, quote, buttons, preview, contact).hash(&mut words);
        let files = message.pictures.iter().map(|picture| picture.largest.id).collect();
        Self { as_of: message.changed_at(), words: words.finish(), files }
    }

    /// Edits are dealt with side by side, and dated in whole seconds.
    pub fn followed_by(&self, next: Self) -> Self {
        match self.as_of.cmp(&next.as_of) {
            std::cmp::Ordering::Less => next,
            std::cmp::Ordering::Equal => {
                let gone = self.files.iter().filter(|file| !next.files.contains(file));
                Self { files: gone.chain(&next.files).copied().collect(), ..next }
            }
            std::cmp::Ordering::Greater => self.clone(),
        }
    }
}

/// The post with only the pictures that the edit brought. `None` if it brought neither pictures nor words.
pub fn news(edit: &Message, earlier: &Earlier) -> Option<Message> {
    let pictures: Vec<_> =
        edit.pictures.iter().filter(|picture| is_new(picture, edit, earlier)).cloned().collect();
    let has_new_words = match earlier {
        Earlier::Seen(version) => version.words != Version::of(edit).words,
        Earlier::Kept(_) => !may_be_a_reaction(edit),
    };
    (has_new_words || !pictures.is_empty()).then(|| Message { pictures, ..edit.clone() })
}

fn is_new(picture: &Attachment, edit: &Message, earlier: &Earlier) -> bool {
    match earlier {
        Earlier::Seen(version) => !version.files.contains(&picture.largest.id),
        Earlier::Kept(keys) if keys.contains(&picture.key()) => false,
        Earlier::Kept(keys) => {
            let has_gone = |key: &String| edit.pictures.iter().all(|shown| shown.key() != *key);
            // A file that is newer than its post, but not new, came with some earlier edit.
            let is_just_uploaded = picture.uploaded_at > edit.sent_at + SAME_MOMENT
                && edit.changed_at().since(picture.uploaded_at) < Cleanup::REACH;
            is_just_uploaded || keys.iter().any(has_gone)
        }
    }
}

/// A reaction is hidden only on a post that was never edited, and bots' own edits are hidden too.
fn may_be_a_reaction(edit: &Message) -> bool {
    match edit.edited_at {
        None => true,
        Some(at) if at.since(edit.sent_at) > Cleanup::REACH => edit.is_edit_hidden || edit.has_reactions,
        Some(_) => edit.is_edit_hidden && !edit.is_by_a_bot,
    }
}
