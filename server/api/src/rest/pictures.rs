//! The list's records.

use std::sync::Arc;

use axum::{
    Extension, Json,
    extract::{Path, State},
    http::{StatusCode, header},
    response::IntoResponse,
};
use ethos_domain::{self as domain, Details, GroupId, PictureId, picture_file::Format};
use ethos_moderation::{
    federation,
    manage::{
        Upload,
        pictures::{self, Added, Edit},
    },
};
use ethos_store::{PictureFilter, Sort};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::paging::{Page, Paging};
use crate::{
    Api, ApiError, Result,
    callers::Caller,
    files::Attachment,
    intake::{Params, Payload},
    words::{self, Action, Base64, Label, Md5, Media, Pdq, Reworkings, Status, Time},
};

#[derive(Serialize, ToSchema)]
pub struct Picture {
    id: i64,
    #[schema(required)]
    md5: Option<Md5>,
    #[schema(required)]
    pdq: Option<Pdq>,
    description: String,
    labels: Vec<Label>,
    action: Action,
    reworkings: Reworkings,
    status: Status,
    media: Media,
    /// False for a record that has only a hash.
    has_thumbnail: bool,
    /// What has been read in it. Null until it has been read.
    words: Option<String>,
    /// What its QR codes hold.
    codes: Vec<String>,
    /// Why Ethos filed it by itself. Null unless it is a proposal.
    proposal: Option<String>,
    /// The subscription from which it came. Null if it came from none.
    feed: Option<String>,
    created_at: Time,
    #[schema(required)]
    last_seen_at: Option<Time>,
    times_seen: u64,
    /// The ids of the groups in which it was seen.
    seen_in: Vec<i64>,
    /// Rises with each change.
    revision: i64,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Filter {
    status: Option<Status>,
    label: Option<Label>,
    action: Option<Action>,
    /// Where it was seen or reported.
    group: Option<i64>,
    /// Part of the description, or the start of a hash.
    q: Option<String>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
pub struct Which {
    /// The record's id, or its MD5.
    #[param(pattern = "^([0-9]{1,18}|[0-9a-fA-F]{32})$", example = "1")]
    id: String,
}

/// It needs one of `data`, `md5` and `pdq`. With `data` the hashes are not used.
#[derive(Deserialize, ToSchema)]
struct NewPicture {
    data: Option<Base64>,
    md5: Option<Md5>,
    pdq: Option<Pdq>,
    #[schema(max_length = 4096)]
    description: Option<String>,
    labels: Option<Vec<Label>>,
    /// KICK, unless given.
    action: Option<Action>,
    /// `review`, unless given.
    reworkings: Option<Reworkings>,
    /// Pending, unless given.
    status: Option<Status>,
}

/// What is left out stays as it is.
#[derive(Deserialize, ToSchema)]
struct PictureEdit {
    #[schema(max_length = 4096)]
    description: Option<String>,
    labels: Option<Vec<Label>>,
    action: Option<Action>,
    /// A variant that becomes live without it inherits its original's.
    reworkings: Option<Reworkings>,
    status: Option<Status>,
    /// If the record is no longer at this revision, the edit is refused.
    revision: Option<i64>,
}

/// List the records, newest first
#[utoipa::path(get, path = "/api/v1/pictures", tag = "Pictures", params(Filter, Paging), responses((status = 200, description = "A page of records", body = Page<Picture>)))]
pub async fn list_pictures(
    State(api): State<Arc<Api>>,
    Params(filter): Params<Filter>,
    Params(paging): Params<Paging>,
) -> Result<Json<Page<Picture>>> {
    let filter = PictureFilter {
        text: filter.q.filter(|text| !text.trim().is_empty()),
        statuses: filter.status.into_iter().map(|status| status.0).collect(),
        labels: filter.label.map(|label| [label.0].into_iter().collect()),
        action: filter.action.map(|action| action.0),
        group: filter.group.map(GroupId),
        before: paging.position().map(PictureId),
        ..PictureFilter::default()
    };
    let found = api
        .store
        .pictures(&filter, Sort::Newest, ethos_store::Page { skip: 0, take: paging.take()? })
        .await?;
    paging.page(describe(&api, found).await?.into_iter().map(|picture| (picture.id, picture))).map(Json)
}

/// Read a record
#[utoipa::path(get, path = "/api/v1/pictures/{id}", tag = "Pictures", params(Which), responses((status = 200, description = "The record", body = Picture)))]
pub async fn read_picture(State(api): State<Arc<Api>>, Path(which): Path<Which>) -> Result<Json<Picture>> {
    answer(&api, find(&api, &which).await?).await
}

/// Read a record's thumbnail
#[utoipa::path(get, path = "/api/v1/pictures/{id}/thumbnail", tag = "Pictures", params(Which), responses((status = 200, description = "A small picture", content_type = "image/*")))]
pub async fn read_thumbnail(
    State(api): State<Arc<Api>>,
    Path(which): Path<Which>,
) -> Result<impl IntoResponse> {
    let bytes = api.store.thumbnail(find(&api, &which).await?.id).await?;
    let bytes = bytes
        .ok_or_else(|| ApiError::not_found("The record has only a hash, and so no thumbnail.").of("id"))?;
    Ok(([(header::CONTENT_TYPE, Format::sniff(&bytes).map_err(ApiError::internal)?.media_type())], bytes))
}

/// Add a picture, a video or a hash
///
/// A record that has the same MD5 is left as it is, or is given its picture if it had only the hash.
#[utoipa::path(post, path = "/api/v1/pictures", tag = "Pictures", request_body = NewPicture, responses((status = 201, description = "The new record", body = Picture), (status = 200, description = "It was listed already", body = Picture)))]
pub async fn add_picture(
    State(api): State<Arc<Api>>,
    Extension(caller): Extension<Arc<Caller>>,
    Extension(payload): Extension<Payload>,
) -> Result<(StatusCode, Json<Picture>)> {
    let NewPicture { data, md5, pdq, description, labels, action, reworkings, status } =
        payload.json().await?;
    let (edit, actor) = (
        PictureEdit { description, labels, action, reworkings, status, revision: None }
            .of(Details::default())?,
        caller.client.actor(),
    );
    let added = match (Attachment { md5, pdq, data }).read("body")? {
        federation::Attachment::Hashes(md5, pdq) => {
            pictures::add_hashes(&api.store, &actor, md5, pdq, edit).await?
        }
        federation::Attachment::Bytes(bytes) => {
            let upload = Upload::read(Arc::unwrap_or_clone(bytes))
                .await
                .map_err(|cause| ApiError::invalid("data", cause))?;
            pictures::add(&api.store, &api.cache, &actor, upload, edit).await?
        }
    };
    let (status, picture) = match added {
        Added::New(picture, _) => (StatusCode::CREATED, picture),
        Added::Completed(picture) | Added::AlreadyListed(picture) => (StatusCode::OK, picture),
    };
    Ok((status, answer(&api, picture).await?))
}

/// Edit a record
#[utoipa::path(patch, path = "/api/v1/pictures/{id}", tag = "Pictures", params(Which), request_body = PictureEdit, responses((status = 200, description = "The record as it now is", body = Picture), (status = 409, description = "It has been changed meanwhile", body = ApiError)))]
pub async fn edit_picture(
    State(api): State<Arc<Api>>,
    Extension(caller): Extension<Arc<Caller>>,
    Extension(payload): Extension<Payload>,
    Path(which): Path<Which>,
) -> Result<Json<Picture>> {
    let picture = find(&api, &which).await?;
    let edit = payload.json::<PictureEdit>().await?.of(picture.details)?;
    let edit = Edit { revision: edit.revision.or(Some(picture.revision)), ..edit };
    answer(&api, pictures::edit(&api.store, &caller.client.actor(), picture.id, edit).await?).await
}

/// Make a picture live
///
/// As in the console, its copies of the last 48 hours are then deleted. Their senders are not punished.
#[utoipa::path(post, path = "/api/v1/pictures/{id}/approve", tag = "Pictures", params(Which), responses((status = 200, description = "The record as it now is", body = Picture)))]
pub async fn approve_picture(
    State(api): State<Arc<Api>>,
    Extension(caller): Extension<Arc<Caller>>,
    Path(which): Path<Which>,
) -> Result<Json<Picture>> {
    set_status(&api, &caller, &which, domain::Status::Live).await
}

/// Stop a picture from matching
#[utoipa::path(post, path = "/api/v1/pictures/{id}/disable", tag = "Pictures", params(Which), responses((status = 200, description = "The record as it now is", body = Picture)))]
pub async fn disable_picture(
    State(api): State<Arc<Api>>,
    Extension(caller): Extension<Arc<Caller>>,
    Path(which): Path<Which>,
) -> Result<Json<Picture>> {
    set_status(&api, &caller, &which, domain::Status::Disabled).await
}

impl PictureEdit {
    fn of(self, old: Details) -> Result<Edit> {
        let labels =
            self.labels.map_or(old.labels, |labels| labels.into_iter().map(|label| label.0).collect());
        let details = Details::new(
            &self.description.unwrap_or(old.description),
            labels,
            self.action.map_or(old.action, |action| action.0),
        );
        let details = Some(details.map_err(|cause| ApiError::invalid("description", cause))?);
        Ok(Edit {
            details,
            status: self.status.map(|status| status.0),
            reworkings: self.reworkings.map(|reworkings| reworkings.0),
            punish: false,
            revision: self.revision,
        })
    }
}

async fn set_status(
    api: &Api,
    caller: &Caller,
    which: &Which,
    status: domain::Status,
) -> Result<Json<Picture>> {
    let (id, edit) = (find(api, which).await?.id, Edit { status: Some(status), ..Edit::default() });
    answer(api, pictures::edit(&api.store, &caller.client.actor(), id, edit).await?).await
}

pub async fn find(api: &Api, Which { id }: &Which) -> Result<domain::Picture> {
    let found = match (id.parse(), id.parse()) {
        (Ok(md5), _) => api.store.picture_by_md5(md5).await?,
        (_, Ok(id)) => api.store.picture(id).await?,
        _ => return Err(ApiError::invalid("id", format!("\"{id}\" is neither a picture's id nor an MD5."))),
    };
    found.ok_or_else(|| ApiError::not_found(format!("There is no picture {id}.")).of("id"))
}

async fn answer(api: &Api, picture: domain::Picture) -> Result<Json<Picture>> {
    Ok(Json(describe(api, vec![picture]).await?.remove(0)))
}

async fn describe(api: &Api, pictures: Vec<domain::Picture>) -> Result<Vec<Picture>> {
    let (ids, store) = (pictures.iter().map(|picture| picture.id).collect::<Vec<_>>(), &api.store);
    let (seen_in, readings, proposals) =
        (store.seen_in(&ids).await?, store.readings(&ids).await?, store.proposals(&ids).await?);
    let describe = |picture: domain::Picture| Picture {
        id: picture.id.0,
        md5: picture.md5.map(Md5),
        pdq: picture.pdq.map(Pdq),
        labels: words::labels(&picture.details.labels),
        description: picture.details.description,
        action: Action(picture.details.action),
        reworkings: Reworkings(picture.reworkings),
        status: Status(picture.status),
        media: Media(picture.media),
        has_thumbnail: picture.file.is_some(),
        words: readings.get(&picture.id).map(|reading| reading.text.clone()),
        codes: readings.get(&picture.id).map(|reading| reading.codes.clone()).unwrap_or_default(),
        proposal: proposals.get(&picture.id).map(|proposal| proposal.reason.clone()),
        feed: picture.feed,
        created_at: Time(picture.created_at),
        last_seen_at: picture.last_seen_at.map(Time),
        times_seen: picture.times_seen,
        seen_in: seen_in.get(&picture.id).into_iter().flatten().map(|seen| seen.group.id.0).collect(),
        revision: picture.revision,
    };
    Ok(pictures.into_iter().map(describe).collect())
}
