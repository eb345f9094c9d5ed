//! The waiting pictures in a column, with near-identical ones together, and the selection among them.

use ethos_domain::Picture;
use leptos::{ev, html, prelude::*};
use web_sys::{ScrollIntoViewOptions, ScrollLogicalPosition};

use super::{api::Waiting, choice::Choice, desk::Desk};
use crate::components::{Thumbnail, plural, thousands};

#[component]
pub fn QueueColumn(desk: Desk) -> impl IntoView {
    let key = |waiting: &Waiting| {
        (
            waiting.id(),
            waiting.shown.picture.revision,
            waiting.shown.veil.is_some(),
            waiting.shown.reading.is_empty(),
            waiting.is_being_removed(),
        )
    };
    let select_all = move |event| {
        let all =
            desk.queue.read().iter().map(Waiting::id).filter(|_| event_target_checked(&event)).collect();
        desk.selected.set(all);
    };
    let count = move || {
        let removed = desk.queue.read().iter().filter(|waiting| waiting.is_being_removed()).count();
        let waiting = match ((desk.queue.read().len() - removed) as u64, desk.total.get()) {
            (shown, total) if shown < total => format!("The first {shown} of {}", thousands(total)),
            (shown, _) => format!("{shown} waiting"),
        };
        if removed == 0 { waiting } else { format!("{waiting}, {removed} being removed") }
    };
    let are_all_selected =
        move || !desk.queue.read().is_empty() && desk.selected.read().len() == desk.queue.read().len();
    view! {
        <section class="card queue" aria-label="Waiting pictures">
            <div class="facts">
                {desk.may_edit.then(|| view! {
                    <input type="checkbox" aria-label="Select all shown" prop:checked=are_all_selected on:change=select_all />
                })}
                <span>{count}</span>
            </div>
            <ul><For each=move || desk.queue.get() key=key let:waiting><Row waiting desk /></For></ul>
        </section>
    }
}

#[component]
fn Row(waiting: Waiting, desk: Desk) -> impl IntoView {
    let Picture { id, family, details, .. } = waiting.shown.picture.clone();
    let is_being_removed = waiting.is_being_removed();
    let row = NodeRef::<html::Li>::new();
    let is_current = Memo::new(move |_| desk.current_id() == Some(id));
    // How many are like it, and whether it is the first of them.
    let kin = Memo::new(move |_| {
        let queue = desk.queue.read();
        let mut kin = queue.iter().filter(|other| other.shown.picture.family == family);
        (kin.clone().count() as u64, kin.next().map(Waiting::id) == Some(id))
    });
    Effect::new(move || {
        if let Some(row) = row.get().filter(|_| is_current.get()) {
            bring_into_view(&row);
        }
    });
    let open = move |event: ev::MouseEvent| {
        if !(event.ctrl_key() || event.meta_key()) {
            event.prevent_default();
            desk.open(id);
            window().scroll_to_with_x_and_y(0.0, 0.0);
        }
    };
    let family_heading = move || {
        let (count, is_first) = kin.get();
        (count > 1 && is_first).then(|| {
            view! {
                <p class="facts">
                    <b>{format!("{count} alike")}</b>
                    {desk.may_edit.then(|| view! { <button class="quiet" on:click=move |_| desk.select_family(family)>"Select them"</button> })}
                </p>
            }
        })
    };
    let (title, is_proposal) = (waiting.shown.title(), waiting.shown.suspicion.is_some());
    let select = desk.may_edit.then(|| {
        let is_selected = move || desk.selected.read().contains(&id);
        view! { <input type="checkbox" aria-label=format!("Select picture {id}") prop:checked=is_selected on:change=move |_| desk.toggle(id) /> }
    });
    view! {
        <li node_ref=row class:alike={move || kin.get().0 > 1}>
            {family_heading}
            <div class="pick">
                {select}
                <a href=format!("/review/{id}") aria-current=move || is_current.get().then_some("true") on:click=open>
                    <Thumbnail shown=waiting.shown />
                    <span class="summary">
                        <span class="clipped"><bdi>{title}</bdi></span>
                        <small class="clipped">{format!("{} · {}", details.action, details.labels)}</small>
                        {is_proposal.then(|| view! { <small class="clipped">"Proposed by Ethos"</small> })}
                        {is_being_removed.then(|| view! { <small class="clipped">"Being removed"</small> })}
                    </span>
                </a>
            </div>
        </li>
    }
}

/// Only where the column scrolls by itself: on a phone the page would leave the picture.
fn bring_into_view(row: &web_sys::Element) {
    if row.parent_element().is_some_and(|list| list.scroll_height() > list.client_height()) {
        let options = ScrollIntoViewOptions::new();
        options.set_block(ScrollLogicalPosition::Nearest);
        row.scroll_into_view_with_scroll_into_view_options(&options);
    }
}

#[component]
pub fn Selection(desk: Desk) -> impl IntoView {
    let count = Memo::new(move |_| desk.selected.read().len() as u64);
    move || {
        (count.get() > 0).then(|| {
            view! {
                <div class="card bulk-bar inline" role="group" aria-label="The selected pictures">
                    <p><b>{move || plural(count.get(), "picture")}</b>" selected. Each keeps its own labels and action."</p>
                    <button class="primary" on:click=move |_| desk.decide_selected(Choice::Approve)>"Approve them"<kbd aria-hidden="true">"⇧A"</kbd></button>
                    <button on:click=move |_| desk.decide_selected(Choice::ApproveWithReworkings)>"With reworkings"<kbd aria-hidden="true">"⇧M"</kbd></button>
                    <button class="danger" on:click=move |_| desk.decide_selected(Choice::Reject)>"Reject them"<kbd aria-hidden="true">"⇧R"</kbd></button>
                    <button class="quiet" on:click=move |_| desk.selected.write().clear()>"Clear"</button>
                </div>
            }
        })
    }
}
