//! The first page: what needs attention, and then how things have been going.

mod api;
#[cfg(feature = "ssr")]
mod campaigns;
mod figures;
mod offers;
#[cfg(feature = "ssr")]
mod survey;

use api::load_dashboard;
use ethos_domain::{Group, Proposals};
use figures::{Concern, Dashboard, Step};
use leptos::prelude::*;
use offers::{DecideOffer, OfferCard};

use crate::components::{
    Chart, GroupName, Heading, Loaded, Shown, Thumbnail, plural, refresh_every, thousands,
};

#[component]
pub fn DashboardPage() -> impl IntoView {
    let decide = ServerAction::<DecideOffer>::new();
    let dashboard = Resource::new(move || decide.version().get(), |_| load_dashboard());
    refresh_every(3000, dashboard);
    view! {
        <Heading title="Dashboard" />
        <Loaded resource=dashboard let:dashboard><Figures dashboard decide /></Loaded>
    }
}

#[component]
fn Figures(dashboard: Dashboard, decide: ServerAction<DecideOffer>) -> impl IntoView {
    let Dashboard {
        concerns,
        offers,
        may_decide,
        steps,
        removals,
        live_pictures,
        watched_groups,
        most_seen,
        busiest,
        proposals,
    } = dashboard;
    let figures = [
        (removals.latest(), "Removals today"),
        (removals.total(), "Removals in 30 days"),
        (live_pictures, "Live pictures"),
        (watched_groups, "Groups being watched"),
    ];
    let figure = |(count, name): (u64, &'static str)| view! { <li class="card"><span class="hint">{name}</span><b>{thousands(count)}</b></li> };
    let is_calm = concerns.is_empty() && steps.is_empty() && offers.is_empty();
    view! {
        {is_calm.then(|| view! { <p class="notice good">"Nothing needs your attention."</p> })}
        <ul class="concerns" aria-label="What needs attention">{concerns.into_iter().map(concern).collect_view()}</ul>
        {offers.into_iter().map(|offer| view! { <OfferCard offer decide may_decide /> }).collect_view()}
        {(!steps.is_empty()).then(|| view! { <Steps steps /> })}
        <ul class="figures">{figures.map(figure).collect_view()}</ul>
        <section class="card"><h2>"Removals a day"</h2><Chart series=removals noun="removal" /></section>
        {(proposals != Proposals::default()).then(|| proposed(proposals))}
        <div class="columns">
            <Ranking
                title="Most-seen pictures"
                more="/pictures?sort=most-seen"
                empty="No live picture has been seen yet."
                rows=most_seen.into_iter().map(seen).collect()
            />
            <Ranking
                title="Busiest groups"
                more="/groups"
                empty="Nothing has been removed in the last 30 days."
                rows=busiest.into_iter().map(busy).collect()
            />
        </div>
    }
}

fn proposed(Proposals { waiting, approved, rejected, expired }: Proposals) -> impl IntoView {
    let all = waiting + approved + rejected + expired;
    view! {
        <section class="card">
            <h2>{format!("{} of {} approved", thousands(approved), plural(all, "proposal"))}</h2>
            <p class="hint">{format!("These are the pictures that Ethos filed by itself. Waiting: {waiting}. Rejected: {rejected}. Deleted because nobody decided them: {expired}.")}</p>
        </section>
    }
}

fn concern(Concern { what, detail, path, is_fault }: Concern) -> impl IntoView {
    view! { <li><a href=path class={if is_fault { "bad" } else { "waiting" }}><b><bdi>{what}</bdi></b><span>{detail}</span></a></li> }
}

#[component]
fn Steps(steps: Vec<Step>) -> impl IntoView {
    let left = steps.iter().filter(|step| !step.is_done).count() as u64;
    let step = |Step { title, how, path, is_done }| {
        view! {
            <li class:done=is_done>
                <div>
                    <a href=path>{title}</a>
                    <span class="unseen">{if is_done { " (done)" } else { " (to do)" }}</span>
                    <p class="hint">{how}</p>
                </div>
            </li>
        }
    };
    view! {
        <section class="card">
            <h2>{format!("{} left to the first removal", plural(left, "step"))}</h2>
            <ol class="steps">{steps.into_iter().map(step).collect_view()}</ol>
        </section>
    }
}

#[component]
fn Ranking(
    title: &'static str,
    more: &'static str,
    empty: &'static str,
    rows: Vec<AnyView>,
) -> impl IntoView {
    view! {
        <section class="card">
            <div class="heading"><h2>{title}</h2><a href=more>"See all"<span class="unseen">": "{title}</span></a></div>
            {rows.is_empty().then(|| view! { <p class="hint">{empty}</p> })}
            <ol class="rows ranking">{rows}</ol>
        </section>
    }
}

fn seen(shown: Shown) -> AnyView {
    let (picture, title) = (shown.picture.clone(), shown.title());
    view! {
        <li>
            <Thumbnail shown />
            <a class="clipped" href=format!("/pictures/{}", picture.id)><bdi>{title}</bdi></a>
            <span class="hint">{plural(picture.times_seen, "time")}</span>
        </li>
    }
    .into_any()
}

fn busy((group, removals): (Group, u64)) -> AnyView {
    view! { <li><GroupName group /><span class="hint">{plural(removals, "removal")}</span></li> }.into_any()
}
