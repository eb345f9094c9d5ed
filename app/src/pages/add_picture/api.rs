//! The server's side of adding a picture.

use ethos_domain::{Md5, PictureId, Status};
use leptos::{
    prelude::*,
    server_fn::codec::{MultipartData, MultipartFormData},
};
use serde::{Deserialize, Serialize};

use crate::Problem;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub id: PictureId,
    pub status: Status,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Uploaded {
    pub record: Record,
    /// As the server worked it out.
    pub md5: Md5,
    pub is_new: bool,
}

#[server(endpoint = "find_picture")]
pub async fn find_picture(md5: Md5) -> Result<Option<Record>, Problem> {
    let (backend, _) = crate::backend::require(ethos_domain::Role::Operator)?;
    Ok(backend
        .store
        .picture_by_md5(md5)
        .await?
        .map(|picture| Record { id: picture.id, status: picture.status }))
}

/// Takes the add form's fields, and one `file`.
#[server(endpoint = "add_picture", input = MultipartFormData)]
pub async fn add_picture(data: MultipartData) -> Result<Uploaded, Problem> {
    use ethos_domain::{Action, Details};
    use ethos_moderation::manage::{
        self,
        pictures::{self, Added, Upload},
    };

    let (backend, operator) = crate::backend::require(ethos_domain::Role::Operator)?;
    let (mut file, mut description, mut labels) = (Vec::new(), String::new(), Vec::new());
    let (mut action, mut live) = (Action::default(), false);
    for (name, bytes) in read_fields(data).await? {
        let text = || String::from_utf8_lossy(&bytes);
        match name.split('[').next() {
            Some("description") => description = text().into(),
            Some("labels") => labels.push(text().parse()?),
            Some("action") => action = text().parse()?,
            Some("status") => live = text().parse::<Status>()? == Status::Live,
            Some("file") => file = bytes,
            _ => {}
        }
    }
    let details = Details::new(&description, labels.into_iter().collect(), action)?;
    let upload = Upload::read(file).await.map_err(manage::Error::from)?;
    let md5 = upload.md5;
    let (picture, is_new) = match pictures::add(&backend.store, &operator.name, upload, details, live).await?
    {
        Added::New(picture) => (picture, true),
        Added::AlreadyListed(picture) => (picture, false),
    };
    Ok(Uploaded { record: Record { id: picture.id, status: picture.status }, md5, is_new })
}

#[cfg(feature = "ssr")]
async fn read_fields(data: MultipartData) -> Result<Vec<(String, Vec<u8>)>, Problem> {
    let broken = |error| Problem::Invalid(format!("The upload did not arrive whole: {error}."));
    let mut form = data.into_inner().ok_or(Problem::Internal)?;
    let mut fields = Vec::new();
    while let Some(field) = form.next_field().await.map_err(broken)? {
        fields
            .push((field.name().unwrap_or_default().to_owned(), field.bytes().await.map_err(broken)?.into()));
    }
    Ok(fields)
}
