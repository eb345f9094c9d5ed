//! The parts of a picture's page that only show: its fields and its reports.

use ethos_domain::{Picture, Report, SeenIn};
use leptos::prelude::*;

use crate::components::{GroupName, LabelChips, StatusBadge, When, file_size, plural};

#[component]
pub fn Facts(picture: Picture, seen_in: Vec<SeenIn>) -> impl IntoView {
    let Picture { md5, pdq, details, status, file, created_at, created_by, times_seen, .. } = picture;
    let by = |at, who: String| view! { <When at />" by "<bdi>{who}</bdi> };
    let group =
        |seen: SeenIn| view! { <p><GroupName group=seen.group />": "{plural(seen.times_seen, "time")}</p> };
    view! {
        <section class="card">
            <h2>"Record"</h2>
            <dl>
                <dt>"Status"</dt><dd><StatusBadge status /></dd>
                <dt>"Description"</dt><dd class="prose"><bdi>{details.description}</bdi></dd>
                <dt>"Labels"</dt><dd><LabelChips labels=details.labels /></dd>
                <dt>"Action"</dt><dd>{details.action.as_str()}</dd>
                {md5.map(|md5| view! { <dt>"MD5"</dt><dd><code>{md5.to_string()}</code></dd> })}
                {pdq.map(|pdq| view! { <dt>"PDQ"</dt><dd><code>{pdq.to_string()}</code></dd> })}
                {file.map(|file| view! {
                    <dt>"File"</dt><dd>{format!("{}, {} × {}, {}", file.format, file.width, file.height, file_size(file.bytes))}</dd>
                })}
                <dt>"Added"</dt><dd>{by(created_at, created_by)}</dd>
                {picture.reviewed_at.zip(picture.reviewed_by).map(|(at, who)| view! { <dt>"Reviewed"</dt><dd>{by(at, who)}</dd> })}
                <dt>"Seen"</dt>
                <dd>{plural(times_seen, "time")}{picture.last_seen_at.map(|at| view! { ", last at "<When at /> })}</dd>
                {(!seen_in.is_empty()).then(|| view! { <dt>"In groups"</dt><dd>{seen_in.into_iter().map(group).collect_view()}</dd> })}
            </dl>
        </section>
    }
}

#[component]
pub fn Reports(reports: Vec<Report>) -> impl IntoView {
    let report = |report: Report| {
        view! {
            <dl class="report">
                <dt>"Reported by"</dt><dd><bdi>{report.reporter.to_string()}</bdi></dd>
                <dt>"In"</dt><dd><GroupName group=report.group />", "<When at=report.created_at /></dd>
                <dt>"Posted by"</dt><dd><bdi>{report.poster.to_string()}</bdi></dd>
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
                <h2>{plural(reports.len() as u64, "report")}</h2>
                {reports.into_iter().map(report).collect_view()}
            </section>
        }
    })
}
