//! Admins' and the trust score's marks against people.

use std::collections::HashMap;

use ethos_domain::{
    BotId, GroupId, MessageId, Party, SenderId, Timestamp,
    people::{Flag, FlagState, Source},
};
use sea_orm::{
    ColumnTrait, ConnectionTrait, EntityTrait, ExprTrait, PaginatorTrait, QueryFilter, QueryOrder,
    QuerySelect, Set, sea_query::Expr,
};

use crate::{
    Result, Store, Transaction,
    entities::flag::{self, ActiveModel, Column, Entity},
    groups::GroupNames,
    parse, storable,
};

impl Store {
    /// Each one's flags, oldest first.
    pub async fn flags(&self, people: &[SenderId]) -> Result<HashMap<SenderId, Vec<Flag>>> {
        flags(&self.db, people).await
    }

    pub async fn count_waiting_flags(&self) -> Result<u64> {
        Ok(Entity::find().filter(is_waiting()).count(&self.db).await?)
    }

    /// The groups that have flagged anyone, each with whether its flags take it to be trusted.
    pub async fn flagging_groups(&self) -> Result<Vec<(GroupId, bool)>> {
        let query = Entity::find()
            .select_only()
            .columns([Column::GroupId, Column::IsTrusted])
            .filter(Column::GroupId.lt(0));
        let rows: Vec<(i64, bool)> = query.distinct().into_tuple().all(&self.db).await?;
        Ok(rows.into_iter().map(|(group, is_trusted)| (GroupId(group), is_trusted)).collect())
    }
}

impl Transaction<'_> {
    /// Oldest first.
    pub async fn flags(&self, who: SenderId) -> Result<Vec<Flag>> {
        Ok(flags(&self.db, &[who]).await?.remove(&who).unwrap_or_default())
    }

    pub async fn count_waiting_flags(&self, group: GroupId) -> Result<u64> {
        Ok(Entity::find().filter(Column::GroupId.eq(group.0)).filter(is_waiting()).count(&self.db).await?)
    }

    /// Its id is not used.
    pub async fn insert_flag(&mut self, who: SenderId, flag: &Flag) -> Result<()> {
        self.insert_flag_of(None, who, flag).await
    }

    /// Withdraws the flag that came with this entry in the log, and says whether it stood.
    pub async fn withdraw_flag_of(&mut self, entry: i64, who: SenderId) -> Result<bool> {
        let update = Entity::update_many().col_expr(Column::State, Expr::val(FlagState::Withdrawn.as_str()));
        let which = Column::PersonId.eq(who.0).and(Column::ActivityId.eq(entry)).and(stands());
        Ok(update.filter(which).exec(&self.db).await?.rows_affected > 0)
    }

    /// With the entry of the `/spam` that raises it, if one does.
    pub async fn insert_flag_of(&mut self, entry: Option<i64>, who: SenderId, flag: &Flag) -> Result<()> {
        let mut row = ActiveModel {
            activity_id: Set(entry),
            person_id: Set(who.0),
            group_id: Set(flag.origin().id.0),
            is_automatic: Set(flag.is_automatic()),
            reason: Set(storable(&flag.reason)),
            at: Set(flag.at.0),
            state: Set(flag.state.to_string()),
            is_trusted: Set(flag.is_trusted),
            ..Default::default()
        };
        if let Source::Admin { by, bot, .. } = &flag.source {
            (row.admin_id, row.admin_name, row.bot_id) =
                (Set(Some(by.id.0)), Set(Some(storable(&by.name))), Set(Some(bot.0)));
        }
        if let Source::Score { message, .. } = &flag.source {
            row.message_id = Set(Some(message.0));
        }
        self.insert_all([row]).await
    }

    /// Changes those of a person's flags that stand and that `which` picks, and says how many those were.
    pub async fn set_flag_state(
        &mut self,
        who: SenderId,
        which: impl Fn(&Flag) -> bool,
        state: FlagState,
    ) -> Result<usize> {
        let ids: Vec<_> = self
            .flags(who)
            .await?
            .iter()
            .filter(|flag| flag.stands() && flag.state != state && which(flag))
            .map(|flag| flag.id)
            .collect();
        let update = Entity::update_many().col_expr(Column::State, Expr::val(state.as_str()));
        update.filter(Column::Id.is_in(ids.clone())).exec(&self.db).await?;
        Ok(ids.len())
    }

    /// Brings a group's flags on up to `most` people into line with its trust, and returns those people.
    pub async fn retrust_flags(
        &mut self,
        group: GroupId,
        is_trusted: bool,
        most: u64,
    ) -> Result<Vec<SenderId>> {
        let is_behind = Column::GroupId.eq(group.0).and(Column::IsTrusted.eq(!is_trusted));
        let query = Entity::find().select_only().column(Column::PersonId).filter(is_behind.clone());
        let people: Vec<i64> = query.distinct().limit(most).into_tuple().all(&self.db).await?;
        let update = Entity::update_many().col_expr(Column::IsTrusted, Expr::val(is_trusted));
        update.filter(is_behind).filter(Column::PersonId.is_in(people.clone())).exec(&self.db).await?;
        Ok(people.into_iter().map(SenderId).collect())
    }
}

pub(crate) fn stands() -> Expr {
    Column::State.is_in([FlagState::Open, FlagState::Held, FlagState::Accepted].map(FlagState::as_str))
}

/// Automatic flags are left out: they are many, and ban nobody by themselves.
pub(crate) fn is_waiting() -> Expr {
    let is_untrusted = Column::State.eq(FlagState::Open.as_str()).and(Column::IsTrusted.eq(false));
    Column::IsAutomatic.eq(false).and(is_untrusted.or(Column::State.eq(FlagState::Held.as_str())))
}

async fn flags(db: &impl ConnectionTrait, people: &[SenderId]) -> Result<HashMap<SenderId, Vec<Flag>>> {
    let query = Entity::find().filter(Column::PersonId.is_in(people.iter().map(|who| who.0)));
    let rows = query.order_by_asc(Column::Id).all(db).await?;
    let names = GroupNames::load(db, rows.iter().map(|row| row.group_id).collect::<Vec<_>>()).await?;
    let mut flags: HashMap<_, Vec<_>> = HashMap::new();
    for row in rows {
        flags.entry(SenderId(row.person_id)).or_default().push(to_flag(row, &names)?);
    }
    Ok(flags)
}

fn to_flag(row: flag::Model, names: &GroupNames) -> Result<Flag> {
    let group = names.get(row.group_id);
    let source = match row.admin_id.zip(row.bot_id) {
        Some((id, bot)) => Source::Admin {
            group,
            by: Party { id: SenderId(id), name: row.admin_name.unwrap_or_default() },
            bot: BotId(bot),
        },
        None if group.id.is_client() => Source::Client(group),
        None => Source::Score { group, message: MessageId(row.message_id.unwrap_or(0)) },
    };
    Ok(Flag {
        id: row.id,
        source,
        reason: row.reason,
        at: Timestamp(row.at),
        state: parse(&row.state)?,
        is_trusted: row.is_trusted,
    })
}
