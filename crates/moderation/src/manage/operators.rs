//! Creating and changing accounts, and checking passwords.

use argon2::{
    Argon2,
    password_hash::{PasswordHasher, PasswordVerifier, phc::PasswordHash},
};
use ethos_domain::{Invalid, Name, Operator, OperatorId, Password, Role};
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

pub enum Change {
    Role(Role),
    Disable,
    Enable,
    Password(Password),
}

/// Ends all of that person's logins, and returns the account as it then is.
pub async fn change(store: &Store, actor: &str, id: OperatorId, change: Change) -> Result<Operator> {
    let password_hash = match &change {
        Change::Password(password) => Some(hash(password.expose().into()).await?),
        _ => None,
    };
    let mut tx = store.begin().await?;
    let mut everyone = tx.operators().await?;
    let index = everyone.iter().position(|operator| operator.id == id);
    let before = everyone.remove(index.ok_or_else(|| Invalid::new("There is no such operator."))?);
    let (name, mut after) = (&before.name, before.clone());
    let reason = match change {
        Change::Role(role) => {
            after.role = role;
            format!("Changed the role of {name} from {} to {role}.", before.role)
        }
        Change::Disable | Change::Enable => {
            after.is_disabled = matches!(change, Change::Disable);
            format!("{} the account of {name}.", if after.is_disabled { "Disabled" } else { "Enabled" })
        }
        Change::Password(_) => format!("Changed the password of {name}."),
    };
    if after == before && password_hash.is_none() {
        return Ok(before);
    }
    let rules = |operator: &Operator| operator.role == Role::Master && !operator.is_disabled;
    if rules(&before) && !rules(&after) && !everyone.iter().any(rules) {
        return Err(Invalid(format!("{name} is the last master. Make someone else a master first.")).into());
    }
    // Whoever had taken the account over may have linked their own Telegram.
    if password_hash.is_some() && actor != name {
        tx.unlink_operator(id).await?;
    }
    let after = tx.update_operator(&after, password_hash).await?;
    tx.log(NewActivity::change(actor, reason)).await?;
    tx.commit().await?;
    Ok(after)
}

/// A wrong name, a wrong password and a disabled account take equally long and get the same answer.
pub async fn authenticate(store: &Store, name: &str, password: String) -> Result<Option<Operator>> {
    let Some(known) = store.credentials(name).await? else {
        return hash(password).await.map(|_| None);
    };
    let is_right = with_argon2(move |argon2| {
        PasswordHash::new(&known.password_hash)
            .is_ok_and(|hash| argon2.verify_password(password.as_bytes(), &hash).is_ok())
    });
    Ok(is_right.await.then_some(known.operator).filter(|operator| !operator.is_disabled))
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
