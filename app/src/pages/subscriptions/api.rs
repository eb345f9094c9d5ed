//! What the page of subscriptions asks of the server.

use ethos_domain::{
    Action, Label, Reworkings,
    feed::{Feed, FeedCounts},
};
#[cfg(feature = "ssr")]
use ethos_moderation::manage::subscriptions::{self, Records};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use crate::Problem;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct TermsForm {
    is_live: bool,
    #[serde(default)]
    labels: Vec<Label>,
    action: Action,
    reworkings: Reworkings,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Order {
    Resume,
    UndoAll,
    RemoveAndKeep,
    RemoveAndDisable,
}

#[server(endpoint = "subscriptions")]
pub async fn load_subscriptions() -> Result<Vec<(Feed, FeedCounts)>, Problem> {
    let (backend, _) = crate::backend::require(ethos_domain::Role::Master)?;
    let (feeds, counts) = (backend.store.feeds().await?, backend.store.feed_counts().await?);
    let with_counts = |feed: Feed| {
        let counts = counts.get(&feed.id).copied().unwrap_or_default();
        (feed, counts)
    };
    Ok(feeds.into_iter().map(with_counts).collect())
}

#[server(endpoint = "add_subscription")]
pub async fn add_subscription(
    name: String,
    url: String,
    secret: String,
    terms: TermsForm,
) -> Result<(), Problem> {
    let (backend, master) = crate::backend::require(ethos_domain::Role::Master)?;
    subscriptions::add(&backend.store, &master.name, &name.parse()?, &url, &secret, &terms.into()).await?;
    Ok(())
}

/// An empty secret leaves the old one.
#[server(endpoint = "change_subscription")]
pub async fn change_subscription(
    name: String,
    #[server(default)] secret: String,
    terms: TermsForm,
) -> Result<(), Problem> {
    let (backend, master) = crate::backend::require(ethos_domain::Role::Master)?;
    if !secret.trim().is_empty() {
        subscriptions::set_secret(&backend.store, &master.name, &name, &secret).await?;
    }
    let terms = terms.into();
    if subscriptions::find(&backend.store, &name).await?.terms != terms {
        subscriptions::set_terms(&backend.store, &master.name, &name, &terms).await?;
    }
    Ok(())
}

#[server(endpoint = "order_subscription")]
pub async fn order_subscription(name: String, order: Order) -> Result<String, Problem> {
    let (backend, master) = crate::backend::require(ethos_domain::Role::Master)?;
    let (store, actor) = (&backend.store, &master.name);
    Ok(match order {
        Order::Resume => {
            subscriptions::resume(store, actor, &name).await.map(|()| format!("{name} is followed again."))?
        }
        Order::UndoAll => {
            format!(
                "The records from {name} match nothing now. {}",
                subscriptions::undo_all(store, actor, &name).await?.summary()
            )
        }
        Order::RemoveAndKeep => subscriptions::remove(store, actor, &name, Records::Kept).await?,
        Order::RemoveAndDisable => subscriptions::remove(store, actor, &name, Records::Disabled).await?,
    })
}

#[cfg(feature = "ssr")]
impl From<TermsForm> for ethos_domain::feed::Terms {
    fn from(TermsForm { is_live, labels, action, reworkings }: TermsForm) -> Self {
        Self {
            is_live,
            labels: labels.into_iter().collect(),
            most_action: action,
            most_reworkings: reworkings,
        }
    }
}
