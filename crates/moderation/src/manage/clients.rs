//! Who may use the API.

use ethos_domain::{Client, Grant, Invalid, Name};
use ethos_store::{NewActivity, Store, Transaction};

use super::Result;

/// A client with its secret, which is shown only this once.
pub struct Issued {
    pub client: Client,
    pub secret: String,
}

pub async fn add(store: &Store, actor: &str, name: &Name, grant: &Grant) -> Result<Issued> {
    let mut tx = store.begin().await?;
    if tx.clients().await?.iter().any(|client| is_named(client, name.as_str())) {
        return Err(Invalid(format!("There is a client named {name} already.")).into());
    }
    let (uuid, secret) =
        (uuid::Builder::from_random_bytes(rand::random()).into_uuid().to_string(), new_secret());
    let client = tx.insert_client(&uuid, name, grant, &secret).await?;
    log(&mut tx, actor, &client, format!("added, with {}", describe(grant))).await?;
    tx.commit().await?;
    Ok(Issued { client, secret })
}

pub async fn grant(store: &Store, actor: &str, which: &str, grant: &Grant) -> Result<()> {
    let mut tx = store.begin().await?;
    let client = find(&tx, which).await?;
    tx.set_grant(client.id, grant).await?;
    log(&mut tx, actor, &client, format!("given {}", describe(grant))).await?;
    Ok(tx.commit().await?)
}

/// The old secret stops working.
pub async fn renew(store: &Store, actor: &str, which: &str) -> Result<Issued> {
    let mut tx = store.begin().await?;
    let (client, secret) = (find(&tx, which).await?, new_secret());
    tx.set_client_secret(&client, Some(&secret)).await?;
    log(&mut tx, actor, &client, "given a new secret".into()).await?;
    tx.commit().await?;
    Ok(Issued { client, secret })
}

/// For good. Its reports and flags stay for operators to judge.
pub async fn revoke(store: &Store, actor: &str, which: &str) -> Result<Client> {
    let mut tx = store.begin().await?;
    let client = find(&tx, which).await?;
    tx.set_client_secret(&client, None).await?;
    log(&mut tx, actor, &client, "revoked".into()).await?;
    tx.commit().await?;
    Ok(client)
}

pub async fn set_public(store: &Store, actor: &str, is_public: bool) -> Result<()> {
    let mut tx = store.begin().await?;
    tx.set_api_public(is_public).await?;
    tx.log(NewActivity::change(
        actor,
        format!("Turned public access to the API {}.", if is_public { "on" } else { "off" }),
    ))
    .await?;
    Ok(tx.commit().await?)
}

/// By its `client_id` or its name.
async fn find(tx: &Transaction<'_>, which: &str) -> Result<Client> {
    let found = tx.clients().await?.into_iter().find(|client| is_named(client, which));
    Ok(found.ok_or_else(|| {
        Invalid(format!("No client has the id or name \"{which}\", or it has been revoked."))
    })?)
}

fn is_named(client: &Client, which: &str) -> bool {
    client.revoked_at.is_none()
        && [&client.uuid, &client.name].iter().any(|name| name.to_lowercase() == which.trim().to_lowercase())
}

fn new_secret() -> String {
    hex::encode(rand::random::<[u8; 32]>())
}

fn describe(grant: &Grant) -> String {
    format!("the rights {} and {} requests a minute", grant.right_names().join(", "), grant.rate_limit)
}

async fn log(tx: &mut Transaction<'_>, actor: &str, client: &Client, done: String) -> Result<()> {
    tx.log(NewActivity::change(actor, format!("The client {} ({}) was {done}.", client.name, client.uuid)))
        .await?;
    Ok(())
}
