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
}

#[server(endpoint = "import_progress")]
pub async fn import_progress() -> Result<Importing, Problem> {
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Viewer)?;
    Ok(Importing { may_import: operator.role.may_edit(), progress: backend.imports.progress(&operator) })
}

/// Takes one file, and writes nothing.
#[server(endpoint = "upload_list", input = MultipartFormData)]
pub async fn upload_list(data: MultipartData) -> Result<(), Problem> {
    const LONGEST_NAME: usize = 100;

    let (backend, operator) = crate::backend::require(ethos_domain::Role::Operator)?;
    let file = crate::components::read_fields(data).await?.into_iter().find(|field| field.name == "file");
    let file = file
        .filter(|file| !file.file_name.is_empty())
        .ok_or(Problem::Invalid("Choose a file first.".into()))?;
    let list = ethos_moderation::exchange::List::read(file.bytes).await?;
    backend.imports.begin(
        &backend.store,
        &operator,
        file.file_name.chars().take(LONGEST_NAME).collect(),
        list,
    )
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
