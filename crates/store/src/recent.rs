//! The pictures posted lately, kept so that an approval can clean up. No query here hands their
//! pixels to the console.

use ethos_domain::{BotId, Finding, GroupId, Md5, MessageId, Party, PictureId, ShownAs, Timestamp};
use sea_orm::{
    ColumnTrait, EntityTrait, JoinType, QueryFilter, QueryOrder, QuerySelect, QueryTrait, Set,
    sea_query::Expr,
};

use crate::{
    Result, Store, Transaction,
    entities::{recent_file, recent_match, recent_picture, recent_post, recent_post::Column},
    parse,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RecentFile {
    pub id: i64,
    pub md5: Md5,
    pub sketch: Vec<u8>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RecentPost {
    pub file_key: String,
    pub bot: BotId,
    pub group: GroupId,
    pub message: MessageId,
    pub sender: Party,
    pub shown_as: ShownAs,
    pub posted_at: Timestamp,
}

impl RecentPost {
    /// A supergroup's message is the same whichever bot saw it.
    pub(crate) fn key(&self) -> String {
        let seen_by = if self.group.is_basic() { self.bot.0 } else { 0 };
        format!("{}/{seen_by}/{}/{}", self.group, self.message, self.file_key)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PostState {
    /// Telegram has not been asked about it or its sender.
    Unchecked,
    Removable,
    /// Deleted already, though its sender can still be punished.
    Gone,
    /// Spared, or cleaned up.
    Settled,
}

impl PostState {
    pub(crate) fn as_str(self) -> &'static str {
        match self {
            Self::Unchecked => "unchecked",
            Self::Removable => "removable",
            Self::Gone => "gone",
            Self::Settled => "settled",
        }
    }
}

impl Store {
    /// 0 if there is none.
    pub async fn last_recent_file(&self) -> Result<i64> {
        let query = recent_file::Entity::find().select_only().expr(recent_file::Column::Id.max());
        Ok(query.into_tuple::<Option<i64>>().one(&self.db).await?.flatten().unwrap_or(0))
    }

    /// In the order in which they were first posted.
    pub async fn recent_files(&self, after: i64, take: u64) -> Result<Vec<RecentFile>> {
        let file = recent_file::Column::Id;
        let kept = recent_file::Entity::belongs_to(recent_picture::Entity)
            .from(file)
            .to(recent_picture::Column::FileId);
        let query = recent_file::Entity::find().select_only().columns([file, recent_file::Column::Md5]);
        let query = query.column(recent_picture::Column::Sketch).join(JoinType::InnerJoin, kept.into());
        let rows: Vec<(i64, String, Vec<u8>)> =
            query.filter(file.gt(after)).order_by_asc(file).limit(take).into_tuple().all(&self.db).await?;
        rows.into_iter().map(|(id, md5, sketch)| Ok(RecentFile { id, md5: parse(&md5)?, sketch })).collect()
    }

    pub async fn has_recent_post(&self, post: &RecentPost) -> Result<bool> {
        Ok(recent_post::Entity::find().filter(Column::Key.eq(post.key())).one(&self.db).await?.is_some())
    }

    /// The keys of the files that this bot has kept of a message.
    pub async fn recent_files_of(
        &self,
        bot: BotId,
        group: GroupId,
        message: MessageId,
    ) -> Result<Vec<String>> {
        let file = recent_post::Entity::belongs_to(recent_file::Entity)
            .from(Column::FileId)
            .to(recent_file::Column::Id);
        let query = recent_post::Entity::find().join(JoinType::InnerJoin, file.into());
        let query = query.filter(Column::MessageId.eq(message.0)).filter(Column::GroupId.eq(group.0));
        let query = query
            .apply_if(group.is_basic().then_some(bot), |query, bot| query.filter(Column::BotId.eq(bot.0)));
        Ok(query.select_only().column(recent_file::Column::Key).into_tuple().all(&self.db).await?)
    }

    /// By its file's key.
    pub async fn recent_sketch(&self, key: &str) -> Result<Option<Vec<u8>>> {
        self.kept_of(key, recent_picture::Column::Sketch).await
    }

    /// Likewise.
    pub async fn recent_grey(&self, key: &str) -> Result<Option<Vec<u8>>> {
        self.kept_of(key, recent_picture::Column::Grey).await
    }

    async fn kept_of(&self, key: &str, part: recent_picture::Column) -> Result<Option<Vec<u8>>> {
        let file = recent_file::Entity::find()
            .select_only()
            .column(recent_file::Column::Id)
            .filter(recent_file::Column::Key.eq(key));
        let query = recent_picture::Entity::find().select_only().column(part);
        Ok(query
            .filter(recent_picture::Column::FileId.in_subquery(file.into_query()))
            .into_tuple()
            .one(&self.db)
            .await?)
    }

    pub async fn recent_pixels(&self, file: i64) -> Result<Option<Vec<u8>>> {
        Ok(recent_picture::Entity::find_by_id(file).one(&self.db).await?.map(|row| row.grey))
    }
}

impl Transaction<'_> {
    pub async fn set_post_state(&mut self, id: i64, state: PostState) -> Result<()> {
        let update = recent_post::Entity::update_many().col_expr(Column::State, Expr::val(state.as_str()));
        update.filter(Column::Id.eq(id)).exec(&self.db).await?;
        Ok(())
    }

    /// Does nothing if the file has been dropped meanwhile.
    pub async fn note_earlier_copy(&mut self, picture: PictureId, file: i64, finding: Finding) -> Result<()> {
        if recent_file::Entity::find_by_id(file).one(&self.db).await?.is_some() {
            let row = recent_match::ActiveModel {
                picture_id: Set(picture.0),
                file_id: Set(file),
                finding: Set(finding.to_string()),
            };
            recent_match::Entity::insert(row)
                .on_conflict_do_nothing()
                .exec_without_returning(&self.db)
                .await?;
        }
        Ok(())
    }

    /// For a file whose largest size is known to be the picture, though another size was kept.
    pub async fn note_same_file(&mut self, picture: PictureId, key: &str) -> Result<()> {
        match self.recent_file(key).await? {
            Some(file) => self.note_earlier_copy(picture, file.id, Finding::SameBytes).await,
            None => Ok(()),
        }
    }

    async fn recent_file(&self, key: &str) -> Result<Option<recent_file::Model>> {
        Ok(recent_file::Entity::find().filter(recent_file::Column::Key.eq(key)).one(&self.db).await?)
    }
}
