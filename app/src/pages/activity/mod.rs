//! The log, newest first, with its filters and its undo.

mod entry;

pub use entry::ActivityList;
use entry::Entry;
use ethos_domain::{Activity, ActivityKind};
use leptos::prelude::*;
use leptos_router::{NavigateOptions, hooks::use_navigate};
use serde::{Deserialize, Serialize};

use crate::{
    Problem,
    components::{
        Empty, FilterForm, GroupPick, Heading, Loaded, Pick, Said, Search, refresh_every, use_search,
        with_param, words,
    },
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Log {
    /// The search that this answers.
    query: String,
    entries: Vec<Activity>,
    older: Option<i64>,
    may_undo: bool,
}

#[server(endpoint = "activity")]
async fn activity_log(#[server(default)] query: String) -> Result<Log, Problem> {
    use crate::backend::query::Query;

    let (backend, operator) = crate::backend::require(ethos_domain::Role::Viewer)?;
    let page = backend.store.activity(&Query::new(&query).activity()?, Query::PAGE_SIZE).await?;
    Ok(Log { query, entries: page.entries, older: page.older, may_undo: operator.role.may_edit() })
}

#[server(endpoint = "actors")]
async fn actors() -> Result<Vec<String>, Problem> {
    let (backend, _) = crate::backend::require(ethos_domain::Role::Viewer)?;
    Ok(backend.store.actors().await?)
}

#[server(endpoint = "undo")]
pub async fn undo(id: i64) -> Result<String, Problem> {
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Operator)?;
    Ok(ethos_moderation::manage::undo::one(&backend.store, &operator.name, id).await?.summary())
}

/// Without an id, every failure that can still be mended.
#[server(endpoint = "retry")]
pub async fn retry(id: Option<i64>) -> Result<String, Problem> {
    use ethos_moderation::manage::retry;

    let (backend, operator) = crate::backend::require(ethos_domain::Role::Operator)?;
    let steps = match id {
        Some(id) => retry::one(&backend.store, &operator.name, id).await?,
        None => retry::all(&backend.store, &operator.name).await?,
    };
    Ok(match steps {
        0 => "Nothing that failed can be tried again.".into(),
        _ => format!("Trying {} again.", ethos_domain::plural(steps, "step")),
    })
}

#[derive(Clone, Copy)]
pub struct Remedies {
    undo: ServerAction<Undo>,
    retry: ServerAction<Retry>,
}

#[component]
pub fn ActivityPage() -> impl IntoView {
    let (search, undo, retry) = (use_search(), ServerAction::<Undo>::new(), ServerAction::<Retry>::new());
    let changes = move || (search.get(), undo.version().get(), retry.version().get());
    let log = Resource::new(changes, |(query, ..)| activity_log(query));
    // Only the latest answer is shown.
    Effect::new(move || {
        if retry.pending().get() {
            undo.value().set(None)
        }
    });
    Effect::new(move || {
        if undo.pending().get() {
            retry.value().set(None)
        }
    });
    refresh_every(3000, log);
    let loaded = move || log.get().and_then(Result::ok);

    // The server searches a long log a stretch at a time, so one that held nothing is passed over.
    let navigate = use_navigate();
    Effect::new(move || {
        let is_fruitless = |log: &Log| log.entries.is_empty() && log.query == search.get_untracked();
        if let Some(older) = loaded().filter(is_fruitless).and_then(|log| log.older) {
            let address =
                format!("/activity{}", with_param(&search.get_untracked(), "before", &older.to_string()));
            navigate(&address, NavigateOptions { replace: true, scroll: false, ..Default::default() });
        }
    });

    // Rows are kept by their ids, so that a new one never slides under an open Undo.
    let rows = move || {
        loaded().map(|log| log.entries.into_iter().map(|entry| (entry, log.may_undo)).collect::<Vec<_>>())
    };
    let key = |(entry, _): &(Activity, bool)| {
        (
            entry.id,
            entry.ban,
            entry.is_open,
            entry.steps.iter().map(|step| (step.state, step.note.is_some())).collect::<Vec<_>>(),
        )
    };
    view! {
        <Heading title="Activity" />
        <Filters />
        <div class="pinned"><Said of=undo.value() /><Said of=retry.value() /></div>
        <ul class="card entries">
            <Transition>
                <Show when=move || log.read().is_some()>
                    <For each=move || rows().unwrap_or_default() key=key let:((entry, may_undo))>
                        <Entry entry remedies=may_undo.then_some(Remedies { undo, retry }) />
                    </For>
                </Show>
            </Transition>
        </ul>
        <Loaded resource=log let:log><Ending log retry /></Loaded>
    }
}

#[component]
fn Filters() -> impl IntoView {
    let actors = Resource::new(|| (), |()| actors());
    let by =
        |actors: Vec<String>| view! { <Pick label="By" name="by" any="Anyone" options=words(&actors) /> };
    let outcomes =
        vec![("bans".into(), "Bans that stand".into()), ("failed".into(), "Failed actions".into())];
    view! {
        <FilterForm>
            <Search label="Person" name="person" hint="Name or id" />
            <Search label="Reason" name="why" hint="Any part of it" />
            <Pick label="Kind" name="kind" any="Any kind" options=words(ActivityKind::ALL) />
            <Suspense>{move || actors.get().map(|actors| by(actors.unwrap_or_default()))}</Suspense>
            <GroupPick />
            <Pick label="Outcome" name="show" any="Any outcome" options=outcomes />
            <Search label="From" name="from" kind="date" />
            <Search label="To" name="to" kind="date" />
            <Search label="Picture" name="picture" kind="number" hint="Id" />
        </FilterForm>
    }
}

#[component]
fn Ending(log: Log, retry: ServerAction<Retry>) -> impl IntoView {
    let Log { query, entries, older, may_undo } = log;
    let retry_all = (may_undo && query.contains("show=failed") && entries.iter().any(Activity::can_be_retried)).then(|| {
        view! { <ActionForm action=retry attr:class="inline"><button>"Retry every failure of the last 48 hours"</button></ActionForm> }
    });
    let nothing = match older {
        Some(_) => "Nothing in this stretch of the log. Older entries are still to be searched.",
        None if query.is_empty() => "Nothing has happened yet.",
        None => "No entry matches these filters.",
    };
    let link = |before: String, text: &'static str| view! { <a class="button" href=with_param(&query, "before", &before)>{text}</a> };
    view! {
        {entries.is_empty().then(|| view! { <Empty>{nothing}</Empty> })}
        <div class="pager">
            {retry_all}
            {query.contains("before=").then(|| link(String::new(), "Newest"))}
            {older.map(|older| link(older.to_string(), "Older"))}
        </div>
    }
}
