//! The pictures that resemble this one: its own variants, which can be decided together, and its other relatives.

use ethos_domain::{Picture, PictureId, Status};
use leptos::prelude::*;

use super::bulk::ChangePictures;
use crate::components::{Campaign, Said, Shown, StatusBadge, Thumbnail};

#[component]
pub fn Variants(
    original: Picture,
    variants: Vec<Shown>,
    may_edit: bool,
    change: ServerAction<ChangePictures>,
) -> impl IntoView {
    let revision = variants.iter().map(|shown| shown.picture.revision).max()?;
    let may_decide = may_edit && variants.iter().any(|shown| shown.picture.status == Status::Pending);
    // Any other variant may be the innocent original.
    let reworkings: Vec<_> =
        variants.iter().filter(|shown| shown.picture.is_reworking()).map(|shown| shown.picture.id).collect();
    let label = move |id: PictureId, status| {
        let tick = (may_decide && status == Status::Pending).then(|| {
            view! { <input type="checkbox" checked=reworkings.contains(&id) name=format!("pictures[id{id}]") value=id.0 aria-label=format!("Select picture {id}") /> }
        });
        view! { <span class="facts">{tick}<a href=format!("/pictures/{id}")>"Picture "{id.0}</a></span> }
            .into_any()
    };
    let buttons = move || {
        view! {
            <div class="buttons">
                <input type="hidden" name="revision" value=revision />
                // Enter presses a form's first button, and must not approve anything.
                <button hidden disabled></button>
                <button class="primary" name="status" value="live">"Approve the ticked"</button>
                <button class="danger" name="status" value="rejected">"Reject the ticked"</button>
            </div>
        }
    };
    Some(view! {
        <ActionForm action=change attr:class="together">
            <Campaign original variants label>{may_decide.then(buttons)}<Said of=change.value() /></Campaign>
        </ActionForm>
    })
}

#[component]
pub fn Relatives(relatives: Vec<Shown>) -> impl IntoView {
    let relative = |shown: Shown| {
        let Picture { id, status, .. } = shown.picture;
        view! { <li><a href=format!("/pictures/{id}")><Thumbnail shown />"Picture "{id.0}</a><StatusBadge status /></li> }
    };
    (!relatives.is_empty()).then(|| {
        view! { <section class="card"><h2>"Pictures like it"</h2><ul class="variants">{relatives.into_iter().map(relative).collect_view()}</ul></section> }
    })
}
