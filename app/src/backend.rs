//! What server functions have to work with.

use std::{
    net::{IpAddr, SocketAddr},
    sync::Arc,
    time::{Duration, Instant},
};

use axum::{extract::ConnectInfo, http::request::Parts};
use ethos_domain::{Name, Operator, OperatorId, Role};
use ethos_moderation::{Cache, Throttle, manage};
use ethos_store::Store;
use leptos::prelude::*;
use tower_sessions::Session;

use crate::{Problem, demo::DemoChat};

const OPERATOR_KEY: &str = "operator";
const MINUTE: Duration = Duration::from_secs(60);

pub struct Backend {
    pub store: Store,
    pub cache: Arc<Cache>,
    /// The secret in the link that creates the master. It is of no use once there is one.
    pub setup_token: String,
    /// The API id that the environment fixes, if it does.
    pub api_id_from_env: Option<i32>,
    pub demo: Option<Arc<dyn DemoChat>>,
    pub logins: LoginLimits,
}

/// Only failures count, and nobody can lock an operator out from another address.
pub struct LoginLimits {
    by_name: Throttle<(IpAddr, String)>,
    by_address: Throttle<IpAddr>,
}

impl Default for LoginLimits {
    fn default() -> Self {
        Self { by_name: Throttle::new(5, MINUTE), by_address: Throttle::new(20, MINUTE) }
    }
}

impl Backend {
    /// Who is logged in. The role is read anew for each request.
    pub async fn operator_of(&self, session: &Session) -> Result<Option<Operator>, Problem> {
        match session.get::<OperatorId>(OPERATOR_KEY).await? {
            Some(id) => Ok(self.store.operator(id).await?),
            None => Ok(None),
        }
    }

    pub(crate) async fn log_in(&self, name: &str, password: String) -> Result<(), Problem> {
        let ConnectInfo::<SocketAddr>(from) = extension().ok_or(Problem::Internal)?;
        let key = (from.ip(), name.trim().to_lowercase().chars().take(Name::MAX_LENGTH).collect::<String>());
        let (limits, now) = (&self.logins, Instant::now());
        let allowed = limits.by_address.attempt(from.ip(), now).and_then(|()| {
            limits.by_name.attempt(key.clone(), now).inspect_err(|_| limits.by_address.forgive(&from.ip()))
        });
        allowed.map_err(|wait| Problem::TooManyAttempts(wait.as_secs() + 1))?;

        let Some(operator) = manage::operators::authenticate(&self.store, name, password).await? else {
            tracing::warn!(from = %from.ip(), "A login failed.");
            return Err(Problem::Invalid("The name or the password is wrong.".into()));
        };
        limits.by_name.forgive(&key);
        limits.by_address.forgive(&from.ip());
        start_login(&operator).await
    }
}

pub(crate) fn backend() -> Result<Arc<Backend>, Problem> {
    use_context().ok_or(Problem::Internal)
}

/// The first line of every server function that is not open to all.
pub(crate) fn require(role: Role) -> Result<(Arc<Backend>, Operator), Problem> {
    match extension::<Operator>() {
        Some(operator) if operator.role >= role => Ok((backend()?, operator)),
        Some(_) => Err(Problem::Forbidden),
        None => Err(Problem::LoggedOut),
    }
}

/// The login gets a new id, so that one planted beforehand is worth nothing.
pub(crate) async fn start_login(operator: &Operator) -> Result<(), Problem> {
    let session = session()?;
    session.cycle_id().await?;
    Ok(session.insert(OPERATOR_KEY, operator.id).await?)
}

pub(crate) fn session() -> Result<Session, Problem> {
    extension().ok_or(Problem::Internal)
}

fn extension<T: Clone + Send + Sync + 'static>() -> Option<T> {
    with_context(|request: &Parts| request.extensions.get().cloned()).flatten()
}

fn internal(cause: impl std::fmt::Display) -> Problem {
    tracing::error!("A request to the console failed: {cause}");
    Problem::Internal
}

impl From<ethos_store::Error> for Problem {
    fn from(error: ethos_store::Error) -> Self {
        internal(error)
    }
}

impl From<tower_sessions::session::Error> for Problem {
    fn from(error: tower_sessions::session::Error) -> Self {
        internal(error)
    }
}

impl From<manage::Error> for Problem {
    fn from(error: manage::Error) -> Self {
        match error {
            manage::Error::Invalid(invalid) => invalid.into(),
            manage::Error::Store(error) => error.into(),
        }
    }
}
