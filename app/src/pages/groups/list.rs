//! Every group with its bots and their rights, the busiest first.

use ethos_domain::Timestamp;
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use super::{
    Summary, bot_and_rights,
    departures::{AllowGroup, departure},
    marks,
};
use crate::{
    Problem,
    components::{
        Empty, FilterForm, GroupName, Heading, Loaded, Pager, Pick, Said, Search, When, plural,
        refresh_every, thousands, use_search,
    },
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Directory {
    rows: Vec<Row>,
    pages: u64,
    is_filtered: bool,
    /// How many groups a bot has left that are not allowed.
    left: u64,
    may_edit: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Row {
    summary: Summary,
    removals: u64,
    last_activity: Option<Timestamp>,
}

#[server(endpoint = "groups")]
async fn list_groups(#[server(default)] query: String) -> Result<Directory, Problem> {
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Viewer)?;
    let (asked, bots) = (crate::backend::query::Query::new(&query), backend.cache.bots());
    let (text, show, page) =
        (asked.text("q").map(|text| text.to_lowercase()), asked.text("show"), asked.page());
    let is_wanted = |Summary { group, bots, is_trusted, departure, .. }: &Summary| {
        let is_named = |text: &String| format!("{} {}", group.name().to_lowercase(), group.id).contains(text);
        text.iter().all(is_named)
            && match show.as_deref() {
                Some("left") => departure.is_some(),
                Some("former") => bots.is_empty(),
                Some("trouble") => {
                    bots.iter().any(|(bot, membership)| bot.runs_here() && membership.needs_attention())
                }
                Some("untrusted") => !bots.is_empty() && !is_trusted,
                _ => !bots.is_empty(),
            }
    };
    let all = backend.cache.groups();
    let left = all.iter().filter(|(state, _)| state.departure.is_some() && !state.is_allowed).count() as u64;
    let mut groups: Vec<_> =
        all.iter().map(|(state, settings)| Summary::of(state, *settings, &bots)).filter(is_wanted).collect();
    let by_group = backend.store.removals_by_group(crate::components::Series::month_start()).await?;
    let removals = |summary: &Summary| by_group.get(&summary.group.id).copied().unwrap_or(0);
    groups.sort_by_cached_key(|summary| {
        let left_at = summary.departure.as_ref().map(|(at, _)| *at);
        (std::cmp::Reverse((left_at, removals(summary))), summary.group.name(), summary.group.id)
    });
    let (pages, mut rows) = ((groups.len() as u64).div_ceil(page.take), Vec::new());
    for summary in groups.into_iter().skip(page.skip as usize).take(page.take as usize) {
        let last_activity = backend.store.last_activity(summary.group.id).await?;
        rows.push(Row { removals: removals(&summary), summary, last_activity });
    }
    Ok(Directory {
        rows,
        pages,
        is_filtered: text.is_some() || show.is_some(),
        left,
        may_edit: operator.role.may_edit(),
    })
}

#[component]
pub fn GroupsPage() -> impl IntoView {
    let (search, allow) = (use_search(), ServerAction::<AllowGroup>::new());
    let directory =
        Resource::new(move || (search.get(), allow.version().get()), |(query, _)| list_groups(query));
    refresh_every(3000, directory);
    let kinds = [
        ("trouble", "Missing rights"),
        ("untrusted", "Not trusted"),
        ("left", "Left by a bot"),
        ("former", "Without a bot"),
    ];
    view! {
        <Heading title="Groups"><a class="button" href="/groups/default">"Default settings"</a></Heading>
        <FilterForm>
            <Search label="Search" name="q" hint="Title or id" />
            <Pick label="Show" name="show" any="All with a bot" options=kinds.map(|(value, name)| (value.into(), name.into())).into() />
        </FilterForm>
        <Said of=allow.value() />
        <Loaded resource=directory let:directory>
            {(directory.left > 0 && !directory.is_filtered).then(|| view! {
                <p class="notice">"Bots have left "<a href="/groups?show=left">{plural(directory.left, "group")}</a>" that did not qualify."</p>
            })}
            {match (directory.rows.is_empty(), directory.is_filtered) {
                (true, true) => view! { <Empty>"No group matches these filters."</Empty> }.into_any(),
                (true, false) => view! { <Empty>"No groups yet. Add an active bot to a group as an admin, and the group appears here."</Empty> }.into_any(),
                (false, _) => view! { <ul class="card rows groups">{directory.rows.into_iter().map(|each| row(each, directory.may_edit.then_some(allow))).collect_view()}</ul> }.into_any(),
            }}
            <Pager pages=directory.pages />
        </Loaded>
    }
}

fn row(
    Row { summary, removals, last_activity }: Row,
    allow: Option<ServerAction<AllowGroup>>,
) -> impl IntoView {
    let (marks, departure) =
        (marks(&summary), summary.departure.is_some().then(|| departure(&summary, allow)));
    let is_served = !summary.bots.is_empty() || departure.is_none();
    let members = summary.members.map(|members| plural(members, "member"));
    view! {
        <li>
            <div class="summary"><GroupName group=summary.group /><div class="facts">{members}{marks}</div></div>
            {is_served.then(|| view! {
                <div class="summary">{summary.bots.into_iter().map(bot_and_rights).collect_view()}</div>
                <div class="summary hint">
                    <span><b>{thousands(removals)}</b>" removed in 30 days"</span>
                    {last_activity.map(|at| view! { <span>"Last active "<When at /></span> })}
                </div>
            })}
            {departure}
        </li>
    }
}
