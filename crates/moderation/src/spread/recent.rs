//! The latest unlisted pictures and who posted them where, in memory alone.

use std::time::Duration;

use ethos_domain::{BotId, Md5, Timestamp};
use ethos_matcher::Silhouette;
use ethos_rules::facts::RecentCopy;
use lru::LruCache;

/// About 7 MB.
const MOST_FILES: usize = 10_000;
/// For so long an established member's post speaks for a picture.
const REMEMBERED: Duration = Duration::from_secs(24 * 3600);
/// Of one file.
const POSTS_OF_A_GROUP: usize = 3;
/// Any of these may be the established member's that speaks for it.
const POSTS_OF_A_TRUSTED_GROUP: usize = 15;
const MOST_POSTS: usize = 60;
/// Of the files that resemble one, so many from each group are looked at, and so many in all.
const FILES_OF_A_GROUP: usize = 2;
const MOST_LOOKALIKES: usize = 16;

/// By their keys.
pub struct RecentFiles(LruCache<String, File>);

#[derive(Default)]
struct File {
    /// Unless its verdict is from before any group had `propose` on.
    looks: Option<(Md5, Silhouette)>,
    posts: Vec<Post>,
}

#[derive(Clone)]
pub struct Post {
    /// It can tell the sender's rank.
    pub seen_by: BotId,
    pub copy: RecentCopy,
}

pub struct Lookalike {
    pub key: String,
    pub is_the_same_file: bool,
    pub posts: Vec<Post>,
}

impl Default for RecentFiles {
    fn default() -> Self {
        Self(crate::bounded_cache(MOST_FILES))
    }
}

impl RecentFiles {
    pub fn note_file(&mut self, key: String, md5: Md5, silhouette: Silhouette) {
        self.0.get_or_insert_mut(key, File::default).looks = Some((md5, silhouette));
    }

    /// Says whether it is news. A group's further posts of one file are not.
    pub fn note_post(&mut self, key: String, post: Post) -> bool {
        let (posts, new) = (&mut self.0.get_or_insert_mut(key, File::default).posts, &post.copy);
        let is_an_earlier_one =
            |known: &RecentCopy| known.group == new.group && known.sender.id == new.sender.id;
        posts.retain(|Post { copy, .. }| new.at.since(copy.at) < REMEMBERED && !is_an_earlier_one(copy));
        let is_current =
            |known: &RecentCopy| known.group == new.group && new.at.since(known.at) < REMEMBERED / 48;
        let before = posts.iter().filter(|known| is_current(&known.copy)).count();
        let is_news = before < POSTS_OF_A_GROUP;
        if is_news || (new.is_trusted && before < POSTS_OF_A_TRUSTED_GROUP) {
            if posts.len() >= MOST_POSTS {
                // A raid must not push out the post that speaks for the picture.
                posts.remove(
                    posts.iter().position(|known| known.copy.is_established != Some(true)).unwrap_or(0),
                );
            }
            posts.push(post);
        }
        is_news
    }

    pub fn note_rank(&mut self, key: &str, of: &RecentCopy) {
        let posts = self.0.peek_mut(key).into_iter().flat_map(|file| &mut file.posts);
        for known in
            posts.filter(|known| (known.copy.group, known.copy.sender.id) == (of.group, of.sender.id))
        {
            known.copy.is_established = of.is_established;
        }
    }

    /// The file itself, and then the likeliest.
    pub fn lookalikes(&self, key: &str, now: Timestamp) -> Vec<Lookalike> {
        let own = self.0.peek(key).and_then(|file| file.looks.as_ref());
        let resemblance = |other: &String, file: &File| match own.zip(file.looks.as_ref()) {
            _ if other == key => Some(u32::MAX),
            Some(((md5, _), (other, _))) if md5 == other => Some(u32::MAX),
            Some(((_, ours), (_, theirs))) => ours.resemblance(theirs),
            None => None,
        };
        let mut alike: Vec<_> =
            self.0.iter().filter_map(|(key, file)| Some((resemblance(key, file)?, key, file))).collect();
        alike.sort_by_key(|(resemblance, other, _)| (*other != key, std::cmp::Reverse(*resemblance)));
        let mut found = Vec::<Lookalike>::new();
        for (resemblance, key, file) in alike {
            let posts: Vec<_> =
                file.posts.iter().filter(|post| now.since(post.copy.at) < REMEMBERED).cloned().collect();
            let has_room = |post: &Post| {
                let is_from_there =
                    |known: &&Lookalike| known.posts.iter().any(|known| known.copy.group == post.copy.group);
                post.copy.is_established == Some(true)
                    || found.iter().filter(is_from_there).count() < FILES_OF_A_GROUP
            };
            if found.len() < MOST_LOOKALIKES && posts.iter().any(has_room) {
                found.push(Lookalike { key: key.clone(), is_the_same_file: resemblance == u32::MAX, posts });
            }
        }
        found
    }
}
