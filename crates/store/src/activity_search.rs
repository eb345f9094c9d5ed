//! Finding entries in the log, at a cost that does not grow with its length.

use ethos_domain::{Activity, ActivityKind, BanState, GroupId, PictureId, TaskState, Timestamp};
use sea_orm::{
    ColumnTrait, ConnectionTrait, DbBackend, EntityTrait, ExprTrait, PaginatorTrait, QueryFilter, QueryOrder,
    QuerySelect, QueryTrait,
    sea_query::{Expr, Func},
};

use crate::{
    Result, Store,
    activity::entries,
    conditions::containing,
    entities::{activity, activity::Column, ban, outbox},
    fold, storable,
};

/// How many entries are read for one page of a search that no single index answers.
const SEARCHED_AT_A_TIME: i64 = 50_000;

#[derive(Clone, Debug, Default)]
pub struct ActivityFilter {
    pub kind: Option<ActivityKind>,
    /// The operator or bot that acted, by its whole name.
    pub actor: Option<String>,
    /// Whom it was about: an id, or part of a name.
    pub person: Option<String>,
    pub group: Option<GroupId>,
    pub picture: Option<PictureId>,
    /// Part of the reason.
    pub reason: Option<String>,
    pub from: Option<Timestamp>,
    pub until: Option<Timestamp>,
    pub only_failed: bool,
    pub only_standing_bans: bool,
    /// Where an earlier page ended.
    pub before: Option<i64>,
}

#[derive(Clone, Debug, Default)]
pub struct ActivityPage {
    /// Newest first. There may be few or none although older ones follow.
    pub entries: Vec<Activity>,
    /// The `before` of the next page.
    pub older: Option<i64>,
}

impl Store {
    pub async fn activity(&self, filter: &ActivityFilter, take: u64) -> Result<ActivityPage> {
        let Some((oldest, newest)) = self.ids_in_period(filter).await? else { return Ok(Default::default()) };
        let (indexed, others) = (indexed_conditions(filter), self.other_conditions(filter));
        let floor = match (indexed.len(), others.len()) {
            (0 | 1, 0) => oldest,
            _ => Ord::max(oldest, newest.saturating_sub(SEARCHED_AT_A_TIME - 1)),
        };
        let query = activity::Entity::find().filter(Column::Id.between(floor, newest));
        let query = indexed.into_iter().chain(others).fold(query, QueryFilter::filter);
        let mut entries = entries(&self.db, query.order_by_desc(Column::Id).limit(take + 1)).await?;
        let beyond = (entries.len() as u64 > take).then(|| entries.pop()).flatten();
        let older = beyond.map(|entry| entry.id + 1).or((floor > oldest).then_some(floor));
        Ok(ActivityPage { entries, older })
    }

    /// Every name under which something is logged. Each is one step along the index.
    pub async fn actors(&self) -> Result<Vec<String>> {
        let mut actors: Vec<String> = Vec::new();
        loop {
            let query =
                activity::Entity::find().select_only().column(Column::Actor).order_by_asc(Column::Actor);
            let query = query.apply_if(actors.last(), |query, last| query.filter(Column::Actor.gt(last)));
            let Some(next) = query.into_tuple().one(&self.db).await? else { return Ok(actors) };
            actors.push(next);
        }
    }

    pub async fn last_activity(&self, group: GroupId) -> Result<Option<Timestamp>> {
        let query =
            activity::Entity::find().select_only().column(Column::At).filter(Column::GroupId.eq(group.0));
        Ok(query.order_by_desc(Column::Id).into_tuple().one(&self.db).await?.map(Timestamp))
    }

    /// The deletions, bans and other steps of logged decisions that have failed.
    pub async fn count_failed_steps(&self, since: Timestamp) -> Result<u64> {
        let query =
            outbox::Entity::find().filter(has_failed()).filter(outbox::Column::CreatedAt.gte(since.0));
        Ok(query.filter(outbox::Column::ActivityId.is_not_null()).count(&self.db).await?)
    }

    pub async fn count_entries(&self, kind: ActivityKind, since: Timestamp) -> Result<u64> {
        let query = activity::Entity::find().filter(Column::Kind.eq(kind.as_str()));
        Ok(query.filter(Column::At.into_expr().add(0).gte(since.0)).count(&self.db).await?)
    }

    /// Entries are numbered in the order of their times, so a period is a range of ids.
    async fn ids_in_period(&self, filter: &ActivityFilter) -> Result<Option<(i64, i64)>> {
        let ids = || activity::Entity::find().select_only().column(Column::Id);
        let oldest = match filter.from {
            Some(from) => ids().filter(Column::At.gte(from.0)).order_by_asc(Column::At),
            None => ids(),
        };
        let newest = match filter.until {
            Some(until) => ids().filter(Column::At.lt(until.0)).order_by_desc(Column::At),
            None => ids(),
        };
        let oldest: Option<i64> = oldest.order_by_asc(Column::Id).into_tuple().one(&self.db).await?;
        let newest: Option<i64> = newest.order_by_desc(Column::Id).into_tuple().one(&self.db).await?;
        let last_wanted = filter.before.map_or(i64::MAX, |before| before.saturating_sub(1));
        Ok(oldest.zip(newest.map(|newest| Ord::min(newest, last_wanted))))
    }

    fn other_conditions(&self, filter: &ActivityFilter) -> Vec<Expr> {
        let name = filter.person.as_ref().filter(|person| person.trim().parse::<i64>().is_err());
        // SQLite's LIKE ignores the case of ASCII letters by itself, and its `lower` would add no others.
        let reason = |text: &String| match self.db.get_database_backend() {
            DbBackend::Postgres => Func::lower(Column::Reason.into_expr()).like(containing(&fold(text))),
            _ => Column::Reason.like(containing(text)),
        };
        let bans = ban::Entity::find().select_only().column(ban::Column::ActivityId);
        let bans = bans.filter(ban::Column::ActivityId.into_expr().eq(Column::Id.into_expr()));
        let standing = bans.filter(ban::Column::State.eq(BanState::Standing.as_str()));
        [
            name.map(|name| Column::FoldedSubject.like(containing(&fold(name)))),
            filter.reason.as_ref().map(reason),
            filter.only_standing_bans.then(|| Expr::exists(standing.into_query())),
        ]
        .into_iter()
        .flatten()
        .collect()
    }
}

fn indexed_conditions(filter: &ActivityFilter) -> Vec<Expr> {
    let person = filter.person.as_ref().and_then(|person| person.trim().parse::<i64>().ok());
    let failed = outbox::Entity::find().select_only().column(outbox::Column::ActivityId).filter(has_failed());
    [
        filter.kind.map(|kind| Column::Kind.eq(kind.as_str())),
        filter.actor.as_ref().map(|actor| Column::Actor.eq(storable(actor))),
        person.map(|id| Column::SubjectId.eq(id)),
        filter.group.map(|group| Column::GroupId.eq(group.0)),
        filter.picture.map(|picture| Column::PictureId.eq(picture.0)),
        filter.only_failed.then(|| Column::Id.in_subquery(failed.into_query())),
    ]
    .into_iter()
    .flatten()
    .collect()
}

fn has_failed() -> Expr {
    outbox::Column::State.eq(TaskState::Failed.as_str())
}
