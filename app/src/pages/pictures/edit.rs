//! The form that edits and decides one picture.

#![allow(clippy::too_many_arguments, reason = "a server function's arguments are its form's fields")]

use ethos_domain::{Action, Label, Picture, PictureId, Reworkings, Status};
use leptos::prelude::*;

use crate::{
    Problem,
    components::{
        Feedback, PunishBox, RecordFields, ReworkingsChoice, StatusBadge, WITH_REWORKINGS, WhenNot,
    },
    pages::cleanups::ReachOf,
};

/// Saves the fields, and with a `status` decides the picture in the same step. `then` is the page of
/// the console to go on to.
#[server(endpoint = "edit_picture")]
pub async fn edit_picture(
    id: PictureId,
    revision: Option<i64>,
    #[server(default)] description: String,
    #[server(default)] labels: Vec<Label>,
    action: Action,
    status: Option<Status>,
    reworkings: Option<Reworkings>,
    #[server(default)] with_reworkings: bool,
    #[server(default)] punish: bool,
    then: Option<String>,
) -> Result<(), Problem> {
    use ethos_moderation::manage::pictures::{Edit, edit};

    let (backend, operator) = crate::backend::require(ethos_domain::Role::Operator)?;
    let details = Some(ethos_domain::Details::new(&description, labels.into_iter().collect(), action)?);
    let (status, reworkings) = match (status, reworkings) {
        _ if with_reworkings => (Some(Status::Live), Some(Reworkings::Remove)),
        (Some(Status::Live), None) => {
            (status, ethos_moderation::manage::pictures::reworkings_on_approval(&backend.store, id).await?)
        }
        given => given,
    };
    edit(&backend.store, &operator.name, id, Edit { details, status, reworkings, punish, revision }).await?;
    let is_ours = |path: &String| {
        (path == "/review" || path.starts_with("/attention?"))
            && path.bytes().all(|byte| byte.is_ascii_graphic())
    };
    if let Some(path) = then.filter(is_ours) {
        leptos_axum::redirect(&path);
    }
    Ok(())
}

#[component]
pub fn EditForm(picture: Picture, edit: ServerAction<EditPicture>) -> impl IntoView {
    let Picture { id, status, reworkings, custody, .. } = picture;
    let decisions: &[(Status, &str, &str)] = match status {
        Status::Pending => &[(Status::Live, "Approve", "primary"), (Status::Rejected, "Reject", "danger")],
        Status::Live if !custody.may_be_passed_on() => {
            &[(Status::Live, "Approve", "primary"), (Status::Disabled, "Disable", "danger")]
        }
        Status::Live => &[(Status::Disabled, "Disable", "danger")],
        Status::Disabled | Status::Rejected => &[(Status::Live, "Enable", "primary")],
    };
    let is_pending = status == Status::Pending;
    let button = move |&(status, text, class): &(Status, &'static str, &'static str)| {
        let with_reworkings = (is_pending && status == Status::Live)
            .then(|| view! { <button name=WITH_REWORKINGS value="true">"Approve with reworkings"</button> });
        view! { <button class=class name="status" value=status.as_str()>{text}</button>{with_reworkings} }
    };
    view! {
        <section class="card">
            <h2>"Picture "{id.0}" "<StatusBadge status /></h2>
            <ActionForm action=edit>
                <RecordFields picture />
                {(!is_pending).then(|| view! { <ReworkingsChoice chosen=reworkings /> })}
                {is_pending.then(|| view! { <ReachOf picture=id /> })}
                {matches!(status, Status::Disabled | Status::Rejected).then(|| view! {
                    <p class="hint">"Enabling it also deletes its copies of the last 48 hours, after 15 seconds."</p>
                })}
                {(status != Status::Live).then(PunishBox)}
                <Feedback of=edit.value() done="Saved." />
                // Enter presses a form's first button, and must not approve anything.
                <div class="buttons"><button>"Save"</button>{decisions.iter().map(button).collect_view()}</div>
                {is_pending.then(WhenNot)}
            </ActionForm>
        </section>
    }
}
