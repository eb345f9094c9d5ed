//! What the page of clients asks of the server.

use ethos_domain::{Client, Right, Usage};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{Problem, components::Series};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Roster {
    pub accounts: Vec<Account>,
    pub is_public: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Account {
    pub client: Client,
    pub month: Usage,
    pub requests: Series,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Credentials {
    pub name: String,
    pub client_id: String,
    pub secret: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct GrantForm {
    #[serde(default)]
    rights: Vec<Right>,
    rate_limit: String,
}

#[server(endpoint = "clients")]
pub async fn load_roster() -> Result<Roster, Problem> {
    let (backend, _) = crate::backend::require(ethos_domain::Role::Master)?;
    let mut usage = backend.store.client_usage(Series::month_start()).await?;
    let account = |client: Client| {
        let days = usage.remove(&client.id).unwrap_or_default();
        let month = Usage {
            requests: days.iter().map(|(_, used)| used.requests).sum(),
            refused: days.iter().map(|(_, used)| used.refused).sum(),
        };
        Account {
            client,
            month,
            requests: Series::of(&days.iter().map(|(day, used)| (*day, used.requests)).collect::<Vec<_>>()),
        }
    };
    let mut accounts: Vec<_> = backend.store.clients().await?.into_iter().map(account).collect();
    accounts.sort_by_key(|account| account.client.revoked_at);
    Ok(Roster { accounts, is_public: backend.store.is_api_public().await? })
}

#[server(endpoint = "add_client")]
pub async fn add_client(name: String, grant: GrantForm) -> Result<Credentials, Problem> {
    let (backend, master) = crate::backend::require(ethos_domain::Role::Master)?;
    Ok(ethos_moderation::manage::clients::add(&backend.store, &master.name, &name.parse()?, &grant.read()?)
        .await?
        .into())
}

#[server(endpoint = "grant_client")]
pub async fn grant_client(client: String, grant: GrantForm) -> Result<(), Problem> {
    let (backend, master) = crate::backend::require(ethos_domain::Role::Master)?;
    Ok(ethos_moderation::manage::clients::grant(&backend.store, &master.name, &client, &grant.read()?)
        .await?)
}

#[server(endpoint = "renew_client")]
pub async fn renew_client(client: String) -> Result<Credentials, Problem> {
    let (backend, master) = crate::backend::require(ethos_domain::Role::Master)?;
    Ok(ethos_moderation::manage::clients::renew(&backend.store, &master.name, &client).await?.into())
}

#[server(endpoint = "revoke_client")]
pub async fn revoke_client(client: String) -> Result<(), Problem> {
    let (backend, master) = crate::backend::require(ethos_domain::Role::Master)?;
    Ok(ethos_moderation::manage::clients::revoke(&backend.store, &master.name, &client).await.map(drop)?)
}

#[server(endpoint = "set_public")]
pub async fn set_public(is_public: bool) -> Result<(), Problem> {
    let (backend, master) = crate::backend::require(ethos_domain::Role::Master)?;
    Ok(ethos_moderation::manage::clients::set_public(&backend.store, &master.name, is_public).await?)
}

#[cfg(feature = "ssr")]
impl GrantForm {
    fn read(self) -> Result<ethos_domain::Grant, ethos_domain::Invalid> {
        ethos_domain::Grant::new(self.rights, self.rate_limit.trim().parse().unwrap_or(0))
    }
}

#[cfg(feature = "ssr")]
impl From<ethos_moderation::manage::clients::Issued> for Credentials {
    fn from(issued: ethos_moderation::manage::clients::Issued) -> Self {
        Self { name: issued.client.name, client_id: issued.client.uuid, secret: issued.secret }
    }
}
