//! The list as a grid or a table, searched, filtered and sorted by what is in the URL.

use std::collections::BTreeMap;

use ethos_domain::{Action, Label, Labels, Picture, Status};
use leptos::prelude::*;
use leptos_router::hooks::use_query_map;

use super::{
    bulk::{BulkForm, ChangePictures, select_box},
    listing::Listing,
};
use crate::{
    Problem,
    components::{
        ActionTaken, Empty, FilterForm, GroupPick, Heading, LabelChips, Loaded, Pager, Pick, Said, Search,
        Shown, StatusBadge, Thumbnail, When, anew, plural, successes, thousands, use_search, with_param,
        words,
    },
};

#[server(endpoint = "pictures")]
async fn list_pictures(#[server(default)] query: String) -> Result<Listing, Problem> {
    use crate::backend::query::Query;

    let (backend, operator) = crate::backend::require(ethos_domain::Role::Viewer)?;
    let (store, asked, revision) = (&backend.store, Query::new(&query), backend.store.revision().await?);
    let (filter, sort) = (asked.pictures()?, asked.get("sort")?.unwrap_or_default());
    let (pictures, matching) = store.search_pictures(&filter, sort, asked.page()).await?;
    Ok(Listing {
        query,
        pictures: Shown::all(&backend, pictures).await?,
        matching,
        pages: matching.div_ceil(Query::PAGE_SIZE),
        revision,
        is_table: asked.text("view").as_deref() == Some("table"),
        may_edit: operator.role.may_edit(),
    })
}

#[server(endpoint = "picture_counts")]
async fn picture_counts() -> Result<Vec<(Status, u64)>, Problem> {
    let (backend, _) = crate::backend::require(ethos_domain::Role::Viewer)?;
    Ok(backend.store.picture_counts().await?.into_iter().collect())
}

#[component]
pub fn PicturesPage() -> impl IntoView {
    let (search, change) = (use_search(), ServerAction::<ChangePictures>::new());
    let (changes, query) = (successes(change), use_query_map());
    let listing = Resource::new(move || (search.get(), changes()), |(query, _)| list_pictures(query));
    let counts = Resource::new(successes(change), |_| picture_counts());
    let tabs = move || {
        let counts: BTreeMap<_, _> = counts.get()?.ok()?.into_iter().collect();
        let name = move |status: Option<Status>| match status {
            Some(status) => format!("{status} {}", thousands(counts.get(&status).copied().unwrap_or(0))),
            None => format!("all {}", thousands(counts.values().sum())),
        };
        Some(status_tabs(name))
    };
    view! {
        <Heading title="Pictures">{tabs_of("View", "view", vec![("", "grid".into()), ("table", "table".into())])}</Heading>
        <Transition>{tabs}</Transition>
        <Filters />
        {move || query.read().get("feed").map(|feed| view! { <p class="hint">"Only those from the subscription "<bdi>{feed}</bdi>". "<a href="/pictures">"Show all"</a></p> })}
        <div class="pinned"><Said of=change.value() /></div>
        <Loaded resource=listing let:listing>
            {anew(listing.clone(), move |listing| view! { <Found listing change /> })}
            <Pager pages=listing.pages />
        </Loaded>
    }
}

/// A tab for each status, after one for no status in particular.
pub fn status_tabs(name: impl Fn(Option<Status>) -> String) -> AnyView {
    let statuses = [None].into_iter().chain(Status::ALL.iter().copied().map(Some));
    tabs_of(
        "Status",
        "status",
        statuses.map(|status| (status.map_or("", Status::as_str), name(status))).collect(),
    )
}

