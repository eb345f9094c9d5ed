//! Creating accounts and checking passwords.

use argon2::{
    Argon2,
    password_hash::{PasswordHasher, PasswordVerifier, phc::PasswordHash},
};
use ethos_domain::{Invalid, Name, Operator, Password, Role};
use ethos_store::{NewActivity, Store, Transaction};
use tokio::sync::Semaphore;

use super::Result;
use crate::blocking;

/// Each hash takes 19 MB, and anyone can ask for one by trying to log in.
static HASHERS: Semaphore = Semaphore::const_new(2);

pub async fn add(
    store: &Store,
    actor: &str,
    name: &Name,
    password: Password,
    role: Role,
) -> Result<Operator> {
    let hash = hash(password.expose().into()).await?;
    insert(store.begin().await?, actor, name, hash, role).await
}

/// Creates the first master, and only the first.
pub async fn set_up(store: &Store, name: &Name, password: Password) -> Result<Operator> {
    let hash = hash(password.expose().into()).await?;
    let tx = store.begin().await?;
    if tx.has_master().await? {
        return Err(Invalid::new("The master account has been created already. Log in instead.").into());
    }
    insert(tx, name.as_str(), name, hash, Role::Master).await
}

/// A wrong name takes as long as a wrong password, so neither tells which names exist.
pub async fn authenticate(store: &Store, name: &str, password: String) -> Result<Option<Operator>> {
    let Some(known) = store.credentials(name).await? else {
        return hash(password).await.map(|_| None);
    };
    let is_right = with_argon2(move |argon2| {
        PasswordHash::new(&known.password_hash)
            .is_ok_and(|hash| argon2.verify_password(password.as_bytes(), &hash).is_ok())
    });
    Ok(is_right.await.then_some(known.operator))
}

async fn insert(
    mut tx: Transaction<'_>,
    actor: &str,
    name: &Name,
    hash: String,
    role: Role,
) -> Result<Operator> {
    let operator = tx.insert_operator(name, role, hash).await?;
    let operator = operator.ok_or_else(|| Invalid(format!("There is already an operator named {name}.")))?;
    tx.log(NewActivity::change(actor, format!("Added {name} with the role {role}."))).await?;
    tx.commit().await?;
    Ok(operator)
}

async fn hash(password: String) -> Result<String> {
    let hashed =
        with_argon2(move |argon2| argon2.hash_password(password.as_bytes()).map(|hash| hash.to_string()));
    Ok(hashed.await.map_err(|error| Invalid(format!("The password could not be hashed: {error}.")))?)
}

async fn with_argon2<T: Send + 'static>(work: impl FnOnce(Argon2) -> T + Send + 'static) -> T {
    let turn = HASHERS.acquire().await;
    blocking(move || {
        let _turn = turn;
        work(Argon2::default())
    })
    .await
}
