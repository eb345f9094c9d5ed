//! In which groups people have been seen, and what the blacklist has done about them there.

use std::collections::BTreeSet;

use ethos_domain::{
    BotId, GroupId, Party, SenderId, Timestamp,
    people::{Enforcement, Whereabouts},
};
use sea_orm::{
    ColumnTrait, ConnectionTrait, EntityTrait, ExprTrait, QueryFilter, QueryOrder, QuerySelect, QueryTrait,
    Set,
    sea_query::{Expr, OnConflict},
};

use crate::{
    Result, Store, Transaction,
    bulk::ROWS_A_QUERY,
    entities::{
        membership, person,
        whereabouts::{ActiveModel, Column, Entity},
    },
    groups::GroupNames,
    parse_optional,
};

impl Store {
    /// The latest first.
    pub async fn whereabouts(&self, who: SenderId) -> Result<Vec<Whereabouts>> {
        whereabouts(&self.db, who).await
    }

    /// The blacklisted people whom no bot has yet dealt with in one of this bot's groups.
    pub async fn due_enforcements(&self, bot: BotId) -> Result<Vec<(GroupId, SenderId)>> {
        let groups = membership::Entity::find()
            .select_only()
            .column(membership::Column::GroupId)
            .filter(membership::Column::BotId.eq(bot.0));
        let query = Entity::find()
            .filter(Column::Enforcement.eq(Enforcement::Due.as_str()))
            .filter(Column::GroupId.in_subquery(groups.into_query()));
        Ok(query
            .all(&self.db)
            .await?
            .into_iter()
            .map(|row| (GroupId(row.group_id), SenderId(row.person_id)))
            .collect())
    }
}

impl Transaction<'_> {
    pub async fn whereabouts(&self, who: SenderId) -> Result<Vec<Whereabouts>> {
        whereabouts(&self.db, who).await
    }

    /// Says whether any of them is on the blacklist, and so has become due there.
    pub async fn note_whereabouts(&mut self, seen: &[(GroupId, Party)]) -> Result<bool> {
        let (now, mut is_any_due) = (Timestamp::now(), false);
        self.note_people(seen.iter().map(|(_, who)| who), Some(now)).await?;
        let pairs: Vec<_> = seen
            .iter()
            .map(|(group, who)| (who.id.0, group.0))
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect();
        let mut renew = OnConflict::columns([Column::PersonId, Column::GroupId]);
        renew.update_column(Column::SeenAt);
        for pairs in pairs.chunks(ROWS_A_QUERY) {
            let row = |&(who, group): &(i64, i64)| ActiveModel {
                person_id: Set(who),
                group_id: Set(group),
                seen_at: Set(now.0),
                ..Default::default()
            };
            Entity::insert_many(pairs.iter().map(row))
                .on_conflict(renew.clone())
                .exec_without_returning(&self.db)
                .await?;
            let people =
                person::Entity::find().filter(person::Column::Id.is_in(pairs.iter().map(|(who, _)| *who)));
            for listed in people.filter(person::Column::BlacklistedAt.is_not_null()).all(&self.db).await? {
                is_any_due |= self.make_due(SenderId(listed.id)).await?;
            }
        }
        Ok(is_any_due)
    }

    /// In each of their groups where the blacklist has not dealt with them. Says whether there was one.
    pub async fn make_due(&mut self, who: SenderId) -> Result<bool> {
        // Nearly every row is untouched, so SQLite must not go by that index.
        let is_untouched = crate::conditions::unindexed(Column::Enforcement).is_null();
        self.enforce(Column::PersonId.eq(who.0).and(is_untouched), Some(Enforcement::Due), None).await
    }

    pub async fn set_enforcement(
        &mut self,
        group: GroupId,
        who: SenderId,
        enforcement: Option<Enforcement>,
        activity: Option<i64>,
    ) -> Result<()> {
        self.enforce(Column::PersonId.eq(who.0).and(Column::GroupId.eq(group.0)), enforcement, activity)
            .await
            .map(drop)
    }

    async fn enforce(
        &mut self,
        which: Expr,
        enforcement: Option<Enforcement>,
        activity: Option<i64>,
    ) -> Result<bool> {
        let change = ActiveModel {
            enforcement: Set(enforcement.map(|state| state.to_string())),
            activity_id: Set(activity),
            ..Default::default()
        };
        Ok(Entity::update_many().set(change).filter(which).exec(&self.db).await?.rows_affected > 0)
    }
}

async fn whereabouts(db: &impl ConnectionTrait, who: SenderId) -> Result<Vec<Whereabouts>> {
    let rows =
        Entity::find().filter(Column::PersonId.eq(who.0)).order_by_desc(Column::SeenAt).all(db).await?;
    let names = GroupNames::load(db, rows.iter().map(|row| row.group_id).collect::<Vec<_>>()).await?;
    let to_whereabouts = |row: crate::entities::whereabouts::Model| {
        Ok(Whereabouts {
            group: names.get(row.group_id),
            seen_at: Timestamp(row.seen_at),
            enforcement: parse_optional(row.enforcement.as_deref())?,
            activity: row.activity_id,
        })
    };
    rows.into_iter().map(to_whereabouts).collect()
}
