//! What the dashboard asks of the server.

use leptos::prelude::*;

use super::figures::Dashboard;
use crate::Problem;

#[server(endpoint = "dashboard")]
pub async fn load_dashboard() -> Result<Dashboard, Problem> {
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Viewer)?;
    super::survey::dashboard(&backend, operator.role).await
}