fn tabs_of(label: &'static str, param: &'static str, tabs: Vec<(&'static str, String)>) -> AnyView {
    let (search, query) = (use_search(), use_query_map());
    let tab = |(value, name): (&'static str, String)| {
        let current = move || (query.read().get_str(param).unwrap_or_default() == value).then_some("true");
        view! { <a href=move || with_param(&search.get(), param, value) aria-current=current>{name}</a> }
    };
    view! { <nav class="tabs" aria-label=label>{tabs.into_iter().map(tab).collect_view()}</nav> }.into_any()
}

#[component]
fn Filters() -> impl IntoView {
    let sorts = [
        ("oldest", "Oldest first"),
        ("last-seen", "Last seen"),
        ("longest-unseen", "Longest unseen"),
        ("most-seen", "Most seen"),
        ("least-seen", "Least seen"),
    ];
    view! {
        <FilterForm keeps=&["status", "view", "feed"]>
            <Search label="Search" name="q" hint="Description or MD5" />
            <Pick label="Label" name="label" any="Any label" options=[words(Label::ALL), words(&[Labels::NONE])].concat() />
            <Pick label="Action" name="action" any="Any action" options=words(Action::ALL) />
            <GroupPick />
            <Pick label="Sort" name="sort" any="Newest first" options=sorts.map(|(value, name)| (value.into(), name.into())).into() />
        </FilterForm>
    }
}

#[component]
fn Found(listing: Listing, change: ServerAction<ChangePictures>) -> impl IntoView {
    if listing.pictures.is_empty() {
        let why = match with_param(&listing.query, "view", "").as_str() {
            "?" if listing.matching == 0 => {
                "No pictures yet. They come from admins who reply /md5add, from Add a picture, and from imports."
            }
            _ => "No picture matches these filters.",
        };
        return view! { <Empty>{why}</Empty> }.into_any();
    }
    let (is_table, may_edit) = (listing.is_table, listing.may_edit);

    let item = |(place, shown): (usize, Shown)| {
        let select = may_edit.then(|| select_box(place, shown.picture.id));
        if is_table { row(select, shown) } else { tile(select, shown) }
    };
    let items: Vec<_> = listing.pictures.iter().cloned().enumerate().map(item).collect();
    let items = if is_table {
        let names = ["Picture", "Description", "Status", "Labels", "Action", "Seen", "Last seen", "Added"];
        view! {
            <div class="card table" tabindex="0" role="region" aria-label="Pictures">
                <table><thead><tr>{names.map(|name| view! { <th>{name}</th> })}</tr></thead><tbody>{items}</tbody></table>
            </div>
        }
        .into_any()
    } else {
        view! { <ul class="grid">{items}</ul> }.into_any()
    };
    if may_edit {
        view! { <BulkForm listing change>{items}</BulkForm> }.into_any()
    } else {
        view! { <p class="hint">{plural(listing.matching, "picture")}</p>{items} }.into_any()
    }
}

fn tile(select: Option<AnyView>, shown: Shown) -> AnyView {
    let Picture { id, status, details, reworkings, times_seen, .. } = shown.picture.clone();
    let title = shown.title();
    view! {
        <li>
            <a class=format!("tile is-{status}") href=format!("/pictures/{id}")>
                <Thumbnail shown />
                <b class="clipped"><bdi>{title}</bdi></b>
                <LabelChips labels=details.labels />
                <span class="facts"><StatusBadge status /><ActionTaken action=details.action reworkings /><span>"seen "{plural(times_seen, "time")}</span></span>
            </a>
            {select}
        </li>
    }
    .into_any()
}

fn row(select: Option<AnyView>, shown: Shown) -> AnyView {
    let Picture { id, md5, status, details, reworkings, times_seen, last_seen_at, created_at, .. } =
        shown.picture.clone();
    let title = shown.title();
    view! {
        <tr>
            <td><div class="pick">{select}<Thumbnail shown /></div></td>
            <td class="description">
                <a class="clipped" href=format!("/pictures/{id}")><bdi>{title}</bdi></a>
                <code class="hint clipped">{md5.map(String::from)}</code>
            </td>
            <td><StatusBadge status /></td>
            <td><LabelChips labels=details.labels /></td>
            <td><ActionTaken action=details.action reworkings /></td>
            <td>{thousands(times_seen)}</td>
            <td class="hint">{last_seen_at.map(|at| view! { <When at /> })}</td>
            <td class="hint"><When at=created_at /></td>
        </tr>
    }
    .into_any()
}
