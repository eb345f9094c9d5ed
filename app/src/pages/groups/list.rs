//! Every group with its bots and their rights, the busiest first.

use ethos_domain::Timestamp;
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Summary, bot_and_rights, marks};
use crate::{
    Problem,
    components::{
        Empty, FilterForm, GroupName, Heading, Loaded, Pager, Pick, Search, When, refresh_every, thousands,
        use_search,
    },
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Directory {
    rows: Vec<Row>,
    pages: u64,
    is_filtered: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Row {
    summary: Summary,
    removals: u64,
    last_activity: Option<Timestamp>,
}

#[server(endpoint = "groups")]
async fn list_groups(#[server(default)] query: String) -> Result<Directory, Problem> {
    let (backend, _) = crate::backend::require(ethos_domain::Role::Viewer)?;
    let (asked, bots) = (crate::backend::query::Query::new(&query), backend.cache.bots());
    let (text, show, page) =
        (asked.text("q").map(|text| text.to_lowercase()), asked.text("show"), asked.page());
    let is_wanted = |Summary { group, bots, is_trusted, .. }: &Summary| {
        let is_named = |text: &String| format!("{} {}", group.name().to_lowercase(), group.id).contains(text);
        text.iter().all(is_named)
            && match show.as_deref() {
                Some("former") => bots.is_empty(),
                Some("trouble") => {
                    bots.iter().any(|(bot, membership)| bot.runs_here() && membership.needs_attention())
                }
                Some("untrusted") => !bots.is_empty() && !is_trusted,
                _ => !bots.is_empty(),
            }
    };
    let mut groups: Vec<_> = backend
        .cache
        .groups()
        .iter()
        .map(|(state, settings)| Summary::of(state, *settings, &bots))
        .filter(is_wanted)
        .collect();
    let by_group = backend.store.removals_by_group(crate::components::Series::month_start()).await?;
    let removals = |summary: &Summary| by_group.get(&summary.group.id).copied().unwrap_or(0);
    groups.sort_by_cached_key(|summary| {
        (std::cmp::Reverse(removals(summary)), summary.group.name(), summary.group.id)
    });
    let (pages, mut rows) = ((groups.len() as u64).div_ceil(page.take), Vec::new());
    for summary in groups.into_iter().skip(page.skip as usize).take(page.take as usize) {
        let last_activity = backend.store.last_activity(summary.group.id).await?;
        rows.push(Row { removals: removals(&summary), summary, last_activity });
    }
    Ok(Directory { rows, pages, is_filtered: text.is_some() || show.is_some() })
}

#[component]
pub fn GroupsPage() -> impl IntoView {
    let search = use_search();
    let directory = Resource::new(move || search.get(), list_groups);
    refresh_every(3000, directory);
    let kinds = [("trouble", "Missing rights"), ("untrusted", "Not trusted"), ("former", "Without a bot")];
    view! {
        <Heading title="Groups"><a class="button" href="/groups/default">"Default settings"</a></Heading>
        <FilterForm>
            <Search label="Search" name="q" hint="Title or id" />
            <Pick label="Show" name="show" any="All with a bot" options=kinds.map(|(value, name)| (value.into(), name.into())).into() />
        </FilterForm>
        <Loaded resource=directory let:directory>
            {match (directory.rows.is_empty(), directory.is_filtered) {
                (true, true) => view! { <Empty>"No group matches these filters."</Empty> }.into_any(),
                (true, false) => view! { <Empty>"No groups yet. Add an active bot to a group as an admin, and the group appears here."</Empty> }.into_any(),
                (false, _) => view! { <ul class="card rows groups">{directory.rows.into_iter().map(row).collect_view()}</ul> }.into_any(),
            }}
            <Pager pages=directory.pages />
        </Loaded>
    }
}

fn row(Row { summary, removals, last_activity }: Row) -> impl IntoView {
    let marks = marks(&summary);
    let members = summary.members.map(|members| crate::components::plural(members, "member"));
    view! {
        <li>
            <div class="summary"><GroupName group=summary.group /><div class="facts">{members}{marks}</div></div>
            <div class="summary">{summary.bots.into_iter().map(bot_and_rights).collect_view()}</div>
            <div class="summary hint">
                <span><b>{thousands(removals)}</b>" removed in 30 days"</span>
                {last_activity.map(|at| view! { <span>"Last active "<When at /></span> })}
            </div>
        </li>
    }
}
