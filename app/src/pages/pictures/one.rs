//! One picture: all its fields, its reports and its history, and the form that decides it.

use ethos_domain::{Action, Activity, Label, Picture, PictureId, Report, SeenIn, Status};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{
    Problem,
    components::{
        DetailsFields, Feedback, GroupName, Heading, LabelChips, Loaded, StatusBadge, When, file_size,
        for_each_id, plural, successes,
    },
    pages::activity::ActivityList,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Dossier {
    picture: Picture,
    reports: Vec<Report>,
    seen_in: Vec<SeenIn>,
    history: Vec<Activity>,
    may_edit: bool,
}

#[server(endpoint = "picture")]
async fn load_picture(id: PictureId) -> Result<Dossier, Problem> {
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Viewer)?;
    let store = &backend.store;
    Ok(Dossier {
        picture: store.picture(id).await?.ok_or(Problem::NotFound)?,
        reports: store.reports(&[id]).await?.remove(&id).unwrap_or_default(),
        seen_in: store.seen_in(&[id]).await?.remove(&id).unwrap_or_default(),
        history: store.activity(Some(id), ethos_store::Page { skip: 0, take: 20 }).await?,
        may_edit: operator.role.may_edit(),
    })
}

/// Saves the fields, and with a `status` decides the picture in the same step.
#[server(endpoint = "edit_picture")]
async fn edit_picture(
    id: PictureId,
    #[server(default)] description: String,
    #[server(default)] labels: Vec<Label>,
    action: Action,
    status: Option<Status>,
    #[server(default)] reviewing: bool,
) -> Result<(), Problem> {
    use ethos_moderation::manage::pictures::{Edit, edit};
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Operator)?;
    let details = ethos_domain::Details::new(&description, labels.into_iter().collect(), action)?;
    edit(&backend.store, &operator.name, id, Edit { details: Some(details), status }).await?;
    if reviewing && status.is_some() {
        leptos_axum::redirect("/review");
    }
    Ok(())
}

#[component]
pub fn PicturePage(reviewing: bool) -> impl IntoView {
    for_each_id(move |id| {
        let edit = ServerAction::<EditPicture>::new();
        let dossier = Resource::new(successes(edit), move |_| load_picture(PictureId(id)));
        let (back, list, title) = if reviewing {
            ("/review", "← Review", "Review a picture")
        } else {
            ("/pictures", "← Pictures", "Picture")
        };
        view! {
            <a class="back" href=back>{list}</a>
            <Heading title />
            <Loaded resource=dossier let:dossier>
                <div class="columns">
                    <div>
                        <Original picture=dossier.picture.clone() />
                        <Reports reports=dossier.reports />
                    </div>
                    <div>
                        {dossier.may_edit.then(|| view! { <EditForm picture=dossier.picture.clone() edit reviewing /> })}
                        <Facts picture=dossier.picture seen_in=dossier.seen_in />
                    </div>
                </div>
                <section class="card"><h2>"Latest activity"</h2><ActivityList entries=dossier.history /></section>
            </Loaded>
        }
    })
}

#[component]
fn Original(picture: Picture) -> impl IntoView {
    let source = || format!("/pictures/{}/original", picture.id);
    match picture.file {
        Some(_) => view! {
            <a class="original" href=source() target="_blank"><img src=source() alt="The picture; opens at full size" /></a>
        }
        .into_any(),
        None => view! { <p class="empty">"This record has only a hash."</p> }.into_any(),
    }
}

#[component]
fn EditForm(picture: Picture, edit: ServerAction<EditPicture>, reviewing: bool) -> impl IntoView {
    let decisions: &[(Status, &str, &str)] = match picture.status {
        Status::Pending => &[(Status::Live, "Approve", "primary"), (Status::Rejected, "Reject", "danger")],
        Status::Live => &[(Status::Disabled, "Disable", "danger")],
        Status::Disabled | Status::Rejected => &[(Status::Live, "Enable", "primary")],
    };
    let button = |&(status, text, class): &(Status, &'static str, &'static str)| {
        view! {
            <button class=class name="status" value=status.as_str()>{text}</button>
        }
    };
    view! {
        <section class="card">
            <h2>"Picture "{picture.id.0}" "<StatusBadge status=picture.status /></h2>
            <ActionForm action=edit>
                <input type="hidden" name="id" value=picture.id.0 />
                <input type="hidden" name="reviewing" value=reviewing.to_string() />
                <DetailsFields details=picture.details />
                <Feedback of=edit.value() done="Saved." />
                // Enter presses a form's first button, and must not approve anything.
                <div class="buttons"><button>"Save"</button>{decisions.iter().map(button).collect_view()}</div>
            </ActionForm>
        </section>
    }
}

#[component]
fn Facts(picture: Picture, seen_in: Vec<SeenIn>) -> impl IntoView {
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
fn Reports(reports: Vec<Report>) -> impl IntoView {
    let report = |report: Report| {
        view! {
            <dl class="report">
                <dt>"Reported by"</dt><dd><bdi>{report.reporter.to_string()}</bdi></dd>
                <dt>"In"</dt><dd><GroupName group=report.group />", "<When at=report.created_at /></dd>
                <dt>"Posted by"</dt><dd><bdi>{report.poster.to_string()}</bdi></dd>
                {(!report.caption.is_empty()).then(|| view! { <dt>"Caption"</dt><dd class="prose"><bdi>{report.caption}</bdi></dd> })}
                <dt>"Typed"</dt><dd class="prose"><code>{report.command}</code></dd>
                <dt>"Read as"</dt>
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
