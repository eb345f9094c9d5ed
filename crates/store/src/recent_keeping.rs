//! Adds to the [recent pictures](crate::recent), and drops the oldest.

use std::collections::{BTreeMap, HashMap, HashSet};

use ethos_domain::{Md5, Timestamp};
use sea_orm::{
    ColumnTrait, EntityTrait, ExprTrait, QueryFilter, QueryOrder, QuerySelect, Set, sea_query::Expr,
};

use crate::{
    PostState, RecentPost, Result, Transaction,
    entities::{
        recent_file,
        recent_file::Column::{Bytes, Id, Key, PostedAt},
        recent_picture, recent_post,
        recent_post::Column,
    },
    storable,
};

/// What one post's row counts for against the limit on size.
const BYTES_A_POST: i64 = 200;
const DROPPED_AT_A_TIME: u64 = 500;

pub struct NewRecentFile {
    /// Telegram's name for the file.
    pub key: String,
    pub md5: Md5,
    pub sketch: Vec<u8>,
    pub grey: Vec<u8>,
}

pub enum Recent {
    File(NewRecentFile),
    Post(RecentPost),
}

impl Recent {
    fn file_key(&self) -> &str {
        match self {
            Self::File(file) => &file.key,
            Self::Post(post) => &post.file_key,
        }
    }
}

impl Transaction<'_> {
    /// A few statements, however many there are. It passes over a file that is kept already, and a post whose file is not.
    pub async fn keep_recent(&mut self, batch: &[Recent]) -> Result<()> {
        let query = recent_file::Entity::find().select_only().columns([Key, Id]);
        let query = query.filter(Key.is_in(batch.iter().map(Recent::file_key)));
        let mut ids: HashMap<String, i64> = query.into_tuple().all(&self.db).await?.into_iter().collect();
        let (mut files, mut posts, mut keys) = (Vec::new(), Vec::new(), HashSet::new());
        for recent in batch {
            match recent {
                Recent::File(file) if !ids.contains_key(&file.key) && keys.insert(&file.key) => {
                    files.push(file)
                }
                Recent::File(_) => {}
                Recent::Post(post) => posts.push(post),
            }
        }
        if !files.is_empty() {
            ids.extend(self.insert_recent_files(&files).await?);
        }
        let posts: Vec<_> =
            posts.into_iter().filter_map(|post| Some((*ids.get(&post.file_key)?, post))).collect();
        if posts.is_empty() { Ok(()) } else { self.insert_recent_posts(&posts).await }
    }

    /// Returns their ids, by key.
    async fn insert_recent_files(&mut self, files: &[&NewRecentFile]) -> Result<HashMap<String, i64>> {
        let rows = files.iter().map(|file| recent_file::ActiveModel {
            key: Set(file.key.clone()),
            md5: Set(file.md5.into()),
            posted_at: Set(Timestamp::now().0),
            bytes: Set((file.sketch.len() + file.grey.len()) as i64),
            ..Default::default()
        });
        let inserted = recent_file::Entity::insert_many(rows).exec_with_returning(&self.db).await?;
        let ids: HashMap<_, _> = inserted.into_iter().map(|row| (row.key, row.id)).collect();
        let rows = files.iter().filter_map(|file| {
            Some(recent_picture::ActiveModel {
                file_id: Set(*ids.get(&file.key)?),
                sketch: Set(file.sketch.clone()),
                grey: Set(file.grey.clone()),
            })
        });
        recent_picture::Entity::insert_many(rows).exec_without_returning(&self.db).await?;
        Ok(ids)
    }

    /// Each with its file's id.
    async fn insert_recent_posts(&mut self, posts: &[(i64, &RecentPost)]) -> Result<()> {
        let rows = posts.iter().map(|(file, post)| recent_post::ActiveModel {
            key: Set(post.key()),
            file_id: Set(*file),
            bot_id: Set(post.bot.0),
            group_id: Set(post.group.0),
            message_id: Set(post.message.0),
            sender_id: Set(post.sender.id.0),
            sender_name: Set(storable(&post.sender.name)),
            shown_as: Set(post.shown_as.to_string()),
            state: Set(PostState::Unchecked.as_str().into()),
            posted_at: Set(post.posted_at.0),
            ..Default::default()
        });
        recent_post::Entity::insert_many(rows)
            .on_conflict_do_nothing_on([Column::Key])
            .exec_without_returning(&self.db)
            .await?;

        let mut files_by_growth: BTreeMap<i64, Vec<i64>> = BTreeMap::new();
        for (file, _) in posts {
            let times = posts.iter().filter(|(other, _)| other == file).count() as i64;
            files_by_growth.entry(times * BYTES_A_POST).or_default().push(*file);
        }
        for (growth, files) in files_by_growth {
            recent_file::Entity::update_many()
                .col_expr(PostedAt, Expr::val(Timestamp::now().0))
                .col_expr(Bytes, Expr::col(Bytes).add(growth))
                .filter(Id.is_in(files))
                .exec(&self.db)
                .await?;
        }
        Ok(())
    }

    /// Drops what is older than `before`, then the oldest files until the rest fit in `most_bytes`.
    pub async fn prune_recent(&mut self, before: Timestamp, most_bytes: u64) -> Result<()> {
        recent_post::Entity::delete_many().filter(Column::PostedAt.lt(before.0)).exec(&self.db).await?;
        recent_file::Entity::delete_many().filter(PostedAt.lt(before.0)).exec(&self.db).await?;
        let total = recent_file::Entity::find().select_only().expr(Bytes.sum().cast_as("bigint"));
        let total: Option<Option<i64>> = total.into_tuple().one(&self.db).await?;
        let mut excess = total.flatten().unwrap_or(0).saturating_sub_unsigned(most_bytes);
        while excess > 0 {
            let oldest =
                recent_file::Entity::find().order_by_asc(PostedAt).order_by_asc(Id).limit(DROPPED_AT_A_TIME);
            let mut dropped = Vec::new();
            for file in oldest.all(&self.db).await? {
                if excess > 0 {
                    excess -= file.bytes;
                    dropped.push(file.id);
                }
            }
            recent_file::Entity::delete_many().filter(Id.is_in(dropped)).exec(&self.db).await?;
        }
        Ok(())
    }
}
