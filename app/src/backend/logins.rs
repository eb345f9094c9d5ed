//! Who is logged in, and how often a password may be tried.

use std::time::{Duration, Instant};

use ethos_domain::{Name, Operator, OperatorId, Visitor};
use ethos_moderation::{Throttle, manage};
use tower_sessions::Session;

use super::{Backend, extension};
use crate::Problem;

const OPERATOR_KEY: &str = "operator";
const EPOCH_KEY: &str = "epoch";
const MINUTE: Duration = Duration::from_secs(60);

/// Only failures count, and nobody can lock an operator out from another address.
pub struct LoginLimits {
    by_name: Throttle<(Visitor, String)>,
    by_address: Throttle<Visitor>,
}

impl Default for LoginLimits {
    fn default() -> Self {
        Self { by_name: Throttle::new(5, MINUTE), by_address: Throttle::new(20, MINUTE) }
    }
}

impl Backend {
    /// The account is read anew for each request, so a change to it ends its logins at once.
    pub async fn operator_of(&self, session: &Session) -> Result<Option<Operator>, Problem> {
        let Some(id) = session.get::<OperatorId>(OPERATOR_KEY).await? else { return Ok(None) };
        let epoch: i64 = session.get(EPOCH_KEY).await?.unwrap_or(0);
        Ok(self.store.operator(id).await?.filter(|operator| operator.login_epoch == epoch))
    }

    /// `None` for a wrong name or password.
    pub(crate) async fn check_password(
        &self,
        name: &str,
        password: String,
    ) -> Result<Option<Operator>, Problem> {
        let from: Visitor = extension().ok_or(Problem::Internal)?;
        let key = (from, name.trim().to_lowercase().chars().take(Name::MAX_LENGTH).collect::<String>());
        let (limits, now) = (&self.logins, Instant::now());
        let allowed = limits.by_address.attempt(from, now).and_then(|()| {
            limits.by_name.attempt(key.clone(), now).inspect_err(|_| limits.by_address.forgive(&from))
        });
        allowed.map_err(|wait| Problem::TooManyAttempts(wait.as_secs() + 1))?;

        let operator = manage::operators::authenticate(&self.store, name, password).await?;
        if operator.is_some() {
            limits.by_name.forgive(&key);
            limits.by_address.forgive(&from);
        } else {
            tracing::warn!(%from, "A login failed.");
        }
        Ok(operator)
    }
}

/// The login gets a new id, so that one planted beforehand is worth nothing.
pub(crate) async fn start_login(operator: &Operator) -> Result<(), Problem> {
    let session = session()?;
    session.cycle_id().await?;
    session.insert(EPOCH_KEY, operator.login_epoch).await?;
    Ok(session.insert(OPERATOR_KEY, operator.id).await?)
}

pub(crate) fn session() -> Result<Session, Problem> {
    extension().ok_or(Problem::Internal)
}
