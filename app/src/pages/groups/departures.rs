//! The groups that a bot left because they did not qualify, and allowing one.

use ethos_domain::GroupId;
use leptos::prelude::*;

use super::Summary;
use crate::{
    Problem,
    components::{Badge, Tone, When},
};

#[server(endpoint = "allow_group")]
pub async fn allow_group(group: GroupId, is_allowed: bool) -> Result<String, Problem> {
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Operator)?;
    let group = super::find(&backend.store, group).await?.group.id;
    ethos_moderation::manage::groups::allow(&backend.store, &operator.name, group, is_allowed).await?;
    backend.cache.refresh().await?;
    Ok(if is_allowed {
        "Allowed. A bot cannot join by itself, so an admin has to add it again."
    } else {
        "The next bot that is added is held to the rules."
    }
    .into())
}

/// Nothing for a group that no bot has left, and that is not allowed.
pub fn departure(summary: &Summary, allow: Option<ServerAction<AllowGroup>>) -> impl IntoView + use<> {
    let (group, is_allowed, departure) = (summary.group.id.0, summary.is_allowed, summary.departure.clone());
    let form = allow.map(|allow| {
        view! {
            <ActionForm action=allow>
                <input type="hidden" name="group" value=group />
                <button name="is_allowed" value=(!is_allowed).to_string()>{if is_allowed { "Stop allowing" } else { "Allow" }}</button>
            </ActionForm>
        }
    });
    (is_allowed || departure.is_some()).then(|| {
        view! {
            <div class="departure">
                <div class="summary">
                    {departure.map(|(at, reason)| view! { <p>{reason}</p><p class="hint">"A bot left at "<When at /></p> })}
                    {is_allowed.then(|| view! { <p><Badge tone=Tone::Good text="allowed" /></p> })}
                </div>
                {form}
            </div>
        }
    })
}
