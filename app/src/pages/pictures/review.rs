//! What waits for an operator's decision.

use ethos_domain::{Group, Party, Picture, Reach};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{
    Problem,
    components::{
        Badge, Empty, GroupName, Heading, LabelChips, Loaded, Paged, Pager, Thumbnail, Tone, When, plural,
        refresh_every, use_page,
    },
    pages::cleanups::describe,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Waiting {
    picture: Picture,
    first_report: Option<(Party, Group)>,
    reports: u64,
    only_strangers: bool,
    /// `None` while it is being counted.
    reach: Option<Reach>,
}

#[server(endpoint = "review_queue")]
async fn review_queue(page: u32) -> Result<Paged<Waiting>, Problem> {
    let (backend, _) = crate::backend::require(ethos_domain::Role::Viewer)?;
    let store = &backend.store;
    let trusted: Vec<_> =
        store.pending_load().await?.iter().filter(|load| load.trusted).map(|load| load.group).collect();
    let Paged { items, has_more } = Paged::load(page, |page| store.review_queue(&trusted, page)).await?;
    let ids: Vec<_> = items.iter().map(|picture| picture.id).collect();
    let (mut reports, reach) = (store.reports(&ids).await?, store.reach(&ids).await?);
    let waiting = |picture: Picture| {
        let reports = reports.remove(&picture.id).unwrap_or_default();
        Waiting {
            reach: reach.get(&picture.id).copied(),
            picture,
            reports: reports.len() as u64,
            only_strangers: !reports.is_empty()
                && !reports.iter().any(|report| trusted.contains(&report.group.id)),
            first_report: reports.into_iter().next().map(|report| (report.reporter, report.group)),
        }
    };
    Ok(Paged { items: items.into_iter().map(waiting).collect(), has_more })
}

#[component]
pub fn ReviewPage() -> impl IntoView {
    let page = use_page();
    let queue = Resource::new(move || page.get(), review_queue);
    refresh_every(2000, queue);
    view! {
        <Heading title="Review" />
        <Loaded resource=queue let:queue>
            {queue.items.is_empty().then(|| view! {
                <Empty>"Nothing is waiting. A picture appears here when a group's admin replies /md5add to it."</Empty>
            })}
            <ul class="queue">{queue.items.into_iter().map(row).collect_view()}</ul>
            <Pager has_more=queue.has_more />
        </Loaded>
    }
}

fn row(Waiting { picture, first_report, reports, only_strangers, reach }: Waiting) -> impl IntoView {
    let Picture { id, details, created_at, created_by, variant_of, .. } = picture.clone();
    let source = match first_report {
        Some((reporter, group)) => {
            view! { "Reported by "<bdi>{reporter.name}</bdi>" in "<GroupName group /> }.into_any()
        }
        None => view! { "Added by "<bdi>{created_by}</bdi> }.into_any(),
    };
    view! {
        <li>
            <a href=format!("/review/{id}")>
                <Thumbnail picture />
                <span class="summary">
                    <b class="clipped"><bdi>{details.description}</bdi></b>
                    <span class="facts"><LabelChips labels=details.labels /><span>{details.action.as_str()}</span></span>
                    <span class="facts">
                        <span>{source}</span>
                        <When at=created_at />
                        {(reports > 1).then(|| view! { <span>{plural(reports, "report")}</span> })}
                    </span>
                </span>
                {variant_of.map(|(original, _)| view! { <Badge tone=Tone::Waiting text=format!("variant of picture {original}") /> })}
                {reach.filter(|reach| reach.posts > 0).map(|reach| view! {
                    <Badge tone=Tone::Plain text=format!("would remove {}", describe(reach)) />
                })}
                {only_strangers.then(|| view! { <Badge tone=Tone::Plain text="untrusted group" /> })}
            </a>
        </li>
    }
}
