//! The groups, the bots, and the figures of the whole.

use std::{collections::BTreeMap, sync::Arc};

use axum::{Json, extract::State};
use ethos_domain::{Bot, Status, Timestamp};
use ethos_store::GroupState;
use serde::Serialize;
use utoipa::ToSchema;

use super::paging::{Page, Paging};
use crate::{Api, Result, intake::Params};

#[derive(Serialize, ToSchema)]
pub struct Group {
    /// As the Bot API writes it.
    id: i64,
    #[schema(required)]
    title: Option<String>,
    /// basic group, supergroup, forum or channel.
    #[schema(required)]
    kind: Option<&'static str>,
    #[schema(required)]
    members: Option<u64>,
    trusted: bool,
    /// The ids of the bots that are in it or assigned to it.
    bots: Vec<i64>,
    /// The ids of the members whom its admins have exempted from every protection there.
    exempt: Vec<i64>,
}

/// A bot. Its token is never given out.
#[derive(Serialize, ToSchema)]
pub struct ServiceAccount {
    id: i64,
    name: String,
    #[schema(required)]
    username: Option<String>,
    modules: Vec<String>,
    /// active or disabled.
    status: &'static str,
    /// offline, connecting, online, retrying or failed.
    connection: &'static str,
    run_level: u8,
    /// How many it is in or assigned to.
    groups: usize,
}

#[derive(Serialize, ToSchema)]
pub struct Stats {
    /// The number of records with each status.
    pictures: BTreeMap<&'static str, u64>,
    /// Those with a bot.
    groups: usize,
    active_bots: usize,
    blacklisted: usize,
    waiting_flags: u64,
    /// In the last 30 days, in UTC. A day with none is left out.
    removals_by_day: BTreeMap<String, u64>,
}

/// List the groups that have a bot
#[utoipa::path(get, path = "/api/v1/groups", tag = "Installation", params(Paging), responses((status = 200, description = "A page of groups", body = Page<Group>)))]
pub async fn list_groups(
    State(api): State<Arc<Api>>,
    Params(paging): Params<Paging>,
) -> Result<Json<Page<Group>>> {
    let groups = api.cache.groups().into_iter().map(|(state, settings)| Group {
        id: state.group.id.0,
        title: state.group.title.clone(),
        kind: state.group.kind.map(|kind| kind.as_str()),
        members: state.members,
        trusted: settings.trusted,
        bots: bots_in(&state),
        exempt: state.exempt.iter().map(|who| who.0).collect(),
    });
    in_order(&paging, groups.filter(|group| !group.bots.is_empty()).map(|group| (-group.id, group)))
}

/// List the bots
///
/// For other Ethos modules, which share them.
#[utoipa::path(get, path = "/api/v1/service-accounts", tag = "Installation", params(Paging), responses((status = 200, description = "A page of bots", body = Page<ServiceAccount>)))]
pub async fn list_service_accounts(
    State(api): State<Arc<Api>>,
    Params(paging): Params<Paging>,
) -> Result<Json<Page<ServiceAccount>>> {
    let served: Vec<_> = api.cache.groups().iter().flat_map(|(state, _)| bots_in(state)).collect();
    let describe = |bot: Bot| ServiceAccount {
        id: bot.id.0,
        modules: bot.modules.names().into(),
        status: bot.status.as_str(),
        connection: bot.connection.as_str(),
        run_level: bot.run_level.number(),
        groups: served.iter().filter(|id| **id == bot.id.0).count(),
        name: bot.name,
        username: bot.username,
    };
    in_order(&paging, api.store.bots().await?.into_iter().map(|bot| (bot.id.0, describe(bot))))
}

/// Read the figures
#[utoipa::path(get, path = "/api/v1/stats", tag = "Installation", responses((status = 200, description = "The figures", body = Stats)))]
pub async fn read_stats(State(api): State<Arc<Api>>) -> Result<Json<Stats>> {
    let (counts, removals) = (
        api.store.picture_counts().await?,
        api.store.removals_by_day(None, Timestamp::now().day().plus(-29)).await?,
    );
    Ok(Json(Stats {
        pictures: Status::ALL
            .iter()
            .map(|status| (status.as_str(), counts.get(status).copied().unwrap_or(0)))
            .collect(),
        groups: api.cache.groups().iter().filter(|(state, _)| !bots_in(state).is_empty()).count(),
        active_bots: api.cache.bots().iter().filter(|bot| bot.runs_here()).count(),
        blacklisted: api.cache.count_blacklisted(),
        waiting_flags: api.store.count_waiting_flags().await?,
        removals_by_day: removals.into_iter().map(|(day, count)| (day.to_string(), count)).collect(),
    }))
}

fn bots_in(group: &GroupState) -> Vec<i64> {
    group
        .bots
        .iter()
        .filter(|membership| membership.is_current())
        .map(|membership| membership.bot.0)
        .collect()
}

fn in_order<T>(paging: &Paging, all: impl Iterator<Item = (i64, T)>) -> Result<Json<Page<T>>> {
    paging
        .page(all.filter(|(position, _)| Some(*position) > paging.position()).collect::<BTreeMap<_, _>>())
        .map(Json)
}
