//! One picture: all its fields, its reports and its history, and the form that decides it.

use ethos_domain::{Action, Activity, Label, Matching, Picture, PictureId, Report, SeenIn, Status};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use super::{
    TOO_PLAIN,
    record::{Facts, Reports},
};
use crate::{
    Problem,
    components::{
        Comparison, DetailsFields, Feedback, Heading, Loaded, PunishBox, StatusBadge, for_each_id, successes,
    },
    pages::{activity::ActivityList, cleanups::ReachOf},
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Dossier {
    picture: Picture,
    reports: Vec<Report>,
    seen_in: Vec<SeenIn>,
    history: Vec<Activity>,
    /// The picture of which it is a variant.
    original: Option<Picture>,
    may_edit: bool,
}

#[server(endpoint = "picture")]
async fn load_picture(id: PictureId) -> Result<Dossier, Problem> {
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Viewer)?;
    let store = &backend.store;
    let picture = store.picture(id).await?.ok_or(Problem::NotFound)?;
    let original = match picture.variant_of {
        Some((original, _)) => store.picture(original).await?,
        None => None,
    };
    Ok(Dossier {
        picture,
        original,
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
    #[server(default)] punish: bool,
    #[server(default)] reviewing: bool,
) -> Result<(), Problem> {
    use ethos_moderation::manage::pictures::{Edit, edit};
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Operator)?;
    let details = ethos_domain::Details::new(&description, labels.into_iter().collect(), action)?;
    edit(&backend.store, &operator.name, id, Edit { details: Some(details), status, punish }).await?;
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
                {(dossier.picture.matching == Matching::Plain).then(|| view! { <p class="notice waiting">{TOO_PLAIN}</p> })}
                {dossier.original.zip(dossier.picture.variant_of.clone()).map(|(listed, (_, evidence))| view! {
                    <Comparison listed posted=format!("/pictures/{id}/original") evidence />
                })}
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
                {(picture.status == Status::Pending).then(|| view! { <ReachOf picture=picture.id /> })}
                {matches!(picture.status, Status::Disabled | Status::Rejected).then(|| view! {
                    <p class="hint">"Enabling it also deletes its copies of the last 48 hours, after 15 seconds."</p>
                })}
                {(picture.status != Status::Live).then(PunishBox)}
                <Feedback of=edit.value() done="Saved." />
                // Enter presses a form's first button, and must not approve anything.
                <div class="buttons"><button>"Save"</button>{decisions.iter().map(button).collect_view()}</div>
            </ActionForm>
        </section>
    }
}
