//! The form that edits and decides one picture.

#![allow(clippy::too_many_arguments, reason = "a server function's arguments are its form's fields")]

use ethos_domain::{Action, Label, Picture, PictureId, Status};
use leptos::prelude::*;

use crate::{
    Problem,
    components::{Feedback, PunishBox, RecordFields, StatusBadge},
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
    #[server(default)] punish: bool,
    then: Option<String>,
) -> Result<(), Problem> {
    use ethos_moderation::manage::pictures::{Edit, edit};

    let (backend, operator) = crate::backend::require(ethos_domain::Role::Operator)?;
    let details = Some(ethos_domain::Details::new(&description, labels.into_iter().collect(), action)?);
    edit(&backend.store, &operator.name, id, Edit { details, status, punish, revision }).await?;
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
    let Picture { id, status, .. } = picture;
    let decisions: &[(Status, &str, &str)] = match status {
        Status::Pending => &[(Status::Live, "Approve", "primary"), (Status::Rejected, "Reject", "danger")],
        Status::Live => &[(Status::Disabled, "Disable", "danger")],
        Status::Disabled | Status::Rejected => &[(Status::Live, "Enable", "primary")],
    };
    let button = |&(status, text, class): &(Status, &'static str, &'static str)| {
        view! { <button class=class name="status" value=status.as_str()>{text}</button> }
    };
    view! {
        <section class="card">
            <h2>"Picture "{id.0}" "<StatusBadge status /></h2>
            <ActionForm action=edit>
                <RecordFields picture />
                {(status == Status::Pending).then(|| view! { <ReachOf picture=id /> })}
                {matches!(status, Status::Disabled | Status::Rejected).then(|| view! {
                    <p class="hint">"Enabling it also deletes its copies of the last 48 hours, after 15 seconds."</p>
                })}
                {(status != Status::Live).then(PunishBox)}
                <Feedback of=edit.value() done="Saved." />
                // Enter presses a form's first button, and must not approve anything.
                <div class="buttons"><button>"Save"</button>{decisions.iter().map(button).collect_view()}</div>
            </ActionForm>
        </section>
    }
}
