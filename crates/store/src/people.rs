//! People whom the bots have seen, and which of them are on the blacklist.

use std::collections::BTreeMap;

use ethos_domain::{
    Party, SenderId, Timestamp,
    people::{Listing, Person},
};
use sea_orm::{
    ColumnTrait, ConnectionTrait, EntityTrait, ExprTrait, QueryFilter, QueryOrder, QuerySelect, QueryTrait,
    Set,
    sea_query::{Expr, Func, OnConflict},
};

use crate::{
    Page, Result, Store, Transaction,
    bulk::ROWS_A_QUERY,
    conditions::containing,
    entities::{
        flag, letter,
        person::{self, ActiveModel, Column, Entity},
    },
    flags, fold, storable,
};

#[derive(Clone, Debug, Default)]
pub struct PeopleFilter {
    /// An id, or part of a name, a username or an address.
    pub text: Option<String>,
    pub only: Option<Among>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Among {
    Blacklisted,
    Flagged,
    /// With a flag that waits for an operator.
    Waiting,
    /// With a message that could not be delivered.
    Unreached,
}

impl Store {
    pub async fn person(&self, id: SenderId) -> Result<Option<Person>> {
        find(&self.db, id).await
    }

    /// Those with the latest news first.
    pub async fn people(&self, filter: &PeopleFilter, page: Page) -> Result<Vec<Person>> {
        let named = |text: &String| {
            let text = fold(text);
            let part = containing(text.trim_start_matches('@'));
            let by_name = Column::FoldedName
                .like(part.clone())
                .or(Column::Address.like(part.clone()))
                .or(Column::Username.like(part));
            text.trim_start_matches("telegram.user:").parse::<i64>().map_or(by_name, |id| Column::Id.eq(id))
        };
        let flagged = |which| {
            Column::Id.in_subquery(
                flag::Entity::find().select_only().column(flag::Column::PersonId).filter(which).into_query(),
            )
        };
        let among = filter.only.map(|among| match among {
            Among::Blacklisted => Column::BlacklistedAt.gte(0),
            Among::Flagged => flagged(flags::stands()),
            Among::Waiting => flagged(flags::is_waiting()),
            Among::Unreached => Column::Id.in_subquery(
                letter::Entity::find().select_only().column(letter::Column::PersonId).into_query(),
            ),
        });
        let query = filter
            .text
            .as_ref()
            .map(named)
            .into_iter()
            .chain(among)
            .fold(Entity::find(), QueryFilter::filter);
        let rows = query
            .order_by_desc(Column::ChangedAt)
            .order_by_desc(Column::Id)
            .offset(page.skip)
            .limit(page.take)
            .all(&self.db)
            .await?;
        Ok(rows.into_iter().map(to_person).collect())
    }

    /// In the order of their ids.
    pub async fn blacklist(&self, after: SenderId, take: u64) -> Result<Vec<Person>> {
        let listed = Entity::find().select_only().column(Column::Id).filter(Column::BlacklistedAt.gte(0));
        let query =
            Entity::find().filter(Column::Id.in_subquery(listed.into_query())).filter(Column::Id.gt(after.0));
        Ok(query
            .order_by_asc(Column::Id)
            .limit(take)
            .all(&self.db)
            .await?
            .into_iter()
            .map(to_person)
            .collect())
    }

    /// Who has gone on the blacklist or off it after `revision`, and whether they are on it.
    pub async fn listings_since(&self, revision: i64) -> Result<Vec<(SenderId, bool)>> {
        let query = Entity::find().select_only().columns([Column::Id, Column::BlacklistedAt]);
        let rows: Vec<(i64, Option<i64>)> =
            query.filter(Column::Revision.gt(revision)).into_tuple().all(&self.db).await?;
        Ok(rows.into_iter().map(|(id, since)| (SenderId(id), since.is_some())).collect())
    }
}

impl Transaction<'_> {
    pub async fn person(&self, id: SenderId) -> Result<Option<Person>> {
        find(&self.db, id).await
    }

    /// Gives each a row. A name that is empty leaves the known one, and so does `seen_at: None` the dates.
    pub async fn note_people<'a>(
        &mut self,
        people: impl IntoIterator<Item = &'a Party>,
        seen_at: Option<Timestamp>,
    ) -> Result<()> {
        let row = |who: &Party| (who.id, to_row(who, seen_at));
        let rows: Vec<_> = people.into_iter().map(row).collect::<BTreeMap<_, _>>().into_values().collect();
        let new = |column: Column| Expr::col(("excluded", column));
        let unless_empty =
            |column: Column| Expr::case(new(column).eq(""), column.into_expr()).finally(new(column));
        let mut renew = OnConflict::column(Column::Id);
        renew
            .value(Column::Name, unless_empty(Column::Name))
            .value(Column::FoldedName, unless_empty(Column::FoldedName))
            .value(
                Column::FirstSeenAt,
                Func::coalesce([Column::FirstSeenAt.into_expr(), new(Column::FirstSeenAt)]),
            )
            .value(
                Column::LastSeenAt,
                Func::coalesce([new(Column::LastSeenAt), Column::LastSeenAt.into_expr()]),
            )
            .update_column(Column::ChangedAt);
        for rows in rows.chunks(ROWS_A_QUERY) {
            Entity::insert_many(rows.to_vec())
                .on_conflict(renew.clone())
                .exec_without_returning(&self.db)
                .await?;
        }
        Ok(())
    }

    pub async fn set_listing(&mut self, id: SenderId, listing: Option<&Listing>) -> Result<()> {
        let change = ActiveModel {
            blacklisted_at: Set(listing.map(|listing| listing.since.0)),
            by_hand: Set(listing.and_then(|listing| listing.by_hand.as_deref()).map(storable)),
            is_by_score: Set(listing.is_some_and(|listing| listing.is_by_score)),
            changed_at: Set(Timestamp::now().0),
            revision: Set(self.revise().await?),
            ..Default::default()
        };
        Entity::update_many().set(change).filter(Column::Id.eq(id.0)).exec(&self.db).await?;
        Ok(())
    }
}

async fn find(db: &impl ConnectionTrait, id: SenderId) -> Result<Option<Person>> {
    Ok(Entity::find_by_id(id.0).one(db).await?.map(to_person))
}

pub(crate) fn to_row(who: &Party, seen_at: Option<Timestamp>) -> ActiveModel {
    let seen_at = seen_at.map(|at| at.0);
    ActiveModel::from(person::Model {
        id: who.id.0,
        name: storable(&who.name),
        folded_name: fold(&who.name),
        first_seen_at: seen_at,
        last_seen_at: seen_at,
        blacklisted_at: None,
        by_hand: None,
        is_by_score: false,
        changed_at: Timestamp::now().0,
        revision: 0,
        address: None,
        username: None,
    })
}

pub(crate) fn to_person(row: person::Model) -> Person {
    Person {
        address: row.address,
        username: row.username,
        who: Party { id: SenderId(row.id), name: row.name },
        first_seen_at: row.first_seen_at.map(Timestamp),
        last_seen_at: row.last_seen_at.map(Timestamp),
        listing: row.blacklisted_at.map(|since| Listing {
            since: Timestamp(since),
            by_hand: row.by_hand,
            is_by_score: row.is_by_score,
        }),
    }
}
