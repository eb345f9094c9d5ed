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
    pub copy_of: Option<PictureId>,
    pub is_plain: bool,
    pub file: Option<ethos_domain::picture_file::FileFacts>,
    pub is_forgotten: bool,
}

#[server(endpoint = "find_picture")]
pub async fn find_picture(md5: Md5) -> Result<Option<Record>, Problem> {
    let (backend, _) = crate::backend::require(ethos_domain::Role::Operator)?;
    // A record that has only this hash is waiting for the picture.
    Ok(backend
        .store
        .picture_by_md5(md5)
        .await?
        .filter(|picture| !picture.lacks_picture())
        .map(|picture| Record { id: picture.id, status: picture.status }))
}

/// Takes the add form's fields, and one `file`.
#[server(endpoint = "add_picture", input = MultipartFormData)]
pub async fn add_picture(data: MultipartData) -> Result<Uploaded, Problem> {
    use ethos_domain::{Action, Details, Matching, Reworkings};
    use ethos_moderation::manage::{
        self, Upload,
        pictures::{self, Added, Edit},
    };

    let (backend, operator) = crate::backend::require(ethos_domain::Role::Operator)?;
    let (mut file, mut description, mut labels) = (Vec::new(), String::new(), Vec::new());
    let (mut action, mut live, mut punish) = (Action::default(), false, false);
    let mut reworkings = None;
    for crate::components::UploadField { name, bytes, .. } in crate::components::read_fields(data).await? {
        let text = || String::from_utf8_lossy(&bytes);
        match name.split('[').next() {
            Some("description") => description = text().into(),
            Some("labels") => labels.push(text().parse()?),
            Some("action") => action = text().parse()?,
            Some("status") => live = text().parse::<Status>()? == Status::Live,
            Some(crate::components::WITH_REWORKINGS) => (live, reworkings) = (true, Some(Reworkings::Remove)),
            Some("punish") => punish = true,
            Some("file") => file = bytes,
            _ => {}
        }
    }
    let details = Details::new(&description, labels.into_iter().collect(), action)?;
    let upload = Upload::read(file).await.map_err(manage::Error::from)?;
    let md5 = upload.md5;
    let edit = Edit {
        details: Some(details),
        status: live.then_some(Status::Live),
        reworkings,
        punish,
        revision: None,
    };
    backend.cache.refresh().await?;
    let (picture, is_new, copy_of) =
        match pictures::add(&backend.store, &backend.cache, &operator.name, upload, edit).await? {
            Added::New(picture, copy_of) => (picture, true, copy_of),
            Added::Completed(picture) => (picture, true, None),
            Added::AlreadyListed(picture) => (picture, false, None),
        };
    let record = Record { id: picture.id, status: picture.status };
    Ok(Uploaded {
        record,
        md5,
        is_new,
        copy_of,
        is_plain: picture.matching == Matching::Plain,
        file: picture.file,
        is_forgotten: picture.is_forgotten,
    })
}
