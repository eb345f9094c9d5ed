//! The server's side of an import: upload, preview, and then the import itself.

use leptos::{
    prelude::*,
    server_fn::codec::{MultipartData, MultipartFormData},
};
use serde::{Deserialize, Serialize};

use crate::{Problem, import_progress::Progress};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Importing {
    pub may_import: bool,
    pub progress: Option<Progress>,
    /// How many bytes of their latest upload have come.
    pub received: u64,
}

#[server(endpoint = "import_progress")]
pub async fn import_progress() -> Result<Importing, Problem> {
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Viewer)?;
    let (progress, received) = (backend.imports.progress(&operator), backend.imports.received(&operator));
    Ok(Importing { may_import: operator.role.may_edit(), progress, received })
}

/// Takes one file, and writes nothing.
#[server(endpoint = "upload_list", input = MultipartFormData)]
pub async fn upload_list(data: MultipartData) -> Result<(), Problem> {
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Operator)?;
    backend.imports.discard(&operator)?;
    let (name, file) = crate::backend::receive_import(&backend.imports, &operator, data).await?;
    let source = ethos_moderation::exchange::Source::open(file).await?;
    backend.imports.begin(&backend.store, &operator, name, source)
}

/// With no `live`, the upload is dropped instead.
#[server(endpoint = "settle_import")]
pub async fn settle_import(started: i64, live: Option<bool>) -> Result<(), Problem> {
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Operator)?;
    match live {
        Some(live) => backend.imports.confirm(&backend.store, &operator, started, live),
        None => backend.imports.discard(&operator),
    }
}
