//! The groups, one group's page, and the settings of a group or of the defaults.

mod departures;
mod exemptions;
mod list;
mod one;
mod settings;
mod sheet;

use ethos_domain::{Bot, Group, Membership, Timestamp};
use leptos::prelude::*;
pub use list::GroupsPage;
pub use one::GroupPage;
use serde::{Deserialize, Serialize};
pub use settings::DefaultsPage;

use crate::components::{Badge, RightsBadge, Tone};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    group: Group,
    members: Option<u64>,
    bots: Vec<(Bot, Membership)>,
    is_trusted: bool,
    is_log_only: bool,
    departure: Option<(Timestamp, String)>,
    is_allowed: bool,
}

#[cfg(feature = "ssr")]
impl Summary {
    fn of(
        state: &ethos_store::GroupState,
        settings: ethos_domain::settings::GroupSettings,
        bots: &[Bot],
    ) -> Self {
        let with_bot = |membership: &Membership| {
            Some((bots.iter().find(|bot| bot.id == membership.bot)?.clone(), membership.clone()))
        };
        Self {
            group: state.group.clone(),
            members: state.members,
            bots: state
                .bots
                .iter()
                .filter(|membership| membership.is_current())
                .filter_map(with_bot)
                .collect(),
            is_trusted: settings.trusted,
            is_log_only: settings.log_only,
            departure: state.departure.clone(),
            is_allowed: state.is_allowed,
        }
    }
}

/// A basic group's id leads to the supergroup that it became.
#[cfg(feature = "ssr")]
async fn find(
    store: &ethos_store::Store,
    id: ethos_domain::GroupId,
) -> Result<ethos_store::GroupState, crate::Problem> {
    let state = store
        .group(id.checked().map_err(|_| crate::Problem::NotFound)?)
        .await?
        .ok_or(crate::Problem::NotFound)?;
    match state.migrated_to {
        Some(successor) => store.group(successor).await?.ok_or(crate::Problem::NotFound),
        None => Ok(state),
    }
}

fn marks(summary: &Summary) -> impl IntoView + use<> {
    view! {
        <span class="facts">
            {summary.group.kind.map(|kind| view! { <span>{kind.as_str()}</span> })}
            {(!summary.is_trusted).then(|| view! { <Badge tone=Tone::Plain text="not trusted" /> })}
            {summary.is_log_only.then(|| view! { <Badge tone=Tone::Waiting text="log only" /> })}
        </span>
    }
}

fn bot_and_rights((bot, membership): (Bot, Membership)) -> impl IntoView {
    let state = if bot.runs_here() { format!("run level {}", bot.run_level) } else { "not active".into() };
    view! {
        <p class="facts">
            <a href=format!("/bots/{}", bot.id)><bdi>{bot.name}</bdi></a><span>{state}</span><RightsBadge membership />
        </p>
    }
}
