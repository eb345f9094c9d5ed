//! The recent posts that are copies or reworkings of a picture: how many there are, and which a clean-up takes.

use std::collections::HashMap;

use ethos_domain::{
    BotId, Cleanup, Finding, GroupId, MessageId, Party, Picture, PictureId, Reach, Reworkings, SenderId,
    Timestamp, settings::Variants,
};
use sea_orm::{
    ColumnTrait, EntityTrait, ExprTrait, JoinType, QueryFilter, QueryOrder, QuerySelect, QueryTrait, Select,
    sea_query::{Expr, SimpleExpr},
};

use crate::{
    Result, Store, Transaction,
    bulk::ROWS_A_QUERY,
    entities::{picture, recent_file, recent_match, recent_post, recent_post::Column},
    groups::DEFAULTS,
    parse,
    recent::{PostState, RecentPost},
};

const STANDING: &[PostState] = &[PostState::Unchecked, PostState::Removable];

/// A recent post that is a copy or a reworking of a picture.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EarlierCopy {
    pub id: i64,
    pub post: RecentPost,
    pub picture: PictureId,
    pub finding: Finding,
}

impl Store {
    /// What approving each picture, with its reworkings, would delete. One that has not been counted yet is left out.
    pub async fn reach(&self, pictures: &[PictureId]) -> Result<HashMap<PictureId, Reach>> {
        self.count_posts(pictures, Expr::val(true)).await
    }

    /// Likewise, but only what each picture's clean-up is going to take.
    pub async fn cleanup_reach(&self, pictures: &[PictureId]) -> Result<HashMap<PictureId, Reach>> {
        self.count_posts(pictures, is_wanted()).await
    }

    async fn count_posts(&self, pictures: &[PictureId], among: Expr) -> Result<HashMap<PictureId, Reach>> {
        let ids = || pictures.iter().map(|id| id.0);
        let counted = picture::Entity::find().select_only().column(picture::Column::Id);
        let counted =
            counted.filter(picture::Column::Id.is_in(ids()).and(picture::Column::SweptTo.is_not_null()));
        let counted: Vec<i64> = counted.into_tuple().all(&self.db).await?;
        let count = async |states, kind: Expr| -> Result<HashMap<i64, (u64, u64)>> {
            let query = copies(states).filter(recent_match::Column::PictureId.is_in(ids()));
            let query = query.filter(kind).filter(among.clone()).select_only();
            let query =
                query.column(recent_match::Column::PictureId).group_by(recent_match::Column::PictureId);
            let query = query.expr(Column::Id.count()).expr(Column::GroupId.into_expr().count_distinct());
            let rows: Vec<(i64, i64, i64)> = query.into_tuple().all(&self.db).await?;
            Ok(rows
                .into_iter()
                .map(|(id, posts, groups)| (id, (posts.unsigned_abs(), groups.unsigned_abs())))
                .collect())
        };
        let counts = [
            count(STANDING, is_reworking().not()).await?,
            count(&[PostState::Gone], is_reworking().not()).await?,
            count(STANDING, is_removable_reworking()).await?,
        ];
        let reach = |id| {
            let [(posts, groups), (gone, _), (reworkings, reworking_groups)] =
                counts.each_ref().map(|counts| counts.get(&id).copied().unwrap_or_default());
            Reach { posts, groups, gone, reworkings, reworking_groups }
        };
        Ok(counted.into_iter().map(|id| (PictureId(id), reach(id))).collect())
    }

    /// The copies that this bot saw and has not yet asked Telegram about.
    pub async fn unchecked_copies(&self, bot: BotId, take: u64) -> Result<Vec<EarlierCopy>> {
        self.copies_to_deal_with(bot, None, &[], take).await
    }

    /// This bot's copies of a picture that are still to be cleaned up, or with `None` its unchecked copies of any.
    /// Those whose ids are in `resting` are left out.
    pub async fn copies_to_deal_with(
        &self,
        bot: BotId,
        picture: Option<PictureId>,
        resting: &[i64],
        take: u64,
    ) -> Result<Vec<EarlierCopy>> {
        let query = picture
            .map_or_else(|| copies(&[PostState::Unchecked]), unsettled)
            .filter(Column::BotId.eq(bot.0));
        self.earlier_copies(query.filter(Column::Id.is_not_in(resting.iter().copied())), take).await
    }

    /// The copies of a picture that are still to be cleaned up: by one bot, or with `None` by any.
    pub async fn unsettled_copies(
        &self,
        picture: PictureId,
        bot: Option<BotId>,
        take: u64,
    ) -> Result<Vec<EarlierCopy>> {
        let query = unsettled(picture).apply_if(bot, |query, bot| query.filter(Column::BotId.eq(bot.0)));
        self.earlier_copies(query, take).await
    }

