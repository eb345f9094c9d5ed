//! The card of the campaign to which the current picture belongs, from which all of it is decided at once.

use ethos_domain::{Picture, PictureId};
use leptos::{ev, prelude::*};

use super::{api::Waiting, choice::Choice, desk::Desk};
use crate::components::{Campaign, Shown};

#[component]
pub fn CurrentCampaign(desk: Desk) -> impl IntoView {
    let campaign = Memo::new(move |_| campaign_of(desk.current.read().as_ref()?, &desk.queue.read()));
    move || campaign.get().map(|(original, variants)| card(original, variants, desk))
}

/// An original and its waiting variants. A lone variant of a decided picture has only its comparison.
fn campaign_of(current: &Waiting, queue: &[Waiting]) -> Option<(Picture, Vec<Shown>)> {
    let latest = queue.iter().find(|waiting| waiting.id() == current.id())?;
    let original = latest.original.clone().unwrap_or_else(|| latest.shown.picture.clone());
    let variants = queue.iter().filter(|waiting| waiting.shown.picture.original() == Some(original.id));
    let variants: Vec<_> = variants.map(|waiting| waiting.shown.clone()).collect();
    let is_waiting_too = queue.iter().any(|waiting| waiting.id() == original.id);
    (variants.len() + usize::from(is_waiting_too) > 1).then_some((original, variants))
}

fn card(original: Picture, variants: Vec<Shown>, desk: Desk) -> impl IntoView {
    let label = move |id: PictureId, _| {
        let open = move |event: ev::MouseEvent| {
            event.prevent_default();
            desk.open(id);
        };
        let is_current = move || (desk.current_id() == Some(id)).then_some("true");
        view! { <a href=format!("/review/{id}") aria-current=is_current on:click=open>"Variant "{id.0}</a> }
            .into_any()
    };
    let is_waiting_too = desk.queue.read_untracked().iter().any(|waiting| waiting.id() == original.id);
    let ids = variants.iter().map(|shown| shown.picture.id).chain(is_waiting_too.then_some(original.id));
    let ids = StoredValue::new(ids.collect::<std::collections::BTreeSet<_>>());
    let (count, decide) = (ids.read_value().len(), move |choice| desk.decide(ids.get_value(), choice));
    let buttons = desk.may_edit.then(|| view! {
        <div class="buttons">
            <button class="primary" on:click=move |_| decide(Choice::Approve)>{format!("Approve all {count}")}</button>
            {is_waiting_too.then(|| view! {
                <button on:click=move |_| decide(Choice::ApproveWithReworkings)>{format!("Approve all {count} with reworkings")}</button>
            })}
            <button class="danger" on:click=move |_| decide(Choice::Reject)>{format!("Reject all {count}")}</button>
        </div>
    });
    view! { <Campaign original variants label>{buttons}</Campaign> }
}
