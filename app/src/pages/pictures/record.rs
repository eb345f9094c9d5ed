//! The parts of a picture's page that only show.

use ethos_domain::{Matching, Picture, Report, SeenIn, Status, feed::Custody, picture_file::Format};
use leptos::prelude::*;

use super::{FORGOTTEN, limit_to_matching};
use crate::components::{
    Chart, Comparison, Empty, GroupName, LabelChips, Player, Series, Shown, StatusBadge, Veiled, When, Words,
    clock, file_size, needs_player, plural, still_of,
};

/// The picture itself, and for a variant its comparison with the `original`.
#[component]
pub fn Original(shown: Shown, original: Option<Picture>) -> impl IntoView {
    let Shown { picture, veil, reading, suspicion } = shown;
    let Some(file) = picture.file else {
        let why = if picture.is_forgotten {
            FORGOTTEN
        } else {
            "This record has only a hash. Adding its picture completes it."
        };
        let hash = picture.md5.map(String::from).or(picture.pdq.map(String::from));
        let like = original.map(|like| view! { <br /><a href=format!("/pictures/{}", like.id)>"It resembles picture "{like.id.0}</a> });
        return view! { <Empty>{why}<br /><code>{hash}</code>{like}</Empty> }.into_any();
    };
    let [source, thumbnail] =
        ["original", "thumbnail"].map(|part| format!("/pictures/{}/{part}", picture.id));
    let comparison = original.zip(picture.variant_of.clone()).map(|(listed, (_, evidence))| {
        let posted = still_of(&picture, evidence.moment.and_then(|moment| moment.posted));
        view! { <Comparison listed posted evidence /> }
    });
    let whole = if needs_player(file.format) {
        view! { <div class="original"><Player source poster=thumbnail autoplay=veil.is_none() /></div> }
            .into_any()
    } else {
        let shown = if file.format == Format::Tgs { thumbnail } else { source.clone() };
        view! { <a class="original" href=source target="_blank"><img src=shown alt="The picture; opens at full size" /></a> }.into_any()
    };
    let expiry = (picture.status == Status::Pending)
        .then_some(" Unless somebody decides it or reports it, it is deleted after 7 days.");
    let words = (!reading.is_empty())
        .then(|| view! { <section class="card"><h2>"Read in the picture"</h2><Words reading /></section> });
    view! {
        {suspicion.map(|reason| view! { <p class="notice waiting"><b>"Ethos proposed this picture by itself. "</b><bdi>{reason}</bdi>{expiry}</p> })}
        <Veiled veil>{whole}{comparison}</Veiled>
        {words}
        {limit_to_matching(Some(file), picture.matching == Matching::Plain).map(|limit| view! { <p class="notice waiting">{limit}</p> })}
    }
    .into_any()
}

/// `seen_in` is the busiest of its `groups`.
#[component]
pub fn Sightings(sightings: Series, seen_in: Vec<SeenIn>, groups: u64) -> impl IntoView {
    let group = |SeenIn { group, times_seen, last_seen_at }| {
        view! { <li><GroupName group /><span class="hint">{plural(times_seen, "time")}", last "<When at=last_seen_at /></span></li> }
    };
    (!seen_in.is_empty()).then(|| {
        view! {
            <section class="card">
                <h2>{format!("Seen in {}", plural(groups, "group"))}</h2>
                <Chart series=sightings noun="sighting" />
                {(groups > seen_in.len() as u64).then(|| view! { <p class="hint">{format!("The busiest {}. An export as JSON Lines has them all.", seen_in.len())}</p> })}
                <ul class="rows ranking scrolls">{seen_in.into_iter().map(group).collect_view()}</ul>
            </section>
        }
    })
}

#[component]
pub fn Facts(picture: Picture) -> impl IntoView {
    let Picture { md5, pdq, details, status, reworkings, file, created_at, created_by, times_seen, .. } =
        picture;
    let by = |at, who: String| view! { <When at />" by "<bdi>{who}</bdi> };
    view! {
        <section class="card">
            <h2>"Record"</h2>
            <dl>
                <dt>"Status"</dt><dd><StatusBadge status /></dd>
                <dt>"Description"</dt><dd class="prose"><bdi>{details.description}</bdi></dd>
                <dt>"Labels"</dt><dd><LabelChips labels=details.labels /></dd>
                <dt>"Action"</dt><dd>{details.action.as_str()}</dd>
                <dt>"Reworkings"</dt><dd>{reworkings.as_str()}</dd>
                {md5.map(|md5| view! { <dt>"MD5"</dt><dd><code>{md5.to_string()}</code></dd> })}
                {pdq.map(|pdq| view! { <dt>"PDQ"</dt><dd><code>{pdq.to_string()}</code></dd> })}
                {file.map(|file| view! {
                    <dt>"File"</dt><dd>{format!("{}, {} × {}, {}", file.format, file.width, file.height, file_size(file.bytes))}</dd>
                })}
                {file.and_then(|file| file.milliseconds).filter(|length| *length > 0).map(|length| view! { <dt>"Length"</dt><dd>{clock(length.max(1000))}</dd> })}
                {picture.feed.map(|feed| view! { <dt>"Subscription"</dt><dd><bdi>{feed}</bdi>". "{say_of(picture.custody)}</dd> })}
                <dt>"Added"</dt><dd>{by(created_at, created_by)}</dd>
                {picture.reviewed_at.zip(picture.reviewed_by).map(|(at, who)| view! { <dt>"Reviewed"</dt><dd>{by(at, who)}</dd> })}
                <dt>"Seen"</dt>
                <dd>{plural(times_seen, "time")}{picture.last_seen_at.map(|at| view! { ", last at "<When at /> })}</dd>
            </dl>
        </section>
    }
}

fn say_of(custody: Custody) -> &'static str {
    match custody {
        Custody::Feed => "It follows the publisher, until you change or approve it.",
        Custody::Held => "It is held for review: the publisher cannot make it live.",
        Custody::Kept => "The publisher no longer changes it. It is not passed on until you approve it.",
        Custody::Own | Custody::Open => "It has been approved here, and is now this list's own.",
    }
}

/// `count` is how many there are in all.
#[component]
pub fn Reports(reports: Vec<Report>, count: u64) -> impl IntoView {
    let report = |report: Report| {
        let poster =
            if report.group.id.is_client() { report.poster.name.clone() } else { report.poster.to_string() };
        view! {
            <dl class="report">
                <dt>"Reported by"</dt><dd><bdi>{report.author()}</bdi></dd>
                <dt>"In"</dt><dd><GroupName group=report.group />", "<When at=report.created_at /></dd>
                {(!poster.is_empty()).then(|| view! { <dt>"Posted by"</dt><dd><bdi>{poster}</bdi></dd> })}
                {(!report.caption.is_empty()).then(|| view! { <dt>"Caption"</dt><dd class="prose"><bdi>{report.caption}</bdi></dd> })}
                {report.command.map(|command| view! { <dt>"Typed"</dt><dd class="prose"><code>{command}</code></dd> })}
                <dt>"Proposed"</dt>
                <dd class="facts">
                    <bdi>{report.details.description}</bdi>
                    <LabelChips labels=report.details.labels />
                    <span>{report.details.action.as_str()}</span>
                </dd>
            </dl>
        }
    };
    (!reports.is_empty()).then(|| {
        view! {
            <section class="card">
                <h2>{plural(count, "report")}{(count > reports.len() as u64).then(|| format!(", the latest {} shown", reports.len()))}</h2>
                {reports.into_iter().map(report).collect_view()}
            </section>
        }
    })
}
