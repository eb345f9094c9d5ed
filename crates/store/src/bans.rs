//! The bans that Ethos placed, each under the log entry that decided it, so that they can be undone.

use ethos_domain::{Activity, BanState, BotId, GroupId, PictureId, PlacedBan, SenderId, Timestamp};
use sea_orm::{
    ColumnTrait, EntityTrait, ExprTrait, PaginatorTrait, QueryFilter, QueryOrder, QuerySelect, QueryTrait,
    Select, Set,
    sea_query::{Expr, OnConflict},
};

use crate::{
    Result, Store, Transaction,
    entities::{activity, ban, ban::Column, standing_ban},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ban {
    pub activity: i64,
    pub group: GroupId,
    pub bot: BotId,
    pub placed: PlacedBan,
}

impl Store {
    /// The entries of the latest bans of one person, lifted ones too.
    pub async fn bans_of(&self, who: SenderId, take: u64) -> Result<Vec<Activity>> {
        let theirs =
            ban::Entity::find().select_only().column(Column::ActivityId).filter(Column::UserId.eq(who.0));
        let query = activity::Entity::find().filter(activity::Column::Id.in_subquery(theirs.into_query()));
        crate::activity::entries(&self.db, query.order_by_desc(activity::Column::Id).limit(take)).await
    }

    pub async fn count_standing_bans(&self, picture: PictureId) -> Result<u64> {
        Ok(caused_by(picture).count(&self.db).await?)
    }

    /// The ban of ours that someone is under, with its entry in the log.
    pub async fn ban_in_force(&self, group: GroupId, who: SenderId) -> Result<Option<(PlacedBan, Activity)>> {
        let Some(row) =
            ban::Entity::find().filter(of(group, who)).filter(is_in_force()).one(&self.db).await?
        else {
            return Ok(None);
        };
        let entry = self.activity_entries(vec![row.activity_id]).await?.pop();
        Ok(Some(to_ban(row)?.placed).zip(entry))
    }

    pub async fn has_ban(&self, group: GroupId, who: SenderId) -> Result<bool> {
        let is_running = Column::Until.is_null().or(Column::Until.gt(Timestamp::now().0));
        Ok(standing().filter(is_running).filter(of(group, who)).one(&self.db).await?.is_some())
    }
}

impl Transaction<'_> {
    /// Telegram has placed it, so any earlier ban of that person there had been lifted.
    pub async fn note_ban(&mut self, mut ban: Ban) -> Result<()> {
        // A ban kept from the days of the basic group stays under the entry that decided it.
        let kept = standing_ban::Entity::find_by_id((ban.group.0, ban.placed.who.0));
        if let Some(kept) = kept.one(&self.db).await? {
            ban.activity = kept.activity_id;
            self.drop_kept_ban(ban.group, ban.placed.who).await?;
        }
        self.set_ban_state(ban.group, ban.placed.who, BanState::Lifted).await?;
        self.skip_unbans(ban.group, ban.placed.who).await?;
        self.insert_ban(ban).await
    }

    /// Telegram cannot keep anyone out of a basic group, so Ethos removes them whenever they return.
    pub async fn keep_ban(&mut self, ban: Ban, since: Timestamp) -> Result<()> {
        let row = standing_ban::Model {
            group_id: self.touch_group(ban.group).await?.0,
            user_id: ban.placed.who.0,
            since: since.0,
            activity_id: ban.activity,
        };
        if standing_ban::Entity::find_by_id((row.group_id, row.user_id)).one(&self.db).await?.is_none() {
            self.insert_ban(Ban { group: GroupId(row.group_id), ..ban }).await?;
            self.insert_all([standing_ban::ActiveModel::from(row)]).await?;
        }
        Ok(())
    }

    pub async fn drop_kept_ban(&mut self, group: GroupId, who: SenderId) -> Result<()> {
        if standing_ban::Entity::delete_by_id((group.0, who.0)).exec(&self.db).await?.rows_affected > 0 {
            self.touch_group(group).await?;
        }
        Ok(())
    }

    /// For every ban of that person there that has not been lifted.
    pub async fn set_ban_state(&mut self, group: GroupId, who: SenderId, state: BanState) -> Result<()> {
        let update = ban::Entity::update_many().col_expr(Column::State, Expr::val(state.as_str()));
        update.filter(of(group, who)).filter(is_in_force()).exec(&self.db).await?;
        Ok(())
    }

    /// Marks the bans whose time has run out.
    pub async fn end_timed_bans(&mut self) -> Result<()> {
        let ended = ban::ActiveModel {
            state: Set(BanState::Ended.to_string()),
            until: Set(None),
            ..Default::default()
        };
        let is_over =
            Column::Until.lte(Timestamp::now().0).and(Column::State.eq(BanState::Standing.as_str()));
        ban::Entity::update_many().set(ended).filter(is_over).exec(&self.db).await?;
        Ok(())
    }

    pub async fn standing_ban(&self, activity: i64) -> Result<Option<Ban>> {
        standing().filter(Column::ActivityId.eq(activity)).one(&self.db).await?.map(to_ban).transpose()
    }

    pub async fn standing_ban_on(&self, group: GroupId, who: SenderId) -> Result<Option<Ban>> {
        standing().filter(of(group, who)).one(&self.db).await?.map(to_ban).transpose()
    }

    pub async fn standing_bans(&self, picture: PictureId, take: u64) -> Result<Vec<Ban>> {
        caused_by(picture).limit(take).all(&self.db).await?.into_iter().map(to_ban).collect()
    }

    async fn insert_ban(&mut self, Ban { activity, group, bot, placed }: Ban) -> Result<()> {
        let Some(entry) = activity::Entity::find_by_id(activity).one(&self.db).await? else { return Ok(()) };
        let row = ban::ActiveModel::from(ban::Model {
            activity_id: activity,
            group_id: group.0,
            user_id: placed.who.0,
            bot_id: bot.0,
            state: BanState::Standing.to_string(),
            restore: placed.restore.as_ref().map(serde_json::to_string).transpose()?,
            until: placed.until.map(|until| until.0),
            picture_id: entry.picture_id,
        });
        let renewed = [Column::GroupId, Column::BotId, Column::State, Column::Restore, Column::Until];
        let renew = OnConflict::column(Column::ActivityId).update_columns(renewed).to_owned();
        ban::Entity::insert(row).on_conflict(renew).exec_without_returning(&self.db).await?;
        Ok(())
    }
}

pub(crate) fn is_in_force() -> Expr {
    Column::State.is_in([BanState::Standing.as_str(), BanState::Lifting.as_str()])
}

fn standing() -> Select<ban::Entity> {
    ban::Entity::find().filter(Column::State.eq(BanState::Standing.as_str()))
}

fn of(group: GroupId, who: SenderId) -> Expr {
    Column::GroupId.eq(group.0).and(Column::UserId.eq(who.0))
}

fn caused_by(picture: PictureId) -> Select<ban::Entity> {
    standing().filter(Column::PictureId.eq(picture.0))
}

fn to_ban(row: ban::Model) -> Result<Ban> {
    let restore = row.restore.as_deref().map(serde_json::from_str).transpose()?;
    let placed = PlacedBan { who: SenderId(row.user_id), restore, until: row.until.map(Timestamp) };
    Ok(Ban { activity: row.activity_id, group: GroupId(row.group_id), bot: BotId(row.bot_id), placed })
}
