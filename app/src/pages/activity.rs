//! The log, newest first.

use ethos_domain::{Activity, ActivityKind, Step, TaskState};
use leptos::prelude::*;

use crate::{
    Problem,
    components::{
        Badge, Empty, GroupName, Heading, Loaded, Paged, Pager, Tone, When, refresh_every, use_page,
    },
};

#[server(endpoint = "activity")]
async fn activity_log(page: u32) -> Result<Paged<Activity>, Problem> {
    let (backend, _) = crate::backend::require(ethos_domain::Role::Viewer)?;
    Ok(Paged::load(page, |page| backend.store.activity(None, page)).await?)
}

#[component]
pub fn ActivityPage() -> impl IntoView {
    let page = use_page();
    let log = Resource::new(move || page.get(), activity_log);
    refresh_every(3000, log);
    view! {
        <Heading title="Activity" />
        <Loaded resource=log let:log>
            {if log.items.is_empty() {
                view! { <Empty>"Nothing has happened yet."</Empty> }.into_any()
            } else {
                view! { <div class="card"><ActivityList entries=log.items /></div> }.into_any()
            }}
            <Pager has_more=log.has_more />
        </Loaded>
    }
}

#[component]
pub fn ActivityList(entries: Vec<Activity>) -> impl IntoView {
    view! { <ul class="entries">{entries.into_iter().map(entry).collect_view()}</ul> }
}

fn entry(entry: Activity) -> impl IntoView {
    let tone = match entry.kind {
        ActivityKind::Removal => Tone::Good,
        ActivityKind::Denied | ActivityKind::Unjudged => Tone::Bad,
        ActivityKind::Report | ActivityKind::LogOnly => Tone::Waiting,
        ActivityKind::Sighting | ActivityKind::Change => Tone::Plain,
    };
    view! {
        <li>
            <Badge tone text=entry.kind.as_str() />
            <div>
                <p>{entry.subject.map(|who| view! { <b><bdi>{who.to_string()}</bdi></b>" " })}{entry.reason}</p>
                {entry.steps.into_iter().map(step).collect_view()}
                <p class="facts">
                    <When at=entry.at />
                    <bdi>{entry.actor}</bdi>
                    {entry.group.map(|group| view! { <GroupName group /> })}
                    {entry.picture.map(|id| view! { <a href=format!("/pictures/{id}")>"Picture "{id.0}</a> })}
                </p>
            </div>
        </li>
    }
}

fn step(Step { what, state, note }: Step) -> impl IntoView {
    let note = note.map(|note| format!(". {note}")).unwrap_or_default();
    view! { <span class="step" class:failed={state == TaskState::Failed}>{format!("{what}: {state}{note}")}</span> }
}
