//! Every picture as a thumbnail, marked with its status.

use std::collections::BTreeMap;

use ethos_domain::{Picture, Status};
use leptos::prelude::*;
use leptos_router::hooks::use_query_map;
use serde::{Deserialize, Serialize};

use crate::{
    Problem,
    components::{
        Empty, Heading, LabelChips, Loaded, Paged, Pager, StatusBadge, Thumbnail, plural, use_page,
    },
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Gallery {
    status: Option<Status>,
    counts: BTreeMap<Status, u64>,
    pictures: Paged<Picture>,
}

#[server(endpoint = "pictures")]
async fn list_pictures(status: Option<Status>, page: u32) -> Result<Gallery, Problem> {
    let (backend, _) = crate::backend::require(ethos_domain::Role::Viewer)?;
    let pictures = Paged::load(page, |page| backend.store.pictures(status, page)).await?;
    Ok(Gallery { status, counts: backend.store.picture_counts().await?, pictures })
}

#[component]
pub fn PicturesPage() -> impl IntoView {
    let (page, query) = (use_page(), use_query_map());
    let status = move || query.read().get_str("status").and_then(|status| status.parse().ok());
    let gallery = Resource::new(move || (status(), page.get()), |(status, page)| list_pictures(status, page));
    view! {
        <Heading title="Pictures" />
        <Loaded resource=gallery let:gallery>
            <Tabs chosen=gallery.status counts=gallery.counts />
            {gallery.pictures.items.is_empty().then(|| view! {
                <Empty>"No pictures here. They come from admins who reply /md5add, and from Add a picture."</Empty>
            })}
            <ul class="grid">{gallery.pictures.items.into_iter().map(tile).collect_view()}</ul>
            <Pager has_more=gallery.pictures.has_more />
        </Loaded>
    }
}

#[component]
fn Tabs(chosen: Option<Status>, counts: BTreeMap<Status, u64>) -> impl IntoView {
    let tab = |status: Option<Status>| {
        let (href, name, count) = match status {
            Some(status) => (
                format!("/pictures?status={status}"),
                status.as_str(),
                counts.get(&status).copied().unwrap_or(0),
            ),
            None => ("/pictures".into(), "all", counts.values().sum()),
        };
        view! { <a href=href aria-current={(status == chosen).then_some("true")}>{name}" "<small>{count}</small></a> }
    };
    let statuses = [None].into_iter().chain(Status::ALL.iter().copied().map(Some));
    view! { <nav class="tabs" aria-label="Status">{statuses.map(tab).collect_view()}</nav> }
}

fn tile(picture: Picture) -> impl IntoView {
    let Picture { id, status, details, times_seen, .. } = picture.clone();
    view! {
        <li>
            <a class=format!("tile {status}") href=format!("/pictures/{id}")>
                <Thumbnail picture />
                <StatusBadge status />
                <b class="clipped"><bdi>{details.description}</bdi></b>
                <LabelChips labels=details.labels />
                <span class="facts"><span>{details.action.as_str()}</span><span>"seen "{plural(times_seen, "time")}</span></span>
            </a>
        </li>
    }
}
