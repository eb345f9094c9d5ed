//! What server functions have to work with.

mod imports;
mod logins;
pub mod query;
mod receiving;

use std::sync::Arc;

use axum::http::request::Parts;
use ethos_domain::{Operator, Role};
use ethos_moderation::{Cache, manage, services::Services};
use ethos_store::Store;
pub use imports::Imports;
use leptos::prelude::*;
pub use logins::LoginLimits;
pub(crate) use logins::{session, start_login};
pub(crate) use receiving::receive_import;

use crate::{Problem, demo_chat::DemoChat};

pub struct Backend {
    pub store: Store,
    pub cache: Arc<Cache>,
    pub services: Arc<Services>,
    /// The secret in the link that creates the master. It is of no use once there is one.
    pub setup_token: String,
    /// The API id that the environment fixes, if it does.
    pub api_id_from_env: Option<i32>,
    pub demo: Option<Arc<dyn DemoChat>>,
    pub logins: LoginLimits,
    pub imports: Imports,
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
            manage::Error::Overtaken(sentence) => Self::Overtaken(sentence),
            manage::Error::Store(error) => error.into(),
        }
    }
}
