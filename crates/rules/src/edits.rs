//! Tells what an edit has brought. Telegram also sends a reaction as an edit, dated now, and a post must not
//! answer for a picture that was listed long after it was posted.

use std::{hash::BuildHasher, time::Duration};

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
    /// The hasher's keys must be secret, or two texts could be made to look alike.
    pub fn of(message: &Message, hasher: &impl BuildHasher) -> Self {
        let Message { text, media_text, links, quote, buttons, preview, contact, .. } = message;
        let words = hasher.hash_one((text, media_text, links, quote, buttons, preview, contact));
        let files = message.pictures.iter().map(|picture| picture.largest.id).collect();
        Self { as_of: message.changed_at(), words, files }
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
pub fn news(edit: &Message, earlier: &Earlier, hasher: &impl BuildHasher) -> Option<Message> {
    let pictures: Vec<_> =
        edit.pictures.iter().filter(|picture| is_new(picture, edit, earlier)).cloned().collect();
    let has_new_words = match earlier {
        Earlier::Seen(version) => version.words != Version::of(edit, hasher).words,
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

#[cfg(test)]
mod tests {
    use std::hash::RandomState;

    use super::*;
    use crate::testing::{NOW, ago, message, photo};

    const MONTH: u64 = 30 * 24 * 3600;

    #[test]
    fn a_picture_is_new_if_it_is_another_than_before_or_newer_than_its_post() {
        let hasher = RandomState::new();
        let post = |file: i64, uploaded| Message {
            sent_at: ago(MONTH),
            edited_at: Some(NOW),
            is_edit_hidden: true,
            pictures: vec![Attachment { uploaded_at: ago(uploaded), ..photo(file) }],
            ..message("Beware")
        };
        let seen = |message: Message| Earlier::Seen(Version::of(&message, &hasher));
        for (earlier, uploaded, is_new) in [
            (Earlier::Kept(vec![]), MONTH, false),
            (Earlier::Kept(vec![]), 5, true),
            (Earlier::Kept(vec![]), MONTH / 2, false),
            (Earlier::Kept(vec![photo(1).key()]), 5, false),
            (Earlier::Kept(vec![photo(2).key()]), 2 * MONTH, true),
            (seen(post(1, 5)), 5, false),
            (seen(post(2, MONTH)), 2 * MONTH, true),
            (seen(message("Beware")), 2 * MONTH, true),
        ] {
            assert_eq!(news(&post(1, uploaded), &earlier, &hasher).is_some(), is_new, "{uploaded}");
        }
    }

    #[test]
    fn of_a_post_that_is_not_remembered_only_what_can_be_no_reaction_has_new_words() {
        for (age, is_edit_hidden, is_by_a_bot, has_reactions, is_news) in [
            (60, false, false, true, true),
            (60, true, false, true, false),
            (60, true, true, false, true),
            (MONTH, false, false, false, true),
            (MONTH, false, false, true, false),
            (MONTH, true, true, false, false),
        ] {
            let edit = Message {
                sent_at: ago(age),
                edited_at: Some(NOW),
                is_edit_hidden,
                is_by_a_bot,
                has_reactions,
                ..message("Hello")
            };
            assert_eq!(
                news(&edit, &Earlier::Kept(vec![]), &RandomState::new()).is_some(),
                is_news,
                "{edit:?}"
            );
        }
    }
}