    async fn earlier_copies(
        &self,
        query: Select<recent_post::Entity>,
        take: u64,
    ) -> Result<Vec<EarlierCopy>> {
        type Row = (i64, i64, i64, i32, i64, String, String, i64, String, i64, String);
        let file = recent_post::Entity::belongs_to(recent_file::Entity)
            .from(Column::FileId)
            .to(recent_file::Column::Id);
        let rows: Vec<Row> = query
            .join(JoinType::InnerJoin, file.into())
            .select_only()
            .columns([Column::Id, Column::BotId, Column::GroupId, Column::MessageId, Column::SenderId])
            .columns([Column::SenderName, Column::ShownAs, Column::PostedAt])
            .column(recent_file::Column::Key)
            .columns([recent_match::Column::PictureId, recent_match::Column::Finding])
            .order_by_asc(Column::Id)
            .limit(take)
            .into_tuple()
            .all(&self.db)
            .await?;
        let copy = |(
            id,
            bot,
            group,
            message,
            sender,
            name,
            shown_as,
            posted_at,
            file_key,
            picture,
            finding,
        ): Row| {
            let post = RecentPost {
                file_key,
                bot: BotId(bot),
                group: GroupId(group),
                message: MessageId(message),
                sender: Party { id: SenderId(sender), name },
                shown_as: parse(&shown_as)?,
                posted_at: Timestamp(posted_at),
            };
            Ok(EarlierCopy { id, post, picture: PictureId(picture), finding: parse(&finding)? })
        };
        rows.into_iter().map(copy).collect()
    }
}

impl Transaction<'_> {
    /// For pictures that have been turned down, or no longer are. Has the recent posts searched anew for the
    /// reworkings of the pictures that resemble them, since which of those are spared has changed.
    pub async fn recount_reworkings(&mut self, changed: &[Picture]) -> Result<()> {
        use recent_match::Column::{FileId, PictureId as Matched};
        if changed.is_empty() {
            return Ok(());
        }
        let matches =
            |column, which: Expr| recent_match::Entity::find().select_only().column(column).filter(which);
        let their_files = matches(FileId, Matched.is_in(changed.iter().map(|picture| picture.id.0)));
        let sharing = matches(Matched, FileId.in_subquery(their_files.into_query())).distinct();
        let mut ids: Vec<i64> = sharing.into_tuple().all(&self.db).await?;
        let families = || changed.iter().map(|picture| picture.family.0);
        let relatives = picture::Entity::find().select_only().column(picture::Column::Id);
        ids.extend(
            relatives
                .filter(picture::Column::Family.is_in(families()))
                .into_tuple::<i64>()
                .all(&self.db)
                .await?,
        );
        ids.extend(families());
        for ids in ids.chunks(ROWS_A_QUERY) {
            let theirs = recent_match::Entity::delete_many().filter(Matched.is_in(ids.iter().copied()));
            theirs.filter(is_reworking()).exec(&self.db).await?;
            let unswept =
                picture::Entity::update_many().col_expr(picture::Column::SweptTo, Expr::val(None::<i64>));
            unswept.filter(picture::Column::Id.is_in(ids.iter().copied())).exec(&self.db).await?;
        }
        Ok(())
    }
}

fn is_reworking() -> Expr {
    recent_match::Column::Finding.is_in(Finding::REWORKINGS.map(Finding::as_str))
}

/// One that still stands, in a group that has not opted out.
fn is_removable_reworking() -> Expr {
    let setting = |owner: &str| {
        format!(
            "(SELECT value FROM group_setting WHERE group_setting.group_id = {owner} AND key = 'variants')"
        )
    };
    let (own, inherited) = (setting("recent_post.group_id"), setting(&DEFAULTS.to_string()));
    let is_kept = Expr::cust(format!("coalesce({own}, {inherited}, '') = '{}'", Variants::Keep));
    is_reworking().and(Column::State.ne(PostState::Gone.as_str())).and(is_kept.not())
}

/// By the picture's clean-up.
fn is_wanted() -> Expr {
    let removes = Expr::cust(format!(
        "(SELECT reworkings FROM picture WHERE picture.id = recent_match.picture_id) = '{}'",
        Reworkings::Remove
    ));
    let leaves_copies = Expr::cust(
        "EXISTS (SELECT 1 FROM cleanup WHERE cleanup.picture_id = recent_match.picture_id AND only_reworkings)",
    );
    is_removable_reworking().and(removes).or(is_reworking().or(leaves_copies).not())
}

fn unsettled(picture: PictureId) -> Select<recent_post::Entity> {
    copies(&[PostState::Unchecked, PostState::Removable, PostState::Gone])
        .filter(recent_match::Column::PictureId.eq(picture.0))
        .filter(is_wanted())
}

/// The posts that a bot can still delete, each joined with a picture that it matches.
fn copies(states: &[PostState]) -> Select<recent_post::Entity> {
    let matches = recent_post::Entity::belongs_to(recent_match::Entity)
        .from(Column::FileId)
        .to(recent_match::Column::FileId);
    let is_fresh: SimpleExpr = Column::PostedAt.gt((Timestamp::now() - Cleanup::REACH).0);
    let query = recent_post::Entity::find().join(JoinType::InnerJoin, matches.into());
    // Saying this again makes SQLite start from the few matches, not from all the fresh posts.
    let matched =
        recent_match::Entity::find().select_only().column(recent_match::Column::FileId).into_query();
    query
        .filter(Column::FileId.in_subquery(matched))
        .filter(is_fresh)
        .filter(Column::State.is_in(states.iter().map(|state| state.as_str())))
}
